//! Constant velocity on a uniform, periodic grid: the fastest path.

use scheme_algebra::{Model, Term};

use super::Driver;
use super::halos::{Part, PeriodicHalos};
use crate::base::{Float, Result, refuse};
use crate::engines::periodic::plan::Plan;
use crate::engines::periodic::stepper::{LastStep, Stepper};
use crate::simulation::diagnostics::Diagnostics;
use crate::simulation::linear_equation::{MOST_TRIES, SHRINKING};
use crate::simulation::problem::Problem;
use crate::time::clock::Stride;
use crate::time::step::Pace;

/// The diffusion number at which the search starts, if nothing flows.
const FIRST_DIFFUSION: f64 = 0.5;
const UNSTABLE: &str = "the scheme is unstable at this step, so errors grow";
/// Rounding that may have grown to this share of a wave is warned of.
const MOST_DRIFT: f64 = 1e-3;

/// The Courant number is kept as it was given, not recomputed from the length.
#[derive(Clone, Copy)]
struct StepSize {
    dt: f64,
    courant: f64,
}

pub(super) struct PeriodicDriver<T> {
    /// One for each [`Part`] that there is. They are gone after a short last step.
    steppers: [Option<Stepper<T>>; 2],
    /// If ranks share the grid.
    halos: Option<PeriodicHalos<T>>,
    size: StepSize,
    note: Option<&'static str>,
    model: Model,
    /// Those of an equation other than advection.
    numbers: Vec<(&'static str, f64)>,
    /// What is remembered after a short last step.
    last_state: Vec<Vec<f64>>,
    /// How far the rounding of the wave equation's steps may have gone, as a share of the field.
    drift: f64,
}

fn halos<T: Float>(problem: &Problem, c: f64, d: f64) -> Option<PeriodicHalos<T>> {
    let scheme = problem.space.semi_lagrangian().filter(|_| problem.ranks().count() > 1)?;
    let stencil = scheme.relation().points().map(|point| point.x.unsigned_abs() as usize).fold(4, usize::max);
    // FCT reads two cells more, and its low order step takes sub-steps.
    Some(PeriodicHalos::new(&problem.block, stencil + 2 + (1.25 * (c + 2.0 * d)).ceil() as usize))
}

impl<T: Float> PeriodicDriver<T> {
    pub fn new(problem: &Problem, pace: Pace) -> Result<Self> {
        let grid = &problem.grid;
        let rates = problem.constant_rates().unwrap_or_default();
        let base = grid.threads.into_iter().fold(problem.space.plan(0.0)?.simd(problem.simd), Plan::threads);
        if !problem.model().is_transport() {
            return Self::of_linear_equation(problem, base, pace);
        }
        let fastest = rates.iter().fold(0.0, |most: f64, rate| most.max(rate.abs()));
        let spreading = problem.held_diffusivity() / grid.spacing(0) / grid.spacing(0);
        if !(fastest == 0.0 || fastest.is_normal()) || !spreading.is_finite() {
            return refuse(
                "the velocity or the diffusivity is out of all scale with the cells; rescale them or the domain",
            );
        }
        let plan_of = |StepSize { dt, courant }| {
            let along = |axis: usize| {
                rates.get(axis).filter(|_| fastest > 0.0).map_or(0.0, |rate| courant * (rate / fastest))
            };
            base.clone().courant(along(0)).courant_y(along(1)).diffusion(spreading * dt)
        };
        let good = problem.space.good_courant();
        let first = match pace {
            Pace::Chosen if fastest == 0.0 => {
                StepSize { dt: if spreading > 0.0 { FIRST_DIFFUSION / spreading } else { 1.0 }, courant: 0.0 }
            }
            Pace::Chosen => StepSize { dt: good / fastest, courant: good },
            Pace::Courant(courant) => StepSize { dt: pace.dt(fastest, good)?, courant },
            Pace::Dt(dt) => StepSize { dt, courant: fastest * dt },
        };
        let shrink =
            |size: &StepSize| Some(StepSize { dt: size.dt * SHRINKING, courant: size.courant * SHRINKING });
        let tries = if pace == Pace::Chosen { MOST_TRIES } else { 0 };
        let size = std::iter::successors(Some(first), shrink)
            .take(tries)
            .find(|&size| plan_of(size).is_stable())
            .unwrap_or(first);
        let plan = plan_of(size);
        let halos = halos(problem, size.courant, spreading * size.dt);
        problem.memory.require::<T>(grid.cells(), plan.field_copies())?;
        let note = match (plan.is_long_step(), plan.is_stable()) {
            (true, _) => Some(
                "each step is semi-Lagrangian, beyond the CFL limit: whole cells are shifted, and the scheme takes the rest",
            ),
            (_, false) => Some(UNSTABLE),
            _ => None,
        };
        let of_ends = halos.as_ref().map(|halos| plan.build(halos.ends.len())).transpose()?;
        let steppers = [Some(plan.build_grid(&grid.shape())?), of_ends];
        Ok(Self {
            steppers,
            halos,
            size,
            note,
            model: problem.model(),
            numbers: Vec::new(),
            last_state: Vec::new(),
            drift: 0.0,
        })
    }

