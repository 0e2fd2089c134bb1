// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `implicit_upwind`: Hudson 4.26.
///
/// A scheme of order 1.
///
/// ```text
/// old = [0], new = -1..=0
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  -c
///   u[n+1,j]    c + 1
///   u[n,j]      1
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]  c
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_2  c + 1
///
/// Stable for c: (-inf, -1] and [0, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct ImplicitUpwind;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl ImplicitUpwind {
    /// The order of accuracy.
    pub const ORDER: usize = 1;

    /// `eta_2`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [1, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for ImplicitUpwind {
    const DECLARATION: &'static str = "old = [0], new = -1..=0";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(0, [polynomial(&c, over(1, [0, 1]))]);
        let known = [window(1, [])];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
