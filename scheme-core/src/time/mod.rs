//! Discretisation in time.

pub(crate) mod clock;
pub(crate) mod history;
pub(crate) mod order;
pub(crate) mod runge_kutta;
pub(crate) mod source;
pub(crate) mod splitting;
pub(crate) mod step;
