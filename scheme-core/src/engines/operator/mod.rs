//! A stencil as a whole operator, along one axis of an array.
//!
//! The array is seen as slabs of rows: a row holds the `width` values that share their place on the axis.

mod assembly;
mod compact;
mod factors;
pub(crate) mod handle;
mod matrices;
pub(crate) mod plan;
mod sections;
mod sums;
mod sweeps;
