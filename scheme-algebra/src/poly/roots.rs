//! Real roots and signs of polynomials in one variable, by Descartes's rule and bisection.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Poly, Var};
use crate::rational::{Rational, simplest_between};

/// Roots are located to within `2^-ROOT_BITS`.
const ROOT_BITS: u64 = 72;

/// A real root: the only one in `low..=high`. The ends are equal if it is rational.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub low: Rational,
    pub high: Rational,
}

impl Root {
    pub fn exact(&self) -> Option<&Rational> {
        (self.low == self.high).then_some(&self.low)
    }
}

/// What a polynomial must be on the whole of `0 <= s <= 1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    NotNegative,
    Positive,
}

/// `start/2^depth`, if it is a root; or else the open interval from there to `(start+1)/2^depth`.
struct Bracket {
    start: BigInt,
    depth: u64,
    is_root: bool,
}

fn integers(poly: &Poly) -> Vec<BigInt> {
    let coefficients = poly.in_main(poly.main_var().unwrap_or(Var::C));
    coefficients.iter().map(|p| p.as_integer().expect("one variable").clone()).collect()
}

/// The sign at `top/bottom`, for a positive `bottom`.
fn sign_at(coefficients: &[BigInt], top: &BigInt, bottom: &BigInt) -> Ordering {
    let (mut sum, mut scale) = (BigInt::zero(), BigInt::one());
    for coefficient in coefficients.iter().rev() {
        sum = sum * top + coefficient * &scale;
        scale *= bottom;
    }
    sum.cmp(&BigInt::ZERO)
}

/// Turns `p(x)` into `p(x + 1)`.
fn shifted(mut coefficients: Vec<BigInt>) -> Vec<BigInt> {
    for done in 0..coefficients.len() {
        for i in (done + 1..coefficients.len()).rev() {
            let (lower, upper) = coefficients.split_at_mut(i);
            lower[i - 1] += &upper[0];
        }
    }
    coefficients
}

/// At least the number of roots strictly between 0 and 1, and of the same parity.
fn descartes_bound(coefficients: &[BigInt]) -> usize {
    let mapped = shifted(coefficients.iter().rev().cloned().collect());
    let signs: Vec<_> = mapped.iter().filter(|a| !a.is_zero()).map(Signed::is_negative).collect();
    signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
}

/// Brackets the roots of a square-free polynomial strictly between 0 and 1.
fn isolate(coefficients: Vec<BigInt>) -> impl Iterator<Item = Bracket> {
    let mut pending = vec![(coefficients, BigInt::zero(), 0)];
    std::iter::from_fn(move || {
        while let Some((local, start, depth)) = pending.pop() {
            match descartes_bound(&local) {
                0 => {}
                1 => return Some(Bracket { start, depth, is_root: false }),
                _ => {
                    let degree = local.len() - 1;
                    let left: Vec<_> =
                        local.into_iter().enumerate().map(|(i, a)| a << (degree - i)).collect();
                    let (right, middle) = (shifted(left.clone()), &start * 2 + 1);
                    let root = right[0].is_zero().then(|| BigInt::clone(&middle));
                    pending.push((left, start * 2, depth + 1));
                    pending.push((right, middle, depth + 1));
                    if let Some(start) = root {
                        return Some(Bracket { start, depth: depth + 1, is_root: true });
                    }
                }
            }
        }
        None
    })
}

/// Narrows a bracket of a root of `coefficients`, in units of `2^scale`.
fn refine(coefficients: &[BigInt], slopes: &[BigInt], bracket: Bracket, scale: u64) -> Root {
    let Bracket { mut start, mut depth, mut is_root } = bracket;
    let sign =
        |of: &[BigInt], at: &BigInt, depth: u64| sign_at(of, &(at << scale), &(BigInt::one() << depth));
    let point = |at: &BigInt, depth: u64| Rational::new(at << scale, BigInt::one() << depth);
    // The bracket's own end may be another root; the slope then gives the sign just inside.
    let left_sign = sign(coefficients, &start, depth).then_with(|| sign(slopes, &start, depth));
    let finest = depth.max(scale) + ROOT_BITS;
    while !is_root && depth < finest {
        (start, depth) = (start * 2, depth + 1);
        let middle = sign(coefficients, &(&start + 1), depth);
        is_root = middle.is_eq();
        if is_root || middle == left_sign {
            start += 1;
        }
    }
    let (low, high) = (point(&start, depth), point(&(&start + 1), depth));
    let guess = if is_root { low.clone() } else { simplest_between(&low, &high) };
    if sign_at(coefficients, guess.numer(), guess.denom()).is_eq() {
        return Root { low: guess.clone(), high: guess };
    }
    Root { low, high }
}

fn positive_roots(square_free: &Poly) -> Vec<Root> {
    let coefficients = integers(square_free);
    let degree = coefficients.len() - 1;
    // Fujiwara's bound: every root is less than 2^scale.
    let excess = |i: usize| (coefficients[i].bits() + 1).saturating_sub(coefficients[degree].bits());
    let scale = (0..degree).map(|i| excess(i).div_ceil((degree - i) as u64)).max().unwrap_or(0) + 2;
    let unit = coefficients.iter().zip(0u64..).map(|(a, i)| a << (i * scale)).collect();
    let slopes = integers(&square_free.derivative());
    isolate(unit).map(|bracket| refine(&coefficients, &slopes, bracket, scale)).collect()
}

