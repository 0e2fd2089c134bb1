//! What a step must respect besides the flow at the start: the source, and an inflow or a velocity that changes.

use scheme_core::Float;

use super::forcing::integrators;
use crate::error::Result;
use crate::flow::Velocity;
use crate::interval::Interval;
use crate::problem::Problem;
use crate::summary::short;
use crate::time::history::{History, Sampled};

/// A chosen step is at most this share of the source's shortest time scale.
const SOURCE_SHARE: f64 = 0.5;
/// A stiff source settles within any step. So it divides the step by no more than the first number,
/// unless the run would then have fewer steps than the second.
const MOST_DIVISION: [f64; 2] = [16.0, 1000.0];
/// A velocity that changes is looked at so many times in a run.
const LOOKS: usize = 8;
/// A chosen step that misjudges an input by the first share is shortened until it does so by the second.
pub(super) const SAMPLING_ERRORS: [f64; 2] = [0.03, 0.002];
/// Steps that misjudge one by this share are warned of.
const WARNED_ERROR: f64 = 0.05;
/// A step is not shortened for an input beyond this share of the run.
const LEAST_SHARE: f64 = 1e-5;
/// A step may span so many records of a file.
const MOST_RECORDS: f64 = 2.0;

/// The number with two digits that is just below.
pub(super) fn rounded_down(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32 - 1;
    format!("{}e{exponent}", (value / 10f64.powi(exponent) * (1.0 + 1e-12)).floor()).parse().unwrap_or(value)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Inflow,
    Velocity,
    Source,
}

/// Something that the steps sample in time.
pub(super) struct Input {
    role: Role,
    pub history: History,
}

impl Input {
    /// What its errors are shares of. An inflow is judged by what it adds to any steady background.
    pub fn scale(&self, whole_run: Sampled) -> f64 {
        match self.role {
            Role::Inflow => whole_run.departure.clamp(1e-6 * whole_run.size, whole_run.size),
            Role::Velocity | Role::Source => whole_run.size,
        }
    }

    /// The share of it that samples `spacing` apart misjudge.
    fn error(&self, horizon: Interval, spacing: f64) -> f64 {
        let spacing = spacing.min(horizon.width());
        let sampled =
            self.history.sampled(horizon.low(), spacing, (horizon.width() / spacing).round() as u64);
        if sampled.error > 0.0 { sampled.error / self.scale(sampled) } else { 0.0 }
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

/// The inputs of these roles that change in time.
pub(super) fn inputs(problem: &Problem, roles: &[Role]) -> Vec<Input> {
    let inflows = problem.inflows.iter().map(|inflow| (Role::Inflow, inflow));
    let velocities = problem.velocity.expressions().map(|speed| (Role::Velocity, speed));
    let sources = problem.sources.iter().map(|source| (Role::Source, source));
    let all = inflows.chain(velocities).chain(sources).filter(|(role, _)| roles.contains(role));
    let region = problem.grid.region();
    all.filter_map(|(role, function)| {
        Some(Input { role, history: History::of(&function.at_state(1.0), region)? })
    })
    .collect()
}

/// The longest step, up to `dt`, that follows the source as it acts on this state.
pub(super) fn step_for_source<T: Float>(
    problem: &Problem,
    state: &mut [T],
    horizon: Interval,
    dt: f64,
) -> Result<f64> {
    let (mut sources, length) = integrators(problem);
    let step = Interval::new(horizon.low(), horizon.low() + dt.min(horizon.width()));
    let mut rate = 0.0f64;
    for (source, values) in sources.iter_mut().zip(state.chunks_mut(length)) {
        rate = rate.max(source.survey(values, step)?.rate);
    }
    let [rate] = problem.block.team().largest([rate])?;
    let least = (dt / MOST_DIVISION[0]).min(horizon.width() / MOST_DIVISION[1]);
    // The rate is found by differences, so a step that is just at the limit must not depend on its rounding.
    let is_short = rate * dt.min(horizon.width()) <= SOURCE_SHARE * (1.0 + 1e-6);
    Ok(if is_short { dt } else { rounded_down((SOURCE_SHARE * (1.0 + 1e-6) / rate).max(least)) })
}

/// When a flow is fastest.
pub(super) struct Peak {
    pub time: f64,
    /// Its speed then over that at the start.
    pub growth: f64,
}

pub(super) fn peak_of_flow(problem: &Problem, horizon: Interval) -> Result<Peak> {
    let team = problem.block.team();
    let mut fluxes: Vec<Vec<f64>> = Vec::new();
    let mut speed_at = |time: f64| -> Result<f64> {
        problem.velocity.fill(&problem.grid, team, time, 1.0, true, &mut fluxes)?;
        let sizes = fluxes.iter().flatten().map(|flux| flux.abs()).filter(|size| size.is_finite());
        Ok(team.largest([sizes.fold(0.0, f64::max)])?[0])
    };
    let at_start = speed_at(0.0)?;
    let changing = inputs(problem, &[Role::Velocity]);
    let peaks = changing.iter().map(|input| input.history.peak(horizon));
    let mut peak = 0.0;
    let mut fastest = at_start;
    for time in peaks.chain((1..=LOOKS).map(|look| horizon.at(look as f64 / LOOKS as f64))) {
        let speed = speed_at(time)?;
        if speed > fastest {
            (peak, fastest) = (time, speed);
        }
    }
    Ok(Peak { time: peak, growth: if fastest > at_start { fastest / at_start } else { 1.0 } })
}

/// How often steps look at their inputs.
pub(super) struct Sampler<'a> {
    pub inputs: Vec<Input>,
    pub velocity: &'a Velocity,
    /// A step combines midpoint rules with these numbers of samples.
    pub samples_per_step: &'static [f64],
    pub horizon: Interval,
}

impl Sampler<'_> {
    fn error(&self, input: &Input, dt: f64) -> f64 {
        self.samples_per_step
            .iter()
            .map(|samples| input.error(self.horizon, dt / samples))
            .fold(0.0, f64::max)
    }

    /// The time between the records of the velocity, if steps of `dt` pass over some.
    fn skipped_spacing(&self, dt: f64) -> Option<f64> {
        let spacing = self.velocity.files().filter_map(|records| records.mean_spacing()).reduce(f64::min)?;
        (dt.min(self.horizon.width()) > MOST_RECORDS * self.samples_per_step[0] * spacing).then_some(spacing)
    }

    /// The longest step, up to `dt`, that samples them well.
    pub fn step(&self, dt: f64, mut allowed: f64) -> f64 {
        let mut dt = self.skipped_spacing(dt).unwrap_or(dt);
        while self.inputs.iter().any(|input| self.error(input, dt) > allowed)
            && dt > LEAST_SHARE * self.horizon.width()
        {
            dt = rounded_down(dt.min(self.horizon.width()) / 2.0);
            allowed = SAMPLING_ERRORS[1];
        }
        dt
    }

    pub fn warnings(&self, dt: f64) -> Vec<String> {
        let skipped = self.skipped_spacing(dt).map(|spacing| {
            format!(
                "each step passes over records of the velocity; give --dt {} to use them all",
                short(spacing)
            )
        });
        self.inputs.iter().filter_map(|input| input.warning(self.error(input, dt))).chain(skipped).collect()
    }
}
