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
mod averages;
mod case;
mod case_file;
pub mod catalogue;
mod cautions;
mod clock;
mod collect;
mod error;
mod exact;
mod expression;
mod figures;
mod flow;
mod formats;
mod grid;
mod initial;
mod input;
mod interpret;
mod interval;
mod memory;
mod models;
mod plot;
mod problem;
mod remarks;
pub mod report;
mod restart;
mod results;
mod run;
mod state;
mod summary;
mod threads;
mod time;

pub use case::{Case, Precision};
pub use error::Error;
pub use run::{Field, Next, Outcome, Progress, run, run_among, run_watched};
pub use summary::{Norms, Summary, Totals};

// These serve the program and the Python package, which pin this crate's version. They are no promise.
#[doc(hidden)]
pub use formats::{AxisLabels, Labels, discard_drafts, save_text};
#[doc(hidden)]
pub use {plot::plot_convergence, problem::parse_bounds};
