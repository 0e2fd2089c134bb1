//! The method of lines: a derivative on a stencil, advanced by a time method.

use std::collections::BTreeMap;

use num_traits::{One, Zero};

use crate::linear_system::LinearSystem;
use crate::moments::factorial;
use crate::stencil::{check_points, lagrange_basis};
use crate::{
    Error, FluxForm, GridDerivative, MAX_POINTS, Model, Point, Poly, Rational, RationalFn, Relation, Term,
    Var,
};

const MAX_STAGES: usize = 16;
const MAX_HISTORY: usize = 6;

/// `Y = sum values[l] y[n-l] + h sum past_slopes[l] F(y[n-l]) + h sum slopes[i] F(Y[i])`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub struct Stage {
    pub values: Vec<Rational>,
    pub past_slopes: Vec<Rational>,
    pub slopes: Vec<Rational>,
}

/// A general linear method for `y' = F(y)`, defined by its coefficients.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimeMethod {
    /// Steps that are taken in turn. The last stage of each is its result.
    steps: Vec<Vec<Stage>>,
}

impl TimeMethod {
    /// The Runge-Kutta method of a Butcher tableau, explicit or not. Short rows end in zeros.
    pub fn tableau(a: Vec<Vec<Rational>>, b: Vec<Rational>) -> Result<Self, Error> {
        if b.is_empty() || a.len() != b.len() || a.iter().any(|row| row.len() > b.len()) {
            return Err(Error::TimeMethod(
                "a tableau needs one row of `a` for each entry of `b`, and no row longer than `b`",
            ));
        }
        if b.len() > MAX_STAGES {
            return Err(Error::TimeMethod("a tableau is limited to 16 stages; use fewer"));
        }
        let stage = |slopes| Stage { values: vec![Rational::one()], past_slopes: Vec::new(), slopes };
        Ok(Self { steps: vec![a.into_iter().chain([b]).map(stage).collect()] })
    }

    /// The linear multistep method whose `values` weigh levels n, n-1, ... and whose `slopes`
    /// weigh `h F` at levels n+1, n, n-1, ...
    pub fn multistep(values: Vec<Rational>, mut slopes: Vec<Rational>) -> Result<Self, Error> {
        if values.is_empty() || slopes.is_empty() || values.len().max(slopes.len() - 1) > MAX_HISTORY {
            return Err(Error::TimeMethod(
                "a multistep method needs `y` and `f`, and is limited to 6 known levels",
            ));
        }
        let past_slopes = slopes.split_off(1);
        Ok(Self { steps: vec![vec![Stage { values, past_slopes, slopes }]] })
    }

    /// The multistep `corrector`, with the result of `predictor` in its implicit term.
    pub fn corrected(predictor: &Self, corrector: &Self) -> Result<Self, Error> {
        match (&predictor.steps[..], &corrector.steps[..]) {
            ([stages], [last]) if last.len() == 1 && stages.len() <= MAX_STAGES => {
                let mut last = last[0].clone();
                last.slopes.splice(0..0, vec![Rational::zero(); stages.len() - 1]);
                Ok(Self { steps: vec![stages.iter().cloned().chain([last]).collect()] })
            }
            _ => Err(Error::TimeMethod("a corrector must be a multistep method, after at most 16 stages")),
        }
    }

    /// One step of `first`, then one of `second`, and so on.
    pub fn alternate(first: &Self, second: &Self) -> Result<Self, Error> {
        let method = Self { steps: [&first.steps[..], &second.steps[..]].concat() };
        if method.steps.len() != 2 || method.history() > 2 {
            return Err(Error::TimeMethod(
                "only two plain methods of at most three time levels can alternate",
            ));
        }
        Ok(method)
    }

