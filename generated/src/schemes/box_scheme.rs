// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `box_scheme`: the highest order on its points.
///
/// A scheme of order 2.
///
/// ```text
/// old = -1..=0, new = -1..=0
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  -(c - 1)/2
///   u[n+1,j]    (c + 1)/2
///   u[n,j-1]    (c + 1)/2
///   u[n,j]      -(c - 1)/2
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]  (c - 1)/2
///   u[n,j]    (c + 1)/2
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  -(c - 1)*(c + 1)/2
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct BoxScheme;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl BoxScheme {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(2, [1, 0, -1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for BoxScheme {
    const DECLARATION: &'static str = "old = -1..=0, new = -1..=0";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(0, [polynomial(&c, over(2, [-1, 1]))]);
        let known = [window(0, [polynomial(&c, over(2, [1, 1]))])];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
