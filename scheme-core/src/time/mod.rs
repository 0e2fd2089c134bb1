//! Discretisation in time.

pub(crate) mod strang;
