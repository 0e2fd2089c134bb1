//! Source terms: `u_t + div f(u) = R(x, t, u)`.
//!
//! [`Strang`] puts a [`Source`] round any stepper, in any dimension. [`Balance`] solves a scalar law
//! on a line by any of the methods that Hudson compares.

mod balance;
mod source;
mod strang;

pub use balance::{Balance, Burgers, Linear, Recipe, ScalarLaw, Treatment};
pub use source::{Points, Source, Stiffness, WithSlope};
pub use strang::Strang;
