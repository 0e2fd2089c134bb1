//! Source terms: `u_t + div f(u) = R(x, t, u)`.
//!
//! [`Strang`] puts a [`Source`] round any stepper, in any dimension. [`Balance`] solves a scalar law
//! in 1-D by any of the methods that Hudson compares.

pub use crate::classical::balance::Balance;
pub use crate::classical::balance::law::{Burgers, Linear, ScalarLaw};
pub use crate::classical::balance::recipe::{Recipe, Treatment};
pub use crate::classical::strang::Strang;
pub use crate::physics::source::{Points, Source, Stiffness, WithSlope};
