// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele8`: Lele (1992).
///
/// A stencil of order 8.
///
/// ```text
/// Declaration  points = -3..=3, derivative = 1, compact = -1..=1
/// Target       u_x(0)
/// Order        8
/// Error        -1/10080 dx^8 u^(9)
///
/// Weights (divide the sum by dx)
///   u(-3)  1/480
///   u(-2)  -1/20
///   u(-1)  -25/32
///   u(0)   0
///   u(1)   25/32
///   u(2)   1/20
///   u(3)   -1/480
///
/// Compact side (its sum equals the sum above)
///   u_x(-1)  3/8
///   u_x(0)   1
///   u_x(1)   3/8
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele8;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele8 {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 9;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -9.92063492063492e-5;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/10080";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        0.0020833333333333333,
        -0.05,
        -0.78125,
        0.0,
        0.78125,
        0.05,
        -0.0020833333333333333,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "1/480",
        "-1/20",
        "-25/32",
        "0",
        "25/32",
        "1/20",
        "-1/480",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.375, 1.0, 0.375];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["3/8", "1", "3/8"];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("1/480", 0.0020833333333333333, 0.0020833334),
            at(&u, 0) - at(&u, 6),
        ) + times(rounded("1/20", 0.05, 0.05), at(&u, 5) - at(&u, 1))
            + times(rounded("25/32", 0.78125, 0.78125), at(&u, 4) - at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele8 {
    const DECLARATION: &'static str = "points = -3..=3, derivative = 1, compact = -1..=1";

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
