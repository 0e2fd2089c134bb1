// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ab3_4`: Xue, table 2.1.
///
/// A scheme of order 3.
///
/// ```text
/// space = -2..=2, time = ab3
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]    1
///   u[n,j-2]    -23*c/144
///   u[n,j-1]    23*c/18
///   u[n,j]      1
///   u[n,j+1]    -23*c/18
///   u[n,j+2]    23*c/144
///   u[n-1,j-2]  c/9
///   u[n-1,j-1]  -8*c/9
///   u[n-1,j+1]  8*c/9
///   u[n-1,j+2]  -c/9
///   u[n-2,j-2]  -5*c/144
///   u[n-2,j-1]  5*c/18
///   u[n-2,j+1]  -5*c/18
///   u[n-2,j+2]  5*c/144
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_4  -9*c^3
///
/// Stable for c: [-0.527340, 0.527340]
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ab34;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ab34 {
    /// The order of accuracy.
    pub const ORDER: usize = 3;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [0, 0, 0, -9]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ab34 {
    const DECLARATION: &'static str = "space = -2..=2, time = ab3";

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
                    polynomial(&c, over(144, [0, -23])),
                    polynomial(&c, over(144, [0, 161])),
                    polynomial(&c, over(144, [0, 161])),
                    polynomial(&c, over(144, [0, -23])),
                ],
            ),
            window(
                -1,
                [
                    polynomial(&c, over(9, [0, 1])),
                    polynomial(&c, over(9, [0, -7])),
                    polynomial(&c, over(9, [0, -7])),
                    polynomial(&c, over(9, [0, 1])),
                ],
            ),
            window(
                -1,
                [
                    polynomial(&c, over(144, [0, -5])),
                    polynomial(&c, over(144, [0, 35])),
                    polynomial(&c, over(144, [0, 35])),
                    polynomial(&c, over(144, [0, -5])),
                ],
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
