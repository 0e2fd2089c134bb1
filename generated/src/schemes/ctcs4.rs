// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ctcs4`: Steinle (1993) 3.14.
///
/// A scheme of order 4.
///
/// ```text
/// old = -1..=1, new = -1..=1
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  (c - 1)*(c - 2)/12
///   u[n+1,j]    -(c - 2)*(c + 2)/6
///   u[n+1,j+1]  (c + 1)*(c + 2)/12
///   u[n,j-1]    (c + 1)*(c + 2)/12
///   u[n,j]      -(c - 2)*(c + 2)/6
///   u[n,j+1]    (c - 1)*(c - 2)/12
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]    -(c - 1)*(c - 2)/12
///   u[n+1,j+1]  (c + 1)*(c + 2)/12
///   u[n,j]      (c + 1)*(c + 2)/12
///   u[n,j+1]    -(c - 1)*(c - 2)/12
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_5  (c - 1)*(c + 1)*(c - 2)*(c + 2)/6
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ctcs4;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ctcs4 {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// `eta_5`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(6, [4, 0, -5, 0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ctcs4 {
    const DECLARATION: &'static str = "old = -1..=1, new = -1..=1";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            0,
            [polynomial(&c, over(12, [-2, 3, -1])), polynomial(&c, over(12, [2, 3, 1]))],
        );
        let known = [
            window(
                0,
                [
                    polynomial(&c, over(12, [2, 3, 1])),
                    polynomial(&c, over(12, [-2, 3, -1])),
                ],
            ),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
