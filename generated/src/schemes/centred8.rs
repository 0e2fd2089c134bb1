// Generated from catalogue.rs by `MEPDE_REGENERATE=1 cargo test -p scheme-generated`.

/// `centred8`: Shi (1994) 3.3.
///
/// A scheme of order 8.
///
/// ```text
/// order = 8
///
/// Weights (the terms at n+1 sum to the others)
///   u[n+1,j]  1
///   u[n,j-4]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c + 4)/40320
///   u[n,j-3]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c + 3)*(c - 4)*(c + 4)/5040
///   u[n,j-2]  c*(c - 1)*(c + 1)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/1440
///   u[n,j-1]  -c*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/720
///   u[n,j]    (c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/576
///   u[n,j+1]  -c*(c - 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/720
///   u[n,j+2]  c*(c - 1)*(c + 1)*(c - 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)/1440
///   u[n,j+3]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c - 4)*(c + 4)/5040
///   u[n,j+4]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)/40320
///
/// Flux F[j+1/2], where u[n+1,j] = u[n,j] - (F[j+1/2] - F[j-1/2])
///   u[n,j-3]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c + 4)/40320
///   u[n,j-2]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c + 3)*(c + 4)*(7*c - 29)/40320
///   u[n,j-1]  c*(c - 1)*(c + 1)*(c + 2)*(c + 3)*(c + 4)*(21*c^2 - 153*c + 278)/40320
///   u[n,j]    -c*(c + 1)*(c + 2)*(c + 3)*(c + 4)*(35*c^3 - 330*c^2 + 1025*c - 1066)/40320
///   u[n,j+1]  c*(c - 1)*(c - 2)*(c - 3)*(c - 4)*(35*c^3 + 330*c^2 + 1025*c + 1066)/40320
///   u[n,j+2]  -c*(c - 1)*(c + 1)*(c - 2)*(c - 3)*(c - 4)*(21*c^2 + 153*c + 278)/40320
///   u[n,j+3]  c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c - 4)*(7*c + 29)/40320
///   u[n,j+4]  -c*(c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)/40320
///
/// MEPDE  u_t + a u_x = sum a dx^(q-1)/q! eta_q d^q u/dx^q
///   eta_9  (c - 1)*(c + 1)*(c - 2)*(c + 2)*(c - 3)*(c + 3)*(c - 4)*(c + 4)
///
/// Stable for c: [-1, 1] and {-4, -3, -2, 2, 3, 4}
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[allow(dead_code)]
pub struct Centred8;

#[allow(dead_code, unused_variables, clippy::approx_constant)]
impl Centred8 {
    /// The order of accuracy.
    pub const ORDER: usize = 8;

    /// `eta_9`, the leading coefficient of the modified equivalent PDE.
    pub fn leading_error(c: f64) -> f64 {
        use ::scheme_core::expansion::*;
        polynomial(&c, over(1, [576, 0, -820, 0, 273, 0, -30, 0, 1]))
    }

    /// The weights of `u[n,j-3]` to `u[n,j+4]` in [`Self::flux`].
    #[inline(always)]
    pub fn flux_weights<T: ::scheme_core::Number>(c: T) -> [T; 8] {
        use ::scheme_core::expansion::*;
        [
            polynomial(&c, over(40320, [0, -144, -36, 196, 49, -56, -14, 4, 1])),
            polynomial(&c, over(40320, [0, 1392, 476, -1820, -623, 448, 154, -20, -7])),
            polynomial(
                &c,
                over(40320, [0, -6672, -3556, 7644, 4109, -1008, -574, 36, 21]),
            ),
            polynomial(
                &c,
                over(40320, [0, 25584, 28700, -6020, -9555, 616, 1050, -20, -35]),
            ),
            polynomial(
                &c,
                over(40320, [0, 25584, -28700, -6020, 9555, 616, -1050, -20, 35]),
            ),
            polynomial(
                &c,
                over(40320, [0, -6672, 3556, 7644, -4109, -1008, 574, 36, -21]),
            ),
            polynomial(&c, over(40320, [0, 1392, -476, -1820, 623, 448, -154, -20, 7])),
            polynomial(&c, over(40320, [0, -144, 36, 196, -49, -56, 14, 4, -1])),
        ]
    }

    /// The flux through face j+1/2, times dt/dx, from the cells `u[n,j-3]` to `u[n,j+4]`.
    #[inline(always)]
    pub fn flux<T: ::scheme_core::Number>(
        c: T,
        window: impl ::core::borrow::Borrow<[T; 8]>,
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
        >(&[c], &[-1.0..=1.0])?;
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
impl ::scheme_core::Declared for Centred8 {
    const DECLARATION: &'static str = "order = 8";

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
        window.first_chunk::<8>().map(|window| Self::flux(c, window))
    }
}
