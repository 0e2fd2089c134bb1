//! A run of mepde: its description, its checking, and its files. Also audits and reports.
//!
//! ```
//! let mut case = scheme_run::Case::default();
//! case.scheme = Some("upwind7".into());
//! case.initial = vec!["sin(2*pi*x)".into()];
//! case.cells = vec![64];
//! let outcome = scheme_run::run(&case)?;
//! assert!(outcome.summary.error.unwrap().max < 1e-8);
//! # Ok::<(), scheme_run::Error>(())
//! ```

pub mod audit;
mod case;
pub mod catalogue;
mod error;
mod formats;
mod memory;
mod plot;
pub mod report;
mod run;

pub use case::options::{Case, Precision};
pub use error::Error;
pub use run::field::Field;
pub use run::march::{Next, Outcome, Progress, run, run_among, run_watched};
pub use run::summary::{Norms, Summary, Totals};

// These serve the program and the Python package, which pin this crate's version. They are no promise.
#[doc(hidden)]
pub use formats::{AxisLabels, Labels, discard_drafts, save_text};
#[doc(hidden)]
pub use {case::method::parse_bounds, plot::plot_convergence};
