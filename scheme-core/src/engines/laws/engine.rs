//! Whole steps, made of sweeps.

use super::sweeper::{LawSweeper, SweepStage, Unphysical};
use crate::base::error::{brief, stopped};
use crate::base::{Error, Float, Result, refuse};
use crate::grid::ranks::team::Team;
use crate::time::runge_kutta::{RungeKutta, Semidiscrete};
use crate::time::splitting::strang;

/// How far a Courant number may pass its limit by rounding, in units of the precision.
const ROUNDING: f64 = 16.0;

/// The most parts into which a sweep is cut to keep it physical. It is a power of 2.
const MAX_PARTS: u32 = 256;

/// A state, and a spare array. Each sweep writes to the one that it does not read, and then they change places.
pub(super) struct States<'a, T> {
    pub current: &'a mut [T],
    pub spare: &'a mut [T],
}

/// A solver's work, of either precision.
pub(super) trait LawStepping<T>: Send {
    /// The largest Courant number of the cells for a step of 1, on one axis or all. The error says
    /// which cell is not physical.
    fn rate(&mut self, state: &[T], axis: Option<usize>) -> std::result::Result<f64, String>;
    /// The same for the ghosts that are prescribed.
    fn boundary_rate(&mut self, ranks: &Team, state: &[T], time: f64) -> Result<f64>;
    /// Refuses a step that is too long for `rate`.
    fn require_stable(&self, rate: f64, time: f64, dt: f64) -> Result<()>;
    /// Steps a state that is known to be physical, along one axis or all. It gives the new state's rate, if it has seen that.
    fn step(
        &mut self,
        ranks: &Team,
        states: &mut States<T>,
        axis: Option<usize>,
        time: f64,
        dt: f64,
    ) -> Result<Option<f64>>;
    /// The length of the spare array that steps need.
    fn spare_length(&self) -> usize;
    fn copy(&mut self, from: &[T], to: &mut [T]);
    fn fallbacks(&self) -> u64;
}

pub(super) struct LawEngine<T> {
    sweeper: LawSweeper<T>,
    swept: Vec<usize>,
    max_courant: f64,
    /// With none, a one-step flux is taken along one axis after another.
    runge_kutta: Option<RungeKutta<T>>,
}

impl<T: Float> LawEngine<T> {
    pub fn new(sweeper: LawSweeper<T>, max_courant: f64) -> Result<Self> {
        let length = sweeper.grid.cells() * sweeper.system.components();
        let lines = sweeper.flux.method.lines.as_ref();
        let runge_kutta = lines.map(|lines| RungeKutta::new(lines.tableau.clone(), length)).transpose()?;
        Ok(Self { swept: sweeper.grid.swept(), sweeper, max_courant, runge_kutta })
    }
}

/// What the sweeps of one step share.
struct TimeStep<'a, T> {
    sweeper: &'a mut LawSweeper<T>,
    ranks: &'a Team,
    axes: &'a [usize],
    start: f64,
    max_courant: f64,
}

impl<T: Float> TimeStep<'_, T> {
    fn split(&mut self, States { current, spare }: &mut States<T>, dt: f64) -> Result<()> {
        for (axis, length) in strang(self.axes, dt) {
            // An earlier sweep may have made waves that are too fast for this one. If even the fallback
            // fails, the sweep is taken in smaller parts.
            let mut left = MAX_PARTS;
            let mut part = MAX_PARTS;
            while left > 0 {
                let piece = length * (f64::from(part) / f64::from(MAX_PARTS));
                match self.try_sweep(axis, self.start + dt / 2.0, piece, current, spare)? {
                    None => {
                        std::mem::swap(current, spare);
                        left -= part;
                    }
                    Some(_) if part > 1 => part /= 2,
                    Some(Unphysical(fault)) => {
                        // A rank with no such cell waits here to hear from one that has.
                        let fault = fault
                            .map_or_else(|| self.ranks.barrier().map(|()| "a cell is lost".into()), Ok)?;
                        let remedy =
                            "a vacuum or a dry bed cannot be held; otherwise try a smaller Courant number";
                        return stopped(self.start, &format!("in the next step {fault}; {remedy}"));
                    }
                }
            }
        }
        Ok(())
    }

    fn try_sweep(
        &mut self,
        axis: usize,
        time: f64,
        dt: f64,
        from: &[T],
        to: &mut [T],
    ) -> Result<Option<Unphysical<String>>> {
        let Self { ranks, start, max_courant, .. } = *self;
        let check_rate = &|rate| require_stable::<T>(rate, max_courant, start, dt);
        let fault = self.sweeper.advance(SweepStage { ranks, axis, time, dt, check_rate }, from, to)?;
        Ok(fault.map(|Unphysical(cell)| Unphysical(cell.map(|cell| self.sweeper.fault(to, cell)))))
    }
}

