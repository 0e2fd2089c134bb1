//! Constant velocity on an even, periodic grid: the fastest path.

use scheme_core::{Float, LastStep, Plan, Stepper};

use super::Stepping;
use super::seams::{Line, Seams};
use crate::catalogue::Choice;
use crate::clock::{Pace, Stride};
use crate::error::{Result, refuse};
use crate::problem::Problem;
use crate::{Summary, memory};

/// A chosen step shrinks by this factor, this many times at most, until the scheme accepts it.
const SHRINKING: (f64, usize) = (0.75, 60);
/// The diffusion number at which the search starts, if nothing flows.
const FIRST_DIFFUSION: f64 = 0.5;

pub(super) struct Periodic<T> {
    /// One for each [`Line`] that there is. They are gone after a short last step.
    steppers: [Option<Stepper<T>>; 2],
    /// If ranks share the line.
    seams: Option<Seams<T>>,
    dt: f64,
    courant: f64,
    order: usize,
    note: Option<&'static str>,
}

fn seams<T: Float>(problem: &Problem, c: f64, d: f64) -> Result<Option<Seams<T>>> {
    let scheme =
        match &problem.choice {
            _ if problem.block.team().count() == 1 => return Ok(None),
            Choice::Scheme(scheme) if scheme.takes_long_steps() && problem.case.low_order.is_none() => scheme,
            _ => return problem
                .require_one_rank(
                    "a scheme that is not an explicit stencil of two time levels, stable for c from 0 to 1,",
                )
                .map(|()| None),
        };
    let stencil = scheme.relation().points().map(|point| point.x.unsigned_abs() as usize).fold(4, usize::max);
    // FCT reads two cells more, and its low order step takes sub-steps.
    let reach = stencil + 2 + (1.25 * (c + 2.0 * d)).ceil() as usize;
    Ok(Some(Seams::new(&problem.block, reach)))
}

impl<T: Float> Periodic<T> {
    fn step(&mut self, line: Line, field: &mut [T], count: u64, fraction: f64) -> Result<()> {
        let stepper = &mut self.steppers[line as usize];
        if let Some(stepper) = stepper.take_if(|_| fraction < 1.0) {
            if stepper.finish(field, fraction)? != LastStep::Scheme {
                self.note = Some(
                    "the scheme cannot take the short last step, so a stable stencil of higher order did",
                );
            }
        } else if let Some(stepper) = stepper {
            stepper.advance(field, count)?;
        }
        Ok(())
    }

    pub fn new(problem: &Problem, pace: Pace) -> Result<Self> {
        let (case, rates) = (&problem.case, problem.constant_rates().unwrap_or_default());
        let mut base = problem.choice.plan(0.0)?.simd(problem.simd).allow_unstable(case.allow_unstable);
        base = case.threads.into_iter().fold(base, Plan::threads);
        base = problem.limiter.iter().cloned().fold(base, Plan::limiter);
        base = problem.bounds.into_iter().fold(base, Plan::bounds);

        let fastest = rates.iter().fold(0.0, |most: f64, rate| most.max(rate.abs()));
        let spreading = problem.held_diffusivity() / problem.grid.spacing(0) / problem.grid.spacing(0);
        if !(fastest == 0.0 || fastest.is_normal()) || !spreading.is_finite() {
            return refuse(
                "the velocity or the diffusivity is out of all scale with the cells; rescale them or the domain",
            );
        }
        // The Courant number is kept as it was given, not recomputed from dt.
        let plan_of = |(dt, c): (f64, f64)| {
            let along = |axis: usize| {
                rates.get(axis).map_or(0.0, |rate| if fastest > 0.0 { c * (rate / fastest) } else { 0.0 })
            };
            base.clone().courant(along(0)).courant_y(along(1)).diffusion(spreading * dt)
        };
        let good = problem.choice.good_courant();
        let first = match pace {
            Pace::Chosen if fastest == 0.0 => {
                (if spreading > 0.0 { FIRST_DIFFUSION / spreading } else { 1.0 }, 0.0)
            }
            Pace::Chosen => (good / fastest, good),
            Pace::Courant(c) => (pace.dt(fastest, good)?, c),
            Pace::Dt(dt) => (dt, fastest * dt),
        };
        let shorter = std::iter::successors(Some(first), |(dt, c)| Some((dt * SHRINKING.0, c * SHRINKING.0)));
        let tries = if pace == Pace::Chosen { SHRINKING.1 } else { 0 };
        let (dt, courant) = shorter.take(tries).find(|&step| plan_of(step).is_stable()).unwrap_or(first);
        let plan = plan_of((dt, courant));
        let (seams, shape) = (seams(problem, courant, spreading * dt)?, problem.grid.shape());
        memory::require::<T>(shape.iter().product(), plan.field_copies())?;
        let note = match (plan.is_long_step(), plan.is_stable()) {
            (true, _) => {
                Some("each step is a long step: whole cells are shifted, and the scheme takes the rest")
            }
            (_, false) => Some("the scheme is unstable at this step, so errors grow"),
            _ => None,
        };
        Ok(Self {
            steppers: [
                Some(plan.build_grid(&shape)?),
                seams.as_ref().map(|seams| plan.build(seams.ends.len())).transpose()?,
            ],
            seams,
            dt,
            courant,
            order: problem.choice.order(),
            note,
        })
    }
}

impl<T: Float> Stepping<T> for Periodic<T> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn take(&mut self, field: &mut [T], stride: Stride) -> Result<()> {
        let Some(mut seams) = self.seams.take() else {
            return self.step(Line::Own, field, stride.count, stride.fraction);
        };
        for done in (0..stride.count).step_by(seams.steps as usize) {
            let count = seams.steps.min(stride.count - done);
            seams.step(field, &mut |line, cells| self.step(line, cells, count, stride.fraction))?;
        }
        self.seams = Some(seams);
        Ok(())
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        self.steppers[0].as_ref().map(Stepper::state).unwrap_or_default()
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        Ok(self.steppers[0].as_mut().map_or(Ok(()), |stepper| stepper.restore(memory))?)
    }

    fn report(&self, summary: &mut Summary) {
        (summary.order, summary.courant) = (self.order, self.courant);
        summary.notes.extend(self.note.map(String::from));
    }
}
