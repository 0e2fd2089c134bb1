// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `wave_implicit`: Xue 2.3.
///
/// A scheme of order 2.
///
/// ```text
/// equation = "u_tt = a^2*u_xx", update = "new = u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1]; old = u[n,j+1] - 2*u[n,j] + u[n,j-1]; older = u[n-1,j+1] - 2*u[n-1,j] + u[n-1,j-1]; u[n+1,j] - 2*u[n,j] + u[n-1,j] = c^2/4*(new + 2*old + older)"
///
/// It solves u_tt = a^2*u_xx, with c = a dt/dx.
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  -c^2/4
///   u[n+1,j]    (c^2 + 2)/2
///   u[n+1,j+1]  -c^2/4
///   u[n,j-1]    c^2/2
///   u[n,j]      2 - c^2
///   u[n,j+1]    c^2/2
///   u[n-1,j-1]  c^2/4
///   u[n-1,j]    -(c^2 + 2)/2
///   u[n-1,j+1]  c^2/4
///
/// Flux F[j+1/2], where u[n+1,j] = (2)*u[n,j] + (-1)*u[n-1,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]    c^2/4
///   u[n+1,j+1]  -c^2/4
///   u[n,j]      c^2/2
///   u[n,j+1]    -c^2/2
///   u[n-1,j]    c^2/4
///   u[n-1,j+1]  -c^2/4
///
/// MEPDE  u_tt = a^2 u_xx + sum a^2 dx^(q-2)/q! eta_q d^q u/dx^q
///   eta_4  2*(2*c^2 + 1)
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct WaveImplicit;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl WaveImplicit {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [2, 0, 4]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for WaveImplicit {
    const DECLARATION: &'static str = "equation = \"u_tt = a^2*u_xx\", update = \"new = u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1]; old = u[n,j+1] - 2*u[n,j] + u[n,j-1]; older = u[n-1,j+1] - 2*u[n-1,j] + u[n-1,j-1]; u[n+1,j] - 2*u[n,j] + u[n-1,j] = c^2/4*(new + 2*old + older)\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            0,
            [polynomial(&c, over(4, [0, 0, 1])), polynomial(&c, over(4, [0, 0, -1]))],
        );
        let known = [
            window(
                0,
                [polynomial(&c, over(2, [0, 0, 1])), polynomial(&c, over(2, [0, 0, -1]))],
            ),
            window(
                0,
                [polynomial(&c, over(4, [0, 0, 1])), polynomial(&c, over(4, [0, 0, -1]))],
            ),
        ];
        let carry = [polynomial(&c, over(1, [2])), polynomial(&c, over(1, [-1]))];
        general_form(new, known, carry)
    }
}
