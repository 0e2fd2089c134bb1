//! The limiters, their one list, and the passes into which each is compiled.

pub(crate) mod any;
pub(crate) mod face;
pub(crate) mod fct;
pub(crate) mod fit;
pub(crate) mod kernels;
pub(crate) mod shi;
pub(crate) mod slopes;
pub(crate) mod waves;
