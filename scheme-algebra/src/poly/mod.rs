//! Polynomials in several variables with integer coefficients.

mod arithmetic;
mod divisors;
mod modular;
mod print;
mod roots;
mod variable;

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::Rational;
pub(crate) use arithmetic::forward_owned;
pub(crate) use print::Factored;
pub(crate) use roots::{Sign, real_roots};
pub use variable::{Parameter, Var};

/// A polynomial with integer coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Poly(Repr);

/// Dense and recursive. `Powers` has degree 1 or more, and coefficients in lesser variables.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Repr {
    Integer(BigInt),
    Powers(Var, Vec<Poly>),
}

impl<T: Into<BigInt>> From<T> for Poly {
    fn from(value: T) -> Self {
        Self(Repr::Integer(value.into()))
    }
}

impl Poly {
    /// The polynomial `var`.
    pub fn var(var: Var) -> Self {
        Self::powers(var, vec![Self::zero(), Self::one()])
    }

    /// From coefficients that hold only lesser variables than `var`, lowest power first.
    pub(crate) fn powers(var: Var, mut coefficients: Vec<Self>) -> Self {
        while coefficients.last().is_some_and(Self::is_zero) {
            coefficients.pop();
        }
        match coefficients.len() {
            0 | 1 => coefficients.pop().unwrap_or_else(Self::zero),
            _ => Self(Repr::Powers(var, coefficients)),
        }
    }

    /// The greatest variable that occurs.
    pub fn main_var(&self) -> Option<Var> {
        match &self.0 {
            Repr::Integer(_) => None,
            Repr::Powers(var, _) => Some(*var),
        }
    }

    /// The value, if no variable occurs.
    pub fn as_integer(&self) -> Option<&BigInt> {
        match &self.0 {
            Repr::Integer(value) => Some(value),
            Repr::Powers(..) => None,
        }
    }

    /// The coefficients in `var`, which no variable of the polynomial may exceed.
    pub(crate) fn in_main(&self, var: Var) -> &[Self] {
        debug_assert!(self.main_var() <= Some(var));
        match &self.0 {
            Repr::Powers(main, coefficients) if *main == var => coefficients,
            _ => std::slice::from_ref(self),
        }
    }

    /// The coefficients of the powers of `var`, lowest first. There is at least one.
    pub fn coefficients(&self, var: Var) -> Vec<Self> {
        match &self.0 {
            Repr::Powers(main, outer) if *main > var => {
                let rows: Vec<_> = outer.iter().map(|p| p.coefficients(var)).collect();
                let column = |power: usize| {
                    let entries = rows.iter().map(|row| row.get(power).cloned().unwrap_or_else(Self::zero));
                    Self::powers(*main, entries.collect())
                };
                (0..=self.degree(var)).map(column).collect()
            }
            _ => self.in_main(var).to_vec(),
        }
    }

