// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `wicker_skamarock2`: Wicker and Skamarock (2002).
///
/// A stencil of order 2.
///
/// ```text
/// Declaration  cells = 0..=1
/// Target       u(1/2)
/// Order        2
/// Error        1/6 dx^2 u^(2)
///
/// Weights
///   mean u(-1/2..1/2)  1/2
///   mean u(1/2..3/2)   1/2
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct WickerSkamarock2;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl WickerSkamarock2 {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 2;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.16666666666666666;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/6";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 2] = [0.0, 1.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 2] = [0.5, 0.5];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 2] = ["1/2", "1/2"];

    /// `u(1/2)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 2]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/2", 0.5, 0.5), at(&u, 0) + at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for WickerSkamarock2 {
    const DECLARATION: &'static str = "cells = 0..=1";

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
