//! Quotients of polynomials.

use std::fmt;
use std::iter::{Product, Sum};
use std::ops::{Add, Mul, Neg, Sub};

use num_traits::{One, Signed, Zero};

use crate::poly::{Factored, forward_owned};
use crate::rational::reduced;
use crate::{Poly, Rational, Var};

/// A quotient of integer polynomials in lowest terms. It displays factored, with `^` for powers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RationalFn {
    top: Poly,
    bottom: Poly,
}

impl RationalFn {
    /// `top / bottom`, for a `bottom` that is not zero.
    pub(crate) fn new(top: &Poly, bottom: &Poly) -> Self {
        let common = if bottom.is_one() { Poly::one() } else { top.gcd(bottom) };
        let common = if bottom.leads_negative() { -common } else { common };
        Self { top: top.exact_div(&common), bottom: bottom.exact_div(&common) }
    }

    /// The numerator.
    pub fn numerator(&self) -> &Poly {
        &self.top
    }

    /// The denominator, whose leading coefficient is positive.
    pub fn denominator(&self) -> &Poly {
        &self.bottom
    }

    /// The value, if no variable occurs.
    pub fn as_constant(&self) -> Option<Rational> {
        Some(Rational::new_raw(self.top.as_integer()?.clone(), self.bottom.as_integer()?.clone()))
    }

    /// The formula as Python and SymPy read it.
    pub fn to_python(&self) -> String {
        self.to_string().replace('^', "**")
    }

    /// One over the function, unless it is zero.
    pub fn inverse(&self) -> Option<Self> {
        let sign = Poly::from(if self.top.leads_negative() { -1 } else { 1 });
        (!self.is_zero()).then(|| Self { top: &self.bottom * &sign, bottom: &self.top * &sign })
    }

    /// The value where each variable has the number beside it. `None` at a pole, or if a
    /// variable that occurs has no number.
    pub fn evaluate(&self, variables: &[Var], numbers: &[Rational]) -> Option<Rational> {
        let (mut top, mut bottom) = (self.top.clone(), self.bottom.clone());
        for (&var, value) in variables.iter().zip(numbers) {
            let degree = top.degree(var).max(bottom.degree(var));
            (top, bottom) = (top.at(var, value, degree), bottom.at(var, value, degree));
        }
        let (top, bottom) = (top.as_integer()?, bottom.as_integer()?);
        (!bottom.is_zero()).then(|| reduced(top.clone(), bottom.clone()))
    }

    /// The machine words stored: a measure of what arithmetic on it costs.
    #[doc(hidden)]
    pub fn words(&self) -> u64 {
        self.top.words() + self.bottom.words()
    }

    /// The least common multiple of the denominators.
    pub(crate) fn common_denominator<'a>(all: impl IntoIterator<Item = &'a Self>) -> Poly {
        all.into_iter().fold(Poly::one(), |lcm, f| &f.bottom.exact_div(&lcm.gcd(&f.bottom)) * &lcm)
    }

    /// The function times a multiple of its denominator.
    pub(crate) fn cleared(&self, multiple: &Poly) -> Poly {
        &self.top * &multiple.exact_div(&self.bottom)
    }
}

impl From<Poly> for RationalFn {
    fn from(top: Poly) -> Self {
        Self { top, bottom: Poly::one() }
    }
}

impl From<Var> for RationalFn {
    fn from(var: Var) -> Self {
        Poly::var(var).into()
    }
}

impl From<Rational> for RationalFn {
    fn from(value: Rational) -> Self {
        let (top, bottom) = value.into_raw();
        Self { top: top.into(), bottom: bottom.into() }
    }
}

forward_owned!(RationalFn: Add add, Sub sub, Mul mul);

impl Zero for RationalFn {
    fn zero() -> Self {
        Poly::zero().into()
    }

    fn is_zero(&self) -> bool {
        self.top.is_zero()
    }
}

impl One for RationalFn {
    fn one() -> Self {
        Poly::one().into()
    }
}

impl Add for &RationalFn {
    type Output = RationalFn;
    fn add(self, other: Self) -> RationalFn {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other } else { self }.clone();
        }
        let bottom = RationalFn::common_denominator([self, other]);
        RationalFn::new(&(self.cleared(&bottom) + other.cleared(&bottom)), &bottom)
    }
}

impl Neg for &RationalFn {
    type Output = RationalFn;
    fn neg(self) -> RationalFn {
        RationalFn { top: -&self.top, bottom: self.bottom.clone() }
    }
}

impl Sub for &RationalFn {
    type Output = RationalFn;
    fn sub(self, other: Self) -> RationalFn {
        self + &-other
    }
}

impl Mul for &RationalFn {
    type Output = RationalFn;
    fn mul(self, other: Self) -> RationalFn {
        if self.is_zero() || other.is_zero() {
            return RationalFn::zero();
        }
        let (a, b) = (RationalFn::new(&self.top, &other.bottom), RationalFn::new(&other.top, &self.bottom));
        RationalFn { top: a.top * b.top, bottom: a.bottom * b.bottom }
    }
}

impl fmt::Display for RationalFn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let top = Factored::new(&self.top);
        if self.bottom.is_one() && top.constant.abs().is_one() && matches!(top.factors[..], [(_, 1)]) {
            return f.pad(&self.top.to_string());
        }
        let sign = if top.constant.is_negative() { "-" } else { "" };
        let below = match &Factored::new(&self.bottom).pieces()[..] {
            _ if self.bottom.is_one() => String::new(),
            [single] => format!("/{single}"),
            several => format!("/({})", several.join("*")),
        };
        f.pad(&format!("{sign}{}{below}", top.pieces().join("*")))
    }
}
