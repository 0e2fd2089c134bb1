//! The optimised loops. Their memory layouts differ for good reasons.

pub(crate) mod laws;
pub(crate) mod operator;
pub(crate) mod periodic;
pub(crate) mod transport;
