//! A stencil in space: its exact results, its verification and its source files.

use std::path::PathBuf;

use pyo3::prelude::*;
use scheme_core::algebra::{self, Rational};
use scheme_core::emit::Emitter;
use scheme_core::waves::Response;
use scheme_run::catalogue::{self, StencilChoice};
use serde_json::json;

use crate::error::{Result, refuse};
use crate::scheme::{exactly, reported};

/// Offsets and their weights.
type Terms = Vec<(Rational, Rational)>;
/// The ends of the target; the weights of the values, the slopes and the left side; the order; and the leading error.
type Row = ((Rational, Rational), Terms, Terms, Terms, usize, (usize, Rational));

fn row(stencil: &algebra::Stencil, offsets: Vec<Rational>) -> Row {
    (
        (stencil.target().start().clone(), stencil.target().end().clone()),
        offsets.into_iter().zip(stencil.weights().iter().cloned()).collect(),
        stencil.slopes().to_vec(),
        stencil.compact().to_vec(),
        stencil.order(),
        (stencil.error().derivative, stencil.error().coefficient.clone()),
    )
}

/// The named stencils, as JSON.
#[pyfunction]
pub(crate) fn stencil_catalogue() -> String {
    json!(catalogue::list_stencils()).to_string()
}

/// `None` if the text is not meant as a stencil.
#[pyfunction]
pub(crate) fn find_stencil(py: Python<'_>, text: String) -> Result<Option<Stencil>> {
    exactly(py, move || Ok(catalogue::find_stencil(&text)?.map(|found| Stencil { found, text })))
}

/// A stencil, derived once.
#[pyclass(frozen, module = "mepde._native")]
pub(crate) struct Stencil {
    text: String,
    found: StencilChoice,
}

impl Stencil {
    pub fn exact(&self) -> &algebra::Stencil {
        self.found.derivation().stencil()
    }
}

#[pymethods]
impl Stencil {
    fn declaration(&self) -> &str {
        self.found.derivation().declaration()
    }

    fn derivative(&self) -> usize {
        self.exact().target().derivative()
    }

    fn interior(&self) -> Row {
        row(self.exact(), self.exact().samples().offsets())
    }

    /// The rows of the lower boundary, and those of the upper.
    fn closures(&self) -> Option<(Vec<Row>, Vec<Row>)> {
        let rows =
            |rows: &[algebra::Stencil]| rows.iter().map(|one| row(one, one.samples().offsets())).collect();
        self.exact().closures().map(|closures| (rows(closures.lower()), rows(closures.upper())))
    }

    fn on_grid(&self, py: Python<'_>, sizes: Vec<Rational>) -> Result<Row> {
        let stencil = self.exact().clone();
        exactly(py, move || match stencil.on_grid(&sizes) {
            Ok(moved) => Ok(row(&moved, stencil.samples().offsets())),
            Err(error) => refuse(error.to_string()),
        })
    }

    /// The real and imaginary parts, at each `k dx`.
    fn modified_wavenumber(&self, kdx: Vec<f64>) -> Vec<(f64, f64)> {
        let response = Response::new(self.exact());
        kdx.into_iter()
            .map(|kdx| response.modified_wavenumber(kdx))
            .map(|value| (value.re, value.im))
            .collect()
    }

    fn points_per_wavelength(&self, error: f64) -> Option<f64> {
        Response::new(self.exact()).points_per_wavelength(error)
    }

    fn describe(&self) -> String {
        self.found.derivation().describe()
    }

    /// The report, as JSON.
    fn verify(&self, py: Python<'_>, order: Option<usize>, plot: Option<PathBuf>) -> Result<String> {
        let found = self.found.clone();
        let report = exactly(py, move || Ok(found.verify(order)?))?;
        reported(py, &report, &self.text, order, plot)
    }

    fn emit(
        &self,
        py: Python<'_>,
        language: String,
        name: Option<String>,
        is_single: bool,
    ) -> Result<String> {
        let found = self.found.clone();
        exactly(py, move || {
            let emitter = Emitter::of_stencil(found.derivation()).single_precision(is_single);
            let name = name.as_deref().or(found.name());
            Ok(name.into_iter().fold(emitter, Emitter::name).source(&language)?)
        })
    }
}
