// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `zabusky_kruskal`: Zabusky and Kruskal (1965), linearised.
///
/// A scheme of order 2 with c and e fixed; 2 with b and e fixed (dt ~ dx^3).
///
/// ```text
/// equation = "u_t + a*u_x + b*u_xxx = 0", update = "u[n+1,j] = u[n-1,j] - c*(u[n,j+1] - u[n,j-1]) - e*(u[n,j+2] - 2*u[n,j+1] + 2*u[n,j-1] - u[n,j-2])"
///
/// It solves u_t + a*u_x + b*u_xxx = 0, with c = a dt/dx and e = b dt/dx^3.
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-2]  e
///   u[n,j-1]  c - 2*e
///   u[n,j+1]  2*e - c
///   u[n,j+2]  -e
///   u[n-1,j]  1
///
/// Flux F[j+1/2], where u[n+1,j] = u[n-1,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j-1]  e
///   u[n,j]    c - e
///   u[n,j+1]  c - e
///   u[n,j+2]  e
///
/// MEPDE  u_t + a u_x + b u_xxx = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_3  (c - 1)*(c + 1)
///
/// Stable for c, at e = 0: (-1, 1)
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct ZabuskyKruskal;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl ZabuskyKruskal {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_3`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64, e: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-1, 0, 1]))
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for ZabuskyKruskal {
    const DECLARATION: &'static str = "equation = \"u_t + a*u_x + b*u_xxx = 0\", update = \"u[n+1,j] = u[n-1,j] - c*(u[n,j+1] - u[n,j-1]) - e*(u[n,j+2] - 2*u[n,j+1] + 2*u[n,j-1] - u[n,j-2])\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c, e] = ::scheme_core::expansion::exactly(numbers)?;
        use ::scheme_core::expansion::*;
        let new = window(1, []);
        let known = [
            window(
                -1,
                [
                    horner(
                        &e,
                        [polynomial(&c, over(1, [0])), polynomial(&c, over(1, [1]))],
                    ),
                    horner(
                        &e,
                        [polynomial(&c, over(1, [0, 1])), polynomial(&c, over(1, [-1]))],
                    ),
                    horner(
                        &e,
                        [polynomial(&c, over(1, [0, 1])), polynomial(&c, over(1, [-1]))],
                    ),
                    horner(
                        &e,
                        [polynomial(&c, over(1, [0])), polynomial(&c, over(1, [1]))],
                    ),
                ],
            ),
            window(1, []),
        ];
        let carry = [polynomial(&c, over(1, [0])), polynomial(&c, over(1, [1]))];
        general_form(new, known, carry)
    }
}
