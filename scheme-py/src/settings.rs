//! What both kinds of stepper are built from.

use pyo3::prelude::*;
use scheme_core::limiters::{AnyLimiter, Bounds};

use crate::error::Result;

#[derive(FromPyObject)]
pub(crate) struct Settings {
    /// x first.
    pub cells: Vec<usize>,
    pub is_single: bool,
    pub limiter: Option<String>,
    pub bounds: Option<String>,
    pub threads: Option<usize>,
}

/// One of two types, by the precision of the field.
pub(crate) enum ByPrecision<Single, Double> {
    Single(Single),
    Double(Double),
}

pub(crate) fn limiter(name: Option<&str>) -> Result<Option<AnyLimiter>> {
    Ok(name.map(scheme_run::catalogue::find_limiter).transpose()?.flatten())
}

pub(crate) fn bounds(text: Option<&str>) -> Result<Option<Bounds>> {
    Ok(text.map(scheme_run::parse_bounds).transpose()?)
}
