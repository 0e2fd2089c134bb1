//! What a stencil in space does to a wave.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use num_traits::{One, Zero};
use scheme_algebra::{Rational, Sample, Stencil};

use crate::base::Extended;
use crate::base::extended::{Phasor, to_complex, unit};

/// The waves of the first search for an error, and of each finer one.
const FIRST_SEARCH: usize = 256;
const FINER_SEARCH: usize = 32;
const FINER_SEARCHES: usize = 4;
/// A compact side that is this small is zero, but for the rounding of `k dx`.
const SINGULAR: f64 = 1e-14;

/// `size (i k dx)^(level - 1) exp(i k dx distance)`.
#[derive(Clone, Debug)]
struct Term {
    size: Extended,
    level: usize,
    distance: Extended,
}

/// A stencil's response to the wave `exp(i k x)`: what it gives, over what it should. An uneven stencil's is
/// that on a uniform grid. Wide stencils cancel badly, so it is summed in [`Extended`] numbers.
///
/// ```
/// use scheme_core::StencilDerivation;
/// use scheme_core::waves::Response;
///
/// let centred = StencilDerivation::new("points = -1..=1, derivative = 1")?;
/// let response = Response::new(centred.stencil());
/// assert!((response.modified_wavenumber(1.0).re - 1f64.sin()).abs() < 1e-15);
/// assert_eq!(response.points_per_wavelength(0.01).map(f64::round), Some(26.0));
/// # Ok::<(), scheme_core::SourceError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Response {
    /// The right side, and the left.
    sides: [Vec<Term>; 2],
    derivative: i32,
    power: i32,
}

impl Response {
    /// That of the stencil's interior row.
    pub fn new(stencil: &Stencil) -> Self {
        let spacing = stencil.spacing();
        let centre = stencil.target().centre();
        let side = |samples: Vec<(Sample, Rational)>| {
            let mut terms = Vec::new();
            for (sample, weight) in samples {
                for term in sample.point_terms() {
                    let in_cells = spacing.pow(stencil.target().derivative() as i32 + 1 - term.level as i32);
                    terms.push(Term {
                        size: (&(&weight * term.factor * in_cells)).into(),
                        level: term.level,
                        distance: (&((term.position - &centre) / &spacing)).into(),
                    });
                }
            }
            terms
        };
        Self {
            sides: [side(stencil.right_side()), side(stencil.left_side())],
            derivative: stencil.target().derivative() as i32,
            power: stencil.wavenumber_power() as i32,
        }
    }

    /// The response at `k dx`. It is 1 where the stencil is exact, and NaN where a compact side vanishes.
    pub fn at(&self, kdx: f64) -> Complex64 {
        self.sweep(0.0, kdx).next().map_or(f64::NAN.into(), |(_, response)| response)
    }

    /// The modified wavenumber `k* dx`, to the stencil's [power](Stencil::wavenumber_power). Its real part holds
    /// the error in phase, and its imaginary part the dissipation.
    pub fn modified_wavenumber(&self, kdx: f64) -> Complex64 {
        self.at(kdx) * kdx.powi(self.power)
    }

    /// `k dx` and the response at `count` equal steps, up to pi.
    pub fn curve(&self, count: usize) -> Vec<(f64, Complex64)> {
        self.sweep(0.0, PI / count as f64).take(count).collect()
    }

    /// The points a wavelength above which the response is within `error` of 1. It is at least 2, and
    /// `None` if it takes more than half a billion.
    pub fn points_per_wavelength(&self, error: f64) -> Option<f64> {
        let is_resolved = |(_, response): &(f64, Complex64)| (response - 1.0).norm() <= error;
        let mut resolved = 0.0;
        let mut step = PI;
        for count in [FIRST_SEARCH].into_iter().chain([FINER_SEARCH; FINER_SEARCHES]) {
            step /= count as f64;
            let passed = self.sweep(resolved, step).take(count).take_while(is_resolved).count();
            if passed == FIRST_SEARCH {
                return Some(2.0);
            }
            resolved += passed as f64 * step;
        }
        (resolved > 0.0).then(|| TAU / resolved)
    }

    /// The waves at `start + step`, `start + 2 step` and so on. Each turns the last one's phases.
    fn sweep(&self, start: f64, step: f64) -> impl Iterator<Item = (f64, Complex64)> {
        let turned = |term: &Term, angle: f64| unit(&(term.distance.clone() * angle.into()));
        let rotors = |terms: &Vec<Term>| -> Vec<_> {
            terms
                .iter()
                .map(|term| (turned(term, start).scale(term.size.clone()), turned(term, step)))
                .collect()
        };
        let mut rotors = self.sides.each_ref().map(rotors);
        let mut angle = Extended::from(start);
        std::iter::repeat_with(move || {
            angle = angle.clone() + step.into();
            let [right, left] = [0, 1].map(|side| {
                let mut by_level = BTreeMap::new();
                for (term, (value, turn)) in self.sides[side].iter().zip(&mut rotors[side]) {
                    *value = &*value * &*turn;
                    let sum = by_level.entry(term.level).or_insert_with(Phasor::zero);
                    *sum = &*sum + &*value;
                }
                let rate = Phasor::new(Extended::zero(), angle.clone());
                by_level.into_iter().map(|(level, sum)| sum * rate.powu(level as u32)).sum::<Phasor>()
            });
            let kdx = angle.to_f64();
            let left = to_complex(&left);
            let response = if angle.is_zero() {
                Complex64::one()
            } else if left.norm() < SINGULAR * kdx.abs().powi(self.derivative + 1) {
                Complex64::new(f64::NAN, f64::NAN)
            } else {
                to_complex(&right).fdiv(left)
            };
            (kdx, response)
        })
    }
}
