// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `trapezoidal`: Xue 3.2.5.
///
/// A scheme of order 2.
///
/// ```text
/// space = -1..=1, time = trapezoidal
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-1]  -c/4
///   u[n+1,j]    1
///   u[n+1,j+1]  c/4
///   u[n,j-1]    c/4
///   u[n,j]      1
///   u[n,j+1]    -c/4
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j]    c/4
///   u[n+1,j+1]  c/4
///   u[n,j]      c/4
///   u[n,j+1]    c/4
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  -(c^2 + 2)/2
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Trapezoidal;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Trapezoidal {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(2, [-2, 0, -1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Trapezoidal {
    const DECLARATION: &'static str = "space = -1..=1, time = trapezoidal";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            0,
            [polynomial(&c, over(4, [0, 1])), polynomial(&c, over(4, [0, 1]))],
        );
        let known = [
            window(0, [polynomial(&c, over(4, [0, 1])), polynomial(&c, over(4, [0, 1]))]),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
