//! The catalogue of named linear schemes and stencils, as the code that `#[scheme]` and `#[stencil]` generate.
//!
//! The expansion is committed, so it can be read, and costs no derivation to build.
//!
//! ```
//! use scheme_generated::{CATALOGUE, Upwind5};
//!
//! assert_eq!(Upwind5::ORDER, 5);
//! let ns5 = CATALOGUE.iter().find(|entry| entry.name() == "ns5").unwrap();
//! assert_eq!(ns5.scheme()?.order(), 8);
//! # Ok::<(), scheme_core::Error>(())
//! ```

#[rustfmt::skip]
mod schemes;
mod stencil_entry;
#[rustfmt::skip]
mod stencils;

use scheme_core::{Error, Scheme};
pub use schemes::*;
pub use stencil_entry::StencilEntry;
pub use stencils::*;

/// One named scheme.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    name: &'static str,
    source: &'static str,
    order: usize,
    stable: &'static str,
    equation: Option<&'static str>,
    scheme: fn() -> Result<Scheme, Error>,
}

impl Entry {
    /// The name, such as `lax_wendroff`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Where it was published.
    pub fn source(&self) -> &'static str {
        self.source
    }

    /// The order of accuracy.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The stable Courant numbers, in words. In two dimensions they are those with `cx = cy`.
    pub fn stable(&self) -> &'static str {
        self.stable
    }

    /// The equation that it solves, unless that is advection. Its stable set is that of the equation's first number.
    pub fn equation(&self) -> Option<&'static str> {
        self.equation
    }

    /// The scheme. The unstable ones are here to be studied, and run only if a plan allows it.
    pub fn scheme(&self) -> Result<Scheme, Error> {
        Ok((self.scheme)()?.allow_unstable(false))
    }
}
