//! Conservation laws, whose step follows the waves unless it is given.

use std::ops::ControlFlow;

use super::Driver;
use crate::base::sum::Sum;
use crate::base::{Error, Float, Result, refuse};
use crate::engines::laws::setup::Setup;
use crate::engines::laws::solver::Solver;
use crate::grid::boundary::Boundary;
use crate::grid::ranks::team::Team;
use crate::simulation::checkpoint::Change;
use crate::simulation::diagnostics::Diagnostics;
use crate::simulation::growth::Invariant;
use crate::simulation::pacing::{Resumed, inputs, step_for_sources};
use crate::simulation::problem::Problem;
use crate::simulation::stages::Stages;
use crate::time::clock::{Clock, EndOfRun, Stride};
use crate::time::step::{Input, Pace, Role, TARGET_ERROR, TOLERATED_ERROR};

/// With a source and no given step, a run takes at least this many steps, for it may set still matter moving.
const FEWEST_FORCED_STEPS: f64 = 100.0;
/// A step is halved this often, at most, for a source or an inflow.
const MOST_HALVINGS: usize = 40;

pub struct LawDriver<'a, T> {
    problem: &'a Problem,
    solver: Solver<T, Team>,
    /// `None` if the step is given.
    courant: Option<f64>,
    first_dt: f64,
    first_courant: f64,
    /// What the step is held to for the sake of a fast source.
    pub shortened_dt: Option<f64>,
    inflows: Vec<SampledInflow>,
    /// The state before a step with a source, which is taken again if the source speeds up the waves too much.
    earlier: Vec<T>,
}

/// An inflow that changes, and how well the steps have followed it.
struct SampledInflow {
    input: Input,
    /// What its errors are shares of.
    scale: f64,
    error: f64,
}

impl SampledInflow {
    fn error_of_step(&self, time: f64, dt: f64) -> f64 {
        if self.scale > 0.0 { self.input.history.sampled(time, dt, 1).error / self.scale } else { 0.0 }
    }
}

fn setup(problem: &Problem) -> Setup {
    let Problem { grid, pde, space, .. } = problem;
    let (Some(scheme), Some(system)) = (space.scheme(), &pde.system) else {
        unreachable!("the engine was chosen for them")
    };
    let scheme = if space.allows_unstable { scheme.clone().allow_unstable(true) } else { scheme.clone() };
    let mut setup = Setup::new(system, &scheme).on_grid(grid).simd(problem.simd);
    setup = match (pde.viscosity, system.components()) {
        (None, 1) => setup.viscosity(pde.diffusivity),
        (viscosity, _) => setup.viscosity(viscosity.unwrap_or(0.0)).diffusivity(pde.diffusivity),
    };
    setup = match &space.limiter {
        Some(limiter) => setup.limiter(limiter.clone()),
        None if space.has_default_limiter => setup,
        None => setup.limiter_named("none"),
    };
    let fed_axes = (0..grid.axes.len())
        .filter(|&axis| grid.boundaries[axis].any(Boundary::is_open) && !pde.inflows.is_empty());
    fed_axes.fold(setup, |setup, axis| {
        let inflows = pde.inflows.clone();
        setup.prescribe(axis, move |ghost, primitive| {
            primitive
                .iter_mut()
                .zip(&inflows)
                .for_each(|(value, inflow)| *value = inflow.at(ghost.position, ghost.time));
        })
    })
}

/// The longest step that a source allows, whatever its rate.
fn longest_forced_step(problem: &Problem) -> f64 {
    let end = problem.time.finish.time();
    if problem.pde.sources.is_empty() || end == 0.0 { f64::INFINITY } else { end / FEWEST_FORCED_STEPS }
}

impl<'a, T: Float> LawDriver<'a, T> {
    /// Turns `state` from primitive variables into conserved ones, unless it is resumed and so already is.
    pub fn new(problem: &'a Problem, state: &mut [T], clock: &Clock, resumed: Resumed) -> Result<Self> {
        let setup = setup(problem);
        let pace = problem.time.pace;
        let may_retry = !problem.pde.sources.is_empty() && !matches!(pace, Pace::Dt(_));
        problem.memory.require::<T>(state.len(), setup.state_copies() + 1 + usize::from(may_retry))?;
        let mut solver = setup.build_on(&problem.block)?;
        if resumed.is_some() {
            solver.check(state)?
        } else {
            solver.to_conserved(state)?
        }
        let rate = solver.rate(state, 0.0)?;
        let end = if clock.finish == EndOfRun::Time(0.0) { 1.0 } else { clock.finish.time() };
        let (courant, first_dt) = match pace {
            Pace::Dt(dt) => (None, dt),
            Pace::Courant(courant) => (Some(courant), solver.stable_dt(state, 0.0, end, courant)?),
            Pace::Chosen => {
                (Some(solver.default_courant()), solver.stable_dt(state, 0.0, end, solver.default_courant())?)
            }
        };
        let horizon = clock.horizon(first_dt);
        let usual = first_dt.min(longest_forced_step(problem));
        let shortened_dt = match resumed {
            Some((earlier, Change::Nothing)) => earlier.shortened_dt,
            _ if pace == Pace::Chosen && horizon.width() > 0.0 => {
                Some(step_for_sources(problem, state, horizon, usual)?).filter(|&step| step < usual)
            }
            _ => None,
        };
        let kept = resumed
            .filter(|(_, change)| *change == Change::Nothing)
            .and_then(|(earlier, _)| earlier.memory.first());
        let sampled = |(number, input): (usize, Input)| {
            let earlier = kept.and_then(|scales| scales.get(number)).copied().filter(|&scale| scale > 0.0);
            let scale = earlier.unwrap_or_else(|| input.scale(input.history.sampled(0.0, horizon.high(), 1)));
            SampledInflow { input, scale, error: 0.0 }
        };
        Ok(Self {
            problem,
            solver,
            courant,
            first_dt,
            first_courant: rate * first_dt,
            shortened_dt,
            inflows: inputs(problem, Role::Inflow).into_iter().enumerate().map(sampled).collect(),
            earlier: if may_retry { state.to_vec() } else { Vec::new() },
        })
    }

