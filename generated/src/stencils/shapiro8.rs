// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `shapiro8`: Shapiro (1970).
///
/// A stencil of order 8.
///
/// ```text
/// Declaration  points = -4..=4, filter
/// Target       u(0)
/// Order        8
/// Error        -1/256 dx^8 u^(8)
///
/// Weights
///   u(-4)  -1/256
///   u(-3)  1/32
///   u(-2)  -7/64
///   u(-1)  7/32
///   u(0)   93/128
///   u(1)   7/32
///   u(2)   -7/64
///   u(3)   1/32
///   u(4)   -1/256
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Shapiro8;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Shapiro8 {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 8;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.00390625;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/256";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 9] = [-4.0, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 9] = [
        -0.00390625,
        0.03125,
        -0.109375,
        0.21875,
        0.7265625,
        0.21875,
        -0.109375,
        0.03125,
        -0.00390625,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 9] = [
        "-1/256",
        "1/32",
        "-7/64",
        "7/32",
        "93/128",
        "7/32",
        "-7/64",
        "1/32",
        "-1/256",
    ];

    /// `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 9]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("-1/256", -0.00390625, -0.00390625), at(&u, 0) + at(&u, 8))
            + times(rounded("1/32", 0.03125, 0.03125), at(&u, 1) + at(&u, 7))
            + times(rounded("-7/64", -0.109375, -0.109375), at(&u, 2) + at(&u, 6))
            + times(rounded("7/32", 0.21875, 0.21875), at(&u, 3) + at(&u, 5))
            + times(rounded("93/128", 0.7265625, 0.7265625), at(&u, 4))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Shapiro8 {
    const DECLARATION: &'static str = "points = -4..=4, filter";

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