    /// The Butcher tableau, if this is an explicit Runge-Kutta method. Row `i` has the weights of
    /// the `i` slopes before stage `i`, and the last row is `b`.
    pub fn explicit_tableau(&self) -> Option<Vec<Vec<Rational>>> {
        let [stages] = &self.steps[..] else { return None };
        let is_explicit = |(i, stage): (usize, &Stage)| {
            stage.values == [Rational::one()] && stage.slopes.iter().skip(i).all(Zero::is_zero)
        };
        if self.history() > 1 || !stages.iter().enumerate().all(is_explicit) {
            return None;
        }
        // The slope at level n, where a multistep form names it, is that of one more stage.
        let added = usize::from(stages.iter().any(|stage| !stage.past_slopes.is_empty()));
        let padded = |row: &[Rational], length: usize| -> Vec<_> {
            (0..length).map(|j| row.get(j).cloned().unwrap_or_else(Rational::zero)).collect()
        };
        let row = |(i, stage): (usize, &Stage)| {
            [padded(&stage.past_slopes, added), padded(&stage.slopes, i)].concat()
        };
        Some(vec![Vec::new(); added].into_iter().chain(stages.iter().enumerate().map(row)).collect())
    }

    /// The order of an explicit Runge-Kutta method on non-linear problems, which may be less than on
    /// linear ones. It is found from Butcher's conditions, one for each rooted tree.
    pub fn nonlinear_order(&self) -> Option<usize> {
        let tableau = self.explicit_tableau()?;
        let weighted = |values: &[Rational]| -> Vec<Rational> {
            tableau.iter().map(|row| row.iter().zip(values).map(|(a, value)| a * value).sum()).collect()
        };
        // By size: each tree's value at every stage, and the product of the sizes of its proper subtrees.
        let mut trees = vec![vec![(vec![Rational::one(); tableau.len()], 1)]];
        loop {
            let size = trees.len();
            let holds = |(values, density): &(Vec<Rational>, usize)| {
                weighted(values).last() == Some(&Rational::new(1.into(), (density * size).into()))
            };
            if !trees[size - 1].iter().all(holds) {
                return Some(size - 1);
            }
            let mut larger = Vec::new();
            for branch_size in 1..=size {
                for (branch, branch_density) in &trees[branch_size - 1] {
                    let branch = weighted(branch);
                    for (trunk, density) in &trees[size - branch_size] {
                        let values = trunk.iter().zip(&branch).map(|(a, b)| a * b).collect();
                        larger.push((values, density * branch_density * branch_size));
                    }
                }
            }
            larger.sort();
            larger.dedup();
            trees.push(larger);
        }
    }

    /// The shares `r` of a step, innermost first, if on a linear problem the method is
    /// `y + r[n] h F(... y + r[1] h F(y + r[0] h F(y)))`, as most explicit Runge-Kutta methods are.
    fn nested_shares(&self) -> Option<Vec<Rational>> {
        let [_, gain] = &self.recurrence().ok()?[..] else { return None };
        gain.denominator().as_integer()?;
        let powers = gain.numerator().coefficients(Var::Z);
        let share = |pair: &[Poly]| {
            (!pair[0].is_zero()).then(|| RationalFn::new(&pair[1], &pair[0]).as_constant())?
        };
        powers.windows(2).rev().map(share).collect()
    }

    /// The stages of each step. Steps are taken in turn.
    #[doc(hidden)]
    pub fn steps(&self) -> &[Vec<Stage>] {
        &self.steps
    }

    fn history(&self) -> usize {
        self.steps
            .iter()
            .flatten()
            .map(|stage| stage.values.len().max(stage.past_slopes.len()))
            .max()
            .unwrap_or(1)
    }

    /// The coefficients of levels n+1, n, ... in the recurrence that the method is for
    /// `h F(y) = z y`. Alternating steps both satisfy the characteristic equation of their
    /// product, which links every second level.
    fn recurrence(&self) -> Result<Vec<RationalFn>, Error> {
        if let [step] = &self.steps[..] {
            return Ok([-RationalFn::one()].into_iter().chain(gains(step, self.history())?).collect());
        }
        let (a, b) = (gains(&self.steps[0], 2)?, gains(&self.steps[1], 2)?);
        let trace = &a[0] * &b[0] + (&a[1] + &b[1]);
        Ok(vec![-RationalFn::one(), RationalFn::zero(), trace, RationalFn::zero(), -(&a[1] * &b[1])])
    }
}

