// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `ns5`: Steinle (1993) 3.60.
///
/// A scheme of order 8.
///
/// ```text
/// old = -2..=2, new = -2..=2
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j-2]  (c - 1)*(c - 2)*(c - 3)*(c - 4)/1680
///   u[n+1,j-1]  -(c - 2)*(c - 3)*(c - 4)*(c + 4)/420
///   u[n+1,j]    (c - 3)*(c + 3)*(c - 4)*(c + 4)/280
///   u[n+1,j+1]  -(c + 2)*(c + 3)*(c - 4)*(c + 4)/420
///   u[n+1,j+2]  (c + 1)*(c + 2)*(c + 3)*(c + 4)/1680
///   u[n,j-2]    (c + 1)*(c + 2)*(c + 3)*(c + 4)/1680
///   u[n,j-1]    -(c + 2)*(c + 3)*(c - 4)*(c + 4)/420
///   u[n,j]      (c - 3)*(c + 3)*(c - 4)*(c + 4)/280
///   u[n,j+1]    -(c - 2)*(c - 3)*(c - 4)*(c + 4)/420
///   u[n,j+2]    (c - 1)*(c - 2)*(c - 3)*(c - 4)/1680
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n+1,j-1]  -(c - 1)*(c - 2)*(c - 3)*(c - 4)/1680
///   u[n+1,j]    (c - 2)*(c - 3)*(c - 4)*(3*c + 17)/1680
///   u[n+1,j+1]  -(c + 2)*(c + 3)*(c + 4)*(3*c - 17)/1680
///   u[n+1,j+2]  (c + 1)*(c + 2)*(c + 3)*(c + 4)/1680
///   u[n,j-1]    (c + 1)*(c + 2)*(c + 3)*(c + 4)/1680
///   u[n,j]      -(c + 2)*(c + 3)*(c + 4)*(3*c - 17)/1680
///   u[n,j+1]    (c - 2)*(c - 3)*(c - 4)*(3*c + 17)/1680
///   u[n,j+2]    -(c - 1)*(c - 2)*(c - 3)*(c - 4)/1680
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_9  (c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/70
///
/// Stable for c: (-inf, inf)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Ns5;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Ns5 {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// `eta_9`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(70, [576, 0, -820, 0, 273, 0, -30, 0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Ns5 {
    const DECLARATION: &'static str = "old = -2..=2, new = -2..=2";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(
            -1,
            [
                polynomial(&c, over(1680, [-24, 50, -35, 10, -1])),
                polynomial(&c, over(1680, [-408, 370, -75, -10, 3])),
                polynomial(&c, over(1680, [408, 370, 75, -10, -3])),
                polynomial(&c, over(1680, [24, 50, 35, 10, 1])),
            ],
        );
        let known = [
            window(
                -1,
                [
                    polynomial(&c, over(1680, [24, 50, 35, 10, 1])),
                    polynomial(&c, over(1680, [408, 370, 75, -10, -3])),
                    polynomial(&c, over(1680, [-408, 370, -75, -10, 3])),
                    polynomial(&c, over(1680, [-24, 50, -35, 10, -1])),
                ],
            ),
        ];
        let carry = [polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