/// The distinct real roots of any of the polynomials, ascending. Zero polynomials are ignored.
pub(crate) fn real_roots(polys: &[Poly]) -> Vec<Root> {
    let mut coprime: Vec<Poly> = Vec::new();
    let mut roots = Vec::new();
    for poly in polys {
        let fresh = coprime.iter().fold(poly.square_free(), |rest, seen| rest.exact_div(&rest.gcd(seen)));
        let Some(var) = fresh.main_var() else { continue };
        if fresh.in_main(var)[0].is_zero() {
            roots.push(Root { low: Rational::zero(), high: Rational::zero() });
        }
        roots.extend(positive_roots(&fresh));
        let mirrored = positive_roots(&fresh.substitute(var, &-Poly::var(var)));
        roots.extend(mirrored.into_iter().map(|root| Root { low: -root.high, high: -root.low }));
        coprime.push(fresh);
    }
    roots.sort_by(|a, b| a.low.cmp(&b.low));
    roots
}

impl Poly {
    /// Whether a polynomial in one variable has the sign from 0 to 1, ends included.
    pub(crate) fn has_sign_on_unit_interval(&self, sign: Sign) -> bool {
        const PROBES: i32 = 8;
        let coefficients = integers(self);
        let probe = |i: i32| sign_at(&coefficients, &i.into(), &PROBES.into());
        let passes = |found: Ordering| found.is_gt() || (found.is_eq() && sign == Sign::NotNegative);
        if !(0..=PROBES).rev().map(probe).all(passes) {
            return false;
        }
        if descartes_bound(&coefficients) == 0 {
            return true;
        }
        // Roots at the ends are often repeated, and without them the rest is seldom so.
        let (mut inner, var) = (self.clone(), self.main_var().unwrap_or(Var::S));
        for end in [Self::var(var), Self::one() - Self::var(var)] {
            inner.divide_out(&end);
        }
        let forbidden_roots = match sign {
            Sign::Positive => inner.square_free(),
            Sign::NotNegative => {
                let by_multiplicity = inner.square_free_factors().into_iter();
                by_multiplicity.filter(|(_, power)| power % 2 == 1).map(|(factor, _)| factor).product()
            }
        };
        let starts_positive = coefficients.iter().find(|a| !a.is_zero()).is_some_and(Signed::is_positive);
        starts_positive && isolate(integers(&forbidden_roots)).next().is_none()
    }

    /// Whether a polynomial in one variable stays clear of zero from 0 to 1, by far more than the
    /// uncertainty that a [`Root`] leaves in its coefficients.
    pub(crate) fn is_clearly_positive(&self) -> bool {
        let margin = Self::from(BigInt::one() << self.bits());
        (self * &(BigInt::one() << (ROOT_BITS - 16)).into() - margin)
            .has_sign_on_unit_interval(Sign::Positive)
    }

    /// Coprime square-free factors in the main variable, with their multiplicities.
    pub(crate) fn square_free_factors(&self) -> Vec<(Self, usize)> {
        let mut factors = Vec::new();
        let (mut rest, mut distinct) = (self.clone(), self.square_free());
        for power in 1.. {
            if distinct.is_one() {
                break;
            }
            rest = rest.exact_div(&distinct);
            let repeated = distinct.gcd(&rest);
            factors.push((distinct.exact_div(&repeated), power));
            distinct = repeated;
        }
        factors.retain(|(factor, _)| !factor.is_one());
        factors
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rational::{ratio, to_f64};

    fn line(slope: i32, root_times_slope: i32) -> Poly {
        Poly::var(Var::S) * slope.into() - root_times_slope.into()
    }

    #[test]
    fn rational_roots_are_exact_and_others_are_close() {
        let two = Poly::var(Var::S).pow(2) - 2.into();
        let roots =
            real_roots(&[line(3, 4).pow(2) * line(1, 0) * two.clone(), line(2, -1) * two * line(1, 2)]);
        let exact: Vec<_> = roots.iter().map(|root| root.exact().cloned()).collect();
        assert_eq!(
            exact,
            [None, Some(ratio(-1, 2)), Some(ratio(0, 1)), Some(ratio(4, 3)), None, Some(ratio(2, 1))]
        );
        assert_eq!(to_f64(&roots[4].low), 2f64.sqrt());
    }

    #[test]
    fn touching_zero_is_told_from_crossing_it() {
        let touching = line(3, 1).pow(2);
        assert!(touching.has_sign_on_unit_interval(Sign::NotNegative));
        assert!(!touching.has_sign_on_unit_interval(Sign::Positive));
        let narrow_dip = line(3000, 1000) * line(3000, 1001);
        assert!(!narrow_dip.has_sign_on_unit_interval(Sign::NotNegative));
    }
}
