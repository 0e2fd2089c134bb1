//! Systems of conservation laws, solved wave by wave.

pub(crate) mod bands;
pub(crate) mod engine;
pub(crate) mod halo;
pub(crate) mod method;
pub(crate) mod setup;
pub(crate) mod shi;
pub(crate) mod solver;
pub(crate) mod sweeper;
pub(crate) mod tile;
pub(crate) mod weights;
