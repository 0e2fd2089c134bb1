// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `staggered8`: Fornberg (1988).
///
/// A stencil of order 8.
///
/// ```text
/// Declaration  points = -7/2..=7/2, derivative = 1
/// Target       u_x(0)
/// Order        8
/// Error        -35/294912 dx^8 u^(9)
///
/// Weights (divide the sum by dx)
///   u(-7/2)  5/7168
///   u(-5/2)  -49/5120
///   u(-3/2)  245/3072
///   u(-1/2)  -1225/1024
///   u(1/2)   1225/1024
///   u(3/2)   -245/3072
///   u(5/2)   49/5120
///   u(7/2)   -5/7168
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Staggered8;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Staggered8 {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 1;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 9;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -0.00011867947048611111;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-35/294912";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 8] = [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5];

    /// Their weights.
    pub const WEIGHTS: [f64; 8] = [
        0.0006975446428571429,
        -0.0095703125,
        0.07975260416666667,
        -1.1962890625,
        1.1962890625,
        -0.07975260416666667,
        0.0095703125,
        -0.0006975446428571429,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 8] = [
        "5/7168",
        "-49/5120",
        "245/3072",
        "-1225/1024",
        "1225/1024",
        "-245/3072",
        "49/5120",
        "-5/7168",
    ];

    /// `u_x(0)`, from the samples, lowest first. Divide it by `dx`.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(u: impl ::core::borrow::Borrow<[T; 8]>) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("5/7168", 0.0006975446428571429, 0.00069754466),
            at(&u, 0) - at(&u, 7),
        ) + times(rounded("49/5120", 0.0095703125, 0.009570313), at(&u, 6) - at(&u, 1))
            + times(
                rounded("245/3072", 0.07975260416666667, 0.0797526),
                at(&u, 2) - at(&u, 5),
            )
            + times(rounded("1225/1024", 1.1962890625, 1.1962891), at(&u, 4) - at(&u, 3))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Staggered8 {
    const DECLARATION: &'static str = "points = -7/2..=7/2, derivative = 1";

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
