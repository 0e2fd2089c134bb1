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
// The hidden items serve the other crates of mepde, which pin this one's version. They are no promise.
#[doc(hidden)]
pub mod languages;
#[cfg(feature = "rust")]
#[doc(hidden)]
pub mod rust;
mod stencil;
#[doc(hidden)]
pub mod syntax;

pub use declaration::Derivation;
pub use declaration::cuts::StabilityCut;
pub use declaration::equation::LinearEquation;
#[doc(hidden)]
pub use declaration::parameters::{MAX_PARAMETERS, parameter_names, with_setting};
#[doc(hidden)]
pub use declaration::staged::Staged;
pub use describe::Section;
pub use error::SourceError;
#[doc(hidden)]
pub use error::suggestion;
pub use languages::Language;
pub use stencil::StencilDerivation;
