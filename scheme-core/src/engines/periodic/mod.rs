//! Advection at constant velocity, and any other linear equation of constant coefficients, on a periodic grid.
//!
//! A 1-D grid is cut into tiles that fit in the cache ([`tiling`]). A tile is laid out so that each
//! SIMD lane holds a different piece of it ([`ring`]), and a step is a few passes over its rows
//! ([`kernels`]).

pub(crate) mod advance;
pub(crate) mod assembly;
pub(crate) mod corrected;
mod fused_solve;
pub(crate) mod kernels;
pub(crate) mod limited;
pub(crate) mod linear;
pub(crate) mod method;
pub(crate) mod once;
pub(crate) mod plan;
pub(crate) mod plane;
pub(crate) mod ring;
pub(crate) mod solve;
pub(crate) mod staged;
pub(crate) mod starter;
pub(crate) mod stepper;
pub(crate) mod tiling;
