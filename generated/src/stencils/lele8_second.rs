// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele8_second`: Lele (1992).
///
/// A stencil of order 8.
///
/// ```text
/// Declaration  points = -3..=3, derivative = 2, compact = -1..=1
/// Target       u_xx(0)
/// Order        8
/// Error        -43/957600 dx^8 u^(10)
///
/// Weights (divide the sum by dx^2)
///   u(-3)  -23/6840
///   u(-2)  51/380
///   u(-1)  147/152
///   u(0)   -751/342
///   u(1)   147/152
///   u(2)   51/380
///   u(3)   -23/6840
///
/// Compact side (its sum equals the sum above)
///   u_xx(-1)  9/38
///   u_xx(0)   1
///   u_xx(1)   9/38
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele8Second;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele8Second {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 2;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 10;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -4.490392648287385e-5;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-43/957600";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        -0.0033625730994152046,
        0.13421052631578947,
        0.9671052631578947,
        -2.195906432748538,
        0.9671052631578947,
        0.13421052631578947,
        -0.0033625730994152046,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "-23/6840",
        "51/380",
        "147/152",
        "-751/342",
        "147/152",
        "51/380",
        "-23/6840",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [
        0.23684210526315788,
        1.0,
        0.23684210526315788,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["9/38", "1", "9/38"];

    /// The right side for `u_xx(0)`, from the samples, lowest first. Divide it by `dx^2`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("-23/6840", -0.0033625730994152046, -0.003362573),
            at(&u, 0) + at(&u, 6),
        )
            + times(
                rounded("51/380", 0.13421052631578947, 0.13421053),
                at(&u, 1) + at(&u, 5),
            )
            + times(
                rounded("147/152", 0.9671052631578947, 0.96710527),
                at(&u, 2) + at(&u, 4),
            ) + times(rounded("-751/342", -2.195906432748538, -2.1959064), at(&u, 3))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele8Second {
    const DECLARATION: &'static str = "points = -3..=3, derivative = 2, compact = -1..=1";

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
