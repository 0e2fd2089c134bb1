//! The number types that generated code and kernels run on.

use std::ops::{Add, Div, Mul, Neg, Sub};

use fearless_simd::SimdFloatElement;
use scheme_algebra::Rational;

/// An exact fraction, with its nearest `f64` and `f32`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Constant {
    pub(crate) exact: Fraction,
    pub(crate) double: f64,
    pub(crate) single: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fraction {
    Small(i32, i32),
    Text(&'static str),
}

impl Constant {
    /// The fraction itself. It may not be in lowest terms.
    pub fn exact(&self) -> Rational {
        match self.exact {
            Fraction::Small(top, bottom) => Rational::new_raw(top.into(), bottom.into()),
            Fraction::Text(text) => {
                let (top, bottom) = text.split_once('/').unwrap_or((text, "1"));
                let integer = |digits: &str| digits.parse().expect("generated constants are fractions");
                Rational::new_raw(integer(top), integer(bottom))
            }
        }
    }
}

/// What a generated flux needs of its number type.
///
/// It is implemented for `f32`, `f64`, SIMD vectors, exact [`Rational`]s and [`Extended`](crate::Extended).
pub trait Number:
    Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    /// A constant of the same kind as `self`, whose own value is ignored. (A SIMD vector carries
    /// the proof that its instructions exist.)
    fn constant(&self, value: Constant) -> Self;
}

impl Number for Rational {
    fn constant(&self, value: Constant) -> Self {
        value.exact().reduced()
    }
}

/// One floating-point number or a SIMD vector of them. Nothing here branches by lane, so code that is
/// written with it runs on every lane at once. Mark such code `#[inline(always)]`.
pub trait Real: Number + Copy + Neg<Output = Self> {
    /// The number `value`, of the same kind as `self`.
    fn splat(self, value: f64) -> Self;
    /// The lesser. If one is NaN, or the two are zeros of opposite sign, it may be either.
    fn min(self, other: Self) -> Self;
    /// The greater, with the same freedom as [`Self::min`].
    fn max(self, other: Self) -> Self;
    /// The size.
    fn abs(self) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// Whether `self < other` in any lane. It lets code skip work that no lane needs.
    fn any_less(self, other: Self) -> bool;
    /// The size of `self` with the sign of `sign`.
    fn copysign(self, sign: Self) -> Self;
    /// `self * factor + term`, fused where that is faster.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    /// `then` where `self < other`, and `otherwise` elsewhere.
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self;
}

/// The precision of a field: `f32` or `f64`.
pub trait Float: Real + SimdFloatElement + Into<f64> + Send + Sync + 'static {
    /// The distance from 1 to the next number.
    const EPSILON: f64;
    /// The largest size that a field may hold: `2^-16` of the largest number, which leaves room
    /// for differences and weighted sums.
    const LIMIT: f64;
    /// The nearest number.
    fn from_f64(value: f64) -> Self;
    /// The same number as an `f64`.
    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.into()
    }
    #[doc(hidden)]
    #[inline(always)]
    fn is_nan(self) -> bool {
        self.to_f64().is_nan()
    }
    #[doc(hidden)]
    fn from_constant(value: Constant) -> Self;
    #[doc(hidden)]
    fn as_doubles(values: &[Self]) -> Option<&[f64]>;
    #[doc(hidden)]
    fn as_doubles_mut(values: &mut [Self]) -> Option<&mut [f64]>;
    #[doc(hidden)]
    fn in_precision<W: ByPrecision>(work: W) -> W::Output<Self>;
}

/// Work that is compiled once for each precision, in this crate, and not again in every crate that
/// steps. Generic code reaches it through `T::in_precision(work)`.
pub trait ByPrecision {
    type Output<T: 'static>;
    fn single(self) -> Self::Output<f32>;
    fn double(self) -> Self::Output<f64>;
}

/// Implements [`ByPrecision`] by one body. The types may name the precision `T` and a lifetime `'a`.
macro_rules! by_precision {
    ($(#[$inlining:meta])? |$work:ident: $type:ty| -> $output:ty $body:block) => {
        impl<'a> $crate::base::number::ByPrecision for $type {
            type Output<T: 'static> = $output;
            $(#[$inlining])?
            fn single(self) -> Self::Output<f32> {
                let $work = self;
                $body
            }
            $(#[$inlining])?
            fn double(self) -> Self::Output<f64> {
                let $work = self;
                $body
            }
        }
    };
}
pub(crate) use by_precision;

macro_rules! float {
    ($type:ty, $field:ident, $as_doubles:expr) => {
        impl Number for $type {
            #[inline(always)]
            fn constant(&self, value: Constant) -> Self {
                value.$field
            }
        }

        impl Real for $type {
            #[inline(always)]
            fn splat(self, value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn min(self, other: Self) -> Self {
                self.if_less(other, self, other)
            }
            #[inline(always)]
            fn max(self, other: Self) -> Self {
                other.if_less(self, self, other)
            }
            #[inline(always)]
            fn abs(self) -> Self {
                <$type>::abs(self)
            }
            #[inline(always)]
            fn sqrt(self) -> Self {
                <$type>::sqrt(self)
            }
            #[inline(always)]
            fn any_less(self, other: Self) -> bool {
                self < other
            }
            #[inline(always)]
            fn copysign(self, sign: Self) -> Self {
                <$type>::copysign(self, sign)
            }
            #[inline(always)]
            fn times_plus(self, factor: Self, term: Self) -> Self {
                self * factor + term
            }
            #[inline(always)]
            fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
                if self < other { then } else { otherwise }
            }
        }

        impl Float for $type {
            const EPSILON: f64 = <$type>::EPSILON as f64;
            const LIMIT: f64 = <$type>::MAX as f64 / 65536.0;
            #[inline(always)]
            fn from_f64(value: f64) -> Self {
                value as Self
            }
            #[inline(always)]
            fn from_constant(value: Constant) -> Self {
                value.$field
            }
            fn as_doubles(values: &[Self]) -> Option<&[f64]> {
                $as_doubles(values)
            }
            fn as_doubles_mut(values: &mut [Self]) -> Option<&mut [f64]> {
                $as_doubles(values)
            }
            fn in_precision<W: ByPrecision>(work: W) -> W::Output<Self> {
                work.$field()
            }
        }
    };
}

float!(f32, single, |_| None);
float!(f64, double, Some);
