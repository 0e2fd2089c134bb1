//! A run of a case: the march, restarts, its files and its summary.

mod cautions;
mod collect;
pub(crate) mod field;
mod figures;
pub(crate) mod march;
mod restart;
mod results;
mod state;
pub(crate) mod summary;
