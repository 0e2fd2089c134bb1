//! A run of mepde: its description, its checking, and its files.
//!
//! ```
//! let mut case = scheme_run::Case::default();
//! case.scheme = Some("upwind7".into());
//! case.initial = Some("sin(2*pi*x)".into());
//! case.cells = vec![64];
//! let outcome = scheme_run::run(&case)?;
//! assert!(outcome.summary.error.unwrap().max < 1e-8);
//! # Ok::<(), scheme_run::Error>(())
//! ```

pub mod audit;
mod case;
pub mod catalogue;
mod error;
mod expression;
mod files;
pub mod formats;
mod grid;
mod initial;
mod memory;
pub mod plot;
pub mod report;
mod run;
mod summary;
mod timing;

pub use case::{Case, Precision};
pub use error::Error;
pub use run::{Field, Outcome, run};
pub use summary::{Norms, Summary};
