// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele4`: Lele (1992).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -1..=1, derivative = 1, compact = -1..=1
/// Target       u_x(0)
/// Order        4
/// Error        -1/120 dx^4 u^(5)
///
/// Weights (divide the sum by dx)
///   u(-1)  -3/4
///   u(0)   0
///   u(1)   3/4
///
/// Compact side (its sum equals the sum above)
///   u_x(-1)  1/4
///   u_x(0)   1
///   u_x(1)   1/4
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele4;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele4 {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 5;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.008333333333333333;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/120";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 3] = [-0.75, 0.0, 0.75];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 3] = ["-3/4", "0", "3/4"];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.25, 1.0, 0.25];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["1/4", "1", "1/4"];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 3]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("3/4", 0.75, 0.75), at(&u, 2) - at(&u, 0))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele4 {
    const DECLARATION: &'static str = "points = -1..=1, derivative = 1, compact = -1..=1";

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
