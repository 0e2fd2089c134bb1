// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `heat_ftcs`: the highest order on its points.
///
/// A scheme of order 2.
///
/// ```text
/// old = -1..=1, equation = "u_t = mu*u_xx"
///
/// It solves u_t = mu*u_xx, with d = mu dt/dx^2.
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-1]  d
///   u[n,j]    1 - 2*d
///   u[n,j+1]  d
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j]    d
///   u[n,j+1]  -d
///
/// MEPDE  u_t = mu u_xx + sum mu dx^(q-2)/q! eta_q d^q u/dx^q
///   eta_4  -2*(6*d - 1)
///
/// Stable for d: [0, 1/2]
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct HeatFtcs;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl HeatFtcs {
    /// The order of accuracy.
    pub const ORDER: usize = 2;

    /// `eta_4`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(d: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&d, over(1, [2, -12]))
    }

    /// The weights of `u[n,j]` to `u[n,j+1]` in [`Self::flux`].
    #[inline(always)]
    pub fn flux_weights<T: ::scheme_core::Number>(d: T) -> [T; 2] {
        use ::scheme_core::expansion::*;
        [polynomial(&d, over(1, [0, 1])), polynomial(&d, over(1, [0, -1]))]
    }

    /// The flux through face j+1/2, times dt/dx, from the cells `u[n,j]` to `u[n,j+1]`.
    #[inline(always)]
    pub fn flux<T: ::scheme_core::Number>(
        d: T,
        window: impl ::core::borrow::Borrow<[T; 2]>,
    ) -> T {
        ::scheme_core::expansion::dot(&Self::flux_weights(d), window.borrow())
    }

    /// Advances a periodic line by one step, in place.
    ///
    /// # Errors
    /// If the step is unstable, or the line is empty or not finite. The line is then unchanged.
    pub fn step_periodic<T: ::scheme_core::Float>(
        d: impl ::core::convert::Into<f64>,
        line: &mut [T],
    ) -> ::core::result::Result<(), ::scheme_core::Error> {
        let d: f64 = d.into();
        let (direction, [d]) = ::scheme_core::expansion::checked_step::<
            Self,
            _,
        >([d], &[0.0..=0.5])?;
        ::scheme_core::expansion::step_periodic(
            direction,
            0.0,
            0,
            Self::flux_weights(d),
            line,
        )
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for HeatFtcs {
    const DECLARATION: &'static str = "old = -1..=1, equation = \"u_t = mu*u_xx\"";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [d] = ::scheme_core::expansion::exactly(numbers)?;
        ::scheme_core::expansion::explicit_form(0, Self::flux_weights(d))
    }

    fn face_flux<T: ::scheme_core::Number>(
        numbers: &[T],
        window: &[T],
    ) -> ::core::option::Option<T> {
        let [d] = ::scheme_core::expansion::exactly(numbers)?;
        window.first_chunk::<2>().map(|window| Self::flux(d, window))
    }
}
