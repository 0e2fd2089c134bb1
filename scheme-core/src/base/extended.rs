//! Fixed-point numbers with some 385 decimal places.

use std::ops::{Add, Div, Mul, Neg, Rem, Sub};
use std::sync::LazyLock;

use num_bigint::BigInt;
use num_complex::{Complex, Complex64};
use num_traits::{Num, One, Zero};
use scheme_algebra::Rational;
use scheme_algebra::rational::to_f64;

use super::number::{Constant, Number};

const PLACES: usize = 1280;

/// A number with 1280 binary places: enough to see the error of a scheme of order 64, where `f64`
/// shows only rounding. Division by zero panics, as it does for integers.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Extended(BigInt);

/// A wave's complex amplitude.
pub(crate) type Phasor = Complex<Extended>;

impl Extended {
    /// The nearest `f64`. What is too small for an `f64`, rounding noise included, becomes 0.
    pub fn to_f64(&self) -> f64 {
        to_f64(&Rational::new_raw(self.0.clone(), BigInt::one() << PLACES)) + 0.0
    }

    /// The number pi.
    pub fn pi() -> Self {
        // x + sin(x) triples the correct digits.
        static PI: LazyLock<Extended> =
            LazyLock::new(|| (0..4).fold(std::f64::consts::PI.into(), |x, _| unit(&x).im + x));
        PI.clone()
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> (Self, Self) {
        let Complex { re, im } = unit(self);
        (im, re)
    }

    /// `e` to this power.
    pub fn exp(&self) -> Self {
        exp(&Phasor::new(self.clone(), Self::zero())).re
    }
}

/// Taylor's series at `z / 2^k`, squared `k` times.
fn exp(z: &Phasor) -> Phasor {
    let halvings = z.re.0.bits().max(z.im.0.bits()).saturating_sub(PLACES as u64 - 16);
    let small = Phasor::new(Extended(&z.re.0 >> halvings), Extended(&z.im.0 >> halvings));
    let mut sum = Phasor::zero();
    let mut term = Phasor::one();
    for k in 1u32.. {
        sum = sum + &term;
        let next = &term * &small;
        term = Phasor::new(Extended(next.re.0 / k), Extended(next.im.0 / k));
        if term.re.0.bits().max(term.im.0.bits()) < 2 {
            break;
        }
    }
    (0..halvings).fold(sum, |power, _| &power * &power)
}

/// `exp(i angle)`.
pub(crate) fn unit(angle: &Extended) -> Phasor {
    exp(&Phasor::new(Extended::zero(), angle.clone()))
}

pub(crate) fn to_complex(z: &Phasor) -> Complex64 {
    Complex64::new(z.re.to_f64(), z.im.to_f64())
}

pub(crate) fn modulus(z: &Phasor) -> f64 {
    to_complex(z).norm()
}

impl From<&Rational> for Extended {
    fn from(value: &Rational) -> Self {
        Self((value.numer() << PLACES) / value.denom())
    }
}

/// Exact. A value that is not finite becomes 0.
impl From<f64> for Extended {
    fn from(value: f64) -> Self {
        Rational::from_float(value).as_ref().map_or_else(Self::zero, Self::from)
    }
}

impl Number for Extended {
    fn constant(&self, value: Constant) -> Self {
        Self::from(&value.exact())
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident |$a:ident, $b:ident| $body:expr;)*) => {$(
        impl $operator for Extended {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                let $a = self.0;
                let $b = other.0;
                Self($body)
            }
        }
    )*};
}

operators! {
    Add add |a, b| a + b;
    Sub sub |a, b| a - b;
    Mul mul |a, b| (a * b) >> PLACES;
    Div div |a, b| (a << PLACES) / b;
    Rem rem |a, b| a % b;
}

impl Neg for Extended {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Zero for Extended {
    fn zero() -> Self {
        Self::default()
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }
}

impl One for Extended {
    fn one() -> Self {
        Self(BigInt::one() << PLACES)
    }
}

impl Num for Extended {
    type FromStrRadixErr = <Rational as Num>::FromStrRadixErr;

    fn from_str_radix(text: &str, radix: u32) -> Result<Self, Self::FromStrRadixErr> {
        Rational::from_str_radix(text, radix).map(|value| Self::from(&value))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn functions_hold_to_hundreds_of_places() {
        let (sine, cosine) = (Extended::pi() / 6.0.into()).sin_cos();
        assert_eq!((sine - 0.5.into()).to_f64(), 0.0);
        assert_eq!((cosine.clone() * cosine - 0.75.into()).to_f64(), 0.0);
        assert_eq!(Extended::one().exp().to_f64(), std::f64::consts::E);
    }
}
