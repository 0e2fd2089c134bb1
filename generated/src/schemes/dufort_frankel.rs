// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `dufort_frankel`: Du Fort and Frankel (1953).
///
/// A scheme of order 2.
///
/// ```text
/// older = [0], old = [-1, 1], equation = "u_t = mu*u_xx"
///
/// It solves u_t = mu*u_xx, with d = mu dt/dx^2.
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-1]  2*d/(2*d + 1)
///   u[n,j+1]  2*d/(2*d + 1)
///   u[n-1,j]  -(2*d - 1)/(2*d + 1)
///
/// Flux F[j+1/2], where u[n+1,j] = (4*d/(2*d + 1))*u[n,j] + (-(2*d - 1)/(2*d + 1))*u[n-1,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j]    2*d/(2*d + 1)
///   u[n,j+1]  -2*d/(2*d + 1)
///
/// MEPDE  u_t = mu u_xx + sum mu dx^(q-2)/q! eta_q d^q u/dx^q
///   eta_4  -2*(12*d^2 - 1)
///
/// Stable for d: [0, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct DufortFrankel;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl DufortFrankel {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(d: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&d, over(1, [2, 0, -24]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for DufortFrankel {
    const DECLARATION: &'static str = "older = [0], old = [-1, 1], equation = \"u_t = mu*u_xx\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [d] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(1, []);
        let known = [
            window(
                0,
                [
                    polynomial(&d, over(1, [0, 2])) / polynomial(&d, over(1, [1, 2])),
                    polynomial(&d, over(1, [0, -2])) / polynomial(&d, over(1, [1, 2])),
                ],
            ),
            window(1, []),
        ];
        let carry = [
            polynomial(&d, over(1, [0, 4])) / polynomial(&d, over(1, [1, 2])),
            polynomial(&d, over(1, [1, -2])) / polynomial(&d, over(1, [1, 2])),
        ];
        general_form(new, known, carry)
    }
}
