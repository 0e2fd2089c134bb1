//! `mepde._native`, which the Python package wraps. It converts values, and holds no numerics.

#![cfg(feature = "python")]

mod error;
mod keywords;
mod operator;
mod run;
mod scheme;
mod settings;
mod stencil;
mod stepper;
mod transport;
mod work;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;
    use std::io::Write;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::operator::Operator;
    #[pymodule_export]
    use crate::run::{equation_of, run};
    #[pymodule_export]
    use crate::scheme::{Choice, catalogue, save_text};
    #[pymodule_export]
    use crate::stencil::{Stencil, find_stencil, stencil_catalogue};
    #[pymodule_export]
    use crate::stepper::Stepper;
    #[pymodule_export]
    use crate::transport::Transport;

    /// Runs the program, and returns its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| {
            let status = scheme_cli::main(arguments);
            // Python's exit does not flush Rust's buffer. The program has reported any failure to print.
            let _ = std::io::stdout().flush();
            status
        })
    }

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        crate::work::note_process();
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
