//! Limiters, which keep a field free of ripples or within a range, and lose no mass.
//!
//! [`Tvd`], [`Mp`] and [`Bounds`] serve an explicit flux of any order, and [`Fct`] any scheme at
//! all. Your own is one implementation of [`Limiter`].

mod any;
mod face;
mod fct;
mod kernels;
pub(crate) mod shi;
mod slopes;

pub(crate) use any::Fitted;
pub use any::{AnyLimiter, Promise};
pub use face::{Bounds, Face, Limiter, Mp, Tvd, minmod};
pub(crate) use face::{REACH, Unlimited};
pub(crate) use fct::Around;
pub use fct::{Fct, FctRule};
pub(crate) use kernels::{ConstantPass, DEPARTURE_ROWS, Kernels, NARROW, Passes, Upwind, VaryingPass};
pub use slopes::{Mc, Minmod, Superbee, VanLeer, Yee};
