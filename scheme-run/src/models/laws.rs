//! Conservation laws, whose step follows the waves.

use scheme_core::laws::{Setup, Solver};
use scheme_core::measures::Sum;
use scheme_core::ranks::Team;
use scheme_core::{Boundary, Float};

use super::Model;
use super::forcing::Forcing;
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
}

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
        is_resumed: bool,
    ) -> Result<Self> {
        let setup = setup(problem)?;
        memory::require::<T>(state.len(), setup.state_copies() + 1)?;
        let (team, mut solver) = (problem.block.team(), setup.build_on(&problem.block)?);
        if is_resumed {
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
        Ok(Self { team, solver, forcing, courant, dt, first_courant: rate * dt, longest })
    }

    fn step(&mut self, state: &mut [T], time: f64, dt: f64) -> Result<()> {
        self.forcing.half_step(state, 0, time, dt, false)?;
        self.solver.step(state, time, dt)?;
        if self.forcing.is_idle() {
            return Ok(());
        }

        self.forcing.half_step(state, 0, time, dt, true)?;
        self.solver
            .check(state)
            .map_err(|error| Error::Failed(format!("at t = {}, after the source: {error}", time + dt)))
    }
}

impl<T: Float> Model<T> for Laws<'_, T> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn advance(&mut self, state: &mut [T], clock: &mut Clock, most: u64) -> Result<()> {
        let Some(courant) = self.courant else {
            let stride = clock.stride(most);
            stride.singly().try_for_each(|step| self.step(state, step.time(), step.dt()))?;
            clock.pass(stride);
            return Ok(());
        };
        let (end, last) = (clock.end_time.unwrap_or(f64::INFINITY), clock.steps.saturating_add(most));
        while !clock.is_done() && clock.steps < last {
            if self.forcing.is_idle() {
                clock.jump_to(self.solver.step_towards(state, clock.time, end, courant)?);
                continue;
            }
            // A step is limited by the source only while the waves are too slow to limit it.
            let dt = self.solver.stable_dt(state, clock.time, end, courant)?.min(self.longest);
            self.step(state, clock.time, dt)?;
            clock.jump_to(if dt >= (end - clock.time) * (1.0 - 1e-12) { end } else { clock.time + dt });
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
    }
}
