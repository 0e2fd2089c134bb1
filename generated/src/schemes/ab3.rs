// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ab3`: Xue, table 2.1.
///
/// A scheme of order 2.
///
/// ```text
/// space = -1..=1, time = ab3
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]    1
///   u[n,j-1]    23*c/24
///   u[n,j]      1
///   u[n,j+1]    -23*c/24
///   u[n-1,j-1]  -2*c/3
///   u[n-1,j+1]  2*c/3
///   u[n-2,j-1]  5*c/24
///   u[n-2,j+1]  -5*c/24
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j]      23*c/24
///   u[n,j+1]    23*c/24
///   u[n-1,j]    -2*c/3
///   u[n-1,j+1]  -2*c/3
///   u[n-2,j]    5*c/24
///   u[n-2,j+1]  5*c/24
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  -1
///
/// Stable for c: [-0.723627, 0.723627]
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ab3;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ab3 {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ab3 {
    const DECLARATION: &'static str = "space = -1..=1, time = ab3";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(1, []);
        let known = [
            window(
                0,
                [polynomial(&c, over(24, [0, 23])), polynomial(&c, over(24, [0, 23]))],
            ),
            window(
                0,
                [polynomial(&c, over(3, [0, -2])), polynomial(&c, over(3, [0, -2]))],
            ),
            window(
                0,
                [polynomial(&c, over(24, [0, 5])), polynomial(&c, over(24, [0, 5]))],
            ),
        ];
        let carry = [
            polynomial(&c, over(1, [1])),
            polynomial(&c, over(1, [0])),
            polynomial(&c, over(1, [0])),
        ];
        general_form(new, known, carry)
    }
}
