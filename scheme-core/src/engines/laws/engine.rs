//! Whole steps, made of sweeps.

use super::sweeper::{Stage, Sweeper, Unphysical, stopped};
use crate::base::error::{Error, Result, refuse, zeros};
use crate::base::number::Float;
use crate::grid::ranks::team::Team;
use crate::physics::system::brief;

/// How far a Courant number may pass its limit by rounding, in units of the precision.
const ROUNDING: f64 = 16.0;

/// The most parts into which a sweep is cut to keep it physical. It is a power of 2.
const MAX_PARTS: u32 = 256;

/// A solver's work. Behind this trait it is compiled once, here, for each precision.
pub(super) trait Stepping<T>: Send {
    /// The largest Courant number of the cells for a step of 1, on one axis or all. The error says
    /// which cell is not physical.
    fn rate(&mut self, state: &[T], axis: Option<usize>) -> std::result::Result<f64, String>;
    /// The same for the ghosts that are prescribed.
    fn boundary_rate(&mut self, team: &Team, state: &[T], time: f64) -> Result<f64>;
    /// Refuses a step that is too long for `rate`.
    fn require_stable(&self, rate: f64, time: f64, dt: f64) -> Result<()>;
    /// Steps a state that is known to be physical, along one axis or all.
    fn step(&mut self, team: &Team, state: &mut [T], axis: Option<usize>, time: f64, dt: f64) -> Result<()>;
    fn fallbacks(&self) -> u64;
}

pub(super) struct Engine<T> {
    sweeper: Sweeper<T>,
    swept: Vec<usize>,
    max_courant: f64,
    /// The result of a sweep, or a Runge-Kutta stage.
    spare: Vec<T>,
    /// Each stage's slope, times `dt`.
    slopes: Vec<Vec<T>>,
    tableau: Vec<Vec<f64>>,
}

impl<T: Float> Engine<T> {
    pub fn new(sweeper: Sweeper<T>, max_courant: f64) -> Result<Self> {
        let length = sweeper.grid.cells() * sweeper.system.components();
        let tableau = sweeper.flux.method.lines.as_ref().map_or(Vec::new(), |lines| lines.tableau.clone());
        let slopes = (1..tableau.len()).map(|_| zeros(length)).collect::<Result<_>>()?;
        Ok(Self { swept: sweeper.grid.swept(), spare: zeros(length)?, sweeper, max_courant, slopes, tableau })
    }

    /// Strang's splitting: half steps along the first axes, a whole one along the last, and back.
    fn split_step(
        &mut self,
        team: &Team,
        state: &mut [T],
        only: Option<usize>,
        time: f64,
        dt: f64,
    ) -> Result<()> {
        let Self { sweeper, swept, spare, max_courant, .. } = self;
        let axes = if only.is_some() { only.as_slice() } else { swept };
        let (mut from, mut to, mut is_in_spare) = (&mut *state, &mut spare[..], false);
        for (i, &axis) in axes.iter().chain(axes.iter().rev().skip(1)).enumerate() {
            let length = if i + 1 == axes.len() { dt } else { dt / 2.0 };
            // An earlier sweep may have made waves that are too fast for this one. If even the fallback
            // fails, the sweep is taken in smaller parts.
            let (mut left, mut part) = (MAX_PARTS, MAX_PARTS);
            while left > 0 {
                let piece = length * (f64::from(part) / f64::from(MAX_PARTS));
                let check_rate = &|rate| require_stable::<T>(rate, *max_courant, time, piece);
                let stage = Stage { team, axis, time: time + dt / 2.0, dt: piece, check_rate };
                let fault = match sweeper.advance(stage, from, to) {
                    Ok(None) => {
                        (from, to, is_in_spare, left) = (to, from, !is_in_spare, left - part);
                        continue;
                    }
                    other => {
                        other.map(|fault| fault.and_then(|Unphysical(cell)| Some(sweeper.fault(to, cell?))))
                    }
                };
                // `to` may be the caller's array, which is never left unphysical.
                to.copy_from_slice(from);
                if let (1, fault) = (part, fault?) {
                    // A rank with no such cell waits here to hear from one that has.
                    let fault =
                        fault.map_or_else(|| team.largest([]).map(|[]| "a cell is lost".into()), Ok)?;
                    let remedy =
                        "a vacuum or a dry bed cannot be held; otherwise try a smaller Courant number";
                    return stopped(time, &format!("in the next step {fault}; {remedy}"));
                }
                part /= 2;
            }
        }
        if is_in_spare {
            sweeper.in_pieces(state, &|start, piece| piece.copy_from_slice(&spare[start..][..piece.len()]));
        }
        Ok(())
    }