/// What one step makes of each known level, as functions of `z`.
fn gains(stages: &[Stage], history: usize) -> Result<Vec<RationalFn>, Error> {
    let z = RationalFn::from(Var::Z);
    let entry =
        |row: &[Rational], i: usize| row.get(i).cloned().map_or_else(RationalFn::zero, RationalFn::from);
    let mut system = LinearSystem::new(stages.len());
    for (i, stage) in stages.iter().enumerate() {
        let mut row: Vec<_> = (0..stages.len()).map(|j| &z * &entry(&stage.slopes, j)).collect();
        row[i] = &row[i] - &RationalFn::one();
        row.extend((0..history).map(|l| entry(&stage.values, l) + &z * &entry(&stage.past_slopes, l)));
        system.require(row)?;
    }
    // The matrix is the identity at z = 0, so it is regular.
    Ok(system.solution().ok().and_then(|mut rows| rows.pop()).expect("every stage is determined"))
}

/// A compact stencil under an explicit Runge-Kutta method, as one forward step after another. With its stages
/// multiplied out, the band's condition number would be raised to their number.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct NestedStages {
    /// That of a whole forward step.
    pub forward: FluxForm<RationalFn>,
    /// Each stage adds this share of a forward step from the stage before, to the old values.
    pub shares: Vec<Rational>,
}

impl NestedStages {
    /// `None` if the stencils are explicit, or the method is not of this kind.
    pub fn new(derivatives: &[GridDerivative], time: &TimeMethod) -> Option<Self> {
        let euler = TimeMethod::tableau(vec![Vec::new()], vec![Rational::one()]).ok()?;
        let forward =
            Relation::of_derivatives(derivatives, &euler).ok().filter(|step| !step.is_explicit())?;
        Some(Self { forward: forward.flux_form()?, shares: time.nested_shares()? })
    }
}

impl Relation {
    /// The scheme that differences in space to the highest order on `offsets`, and steps with `time`.
    /// Its stages are multiplied out, so it is a stencil like any other.
    pub fn method_of_lines(offsets: &[i32], time: &TimeMethod, model: Model) -> Result<Self, Error> {
        check_points(&offsets.iter().map(|&offset| Point::new(0, offset)).collect::<Vec<_>>())?;
        if model == Model::Wave {
            return Err(Error::TimeMethod(
                "a time method steps an equation in u_t; give the wave equation its points, as in `older = [0], old = -1..=1`",
            ));
        }
        if offsets.len() <= model.highest_term().derivative() {
            return Err(Error::TooFewPoints(if model.is_transport() {
                "a first derivative needs two points, and diffusion three"
            } else {
                "a derivative needs one point more than its order"
            }));
        }
        let mut weights = Vec::new();
        for (offset, powers, bottom) in lagrange_basis(offsets) {
            let of_term = |term: Term| {
                &powers[term.derivative()]
                    * &(Poly::var(term.number()) * factorial(term.derivative()) * term.sign().into())
            };
            let top: Poly = model.terms().map(of_term).sum();
            weights.push((offset, RationalFn::new(&top, &bottom)));
        }
        Self::stepped(&weights, time, model)
    }

