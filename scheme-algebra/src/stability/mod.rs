//! Where a scheme is stable, and where its linear system is singular.

mod rounded;
mod sampling;
mod set;
mod symbol;

use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::poly::Sign;
use crate::rational::ratio;
use crate::{Model, Point, Poly, Rational, Relation, Var};
use sampling::{Test, samples};
pub use set::{End, Interval, IntervalSet};
use symbol::{Condition, Symbol, real_and_imaginary, squared_modulus};

/// Past these sizes the exact route takes more than about a second, and a set is sampled instead.
const MAX_SYMBOL_COST: usize = 200_000;
const MAX_RESULTANT_DEGREE: usize = 130;

/// Roughly the most nanoseconds for an exact test at one point. Past it, only floating point is used.
const MAX_TEST_COST: u64 = 400_000_000;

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

/// The same for a condition's margin.
fn critical_polys_of(condition: &Condition, var: Var) -> Option<Vec<Poly>> {
    let Some([a, b]) = condition.moduli.as_ref().filter(|[a, b]| a.gcd(b).degree(Var::S) == 0) else {
        return critical_polys(&condition.margin, var);
    };
    let mut critical = [critical_polys(&(a - b), var)?, critical_polys(&(a + b), var)?].concat();
    // A root of one factor meets a root of the other where both moduli vanish.
    critical.push(a.eliminate(b, Var::S));
    Some(critical)
}

/// A number with as many digits as those that are tried in the search for an end.
fn typical() -> Rational {
    ratio(3_001, 10_000)
}

/// The stable values of the symbol's one free parameter.
fn stable_values(symbol: &Symbol, var: Var, fallback_samples: &[Rational]) -> IntervalSet {
    let exactly = || {
        let conditions = (symbol.cost(var) <= MAX_SYMBOL_COST).then(|| symbol.conditions())?;
        // Zero is always looked at: a scheme may be stable there and nowhere else.
        let mut critical = vec![Poly::var(var), symbol.lead().content(Var::Z)];
        for condition in &conditions {
            critical.extend(critical_polys_of(condition, var)?);
        }
        // Roots move continuously, so the limit of stable values fails only if two merge.
        let at_irrational = |near: &Rational, touches_set: bool| {
            let mut strict = conditions.iter().filter(|condition| condition.sign == Sign::Positive);
            touches_set && strict.all(|condition| condition.margin.at(var, near, 0).is_clearly_positive())
        };
        let is_stable = |value: &Rational| {
            let symbol = symbol.at(var, value);
            symbol.may_be_stable() && symbol.meets_conditions()
        };
        Some(IntervalSet::between_roots(&critical, is_stable, at_irrational))
    };
    exactly().unwrap_or_else(|| stable_samples(fallback_samples, |value| vec![symbol.at(var, value)]))
}

fn may_be_stable(symbols: &[Symbol]) -> bool {
    symbols.iter().all(Symbol::may_be_stable)
}

/// Whether those that can be tested exactly are stable. The directions of a plane share the budget,
/// and have many near-double roots, which slow a test.
fn are_confirmed(symbols: &[Symbol]) -> bool {
    let most = MAX_TEST_COST / (symbols.len() as u64).pow(2);
    symbols.iter().filter(|symbol| symbol.test_cost() <= most).all(Symbol::meets_conditions)
}

/// The values at which all of their `symbols` are stable.
fn stable_samples(samples: &[Rational], symbols: impl Fn(&Rational) -> Vec<Symbol>) -> IntervalSet {
    let cost = symbols(&typical()).iter().map(Symbol::test_cost).sum::<u64>().min(MAX_TEST_COST);
    Test::new(&|value| may_be_stable(&symbols(value)), &|value| are_confirmed(&symbols(value)), cost)
        .sampled(samples)
}

impl Relation {
    fn reach(&self) -> i32 {
        self.points().map(|point| point.x.abs().max(point.y.abs())).max().unwrap_or(0)
    }

    fn samples(&self) -> Vec<Rational> {
        // An explicit scheme is unstable once the characteristic leaves its stencil.
        samples(self.reach(), !self.is_explicit())
    }

    /// The symbol along a line in the variable `free`, with the others at their `numbers`, or else at 0.
    fn symbol_in(&self, free: Var, numbers: &[Rational]) -> Symbol {
        let others = self.model.variables().iter().enumerate().filter(|(_, var)| **var != free);
        others.fold(Symbol::new(self, ALONG_X), |symbol, (i, &var)| {
            symbol.at(var, &numbers.get(i).cloned().unwrap_or_default())
        })
    }

