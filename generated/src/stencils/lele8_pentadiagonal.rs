// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele8_pentadiagonal`: Lele (1992).
///
/// A stencil of order 8.
///
/// ```text
/// Declaration  points = -2..=2, derivative = 1, compact = -2..=2
/// Target       u_x(0)
/// Order        8
/// Error        -1/22680 dx^8 u^(9)
///
/// Weights (divide the sum by dx)
///   u(-2)  -25/216
///   u(-1)  -20/27
///   u(0)   0
///   u(1)   20/27
///   u(2)   25/216
///
/// Compact side (its sum equals the sum above)
///   u_x(-2)  1/36
///   u_x(-1)  4/9
///   u_x(0)   1
///   u_x(1)   4/9
///   u_x(2)   1/36
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele8Pentadiagonal;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele8Pentadiagonal {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 9;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -4.409171075837743e-5;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/22680";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 5] = [
        -0.11574074074074074,
        -0.7407407407407407,
        0.0,
        0.7407407407407407,
        0.11574074074074074,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 5] = [
        "-25/216",
        "-20/27",
        "0",
        "20/27",
        "25/216",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 5] = [
        0.027777777777777776,
        0.4444444444444444,
        1.0,
        0.4444444444444444,
        0.027777777777777776,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 5] = [
        "1/36",
        "4/9",
        "1",
        "4/9",
        "1/36",
    ];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 5]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("25/216", 0.11574074074074074, 0.11574074), at(&u, 4) - at(&u, 0))
            + times(
                rounded("20/27", 0.7407407407407407, 0.7407407),
                at(&u, 3) - at(&u, 1),
            )
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele8Pentadiagonal {
    const DECLARATION: &'static str = "points = -2..=2, derivative = 1, compact = -2..=2";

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
