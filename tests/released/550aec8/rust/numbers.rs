//! The number types and their traits.

use std::ops::{Add, Div, Mul, Neg, Sub};

use num_traits::{Num, One, Zero};
use scheme_core::algebra::rational::{ratio, to_f64};
use scheme_core::limiters::minmod;
use scheme_core::{Constant, Extended, Float, Number, Real, SimdLevel};
use scheme_generated::Upwind3;

use super::is_prose;
use crate::recorded::{ROUNDING_IN_F32, same, same_within};

/// A number type from outside the library.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Own(f64);

macro_rules! operators {
    ($($name:ident $method:ident),*) => {$(
        impl $name for Own {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Own {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Number for Own {
    fn constant(&self, value: Constant) -> Self {
        assert_eq!(self.0.constant(value), to_f64(&value.exact()));
        Self(to_f64(&value.exact()))
    }
}

impl Real for Own {
    fn splat(self, value: f64) -> Self {
        Self(value)
    }
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    fn any_less(self, other: Self) -> bool {
        self.0 < other.0
    }
    fn copysign(self, sign: Self) -> Self {
        Self(self.0.copysign(sign.0))
    }
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        if self.0 < other.0 { then } else { otherwise }
    }
}

fn every_operation<V: Real>(a: V, b: V) -> ([V; 8], bool) {
    let chosen = a.if_less(b, a.splat(7.0), -b);
    (
        [a.min(b), a.max(b), a.abs(), b.sqrt(), b.copysign(a), a.times_plus(b, a), chosen, minmod(a, a / b)],
        a.any_less(b),
    )
}

/// What `Float` implies, as well as what it has.
fn limits<T: Float>() -> [f64; 4] {
    fn shared<T: Real + Into<f64> + Send + Sync + 'static>(value: T) -> f64 {
        value.into()
    }
    [1.0 / T::EPSILON, T::LIMIT, T::from_f64(0.1).to_f64(), shared(T::from_f64(0.1))]
}

#[test]
fn real_numbers() {
    same(every_operation(-3.0_f64, 2.0));
    same_within(ROUNDING_IN_F32, every_operation(-3.0_f32, 2.0));
    same(every_operation(Own(-3.0), Own(2.0)));
    same([limits::<f32>(), limits::<f64>()]);
}

#[test]
fn a_flux_takes_any_number() {
    same(Upwind3::flux(Own(0.25), [1.0, 4.0, 2.0].map(Own)));
    same(Upwind3::flux(ratio(1, 4), [1, 4, 2].map(|value| ratio(value, 1))).to_string());
    same(Upwind3::flux(Extended::from(0.25), [1.0, 4.0, 2.0].map(Extended::from)).to_f64());
}

#[test]
fn extended_numbers() {
    let third = Extended::from(&ratio(1, 3));
    let (sine, cosine) = (Extended::pi() * third.clone()).sin_cos();
    same::<[f64; 3]>([sine.to_f64(), cosine.to_f64(), third.exp().to_f64()]);
    let tiny = Extended::from(1e-100);
    assert_eq!(((Extended::one() + tiny.clone() - Extended::one()) / tiny).to_f64(), 1.0);
    same((-Extended::from(2.5) % Extended::one()).to_f64());
    same(Extended::from_str_radix("12", 10).ok().map(|value| value.to_f64()));
    assert!(Extended::default().is_zero() && Extended::zero() < third);
}

#[test]
fn instruction_sets() {
    let best = SimdLevel::best();
    let all: Vec<SimdLevel> = SimdLevel::available();
    assert_eq!(all[0].to_string(), best.to_string());
    is_prose(&best.to_string());
    assert_eq!(best.lanes::<f32>(), 2 * best.lanes::<f64>());
}
