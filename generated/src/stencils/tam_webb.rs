// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `tam_webb`: Tam and Webb (1993), on a narrower band.
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1
/// Target       u_x(0)
/// Order        4
/// Error        0.008352952207286952 dx^4 u^(5)
///
/// Weights (divide the sum by dx)
///   u(-3)  -0.020843142770310144
///   u(-2)  0.1667059044145739
///   u(-1)  -0.7708823805182173
///   u(0)   0
///   u(1)   0.7708823805182173
///   u(2)   -0.1667059044145739
///   u(3)   0.020843142770310144
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct TamWebb;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl TamWebb {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 5;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.008352952207286952;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "9788615867914396763513/1171875000000000000000000";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        -0.020843142770310144,
        0.1667059044145739,
        -0.7708823805182173,
        0.0,
        0.7708823805182173,
        -0.1667059044145739,
        0.020843142770310144,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "-16283705289304798921171/781250000000000000000000",
        "97679240867914396763513/585937500000000000000000",
        "-361351115867914396763513/468750000000000000000000",
        "0",
        "361351115867914396763513/468750000000000000000000",
        "-97679240867914396763513/585937500000000000000000",
        "16283705289304798921171/781250000000000000000000",
    ];

    /// `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded(
                "16283705289304798921171/781250000000000000000000",
                0.020843142770310144,
                0.020843143,
            ),
            at(&u, 6) - at(&u, 0),
        )
            + times(
                rounded(
                    "97679240867914396763513/585937500000000000000000",
                    0.1667059044145739,
                    0.1667059,
                ),
                at(&u, 1) - at(&u, 5),
            )
            + times(
                rounded(
                    "361351115867914396763513/468750000000000000000000",
                    0.7708823805182173,
                    0.77088237,
                ),
                at(&u, 4) - at(&u, 2),
            )
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for TamWebb {
    const DECLARATION: &'static str = "points = -3..=3, derivative = 1, order = 4, optimise = 0..=1.1";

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
