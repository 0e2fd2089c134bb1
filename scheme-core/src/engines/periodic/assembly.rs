//! Puts together the sweep that a plan asks for.

use scheme_algebra::rational::to_f64;
use scheme_algebra::{Model, Point, Rational, Term};

use super::advance::Advance;
use super::corrected::{FctStep, upwind_form};
use super::limited::LimitedStep;
use super::linear::LinearStep;
use super::method::method_sweep;
use super::plan::{Plan, Subject};
use super::plane::Plane;
use super::ring::Direction;
use super::staged::StagedStep;
use super::tiling::{TileStep, Tiling};
use crate::base::{Error, Float, Result, by_precision, refuse};
use crate::space::limiters::fit::{Fitted, Target};
use crate::space::scheme::Scheme;

/// A sweep, and what is known of it.
pub(super) struct BuiltSweep<T> {
    pub sweep: Box<dyn Advance<T>>,
    /// The known time levels that it reads.
    pub depth: usize,
    pub may_blow_up: bool,
}

/// A plan, and the shape of the grid to build it for.
pub(super) struct SweepRequest<'a>(pub &'a Plan, pub &'a [usize]);

by_precision!(
    #[inline(never)]
    |request: SweepRequest<'a>| -> Result<BuiltSweep<T>> { request.0.compile(request.1) }
);

/// A sweep whose every step also moves the field by whole cells. The two commute.
struct Shifted<T> {
    sweep: Tiling<T>,
    cells: u128,
}

impl<T: Float> Advance<T> for Shifted<T> {
    fn advance(&mut self, field: &mut [T], earlier: &mut [Vec<T>], steps: u64) {
        self.sweep.advance(field, earlier, steps);
        field.rotate_right((self.cells * u128::from(steps) % field.len() as u128) as usize);
    }
}

impl Scheme {
    fn linear<T: Float>(&self, numbers: &[Rational], cells: usize, plan: &Plan) -> Result<LinearStep<T>> {
        LinearStep::new(&self.table(numbers)?, cells, plan.machine.simd).ok_or_else(|| {
            let step = self.spell(numbers);
            Error::Singular(format!(
                "the implicit system is singular at {step} on {cells} cells; change the step or the number of cells"
            ))
        })
    }
}

impl Plan {
    /// Refuses a grid or a number that the equation does not have.
    fn check_numbers(&self, shape: &[usize]) -> Result<()> {
        let model = self.model();
        let has = |term: Term| {
            model.terms().any(|own| own == term) || (model, term) == (Model::Plane, Term::Advection)
        };
        match (model, shape.len(), self.numbers.present().find(|(term, _)| !has(*term))) {
            (Model::Plane, 2, Some((Term::Diffusion, _)))
            | (Model::Advection, 1, Some((Term::Diffusion, _))) => refuse(
                "this scheme has no diffusion; use a declaration that says `diffusion`, as in `order = 4, diffusion`",
            ),
            (Model::Plane, axes, _) if axes != 2 => {
                refuse("this scheme is two-dimensional; run it on a grid with two axes")
            }
            (_, axes, _) if model != Model::Plane && (axes != 1 || self.courant_y != 0.0) => refuse(
                "this scheme is one-dimensional; run it on a 1-D grid, or use a formula in u[n,i,j] such as `lw_split`",
            ),
            (.., Some((term, value))) => refuse(format!(
                "{} is {value}, but this scheme is for {model}, which has no {}; leave it at 0, or add the term to the `equation`",
                term.number().name(),
                term.name()
            )),
            _ => Ok(()),
        }
    }

