//! Taylor expansion: order conditions and the modified equivalent PDE (MEPDE).
//!
//! With `x = dx d/dx`, one exact step multiplies `u` by `exp(E)`, whose series is in [`Moments`]. The
//! scheme's physical mode multiplies it by `exp(E + sum defect_q x^q/q!)`. Putting that into the
//! relation gives the defects one after another. Every series here lists `q!` times its terms.

use num_traits::{One, Zero};

use crate::limits::MAX_TERMS;
use crate::model::Heading;
use crate::moments::{Moments, choose, factorial, speed};
use crate::{Error, Model, Poly, RationalFn, Relation, Term, Var};

/// The orders of a MEPDE that are never refused.
const ALWAYS_TERMS: usize = 4;
const MAX_EARLY_WORK: u64 = 1_800_000;

struct Level {
    level: Poly,
    points: Vec<Moments>,
    /// The level's part of the relation, applied to the exact solution.
    exact: Vec<RationalFn>,
    /// `exp(level * defects)`.
    drift: Vec<RationalFn>,
}

/// The defects, from `q = 1` on.
struct Defects {
    levels: Vec<Level>,
    /// How many powers of `x` a defect lags in the residual: 1 at the wave equation's double root, or else 0.
    lag: usize,
    minus_inverse_rate: RationalFn,
    found: Vec<RationalFn>,
    /// The products of machine words so far.
    work: u64,
}

impl Level {
    fn extend(&mut self) {
        let mut sum = Poly::zero();
        self.points.iter_mut().for_each(|point| point.add_next_term(&mut sum));
        self.exact.push(sum.into());
    }
}

/// The term `q` of the relation on the exact solution, with each level counted `power` times by its number.
fn moment_in_time(levels: &[Level], q: usize, power: usize) -> RationalFn {
    levels.iter().map(|l| &l.exact[q] * &l.level.pow(power).into()).sum()
}

fn inconsistent<T>(reason: impl Into<String>) -> Result<T, Error> {
    Err(Error::Inconsistent(reason.into()))
}

/// Refuses levels that are not those of a scheme for the wave equation.
fn check_double_root(levels: &[Level]) -> Result<(), Error> {
    let bend = moment_in_time(levels, 0, 2);
    if !moment_in_time(levels, 0, 1).is_zero() {
        return inconsistent("it has a first derivative in time, and the wave equation has none");
    }
    if !moment_in_time(levels, 1, 0).is_zero() {
        return inconsistent("it has a first derivative in space, and the wave equation has none");
    }
    let Some(over_bend) = bend.inverse() else { return inconsistent("it has no second derivative in time") };
    let excess = moment_in_time(levels, 2, 0) * over_bend;
    if !excess.is_zero() {
        let c = RationalFn::from(Var::C);
        return inconsistent(format!(
            "a step has {} times dx^2 u_xx, where it should have c^2",
            &c * &c - excess
        ));
    }
    Ok(())
}

impl Defects {
    fn new(relation: &Relation, heading: Heading) -> Result<Self, Error> {
        let model = relation.model;
        let start = |level: i32| Level {
            level: level.into(),
            points: relation
                .level(level)
                .map(|(point, a)| Moments::new(*point, model, heading).times(a.clone()))
                .collect(),
            exact: Vec::new(),
            drift: vec![RationalFn::one()],
        };
        let mut levels: Vec<_> = (1 - relation.depth() as i32..=1).map(start).collect();
        levels.iter_mut().for_each(Level::extend);
        let total: Poly = relation.coefficients.values().cloned().sum();
        if !total.is_zero() {
            let factor = RationalFn::one() - RationalFn::new(&total, &relation.level_sum(1));
            return inconsistent(format!("a step multiplies a constant field by {factor}, not by 1"));
        }
        let lag = model.time_derivative() - 1;
        if model == Model::Wave {
            for level in &mut levels {
                level.extend();
                level.extend();
                level.drift.push(RationalFn::zero());
            }
            check_double_root(&levels)?;
        }
        let inverse_rate = moment_in_time(&levels, lag, 1).inverse().ok_or(Error::NoTimeDerivative)?;
        let found = vec![RationalFn::zero(); 1 + lag];
        Ok(Self { levels, lag, minus_inverse_rate: -inverse_rate, found, work: 0 })
    }

    /// That of `x^q`, which it finds if it has not yet.
    fn at(&mut self, q: usize) -> RationalFn {
        while self.found.len() <= q {
            self.find_next();
        }
        self.found[q].clone()
    }

