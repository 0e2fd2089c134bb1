//! A problem's state, and the loop that advances it.

use super::checkpoint::{Change, Checkpoint};
use super::diagnostics::Diagnostics;
use super::drivers::Driver;
use super::drivers::laws::LawDriver;
use super::engine::Engine;
use super::growth::{GrowthWatch, STEPS_PER_LOOK};
use super::pacing::{FixedSteps, Resumed};
use super::problem::Problem;
use super::resolution;
use super::stages::Stages;
use crate::base::{Float, Interval, Result, refuse};
use crate::time::clock::Clock;

/// A run of a [`Problem`]. Its state is all the variables, one after another: the tracers, or a
/// system's conserved variables. Land is NaN.
pub struct Simulation<'a, T> {
    problem: &'a Problem,
    state: Vec<T>,
    clock: Clock,
    drivers: Drivers<'a, T>,
    stages: Stages<'a>,
    growth: Option<GrowthWatch<'a>>,
    warnings: Vec<String>,
}

impl<T> std::fmt::Debug for Simulation<'_, T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Simulation").field("clock", &self.clock).finish_non_exhaustive()
    }
}

enum Drivers<'a, T> {
    Fixed(FixedSteps<'a, T>),
    /// Its step may follow the waves.
    Law(Box<LawDriver<'a, T>>),
}

impl<T: Float> Drivers<'_, T> {
    fn first(&self) -> &dyn Driver<T> {
        match self {
            Self::Fixed(steps) => &*steps.drivers[0],
            Self::Law(driver) => &**driver,
        }
    }
}

/// Refuses a state that cannot be stepped, and marks its land.
fn prepare_state<T: Float>(problem: &Problem, state: &mut [T]) -> Result<()> {
    problem.check_length(state, problem.variables())?;
    let grid = &problem.grid;
    for (field, name) in state.chunks_mut(grid.cells()).zip(&problem.pde.names) {
        for (cell, value) in field.iter_mut().enumerate() {
            let number = value.to_f64();
            if !grid.is_wet(cell) {
                *value = T::from_f64(f64::NAN);
            } else if !(-T::LIMIT..=T::LIMIT).contains(&number) {
                return refuse(format!(
                    "--initial: `{name}` is {number:e} in {}; every value must be finite and at most {:.1e} in size",
                    grid.name(cell),
                    T::LIMIT
                ));
            } else if let Some(bounds) = problem.space.bounds.filter(|_| problem.is_out_of_bounds(*value)) {
                return refuse(format!(
                    "--initial: {} holds {number}, which is outside the bounds {}:{}; widen the bounds, or mend the data",
                    grid.name(cell),
                    bounds.low(),
                    bounds.high()
                ));
            }
        }
    }
    Ok(())
}

impl<'a, T: Float> Simulation<'a, T> {
    /// Starts at t = 0 from the tracers, or from a system's primitive variables, one after another.
    ///
    /// # Errors
    /// All that can be checked is checked here, before the first step.
    pub fn new(problem: &'a Problem, initial: Vec<T>) -> Result<Self> {
        Self::start(problem, initial, None)
    }

    /// Goes on from a [`Self::state`] and its [`Self::checkpoint`].
    pub fn resume(
        problem: &'a Problem,
        state: Vec<T>,
        checkpoint: &Checkpoint,
        change: Change,
    ) -> Result<Self> {
        let times =
            [checkpoint.time, checkpoint.dt, checkpoint.origin_time, checkpoint.shortened_dt.unwrap_or(0.0)];
        if !times.iter().all(|time| (0.0..f64::INFINITY).contains(time))
            || checkpoint.origin_step > checkpoint.steps
        {
            return refuse("the checkpoint's times are not those of a run; give it as it was saved");
        }
        Self::start(problem, state, Some((checkpoint, change)))
    }

    fn start(problem: &'a Problem, mut state: Vec<T>, resumed: Resumed) -> Result<Self> {
        prepare_state(problem, &mut state)?;
        let engine = problem.engine()?;
        let beginning = Checkpoint::default();
        let earlier = resumed.map_or(&beginning, |(checkpoint, _)| checkpoint);
        let Checkpoint { steps, time, dt, origin_step, origin_time, .. } = *earlier;
        let mut clock = Clock {
            steps,
            time,
            dt,
            origin_step,
            origin_time,
            finish: problem.time.finish,
            short_step: None,
        };
        clock.check_finish()?;

        let stages = Stages::new(problem, engine)?;
        let mut drivers = match engine {
            Engine::Laws => Drivers::Law(Box::new(LawDriver::new(problem, &mut state, &clock, resumed)?)),
            _ => Drivers::Fixed(FixedSteps::new(problem, engine, &mut state, &clock, resumed)?),
        };
        let mut warnings = Vec::new();
        if let Drivers::Fixed(steps) = &mut drivers {
            // A wave cannot start afresh from its field alone, so it remembers its rate of change after a short step.
            let is_wave = problem.pde.initial_rate.is_some();
            let is_continued =
                |(_, change)| earlier.is_continued(change) || is_wave && change != Change::Method;
            let goes_on = resumed.is_some_and(is_continued) && dt == steps.dt();
            if is_wave && earlier.steps > 0 && (!goes_on || earlier.memory.is_empty()) {
                return refuse(
                    "a wave goes on from its last two time levels, so a restart cannot change its scheme, step or precision; keep them",
                );
            }
            if goes_on {
                let each = earlier.memory.chunks((earlier.memory.len() / steps.drivers.len()).max(1));
                steps
                    .drivers
                    .iter_mut()
                    .zip(each)
                    .try_for_each(|(driver, memory)| driver.remember(memory))?;
            }
            warnings.append(&mut steps.warnings);
        }
        clock.set_step(drivers.first().dt())?;

        let run = Interval::new(time, time + clock.steps_left() * clock.dt);
        problem.pde.velocity.records().try_for_each(|records| records.check_covers(run))?;
        warnings.extend(resolution::warnings(problem, run)?);
        let space = &problem.space;
        let is_unlimited = space.limiter.is_none() && space.bounds.is_none() && !space.allows_unstable;
        let is_watched = is_unlimited && drivers.first().invariant().is_some();
        let growth = is_watched.then(|| GrowthWatch::new(problem, &state, time)).transpose()?;
        Ok(Self { problem, state, clock, drivers, stages, growth, warnings })
    }

