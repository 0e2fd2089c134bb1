// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `heat_theta`: a mean of the explicit and the implicit step.
///
/// A scheme of order 2.
///
/// ```text
/// parameters = [theta], theta = 1/2, equation = "u_t = mu*u_xx", flux = "-d*(theta*(u[n+1,j+1] - u[n+1,j]) + (1 - theta)*(u[n,j+1] - u[n,j]))"
///
/// It solves u_t = mu*u_xx, with d = mu dt/dx^2.
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  -d/2
///   u[n+1,j]    d + 1
///   u[n+1,j+1]  -d/2
///   u[n,j-1]    d/2
///   u[n,j]      1 - d
///   u[n,j+1]    d/2
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]    d/2
///   u[n+1,j+1]  -d/2
///   u[n,j]      d/2
///   u[n,j+1]    -d/2
///
/// MEPDE  u_t = mu u_xx + sum mu dx^(q-2)/q! eta_q d^q u/dx^q
///   eta_4  2
///
/// Stable for d: [0, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct HeatTheta;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl HeatTheta {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(d: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&d, over(1, [2]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for HeatTheta {
    const DECLARATION: &'static str = "parameters = [theta], theta = 1/2, equation = \"u_t = mu*u_xx\", flux = \"-d*(theta*(u[n+1,j+1] - u[n+1,j]) + (1 - theta)*(u[n,j+1] - u[n,j]))\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [d] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            0,
            [polynomial(&d, over(2, [0, 1])), polynomial(&d, over(2, [0, -1]))],
        );
        let known = [
            window(
                0,
                [polynomial(&d, over(2, [0, 1])), polynomial(&d, over(2, [0, -1]))],
            ),
        ];
        let carry = [polynomial(&d, over(1, [1]))];
        general_form(new, known, carry)
    }
}
