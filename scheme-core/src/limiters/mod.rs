//! Limiters, which keep a field free of ripples or within a range, and lose no mass.
//!
//! [`Tvd`], [`Mp`] and [`Bounds`] serve an explicit flux of any order, and [`Fct`] any scheme at
//! all. Your own is one implementation of [`Limiter`].

mod face;
mod fct;
pub(crate) mod shi;
mod slopes;

pub use face::{Bounds, Face, Limiter, Mp, Tvd, minmod};
pub(crate) use face::{REACH, Unlimited};
pub(crate) use fct::Around;
pub use fct::{Fct, FctRule};
pub use slopes::{Mc, Minmod, Superbee, VanLeer, Yee};
