//! Stencils in space: one sample of a function, written as a weighted sum of others.

mod closures;
mod conditions;
mod derive;
mod design;
mod error;
mod filter;
mod operator;
mod optimise;
mod sample;
mod solve;
mod stencil;
mod test_functions;
mod uneven;

pub use design::{ClosureOrder, StencilDesign};
pub use error::StencilError;
pub use operator::GridDerivative;
pub use sample::{PointTerm, Sample, Samples};
pub use stencil::{Closures, LeadingError, Stencil};
pub use uneven::{Location, Probe, Role};
