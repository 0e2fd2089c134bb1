// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ns1`: Steinle (1993) 3.42.
///
/// A scheme of order 3.
///
/// ```text
/// unknowns = [p1, p2, q1], flux = "s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; p1*s1_new + p2*d2_new + q1*s1"
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-2]  (c^2 + 2)/24
///   u[n+1,j-1]  -(2*c^2 + 1)/(6*c)
///   u[n+1,j]    -(c^2 - 10)/12
///   u[n+1,j+1]  (2*c^2 + 1)/(6*c)
///   u[n+1,j+2]  (c^2 + 2)/24
///   u[n,j-1]    (c - 1)*(c + 1)/(6*c)
///   u[n,j]      1
///   u[n,j+1]    -(c - 1)*(c + 1)/(6*c)
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j-1]  -(c^2 + 2)/24
///   u[n+1,j]    -(c^3 - 8*c^2 + 2*c - 4)/(24*c)
///   u[n+1,j+1]  (c^3 + 8*c^2 + 2*c + 4)/(24*c)
///   u[n+1,j+2]  (c^2 + 2)/24
///   u[n,j]      (c - 1)*(c + 1)/(6*c)
///   u[n,j+1]    (c - 1)*(c + 1)/(6*c)
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_4  -(c^2 + 2)^2/(3*c)
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ns1;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ns1 {
    /// The order of accuracy.
    pub const ORDER: usize = 3;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-4, 0, -4, 0, -1])) / polynomial(&c, over(1, [0, 3]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ns1 {
    const DECLARATION: &'static str = "unknowns = [p1, p2, q1], flux = \"s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; p1*s1_new + p2*d2_new + q1*s1\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            -1,
            [
                polynomial(&c, over(24, [-2, 0, -1])),
                polynomial(&c, over(1, [4, -2, 8, -1]))
                    / polynomial(&c, over(1, [0, 24])),
                polynomial(&c, over(1, [4, 2, 8, 1])) / polynomial(&c, over(1, [0, 24])),
                polynomial(&c, over(24, [2, 0, 1])),
            ],
        );
        let known = [
            window(
                0,
                [
                    polynomial(&c, over(1, [-1, 0, 1]))
                        / polynomial(&c, over(1, [0, 6])),
                    polynomial(&c, over(1, [-1, 0, 1])) / polynomial(&c, over(1, [0, 6])),
                ],
            ),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
