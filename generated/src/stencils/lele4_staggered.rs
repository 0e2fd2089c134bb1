// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele4_staggered`: Lele (1992).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -1/2..=1/2, derivative = 1, compact = -1..=1
/// Target       u_x(0)
/// Order        4
/// Error        -17/5280 dx^4 u^(5)
///
/// Weights (divide the sum by dx)
///   u(-1/2)  -12/11
///   u(1/2)   12/11
///
/// Compact side (its sum equals the sum above)
///   u_x(-1)  1/22
///   u_x(0)   1
///   u_x(1)   1/22
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele4Staggered;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele4Staggered {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 5;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.0032196969696969696;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-17/5280";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 2] = [-0.5, 0.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 2] = [-1.0909090909090908, 1.0909090909090908];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 2] = ["-12/11", "12/11"];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [
        0.045454545454545456,
        1.0,
        0.045454545454545456,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["1/22", "1", "1/22"];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 2]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("12/11", 1.0909090909090908, 1.0909091), at(&u, 1) - at(&u, 0))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele4Staggered {
    const DECLARATION: &'static str = "points = -1/2..=1/2, derivative = 1, compact = -1..=1";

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
