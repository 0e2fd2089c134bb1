//! Discretisation in space: a scheme's weights as floats, and the limiters.

pub(crate) mod band;
pub(crate) mod limiters;
pub(crate) mod line_sweep;
pub(crate) mod method;
pub(crate) mod rows;
pub(crate) mod scheme;
pub(crate) mod stencil;
pub(crate) mod stencil_grid;
pub(crate) mod uneven;
pub(crate) mod weights;
