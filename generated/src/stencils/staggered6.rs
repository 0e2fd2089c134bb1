// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `staggered6`: Fornberg (1988).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -5/2..=5/2, derivative = 1
/// Target       u_x(0)
/// Order        6
/// Error        5/7168 dx^6 u^(7)
///
/// Weights (divide the sum by dx)
///   u(-5/2)  -3/640
///   u(-3/2)  25/384
///   u(-1/2)  -75/64
///   u(1/2)   75/64
///   u(3/2)   -25/384
///   u(5/2)   3/640
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Staggered6;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Staggered6 {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 7;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.0006975446428571429;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "5/7168";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 6] = [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 6] = [
        -0.0046875,
        0.06510416666666667,
        -1.171875,
        1.171875,
        -0.06510416666666667,
        0.0046875,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 6] = [
        "-3/640",
        "25/384",
        "-75/64",
        "75/64",
        "-25/384",
        "3/640",
    ];

    /// `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 6]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("3/640", 0.0046875, 0.0046875), at(&u, 5) - at(&u, 0))
            + times(
                rounded("25/384", 0.06510416666666667, 0.065104164),
                at(&u, 1) - at(&u, 4),
            ) + times(rounded("75/64", 1.171875, 1.171875), at(&u, 3) - at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Staggered6 {
    const DECLARATION: &'static str = "points = -5/2..=5/2, derivative = 1";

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
