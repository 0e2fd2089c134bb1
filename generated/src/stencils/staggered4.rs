// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `staggered4`: Fornberg (1988).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -3/2..=3/2, derivative = 1
/// Target       u_x(0)
/// Order        4
/// Error        -3/640 dx^4 u^(5)
///
/// Weights (divide the sum by dx)
///   u(-3/2)  1/24
///   u(-1/2)  -9/8
///   u(1/2)   9/8
///   u(3/2)   -1/24
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Staggered4;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Staggered4 {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 5;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.0046875;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-3/640";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 4] = [-1.5, -0.5, 0.5, 1.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 4] = [
        0.041666666666666664,
        -1.125,
        1.125,
        -0.041666666666666664,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 4] = ["1/24", "-9/8", "9/8", "-1/24"];

    /// `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 4]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/24", 0.041666666666666664, 0.041666668), at(&u, 0) - at(&u, 3))
            + times(rounded("9/8", 1.125, 1.125), at(&u, 2) - at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Staggered4 {
    const DECLARATION: &'static str = "points = -3/2..=3/2, derivative = 1";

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
