//! What a request for a filter must be.

use num_traits::{One, Signed, ToPrimitive, Zero};

use super::design::StencilDesign;
use super::error::StencilError;
use super::sample::Sample;
use crate::poly::Sign;
use crate::{Poly, Rational, RationalFn, Var};

impl StencilDesign {
    pub(super) fn check_filter(&self) -> Result<(), StencilError> {
        let offsets = self.samples.offsets();
        let is_centred = offsets.iter().zip(offsets.iter().rev()).all(|(a, b)| (a + b).is_zero());
        let problem = if self.samples.are_averages() || !self.slopes.is_empty() {
            "a filter takes `points` alone; on a uniform grid, the same weights serve cell averages"
        } else if self.target != Sample::at(Rational::zero()) {
            "a filter gives the value at 0; remove `derivative`, `at` and `over`"
        } else if offsets.len() < 3
            || offsets.len().is_multiple_of(2)
            || !is_centred
            || !self.samples.are_consecutive()
        {
            "a filter needs an odd number of centred points, three or more and with no gap, as in `points = -2..=2`"
        } else if !self.neighbours.iter().all(|(sample, _)| self.samples.list().contains(sample)) {
            "a filter's compact offsets must be among its points; widen `points`"
        } else if self.neighbours.iter().any(|(_, weight)| weight.is_none()) {
            "the system is singular: the order does not fix the left side of a compact filter, which sets its cut-off; give each weight, as in `alpha = 0.4`"
        } else {
            return self.check_filter_alpha();
        };
        Err(StencilError::Filter(problem))
    }

    /// The real part of the left side on a wave is a polynomial in `cos(k dx/2)^2`, which must stay above 0.
    fn check_filter_alpha(&self) -> Result<(), StencilError> {
        let cosine = Poly::var(Var::Z) * 2.into() - Poly::one();
        let mut multiples = vec![Poly::one(), cosine.clone()];
        let mut sum = RationalFn::one();
        for (sample, alpha) in &self.neighbours {
            let distance = sample.start().abs().to_usize().unwrap_or(0);
            while let (true, [.., before, last]) = (multiples.len() <= distance, &multiples[..]) {
                multiples.push(&cosine * last * 2.into() - before.clone());
            }
            sum = sum
                + RationalFn::from(multiples[distance].clone()) * alpha.clone().unwrap_or_default().into();
        }
        if sum.numerator().has_sign_on_unit_interval(Sign::Positive) {
            return Ok(());
        }
        Err(StencilError::Alpha(
            "with this `alpha`, the left side vanishes for some wave, so the filter is singular; with three diagonals, keep it between -1/2 and 1/2",
        ))
    }
}
