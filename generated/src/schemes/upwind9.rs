// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `upwind9`: Shi (1994) 3.3.
///
/// A scheme of order 9.
///
/// ```text
/// order = 9
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-5]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/362880
///   u[n,j-4]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c + 4)*(c - 5)/40320
///   u[n,j-3]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c + 3)*(c - 4)*(c + 4)*(c - 5)/10080
///   u[n,j-2]  -c*(c - 1)*(c + 1)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)*(c - 5)/4320
///   u[n,j-1]  c*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)*(c - 5)/2880
///   u[n,j]    -(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)*(c - 5)/2880
///   u[n,j+1]  c*(c - 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)*(c - 5)/4320
///   u[n,j+2]  -c*(c - 1)*(c + 1)*(c - 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)*(c - 5)/10080
///   u[n,j+3]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c - 4)*(c + 4)*(c - 5)/40320
///   u[n,j+4]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c - 5)/362880
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j-4]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/362880
///   u[n,j-3]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c + 4)*(8*c - 41)/362880
///   u[n,j-2]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c + 3)*(c + 4)*(28*c^2 - 259*c + 597)/362880
///   u[n,j-1]  -c*(c - 1)*(c + 1)*(c + 2)*(c + 3)*(c + 4)*(56*c^3 - 693*c^2 + 2833*c - 3846)/362880
///   u[n,j]    c*(c + 1)*(c + 2)*(c + 3)*(c + 4)*(70*c^4 - 1015*c^3 + 5420*c^2 - 12725*c + 11274)/362880
///   u[n,j+1]  -c*(c - 1)*(c - 2)*(c - 3)*(c - 4)*(c - 5)*(56*c^3 + 525*c^2 + 1615*c + 1650)/362880
///   u[n,j+2]  c*(c - 1)*(c + 1)*(c - 2)*(c - 3)*(c - 4)*(c - 5)*(28*c^2 + 203*c + 366)/362880
///   u[n,j+3]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c - 4)*(c - 5)*(8*c + 33)/362880
///   u[n,j+4]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c - 5)/362880
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_10  -(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)*(c - 5)
///
/// Stable for c: [0, 1] and {-4, -3, -2, -1, 2, 3, 4, 5}
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Upwind9;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Upwind9 {
    /// The order of accuracy.
    pub const ORDER: usize = 9;

    /// `eta_10`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [2880, -576, -4100, 820, 1365, -273, -150, 30, 5, -1]))
    }

    /// The weights of `u[n,j-4]` to `u[n,j+4]` in [`Self::flux`].
    #[inline(always)]
    pub fn flux_weights<T: ::scheme_core::Number>(c: T) -> [T; 9] {
        use ::scheme_core::expansion::*;
        [
            polynomial(&c, over(362880, [0, 576, 0, -820, 0, 273, 0, -30, 0, 1])),
            polynomial(
                &c,
                over(362880, [0, -5904, -324, 8324, 441, -2688, -126, 276, 9, -8]),
            ),
            polynomial(
                &c,
                over(
                    362880,
                    [0, 28656, 4284, -39340, -5607, 11676, 1386, -1020, -63, 28],
                ),
            ),
            polynomial(
                &c,
                over(
                    362880,
                    [0, -92304, -32004, 114716, 36981, -24360, -5166, 2004, 189, -56],
                ),
            ),
            polynomial(
                &c,
                over(
                    362880,
                    [0, 270576, 258300, -111580, -85995, 24654, 9450, -2280, -315, 70],
                ),
            ),
            polynomial(
                &c,
                over(
                    362880,
                    [0, 198000, -258300, -8260, 85995, -9744, -9450, 1500, 315, -56],
                ),
            ),
            polynomial(
                &c,
                over(
                    362880,
                    [0, -43920, 32004, 45836, -36981, -1428, 5166, -516, -189, 28],
                ),
            ),
            polynomial(
                &c,
                over(362880, [0, 7920, -4284, -9820, 5607, 1848, -1386, 60, 63, -8]),
            ),
            polynomial(&c, over(362880, [0, -720, 324, 944, -441, -231, 126, 6, -9, 1])),
        ]
    }

    /// The flux through face j+1/2, times dt/dx, from the cells `u[n,j-4]` to `u[n,j+4]`.
    #[inline(always)]
    pub fn flux<T: ::scheme_core::Number>(
        c: T,
        window: impl ::core::borrow::Borrow<[T; 9]>,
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
            -4,
            Self::flux_weights(rest),
            line,
        )
    }
}

#[automatically_derived]
#[allow(unused_variables, clippy::approx_constant)]
impl ::scheme_core::Declared for Upwind9 {
    const DECLARATION: &'static str = "order = 9";

    fn flux_form<T: ::scheme_core::Number>(
        numbers: &[T],
    ) -> ::core::option::Option<::scheme_core::algebra::FluxForm<T>> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        ::scheme_core::expansion::explicit_form(-4, Self::flux_weights(c))
    }

    fn face_flux<T: ::scheme_core::Number>(
        numbers: &[T],
        window: &[T],
    ) -> ::core::option::Option<T> {
        let [c] = ::scheme_core::expansion::exactly(numbers)?;
        window.first_chunk::<9>().map(|window| Self::flux(c, window))
    }
}
