//! Constant velocity on an even, periodic grid: the fastest path.

use scheme_core::{Float, LastStep, Plan, Stepper};

use super::Stepping;
use crate::clock::{Pace, Stride};
use crate::error::Result;
use crate::problem::Problem;
use crate::{Summary, memory};

/// A chosen step shrinks by this factor, this many times at most, until the scheme accepts it.
const SHRINKING: (f64, usize) = (0.75, 60);
/// The diffusion number at which the search starts, if nothing flows.
const FIRST_DIFFUSION: f64 = 0.5;

pub(super) struct Periodic<T> {
    /// Gone after a short last step.
    stepper: Option<Stepper<T>>,
    dt: f64,
    courant: f64,
    order: usize,
    note: Option<&'static str>,
}

impl<T: Float> Periodic<T> {
    pub fn new(problem: &Problem) -> Result<Self> {
        let (case, rates) = (&problem.case, problem.constant_rates().unwrap_or_default());
        let mut base = problem.choice.plan(0.0)?.simd(problem.simd).allow_unstable(case.allow_unstable);
        base = case.threads.into_iter().fold(base, Plan::threads);
        base = problem.limiter.iter().cloned().fold(base, Plan::limiter);
        base = problem.bounds.into_iter().fold(base, Plan::bounds);

        let fastest = rates.iter().fold(0.0, |most: f64, rate| most.max(rate.abs()));
        let spreading = problem.diffusivity / problem.grid.spacing(0).powi(2);
        // The Courant number is kept as it was given, not recomputed from dt.
        let plan_of = |(dt, c): (f64, f64)| {
            let along = |axis: usize| {
                rates.get(axis).map_or(0.0, |rate| if fastest > 0.0 { c * (rate / fastest) } else { 0.0 })
            };
            base.clone().courant(along(0)).courant_y(along(1)).diffusion(spreading * dt)
        };
        let good = problem.choice.good_courant();
        let first = match problem.pace {
            Pace::Chosen if fastest == 0.0 => {
                (if spreading > 0.0 { FIRST_DIFFUSION / spreading } else { 1.0 }, 0.0)
            }
            Pace::Chosen => (good / fastest, good),
            Pace::Courant(c) => (problem.pace.dt(fastest, good)?, c),
            Pace::Dt(dt) => (dt, fastest * dt),
        };
        let shorter = std::iter::successors(Some(first), |(dt, c)| Some((dt * SHRINKING.0, c * SHRINKING.0)));
        let tries = if problem.pace == Pace::Chosen { SHRINKING.1 } else { 0 };
        let (dt, courant) = shorter.take(tries).find(|&step| plan_of(step).is_stable()).unwrap_or(first);
        let plan = plan_of((dt, courant));
        memory::require::<T>(problem.grid.cells(), plan.field_copies())?;
        let note = plan
            .is_long_step()
            .then_some("each step is a long step: whole cells are shifted, and the scheme takes the rest");
        Ok(Self {
            stepper: Some(plan.build_grid(&problem.grid.shape())?),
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
        if let Some(stepper) = self.stepper.take_if(|_| stride.fraction < 1.0) {
            if stepper.finish(field, stride.fraction)? != LastStep::Scheme {
                self.note = Some(
                    "the scheme cannot take the short last step, so a stable stencil of higher order did",
                );
            }
        } else if let Some(stepper) = &mut self.stepper {
            stepper.advance(field, stride.count)?;
        }
        Ok(())
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        self.stepper.as_ref().map(Stepper::state).unwrap_or_default()
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        Ok(self.stepper.as_mut().map_or(Ok(()), |stepper| stepper.restore(memory))?)
    }

    fn report(&self, summary: &mut Summary) {
        (summary.order, summary.courant) = (self.order, self.courant);
        summary.notes.extend(self.note.map(String::from));
    }
}
