//! Tables of text: a row for each cell, a pivot table, a plain matrix, or a series in time.

mod column;
mod coordinates;
mod fields;
mod grid;
mod layout;
mod named;
mod pivot;
mod rows;
mod unnamed;
mod write;

use super::source::Request;
use super::{Edition, Fallible, Variable, text};
use layout::Layout;
use pivot::Pivot;
use rows::Rows;
pub(super) use write::Delimited;

pub(super) fn open(request: &Request) -> Fallible<Variable> {
    let text = text::load(request.path)?;
    if request.edition == Edition::Current
        && let Some(pivot) = Pivot::find(&text, request.variable)?
    {
        return pivot.into_variable(request);
    }
    let rows = Rows { layout: Layout::of(&text, request.variable, request.edition)?, text };
    match &rows.layout.headings {
        Some(headings) => named::open(request, &rows, headings),
        None => unnamed::open(request, &rows),
    }
}
