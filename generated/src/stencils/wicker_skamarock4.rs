// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `wicker_skamarock4`: Wicker and Skamarock (2002).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  cells = -1..=2
/// Target       u(1/2)
/// Order        4
/// Error        -1/30 dx^4 u^(4)
///
/// Weights
///   mean u(-3/2..-1/2)  -1/12
///   mean u(-1/2..1/2)   7/12
///   mean u(1/2..3/2)    7/12
///   mean u(3/2..5/2)    -1/12
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct WickerSkamarock4;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl WickerSkamarock4 {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 4;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.03333333333333333;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/30";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 4] = [-1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 4] = [
        -0.08333333333333333,
        0.5833333333333334,
        0.5833333333333334,
        -0.08333333333333333,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 4] = ["-1/12", "7/12", "7/12", "-1/12"];

    /// `u(1/2)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 4]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("-1/12", -0.08333333333333333, -0.083333336),
            at(&u, 0) + at(&u, 3),
        ) + times(rounded("7/12", 0.5833333333333334, 0.5833333), at(&u, 1) + at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for WickerSkamarock4 {
    const DECLARATION: &'static str = "cells = -1..=2";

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
