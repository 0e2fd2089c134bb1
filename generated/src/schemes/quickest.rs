// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `quickest`: Leonard (1979); it is upwind3.
///
/// A scheme of order 3.
///
/// ```text
/// order = 3
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-2]  c*(c - 1)*(c + 1)/6
///   u[n,j-1]  -c*(c + 1)*(c - 2)/2
///   u[n,j]    (c - 1)*(c + 1)*(c - 2)/2
///   u[n,j+1]  -c*(c - 1)*(c - 2)/6
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j-1]  c*(c - 1)*(c + 1)/6
///   u[n,j]    -c*(c + 1)*(2*c - 5)/6
///   u[n,j+1]  c*(c - 1)*(c - 2)/6
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_4  -(c - 1)*(c + 1)*(c - 2)
///
/// Stable for c: [0, 1] and {-1, 2}
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Quickest;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Quickest {
    /// The order of accuracy.
    pub const ORDER: usize = 3;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [-2, 1, 2, -1]))
    }

    /// The weights of `u[n,j-1]` to `u[n,j+1]` in [`Self::flux`].
    #[inline(always)]
    pub fn flux_weights<T: ::scheme_core::Number>(c: T) -> [T; 3] {
        use ::scheme_core::expansion::*;
        [
            polynomial(&c, over(6, [0, -1, 0, 1])),
            polynomial(&c, over(6, [0, 5, 3, -2])),
            polynomial(&c, over(6, [0, 2, -3, 1])),
        ]
    }

    /// The flux through face j+1/2, times dt/dx, from the cells `u[n,j-1]` to `u[n,j+1]`.
    #[inline(always)]
    pub fn flux<T: ::scheme_core::Number>(
        c: T,
        window: impl ::core::borrow::Borrow<[T; 3]>,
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
            -1,
            Self::flux_weights(rest),
            line,
        )
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Quickest {
    const DECLARATION: &'static str = "order = 3";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        ::scheme_core::expansion::explicit_form(-1, Self::flux_weights(c))
    }

    fn face_flux<T: ::scheme_core::Number>(
        numbers: &[T],
        window: &[T],
    ) -> ::core::option::Option<T> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        window.first_chunk::<3>().map(|window| Self::flux(c, window))
    }
}
