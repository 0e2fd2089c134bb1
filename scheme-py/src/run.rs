//! A whole run.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::Duration;

use numpy::{IntoPyArray, PyReadonlyArrayDyn};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use scheme_run::{Case, Field, Next};

use crate::error::Result;
use crate::keywords::with_keywords;
use crate::work::watched;

/// After Ctrl-C, a run has this long to end its batch and remove its unfinished files.
const GRACE: Duration = Duration::from_secs(5);

type Array<'py> = Bound<'py, PyAny>;

#[derive(FromPyObject)]
pub(crate) enum Value<'py> {
    Text(String),
    /// With what stands before it: nothing, or `NAME=`.
    Array(String, PyReadonlyArrayDyn<'py, f64>),
}

fn case(file: Option<PathBuf>, options: Vec<(String, Vec<Value>)>) -> Result<Case> {
    let mut case = file.as_deref().map(Case::read).transpose()?.unwrap_or_default();
    let typed = |(key, values): (String, Vec<Value>)| {
        let is_alone = values.len() == 1;
        let text = |(i, value)| match value {
            Value::Text(text) => text,
            Value::Array(label, array) => {
                let name = if is_alone { key.clone() } else { format!("{key}_{i}") };
                label + &case.array(&name, array.as_array().as_standard_layout().into_owned())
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
) -> Result<Parts<'py>> {
    let case = case(file, options)?;
    let mut outcome = watched(py, GRACE, move |is_interrupted| {
        let mut watcher =
            |_| if is_interrupted.load(Ordering::Relaxed) { Next::Abandon } else { Next::Continue };
        Ok(scheme_run::run_watched(&case, &mut watcher)?)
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
