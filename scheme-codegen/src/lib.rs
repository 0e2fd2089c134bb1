//! The declaration language of mepde: text in, an exact scheme out, and code from that.
//!
//! The macro, the command line and the runtime all read declarations here.
//!
//! ```
//! use scheme_codegen::Derivation;
//!
//! let scheme = Derivation::new("old = -2..=2, new = -2..=2")?;
//! assert_eq!(scheme.relation().order(), 8);
//! assert_eq!(scheme.stable_set().to_string(), "(-inf, inf)");
//! # Ok::<(), scheme_codegen::SourceError>(())
//! ```

mod declaration;
mod describe;
mod error;
pub mod languages;
#[cfg(feature = "rust")]
pub mod rust;
pub mod syntax;

pub use declaration::{Derivation, TIME_METHODS};
pub use describe::{Section, value_name};
pub use error::{SourceError, suggestion};
