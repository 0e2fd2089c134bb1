//! Limiters, which keep a field free of ripples or within a range, and lose no mass.
//!
//! [`Tvd`], [`Mp`] and [`Bounds`] serve an explicit flux of any order, and [`Fct`] any scheme at
//! all. Your own is one implementation of [`Limiter`].

pub use crate::space::limiters::any::AnyLimiter;
pub use crate::space::limiters::face::Promise;
pub use crate::space::limiters::face::{Bounds, Face, Limiter, Mp, Tvd, minmod};
pub use crate::space::limiters::fct::{Fct, FctRule};
pub use crate::space::limiters::slopes::{Mc, Minmod, Superbee, VanLeer, Yee};
