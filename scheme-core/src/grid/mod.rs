//! The cells of a run, their boundaries, their division among MPI ranks, and fields and flows laid on them.

pub(crate) mod averages;
pub(crate) mod axis;
pub(crate) mod boundary;
pub(crate) mod cells;
pub(crate) mod metric;
pub(crate) mod norms;
pub(crate) mod ranks;
pub(crate) mod uniform;
pub(crate) mod velocity;
