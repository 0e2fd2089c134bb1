// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ns2`: Steinle (1993) 3.44.
///
/// A scheme of order 3.
///
/// ```text
/// unknowns = [p1, p2, q1], flux = "s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; p1*s1_new + p2*d2_new + q1*s1 + (1/8 - p2)*d2"
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-2]  (c^2 + 5)/48
///   u[n+1,j-1]  -(c^2 + 1)/(4*c)
///   u[n+1,j]    -(c^2 - 19)/24
///   u[n+1,j+1]  (c^2 + 1)/(4*c)
///   u[n+1,j+2]  (c^2 + 5)/48
///   u[n,j-2]    (c - 1)*(c + 1)/48
///   u[n,j-1]    (c - 1)*(c + 1)/(4*c)
///   u[n,j]      -(c - 5)*(c + 5)/24
///   u[n,j+1]    -(c - 1)*(c + 1)/(4*c)
///   u[n,j+2]    (c - 1)*(c + 1)/48
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j-1]  -(c^2 + 5)/48
///   u[n+1,j]    -(c^3 - 12*c^2 + 5*c - 12)/(48*c)
///   u[n+1,j+1]  (c^3 + 12*c^2 + 5*c + 12)/(48*c)
///   u[n+1,j+2]  (c^2 + 5)/48
///   u[n,j-1]    (c - 1)*(c + 1)/48
///   u[n,j]      (c - 1)*(c + 1)*(c + 12)/(48*c)
///   u[n,j+1]    -(c - 1)*(c + 1)*(c - 12)/(48*c)
///   u[n,j+2]    -(c - 1)*(c + 1)/48
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_4  -(c^2 + 2)/c
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ns2;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ns2 {
    /// The order of accuracy.
    pub const ORDER: usize = 3;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-2, 0, -1])) / polynomial(&c, over(1, [0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ns2 {
    const DECLARATION: &'static str = "unknowns = [p1, p2, q1], flux = \"s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; p1*s1_new + p2*d2_new + q1*s1 + (1/8 - p2)*d2\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            -1,
            [
                polynomial(&c, over(48, [-5, 0, -1])),
                polynomial(&c, over(1, [12, -5, 12, -1]))
                    / polynomial(&c, over(1, [0, 48])),
                polynomial(&c, over(1, [12, 5, 12, 1]))
                    / polynomial(&c, over(1, [0, 48])),
                polynomial(&c, over(48, [5, 0, 1])),
            ],
        );
        let known = [
            window(
                -1,
                [
                    polynomial(&c, over(48, [-1, 0, 1])),
                    polynomial(&c, over(1, [-12, -1, 12, 1]))
                        / polynomial(&c, over(1, [0, 48])),
                    polynomial(&c, over(1, [-12, 1, 12, -1]))
                        / polynomial(&c, over(1, [0, 48])),
                    polynomial(&c, over(48, [1, 0, -1])),
                ],
            ),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
