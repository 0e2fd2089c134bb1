// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `asselin`: Xue (24)-(26).
///
/// A scheme of order 1.
///
/// ```text
/// older = [0], old = [-1, 1], asselin = 0.1
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]    1
///   u[n,j-1]    c
///   u[n,j]      1/5
///   u[n,j+1]    -c
///   u[n-1,j-1]  -c/10
///   u[n-1,j]    4/5
///   u[n-1,j+1]  c/10
///
/// Flux F[j+1/2], where u[n+1,j] = (1/5)*u[n,j] + (4/5)*u[n-1,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j]      c
///   u[n,j+1]    c
///   u[n-1,j]    -c/10
///   u[n-1,j+1]  -c/10
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_2  c/9
///
/// Stable for c: [-0.904534, 0.904534]
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Asselin;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Asselin {
    /// The order of accuracy.
    pub const ORDER: usize = 1;

    /// `eta_2`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(9, [0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Asselin {
    const DECLARATION: &'static str = "older = [0], old = [-1, 1], asselin = 0.1";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(1, []);
        let known = [
            window(
                0,
                [polynomial(&c, over(1, [0, 1])), polynomial(&c, over(1, [0, 1]))],
            ),
            window(
                0,
                [polynomial(&c, over(10, [0, -1])), polynomial(&c, over(10, [0, -1]))],
            ),
        ];
        let carry = [polynomial(&c, over(5, [1])), polynomial(&c, over(5, [4]))];
        general_form(new, known, carry)
    }
}
