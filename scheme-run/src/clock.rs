//! The length of a step, and how far a run has got.

use crate::Case;
use crate::error::{Result, refuse};

/// Beyond this an `f64` cannot count the steps.
const MAX_STEPS: f64 = 1e15;

/// What the options ask of the step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace {
    Dt(f64),
    Courant(f64),
    Chosen,
}

impl Pace {
    pub fn of(case: &Case) -> Result<Self> {
        match (case.courant, case.dt) {
            (Some(_), Some(_)) => refuse("--courant and --dt both set the step; give one"),
            (Some(c), _) if !c.is_normal() => {
                refuse(format!("--courant is {c}; it must be a finite number other than 0"))
            }
            (_, Some(dt)) if !dt.is_normal() || dt < 0.0 => {
                refuse(format!("--dt is {dt}; it must be a finite number above 0"))
            }
            (Some(c), _) => Ok(Self::Courant(c.abs())),
            (_, dt) => Ok(dt.map_or(Self::Chosen, Self::Dt)),
        }
    }

    /// The step, where a step of 1 has the Courant number `rate`, and `good` is one that suits the method.
    pub fn dt(self, rate: f64, good: f64) -> Result<f64> {
        match self {
            Self::Dt(dt) => Ok(dt),
            _ if rate == 0.0 => {
                refuse("nothing flows at the start, so a Courant number cannot set the step; give --dt")
            }
            Self::Courant(c) => Ok(c / rate),
            Self::Chosen => Ok(good / rate),
        }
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

    /// The steps before it, from the first start.
    pub fn steps_before(&self) -> u64 {
        self.clock.steps
    }

    /// The same steps, one at a time.
    pub fn singly(self) -> impl Iterator<Item = Self> {
        (0..self.count).map(move |i| Self { clock: self.clock.after(i), count: 1, ..self })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Clock {
    pub steps: u64,
    pub time: f64,
    /// The usual step. Where it follows the waves, the latest that was not cut short.
    pub dt: f64,
    /// The step and the time since which all steps have been `dt`. Times are reckoned from here, so
    /// that they do not depend on where a run was stopped.
    pub origin: (u64, f64),
    pub end_steps: Option<u64>,
    pub end_time: Option<f64>,
    /// The share of a step that the last one was, if it was short.
    pub short_step: Option<f64>,
}

impl Clock {
    /// Sets the step and the end of a run that is about to start, or to go on.
    pub fn wind(&mut self, case: &Case, dt: f64) -> Result<()> {
        if !dt.is_normal() {
            return refuse(format!(
                "the step would be {dt}; rescale the domain or the velocity, or give --dt"
            ));
        }
        if dt != self.dt || self.time != self.after(0).time {
            (self.origin, self.dt) = ((self.steps, self.time), dt);
        }
        (self.end_time, self.end_steps) = match (case.time, case.steps) {
            (Some(_), Some(_)) => return refuse("--time and --steps both set the end; give one"),
            (None, Some(steps)) => (None, Some(steps)),
            (Some(time), _) if !(0.0..f64::INFINITY).contains(&time) => {
                return refuse(format!("--time is {time}; it must be a finite number, 0 or more"));
            }
            (time, None) => (Some(time.unwrap_or(1.0)), None),
        };
        if self.end_steps.is_some_and(|end| end < self.steps)
            || self.end_time.is_some_and(|end| end < self.time)
        {
            return refuse(format!(
                "the restart is already at step {}, t = {}; --steps and --time count from the first start, so give a later end",
                self.steps, self.time
            ));
        }
        match self.steps_left() {
            count if count > MAX_STEPS || !(count * dt).is_finite() => refuse(format!(
                "{count:.1e} steps are past the limit of {MAX_STEPS:e}; use a longer step or an earlier end"
            )),
            _ => Ok(()),
        }
    }

    fn after(self, steps: u64) -> Self {
        let steps = self.steps + steps;
        Self { steps, time: self.origin.1 + (steps - self.origin.0) as f64 * self.dt, ..self }
    }

    pub fn steps_left(&self) -> f64 {
        let Some(end) = self.end_time else {
            return self.end_steps.map_or(0.0, |end| (end - self.steps) as f64);
        };
        let count = (end - self.origin.1) / self.dt;
        // A step that was typed to 13 digits or so still divides the time.
        let count = if (count - count.round()).abs() <= 1e-13 * count { count.round() } else { count };
        (count - (self.steps - self.origin.0) as f64).max(0.0)
    }

    pub fn is_done(&self) -> bool {
        self.end_steps == Some(self.steps) || self.end_time.is_some_and(|end| self.time >= end)
    }

    /// The share of the whole run that is done.
    pub fn share_done(&self) -> f64 {
        self.end_time.map_or(self.steps as f64 / self.end_steps.unwrap_or(1) as f64, |end| self.time / end)
    }

    /// The next steps of the usual length, at most so many, or else the short last one.
    pub fn stride(&self, most: u64) -> Stride {
        match self.steps_left() {
            left if 0.0 < left && left < 1.0 => Stride { clock: *self, count: 1, fraction: left },
            left => Stride { clock: *self, count: most.min(left as u64), fraction: 1.0 },
        }
    }

    pub fn pass(&mut self, stride: Stride) {
        *self = self.after(stride.count);
        self.short_step = (stride.fraction < 1.0).then_some(stride.fraction);
        if let Some(end) = self.end_time.filter(|_| self.steps_left() == 0.0) {
            // An end that differs from a whole step's by rounding leaves later steps as they would have been.
            self.time = end;
        }
    }

    /// One step of a length of its own, to `time`.
    pub fn jump_to(&mut self, time: f64) {
        if self.end_time != Some(time) || self.steps == 0 {
            self.dt = time - self.time;
        }
        (self.steps, self.time) = (self.steps + 1, time);
        self.origin = (self.steps, time);
    }
}
