use crate::{Error, Rational};

/// Why there is no stencil. Each message names the cause and a remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StencilError {
    /// A sample was given twice.
    #[error("offset {0} is repeated; give each offset once")]
    Repeated(Rational),
    /// There is nothing to derive.
    #[error("the target is one of the samples, so there is nothing to derive; change `at` or `derivative`")]
    TargetIsSample,
    /// The stencil has no error on any function, as when whole cells are merged.
    #[error("the target is exactly a sum of these samples, so it has no order to derive; change the target")]
    Exact,
    /// The conditions have no solution, or many.
    #[error(
        "the system is singular: these samples do not determine the weights; add, move or remove a sample"
    )]
    Singular,
    /// The stencil does not converge to the derivative.
    #[error("derivative {derivative} cannot be found from {samples} sample(s); give at least {}", derivative + 1)]
    TooFewSamples {
        /// The target's derivative.
        derivative: usize,
        /// How many samples there are.
        samples: usize,
    },
    /// The compact side vanishes on smooth data.
    #[error(
        "the system is singular: the weights of the compact side sum to zero, so it does not determine the target; add samples"
    )]
    CompactSumsToZero,
    /// The order that is to be kept takes all the weights.
    #[error("order {0} leaves no weight free to optimise; add samples, or keep a lower order")]
    NothingFree(usize),
    /// The optimisation cannot be done as asked.
    #[error("{0}")]
    Optimise(&'static str),
    /// The filter cannot be made as asked.
    #[error("{0}")]
    Filter(&'static str),
    /// The given weights of the compact side do not fit it.
    #[error("{0}")]
    Alpha(&'static str),
    /// The stencil cannot be put on a non-uniform grid.
    #[error("{0}")]
    Uneven(&'static str),
    /// The stencil cannot be closed at a boundary.
    #[error("{0}")]
    Closures(String),
    /// The stencil cannot stand under a time method.
    #[error("{0}")]
    Lines(&'static str),
    /// The samples or the target are malformed.
    #[error("{0}")]
    Malformed(&'static str),
    /// The exact weights would take too long to find.
    #[error(
        "the exact weights are past the limit on work; use fewer samples or fewer digits, or `uneven`, which finds them in floating point"
    )]
    TooMuchWork,
    /// A limit on size was passed.
    #[error(transparent)]
    Limit(#[from] Error),
}
