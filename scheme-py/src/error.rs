//! The library's errors as Python's own exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};

use crate::keywords::with_keywords;

/// An exception that `?` makes from the errors of every crate.
pub(crate) struct Raised(PyErr);

pub(crate) type Result<T> = std::result::Result<T, Raised>;

pub(crate) fn refuse<T>(reason: impl Into<String>) -> Result<T> {
    Err(scheme_run::Error::BadInput(reason.into()).into())
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}

impl From<PyErr> for Raised {
    fn from(error: PyErr) -> Self {
        Self(error)
    }
}

impl From<scheme_run::Error> for Raised {
    fn from(error: scheme_run::Error) -> Self {
        Self(match error {
            scheme_run::Error::BadInput(reason) => PyValueError::new_err(with_keywords(&reason)),
            _ => PyRuntimeError::new_err(with_keywords(&error.to_string())),
        })
    }
}

impl From<scheme_core::Error> for Raised {
    fn from(error: scheme_core::Error) -> Self {
        match error {
            scheme_core::Error::Memory(_) => Self(PyMemoryError::new_err(error.to_string())),
            _ => scheme_run::Error::from(error).into(),
        }
    }
}

impl From<numpy::BorrowError> for Raised {
    fn from(_: numpy::BorrowError) -> Self {
        Self(PyValueError::new_err(
            "an array that is changed in place may overlap another, or is in use by another thread; \
             give each an array of its own",
        ))
    }
}