    fn of_linear_equation(problem: &Problem, base: Plan, pace: Pace) -> Result<Self> {
        let model = problem.model();
        let (dt, numbers) = problem.linear_step(&base, pace)?;
        let plan = base.with_numbers(numbers);
        problem.memory.require::<T>(problem.grid.cells(), plan.field_copies())?;
        let mut stepper = plan.build(problem.grid.cells())?;
        if let Some(rate) = &problem.pde.initial_rate {
            let rates: Vec<f64> = problem.cell_values(rate, 0.0)?;
            let change: Vec<_> = rates.into_iter().map(|rate| T::from_f64(rate * dt)).collect();
            stepper
                .set_initial_change(&change)
                .or_else(|error| refuse(format!("--initial-rate: {error}")))?;
        }
        Ok(Self {
            steppers: [Some(stepper), None],
            halos: None,
            size: StepSize { dt, courant: numbers[Term::Advection].abs() },
            note: (!plan.is_stable()).then_some(UNSTABLE),
            model,
            numbers: model.terms().map(|term| (term.number().name(), numbers[term])).collect(),
            last_state: Vec::new(),
            drift: 0.0,
        })
    }

    fn step(&mut self, part: Part, field: &mut [T], count: u64, fraction: f64) -> Result<()> {
        let stepper = &mut self.steppers[part as usize];
        if let Some(stepper) = stepper.take_if(|_| fraction < 1.0) {
            let (how, state) = stepper.finish_and_save(field, fraction)?;
            self.last_state = state;
            if how != LastStep::Scheme {
                self.note = Some(match self.model {
                    Model::Wave => "the field at the end is interpolated within a whole step",
                    Model::Evolution(_) => {
                        "the scheme cannot take the short last step, so it was taken exactly, by Fourier modes"
                    }
                    _ => {
                        "the scheme cannot take the short last step, so a stable stencil of higher order did"
                    }
                });
            }
        } else if let Some(stepper) = stepper {
            stepper.advance(field, count)?;
        }
        Ok(())
    }
}

impl<T: Float> Driver<T> for PeriodicDriver<T> {
    fn dt(&self) -> f64 {
        self.size.dt
    }

    fn advance(&mut self, field: &mut [T], stride: Stride) -> Result<()> {
        if self.model == Model::Wave {
            // Each step's rounding is a random change in `u_t`, which the mean then keeps.
            let steps = (stride.steps_before() + stride.count) as f64;
            self.drift = T::EPSILON / 4.0 * steps.powf(1.5) / (field.len() as f64).sqrt();
        }
        let Some(mut halos) = self.halos.take() else {
            return self.step(Part::Own, field, stride.count, stride.fraction);
        };
        for done in (0..stride.count).step_by(halos.steps as usize) {
            let count = halos.steps.min(stride.count - done);
            halos.step(field, &mut |part, cells| self.step(part, cells, count, stride.fraction))?;
        }
        self.halos = Some(halos);
        Ok(())
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        diagnostics.courant = self.size.courant;
        diagnostics.numbers.clone_from(&self.numbers);
        if self.drift > MOST_DRIFT {
            diagnostics.warnings.push(format!(
                "over so many steps, rounding may have moved the wave by {:.0e} of its size; use --precision f64, or fewer steps",
                self.drift
            ));
        }
        diagnostics.notes.extend(self.note.map(String::from));
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        self.steppers[Part::Own as usize].as_ref().map_or_else(|| self.last_state.clone(), Stepper::state)
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        self.steppers[Part::Own as usize].as_mut().map_or(Ok(()), |stepper| stepper.restore(memory))
    }
}
