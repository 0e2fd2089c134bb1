//! Taylor expansion: order conditions and the modified equivalent PDE (MEPDE).
//!
//! With `x = dx d/dx`, one exact step multiplies `u` by `exp(E)`, where `E = -c x + d x^2`. The
//! scheme's physical mode multiplies it by `exp(E + sum defect_q x^q/q!)`. Putting that into the
//! relation gives the defects one after another. Every series here lists `q!` times its terms.
//! In two dimensions `dy d/dy` is `k x`, so cross terms are the powers of `k`.

use num_bigint::BigInt;
use num_integer::binomial;
use num_traits::{One, Zero};

use crate::limits::MAX_TERMS;
use crate::{Error, Model, Point, Poly, RationalFn, Relation, Var};

/// The orders of a MEPDE that are never refused.
const ALWAYS_TERMS: usize = 4;
const MAX_EARLY_WORK: u64 = 1_800_000;

fn choose(n: usize, k: usize) -> Poly {
    binomial(BigInt::from(n), BigInt::from(k)).into()
}

fn speed(model: Model) -> Poly {
    match model {
        Model::Plane => Poly::var(Var::Cx) + Poly::var(Var::Cy) * Poly::var(Var::K),
        _ => Poly::var(Var::C),
    }
}

/// The series of the exact solution at a point, relative to `u[n,j]`.
pub(crate) struct Moments {
    slope: Poly,
    /// The slope's coefficients in `c`, if it has no other variable and there is no curvature.
    line: Option<[i32; 2]>,
    curvature: Poly,
    previous: Poly,
    current: Poly,
    q: usize,
}

impl Moments {
    pub fn new(point: Point, model: Model) -> Self {
        let position = Poly::from(point.x) + Poly::var(Var::K) * point.y.into();
        let spread = if model == Model::Diffusion { Poly::var(Var::D) } else { Poly::zero() };
        Self {
            slope: position - speed(model) * point.level.into(),
            line: (model == Model::Advection || (point.level, point.y) == (0, 0))
                .then_some([point.x, -point.level]),
            curvature: spread * (2 * point.level).into(),
            previous: Poly::zero(),
            current: Poly::one(),
            q: 0,
        }
    }

    pub fn times(self, weight: Poly) -> Self {
        Self { current: weight, ..self }
    }

    pub fn next_term(&mut self) -> Poly {
        let next = &self.slope * &self.current + &self.previous * &(&self.curvature * &self.q.into());
        self.previous = std::mem::replace(&mut self.current, next);
        self.q += 1;
        self.previous.clone()
    }

    /// Adds the next term to `sum`. Where the series is geometric in integers and `c`, it is worked in place.
    fn add_next_term(&mut self, sum: &mut Poly) {
        match self.line.filter(|&[_, slope]| slope == 0 || self.current.main_var() <= Some(Var::C)) {
            Some([intercept, slope]) => {
                sum.add_in_place(&self.current);
                match slope {
                    0 => self.current.scale(intercept),
                    _ => self.current.scale_by_line(Var::C, intercept, slope),
                }
            }
            None => *sum += self.next_term(),
        }
    }
}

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

impl Defects {
    fn new(relation: &Relation) -> Result<Self, Error> {
        let model = relation.model;
        let start = |level: i32| Level {
            level: level.into(),
            points: relation
                .level(level)
                .map(|(point, a)| Moments::new(*point, model).times(a.clone()))
                .collect(),
            exact: Vec::new(),
            drift: vec![RationalFn::one()],
        };
        let mut levels: Vec<_> = (1 - relation.depth() as i32..=1).map(start).collect();
        levels.iter_mut().for_each(Level::extend);
        let total: Poly = relation.coefficients.values().cloned().sum();
        if !total.is_zero() {
            let factor = RationalFn::one() - RationalFn::new(&total, &relation.level_sum(1));
            return Err(Error::Inconsistent(format!(
                "a step multiplies a constant field by {factor}, not by 1"
            )));
        }
        let rate: RationalFn = levels.iter().map(|l| &l.exact[0] * &l.level.clone().into()).sum();
        let minus_inverse_rate = -rate
            .inverse()
            .ok_or_else(|| Error::Inconsistent("it has no first derivative in time".into()))?;
        Ok(Self { levels, minus_inverse_rate, found: vec![RationalFn::zero()], work: 0 })
    }

