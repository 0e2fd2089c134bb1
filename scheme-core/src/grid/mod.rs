//! The cells of a run, their boundaries, and their division among MPI ranks.

pub(crate) mod boundary;
pub(crate) mod norms;
pub(crate) mod ranks;
pub(crate) mod uniform;