    /// The symbol of the leading term alone.
    fn line_symbol(&self) -> Symbol {
        self.symbol_in(self.model.variables()[0], &[])
    }

    /// Whether the root condition holds at these values of the model's variables, by an exact
    /// test of every wave. In two dimensions, waves in 16 directions are tested. For a very wide
    /// scheme of several levels, where that would take long, many waves are tested in floating point.
    /// It is false while there are [parameters](Self::has_parameters).
    ///
    /// # Panics
    /// If there are fewer `numbers` than variables.
    pub fn is_stable_at(&self, numbers: &[Rational]) -> bool {
        assert!(numbers.len() >= self.model.variables().len(), "each variable needs a number");
        if self.has_parameters() {
            return false;
        }
        if let (Some(set), [c, rest @ ..]) = (self.interpolation_stable_set(), numbers)
            && rest.iter().all(Zero::is_zero)
        {
            return set.covers(Some(c), Some(c), true);
        }
        let symbols = self.symbols_at(numbers);
        may_be_stable(&symbols) && are_confirmed(&symbols)
    }

    /// The symbol of each direction in which waves are tested.
    fn symbols_at(&self, numbers: &[Rational]) -> Vec<Symbol> {
        let along = |direction| {
            let values = self.model.variables().iter().zip(numbers);
            values.fold(Symbol::new(self, direction), |symbol, (&var, value)| symbol.at(var, value))
        };
        if self.model != Model::Plane {
            return vec![along(ALONG_X)];
        }
        let directions = (0..=3).flat_map(|x| (-3..=3).map(move |y| [x, y]));
        directions.filter(|&[x, y]: &[i32; 2]| x.gcd(&y) == 1 && (x > 0 || y > 0)).map(along).collect()
    }

    /// The stable values of the first number, of either sign and unmirrored, where any others are 0. In two
    /// dimensions they are those along the diagonal `cx = cy >= 0`. Like every set here, it is empty while there are
    /// [parameters](Self::has_parameters).
    pub fn stable_set(&self) -> IntervalSet {
        if self.has_parameters() {
            return IntervalSet::default();
        }
        if self.model == Model::Plane {
            return self.stable_along([ratio(1, 1), ratio(1, 1)]);
        }
        self.interpolation_stable_set().unwrap_or_else(|| self.stable_set_by_signs())
    }

    fn stable_set_by_signs(&self) -> IntervalSet {
        stable_values(&self.line_symbol(), self.model.variables()[0], &self.samples())
    }

    /// The stable diffusion numbers at one Courant number.
    pub fn stable_diffusion(&self, c: &Rational) -> IntervalSet {
        let has_flow = self.model.variables()[0] == Var::C;
        self.stable_values_of(Var::D, if has_flow { std::slice::from_ref(c) } else { &[] })
    }

    /// The stable values of one variable in 1-D, with the others at their `numbers`. Those left out are 0.
    pub fn stable_values_of(&self, var: Var, numbers: &[Rational]) -> IntervalSet {
        if self.has_parameters() {
            return IntervalSet::default();
        }
        stable_values(&self.symbol_in(var, numbers), var, &samples(self.reach(), true))
    }

    /// The `t >= 0` for which a two-dimensional scheme is stable at `(cx, cy) = t direction`. Sampled.
    pub fn stable_along(&self, direction: [Rational; 2]) -> IntervalSet {
        if self.has_parameters() {
            return IntervalSet::default();
        }
        let mut samples = self.samples();
        // Each costs 16 tests, so far out a wide stencil has fewer. The last stays, as the bound.
        let last = samples.pop();
        let far_step = ratio(1 << (self.reach() / 2).max(1).ilog2(), 4);
        samples.retain(|t| {
            !t.is_negative()
                && (t / if *t <= ratio(2, 1) { ratio(1, 4) } else { far_step.clone() }).is_integer()
        });
        samples.extend(last);
        stable_samples(&samples, |t| self.symbols_at(&[t * &direction[0], t * &direction[1]]))
    }

