//! A whole run.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use numpy::{IntoPyArray, PyReadonlyArrayDyn};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use scheme_run::{AxisLabels, Case, Field, Labels, Next};

use crate::error::Result;
use crate::keywords::with_keywords;
use crate::work::{Grace, Stop, watched};

/// After Ctrl-C, a run only ends its batch and removes its unfinished files. Before an exit it saves its state.
const GRACE: Grace =
    Grace { after_interrupt: Duration::from_secs(5), before_exit: Duration::from_secs(3600) };

type Array<'py> = Bound<'py, PyAny>;

#[derive(FromPyObject)]
struct Axis {
    name: String,
    units: Option<String>,
    positions: Option<Vec<f64>>,
    direction: Option<String>,
}

#[derive(FromPyObject)]
pub(crate) struct Given<'py> {
    /// Nothing, or `NAME=`.
    prefix: String,
    values: PyReadonlyArrayDyn<'py, f64>,
    is_rising: bool,
    units: Option<String>,
    direction: Option<String>,
    axes: Vec<Axis>,
}

#[derive(FromPyObject)]
pub(crate) enum Value<'py> {
    Text(String),
    Array(Given<'py>),
}

impl Given<'_> {
    /// The text by which `case` knows it from now on.
    fn keep_in(self, case: &mut Case, name: &str, warnings: Vec<String>) -> String {
        let axis =
            |Axis { name, units, positions, direction }| AxisLabels { name, units, positions, direction };
        let labels = Labels {
            is_rising: self.is_rising,
            units: self.units,
            direction: self.direction,
            axes: self.axes.into_iter().map(axis).collect(),
            warnings,
        };
        let values = self.values.as_array().as_standard_layout().into_owned();
        self.prefix + &case.labelled_array(name, values, labels)
    }
}

/// The equation of a case file, if there is a file and it names one.
#[pyfunction]
pub(crate) fn equation_of(file: Option<PathBuf>) -> Result<Option<String>> {
    Ok(file.as_deref().map(Case::read).transpose()?.and_then(|case| case.equation))
}

/// The `warnings` are about its arrays.
fn case(file: Option<PathBuf>, options: Vec<(String, Vec<Value>)>, warnings: &[String]) -> Result<Case> {
    let mut case = file.as_deref().map(Case::read).transpose()?.unwrap_or_default();
    let typed = |(key, values): (String, Vec<Value>)| {
        let is_alone = values.len() == 1;
        let text = |(i, value)| match value {
            Value::Text(text) => text,
            Value::Array(array) => {
                let name = if is_alone { key.clone() } else { format!("{key}_{i}") };
                array.keep_in(&mut case, &name, warnings.into())
            }
        };
        let texts = values.into_iter().enumerate().map(text).collect();
        (key, texts)
    };
    let given = Case::from_options(options.into_iter().map(typed))?;
    Ok(case.overridden_by(&given)?)
}

/// The field on one line, the centres of the cells, the summary as JSON and in words, its notes and its warnings.
type Parts<'py> = (Array<'py>, Vec<Array<'py>>, String, String, Vec<String>, Vec<String>);

#[pyfunction]
pub(crate) fn run<'py>(
    py: Python<'py>,
    file: Option<PathBuf>,
    options: Vec<(String, Vec<Value<'py>>)>,
    warnings: Vec<String>,
) -> Result<Parts<'py>> {
    let case = case(file, options, &warnings)?;
    let mut outcome = watched(py, GRACE, move |stop| {
        let is_saved = || stop.get() == Some(&Stop::Exit) && case.output.is_some();
        let outcome = scheme_run::run_watched(&case, &mut |_| match stop.get() {
            None => Next::Continue,
            Some(_) if is_saved() => Next::Save,
            Some(_) => Next::Abandon,
        });
        if let (Err(error), true) = (&outcome, is_saved()) {
            // The exception that is raised is the exit, so nothing else would tell of the file.
            writeln!(std::io::stderr(), "mepde: {error}").ok();
        }
        Ok(outcome?)
    })?;
    let json = serde_json::json!(outcome.summary).to_string();
    outcome.summary.notes.iter_mut().for_each(|note| *note = with_keywords(note));
    outcome.summary.warnings.iter_mut().for_each(|warning| *warning = with_keywords(warning));
    let field = match outcome.field {
        Field::F32(values) => values.into_pyarray(py).into_any(),
        Field::F64(values) => values.into_pyarray(py).into_any(),
        _ => return Err(PyRuntimeError::new_err("NumPy has no type for this precision; use f64").into()),
    };
    let centres = outcome.centres.into_iter().map(|axis| axis.into_pyarray(py).into_any()).collect();
    Ok((field, centres, json, outcome.summary.to_string(), outcome.summary.notes, outcome.summary.warnings))
}
