// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `shapiro4`: Shapiro (1970).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -2..=2, filter
/// Target       u(0)
/// Order        4
/// Error        -1/16 dx^4 u^(4)
///
/// Weights
///   u(-2)  -1/16
///   u(-1)  1/4
///   u(0)   5/8
///   u(1)   1/4
///   u(2)   -1/16
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Shapiro4;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Shapiro4 {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 4;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.0625;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/16";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 5] = [-0.0625, 0.25, 0.625, 0.25, -0.0625];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 5] = ["-1/16", "1/4", "5/8", "1/4", "-1/16"];

    /// `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 5]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("-1/16", -0.0625, -0.0625), at(&u, 0) + at(&u, 4))
            + times(rounded("1/4", 0.25, 0.25), at(&u, 1) + at(&u, 3))
            + times(rounded("5/8", 0.625, 0.625), at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Shapiro4 {
    const DECLARATION: &'static str = "points = -2..=2, filter";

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
