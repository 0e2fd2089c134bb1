// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `upwind7`: Shi (1994) 3.3.
///
/// A scheme of order 7.
///
/// ```text
/// order = 7
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-4]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)/5040
///   u[n,j-3]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c + 3)*(c - 4)/720
///   u[n,j-2]  c*(c - 1)*(c + 1)*(c + 2)*(c - 3)*(c + 3)*(c - 4)/240
///   u[n,j-1]  -c*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)/144
///   u[n,j]    (c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)/144
///   u[n,j+1]  -c*(c - 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)/240
///   u[n,j+2]  c*(c - 1)*(c + 1)*(c - 2)*(c - 3)*(c + 3)*(c - 4)/720
///   u[n,j+3]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c - 4)/5040
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j-3]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)/5040
///   u[n,j-2]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c + 3)*(6*c - 25)/5040
///   u[n,j-1]  c*(c - 1)*(c + 1)*(c + 2)*(c + 3)*(15*c^2 - 110*c + 202)/5040
///   u[n,j]    -c*(c + 1)*(c + 2)*(c + 3)*(10*c^3 - 95*c^2 + 299*c - 319)/2520
///   u[n,j+1]  c*(c - 1)*(c - 2)*(c - 3)*(c - 4)*(15*c^2 + 80*c + 107)/5040
///   u[n,j+2]  -c*(c - 1)*(c + 1)*(c - 2)*(c - 3)*(c - 4)*(6*c + 19)/5040
///   u[n,j+3]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c - 4)/5040
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_8  -(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)
///
/// Stable for c: [0, 1] and {-3, -2, -1, 2, 3, 4}
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Upwind7;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Upwind7 {
    /// The order of accuracy.
    pub const ORDER: usize = 7;

    /// `eta_8`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-144, 36, 196, -49, -56, 14, 4, -1]))
    }

    /// The weights of `u[n,j-3]` to `u[n,j+3]` in [`Self::flux`].
    #[inline(always)]
    pub fn flux_weights<T: ::scheme_core::Number>(c: T) -> [T; 7] {
        use ::scheme_core::expansion::*;
        [
            polynomial(&c, over(5040, [0, -36, 0, 49, 0, -14, 0, 1])),
            polynomial(&c, over(5040, [0, 300, 28, -399, -35, 105, 7, -6])),
            polynomial(&c, over(5040, [0, -1212, -350, 1470, 385, -273, -35, 15])),
            polynomial(&c, over(2520, [0, 1914, 1715, -805, -490, 161, 35, -10])),
            polynomial(&c, over(5040, [0, 2568, -3430, 105, 980, -168, -70, 15])),
            polynomial(&c, over(5040, [0, -456, 350, 441, -385, 21, 35, -6])),
            polynomial(&c, over(5040, [0, 48, -28, -56, 35, 7, -7, 1])),
        ]
    }

    /// The flux through face j+1/2, times dt/dx, from the cells `u[n,j-3]` to `u[n,j+3]`.
    #[inline(always)]
    pub fn flux<T: ::scheme_core::Number>(
        c: T,
        window: impl ::core::borrow::Borrow<[T; 7]>,
    ) -> T {
        ::scheme_core::expansion::dot(&Self::flux_weights(c), window.borrow())
    }

    /// Advances a periodic line by one step, in place. The stencil is mirrored for `c < 0`.
    /// A scheme that is stable from 0 to 1 takes a longer step by shifting whole cells.
    ///
    /// # Errors
    /// If the step is unstable, or the line is empty or not finite. The line is then unchanged.
    pub fn step_periodic<T: ::scheme_core::Float>(
        c: impl ::core::convert::Into<f64>,
        line: &mut [T],
    ) -> ::core::result::Result<(), ::scheme_core::Error> {
        let c: f64 = c.into();
        let (rest, whole) = ::scheme_core::expansion::split_step::<
            Self,
        >(&[c], &[0.0..=1.0])?;
        ::scheme_core::expansion::step_periodic(
            c,
            whole,
            -3,
            Self::flux_weights(rest),
            line,
        )
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Upwind7 {
    const DECLARATION: &'static str = "order = 7";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        ::scheme_core::expansion::explicit_form(-3, Self::flux_weights(c))
    }

    fn face_flux<T: ::scheme_core::Number>(
        numbers: &[T],
        window: &[T],
    ) -> ::core::option::Option<T> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        window.first_chunk::<7>().map(|window| Self::flux(c, window))
    }
}
