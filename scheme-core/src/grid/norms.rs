//! Norms of the error of a field, which ranks may share.

use super::ranks::team::Team;
use crate::base::{Float, Result};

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
    pub fn among<T: Float>(ranks: &Team, computed: &[T], exact: &[T]) -> Result<Self> {
        // A power of two that keeps squares within range changes no digit.
        let largest = computed
            .iter()
            .chain(exact)
            .fold(f64::MIN_POSITIVE, |most, value| most.max(value.to_f64().abs()));
        let unit = ranks.largest([largest])?[0].log2().floor().exp2();
        let pairs = || computed.iter().zip(exact).map(|(u, e)| (u.to_f64() / unit, e.to_f64() / unit));
        let count = ranks.total([pairs().len() as f64].into_iter().collect())?;
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            ranks.total(pairs().map(|(u, e)| term(u, e)).collect()).map(|total| total / count)
        };
        let square = mean(&|u, e| (u - e).powi(2))?;
        let bias = mean(&|u, e| u - e)?;
        let centre = mean(&|_, e| e)?;
        let spreads =
            mean(&|u, _| (u - centre - bias).powi(2))?.sqrt() + mean(&|_, e| (e - centre).powi(2))?.sqrt();
        // The difference of the variances is formed cell by cell, for it is tiny at high order.
        let excess = mean(&|u, e| (u - e - bias) * (u + e - 2.0 * centre - bias))?;
        let dissipation = bias.powi(2) + if spreads > 0.0 { (excess / spreads).powi(2) } else { 0.0 };
        Ok(Self {
            l1: mean(&|u, e| (u - e).abs())? * unit,
            rms: square.sqrt() * unit,
            max: ranks.largest([pairs().fold(0.0, |most: f64, (u, e)| most.max((u - e).abs()))])?[0] * unit,
            dissipation: dissipation * unit * unit,
            dispersion: (square - dissipation).max(0.0) * unit * unit,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn errors_of_huge_fields_do_not_overflow() {
        assert_eq!(Errors::between(&[1e300, -1e300], &[0.0, 0.0]).rms, 1e300);
    }
}
