// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele6`: Lele (1992).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -2..=2, derivative = 1, compact = -1..=1
/// Target       u_x(0)
/// Order        6
/// Error        1/1260 dx^6 u^(7)
///
/// Weights (divide the sum by dx)
///   u(-2)  -1/36
///   u(-1)  -7/9
///   u(0)   0
///   u(1)   7/9
///   u(2)   1/36
///
/// Compact side (its sum equals the sum above)
///   u_x(-1)  1/3
///   u_x(0)   1
///   u_x(1)   1/3
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele6;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele6 {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 7;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.0007936507936507937;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/1260";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 5] = [
        -0.027777777777777776,
        -0.7777777777777778,
        0.0,
        0.7777777777777778,
        0.027777777777777776,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 5] = ["-1/36", "-7/9", "0", "7/9", "1/36"];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.3333333333333333, 1.0, 0.3333333333333333];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["1/3", "1", "1/3"];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 5]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/36", 0.027777777777777776, 0.027777778), at(&u, 4) - at(&u, 0))
            + times(rounded("7/9", 0.7777777777777778, 0.7777778), at(&u, 3) - at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele6 {
    const DECLARATION: &'static str = "points = -2..=2, derivative = 1, compact = -1..=1";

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
