// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `wicker_skamarock5`: Wicker and Skamarock (2002).
///
/// A stencil of order 5.
///
/// ```text
/// Declaration  cells = -2..=2
/// Target       u(1/2)
/// Order        5
/// Error        -1/60 dx^5 u^(5)
///
/// Weights
///   mean u(-5/2..-3/2)  1/30
///   mean u(-3/2..-1/2)  -13/60
///   mean u(-1/2..1/2)   47/60
///   mean u(1/2..3/2)    9/20
///   mean u(3/2..5/2)    -1/20
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct WickerSkamarock5;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl WickerSkamarock5 {
    /// The order of accuracy.
    pub const ORDER: usize = 5;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 5;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.016666666666666666;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/60";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 5] = [
        0.03333333333333333,
        -0.21666666666666667,
        0.7833333333333333,
        0.45,
        -0.05,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 5] = [
        "1/30",
        "-13/60",
        "47/60",
        "9/20",
        "-1/20",
    ];

    /// `u(1/2)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 5]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/30", 0.03333333333333333, 0.033333335), at(&u, 0))
            + times(rounded("-1/20", -0.05, -0.05), at(&u, 4))
            + times(rounded("-13/60", -0.21666666666666667, -0.21666667), at(&u, 1))
            + times(rounded("9/20", 0.45, 0.45), at(&u, 3))
            + times(rounded("47/60", 0.7833333333333333, 0.78333336), at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for WickerSkamarock5 {
    const DECLARATION: &'static str = "cells = -2..=2";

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
