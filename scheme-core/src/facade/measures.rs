//! Sums that do not depend on their order, and measures of error.

#[doc(hidden)]
pub use crate::base::error::brief;
pub use crate::base::sum::Sum;
pub use crate::grid::norms::Errors;
pub use crate::verify::pulse::Pulse;
