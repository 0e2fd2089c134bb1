// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `crandall`: Crandall (1955).
///
/// A scheme of order 4.
///
/// ```text
/// old = -1..=1, new = -1..=1, equation = "u_t = mu*u_xx"
///
/// It solves u_t = mu*u_xx, with d = mu dt/dx^2.
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  -(6*d - 1)/12
///   u[n+1,j]    (6*d + 5)/6
///   u[n+1,j+1]  -(6*d - 1)/12
///   u[n,j-1]    (6*d + 1)/12
///   u[n,j]      -(6*d - 5)/6
///   u[n,j+1]    (6*d + 1)/12
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]    (6*d - 1)/12
///   u[n+1,j+1]  -(6*d - 1)/12
///   u[n,j]      (6*d + 1)/12
///   u[n,j+1]    -(6*d + 1)/12
///
/// MEPDE  u_t = mu u_xx + sum mu dx^(q-2)/q! eta_q d^q u/dx^q
///   eta_6  3*(20*d^2 - 1)
///
/// Stable for d: [0, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Crandall;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Crandall {
    /// The order of accuracy.
    pub const ORDER: usize = 4;

    /// `eta_6`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(d: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&d, over(1, [-3, 0, 60]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Crandall {
    const DECLARATION: &'static str = "old = -1..=1, new = -1..=1, equation = \"u_t = mu*u_xx\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [d] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            0,
            [polynomial(&d, over(12, [-1, 6])), polynomial(&d, over(12, [1, -6]))],
        );
        let known = [
            window(
                0,
                [polynomial(&d, over(12, [1, 6])), polynomial(&d, over(12, [-1, -6]))],
            ),
        ];
        let carry = [polynomial(&d, over(1, [1]))];
        general_form(new, known, carry)
    }
}
