// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele6_filter_pentadiagonal`: Lele (1992).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -3..=3, filter, compact = -2..=2, alpha = [0, 0.3]
/// Target       u(0)
/// Order        6
/// Error        1/40 dx^6 u^(6)
///
/// Weights
///   u(-3)  1/40
///   u(-2)  3/20
///   u(-1)  3/8
///   u(0)   1/2
///   u(1)   3/8
///   u(2)   3/20
///   u(3)   1/40
///
/// Compact side (its sum equals the sum above)
///   u(-2)  3/10
///   u(-1)  0
///   u(0)   1
///   u(1)   0
///   u(2)   3/10
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele6FilterPentadiagonal;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele6FilterPentadiagonal {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 6;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.025;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "1/40";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 7] = [-3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 7] = [0.025, 0.15, 0.375, 0.5, 0.375, 0.15, 0.025];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 7] = [
        "1/40",
        "3/20",
        "3/8",
        "1/2",
        "3/8",
        "3/20",
        "1/40",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 5] = [0.3, 0.0, 1.0, 0.0, 0.3];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 5] = ["3/10", "0", "1", "0", "3/10"];

    /// The right side for `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 7]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("1/40", 0.025, 0.025), at(&u, 0) + at(&u, 6))
            + times(rounded("3/20", 0.15, 0.15), at(&u, 1) + at(&u, 5))
            + times(rounded("3/8", 0.375, 0.375), at(&u, 2) + at(&u, 4))
            + times(rounded("1/2", 0.5, 0.5), at(&u, 3))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele6FilterPentadiagonal {
    const DECLARATION: &'static str = "points = -3..=3, filter, compact = -2..=2, alpha = [0, 0.3]";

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
