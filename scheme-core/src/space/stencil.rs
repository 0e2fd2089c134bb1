//! The types that `#[stencil]` declares.

use scheme_codegen::StencilDerivation;

use crate::base::number::Number;
use crate::base::{Error, Result};

/// A type that has the [`stencil`](macro@crate::stencil) attribute, which implements this trait.
pub trait DeclaredStencil {
    /// The attribute's arguments.
    const DECLARATION: &'static str;

    /// The stencil with all that is known of it exactly. It is derived anew, so keep it.
    fn derivation() -> Result<StencilDerivation> {
        StencilDerivation::new(Self::DECLARATION)
            .map_err(|error| Error::Declaration(error.render(Self::DECLARATION)))
    }

    /// Runs the generated code of a row. The interior is 0, and the lower and upper rows follow.
    #[doc(hidden)]
    fn run_row<T: Number>(_row: usize, _window: RowInput<'_, T>) -> Option<RowOutput<T>> {
        None
    }
}

/// What a row reads. Only an uneven one reads `sizes`.
#[doc(hidden)]
pub struct RowInput<'a, T> {
    pub sizes: &'a [T],
    pub values: &'a [T],
    pub slopes: &'a [T],
}

/// A row's right side, and the weights of its left side if it finds those at run time.
#[doc(hidden)]
pub struct RowOutput<T> {
    pub(crate) right: T,
    pub(crate) compact: Vec<T>,
}

impl<T> RowOutput<T> {
    /// It is never `None`, but is what a row that exists returns.
    pub fn new<const N: usize>(right: T, compact: [T; N]) -> Option<Self> {
        Some(Self { right, compact: compact.into() })
    }
}
