// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `shapiro2`: Shapiro (1970).
///
/// A stencil of order 2.
///
/// ```text
/// Declaration  points = -1..=1, filter
/// Target       u(0)
/// Order        2
/// Error        1/4 dx^2 u^(2)
///
/// Weights
///   u(-1)  1/4
///   u(0)   1/2
///   u(1)   1/4
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Shapiro2;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Shapiro2 {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 2;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.25;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/4";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 3] = [0.25, 0.5, 0.25];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 3] = ["1/4", "1/2", "1/4"];

    /// `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 3]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/4", 0.25, 0.25), at(&u, 0) + at(&u, 2))
            + times(rounded("1/2", 0.5, 0.5), at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Shapiro2 {
    const DECLARATION: &'static str = "points = -1..=1, filter";

    fn run_row<T: ::scheme_core::Number>(
        row: usize,
        window: ::scheme_core::expansion::stencil::RowInput<'_, T>,
    ) -> ::core::option::Option<::scheme_core::expansion::stencil::RowOutput<T>> {
        use ::scheme_core::expansion::stencil::*;
        match row {
            0 => RowOutput::new(Self::apply::<T>(exactly(window.values)?), []),
            _ => ::core::option::Option::None,
        }
    }
}
