//! Tables of text: a row for each cell, or a plain matrix.

mod columns;
mod fields;
mod grid;
mod layout;
mod write;

pub(super) use columns::open;
pub(super) use write::Delimited;
