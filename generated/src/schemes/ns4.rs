// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ns4`: Steinle (1993) 3.50.
///
/// A scheme of order 6.
///
/// ```text
/// unknowns = [a1, b1, b2], flux = "s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; a1*(s1_new + s1) + b1*(d1_new - d1) + b2*(d2_new - d2)"
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-2]  -(c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///   u[n+1,j-1]  (c - 1)*(c - 2)*(c^2 + 3*c + 17)/180
///   u[n+1,j]    -(c - 2)*(c + 2)*(c^2 + 19)/120
///   u[n+1,j+1]  (c + 1)*(c + 2)*(c^2 - 3*c + 17)/180
///   u[n+1,j+2]  -(c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///   u[n,j-2]    -(c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///   u[n,j-1]    (c + 1)*(c + 2)*(c^2 - 3*c + 17)/180
///   u[n,j]      -(c - 2)*(c + 2)*(c^2 + 19)/120
///   u[n,j+1]    (c - 1)*(c - 2)*(c^2 + 3*c + 17)/180
///   u[n,j+2]    -(c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j-1]  (c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///   u[n+1,j]    -(c - 1)*(c - 2)*(c^2 + 3*c + 22)/240
///   u[n+1,j+1]  (c + 1)*(c + 2)*(c^2 - 3*c + 22)/240
///   u[n+1,j+2]  -(c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///   u[n,j-1]    -(c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///   u[n,j]      (c + 1)*(c + 2)*(c^2 - 3*c + 22)/240
///   u[n,j+1]    -(c - 1)*(c - 2)*(c^2 + 3*c + 22)/240
///   u[n,j+2]    (c - 1)*(c + 1)*(c - 2)*(c + 2)/720
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_7  -(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c^2 + 5)/6
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ns4;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ns4 {
    /// The order of accuracy.
    pub const ORDER: usize = 6;

    /// `eta_7`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(6, [-20, 0, 21, 0, 0, 0, -1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ns4 {
    const DECLARATION: &'static str = "unknowns = [a1, b1, b2], flux = \"s1 = u[n,j] + u[n,j+1]; s1_new = u[n+1,j] + u[n+1,j+1]; d1 = u[n,j+1] - u[n,j]; d1_new = u[n+1,j+1] - u[n+1,j]; d2 = u[n,j+2] + u[n,j+1] - u[n,j] - u[n,j-1]; d2_new = u[n+1,j+2] + u[n+1,j+1] - u[n+1,j] - u[n+1,j-1]; a1*(s1_new + s1) + b1*(d1_new - d1) + b2*(d2_new - d2)\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            -1,
            [
                polynomial(&c, over(720, [4, 0, -5, 0, 1])),
                polynomial(&c, over(240, [-44, 60, -15, 0, -1])),
                polynomial(&c, over(240, [44, 60, 15, 0, 1])),
                polynomial(&c, over(720, [-4, 0, 5, 0, -1])),
            ],
        );
        let known = [
            window(
                -1,
                [
                    polynomial(&c, over(720, [-4, 0, 5, 0, -1])),
                    polynomial(&c, over(240, [44, 60, 15, 0, 1])),
                    polynomial(&c, over(240, [-44, 60, -15, 0, -1])),
                    polynomial(&c, over(720, [4, 0, -5, 0, 1])),
                ],
            ),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
