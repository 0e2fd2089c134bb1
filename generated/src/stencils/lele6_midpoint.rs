// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele6_midpoint`: Lele (1992).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -3/2..=3/2, compact = -1..=1
/// Target       u(0)
/// Order        6
/// Error        1/1280 dx^6 u^(6)
///
/// Weights
///   u(-3/2)  1/20
///   u(-1/2)  3/4
///   u(1/2)   3/4
///   u(3/2)   1/20
///
/// Compact side (its sum equals the sum above)
///   u(-1)  3/10
///   u(0)   1
///   u(1)   3/10
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele6Midpoint;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele6Midpoint {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 6;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.00078125;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/1280";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 4] = [-1.5, -0.5, 0.5, 1.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 4] = [0.05, 0.75, 0.75, 0.05];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 4] = ["1/20", "3/4", "3/4", "1/20"];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.3, 1.0, 0.3];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["3/10", "1", "3/10"];

    /// The right side for `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 4]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/20", 0.05, 0.05), at(&u, 0) + at(&u, 3))
            + times(rounded("3/4", 0.75, 0.75), at(&u, 1) + at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele6Midpoint {
    const DECLARATION: &'static str = "points = -3/2..=3/2, compact = -1..=1";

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