    fn next_defect(&mut self) -> RationalFn {
        let q = self.found.len();
        let mut product = |a: &RationalFn, b: &RationalFn, factor: &dyn Fn() -> Poly| {
            if a.is_zero() || b.is_zero() {
                return RationalFn::zero();
            }
            self.work += a.words() * b.words();
            a * b * factor().into()
        };
        let mut residual = RationalFn::zero();
        for l in &mut self.levels {
            l.extend();
            let known = (1..q).map(|i| {
                product(&self.found[i], &l.drift[q - i], &|| choose(q - 1, i - 1) * l.level.clone())
            });
            l.drift.push(known.sum());
            residual =
                residual + (0..=q).map(|i| product(&l.drift[i], &l.exact[q - i], &|| choose(q, i))).sum();
        }
        let defect = &residual * &self.minus_inverse_rate;
        self.work += defect.words() * defect.denominator().words();
        for l in &mut self.levels {
            l.drift[q] = &l.drift[q] + &(&defect * &l.level.clone().into());
        }
        self.found.push(defect.clone());
        defect
    }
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
    /// Its order, or why it is inconsistent.
    pub(crate) fn derive_order(&self) -> Result<usize, Error> {
        let mut defects = Defects::new(self)?;
        let first = defects.next_defect();
        if !first.is_zero() {
            let moved = RationalFn::from(speed(self.model)) - first;
            return Err(Error::Inconsistent(if self.model == Model::Plane {
                let [x, y] = [0, 1].map(|power| coefficient_of_k(&moved, power));
                format!("a step moves the field by ({x}, {y}) cells, not by (cx, cy)")
            } else {
                format!("a step moves the field by {moved} cells, not by c")
            }));
        }
        // This ends: no finite stencil is exact for every Courant number.
        let mut order = 1;
        while defects.next_defect().is_zero() {
            order += 1;
        }
        Ok(order)
    }

    fn defects(&self) -> impl Iterator<Item = (usize, RationalFn)> {
        let mut defects = Defects::new(self).expect("a relation is consistent");
        (1..).map(move |q| (q, defects.next_defect())).skip(self.order())
    }

    /// Refuses a `count` of orders of the MEPDE that would take more than some seconds to find.
    pub fn check_terms(&self, count: usize) -> Result<(), Error> {
        if count <= ALWAYS_TERMS {
            return Ok(());
        }
        // The work grows as a high power of the count, so the first third soon shows it.
        let mut defects = Defects::new(self)?;
        (0..self.order()).for_each(|_| drop(defects.next_defect()));
        defects.work = 0;
        for _ in 0..count.div_ceil(3).max(ALWAYS_TERMS) {
            defects.next_defect();
            if count > MAX_TERMS || defects.work > MAX_EARLY_WORK {
                return Err(Error::TooManyTerms(count));
            }
        }

        Ok(())
    }

    /// The first `count` coefficients `(q, eta_q)`, from the leading one on, of
    /// `u_t + a u_x = mu u_xx + sum a dx^(q-1)/q! eta_q d^q u/dx^q`.
    /// With several time levels they are those of the physical mode. In two dimensions there are
    /// none: see [`Self::plane_terms`].
    pub fn eta(&self, count: usize) -> Vec<(usize, RationalFn)> {
        let over_c = RationalFn::new(&Poly::one(), &Poly::var(Var::C));
        let count = if self.model == Model::Plane { 0 } else { count };
        self.defects().take(count).map(|(q, defect)| (q, &defect * &over_c)).collect()
    }

    /// The non-zero MEPDE terms of the first `count` total orders, from the leading one on.
    pub fn plane_terms(&self, count: usize) -> Vec<PlaneTerm> {
        let mut terms = Vec::new();
        for (q, defect) in self.defects().take(count) {
            let scaled = defect * RationalFn::new(&Poly::one(), &(1..=q).map(Poly::from).product());
            let term =
                |y: usize| PlaneTerm { derivatives: [q - y, y], coefficient: coefficient_of_k(&scaled, y) };
            terms.extend((0..=q).map(term).filter(|term| !term.coefficient.is_zero()));
        }
        terms
    }

    /// The order when `mu` and `d` are held fixed, so that `dt` shrinks as `dx^2` and `c` as `dx`.
    /// Zero or less means that the scheme does not converge on that path.
    pub fn diffusive_order(&self) -> i32 {
        // Without a pole at c = 0 a later defect cannot do worse than q - 2; with one, the second
        // defect already shows it.
        let mut best = i32::MAX;
        for (q, defect) in self.defects() {
            if q as i32 - 2 > best {
                break;
            }
            if !defect.is_zero() {
                let powers_of_c = defect.numerator().valuation(Var::C) as i32
                    - defect.denominator().valuation(Var::C) as i32;
                best = best.min(q as i32 + powers_of_c - 2);
            }
        }
        best
    }
}