    fn find_next(&mut self) {
        let q = self.found.len();
        let power = q + self.lag;
        let mut product = |a: &RationalFn, b: &RationalFn, factor: &dyn Fn() -> Poly| {
            if a.is_zero() || b.is_zero() {
                return RationalFn::zero();
            }
            self.work += a.words() * b.words();
            a * b * factor().into()
        };
        // The residual that there would be if this defect were zero.
        let mut residual = RationalFn::zero();
        for l in &mut self.levels {
            l.extend();
            for n in q..=power {
                let known = (1..q).map(|i| {
                    product(&self.found[i], &l.drift[n - i], &|| choose(n - 1, i - 1) * l.level.clone())
                });
                l.drift.push(known.sum());
            }
            let terms = (0..=power).map(|i| product(&l.drift[i], &l.exact[power - i], &|| choose(power, i)));
            residual = residual + terms.sum();
            l.drift.truncate(q + 1);
        }
        let defect =
            residual * (&self.minus_inverse_rate * &RationalFn::new(&Poly::one(), &choose(power, q)));
        self.work += defect.words() * defect.denominator().words();
        for l in &mut self.levels {
            l.drift[q] = &l.drift[q] + &(&defect * &l.level.clone().into());
        }
        self.found.push(defect);
    }

    /// The term `q` of the square of the physical mode's exponent, over `c^2`, less the exact one.
    fn of_squared_frequency(&mut self, q: usize, heading: Heading) -> RationalFn {
        let c = Poly::var(Var::C);
        let linear = self.at(q - 1) * RationalFn::new(&(-2 * heading.sign() * q as i32).into(), &c);
        let square: RationalFn =
            (2..q - 1).map(|i| &self.found[i] * &self.found[q - i] * choose(q, i).into()).sum();
        linear + square * RationalFn::new(&Poly::one(), &c.pow(2))
    }
}

/// The derivative by `number` where all the `numbers` are zero, unless there is a pole.
fn slope_at_rest(function: &RationalFn, number: Var, numbers: &[Var]) -> Option<RationalFn> {
    let [top, bottom] = [function.numerator(), function.denominator()].map(|poly| {
        let others = numbers.iter().filter(|other| **other != number);
        let mut powers =
            others.fold(poly.clone(), |rest, &var| rest.substitute(var, &Poly::zero())).coefficients(number);
        powers.resize_with(2, Poly::zero);
        powers
    });
    (!bottom[0].is_zero())
        .then(|| RationalFn::new(&(&top[1] * &bottom[0] - &top[0] * &bottom[1]), &bottom[0].pow(2)))
}

fn coefficient_of_k(function: &RationalFn, power: usize) -> RationalFn {
    let coefficients = function.numerator().coefficients(Var::K);
    coefficients.get(power).map_or_else(RationalFn::zero, |top| RationalFn::new(top, function.denominator()))
}

/// A term `coefficient dx^p dy^q/dt d^(p+q)u/dx^p dy^q` on the right of a two-dimensional MEPDE.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlaneTerm {
    /// `[p, q]`.
    pub derivatives: [usize; 2],
    /// A function of `cx` and `cy`.
    pub coefficient: RationalFn,
}

impl Relation {
    /// Its order and the waves that set it, or why it is inconsistent.
    pub(crate) fn derive_order(&self) -> Result<(usize, Heading), Error> {
        let orders =
            Heading::of(self.model).iter().map(|&heading| Ok((self.order_towards(heading)?, heading)));
        let orders: Vec<_> = orders.collect::<Result<_, Error>>()?;
        Ok(orders.into_iter().min_by_key(|(order, _)| *order).expect("waves have a heading"))
    }

    fn order_towards(&self, heading: Heading) -> Result<usize, Error> {
        let mut defects = Defects::new(self, heading)?;
        // This ends: no finite stencil is exact for every step.
        let q = (1..).find(|&q| !defects.at(q).is_zero()).expect("the range has no end");
        let lowest = self.model.leading_term().derivative();
        if q > lowest {
            return Ok(q - lowest);
        }
        let moved = RationalFn::from(speed(self.model)) - defects.at(1);
        match (self.model, q) {
            (Model::Plane, _) => {
                let [x, y] = [0, 1].map(|power| coefficient_of_k(&moved, power));
                inconsistent(format!("a step moves the field by ({x}, {y}) cells, not by (cx, cy)"))
            }
            (_, 1) => {
                inconsistent(format!("a step moves the field by {moved} cells, not by {}", speed(self.model)))
            }
            _ => Err(self.wrong_term(q, &defects.at(q))),
        }
    }

    fn wrong_term(&self, q: usize, defect: &RationalFn) -> Error {
        let term = Term::ALL[q - 1];
        let is_present = self.model.terms().any(|own| own == term);
        let exact = Poly::var(term.number()) * (i32::from(is_present) * term.sign()).into();
        let found = RationalFn::from(exact.clone()) + defect * &RationalFn::new(&Poly::one(), &factorial(q));
        Error::Inconsistent(format!(
            "a step adds {found} times {} {}, where {} adds {exact}",
            term.length_scale(),
            term.derivative_name(),
            self.model
        ))
    }

