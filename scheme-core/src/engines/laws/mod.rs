//! Systems of conservation laws, solved wave by wave.

pub(crate) mod discretisation;
pub(crate) mod engine;
pub(crate) mod halo;
pub(crate) mod setup;
pub(crate) mod shi;
pub(crate) mod slabs;
pub(crate) mod solver;
pub(crate) mod sweeper;
pub(crate) mod tile;
pub(crate) mod weights;
