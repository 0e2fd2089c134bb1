//! From the text of a `#[stencil]` declaration to its exact weights.

mod derivation;
mod describe;
mod fourier;
mod keys;
mod values;

pub use derivation::StencilDerivation;
pub(crate) use derivation::of_entries;
