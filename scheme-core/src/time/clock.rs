//! How far a run has got, and where it ends.

use crate::base::{Interval, Result, refuse};

/// Beyond this an `f64` cannot count the steps.
const MAX_STEPS: f64 = 1e15;

/// Where a run ends, counted from its first start.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum EndOfRun {
    Time(f64),
    Steps(u64),
}

impl EndOfRun {
    /// Infinite if the steps are counted.
    pub fn time(self) -> f64 {
        if let Self::Time(time) = self { time } else { f64::INFINITY }
    }
}

/// Steps of one length.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stride {
    clock: Clock,
    pub count: u64,
    /// Below 1 only for a single last step, which is that share of the others.
    pub fraction: f64,
}

impl Stride {
    pub fn dt(&self) -> f64 {
        self.clock.dt * self.fraction
    }

    /// The time at which it begins.
    pub fn time(&self) -> f64 {
        self.clock.time
    }

    /// The times of its first step.
    pub fn span(&self) -> Interval {
        Interval::new(self.time(), self.time() + self.dt())
    }

    /// The steps before it, from the first start.
    pub fn steps_before(&self) -> u64 {
        self.clock.steps
    }

    /// The same steps, one at a time.
    pub fn singly(self) -> impl Iterator<Item = Self> {
        (0..self.count).map(move |i| Self { clock: self.clock.after(i), count: 1, ..self })
    }
}

/// How far a run has got.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub(crate) steps: u64,
    pub(crate) time: f64,
    pub(crate) dt: f64,
    /// The step and the time since which all steps have been `dt`. Times are reckoned from here, so
    /// that they do not depend on where a run was stopped.
    pub(crate) origin_step: u64,
    pub(crate) origin_time: f64,
    pub(crate) finish: EndOfRun,
    pub(crate) short_step: Option<f64>,
}

impl Clock {
    /// The steps taken since the first start.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// The time reached.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// The usual step. Where it follows the waves, the latest that was not cut short.
    pub fn dt(&self) -> f64 {
        self.dt
    }

    /// The share of a step that the last one was, if it was cut short to meet the end.
    pub fn short_step(&self) -> Option<f64> {
        self.short_step
    }

    /// The steps of the usual length that are still to be taken.
    pub fn steps_left(&self) -> f64 {
        let end = match self.finish {
            EndOfRun::Steps(end) => return (end - self.steps) as f64,
            EndOfRun::Time(end) => end,
        };
        let count = (end - self.origin_time) / self.dt;
        // A step that was typed to 13 digits or so still divides the time.
        let count = if (count - count.round()).abs() <= 1e-13 * count { count.round() } else { count };
        (count - (self.steps - self.origin_step) as f64).max(0.0)
    }

    /// Whether the end has been reached.
    pub fn is_done(&self) -> bool {
        self.finish == EndOfRun::Steps(self.steps) || self.time >= self.finish.time()
    }

    /// The share of the whole run that is done.
    pub fn share_done(&self) -> f64 {
        match self.finish {
            EndOfRun::Steps(end) => self.steps as f64 / end as f64,
            EndOfRun::Time(end) => self.time / end,
        }
    }

    /// Refuses an end that has been passed.
    pub(crate) fn check_finish(&self) -> Result<()> {
        if self.finish.time() < self.time || matches!(self.finish, EndOfRun::Steps(end) if end < self.steps) {
            return refuse(format!(
                "the restart is already at step {}, t = {}; --steps and --time count from the first start, so give a later end",
                self.steps, self.time
            ));
        }
        Ok(())
    }

    /// The times that the run has still to cover, in steps of `dt`. It is empty if they are not finite.
    pub(crate) fn horizon(&self, dt: f64) -> Interval {
        let end = match self.finish {
            EndOfRun::Steps(end) => self.time + (end - self.steps) as f64 * dt,
            EndOfRun::Time(end) => end,
        };
        Interval::new(self.time, if end.is_finite() { end } else { self.time })
    }

    /// Sets the step of a run that is about to start, or to go on.
    pub(crate) fn set_step(&mut self, dt: f64) -> Result<()> {
        if !dt.is_normal() {
            return refuse(format!(
                "the step would be {dt}; rescale the domain or the velocity, or give --dt"
            ));
        }
        if dt != self.dt || self.time != self.after(0).time {
            *self = self.with_step(dt);
        }
        match self.steps_left() {
            count if count > MAX_STEPS || !(count * dt).is_finite() => refuse(format!(
                "{count:.1e} steps are past the limit of {MAX_STEPS:e}; use a longer step or an earlier end"
            )),
            _ => Ok(()),
        }
    }

    fn with_step(self, dt: f64) -> Self {
        Self { origin_step: self.steps, origin_time: self.time, dt, ..self }
    }

    fn after(self, steps: u64) -> Self {
        let steps = self.steps + steps;
        Self { steps, time: self.origin_time + (steps - self.origin_step) as f64 * self.dt, ..self }
    }

    /// The next steps of the usual length, at most so many, or else the short last one.
    pub(crate) fn stride(&self, most: u64) -> Stride {
        match self.steps_left() {
            left if 0.0 < left && left < 1.0 => Stride { clock: *self, count: 1, fraction: left },
            left => Stride { clock: *self, count: most.min(left as u64), fraction: 1.0 },
        }
    }

    /// The next step, with a length of its own.
    pub(crate) fn step_of(&self, dt: f64) -> Stride {
        Stride { clock: self.with_step(dt), count: 1, fraction: 1.0 }
    }

    pub(crate) fn pass(&mut self, stride: Stride) {
        *self = self.after(stride.count);
        self.short_step = (stride.fraction < 1.0).then_some(stride.fraction);
        if let EndOfRun::Time(end) = self.finish
            && self.steps_left() == 0.0
        {
            // An end that differs from a whole step's by rounding leaves later steps as they would have been.
            self.time = end;
        }
    }

    /// Passes one step of a length of its own, to `time`.
    pub(crate) fn jump_to(&mut self, time: f64) {
        let is_whole = self.finish != EndOfRun::Time(time) || self.steps == 0;
        let dt = if is_whole { time - self.time } else { self.dt };
        *self = Self { steps: self.steps + 1, time, ..*self }.with_step(dt);
    }
}