    /// The highest power of `var`.
    pub fn degree(&self, var: Var) -> usize {
        match &self.0 {
            Repr::Powers(main, inner) if *main == var => inner.len() - 1,
            Repr::Powers(main, inner) if *main > var => {
                inner.iter().map(|p| p.degree(var)).max().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The lowest power of `var`.
    pub(crate) fn valuation(&self, var: Var) -> usize {
        self.coefficients(var).iter().position(|p| !p.is_zero()).unwrap_or(0)
    }

    /// The least sum of powers in a term, where each variable's power counts `weight` times. Zero has none.
    pub(crate) fn weighted_valuation(&self, weight: &impl Fn(Var) -> usize) -> Option<usize> {
        match &self.0 {
            Repr::Integer(value) => (!value.is_zero()).then_some(0),
            Repr::Powers(var, inner) => {
                let term =
                    |(power, p): (usize, &Self)| Some(power * weight(*var) + p.weighted_valuation(weight)?);
                inner.iter().enumerate().filter_map(term).min()
            }
        }
    }

    pub(crate) fn add_variables(&self, found: &mut BTreeSet<Var>) {
        if let Repr::Powers(var, inner) = &self.0 {
            found.insert(*var);
            inner.iter().for_each(|p| p.add_variables(found));
        }
    }

    /// Whether a [`Var::Parameter`] occurs.
    pub(crate) fn has_parameter(&self) -> bool {
        match &self.0 {
            Repr::Integer(_) => false,
            Repr::Powers(var, inner) => {
                matches!(var, Var::Parameter(_)) || inner.iter().any(Self::has_parameter)
            }
        }
    }

    /// The highest sum of powers in a term.
    pub fn total_degree(&self) -> usize {
        match &self.0 {
            Repr::Integer(_) => 0,
            Repr::Powers(_, inner) => {
                let terms = inner.iter().enumerate().filter(|(_, p)| !p.is_zero());
                terms.map(|(power, p)| power + p.total_degree()).max().unwrap_or(0)
            }
        }
    }

    fn fold_integers<A>(&self, start: A, step: &impl Fn(A, &BigInt) -> A) -> A {
        match &self.0 {
            Repr::Integer(value) => step(start, value),
            Repr::Powers(_, inner) => inner.iter().fold(start, |sum, p| p.fold_integers(sum, step)),
        }
    }

    fn map_integers(&self, map: &impl Fn(&BigInt) -> BigInt) -> Self {
        match &self.0 {
            Repr::Integer(value) => map(value).into(),
            Repr::Powers(var, inner) => {
                Self::powers(*var, inner.iter().map(|p| p.map_integers(map)).collect())
            }
        }
    }

    /// The length of the largest coefficient, in bits.
    #[doc(hidden)]
    pub fn bits(&self) -> u64 {
        self.fold_integers(0, &|most, value| most.max(value.bits()))
    }

    /// The machine words stored: a measure of what arithmetic on the polynomial costs.
    pub(crate) fn words(&self) -> u64 {
        self.fold_integers(0, &|sum, value| sum + 1 + value.bits() / 64)
    }

    /// Whether the coefficient of the highest powers is negative.
    pub(crate) fn leads_negative(&self) -> bool {
        self.fold_integers(false, &|_, value| value.is_negative())
    }

    /// Puts `value` in the place of `var`.
    pub fn substitute(&self, var: Var, value: &Self) -> Self {
        self.at_fraction(var, value, &Self::one(), 0)
    }

    /// The value at `var = top / bottom`, times `bottom` to the greater of `degree` and its own.
    pub(crate) fn at_fraction(&self, var: Var, top: &Self, bottom: &Self, degree: usize) -> Self {
        let coefficients = self.coefficients(var);
        let mut scale = bottom.pow(degree.saturating_sub(coefficients.len() - 1));
        let mut sum = Self::zero();
        for coefficient in coefficients.iter().rev() {
            sum = &sum * top + coefficient * &scale;
            scale = &scale * bottom;
        }
        sum
    }

    /// The value at `var = value`, times the value's denominator to the power `degree` or more.
    pub(crate) fn at(&self, var: Var, value: &Rational, degree: usize) -> Self {
        self.weigh_powers(var, &Self::powers_at(value, degree.max(self.degree(var))))
    }

    /// The powers of `value` from 0 to `degree`, times its denominator to the power `degree`.
    pub(crate) fn powers_at(value: &Rational, degree: usize) -> Vec<Self> {
        let next = |power: &BigInt| Some(power / value.denom() * value.numer());
        let first = value.denom().pow(degree as u32);
        std::iter::successors(Some(first), next).take(degree + 1).map(Self::from).collect()
    }

    /// Puts each of `values` in the place of that power of `var`.
    pub(crate) fn weigh_powers(&self, var: Var, values: &[Self]) -> Self {
        match &self.0 {
            Repr::Powers(main, outer) if *main > var => {
                Self::powers(*main, outer.iter().map(|p| p.weigh_powers(var, values)).collect())
            }
            _ => {
                let mut sum = Self::zero();
                self.in_main(var).iter().zip(values).for_each(|(a, value)| sum.add_product(a, value));
                sum
            }
        }
    }

    /// The polynomial with its first `length` coefficients in `var`, the main variable, in reverse order.
    pub(crate) fn reversed(&self, var: Var, length: usize) -> Self {
        let mut powers = self.in_main(var).to_vec();
        powers.resize_with(length, Self::zero);
        powers.reverse();
        Self::powers(var, powers)
    }

    /// The derivative by the main variable.
    pub(crate) fn derivative(&self) -> Self {
        let Repr::Powers(var, inner) = &self.0 else {
            return Self::zero();
        };
        Self::powers(*var, inner.iter().enumerate().skip(1).map(|(power, p)| p * &power.into()).collect())
    }

    /// The polynomial to a whole power.
    pub fn pow(&self, exponent: usize) -> Self {
        num_traits::pow(self.clone(), exponent)
    }
}
