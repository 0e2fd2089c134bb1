//! Where a scheme is stable, and where its linear system is singular.

mod set;
mod symbol;

use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::poly::Sign;
use crate::rational::ratio;
use crate::{Model, Point, Poly, Rational, Relation, Var};
pub use set::{End, Interval, IntervalSet};
use symbol::{Symbol, real_and_imaginary, squared_modulus};

/// Past these sizes the exact route takes more than about a second, and a set is sampled instead.
const MAX_SYMBOL_COST: usize = 200_000;
const MAX_RESULTANT_DEGREE: usize = 130;

const ALONG_X: [i32; 2] = [1, 0];

/// Polynomials in `var` alone, between whose roots the signs of `poly` on `0 <= s <= 1` keep
/// their pattern. `None` if they would take too long to find.
fn critical_polys(poly: &Poly, var: Var) -> Option<Vec<Poly>> {
    if poly.is_zero() {
        return Some(Vec::new());
    }
    let fixed = poly.content(Var::S);
    let rest = poly.exact_div(&fixed);
    let rest = rest.exact_div(&rest.content(var));
    let resultant_degree = |p: &Poly| (2 * p.degree(Var::S)).saturating_sub(1) * p.degree(var);
    if resultant_degree(&rest) > 4 * MAX_RESULTANT_DEGREE {
        return None;
    }
    let moving = rest.square_free();
    let at = |s: i32| moving.substitute(Var::S, &s.into());
    // The factor in s alone is left out: its signs are the same for every value of `var`.
    (resultant_degree(&moving) <= MAX_RESULTANT_DEGREE)
        .then(|| vec![fixed, at(0), at(1), moving.eliminate(&moving.derivative(), Var::S)])
}

/// Sixteenths near zero, quarters out to `reach`, and then doublings. Halves would not do: they can
/// all be exact shifts of a three-level scheme that is unstable between them.
fn samples(reach: i32, unbounded: bool) -> Vec<Rational> {
    let mut positive: Vec<_> = (1..=32).map(|i| ratio(i, 16)).collect();
    let last_half = 2 * i64::from(reach.max(3)) + 1;
    positive.extend((5..=last_half).flat_map(|i| [ratio(2 * i - 1, 4), ratio(i, 2)]));
    positive.extend(
        (1..=if unbounded { 10 } else { 0 }).map(|doublings| ratio((last_half << doublings) * 2 + 1, 4)),
    );
    let negative = positive.iter().rev().map(|value| -value);
    negative.chain([Rational::zero()]).chain(positive.iter().cloned()).collect()
}

/// The stable values of the symbol's one free parameter.
fn stable_values(symbol: &Symbol, var: Var, fallback_samples: &[Rational]) -> IntervalSet {
    let is_stable = |value: &Rational| symbol.at(var, value).is_stable();
    let exactly = || {
        let conditions = (symbol.cost(var) <= MAX_SYMBOL_COST).then(|| symbol.conditions())?;
        // Zero is always looked at: a scheme may be stable there and nowhere else.
        let mut critical = vec![Poly::var(var), symbol.lead().content(Var::Z)];
        for (poly, _) in &conditions {
            critical.extend(critical_polys(poly, var)?);
        }
        // Roots move continuously, so the limit of stable values fails only if two merge.
        let at_irrational = |near: &Rational, touches_set: bool| {
            let mut strict = conditions.iter().filter(|(_, sign)| *sign == Sign::Positive);
            touches_set && strict.all(|(poly, _)| poly.at(var, near, 0).is_clearly_positive())
        };
        Some(IntervalSet::between_roots(&critical, is_stable, at_irrational))
    };
    exactly().unwrap_or_else(|| IntervalSet::sampled(fallback_samples, is_stable))
}

impl Relation {
    fn reach(&self) -> i32 {
        self.points().map(|point| point.x.abs().max(point.y.abs())).max().unwrap_or(0)
    }

    fn samples(&self) -> Vec<Rational> {
        // An explicit scheme is unstable once the characteristic leaves its stencil.
        samples(self.reach(), !self.is_explicit())
    }

    /// The symbol of pure advection along a line.
    fn line_symbol(&self) -> Symbol {
        let symbol = Symbol::new(self, ALONG_X);
        if self.model == Model::Diffusion { symbol.at(Var::D, &Rational::zero()) } else { symbol }
    }

    /// Whether the root condition holds at these values of the model's variables, by an exact
    /// test of every wave. In two dimensions, waves in 16 directions are tested.
    pub fn is_stable_at(&self, numbers: &[Rational]) -> bool {
        if let (Some(set), [c, rest @ ..]) = (self.interpolation_stable_set(), numbers)
            && rest.iter().all(Zero::is_zero)
        {
            return set.covers(Some(c), Some(c), true);
        }
        let is_stable_along = |direction| {
            let values = self.model.variables().iter().zip(numbers);
            values
                .fold(Symbol::new(self, direction), |symbol, (&var, value)| symbol.at(var, value))
                .is_stable()
        };
        if self.model != Model::Plane {
            return is_stable_along(ALONG_X);
        }
        let directions = (0..=3).flat_map(|x| (-3..=3).map(move |y| [x, y]));
        directions.filter(|&[x, y]: &[i32; 2]| x.gcd(&y) == 1 && (x > 0 || y > 0)).all(is_stable_along)
    }

