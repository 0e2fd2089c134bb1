//! Fenton's (1982) methods for `theta_t + u theta_x = 0`, which interpolate along characteristics.
//!
//! They take steps of any length, on non-uniform nodes too, and the speed may depend on the field. They are
//! **not in flux form**: the sum is kept only at constant speed on a uniform, periodic grid, and a shock
//! does not move as it should. They are reference implementations, in `f64`.

pub use crate::classical::characteristics::Characteristics;
pub use crate::classical::characteristics::fenton::{Fenton, Interpolation, Stepping};