    /// The scheme that steps the sum of these derivatives with `time`. Its equation has a term for each. Its
    /// stages are multiplied out, so with a compact stencil it is implicit.
    pub fn of_derivatives(derivatives: &[GridDerivative], time: &TimeMethod) -> Result<Self, Error> {
        let model = Model::of_terms(derivatives.iter().map(GridDerivative::term))
            .ok_or(Error::TooFewPoints("an equation needs a derivative in space"))?;
        let increment: RationalFn = derivatives.iter().map(GridDerivative::increment).sum();
        let divisor = increment.denominator();
        let centre = divisor.valuation(Var::Z).midpoint(divisor.degree(Var::Z));
        let points =
            |side: &Poly| side.coefficients(Var::Z).iter().filter(|weight| !weight.is_zero()).count();
        let points = points(increment.numerator()).max(points(divisor));
        Self::multiplied_out([increment.numerator(), divisor], -(centre as i32), points, time, model)
    }

    /// The scheme that steps with `time`, where this one takes a forward step of the same differences in space.
    pub fn with_time_method(&self, time: &TimeMethod) -> Result<Self, Error> {
        let mut weights: BTreeMap<_, _> = self
            .weights()
            .into_iter()
            .filter(|(point, _)| point.level == 0)
            .map(|(point, weight)| (point.x, weight))
            .collect();
        let centre = weights.entry(0).or_insert_with(RationalFn::zero);
        *centre = &*centre - &RationalFn::one();
        weights.retain(|_, weight| !weight.is_zero());
        // Only then is the step `1 + h F`, for an `F` that does not depend on `h`.
        let is_proportional = |weight: &RationalFn| {
            let rest = self.model.variables().iter().fold(weight.numerator().clone(), |rest, &var| {
                rest.coefficients(var).into_iter().take(1).sum()
            });
            weight.denominator().main_var().is_none()
                && weight.numerator().total_degree() == 1
                && rest.is_zero()
        };
        if !self.is_explicit()
            || self.depth() > 1
            || self.model == Model::Plane
            || !weights.values().all(is_proportional)
        {
            return Err(Error::TimeMethod(
                "with a time method, the flux must be c (or d) times fixed weights of level n; remove `time`, or the other terms",
            ));
        }
        Self::stepped(&weights.into_iter().collect::<Vec<_>>(), time, self.model)
    }

    /// `weights` are those of `h F`, each with its offset.
    fn stepped(weights: &[(i32, RationalFn)], time: &TimeMethod, model: Model) -> Result<Self, Error> {
        let lowest = weights.iter().map(|(offset, _)| *offset).fold(0, i32::min);
        let shift = |cells: i32| Poly::var(Var::Z).pow((cells - lowest) as usize);
        let denominator = RationalFn::common_denominator(weights.iter().map(|(_, weight)| weight));
        let operator: Poly =
            weights.iter().map(|(offset, weight)| weight.cleared(&denominator) * shift(*offset)).sum();
        let divisor = denominator * shift(0);
        Self::multiplied_out([&operator, &divisor], lowest, weights.len(), time, model)
    }

    /// `h F` is `operator / divisor`. Both are polynomials in the shift by one cell, whose constant terms are at the
    /// offset `lowest`, and the longer has `points` terms.
    fn multiplied_out(
        [operator, divisor]: [&Poly; 2],
        lowest: i32,
        points: usize,
        time: &TimeMethod,
        model: Model,
    ) -> Result<Self, Error> {
        let recurrence = time.recurrence()?;
        let common = RationalFn::common_denominator(&recurrence);
        let levels: Vec<_> = recurrence.iter().map(|gain| gain.cleared(&common)).collect();
        let degree = levels.iter().map(|level| level.degree(Var::Z)).max().unwrap_or(0);
        let fewest_points = degree * points.saturating_sub(1) + 1;
        if fewest_points > MAX_POINTS {
            return Err(Error::TooManyPoints(fewest_points));
        }
        let mut coefficients = BTreeMap::new();
        for (age, level) in (0..).zip(levels) {
            let powers = level.at_fraction(Var::Z, operator, divisor, degree).coefficients(Var::Z);
            coefficients.extend(
                (lowest * degree as i32..).zip(powers).map(|(offset, a)| (Point::new(1 - age, offset), a)),
            );
        }
        Self::from_polys(coefficients, model)
    }
}