    /// The stable Courant numbers, of either sign and unmirrored. With diffusion they are those at
    /// `d = 0`, and in two dimensions those along the diagonal `cx = cy >= 0`.
    pub fn stable_set(&self) -> IntervalSet {
        if self.model == Model::Plane {
            return self.stable_along([ratio(1, 1), ratio(1, 1)]);
        }
        self.interpolation_stable_set().unwrap_or_else(|| self.stable_set_by_signs())
    }

    fn stable_set_by_signs(&self) -> IntervalSet {
        stable_values(&self.line_symbol(), Var::C, &self.samples())
    }

    /// The stable diffusion numbers at one Courant number.
    pub fn stable_diffusion(&self, c: &Rational) -> IntervalSet {
        stable_values(&Symbol::new(self, ALONG_X).at(Var::C, c), Var::D, &samples(self.reach(), true))
    }

    /// The `t >= 0` for which a two-dimensional scheme is stable at `(cx, cy) = t direction`. Sampled.
    pub fn stable_along(&self, direction: [Rational; 2]) -> IntervalSet {
        let samples: Vec<_> = self
            .samples()
            .into_iter()
            .filter(|t| !t.is_negative() && (t * ratio(4, 1)).is_integer())
            .collect();
        IntervalSet::sampled(&samples, |t| self.is_stable_at(&[t * &direction[0], t * &direction[1]]))
    }

    /// The closed form for interpolation on consecutive points: the
    /// departure point must lie in the middle cell or two, or else on a point.
    fn interpolation_stable_set(&self) -> Option<IntervalSet> {
        let offsets: Vec<_> = self.level(0).map(|(point, _)| i64::from(point.x)).collect();
        let (&low, &high) = (offsets.first()?, offsets.last()?);
        let is_interpolation = self.order() + 1 == offsets.len() && self.order() as i64 == high - low;
        if self.model == Model::Plane || self.depth() != 1 || !self.is_explicit() || !is_interpolation {
            return None;
        }
        let width = 2 - (high - low) % 2;
        let start = -(low + high + width) / 2;
        let interval = |min: i64, max: i64| Interval {
            min: Some(End::closed(ratio(min, 1))),
            max: Some(End::closed(ratio(max, 1))),
        };
        let shifts = |range: std::ops::Range<i64>| range.map(|c| interval(c, c));
        let intervals = shifts(-high..start)
            .chain([interval(start, start + width)])
            .chain(shifts(start + width + 1..1 - low));
        Some(IntervalSet { intervals: intervals.collect(), is_sampled: false })
    }

    /// The Courant numbers (at `d = 0`) at which the new level's symbol vanishes for some wave. The
    /// periodic system is singular there on every grid that holds that wave.
    pub fn singular_set(&self) -> IntervalSet {
        if self.model == Model::Plane
            || self.points().all(|point| point.level < 1 || point == Point::new(1, 0))
                && self.level_sum(1).as_integer().is_some()
        {
            return IntervalSet::default();
        }
        let lead = self.line_symbol().lead().clone();
        let modulus_at = |c: &Rational| squared_modulus(&lead.at(Var::C, c, 0));
        let is_singular = |c: &Rational| !modulus_at(c).has_sign_on_unit_interval(Sign::Positive);
        let exactly = || {
            let (real, imaginary) = real_and_imaginary(&lead);
            let shared = real.gcd(&imaginary);
            if real.degree(Var::S) * lead.degree(Var::C) > MAX_RESULTANT_DEGREE / 2 || shared.is_zero() {
                return None;
            }
            let mut critical = critical_polys(&shared, Var::C)?;
            critical.extend([1, -1].map(|z| lead.substitute(Var::Z, &z.into())));
            critical.push(real.exact_div(&shared).eliminate(&imaginary.exact_div(&shared), Var::S));
            let vanishes_whole = |near: &Rational| {
                let factor = lead.content(Var::Z).square_free();
                let sign = |step: i64| factor.at(Var::C, &(near + ratio(step, 1 << 60)), 0).leads_negative();
                sign(-1) != sign(1)
            };
            Some(IntervalSet::between_roots(&critical, is_singular, |near, touches_set| {
                touches_set || vanishes_whole(near) || !modulus_at(near).is_clearly_positive()
            }))
        };
        exactly().unwrap_or_else(|| IntervalSet::sampled(&self.samples(), is_singular))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_agrees_with_the_sign_conditions() {
        for points in 2..=8 {
            for low in -points..=1 {
                let stencil: Vec<_> =
                    (low..low + points).map(|x| Point::new(0, x)).chain([Point::new(1, 0)]).collect();
                let relation = Relation::highest_order(&stencil, Model::Advection).unwrap();
                assert_eq!(
                    relation.interpolation_stable_set(),
                    Some(relation.stable_set_by_signs()),
                    "{stencil:?}"
                );
            }
        }
    }
}
