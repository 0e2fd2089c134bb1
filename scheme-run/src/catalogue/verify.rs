//! The verification that suits each kind of choice.

use scheme_core::limiters::AnyLimiter;
use scheme_core::verify::{self, Report, Verifier};

use super::Choice;
use crate::error::{Result, refuse};

impl Choice {
    /// Measures what is promised: of a scheme, the `order` at `courant`, either of which may be
    /// left out; of a limiter or of bounds, what they keep.
    pub fn verify(
        &self,
        order: Option<usize>,
        courant: &[f64],
        limiter: Option<&AnyLimiter>,
        is_bounded: bool,
    ) -> Result<Report> {
        let (is_limited, is_plain) = (limiter.is_some() || is_bounded, order.is_none() && courant.is_empty());
        Ok(match self {
            Self::Scheme(scheme) if is_limited && is_plain => verify::limiter(scheme, limiter, is_bounded)?,
            Self::Limited(scheme, own) if limiter.is_none() && is_plain => {
                verify::limiter(scheme, Some(own), is_bounded)?
            }
            Self::Scheme(_) if is_limited => {
                return refuse(
                    "a limiter is searched at many Courant numbers, and has no one order; leave out --order and --courant",
                );
            }
            Self::Scheme(scheme) => {
                let verifier = Verifier::new(scheme).claimed_order(order.unwrap_or(scheme.order()));
                if courant.is_empty() { verifier } else { verifier.at(courant) }.run()?
            }
            Self::Method(method) if is_plain && !is_limited => verify::method(method)?,
            _ => {
                return refuse(
                    "this method is not a linear stencil, so it cannot be verified in this way; \
                     leave out --limiter, --order and --courant, or use `run`, which gives its error",
                );
            }
        })
    }
}
