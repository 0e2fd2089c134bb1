// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `shapiro6`: Shapiro (1970).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -3..=3, filter
/// Target       u(0)
/// Order        6
/// Error        1/64 dx^6 u^(6)
///
/// Weights
///   u(-3)  1/64
///   u(-2)  -3/32
///   u(-1)  15/64
///   u(0)   11/16
///   u(1)   15/64
///   u(2)   -3/32
///   u(3)   1/64
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Shapiro6;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Shapiro6 {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 6;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.015625;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/64";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        0.015625,
        -0.09375,
        0.234375,
        0.6875,
        0.234375,
        -0.09375,
        0.015625,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "1/64",
        "-3/32",
        "15/64",
        "11/16",
        "15/64",
        "-3/32",
        "1/64",
    ];

    /// `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/64", 0.015625, 0.015625), at(&u, 0) + at(&u, 6))
            + times(rounded("-3/32", -0.09375, -0.09375), at(&u, 1) + at(&u, 5))
            + times(rounded("15/64", 0.234375, 0.234375), at(&u, 2) + at(&u, 4))
            + times(rounded("11/16", 0.6875, 0.6875), at(&u, 3))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Shapiro6 {
    const DECLARATION: &'static str = "points = -3..=3, filter";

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