    /// Takes at least one step, and at most `most`.
    pub fn take_steps(
        &mut self,
        stages: &mut Stages,
        state: &mut [T],
        clock: &mut Clock,
        most: u64,
    ) -> Result<()> {
        let end = clock.finish.time();
        match self.courant {
            None => {
                let step = clock.stride(1);
                stages.take(self, state, 0, step)?;
                clock.pass(step);
            }
            // This looks at the wave speeds only once.
            Some(courant) if !stages.is_split() && self.inflows.is_empty() => {
                let last = clock.steps.saturating_add(most);
                self.solver.steps_towards(state, [clock.time, end], courant, &mut |time| {
                    clock.jump_to(time);
                    if clock.is_done() || clock.steps == last {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                })?;
            }
            Some(courant) => {
                let dt = self.next_dt(state, clock.time, end, courant)?;
                let dt = self.take_or_halve(stages, state, clock, dt)?;
                clock.jump_to(if dt >= (end - clock.time) * (1.0 - 1e-12) { end } else { clock.time + dt });
            }
        }
        Ok(())
    }

    /// The longest step that is stable, follows the source, and samples the inflows well.
    fn next_dt(&mut self, state: &[T], time: f64, end: f64, courant: f64) -> Result<f64> {
        let stable = self.solver.stable_dt(state, time, end, courant)?;
        let mut dt = stable.min(longest_forced_step(self.problem)).min(self.shortened_dt.unwrap_or(stable));
        if dt.is_infinite() {
            return refuse("nothing moves, so the Courant number gives no step; give --time or --dt");
        }
        let starts_later = self
            .inflows
            .iter()
            .any(|inflow| inflow.scale > 0.0 && inflow.input.history.over(0.0.into()).magnitude() == 0.0);
        if self.problem.time.pace != Pace::Chosen && !starts_later {
            return Ok(dt);
        }
        let mut allowed = if starts_later { TARGET_ERROR } else { TOLERATED_ERROR };
        for _ in 0..MOST_HALVINGS {
            if self.inflows.iter().all(|inflow| inflow.error_of_step(time, dt) <= allowed) {
                break;
            }
            dt = self.solver.stable_dt(state, time, time + dt / 2.0, courant)?;
            allowed = TARGET_ERROR;
        }
        Ok(dt)
    }

    /// Takes the first of `dt`, half of it, and so on, that is still stable after its first half of the source.
    fn take_or_halve(
        &mut self,
        stages: &mut Stages,
        state: &mut [T],
        clock: &Clock,
        mut dt: f64,
    ) -> Result<f64> {
        self.earlier.iter_mut().zip(&*state).for_each(|(earlier, value)| *earlier = *value);
        for _ in 0..if self.earlier.is_empty() { 0 } else { MOST_HALVINGS } {
            match stages.take(self, state, 0, clock.step_of(dt)) {
                Err(Error::Unstable(_)) => state.copy_from_slice(&self.earlier),
                outcome => return outcome.map(|()| dt),
            }
            dt /= 2.0;
        }
        stages.take(self, state, 0, clock.step_of(dt)).map(|()| dt)
    }
}

impl<T: Float> Driver<T> for LawDriver<'_, T> {
    fn dt(&self) -> f64 {
        self.first_dt
    }

    fn advance(&mut self, state: &mut [T], stride: Stride) -> Result<()> {
        for step in stride.singly() {
            self.solver.step(state, step.time(), step.dt())?;
            self.inflows
                .iter_mut()
                .for_each(|inflow| inflow.error += inflow.error_of_step(step.time(), step.dt()));
        }
        Ok(())
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        diagnostics.order = self.solver.order();
        diagnostics.courant = self.courant.unwrap_or(self.first_courant);
        diagnostics.limiter = self.solver.limiter();
        diagnostics.notes.push(self.solver.order_note().into());
        // A rank that has failed is heard of again in the next agreement.
        if let Ok(count @ 1.0..) =
            self.problem.ranks().total(Sum::from_iter([self.solver.fallbacks() as f64]))
        {
            diagnostics
                .notes
                .push(format!("{count} times a cell needed the first-order flux to stay physical"));
        }
        diagnostics
            .warnings
            .extend(self.inflows.iter().filter_map(|inflow| inflow.input.warning(inflow.error)));
    }

    fn invariant(&self) -> Option<Invariant> {
        let has_maximum_principle =
            self.problem.variables() == 1 && !self.problem.grid.has_boundary(Boundary::is_closed);
        (has_maximum_principle && self.solver.limiter() == "none").then_some(Invariant::Range)
    }

    /// The inflows' scales depend on the run that is left, so a restart keeps them.
    fn memory(&self) -> Vec<Vec<f64>> {
        let scales: Vec<_> = self.inflows.iter().map(|inflow| inflow.scale).collect();
        if scales.is_empty() { Vec::new() } else { vec![scales] }
    }

    fn check(&mut self, state: &[T], time: f64) -> Result<()> {
        self.solver
            .check(state)
            .map_err(|error| Error::Stopped(format!("at t = {time}, after the source: {error}")))
    }
}
