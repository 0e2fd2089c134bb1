// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele10_second`: Lele (1992).
///
/// A stencil of order 10.
///
/// ```text
/// Declaration  points = -3..=3, derivative = 2, compact = -2..=2
/// Target       u_xx(0)
/// Order        10
/// Error        619/299043360 dx^10 u^(12)
///
/// Weights (divide the sum by dx^2)
///   u(-3)  79/16182
///   u(-2)  519/1798
///   u(-1)  1065/1798
///   u(0)   -14335/8091
///   u(1)   1065/1798
///   u(2)   519/1798
///   u(3)   79/16182
///
/// Compact side (its sum equals the sum above)
///   u_xx(-2)  43/1798
///   u_xx(-1)  334/899
///   u_xx(0)   1
///   u_xx(1)   334/899
///   u_xx(2)   43/1798
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele10Second;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele10Second {
    /// The order of accuracy.
    pub const ORDER: usize = 10;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 2;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 12;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 2.0699339386769864e-6;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "619/299043360";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [
        0.004881967618341367,
        0.2886540600667408,
        0.5923248053392659,
        -1.771721666048696,
        0.5923248053392659,
        0.2886540600667408,
        0.004881967618341367,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "79/16182",
        "519/1798",
        "1065/1798",
        "-14335/8091",
        "1065/1798",
        "519/1798",
        "79/16182",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 5] = [
        0.023915461624026697,
        0.371523915461624,
        1.0,
        0.371523915461624,
        0.023915461624026697,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 5] = [
        "43/1798",
        "334/899",
        "1",
        "334/899",
        "43/1798",
    ];

    /// The right side for `u_xx(0)`, from the samples, lowest first. Divide it by `dx^2`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("79/16182", 0.004881967618341367, 0.004881968),
            at(&u, 0) + at(&u, 6),
        )
            + times(
                rounded("519/1798", 0.2886540600667408, 0.28865406),
                at(&u, 1) + at(&u, 5),
            )
            + times(
                rounded("1065/1798", 0.5923248053392659, 0.5923248),
                at(&u, 2) + at(&u, 4),
            ) + times(rounded("-14335/8091", -1.771721666048696, -1.7717217), at(&u, 3))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele10Second {
    const DECLARATION: &'static str = "points = -3..=3, derivative = 2, compact = -2..=2";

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
