use crate::limits::MAX_TERMS;
use crate::{MAX_OFFSET, MAX_POINTS};

/// Why there is no scheme. Each message names the cause and a remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A point was given twice.
    #[error("offset {0} is repeated; give each offset once")]
    RepeatedOffset(i32),
    /// A time level has more points than [`MAX_POINTS`].
    #[error("a stencil of {0} points is past the limit of {MAX_POINTS}; use fewer points")]
    TooManyPoints(usize),
    /// An offset is beyond [`MAX_OFFSET`].
    #[error("offset {0} is past the limit; keep offsets within -{MAX_OFFSET}..={MAX_OFFSET}")]
    OffsetTooFar(i64),
    /// The points cannot represent the equation.
    #[error("{0}; add points to the stencil")]
    TooFewPoints(&'static str),
    /// The relation does not determine the new level.
    #[error(
        "the weights of level n+1 sum to zero, so the new values are not determined; give u[n+1,j] a weight"
    )]
    NoNewLevel,
    /// The relation approximates some other equation.
    #[error("the scheme is inconsistent: {0}; check the signs and coefficients")]
    Inconsistent(String),
    /// The relation has no `u_t`, which every equation but the wave equation has.
    #[error(
        "the scheme is inconsistent: it has no first derivative in time; check the signs and coefficients"
    )]
    NoTimeDerivative,
    /// The order conditions leave an unknown free. The number is its index.
    #[error("the order conditions do not determine this unknown; give it a value or remove it")]
    Undetermined(usize),
    /// The exact result would be too large to find.
    #[error("{0}; use fewer points or unknowns")]
    TooLarge(&'static str),
    /// A formula in three symbols or more has coefficients of too high a degree.
    #[error(
        "coefficients of degree {degree} in {variables} symbols are past the limit on work; give some parameters values, or simplify the formula"
    )]
    #[non_exhaustive]
    TooManyVariables {
        /// The equation's numbers and the parameters.
        variables: usize,
        /// The highest sum of powers in a term.
        degree: usize,
    },
    /// The modified equation would take too long to find to so many terms.
    #[error(
        "{0} terms of this modified equation are past the limit of {MAX_TERMS}, or the limit on work; ask for fewer"
    )]
    TooManyTerms(usize),
    /// The coefficients of a time method do not fit together.
    #[error("{0}")]
    TimeMethod(&'static str),
    /// The Robert-Asselin filter was asked of a scheme that does not have three levels.
    #[error(
        "the Robert-Asselin filter needs a scheme with three time levels; remove `asselin` or add level n-1"
    )]
    NotThreeLevels,
}
