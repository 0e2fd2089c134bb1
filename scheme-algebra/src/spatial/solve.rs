//! The weights of one row.

use super::conditions::Conditions;
use super::design::{Optimisation, StencilDesign};
use super::error::StencilError;
use super::optimise::best_weights;
use super::stencil::Stencil;
use crate::rational::ratio;

impl StencilDesign {
    /// The stencil on the samples as they are given, with no closures.
    pub(super) fn solve(&self) -> Result<Stencil, StencilError> {
        let most_powers = self.unknowns() - usize::from(self.is_filter);
        let Some(Optimisation { order, band }) = &self.optimisation else {
            let weights = Conditions::new(self, most_powers)?.solve()?;
            return Stencil::new(self, weights.into_iter().flatten().collect(), most_powers);
        };
        if band[0] < ratio(0, 1) || band[0] >= band[1] {
            return Err(StencilError::Optimise(
                "a band of k dx runs upwards from 0 or more, as in `0..=1.1`",
            ));
        }
        let powers = order.saturating_add(self.target.derivative());
        if powers >= most_powers {
            return Err(StencilError::NothingFree(*order));
        }
        let mut conditions = Conditions::new(self, powers)?;
        // The optimum is symmetric of itself, but its rounding would not be.
        if self.is_symmetric() {
            conditions.require_symmetry()?;
        }
        let family = conditions.solve()?;
        if family[0].len() == 1 {
            return Err(StencilError::NothingFree(*order));
        }
        Stencil::new(self, best_weights(self, &family, band)?, powers)
    }
}
