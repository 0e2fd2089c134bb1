//! Conservation laws, whose step follows the waves.

use scheme_core::laws::{Setup, Solver};
use scheme_core::measures::Sum;
use scheme_core::ranks::Team;
use scheme_core::{Boundary, Float};

use super::forcing::{Forcing, Half, Step};
use super::foresight::{self, Input, Role, SAMPLING_ERRORS};
use super::growth::{GrowthWatch, Invariant, STEPS_PER_LOOK};
use super::{Model, Past, horizon, narrow};
use crate::catalogue::Choice;
use crate::clock::{Clock, Pace};
use crate::error::{Error, Result, refuse};
use crate::problem::Problem;
use crate::{Summary, memory};

pub(super) struct Laws<'a, T> {
    team: &'a Team,
    solver: Solver<T, Team>,
    forcing: Forcing<'a>,
    /// `None` if the step is fixed.
    courant: Option<f64>,
    dt: f64,
    first_courant: f64,
    /// What a step is held to where a source may set still matter moving.
    longest: f64,
    /// What it is held to for the sake of a fast source.
    shortened_dt: Option<f64>,
    inflows: Vec<SampledInflow>,
    /// The state before a forced step, which is taken again if the source speeds up the waves too much.
    earlier: Vec<T>,
    growth: Option<GrowthWatch<'a>>,
    warnings: Vec<String>,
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
        self.input.history.sampled(time, dt, 1).error / self.scale
    }
}

/// A step is halved this often, at most, for a source or an inflow.
const MOST_HALVINGS: usize = 40;

/// With a source and no fixed step, a run takes at least this many steps.
const FEWEST_FORCED_STEPS: f64 = 100.0;

fn setup(problem: &Problem) -> Result<Setup> {
    let (case, grid) = (&problem.case, &problem.grid);
    let (Choice::Scheme(scheme), Some(system)) = (&problem.choice, &problem.system) else {
        return refuse("this method solves only advection; use a scheme such as upwind5");
    };
    if !grid.is_uniform() || problem.wet.is_some() {
        return refuse(format!(
            "--equation {} needs even cells on a plane, with no missing values; resample the initial data",
            system.name()
        ));
    }
    let scheme = if case.allow_unstable { scheme.clone().allow_unstable(true) } else { scheme.clone() };
    let (viscosity, diffusivity) = match (case.viscosity, system.components()) {
        (None, 1) => (problem.diffusivity, 0.0),
        (viscosity, _) => (viscosity.unwrap_or(0.0), problem.diffusivity),
    };
    let mut setup =
        Setup::new(system, &scheme).simd(problem.simd).viscosity(viscosity).diffusivity(diffusivity);
    setup = case.threads.into_iter().fold(setup, Setup::threads);
    setup = problem.limiter_name.iter().fold(setup, |setup, name| setup.limiter_named(name));
    for (axis, own) in grid.axes.iter().enumerate() {
        setup = setup.domain(axis, own.edge(0), own.edge(own.cells())).boundary(axis, grid.boundaries[axis]);
        if grid.boundaries[axis] == Boundary::Open && !problem.inflows.is_empty() {
            let inflows = problem.inflows.clone();
            setup = setup.prescribe(axis, move |ghost, primitive| {
                let [x, y, z] = ghost.position;
                primitive.iter_mut().zip(&inflows).for_each(|(value, inflow)| {
                    inflow.evaluate_into(&[&[x], &[y], &[z], &[ghost.time]], std::slice::from_mut(value));
                });
            });
        }
    }
    Ok(setup)
}

impl<'a, T: Float> Laws<'a, T> {
    /// Turns `state` from primitive variables into conserved ones, unless it is resumed and so already is.
    pub fn new(
        problem: &'a Problem,
        forcing: Forcing<'a>,
        state: &mut [T],
        past: Option<Past>,
    ) -> Result<Self> {
        let setup = setup(problem)?;
        memory::require::<T>(state.len(), setup.state_copies() + 1 + usize::from(!forcing.is_idle()))?;
        let team = problem.block.team();
        let mut solver = setup.build_on(&problem.block)?;
        if past.is_some() {
            solver.check(state)?
        } else {
            solver.to_conserved(state)?
        }
        let rate = solver.rate(state, 0.0)?;
        let end = problem.case.time.or(problem.case.steps.map(|_| f64::INFINITY)).unwrap_or(1.0);
        let longest = if forcing.is_idle() || end == 0.0 { f64::INFINITY } else { end / FEWEST_FORCED_STEPS };
        let (courant, dt) = match problem.pace {
            Pace::Dt(dt) => (None, dt),
            pace => {
                let courant = if let Pace::Courant(c) = pace { c } else { solver.default_courant() };
                (Some(courant), solver.stable_dt(state, 0.0, if end > 0.0 { end } else { 1.0 }, courant)?)
            }
        };
        let clock = past.map(|past| past.clock).unwrap_or_default();
        let horizon = horizon(problem, &clock, dt);
        let usual = dt.min(longest);
        let shortened_dt = match past.filter(|past| past.is_paced_alike) {
            Some(past) => past.shortened_dt,
            None if problem.pace == Pace::Chosen && horizon.width() > 0.0 => {
                Some(foresight::step_for_source(problem, state, horizon, usual)?).filter(|&step| step < usual)
            }
            None => None,
        };
        let sampled = |input: Input| {
            let scale = input.scale(input.history.sampled(0.0, horizon.high(), 1));
            (scale > 0.0).then_some(SampledInflow { input, scale, error: 0.0 })
        };
        let has_maximum_principle =
            problem.quantities.len() == 1 && !problem.grid.boundaries.contains(&Boundary::Wall);
        let is_watched = has_maximum_principle && solver.limiter() == "none" && !problem.case.allow_unstable;
        Ok(Self {
            team,
            solver,
            courant,
            dt,
            first_courant: rate * dt,
            longest,
            shortened_dt,
            inflows: foresight::inputs(problem, &[Role::Inflow]).into_iter().filter_map(sampled).collect(),
            earlier: if forcing.is_idle() || courant.is_none() { Vec::new() } else { state.to_vec() },
            growth: is_watched.then(|| GrowthWatch::new(problem, state, clock.time)).transpose()?,
            warnings: narrow::warning(problem, horizon)?.into_iter().collect(),
            forcing,
        })
    }