    /// The closed form for interpolation on consecutive points: the
    /// departure point must lie in the middle cell or two, or else on a point.
    fn interpolation_stable_set(&self) -> Option<IntervalSet> {
        let offsets: Vec<_> = self.level(0).map(|(point, _)| i64::from(point.x)).collect();
        let (&low, &high) = (offsets.first()?, offsets.last()?);
        let is_interpolation = self.order() + 1 == offsets.len() && self.order() as i64 == high - low;
        let is_advective = matches!(self.model, Model::Advection | Model::Diffusion);
        if !is_advective || self.depth() != 1 || !self.is_explicit() || !is_interpolation {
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

    /// The values of the first number (the others being 0) at which the new level's symbol vanishes for some wave. The
    /// periodic system is singular there on every grid that holds that wave.
    pub fn singular_set(&self) -> IntervalSet {
        if self.model == Model::Plane
            || self.has_parameters()
            || self.points().all(|point| point.level < 1 || point == Point::new(1, 0))
                && self.level_sum(1).as_integer().is_some()
        {
            return IntervalSet::default();
        }
        let var = self.model.variables()[0];
        let lead = self.line_symbol().lead().clone();
        let modulus_at = |c: &Rational| squared_modulus(&lead.at(var, c, 0));
        let is_singular = |c: &Rational| {
            // A root on the unit circle is one of the reversed polynomial too.
            let level = lead.at(var, c, 0);
            let shared = level.gcd(&level.reversed(Var::Z, level.degree(Var::Z) + 1));
            !squared_modulus(&shared).has_sign_on_unit_interval(Sign::Positive)
        };
        let exactly = || {
            let (real, imaginary) = real_and_imaginary(&lead);
            if real.degree(Var::S).max(imaginary.degree(Var::S)) * lead.degree(var) > MAX_RESULTANT_DEGREE / 2
            {
                return None;
            }
            let shared = Some(real.gcd(&imaginary)).filter(|shared| !shared.is_zero())?;
            let mut critical = critical_polys(&shared, var)?;
            critical.extend([1, -1].map(|z| lead.substitute(Var::Z, &z.into())));
            critical.push(real.exact_div(&shared).eliminate(&imaginary.exact_div(&shared), Var::S));
            let vanishes_whole = |near: &Rational| {
                let factor = lead.content(Var::Z).square_free();
                let sign = |step: i64| factor.at(var, &(near + ratio(step, 1 << 60)), 0).leads_negative();
                sign(-1) != sign(1)
            };
            Some(IntervalSet::between_roots(&critical, is_singular, |near, touches_set| {
                touches_set || vanishes_whole(near) || !modulus_at(near).is_clearly_positive()
            }))
        };
        exactly().unwrap_or_else(|| Test::new(&|_| true, &is_singular, 0).sampled(&self.samples()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floating_point_never_denies_what_is_stable_and_sampling_finds_the_proved_ends() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut compared = 0;
        for _ in 0..40 {
            let (low, count) = (rng.i32(-2..=0), rng.i32(1..=3));
            let others = [Point::new(1, 0), Point::new(1, rng.i32(1..=2)), Point::new(-1, rng.i32(-1..=1))];
            let points: Vec<_> = (low..=low + count)
                .map(|x| Point::new(0, x))
                .chain(others.into_iter().filter(|point| point.x == 0 || rng.bool()))
                .collect();
            let Ok(relation) = Relation::highest_order(&points, Model::Advection) else { continue };
            let symbol = relation.line_symbol();
            for c in (-24..=24).map(|sixteenths| ratio(sixteenths, 16)) {
                let at = symbol.at(Var::C, &c);
                assert!(
                    at.may_be_stable() || at.lead().is_zero() || !at.meets_conditions(),
                    "{points:?} at {c}"
                );
            }
            let sampled = stable_samples(&relation.samples(), |c| vec![symbol.at(Var::C, c)]);
            let proved = relation.stable_set_by_signs();
            for (low, high) in
                proved.intervals().iter().map(Interval::bounds).filter(|(low, high)| high - low > 0.25)
            {
                let is_near = |a: f64, b: f64| a == b || (a - b).abs() < 2e-4;
                let mut found = sampled.intervals().iter().map(Interval::bounds);
                assert!(
                    found.any(|(a, b)| is_near(a, low) && is_near(b, high)),
                    "{points:?}: {sampled}, not {proved}"
                );
                compared += 1;
            }
        }
        assert!(compared > 20);
    }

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
