//! Discretisation in time.

pub(crate) mod history;
pub(crate) mod source;
