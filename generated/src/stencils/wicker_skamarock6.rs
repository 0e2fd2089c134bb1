// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `wicker_skamarock6`: Wicker and Skamarock (2002).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  cells = -2..=3
/// Target       u(1/2)
/// Order        6
/// Error        1/140 dx^6 u^(6)
///
/// Weights
///   mean u(-5/2..-3/2)  1/60
///   mean u(-3/2..-1/2)  -2/15
///   mean u(-1/2..1/2)   37/60
///   mean u(1/2..3/2)    37/60
///   mean u(3/2..5/2)    -2/15
///   mean u(5/2..7/2)    1/60
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct WickerSkamarock6;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl WickerSkamarock6 {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 6;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.007142857142857143;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/140";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 6] = [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 6] = [
        0.016666666666666666,
        -0.13333333333333333,
        0.6166666666666667,
        0.6166666666666667,
        -0.13333333333333333,
        0.016666666666666666,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 6] = [
        "1/60",
        "-2/15",
        "37/60",
        "37/60",
        "-2/15",
        "1/60",
    ];

    /// `u(1/2)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 6]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/60", 0.016666666666666666, 0.016666668), at(&u, 0) + at(&u, 5))
            + times(
                rounded("-2/15", -0.13333333333333333, -0.13333334),
                at(&u, 1) + at(&u, 4),
            )
            + times(
                rounded("37/60", 0.6166666666666667, 0.6166667),
                at(&u, 2) + at(&u, 3),
            )
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for WickerSkamarock6 {
    const DECLARATION: &'static str = "cells = -2..=3";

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
