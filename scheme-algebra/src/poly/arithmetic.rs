//! Sums, products and exact quotients.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Poly, Repr, Var};

/// Gives a type the operators on values, and sums and products, from those on references.
macro_rules! forward_owned {
    ($type:ty: $($operator:ident $method:ident),*) => {
        $(impl $operator for $type {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                (&self).$method(&other)
            }
        })*
        impl Neg for $type {
            type Output = Self;
            fn neg(self) -> Self {
                -&self
            }
        }
        impl Sum for $type {
            fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
                terms.fold(Self::zero(), Add::add)
            }
        }
        impl Product for $type {
            fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
                factors.fold(Self::one(), Mul::mul)
            }
        }
    };
}
pub(crate) use forward_owned;

forward_owned!(Poly: Sub sub, Mul mul);

impl Zero for Poly {
    fn zero() -> Self {
        0.into()
    }

    fn is_zero(&self) -> bool {
        self.as_integer().is_some_and(Zero::is_zero)
    }
}

impl One for Poly {
    fn one() -> Self {
        1.into()
    }
}

impl AddAssign for Poly {
    fn add_assign(&mut self, mut other: Self) {
        if self.main_var() < other.main_var() {
            std::mem::swap(self, &mut other);
        }
        match (&mut self.0, other.0) {
            (Repr::Integer(sum), Repr::Integer(term)) => *sum += term,
            (Repr::Powers(var, sums), Repr::Powers(other_var, terms)) if *var == other_var => {
                sums.resize_with(sums.len().max(terms.len()), Self::zero);
                for (sum, term) in sums.iter_mut().zip(terms) {
                    *sum += term;
                }
                *self = Self::powers(*var, std::mem::take(sums));
            }
            (Repr::Powers(_, sums), lesser) => sums[0] += Self(lesser),
            (Repr::Integer(_), Repr::Powers(..)) => unreachable!("the greater variable is on the left"),
        }
    }
}

impl Add for Poly {
    type Output = Self;
    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}

impl Add for &Poly {
    type Output = Poly;
    fn add(self, other: Self) -> Poly {
        self.clone() + other.clone()
    }
}

impl Neg for &Poly {
    type Output = Poly;
    fn neg(self) -> Poly {
        self.map_integers(&|value| -value)
    }
}

impl Sub for &Poly {
    type Output = Poly;
    fn sub(self, other: Self) -> Poly {
        self.clone() + -other
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: Self) -> Poly {
        match (&self.0, &other.0) {
            (_, Repr::Integer(factor)) if factor.is_zero() => Poly::zero(),
            (_, Repr::Integer(factor)) => self.map_integers(&|value| value * factor),
            (Repr::Powers(var, left), _) if other.main_var() <= Some(*var) => {
                let right = other.in_main(*var);
                let mut product = vec![Poly::zero(); left.len() + right.len() - 1];
                for (i, a) in left.iter().enumerate().filter(|(_, a)| !a.is_zero()) {
                    for (j, b) in right.iter().enumerate().filter(|(_, b)| !b.is_zero()) {
                        product[i + j].add_product(a, b);
                    }
                }
                Poly::powers(*var, product)
            }
            _ => other * self,
        }
    }
}

impl Poly {
    /// Adds `term`, with no allocation where the two have the same shape.
    pub(crate) fn add_in_place(&mut self, term: &Self) {
        match (&mut self.0, &term.0) {
            (Repr::Integer(sum), Repr::Integer(term)) => *sum += term,
            (Repr::Powers(var, sums), Repr::Powers(other, terms))
                if var == other && sums.len() >= terms.len() =>
            {
                sums.iter_mut().zip(terms).for_each(|(sum, term)| sum.add_in_place(term));
                *self = Self::powers(*var, std::mem::take(sums));
            }
            _ => *self += term.clone(),
        }
    }

    /// Adds `a b`. This is the inner loop of most work, where all three are integers.
    pub(crate) fn add_product(&mut self, a: &Self, b: &Self) {
        match (&mut self.0, &a.0, &b.0) {
            (Repr::Integer(sum), Repr::Integer(a), Repr::Integer(b)) => *sum += a * b,
            _ => *self += a * b,
        }
    }

    /// Multiplies by `intercept + slope var` in place. No variable of the polynomial may exceed `var`.
    pub(crate) fn scale_by_line(&mut self, var: Var, intercept: i32, slope: i32) {
        let mut powers = match std::mem::replace(self, Self::zero()).0 {
            Repr::Powers(main, powers) if main == var => powers,
            lesser => vec![Self(lesser)],
        };
        powers.push(Self::zero());
        let mut term = Self::zero();
        for power in (0..powers.len()).rev() {
            let (lower, upper) = powers.split_at_mut(power);
            upper[0].scale(intercept);
            if let Some(below) = lower.last().filter(|_| slope != 0) {
                match (&mut term.0, &below.0) {
                    (Repr::Integer(copy), Repr::Integer(value)) => copy.clone_from(value),
                    _ => term = below.clone(),
                }
                term.scale(slope);
                upper[0].add_in_place(&term);
            }
        }
        *self = Self::powers(var, powers);
    }

    /// Multiplies by `factor`, with no allocation.
    pub(crate) fn scale(&mut self, factor: i32) {
        match &mut self.0 {
            _ if factor == 0 => *self = Self::zero(),
            Repr::Integer(value) => *value *= factor,
            Repr::Powers(_, inner) => inner.iter_mut().for_each(|coefficient| coefficient.scale(factor)),
        }
    }

    /// The quotient, if `divisor` is not zero and leaves no remainder.
    pub(crate) fn checked_div(&self, divisor: &Self) -> Option<Self> {
        match (&self.0, &divisor.0) {
            _ if divisor.is_zero() => None,
            _ if self.is_zero() => Some(Self::zero()),
            (Repr::Integer(top), Repr::Integer(bottom)) => {
                let (quotient, remainder) = top.div_rem(bottom);
                remainder.is_zero().then(|| quotient.into())
            }
            (Repr::Powers(var, top), _) if divisor.main_var() <= Some(*var) => {
                let (lead, lower) = divisor.in_main(*var).split_last()?;
                let mut rest = top.clone();
                let mut quotient = vec![Self::zero(); top.len().checked_sub(lower.len())?];
                for (power, digit) in quotient.iter_mut().enumerate().rev() {
                    *digit = rest.pop()?.checked_div(lead)?;
                    let minus_digit = -&*digit;
                    for (entry, factor) in rest[power..].iter_mut().zip(lower) {
                        entry.add_product(factor, &minus_digit);
                    }
                }
                rest.iter().all(Self::is_zero).then(|| Self::powers(*var, quotient))
            }
            _ => None,
        }
    }

    /// Divides a polynomial that is not zero by `factor` as often as it goes, and says how often.
    pub(crate) fn divide_out(&mut self, factor: &Self) -> usize {
        let mut power = 0;
        while let Some(quotient) = self.checked_div(factor) {
            (*self, power) = (quotient, power + 1);
        }
        power
    }

    /// The quotient by a known factor.
    pub(crate) fn exact_div(&self, factor: &Self) -> Self {
        if factor.is_one() {
            return self.clone();
        }
        self.checked_div(factor).expect("the divisor is a factor")
    }
}
