// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele6_filter`: Lele (1992).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -3..=3, filter, compact = -1..=1, alpha = 0.4
/// Target       u(0)
/// Order        6
/// Error        1/320 dx^6 u^(6)
///
/// Weights
///   u(-3)  1/320
///   u(-2)  -3/160
///   u(-1)  143/320
///   u(0)   15/16
///   u(1)   143/320
///   u(2)   -3/160
///   u(3)   1/320
///
/// Compact side (its sum equals the sum above)
///   u(-1)  2/5
///   u(0)   1
///   u(1)   2/5
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele6Filter;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele6Filter {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 6;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.003125;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/320";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        0.003125,
        -0.01875,
        0.446875,
        0.9375,
        0.446875,
        -0.01875,
        0.003125,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "1/320",
        "-3/160",
        "143/320",
        "15/16",
        "143/320",
        "-3/160",
        "1/320",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.4, 1.0, 0.4];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["2/5", "1", "2/5"];

    /// The right side for `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/320", 0.003125, 0.003125), at(&u, 0) + at(&u, 6))
            + times(rounded("-3/160", -0.01875, -0.01875), at(&u, 1) + at(&u, 5))
            + times(rounded("143/320", 0.446875, 0.446875), at(&u, 2) + at(&u, 4))
            + times(rounded("15/16", 0.9375, 0.9375), at(&u, 3))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele6Filter {
    const DECLARATION: &'static str = "points = -3..=3, filter, compact = -1..=1, alpha = 0.4";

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
