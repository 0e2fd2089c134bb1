//! Two vectors that are worked on together. A Riemann solver is one long chain of roots and
//! divisions, and a second chain fills the time in which the first one waits.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::number::{Constant, Number, Real};

#[derive(Clone, Copy)]
pub(crate) struct Pair<V>(pub V, pub V);

/// Methods that act on each half.
macro_rules! by_halves {
    ($($method:ident($($other:ident),*)),*) => {$(
        #[inline(always)]
        fn $method(self $(, $other: Self)*) -> Self {
            Self(self.0.$method($($other.0),*), self.1.$method($($other.1),*))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $method:ident($($other:ident)?)),*) => {$(
        impl<V: Real> $operator for Pair<V> {
            type Output = Self;
            by_halves!($method($($other)?));
        }
    )*};
}

operators!(Add add(other), Sub sub(other), Mul mul(other), Div div(other), Neg neg());

impl<V: Real> Number for Pair<V> {
    #[inline(always)]
    fn constant(&self, value: Constant) -> Self {
        let half = self.0.constant(value);
        Self(half, half)
    }
}

impl<V: Real> Real for Pair<V> {
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        let half = self.0.splat(value);
        Self(half, half)
    }

    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self.0.any_less(other.0) || self.1.any_less(other.1)
    }

    by_halves!(min(other), max(other), abs(), sqrt(), copysign(sign));
    by_halves!(times_plus(factor, term), if_less(other, then, otherwise));
}
