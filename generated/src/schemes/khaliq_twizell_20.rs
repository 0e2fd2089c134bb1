// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `khaliq_twizell_20`: Steinle (1993) 3.27.
///
/// A scheme of order 2.
///
/// ```text
/// space = -1..=1, time = tableau(a = [[1/2, -1/2], [1/2, 1/2]], b = [1/2, 1/2])
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-2]  c^2/8
///   u[n+1,j-1]  -c/2
///   u[n+1,j]    -(c - 2)*(c + 2)/4
///   u[n+1,j+1]  c/2
///   u[n+1,j+2]  c^2/8
///   u[n,j]      1
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j-1]  -c^2/8
///   u[n+1,j]    -c*(c - 4)/8
///   u[n+1,j+1]  c*(c + 4)/8
///   u[n+1,j+2]  c^2/8
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  (c - 1)*(c + 1)
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct KhaliqTwizell20;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl KhaliqTwizell20 {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-1, 0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for KhaliqTwizell20 {
    const DECLARATION: &'static str = "space = -1..=1, time = tableau(a = [[1/2, -1/2], [1/2, 1/2]], b = [1/2, 1/2])";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            -1,
            [
                polynomial(&c, over(8, [0, 0, -1])),
                polynomial(&c, over(8, [0, 4, -1])),
                polynomial(&c, over(8, [0, 4, 1])),
                polynomial(&c, over(8, [0, 0, 1])),
            ],
        );
        let known = [window(1, [])];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
