// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele6_second`: Lele (1992).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -2..=2, derivative = 2, compact = -1..=1
/// Target       u_xx(0)
/// Order        6
/// Error        23/55440 dx^6 u^(8)
///
/// Weights (divide the sum by dx^2)
///   u(-2)  3/44
///   u(-1)  12/11
///   u(0)   -51/22
///   u(1)   12/11
///   u(2)   3/44
///
/// Compact side (its sum equals the sum above)
///   u_xx(-1)  2/11
///   u_xx(0)   1
///   u_xx(1)   2/11
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele6Second;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele6Second {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 2;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 8;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.00041486291486291486;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "23/55440";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 5] = [
        0.06818181818181818,
        1.0909090909090908,
        -2.3181818181818183,
        1.0909090909090908,
        0.06818181818181818,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 5] = [
        "3/44",
        "12/11",
        "-51/22",
        "12/11",
        "3/44",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [
        0.18181818181818182,
        1.0,
        0.18181818181818182,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["2/11", "1", "2/11"];

    /// The right side for `u_xx(0)`, from the samples, lowest first. Divide it by `dx^2`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 5]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("3/44", 0.06818181818181818, 0.06818182), at(&u, 0) + at(&u, 4))
            + times(
                rounded("12/11", 1.0909090909090908, 1.0909091),
                at(&u, 1) + at(&u, 3),
            ) + times(rounded("-51/22", -2.3181818181818183, -2.3181818), at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele6Second {
    const DECLARATION: &'static str = "points = -2..=2, derivative = 2, compact = -1..=1";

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
