//! Sums that do not depend on their order, and measures of error.

use num_bigint::BigInt;
use scheme_algebra::Rational;
use scheme_algebra::rational::to_f64;

use crate::Float;
use crate::error::Result;
use crate::ranks::Team;

const MANTISSA_BITS: u32 = 52;
const EXPONENTS: usize = 2048;

/// An exact sum of floating-point numbers, rounded once at the end. So it is the same in any order.
#[derive(Clone, Debug)]
pub struct Sum {
    /// The sum of the mantissas that have each exponent.
    bins: Box<[i128]>,
    not_finite: f64,
}

impl Default for Sum {
    fn default() -> Self {
        Self { bins: vec![0; EXPONENTS].into(), not_finite: 0.0 }
    }
}

impl Sum {
    /// The sum of a field.
    pub fn of<T: Float>(values: &[T]) -> f64 {
        values.iter().map(|value| value.to_f64()).collect::<Self>().value()
    }

    /// Adds a term.
    pub fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.not_finite += term;
            return;
        }
        let exponent = (term.to_bits() >> MANTISSA_BITS) as usize % EXPONENTS;
        let mantissa =
            i128::from(term.to_bits() % (1 << MANTISSA_BITS) + (u64::from(exponent > 0) << MANTISSA_BITS));
        self.bins[exponent.max(1)] += if term < 0.0 { -mantissa } else { mantissa };
    }

    /// Adds the terms of another sum.
    pub fn merge(&mut self, other: &Self) {
        self.bins.iter_mut().zip(&other.bins).for_each(|(bin, more)| *bin += more);
        self.not_finite += other.not_finite;
    }

    /// The nearest `f64`.
    pub fn value(&self) -> f64 {
        let used = self.bins.iter().enumerate().filter(|(_, bin)| **bin != 0);
        let total: BigInt = used.map(|(exponent, &bin)| BigInt::from(bin) << exponent).sum();
        to_f64(&Rational::new_raw(total, BigInt::from(1) << (1023 + MANTISSA_BITS))) + self.not_finite
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}

/// How a computed field differs from the exact one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Errors {
    /// The mean size of the error.
    pub l1: f64,
    /// Its root mean square.
    pub rms: f64,
    /// Its largest size.
    pub max: f64,
    /// Takacs's part of the mean square that is due to a wrong mean and spread.
    pub dissipation: f64,
    /// The rest of the mean square, which is due to a wrong shape or place.
    pub dispersion: f64,
}

impl Errors {
    /// Compares two fields of the same length.
    pub fn between<T: Float>(computed: &[T], exact: &[T]) -> Self {
        Self::among(&Team::default(), computed, exact).expect("one rank alone cannot fail")
    }

    /// Compares two fields of which each rank has a part.
    pub fn among<T: Float>(team: &Team, computed: &[T], exact: &[T]) -> Result<Self> {
        // A power of two that keeps squares within range changes no digit.
        let largest = computed
            .iter()
            .chain(exact)
            .fold(f64::MIN_POSITIVE, |most, value| most.max(value.to_f64().abs()));
        let unit = team.largest([largest])?[0].log2().floor().exp2();
        let pairs = || computed.iter().zip(exact).map(|(u, e)| (u.to_f64() / unit, e.to_f64() / unit));
        let count = team.total([pairs().len() as f64].into_iter().collect())?;
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            team.total(pairs().map(|(u, e)| term(u, e)).collect()).map(|total| total / count)
        };
        let (square, bias, centre) = (mean(&|u, e| (u - e).powi(2))?, mean(&|u, e| u - e)?, mean(&|_, e| e)?);
        let spreads =
            mean(&|u, _| (u - centre - bias).powi(2))?.sqrt() + mean(&|_, e| (e - centre).powi(2))?.sqrt();
        // The difference of the variances is formed cell by cell, for it is tiny at high order.
        let excess = mean(&|u, e| (u - e - bias) * (u + e - 2.0 * centre - bias))?;
        let dissipation = bias.powi(2) + if spreads > 0.0 { (excess / spreads).powi(2) } else { 0.0 };
        Ok(Self {
            l1: mean(&|u, e| (u - e).abs())? * unit,
            rms: square.sqrt() * unit,
            max: team.largest([pairs().fold(0.0, |most: f64, (u, e)| most.max((u - e).abs()))])?[0] * unit,
            dissipation: dissipation * unit * unit,
            dispersion: (square - dissipation).max(0.0) * unit * unit,
        })
    }
}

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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_exact() {
        assert_eq!(Sum::of(&[1e300, 1.0, -1e300, 5e-324, -1.0]), 5e-324);
        assert_eq!(Sum::of(&[0.1; 10]), 1.0);
        assert!(Sum::of(&[1.0, f64::NAN]).is_nan());
    }

    #[test]
    fn errors_of_huge_fields_do_not_overflow() {
        assert_eq!(Errors::between(&[1e300, -1e300], &[0.0, 0.0]).rms, 1e300);
    }
}
