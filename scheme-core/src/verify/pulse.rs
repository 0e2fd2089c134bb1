//! The moments of an advected pulse.

use crate::base::sum::Sum;

/// The measures of Steinle (1993) for a pulse that should be centred on `x = 1/2`.
///
/// The fields hold the points `x = j/J`, `j = 1..=J`, of a periodic unit line. As in the thesis,
/// sums have no factor `dx` and count the periodic point at both ends.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pulse {
    /// The least value.
    pub minimum: f64,
    /// The sum of the negative values.
    pub sum_negative: f64,
    /// The error in the first moment about the centre, over 1/2.
    pub moment1_error: f64,
    /// The relative error in the variance about the computed peak.
    pub moment2_error: f64,
    /// The third moment about the computed peak.
    pub moment3_error: f64,
    /// How many cells the peak is ahead. The peak is that of the parabola through three points.
    pub peak_shift: f64,
    /// The height of that peak.
    pub peak_height: f64,
}

impl Pulse {
    /// `None` unless the fields have one length, which is not zero.
    pub fn measure(computed: &[f64], exact: &[f64]) -> Option<Self> {
        let cells = computed.len();
        let at = |field: &[f64], j: usize| field[(j + cells - 1) % cells];
        let peak = (1..=cells)
            .rev()
            .max_by(|&a, &b| at(computed, a).total_cmp(&at(computed, b)))
            .filter(|_| exact.len() == cells)?;
        let [behind, top, ahead] = [peak - 1, peak, peak + 1].map(|j| at(computed, j));
        let curvature = behind - 2.0 * top + ahead;
        let offset = if curvature == 0.0 { 0.0 } else { (behind - ahead) / (2.0 * curvature) };
        let place = (peak as f64 + offset) / cells as f64;
        let sum = |term: &dyn Fn(f64, f64, f64) -> f64| {
            (0..=cells)
                .map(|j| term(j as f64 / cells as f64, at(computed, j), at(exact, j)))
                .collect::<Sum>()
                .value()
        };
        let variance = sum(&|x, u, _| u.abs() * (x - place).powi(2)) / sum(&|_, u, _| u.abs());
        Some(Self {
            minimum: computed.iter().copied().fold(f64::INFINITY, f64::min),
            sum_negative: sum(&|_, u, _| u.min(0.0)),
            moment1_error: sum(&|x, u, e| (u - e) * (x - 0.5) / 0.5),
            moment2_error: variance * sum(&|_, _, e| e) / sum(&|x, _, e| e * (x - 0.5).powi(2)) - 1.0,
            moment3_error: sum(&|x, u, _| u * (x - place).powi(3)),
            peak_shift: (place - 0.5) * cells as f64,
            peak_height: top - offset * (behind - ahead) / 4.0,
        })
    }
}
