//! The stages of a derivation.

use super::closures::close;
use super::design::StencilDesign;
use super::error::StencilError;
use super::stencil::Stencil;

impl StencilDesign {
    /// Finds the exact weights.
    pub fn derive(&self) -> Result<Stencil, StencilError> {
        self.check()?;
        if self.is_filter {
            self.check_filter()?;
        }
        let mut stencil = self.solve_for_any_widths()?;
        stencil.closures = self.closures.map(|order| close(&stencil, order)).transpose()?;
        Ok(stencil)
    }
}
