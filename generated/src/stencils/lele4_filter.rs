// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele4_filter`: Lele (1992).
///
/// A stencil of order 4.
///
/// ```text
/// Declaration  points = -2..=2, filter, compact = -1..=1, alpha = 0.4
/// Target       u(0)
/// Order        4
/// Error        -1/80 dx^4 u^(4)
///
/// Weights
///   u(-2)  -1/80
///   u(-1)  9/20
///   u(0)   37/40
///   u(1)   9/20
///   u(2)   -1/80
///
/// Compact side (its sum equals the sum above)
///   u(-1)  2/5
///   u(0)   1
///   u(1)   2/5
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele4Filter;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele4Filter {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 4;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.0125;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/80";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 5] = [-2.0, -1.0, 0.0, 1.0, 2.0];

    /// Their weights.
    pub const WEIGHTS: [f64; 5] = [-0.0125, 0.45, 0.925, 0.45, -0.0125];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 5] = [
        "-1/80",
        "9/20",
        "37/40",
        "9/20",
        "-1/80",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [0.4, 1.0, 0.4];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["2/5", "1", "2/5"];

    /// The right side for `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 5]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("-1/80", -0.0125, -0.0125), at(&u, 0) + at(&u, 4))
            + times(rounded("9/20", 0.45, 0.45), at(&u, 1) + at(&u, 3))
            + times(rounded("37/40", 0.925, 0.925), at(&u, 2))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele4Filter {
    const DECLARATION: &'static str = "points = -2..=2, filter, compact = -1..=1, alpha = 0.4";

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
