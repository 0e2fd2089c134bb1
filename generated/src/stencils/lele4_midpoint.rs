// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele4_midpoint`: Lele (1992).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -1/2..=1/2, compact = -1..=1
/// Target       u(0)
/// Order        4
/// Error        -1/96 dx^4 u^(4)
///
/// Weights
///   u(-1/2)  2/3
///   u(1/2)   2/3
///
/// Compact side (its sum equals the sum above)
///   u(-1)  1/6
///   u(0)   1
///   u(1)   1/6
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele4Midpoint;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele4Midpoint {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 4;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.010416666666666666;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/96";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 2] = [-0.5, 0.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 2] = [0.6666666666666666, 0.6666666666666666];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 2] = ["2/3", "2/3"];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [
        0.16666666666666666,
        1.0,
        0.16666666666666666,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["1/6", "1", "1/6"];

    /// The right side for `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 2]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("2/3", 0.6666666666666666, 0.6666667), at(&u, 0) + at(&u, 1))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele4Midpoint {
    const DECLARATION: &'static str = "points = -1/2..=1/2, compact = -1..=1";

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
