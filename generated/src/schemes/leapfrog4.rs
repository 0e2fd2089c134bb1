// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `leapfrog4`: Xue 3.2.5.
///
/// A scheme of order 2.
///
/// ```text
/// space = -2..=2, time = leapfrog
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-2]  -c/6
///   u[n,j-1]  4*c/3
///   u[n,j+1]  -4*c/3
///   u[n,j+2]  c/6
///   u[n-1,j]  1
///
/// Flux F[j+1/2], where u[n+1,j] = u[n-1,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j-1]  -c/6
///   u[n,j]    7*c/6
///   u[n,j+1]  7*c/6
///   u[n,j+2]  -c/6
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  c^2
///
/// Stable for c: (-0.728745, 0.728745)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Leapfrog4;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Leapfrog4 {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [0, 0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Leapfrog4 {
    const DECLARATION: &'static str = "space = -2..=2, time = leapfrog";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(1, []);
        let known = [
            window(
                -1,
                [
                    polynomial(&c, over(6, [0, -1])),
                    polynomial(&c, over(6, [0, 7])),
                    polynomial(&c, over(6, [0, 7])),
                    polynomial(&c, over(6, [0, -1])),
                ],
            ),
            window(1, []),
        ];
        let carry = [polynomial(&c, over(1, [0])), polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
