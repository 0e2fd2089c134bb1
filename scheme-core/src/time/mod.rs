//! Discretisation in time.

pub(crate) mod runge_kutta;
pub(crate) mod splitting;
pub(crate) mod strang;