    /// Refuses a scheme that has a higher term of its equation wrong. With the numbers held fixed, that term
    /// fades as the grid is refined, so the order does not show it.
    #[doc(hidden)]
    pub fn check_each_term(&self) -> Result<(), Error> {
        let mut defects = Defects::new(self, self.heading)?;
        for term in self.model.terms().skip(1) {
            for q in 2..=term.derivative() {
                let slope = slope_at_rest(&defects.at(q), term.number(), self.model.variables());
                if let Some(slope) = slope.filter(|slope| !slope.is_zero()) {
                    return Err(self.wrong_term(q, &(slope * term.number().into())));
                }
            }
        }
        Ok(())
    }

    fn series(&self) -> Defects {
        Defects::new(self, self.heading).expect("a relation is consistent")
    }

    /// The power of the first defect that is not zero.
    fn leading_defect(&self) -> usize {
        self.order() + self.model.leading_term().derivative()
    }

    fn defects(&self) -> impl Iterator<Item = (usize, RationalFn)> + use<> {
        let mut defects = self.series();
        (self.leading_defect()..).map(move |q| (q, defects.at(q)))
    }

    /// Refuses a `count` of orders of the MEPDE that would take more than some seconds to find.
    pub fn check_terms(&self, count: usize) -> Result<(), Error> {
        if count <= ALWAYS_TERMS {
            return Ok(());
        }
        // The work grows as a high power of the count, so the first third soon shows it.
        let mut defects = self.series();
        defects.at(self.leading_defect() - 1);
        defects.work = 0;
        for _ in 0..count.div_ceil(3).max(ALWAYS_TERMS) {
            defects.find_next();
            if count > MAX_TERMS || defects.work > MAX_EARLY_WORK {
                return Err(Error::TooManyTerms(count));
            }
        }

        Ok(())
    }

    /// The first `count` coefficients `(q, eta_q)`, from the leading one on, of the terms
    /// `sum k dx^(q-m)/q! eta_q d^q u/dx^q` that the scheme adds on the right of its equation. Here `k` is
    /// the coefficient of the lowest derivative in space, and `m` its order: `a` and 1 for advection, `mu` and 2
    /// for heat, `a^2` and 2 for waves.
    ///
    /// With several time levels they are those of the physical mode. In two dimensions there are
    /// none: see [`Self::plane_terms`].
    pub fn eta(&self, count: usize) -> Vec<(usize, RationalFn)> {
        let over_number = RationalFn::new(&Poly::one(), &Poly::var(self.model.leading_term().number()));
        match self.model {
            Model::Plane => Vec::new(),
            Model::Wave => {
                let mut defects = self.series();
                let powers = (self.leading_defect() + 1..).take(count);
                powers.map(|q| (q, defects.of_squared_frequency(q, self.heading))).collect()
            }
            _ => self.defects().take(count).map(|(q, defect)| (q, &defect * &over_number)).collect(),
        }
    }

    /// The non-zero MEPDE terms of the first `count` total orders, from the leading one on.
    pub fn plane_terms(&self, count: usize) -> Vec<PlaneTerm> {
        let mut terms = Vec::new();
        for (q, defect) in self.defects().take(count) {
            let scaled = defect * RationalFn::new(&Poly::one(), &factorial(q));
            let term =
                |y: usize| PlaneTerm { derivatives: [q - y, y], coefficient: coefficient_of_k(&scaled, y) };
            terms.extend((0..=q).map(term).filter(|term| !term.coefficient.is_zero()));
        }
        terms
    }

    /// The order when the equation's coefficients and its last number are held fixed. With diffusion those are
    /// `mu` and `d`, so that `dt` shrinks as `dx^2` and `c` as `dx`.
    /// Zero or less means that the scheme does not converge on that path.
    pub fn diffusive_order(&self) -> i32 {
        let highest = match self.model {
            Model::Evolution(_) | Model::Wave => self.model.highest_term().derivative(),
            _ => Term::Diffusion.derivative(),
        };
        let shrinking = |var: Var| {
            self.model.terms().find(|term| term.number() == var).map_or(0, |term| highest - term.derivative())
        };
        // The relation is a series in the error of one step's exponent. This is the power of `dx` in its term `j`.
        let mut levels = self.series().levels;
        let mut power_of_dx = |j: usize| {
            let mut least = usize::MAX;
            for q in 0.. {
                if q >= least {
                    break;
                }
                levels.iter_mut().filter(|level| level.exact.len() == q).for_each(Level::extend);
                let power = moment_in_time(&levels, q, j).numerator().weighted_valuation(&shrinking);
                least = least.min(power.map_or(usize::MAX, |power| q + power));
            }
            least as i32
        };
        // Newton's polygon gives the size of the least root. The first term alone decides, unless it vanishes
        // on this path.
        let residual = power_of_dx(0);
        let errors = (1..=self.depth()).map(|j| (residual - power_of_dx(j)).div_euclid(j as i32));
        errors.max().unwrap_or(0) - highest as i32
    }
}
