// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele4_second`: Lele (1992).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -1..=1, derivative = 2, compact = -1..=1
/// Target       u_xx(0)
/// Order        4
/// Error        -1/200 dx^4 u^(6)
///
/// Weights (divide the sum by dx^2)
///   u(-1)  6/5
///   u(0)   -12/5
///   u(1)   6/5
///
/// Compact side (its sum equals the sum above)
///   u_xx(-1)  1/10
///   u_xx(0)   1
///   u_xx(1)   1/10
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele4Second;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele4Second {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 2;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 6;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.005;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/200";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 3] = [1.2, -2.4, 1.2];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 3] = ["6/5", "-12/5", "6/5"];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.1, 1.0, 0.1];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["1/10", "1", "1/10"];

    /// The right side for `u_xx(0)`, from the samples, lowest first. Divide it by `dx^2`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 3]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("6/5", 1.2, 1.2), at(&u, 0) + at(&u, 2))
            + times(rounded("-12/5", -2.4, -2.4), at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele4Second {
    const DECLARATION: &'static str = "points = -1..=1, derivative = 2, compact = -1..=1";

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
