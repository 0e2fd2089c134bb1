//! Equations, sources and exact solutions.

pub(crate) mod equation;
pub(crate) mod equations;
pub mod exact;
pub(crate) mod kernels;
pub(crate) mod source;
pub(crate) mod system;