    /// Steps to the end.
    pub fn run(&mut self) -> Result<()> {
        self.advance(u64::MAX)
    }

    /// Takes so many steps, unless the run ends first. Many steps at once are faster than one at a time,
    /// and give the same result.
    ///
    /// # Errors
    /// After an error the state may be part of the way through a step.
    pub fn advance(&mut self, steps: u64) -> Result<()> {
        let last = self.clock.steps.saturating_add(steps);
        while !self.clock.is_done() && self.clock.steps < last {
            let to_look = if self.growth.is_some() {
                STEPS_PER_LOOK - self.clock.steps % STEPS_PER_LOOK
            } else {
                u64::MAX
            };
            self.take_steps(to_look.min(last - self.clock.steps))?;
            if self.clock.is_done() || self.clock.steps.is_multiple_of(STEPS_PER_LOOK) {
                self.look_for_growth()?;
            }
        }
        Ok(())
    }

    /// Takes at least one step, and at most `most`.
    fn take_steps(&mut self, most: u64) -> Result<()> {
        let Self { state, clock, stages, .. } = self;
        match &mut self.drivers {
            Drivers::Law(driver) => driver.take_steps(stages, state, clock, most),
            Drivers::Fixed(FixedSteps { drivers, .. }) => {
                let stride = clock.stride(most);
                let length = state.len() / drivers.len();
                for (first, (driver, fields)) in drivers.iter_mut().zip(state.chunks_mut(length)).enumerate()
                {
                    stages.take(&mut **driver, fields, first, stride)?;
                }
                clock.pass(stride);
                Ok(())
            }
        }
    }

    fn look_for_growth(&mut self) -> Result<()> {
        let (Some(growth), Some(invariant)) = (&mut self.growth, self.drivers.first().invariant()) else {
            return Ok(());
        };
        for (variable, field) in self.state.chunks(self.problem.grid.cells()).enumerate() {
            growth.look(variable, field, invariant, self.stages.change(variable), self.clock.time)?;
        }
        Ok(())
    }

    /// How far it has got.
    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    /// The present state. [`Problem::primitive`] gives a system's primitive variables from it.
    pub fn state(&self) -> &[T] {
        &self.state
    }

    /// The same, after freeing all else.
    pub fn into_state(self) -> Vec<T> {
        self.state
    }

    /// What is needed, besides the state, to go on from here.
    pub fn checkpoint(&self) -> Checkpoint {
        let Clock { steps, time, dt, origin_step, origin_time, short_step, .. } = self.clock;
        let (shortened_dt, memory) = match &self.drivers {
            Drivers::Law(driver) => (driver.shortened_dt, driver.memory()),
            Drivers::Fixed(fixed) => (
                fixed.is_shortened.then(|| fixed.dt()),
                fixed.drivers.iter().flat_map(|driver| driver.memory()).collect(),
            ),
        };
        Checkpoint { steps, time, dt, origin_step, origin_time, short_step, shortened_dt, memory }
    }

    /// Its order, its figures and its warnings. On MPI ranks, every rank calls it.
    pub fn diagnostics(&self) -> Diagnostics {
        let space = &self.problem.space;
        let mut diagnostics = Diagnostics {
            order: space.order(),
            limiter: space.limiter.as_ref().map_or("none", |limiter| limiter.name()),
            ..Diagnostics::default()
        };
        self.drivers.first().report(&mut diagnostics);
        if let Drivers::Fixed(fixed) = &self.drivers {
            for driver in &fixed.drivers[1..] {
                let mut other = Diagnostics::default();
                driver.report(&mut other);
                other.warnings.retain(|warning| !diagnostics.warnings.contains(warning));
                diagnostics.warnings.append(&mut other.warnings);
            }
        }
        self.stages.report(&self.state, self.clock.dt, &mut diagnostics);
        diagnostics.warnings.extend(self.warnings.iter().cloned());
        diagnostics.warnings.extend(self.growth.as_ref().and_then(|growth| growth.warning.clone()));
        diagnostics
    }
}
