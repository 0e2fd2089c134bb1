//! The classical limiters of the Lax-Wendroff flux, `E = c (1 - c)/2 * slope`.
//!
//! They are written on the jumps, not on their ratio, so nothing overflows and there is no epsilon.

use super::face::{Face, Limiter, minmod};
use crate::base::Real;

/// The stencils that they are made for.
pub(super) const SECOND: &[&str] = &["old = -1..=1", "old = -2..=0"];

/// `c (1 - c)/2` in a constant flow. In a varying one the shares keep it bounded.
#[inline(always)]
fn scaled<V: Real>(face: &Face<V>, slope: V) -> V {
    face.stays() * face.leaves() * slope.splat(0.5) * slope
}

/// `a / b`, or 0 where `b`, which is not negative, is 0.
#[inline(always)]
fn quotient<V: Real>(a: V, b: V) -> V {
    let zero = a.splat(0.0);
    zero.if_less(b, a / b, zero)
}

macro_rules! slope_limiters {
    ($($(#[$doc:meta])* $name:ident |$behind:ident, $ahead:ident| $slope:expr;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default)]
        pub struct $name;

        impl Limiter for $name {
            const STENCILS: &'static [&'static str] = SECOND;
            const FACES: usize = 1;

            #[inline(always)]
            fn limit<V: Real>(&self, face: &Face<V>) -> V {
                let $behind = face.jump(-1);
                let $ahead = face.jump(0);
                scaled(face, $slope)
            }
        }
    )*};
}

slope_limiters! {
    /// `phi(r) = min(1, r)`: the most diffusive.
    Minmod |p, q| minmod(p, q);
    /// `phi(r) = max(min(2r, 1), min(r, 2))`: the most compressive.
    Superbee |p, q| {
        let least = minmod(p, q);
        (least + least).abs().min(p.abs().max(q.abs())).copysign(q)
    };
    /// `phi(r) = 2r/(1 + r)`.
    VanLeer |p, q| {
        let least = minmod(p, q);
        (least + least) * quotient(p.abs().max(q.abs()), p.abs() + q.abs())
    };
    /// The monotonised central limiter, `phi(r) = min(2r, (1 + r)/2, 2)`.
    Mc |p, q| {
        let least = minmod(p, q);
        minmod(least + least, (p + q) * p.splat(0.5))
    };
}

/// `phi(r) = (r^2 + r)/(1 + r^2)`.
pub(super) fn van_albada(face: &Face<f64>) -> f64 {
    let p = face.jump(-1);
    let q = face.jump(0);
    let least = minmod(p, q);
    let ratio = quotient(least.abs(), p.abs().max(q.abs()));
    scaled(face, least * (1.0 + ratio) / (1.0 + ratio * ratio))
}

/// Yee's symmetric limiters, which act on the jumps at a face and on both sides of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Yee {
    /// `minmod(c, l) + minmod(c, r) - c`.
    Q1,
    /// `minmod(l, c, r)`.
    Q2,
    /// `minmod(2l, 2c, 2r, (l + r)/2)`.
    Q3,
}

impl Yee {
    /// The limited jump.
    pub fn slope(self, [left, centre, right]: [f64; 3]) -> f64 {
        let least = minmod(minmod(left, right), centre);
        match self {
            Self::Q1 => minmod(centre, left) + minmod(centre, right) - centre,
            Self::Q2 => least,
            Self::Q3 => minmod(2.0 * least, (left + right) / 2.0),
        }
    }

    pub(super) fn limit(self, face: &Face<f64>) -> f64 {
        scaled(face, self.slope([-1, 0, 1].map(|m| face.jump(m))))
    }
}
