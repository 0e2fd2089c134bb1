// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele10`: Lele (1992).
///
/// A stencil of order 10.
///
/// ```text
/// Declaration  points = -3..=3, derivative = 1, compact = -2..=2
/// Target       u_x(0)
/// Order        10
/// Error        1/277200 dx^10 u^(11)
///
/// Weights (divide the sum by dx)
///   u(-3)  -1/600
///   u(-2)  -101/600
///   u(-1)  -17/24
///   u(0)   0
///   u(1)   17/24
///   u(2)   101/600
///   u(3)   1/600
///
/// Compact side (its sum equals the sum above)
///   u_x(-2)  1/20
///   u_x(-1)  1/2
///   u_x(0)   1
///   u_x(1)   1/2
///   u_x(2)   1/20
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele10;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele10 {
    /// The order of accuracy.
    pub const ORDER: usize = 10;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 11;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 3.6075036075036075e-6;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/277200";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        -0.0016666666666666668,
        -0.16833333333333333,
        -0.7083333333333334,
        0.0,
        0.7083333333333334,
        0.16833333333333333,
        0.0016666666666666668,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "-1/600",
        "-101/600",
        "-17/24",
        "0",
        "17/24",
        "101/600",
        "1/600",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 5] = [0.05, 0.5, 1.0, 0.5, 0.05];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 5] = [
        "1/20",
        "1/2",
        "1",
        "1/2",
        "1/20",
    ];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("1/600", 0.0016666666666666668, 0.0016666667),
            at(&u, 6) - at(&u, 0),
        )
            + times(
                rounded("101/600", 0.16833333333333333, 0.16833334),
                at(&u, 5) - at(&u, 1),
            )
            + times(
                rounded("17/24", 0.7083333333333334, 0.7083333),
                at(&u, 4) - at(&u, 2),
            )
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele10 {
    const DECLARATION: &'static str = "points = -3..=3, derivative = 1, compact = -2..=2";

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