    /// The second half of the source, after a step.
    fn finish_step(&mut self, state: &mut [T], step: Step) -> Result<()> {
        self.inflows.iter_mut().for_each(|inflow| inflow.error += inflow.error_of_step(step.time, step.dt));
        if self.forcing.is_idle() {
            return Ok(());
        }
        self.forcing.half_step(state, 0, step, Half::After)?;
        let end = step.time + step.dt;
        self.solver
            .check(state)
            .map_err(|error| Error::Failed(format!("at t = {end}, after the source: {error}")))
    }

    /// The first of `dt` and shorter steps that samples the inflows well, and is stable for what it finds.
    fn step_for_inflows(&mut self, state: &[T], time: f64, mut dt: f64, courant: f64) -> Result<f64> {
        let starts_later =
            self.inflows.iter().any(|inflow| inflow.input.history.over(0.0.into()).magnitude() == 0.0);
        let mut allowed = SAMPLING_ERRORS[usize::from(starts_later)];
        for _ in 0..MOST_HALVINGS {
            if self.inflows.iter().all(|inflow| inflow.error_of_step(time, dt) <= allowed) {
                break;
            }
            dt = self.solver.stable_dt(state, time, time + dt / 2.0, courant)?;
            allowed = SAMPLING_ERRORS[1];
        }
        Ok(dt)
    }

    /// Takes a step that follows the waves, and gives the time at its end.
    fn follow_waves(&mut self, state: &mut [T], clock: &Clock, courant: f64) -> Result<f64> {
        let end = clock.end_time.unwrap_or(f64::INFINITY);
        if self.forcing.is_idle() && self.inflows.is_empty() {
            return Ok(self.solver.step_towards(state, clock.time, end, courant)?);
        }
        let stable = self.solver.stable_dt(state, clock.time, end, courant)?;
        let dt = stable.min(self.longest).min(self.shortened_dt.unwrap_or(stable));
        if dt.is_infinite() {
            return refuse("nothing moves, so the Courant number gives no step; give --time or --dt");
        }
        let mut step = Step {
            number: clock.steps,
            time: clock.time,
            dt: self.step_for_inflows(state, clock.time, dt, courant)?,
        };
        self.earlier.iter_mut().zip(&*state).for_each(|(earlier, value)| *earlier = *value);
        for halvings in 0.. {
            self.forcing.half_step(state, 0, step, Half::Before)?;
            match self.solver.step(state, step.time, step.dt) {
                Err(scheme_core::Error::Unstable(_))
                    if halvings < MOST_HALVINGS && !self.earlier.is_empty() =>
                {
                    state.copy_from_slice(&self.earlier);
                    step.dt /= 2.0;
                }
                outcome => {
                    outcome?;
                    break;
                }
            }
        }
        self.finish_step(state, step)?;
        Ok(if step.dt >= (end - step.time) * (1.0 - 1e-12) { end } else { step.time + step.dt })
    }
}

impl<T: Float> Model<T> for Laws<'_, T> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn shortened_dt(&self) -> Option<f64> {
        self.shortened_dt
    }

    fn advance(&mut self, state: &mut [T], clock: &mut Clock, most: u64) -> Result<()> {
        let last = clock.steps.saturating_add(most);
        while !clock.is_done() && clock.steps < last {
            if let Some(courant) = self.courant {
                clock.jump_to(self.follow_waves(state, clock, courant)?);
            } else {
                let stride = clock.stride(1);
                let step = Step { number: clock.steps, time: stride.time(), dt: stride.dt() };
                self.forcing.half_step(state, 0, step, Half::Before)?;
                self.solver.step(state, step.time, step.dt)?;
                self.finish_step(state, step)?;
                clock.pass(stride);
            }
            if let Some(growth) = &mut self.growth
                && (clock.is_done() || clock.steps.is_multiple_of(STEPS_PER_LOOK))
            {
                growth.look(0, state, Invariant::Range, self.forcing.change(0), clock.time)?;
            }
        }
        Ok(())
    }

    fn report(&self, summary: &mut Summary) {
        (summary.order, summary.courant) = (self.solver.order(), self.courant.unwrap_or(self.first_courant));
        summary.limiter = self.solver.limiter().into();
        summary.notes.push(self.solver.order_note().into());
        let mut fallbacks = Sum::default();
        fallbacks.add(self.solver.fallbacks() as f64);
        // A rank that has failed is heard of again in the next agreement.
        if let Ok(count @ 1.0..) = self.team.total(fallbacks) {
            summary.notes.push(format!("{count} times a cell needed the first-order flux to stay physical"));
        }
        self.forcing.report(summary);
        summary.warnings.extend(self.warnings.iter().cloned());
        summary.warnings.extend(self.inflows.iter().filter_map(|inflow| inflow.input.warning(inflow.error)));
        summary.warnings.extend(self.growth.as_ref().and_then(|growth| growth.warning.clone()));
    }
}
