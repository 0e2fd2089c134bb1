// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `wicker_skamarock3`: Wicker and Skamarock (2002).
///
/// A stencil of order 3.
///
/// ```text
/// Declaration  cells = -1..=1
/// Target       u(1/2)
/// Order        3
/// Error        1/12 dx^3 u^(3)
///
/// Weights
///   mean u(-3/2..-1/2)  -1/6
///   mean u(-1/2..1/2)   5/6
///   mean u(1/2..3/2)    1/3
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct WickerSkamarock3;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl WickerSkamarock3 {
    /// The order of accuracy.
    pub const ORDER: usize = 3;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 3;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.08333333333333333;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/12";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 3] = [
        -0.16666666666666666,
        0.8333333333333334,
        0.3333333333333333,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 3] = ["-1/6", "5/6", "1/3"];

    /// `u(1/2)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 3]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("-1/6", -0.16666666666666666, -0.16666667), at(&u, 0))
            + times(rounded("1/3", 0.3333333333333333, 0.33333334), at(&u, 2))
            + times(rounded("5/6", 0.8333333333333334, 0.8333333), at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for WickerSkamarock3 {
    const DECLARATION: &'static str = "cells = -1..=1";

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