impl<T: Float> Semidiscrete<T> for TimeStep<'_, T> {
    fn add_slope(&mut self, time: f64, dt: f64, values: &[T], slope: &mut [T]) -> Result<()> {
        let Self { ranks, axes, start, max_courant, .. } = *self;
        let check_rate = &|rate| require_stable::<T>(rate, max_courant, start, dt);
        axes.iter().try_for_each(|&axis| {
            self.sweeper.add_change(SweepStage { ranks, axis, time, dt, check_rate }, values, slope)
        })
    }

    fn check_stage(&mut self, values: &[T]) -> Result<()> {
        let Err(cell) = self.sweeper.rate(values, self.axes[0]) else { return Ok(()) };
        let remedy = "the method of lines is unlimited, so for rough data use a scheme such as upwind5";
        stopped(self.start, &format!("in the next step {}; {remedy}", self.sweeper.fault(values, cell)))
    }

    fn in_pieces(&mut self, values: &mut [T], fill: &(dyn Fn(usize, &mut [T]) + Sync)) {
        self.sweeper.in_pieces(values, fill);
    }
}

fn require_stable<T: Float>(rate: f64, max_courant: f64, time: f64, dt: f64) -> Result<()> {
    if rate * dt <= max_courant * (1.0 + (ROUNDING * T::EPSILON).max(1e-8)) {
        return Ok(());
    }
    let [time, courant, most, longest] = [time, rate * dt, max_courant, max_courant / rate].map(brief);
    Err(Error::Unstable(format!(
        "at t = {time} the step gives a Courant number of {courant}, and the scheme is stable up to {most}; \
         use a step below {longest}, or let it follow the wave speeds"
    )))
}

impl<T: Float> LawStepping<T> for LawEngine<T> {
    fn rate(&mut self, state: &[T], only: Option<usize>) -> std::result::Result<f64, String> {
        let mut most = 0.0;
        for &axis in if only.is_some() { only.as_slice() } else { &self.swept } {
            most = self.sweeper.rate(state, axis).map_err(|cell| self.sweeper.fault(state, cell))?.max(most);
        }
        Ok(most)
    }

    fn boundary_rate(&mut self, ranks: &Team, state: &[T], time: f64) -> Result<f64> {
        let mut most = 0.0;
        for &axis in &self.swept {
            if self.sweeper.grid.axes[axis].prescribed.is_some() {
                most = self.sweeper.fill_ghosts(ranks, state, axis, time, &mut |_| ())?.max(most);
            }
        }
        Ok(most)
    }

    fn require_stable(&self, rate: f64, time: f64, dt: f64) -> Result<()> {
        if !(time.is_finite() && dt.is_finite() && dt >= 0.0) {
            return refuse(format!(
                "a step of {dt} from t = {time} cannot be taken; give finite numbers, and no negative step"
            ));
        }
        require_stable::<T>(rate, self.max_courant, time, dt)
    }

    fn step(
        &mut self,
        ranks: &Team,
        states: &mut States<T>,
        only: Option<usize>,
        time: f64,
        dt: f64,
    ) -> Result<Option<f64>> {
        let Self { sweeper, swept, max_courant, runge_kutta } = self;
        if dt == 0.0 || only.is_some_and(|axis| !swept.contains(&axis)) {
            return Ok(None);
        }
        let axes = if only.is_some() { only.as_slice() } else { &swept[..] };
        let mut step = TimeStep { sweeper, ranks, axes, start: time, max_courant: *max_courant };
        if let Some(method) = runge_kutta {
            return method.step(&mut step, states.current, time, dt).map(|()| None);
        }
        step.split(states, dt)?;
        Ok(sweeper.rate_after_sweep.filter(|_| swept.len() == 1))
    }

    fn spare_length(&self) -> usize {
        if self.runge_kutta.is_some() {
            0
        } else {
            self.sweeper.grid.cells() * self.sweeper.system.components()
        }
    }

    fn copy(&mut self, from: &[T], to: &mut [T]) {
        self.sweeper.in_pieces(to, &|start, piece| piece.copy_from_slice(&from[start..][..piece.len()]));
    }

    fn fallbacks(&self) -> u64 {
        self.sweeper.fallbacks
    }
}
