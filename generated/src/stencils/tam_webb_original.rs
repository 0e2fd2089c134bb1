// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `tam_webb_original`: Tam and Webb (1993).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -3..=3, derivative = 1, order = 4, optimise = 0..=pi/2
/// Target       u_x(0)
/// Order        4
/// Error        0.019706570789662207 dx^4 u^(5)
///
/// Weights (divide the sum by dx)
///   u(-3)  -0.026519952061497768
///   u(-2)  0.1894131415793244
///   u(-1)  -0.7992664269741555
///   u(0)   0
///   u(1)   0.7992664269741555
///   u(2)   -0.1894131415793244
///   u(3)   0.026519952061497768
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct TamWebbOriginal;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl TamWebbOriginal {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 5;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.019706570789662207;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "184749101153083175006923/9375000000000000000000000";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        -0.026519952061497768,
        0.1894131415793244,
        -0.7992664269741555,
        0.0,
        0.7992664269741555,
        -0.1894131415793244,
        0.026519952061497768,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "-165749700384361058335641/6250000000000000000000000",
        "887874101153083175006923/4687500000000000000000000",
        "-2997249101153083175006923/3750000000000000000000000",
        "0",
        "2997249101153083175006923/3750000000000000000000000",
        "-887874101153083175006923/4687500000000000000000000",
        "165749700384361058335641/6250000000000000000000000",
    ];

    /// `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded(
                "165749700384361058335641/6250000000000000000000000",
                0.026519952061497768,
                0.026519952,
            ),
            at(&u, 6) - at(&u, 0),
        )
            + times(
                rounded(
                    "887874101153083175006923/4687500000000000000000000",
                    0.1894131415793244,
                    0.18941315,
                ),
                at(&u, 1) - at(&u, 5),
            )
            + times(
                rounded(
                    "2997249101153083175006923/3750000000000000000000000",
                    0.7992664269741555,
                    0.7992664,
                ),
                at(&u, 4) - at(&u, 2),
            )
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for TamWebbOriginal {
    const DECLARATION: &'static str = "points = -3..=3, derivative = 1, order = 4, optimise = 0..=pi/2";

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
