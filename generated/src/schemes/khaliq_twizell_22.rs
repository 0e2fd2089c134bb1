// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `khaliq_twizell_22`: Steinle (1993) 3.31.
///
/// A scheme of order 2.
///
/// ```text
/// space = -1..=1, time = tableau(a = [[], [5/24, 1/3, -1/24], [1/6, 2/3, 1/6]], b = [1/6, 2/3, 1/6])
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-2]  c^2/48
///   u[n+1,j-1]  -c/4
///   u[n+1,j]    -(c^2 - 24)/24
///   u[n+1,j+1]  c/4
///   u[n+1,j+2]  c^2/48
///   u[n,j-2]    c^2/48
///   u[n,j-1]    c/4
///   u[n,j]      -(c^2 - 24)/24
///   u[n,j+1]    -c/4
///   u[n,j+2]    c^2/48
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j-1]  -c^2/48
///   u[n+1,j]    -c*(c - 12)/48
///   u[n+1,j+1]  c*(c + 12)/48
///   u[n+1,j+2]  c^2/48
///   u[n,j-1]    c^2/48
///   u[n,j]      c*(c + 12)/48
///   u[n,j+1]    -c*(c - 12)/48
///   u[n,j+2]    -c^2/48
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  -1
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct KhaliqTwizell22;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl KhaliqTwizell22 {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for KhaliqTwizell22 {
    const DECLARATION: &'static str = "space = -1..=1, time = tableau(a = [[], [5/24, 1/3, -1/24], [1/6, 2/3, 1/6]], b = [1/6, 2/3, 1/6])";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            -1,
            [
                polynomial(&c, over(48, [0, 0, -1])),
                polynomial(&c, over(48, [0, 12, -1])),
                polynomial(&c, over(48, [0, 12, 1])),
                polynomial(&c, over(48, [0, 0, 1])),
            ],
        );
        let known = [
            window(
                -1,
                [
                    polynomial(&c, over(48, [0, 0, 1])),
                    polynomial(&c, over(48, [0, 12, 1])),
                    polynomial(&c, over(48, [0, 12, -1])),
                    polynomial(&c, over(48, [0, 0, -1])),
                ],
            ),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
