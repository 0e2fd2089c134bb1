//! NetCDF with the CF conventions. Every version is read; the classic 64-bit-offset format is written.

mod dimensions;
mod file;
mod georeference;
mod header;
mod heading;
mod packing;
mod read;
mod restart;
mod roles;
mod write;

pub(super) use read::open;
pub use restart::{Restart, read_restart};
pub(super) use write::Classic;

/// The global attribute that marks a file as ours, and gives its version.
const VERSION_ATTRIBUTE: &str = "mepde_format";
const CASE_ATTRIBUTE: &str = "mepde_case";
