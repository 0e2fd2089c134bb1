// Generated from stencils.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `shapiro16`: Shapiro (1970).
///
/// A stencil of order 16.
///
/// ```text
/// Declaration  points = -8..=8, filter
/// Target       u(0)
/// Order        16
/// Error        -1/65536 dx^16 u^(16)
///
/// Weights
///   u(-8)  -1/65536
///   u(-7)  1/4096
///   u(-6)  -15/8192
///   u(-5)  35/4096
///   u(-4)  -455/16384
///   u(-3)  273/4096
///   u(-2)  -1001/8192
///   u(-1)  715/4096
///   u(0)   26333/32768
///   u(1)   715/4096
///   u(2)   -1001/8192
///   u(3)   273/4096
///   u(4)   -455/16384
///   u(5)   35/4096
///   u(6)   -15/8192
///   u(7)   1/4096
///   u(8)   -1/65536
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Shapiro16;

#[allow(dead_code, clippy::approx_constant, clippy::type_complexity)]
impl Shapiro16 {
    /// The order of accuracy.
    pub const ORDER: usize = 16;

    /// The derivative `m` of the target.
    pub const DERIVATIVE: usize = 0;

    /// The derivative `M` in the leading error, which is `K dx^(M-m) u^(M)`.
    pub const ERROR_DERIVATIVE: usize = 16;

    /// The coefficient `K` of the leading error.
    pub const LEADING_ERROR: f64 = -1.52587890625e-5;

    /// The same as a fraction.
    pub const EXACT_LEADING_ERROR: &'static str = "-1/65536";

    /// The offsets of the samples, lowest first.
    pub const OFFSETS: [f64; 17] = [
        -8.0,
        -7.0,
        -6.0,
        -5.0,
        -4.0,
        -3.0,
        -2.0,
        -1.0,
        0.0,
        1.0,
        2.0,
        3.0,
        4.0,
        5.0,
        6.0,
        7.0,
        8.0,
    ];

    /// Their weights.
    pub const WEIGHTS: [f64; 17] = [
        -1.52587890625e-5,
        0.000244140625,
        -0.0018310546875,
        0.008544921875,
        -0.02777099609375,
        0.066650390625,
        -0.1221923828125,
        0.174560546875,
        0.803619384765625,
        0.174560546875,
        -0.1221923828125,
        0.066650390625,
        -0.02777099609375,
        0.008544921875,
        -0.0018310546875,
        0.000244140625,
        -1.52587890625e-5,
    ];

    /// The same as fractions.
    pub const EXACT_WEIGHTS: [&'static str; 17] = [
        "-1/65536",
        "1/4096",
        "-15/8192",
        "35/4096",
        "-455/16384",
        "273/4096",
        "-1001/8192",
        "715/4096",
        "26333/32768",
        "715/4096",
        "-1001/8192",
        "273/4096",
        "-455/16384",
        "35/4096",
        "-15/8192",
        "1/4096",
        "-1/65536",
    ];

    /// `u(0)`, from the samples, lowest first.
    #[inline(always)]
    pub fn apply<T: ::scheme_core::Number>(
        u: impl ::core::borrow::Borrow<[T; 17]>,
    ) -> T {
        use ::scheme_core::expansion::stencil::*;
        times(
            rounded("-1/65536", -1.52587890625e-5, -1.5258789e-5),
            at(&u, 0) + at(&u, 16),
        )
            + times(
                rounded("1/4096", 0.000244140625, 0.00024414063),
                at(&u, 1) + at(&u, 15),
            )
            + times(
                rounded("-15/8192", -0.0018310546875, -0.0018310547),
                at(&u, 2) + at(&u, 14),
            )
            + times(
                rounded("35/4096", 0.008544921875, 0.008544922),
                at(&u, 3) + at(&u, 13),
            )
            + times(
                rounded("-455/16384", -0.02777099609375, -0.027770996),
                at(&u, 4) + at(&u, 12),
            )
            + times(
                rounded("273/4096", 0.066650390625, 0.06665039),
                at(&u, 5) + at(&u, 11),
            )
            + times(
                rounded("-1001/8192", -0.1221923828125, -0.12219238),
                at(&u, 6) + at(&u, 10),
            )
            + times(
                rounded("715/4096", 0.174560546875, 0.17456055),
                at(&u, 7) + at(&u, 9),
            ) + times(rounded("26333/32768", 0.803619384765625, 0.8036194), at(&u, 8))
    }
}

#[automatically_derived]
#[allow(unused_variables)]
impl ::scheme_core::DeclaredStencil for Shapiro16 {
    const DECLARATION: &'static str = "points = -8..=8, filter";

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
