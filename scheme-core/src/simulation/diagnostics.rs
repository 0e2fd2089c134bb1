//! What a simulation has to say of itself.

use crate::grid::boundary::Budget;
use crate::time::order::{Cause, Order};

/// The figures of a run so far, and what may be wrong with it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Diagnostics {
    /// The order on smooth data. A note says why if it is not the scheme's.
    pub order: usize,
    /// The largest Courant number along any axis.
    pub courant: f64,
    /// For an equation other than advection, the name and the value of each of its numbers.
    pub numbers: Vec<(&'static str, f64)>,
    /// The limiter in use, or `none`.
    pub limiter: &'static str,
    /// The most sub-steps that a step of diffusion takes.
    pub diffusion_sub_steps: Option<u64>,
    /// What the flow has taken of the first tracer through open boundaries.
    pub budget: Option<Budget>,
    /// The seconds that went on the first step's fluxes, before the first step.
    pub setup_seconds: f64,
    /// These only inform.
    pub notes: Vec<String>,
    /// What may make the answer wrong, and the option that settles it.
    pub warnings: Vec<String>,
}

impl Diagnostics {
    /// Holds the order to what the causes that apply allow, and says why if that lowers it.
    pub(super) fn lower_order(&mut self, causes: impl IntoIterator<Item = (bool, Cause)>) {
        if let Order { value, reason: Some(reason) } = Order::of(self.order, causes) {
            self.notes.push(format!(
                "the order is {value}, not {}, because {reason}; a higher stencil still lowers the error",
                self.order
            ));
            self.order = value;
        }
    }
}
