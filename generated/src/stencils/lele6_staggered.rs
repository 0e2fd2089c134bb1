// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `lele6_staggered`: Lele (1992).
///
/// A stencil of order 6.
///
/// ```text
/// Declaration  points = -3/2..=3/2, derivative = 1, compact = -1..=1
/// Target       u_x(0)
/// Order        6
/// Error        61/277760 dx^6 u^(7)
///
/// Weights (divide the sum by dx)
///   u(-3/2)  -17/186
///   u(-1/2)  -63/62
///   u(1/2)   63/62
///   u(3/2)   17/186
///
/// Compact side (its sum equals the sum above)
///   u_x(-1)  9/62
///   u_x(0)   1
///   u_x(1)   9/62
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Lele6Staggered;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Lele6Staggered {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 7;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = 0.00021961405529953917;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "61/277760";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 4] = [-1.5, -0.5, 0.5, 1.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 4] = [
        -0.0913978494623656,
        -1.0161290322580645,
        1.0161290322580645,
        0.0913978494623656,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 4] = [
        "-17/186",
        "-63/62",
        "63/62",
        "17/186",
    ];

    /// The offsets of the left side, lowest first.
    pub const COMPACT_OFFSETS: [f64; 3] = [-1.0, 0.0, 1.0];

    /// Their weights.
    pub const COMPACT_WEIGHTS: [f64; 3] = [
        0.14516129032258066,
        1.0,
        0.14516129032258066,
    ];

    /// The same as fractions.
    pub const EXACT_COMPACT_WEIGHTS: [&'static str; 3] = ["9/62", "1", "9/62"];

    /// The right side for `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 4]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(rounded("17/186", 0.0913978494623656, 0.09139785), at(&u, 3) - at(&u, 0))
            + times(
                rounded("63/62", 1.0161290322580645, 1.016129),
                at(&u, 2) - at(&u, 1),
            )
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Lele6Staggered {
    const DECLARATION: &'static str = "points = -3/2..=3/2, derivative = 1, compact = -1..=1";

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
