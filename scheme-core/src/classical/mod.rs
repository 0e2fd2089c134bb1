//! Reference implementations of the classical methods. They are not optimised.

pub(crate) mod antidiffusive;
pub(crate) mod balance;
pub(crate) mod by_face;
pub(crate) mod characteristics;
pub(crate) mod corrected;
pub(crate) mod extrapolated;
pub(crate) mod holly_preissmann;
pub(crate) mod line;
pub(crate) mod linear;
pub(crate) mod monitored;
pub(crate) mod mpdata;
pub(crate) mod shapiro;
pub(crate) mod split;
pub(crate) mod strang;
