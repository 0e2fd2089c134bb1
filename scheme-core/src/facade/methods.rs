//! Methods that work from a Courant number for each face of a line. They are reference implementations, in
//! `f64`.
//!
//! A [`Method`] is one of the classical ones here, or any declared scheme ([`ByFace`]). Run it at
//! constant velocity with [`Plan::for_method`](crate::Plan::for_method), and in any flow, between
//! walls or open boundaries and in up to three dimensions, with [`Split`].

pub use crate::classical::antidiffusive::Antidiffusive;
pub use crate::classical::by_face::ByFace;
pub use crate::classical::extrapolated::Extrapolated;
pub use crate::classical::holly_preissmann::HollyPreissmann;
pub use crate::classical::monitored::Monitored;
pub use crate::classical::mpdata::Mpdata;
pub use crate::classical::shapiro::{shapiro, shapiro_grid};
pub use crate::classical::split::Split;
pub use crate::classical::split::accuracy::{Accuracy, Variation};
pub use crate::space::method::Line;
pub use crate::space::method::{Method, Step};