    fn runge_kutta_step(
        &mut self,
        team: &Team,
        state: &mut [T],
        only: Option<usize>,
        time: f64,
        dt: f64,
    ) -> Result<()> {
        let Self { sweeper, swept, spare, slopes, tableau, max_courant } = self;
        let axes = if only.is_some() { only.as_slice() } else { swept };
        for (i, weights) in tableau.iter().enumerate() {
            if i > 0 {
                sweeper.in_pieces(spare, &|start, piece| combine(start, piece, state, weights, slopes));
                if let Err(cell) = sweeper.rate(spare, axes[0]) {
                    let remedy =
                        "the method of lines is unlimited, so for rough data use a scheme such as upwind5";
                    return stopped(
                        time,
                        &format!("in the next step {}; {remedy}", sweeper.fault(spare, cell)),
                    );
                }
            }
            let Some(slope) = slopes.get_mut(i) else { break };
            let values = if i > 0 { &spare[..] } else { &*state };
            sweeper.in_pieces(slope, &|_, piece| piece.fill(T::default()));
            let check_rate = &|rate| require_stable::<T>(rate, *max_courant, time, dt);
            for &axis in axes {
                let time = time + dt * weights.iter().sum::<f64>();
                sweeper.add_change(Stage { team, axis, time, dt, check_rate }, values, slope)?;
            }
        }
        sweeper.in_pieces(state, &|start, piece| piece.copy_from_slice(&spare[start..][..piece.len()]));
        Ok(())
    }
}

/// A piece of `state + sum weights[j] slopes[j]`.
fn combine<T: Float>(start: usize, piece: &mut [T], state: &[T], weights: &[f64], slopes: &[Vec<T>]) {
    piece.fill(T::default());
    let terms = weights.iter().zip(slopes).map(|(&weight, slope)| (weight, &slope[..]));
    for (weight, values) in terms.filter(|term| term.0 != 0.0).chain([(1.0, state)]) {
        let weight = T::from_f64(weight);
        piece.iter_mut().zip(&values[start..]).for_each(|(sum, &value)| *sum += weight * value);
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

impl<T: Float> Stepping<T> for Engine<T> {
    fn rate(&mut self, state: &[T], only: Option<usize>) -> std::result::Result<f64, String> {
        let mut most = 0.0;
        for &axis in if only.is_some() { only.as_slice() } else { &self.swept } {
            most = self.sweeper.rate(state, axis).map_err(|cell| self.sweeper.fault(state, cell))?.max(most);
        }
        Ok(most)
    }

    fn boundary_rate(&mut self, team: &Team, state: &[T], time: f64) -> Result<f64> {
        let mut most = 0.0;
        for &axis in &self.swept {
            if self.sweeper.grid.axes[axis].prescribed.is_some() {
                most = self.sweeper.fill_ghosts(team, state, axis, time, &mut |_| ())?.max(most);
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

    fn step(&mut self, team: &Team, state: &mut [T], only: Option<usize>, time: f64, dt: f64) -> Result<()> {
        match only {
            _ if dt == 0.0 => Ok(()),
            Some(axis) if !self.swept.contains(&axis) => Ok(()),
            _ if self.tableau.is_empty() => self.split_step(team, state, only, time, dt),
            _ => self.runge_kutta_step(team, state, only, time, dt),
        }
    }

    fn fallbacks(&self) -> u64 {
        self.sweeper.fallbacks
    }
}
