//! The one choice of a step: from a Courant number, and with regard to sources and to inputs that change.

use super::history::{History, Sampled};
use crate::base::error::brief;
use crate::base::{Interval, Result, refuse};

/// A chosen step has this share of the largest Courant number that suits the method.
pub(crate) const GOOD_COURANT: f64 = 0.8;
/// A chosen step is at most this share of the source's shortest time scale. That is found by differences,
/// so there is slack for a step that is just at the limit.
const SOURCE_SHARE: f64 = 0.5 * (1.0 + 1e-6);
/// A stiff source settles within any step. So it divides the step by no more than this...
const MOST_DIVISION: f64 = 16.0;
/// ...unless the run would then have fewer steps than this.
const FEWEST_STIFF_STEPS: f64 = 1000.0;
/// A chosen step that misjudges an input by this share is shortened...
pub(crate) const TOLERATED_ERROR: f64 = 0.03;
/// ...until it does so by this.
pub(crate) const TARGET_ERROR: f64 = 0.002;
/// Steps that misjudge one by this share are warned of.
const WARNED_ERROR: f64 = 0.05;
/// An inflow that departs from its background by less than this share of it is as good as steady.
const LEAST_DEPARTURE: f64 = 1e-4;
/// A step is not shortened for an input beyond this share of the run.
const LEAST_SHARE: f64 = 1e-5;
/// Extrapolation from several midpoint rules multiplies their errors at a jump by about this.
const AMPLIFICATION: f64 = 3.0;
/// A sample may stand for so many records of a velocity.
const MOST_RECORDS: f64 = 2.0;

/// What is asked of the step.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Pace {
    Dt(f64),
    Courant(f64),
    Chosen,
}

impl Pace {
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

/// The number with two digits that is just below.
pub(crate) fn rounded_down(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32 - 1;
    format!("{}e{exponent}", (value / 10f64.powi(exponent) * (1.0 + 1e-12)).floor()).parse().unwrap_or(value)
}

/// The longest step, up to `dt`, that follows a source whose shortest time scale is `1/rate`.
pub(crate) fn step_for_source(rate: f64, horizon: Interval, dt: f64) -> f64 {
    let least = (dt / MOST_DIVISION).min(horizon.width() / FEWEST_STIFF_STEPS);
    if rate * dt.min(horizon.width()) <= SOURCE_SHARE {
        dt
    } else {
        rounded_down((SOURCE_SHARE / rate).max(least))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    Inflow,
    Velocity,
    Source,
}

/// Something that the steps sample in time.
pub(crate) struct Input {
    pub role: Role,
    pub history: History,
}

impl Input {
    /// What its errors are shares of. An inflow is judged by what it adds to any steady background.
    pub fn scale(&self, whole_run: Sampled) -> f64 {
        match self.role {
            Role::Inflow => whole_run.departure.max(LEAST_DEPARTURE * whole_run.size).min(whole_run.size),
            Role::Velocity | Role::Source => whole_run.size,
        }
    }

    /// The share of it that samples `spacing` apart misjudge: in the whole run, or in the last `transit`.
    fn error(&self, horizon: Interval, transit: f64, spacing: f64) -> f64 {
        let spacing = spacing.min(horizon.width());
        let count = (horizon.width() / spacing).round() as u64;
        let whole = self.history.sampled(horizon.low(), spacing, count);
        let share = |error: f64, scale: f64| if error > 0.0 { error / scale } else { 0.0 };
        // The final field holds only what entered last.
        let last = (transit / spacing).ceil() as u64;
        let of_last = (self.role == Role::Inflow && last < count / 2).then(|| {
            let sampled =
                self.history.sampled(horizon.low() + (count - last) as f64 * spacing, spacing, last);
            share(sampled.error, self.scale(sampled).max(self.scale(whole) * last as f64 / count as f64))
        });
        share(whole.error, self.scale(whole)).max(of_last.unwrap_or(0.0))
    }

    pub fn warning(&self, error: f64) -> Option<String> {
        let name = match self.role {
            Role::Inflow => "inflow",
            Role::Velocity => "velocity",
            Role::Source => "source",
        };
        let percent = 100.0 * error;
        (error > WARNED_ERROR).then(|| {
            format!("the {name} changes too fast for the step, which misjudges it by about {percent:.0}%; give a shorter --dt")
        })
    }
}

/// How steps of a fixed length look at their inputs.
pub(crate) struct Sampler {
    pub inputs: Vec<Input>,
    /// The time between the records of the velocity, if it has several.
    pub record_spacing: Option<f64>,
    /// About how long the flow takes to cross the grid.
    pub transit: f64,
    /// A step combines midpoint rules with these numbers of samples.
    pub samples_per_step: &'static [f64],
}

impl Sampler {
    fn error(&self, input: &Input, horizon: Interval, dt: f64) -> f64 {
        let worst = self
            .samples_per_step
            .iter()
            .map(|samples| input.error(horizon, self.transit, dt / samples))
            .fold(0.0, f64::max);
        worst * if self.samples_per_step.len() > 1 { AMPLIFICATION } else { 1.0 }
    }

    /// The time between the records, if steps of `dt` pass over some.
    fn skipped_spacing(&self, horizon: Interval, dt: f64) -> Option<f64> {
        self.record_spacing
            .filter(|spacing| dt.min(horizon.width()) > MOST_RECORDS * self.samples_per_step[0] * spacing)
    }

    /// The longest step, up to `dt`, that samples them well. `dt` itself may err by `allowed`.
    pub fn step(&self, horizon: Interval, dt: f64, mut allowed: f64) -> f64 {
        let mut dt = self.skipped_spacing(horizon, dt).unwrap_or(dt);
        while self.inputs.iter().any(|input| self.error(input, horizon, dt) > allowed)
            && dt > LEAST_SHARE * horizon.width()
        {
            dt = rounded_down(dt.min(horizon.width()) / 2.0);
            allowed = TARGET_ERROR;
        }
        dt
    }

    pub fn warnings(&self, horizon: Interval, dt: f64) -> Vec<String> {
        let skipped = self.skipped_spacing(horizon, dt).map(|spacing| {
            format!(
                "each step passes over records of the velocity; give --dt {} to use them all",
                brief(spacing)
            )
        });
        self.inputs
            .iter()
            .filter_map(|input| input.warning(self.error(input, horizon, dt)))
            .chain(skipped)
            .collect()
    }
}
