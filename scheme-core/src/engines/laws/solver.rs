//! The handle that steps a state.

use std::fmt;
use std::ops::ControlFlow;

use super::engine::{LawStepping, States};
use super::halo::primitive_at;
use crate::base::error::{brief, stopped};
use crate::base::{Error, Float, Result, refuse, zeros};
use crate::grid::ranks::team::{Alone, Sharing};
use crate::grid::uniform::UniformGrid;
use crate::physics::equation::MAX_COMPONENTS;
use crate::physics::system::System;

/// A step may be this much longer, relatively, if it then reaches the end.
const STRETCH: f64 = 1e-9;
/// The parts of a step at which prescribed boundaries are looked at. One is irrational, so that
/// a periodic inflow is not missed.
const PROBES: [f64; 2] = [0.5, 3.0 / std::f64::consts::PI];

/// What is known of a run before it starts.
pub(super) struct Facts {
    pub system: System,
    pub grid: UniformGrid,
    pub limiter: &'static str,
    pub max_courant: f64,

    pub order: usize,
    pub order_note: String,
}

/// Advances a state: the conserved variables' cell averages, as `[component][z][y][x]`.
///
/// It is built once, from a [`Setup`](super::setup::Setup), and allocates nothing as it steps. It keeps
/// nothing from one step to the next, so the state and the time are all that a restart needs.
///
/// On a [`Team`](crate::ranks::Team) the state is that of a rank's block, and every rank takes the
/// same steps. An error on one ends with [`Team::conclude`](crate::ranks::Team::conclude).
pub struct Solver<T, S = Alone> {
    pub(super) facts: Facts,
    pub(super) engine: Box<dyn LawStepping<T>>,
    /// What sweeps write to, in turn with the state.
    pub(super) spare: Vec<T>,
    pub(super) sharing: S,
}

impl<T, S> fmt::Debug for Solver<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("system", &self.facts.system).finish_non_exhaustive()
    }
}

impl<T: Float, S: Sharing> Solver<T, S> {
    /// The equation.
    pub fn system(&self) -> &System {
        &self.facts.system
    }