    fn compile<T: Float>(&self, shape: &[usize]) -> Result<BuiltSweep<T>> {
        let scheme = match &self.subject {
            Subject::Scheme(scheme) => scheme,
            Subject::Method(_) if self.limiting().is_some() => {
                return refuse(
                    "this method is not a linear scheme, and takes no limiter or bounds; leave them out, or use a scheme such as upwind5",
                );
            }
            Subject::Method(method) => {
                self.check_numbers(shape)?;
                let sweep = method_sweep(&**method, self, self.numbers[Term::Advection], shape[0])?;
                return Ok(BuiltSweep { sweep, depth: 1, may_blow_up: true });
            }
        };
        let relation = scheme.relation();
        self.check_numbers(shape)?;
        let (whole, numbers) = self.split_step(scheme)?;
        let may_blow_up = self.allows_unstable || scheme.allows_unstable;
        if !may_blow_up {
            scheme.require_stable_at(&numbers)?;
        }
        let depth = relation.depth();
        let sweep: Box<dyn Advance<T>> = if let &[nx, ny] = shape {
            if !relation.is_explicit() {
                return refuse(
                    "an implicit two-dimensional formula can be derived but not run; use an explicit one",
                );
            }
            self.limiting()
                .map(|limiter| limiter.check_fit(Target::Advection { scheme, d: 0.0 }))
                .transpose()?;
            let [sx, sy] = self.courants().map(|c| if c < 0.0 { -1 } else { 1 });
            let known = scheme.rounded_weights(&numbers)?.into_iter().filter(|(point, _)| point.level < 1);
            let mirrored = known
                .map(|(point, weight)| (Point::in_plane(point.level, sx * point.x, sy * point.y), weight));
            Box::new(Plane::new(mirrored.collect(), [nx, ny], self.machine)?)
        } else {
            self.line_sweep(scheme, whole, &numbers, shape[0])?
        };
        Ok(BuiltSweep { sweep, depth, may_blow_up })
    }

    fn tile_step<T: Float>(
        &self,
        scheme: &Scheme,
        numbers: &[Rational],
        cells: usize,
        whole: &mut f64,
    ) -> Result<Box<dyn TileStep<T>>> {
        let Some(limiter) = self.limiting() else {
            if let Some(staged) = StagedStep::new(scheme, numbers, cells, self.machine.simd) {
                return Ok(Box::new(staged));
            }
            return Ok(Box::new(scheme.linear(numbers, cells, self)?));
        };
        let c = to_f64(&numbers[0]);
        let d = self.numbers[Term::Diffusion];
        let table = scheme.table(numbers)?;
        match limiter.fit(Target::Advection { scheme, d })? {
            Fitted::Local(kernels) => {
                let shift = if c > 1.0 { c.floor() } else { 0.0 };
                if shift > 0.0 && (scheme.relation().depth() > 1 || shift > scheme_algebra::MAX_OFFSET.into())
                {
                    return refuse(format!(
                        "this scheme cannot be limited at c = {c}; use a Courant number of at most 1"
                    ));
                }
                limiter.check_step(scheme, c - shift, d)?;
                *whole += shift;
                Ok(Box::new(LimitedStep::new(&table, shift as i32, [c - shift, d], kernels, self.bounds)))
            }
            Fitted::Fct(fct) => {
                let low = match &fct.low {
                    None => LinearStep::new(&upwind_form(&table, c, d)?, cells, self.machine.simd)
                        .expect("it is explicit"),
                    Some(low) => {
                        low.require_advection("the low order step")?;
                        let own = low.exact_numbers(
                            &[c, d][..if d == 0.0 { low.relation().model().variables().len() } else { 2 }],
                        )?;
                        if low.relation().depth() + scheme.relation().depth() > 2
                            || !low.is_positive_at(&own)?
                        {
                            return refuse(format!(
                                "the low order scheme must be positive at {}, and both schemes must have two time levels; leave it to be upwinding",
                                low.spell(&own)
                            ));
                        }
                        low.linear(&own, cells, self)?
                    }
                };
                Ok(Box::new(FctStep {
                    high: scheme.linear(numbers, cells, self)?,
                    low,
                    rule: fct.rule,
                    bounds: self.bounds,
                }))
            }
        }
    }

    /// The sweep at `numbers`, with `whole` cells more in each step.
    fn line_sweep<T: Float>(
        &self,
        scheme: &Scheme,
        mut whole: f64,
        numbers: &[Rational],
        cells: usize,
    ) -> Result<Box<dyn Advance<T>>> {
        let step = self.tile_step(scheme, numbers, cells, &mut whole)?;
        let flow =
            if scheme.is_mirrored(&self.model_numbers()) { Direction::Backward } else { Direction::Forward };
        let sweep = Tiling::new(step, scheme.relation().depth(), cells, flow, self.machine)?;
        Ok(Box::new(Shifted {
            sweep,
            cells: whole.copysign(self.numbers[Term::Advection]).rem_euclid(cells as f64) as u128,
        }))
    }
}