    /// The name of the limiter in use.
    pub fn limiter(&self) -> &'static str {
        self.facts.limiter
    }

    /// The order that the run has on smooth flow, away from open and prescribed ends. It is often
    /// less than the scheme's.
    pub fn order(&self) -> usize {
        self.facts.order
    }

    /// A sentence that gives the order and the reason for it.
    pub fn order_note(&self) -> &str {
        &self.facts.order_note
    }

    /// The CFL limit: the largest Courant number along any axis that a step may have. It is infinite if
    /// the scheme allows unstable runs.
    pub fn max_courant(&self) -> f64 {
        self.facts.max_courant
    }

    /// A Courant number that leaves room for waves to speed up within a step.
    pub fn default_courant(&self) -> f64 {
        0.8 * self.facts.max_courant.min(1.0)
    }

    /// How often a cell has needed the first-order fallback flux to stay physical. A rank counts its own.
    pub fn fallbacks(&self) -> u64 {
        self.engine.fallbacks()
    }

    fn check_length(&self, state: &[T]) -> Result<usize> {
        let components = self.system().components();
        let cells = self.facts.grid.cells();
        if state.len() == components * cells {
            return Ok(cells);
        }
        refuse(format!("the state has {} values; give {components} components of {cells} cells", state.len()))
    }

    /// A state whose primitive variables `primitive` sets, given each cell's centre.
    pub fn state_from(&mut self, mut primitive: impl FnMut([f64; 3], &mut [f64])) -> Result<Vec<T>> {
        let components = self.system().components();
        let cells = self.facts.grid.cells();
        let mut state = zeros(components * cells)?;
        for cell in 0..cells {
            let mut values = [0.0; MAX_COMPONENTS];
            primitive(self.facts.grid.centre(cell), &mut values[..components]);
            (0..components).for_each(|k| state[k * cells + cell] = T::from_f64(values[k]));
        }
        self.to_conserved(&mut state).map(|()| state)
    }

    /// Turns primitive variables into a state, in place.
    ///
    /// # Errors
    /// A value that is not finite, or negative where it must be positive, is refused, naming the cell.
    /// An exact 0 there is a vacuum or a dry bed, which is [`Error::Stopped`].
    pub fn to_conserved(&mut self, values: &mut [T]) -> Result<()> {
        let cells = self.check_length(values)?;
        let Facts { system, grid, .. } = &self.facts;
        let components = system.components();
        let cell_of = |values: &[T], cell: usize| {
            let mut primitive = [0.0; MAX_COMPONENTS];
            (0..components).for_each(|k| primitive[k] = values[k * cells + cell].to_f64());
            primitive
        };
        let fault =
            |cell| format!("{} has {}", grid.name(cell), system.fault(&cell_of(values, cell), T::LIMIT));
        let first = |is_bad: fn(f64) -> bool| {
            system
                .positive
                .iter()
                .filter_map(|k| values[k * cells..][..cells].iter().position(|value| is_bad(value.to_f64())))
                .min()
        };
        let unbounded = values.iter().position(|value| !value.to_f64().is_finite()).map(|i| i % cells);
        if let Some(cell) = unbounded.or_else(|| first(|value| value < 0.0)) {
            return refuse(format!("{}; correct the data", fault(cell)));
        }
        if let Some(cell) = first(|value| value == 0.0) {
            let remedy = "a vacuum or a dry bed cannot be held, so give a small value such as 1e-6";
            return stopped(0.0, &format!("{}; {remedy}", fault(cell)));
        }
        for cell in 0..cells {
            let mut state = cell_of(values, cell);
            system.physics.to_conserved(&mut state[..components]);
            (0..components).for_each(|k| values[k * cells + cell] = T::from_f64(state[k]));
        }
        let lost = |fault| Error::Setting(format!("after rounding, {fault}; rescale the data, or use f64"));
        self.engine.rate(values, None).map(drop).map_err(lost)
    }

    /// Turns a state into primitive variables, in place.
    pub fn to_primitive(&self, state: &mut [T]) -> Result<()> {
        let cells = self.check_length(state)?;
        for cell in 0..cells {
            let primitive = primitive_at(self.system(), state, cell);
            (0..self.system().components()).for_each(|k| state[k * cells + cell] = T::from_f64(primitive[k]));
        }
        Ok(())
    }

    /// Refuses a state that is not physical, naming the first such cell.
    pub fn check(&mut self, state: &[T]) -> Result<()> {
        self.check_length(state)?;
        self.engine.rate(state, None).map(drop).or_else(|fault| refuse(format!("{fault}; correct the data")))
    }

    fn cell_rate(&mut self, state: &[T], axis: Option<usize>, time: f64) -> Result<f64> {
        self.check_length(state)?;
        let own = self.engine.rate(state, axis).or_else(|fault| stopped(time, &fault))?;
        Ok(self.sharing.team().largest([own])?[0])
    }

    fn boundary_rate(&mut self, state: &[T], time: f64) -> Result<f64> {
        let ranks = self.sharing.team();
        let is_prescribed = self.facts.grid.axes.iter().any(|axis| axis.prescribed.is_some());
        Ok(if is_prescribed {
            ranks.largest([self.engine.boundary_rate(&ranks, state, time)?])?[0]
        } else {
            0.0
        })
    }

    /// The largest Courant number that a step of 1 would have, along any axis and in any cell or
    /// prescribed ghost. A diffusivity `D` counts as a further speed of `2 D/dx`.
    pub fn rate(&mut self, state: &[T], time: f64) -> Result<f64> {
        Ok(self.cell_rate(state, None, time)?.max(self.boundary_rate(state, time)?))
    }

    /// The step from `time` that has the Courant number `courant`, shortened so as not to pass `end`.
    /// It is shortened too if a prescribed boundary speeds up too much within it. It is infinite if
    /// `end` is, and nothing moves.
    pub fn stable_dt(&mut self, state: &[T], time: f64, end: f64, courant: f64) -> Result<f64> {
        self.dt_at_rate(state, None, [time, end], courant)
    }

    /// The same, where the rate of this rank's cells may be `known`.
    fn dt_at_rate(
        &mut self,
        state: &[T],
        known: Option<f64>,
        [time, end]: [f64; 2],
        courant: f64,
    ) -> Result<f64> {
        let most = self.max_courant();
        if !(courant > 0.0 && courant.is_finite()) {
            return refuse(format!("the Courant number is {courant}; it must be a finite number above 0"));
        }
        if courant > most {
            let most = brief(most);
            return Err(Error::Unstable(format!(
                "the Courant number is {courant}, and this run is stable up to {most}; lower it"
            )));
        }
        if !(time.is_finite() && end >= time) {
            return refuse(format!(
                "a run cannot go from t = {time} to {end}; give a finite start, and an end that is no earlier"
            ));
        }
        let rate = match known {
            Some(own) => self.sharing.team().largest([own])?[0].max(self.boundary_rate(state, time)?),
            None => self.rate(state, time)?,
        };
        let mut dt = courant / rate;
        if end - time <= dt * (1.0 + STRETCH) {
            dt = end - time;
        }
        let allowed = (1.25 * courant).min(most) * (1.0 + 2.0 * STRETCH);
        while dt.is_finite() && dt > 0.0 {
            let mut rate = 0.0;
            for part in PROBES {
                rate = self.boundary_rate(state, time + part * dt)?.max(rate);
            }

            if rate * dt <= allowed {
                break;
            }
            dt = (courant / rate).max(dt / 2.0);
        }
        if time + dt == time && end > time {
            return stopped(
                time,
                "the waves are so fast that a step no longer changes the time; the flow may be near a vacuum",
            );
        }
        Ok(dt)
    }

    /// Takes one step of `dt` from `time`, in place.
    ///
    /// # Errors
    /// [`Error::Unstable`] if the step is too long, and [`Error::Stopped`], with the time and the cell,
    /// if the state is not physical or cannot stay so. A step that stops leaves nothing unphysical in
    /// the state, but may leave it part of the way through the step.
    pub fn step(&mut self, state: &mut [T], time: f64, dt: f64) -> Result<()> {
        let rate = self.cell_rate(state, None, time)?;
        self.engine.require_stable(rate, time, dt)?;
        self.with_spare(state, |solver, states| {
            solver.engine.step(&solver.sharing.team(), states, None, time, dt)
        })
        .map(drop)
    }

    /// Lets `steps` leave the state in either array, and then brings it back to the caller's, even after an error.
    fn with_spare<R>(&mut self, state: &mut [T], steps: impl FnOnce(&mut Self, &mut States<T>) -> R) -> R {
        let mut spare = std::mem::take(&mut self.spare);
        let home = state.as_ptr();
        let mut states = States { current: state, spare: &mut spare };
        let outcome = steps(self, &mut states);
        if states.current.as_ptr() != home {
            self.engine.copy(states.current, states.spare);
        }
        self.spare = spare;
        outcome
    }

    /// A step of the terms along one axis alone, from which to make a splitting of your own.
    pub fn sweep(&mut self, state: &mut [T], axis: usize, time: f64, dt: f64) -> Result<()> {
        let count = self.facts.grid.axes.len();
        if axis >= count {
            return refuse(format!("there is no axis {axis}; the grid's are 0 to {}", count - 1));
        }
        let rate = self.cell_rate(state, Some(axis), time)?;
        self.engine.require_stable(
            if self.facts.grid.axes[axis].matters() { rate } else { 0.0 },
            time,
            dt,
        )?;
        self.with_spare(state, |solver, states| {
            solver.engine.step(&solver.sharing.team(), states, Some(axis), time, dt)
        })
        .map(drop)
    }

    /// Takes the step of [`Self::stable_dt`], and gives the new time, which is exactly `end` at the
    /// last. It is faster than the two calls, for it looks at the wave speeds once.
    pub fn step_towards(&mut self, state: &mut [T], time: f64, end: f64, courant: f64) -> Result<f64> {
        self.steps_towards(state, [time, end], courant, &mut |_| ControlFlow::Break(()))
    }

    /// Takes such steps until `after_step`, which is told each new time, breaks off. It gives the last time.
    pub(crate) fn steps_towards(
        &mut self,
        state: &mut [T],
        [mut time, end]: [f64; 2],
        courant: f64,
        after_step: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<f64> {
        self.with_spare(state, |solver, states| {
            let mut rate = None;
            loop {
                let dt = solver.dt_at_rate(states.current, rate, [time, end], courant)?;
                if dt.is_infinite() {
                    return refuse(
                        "nothing moves, so the Courant number gives no step; give an end time or a step",
                    );
                }
                rate = solver.engine.step(&solver.sharing.team(), states, None, time, dt)?;
                time = if dt == end - time { end } else { time + dt };
                if after_step(time).is_break() {
                    return Ok(time);
                }
            }
        })
    }

    /// Steps from `time` to exactly `end`, and gives the number of steps.
    pub fn advance(&mut self, state: &mut [T], time: f64, end: f64, courant: f64) -> Result<u64> {
        if !end.is_finite() {
            return refuse(format!("the end time is {end}; give a finite one"));
        }
        let mut steps = 0;
        if time != end {
            self.steps_towards(state, [time, end], courant, &mut |time| {
                steps += 1;
                if time == end { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            })?;
        }
        Ok(steps)
    }
}
