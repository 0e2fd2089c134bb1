//! Builds the drivers of a run whose steps have one length, with a step that respects all that comes later.

use super::checkpoint::{Change, Checkpoint};
use super::drivers::{self, BoxedDriver, StepRule};
use super::engine::Engine;
use super::problem::Problem;
use super::source_shape;
use super::stages::source_rate;
use crate::base::error::brief;
use crate::base::{Float, Function, Interval, Result};
use crate::time::clock::{Clock, EndOfRun};
use crate::time::history::History;
use crate::time::step::{
    Input, Pace, Role, Sampler, TARGET_ERROR, TOLERATED_ERROR, rounded_down, step_for_source,
};

/// A flow may speed up by this factor before the step that suited its start no longer does.
const HEADROOM: f64 = 4.0;
/// The same where the axes' sweeps commute, so that long steps lose no accuracy.
const UNSPLIT_HEADROOM: f64 = 32.0;
/// Splitting misjudges a decaying inflow by 6% in a step of so many e-folding times.
const MOST_E_FOLDINGS: f64 = 1.2;
/// A velocity that changes is looked at so many times in a run, and at the peaks of its functions.
const LOOKS: usize = 8;

/// A run that was stopped, and how this one differs.
pub(super) type Resumed<'a> = Option<(&'a Checkpoint, Change)>;

/// Those of a problem's functions in one role that change in time.
pub(super) fn inputs(problem: &Problem, role: Role) -> Vec<Input> {
    let functions: Vec<&Function> = match role {
        Role::Inflow => problem.pde.inflows.iter().collect(),
        Role::Velocity => problem.pde.velocity.functions().collect(),
        Role::Source => problem.pde.sources.iter().collect(),
    };
    let history = |function: &Function| History::of(&function.at_state(1.0), problem.grid.region());
    functions.into_iter().filter_map(history).map(|history| Input { role, history }).collect()
}

/// The rate of the sources on this state, at the start or when one of them is at its peak.
fn fastest_source_rate<T: Float>(
    problem: &Problem,
    state: &mut [T],
    horizon: Interval,
    dt: f64,
) -> Result<f64> {
    let peaks = inputs(problem, Role::Source).into_iter().map(|input| input.history.peak(horizon));
    peaks.chain([horizon.low()]).try_fold(0.0, |fastest: f64, time| {
        let step = Interval::new(time, time + dt.min(horizon.width()));
        Ok(fastest.max(source_rate(problem, state, step, horizon)?))
    })
}

/// All that enters in a step has half a step of the source, however late it came in.
fn split_inflow_warning<T: Float>(
    problem: &Problem,
    state: &mut [T],
    horizon: Interval,
    dt: f64,
) -> Result<Option<String>> {
    if problem.pde.inflows.is_empty() {
        return Ok(None);
    }
    let rate = fastest_source_rate(problem, state, horizon, dt)?;
    Ok((rate * dt.min(horizon.width()) > MOST_E_FOLDINGS).then(|| {
        format!(
            "the source changes what flows in by much within a step, so its mass is misjudged; give --dt {}",
            rounded_down(0.5 * MOST_E_FOLDINGS / rate)
        )
    }))
}

/// The longest step, up to `dt`, that follows the sources as they act on this state.
pub(super) fn step_for_sources<T: Float>(
    problem: &Problem,
    state: &mut [T],
    horizon: Interval,
    dt: f64,
) -> Result<f64> {
    let dt = step_for_source(fastest_source_rate(problem, state, horizon, dt)?, horizon, dt);
    source_shape::step(problem, horizon, dt)
}

/// When a flow is fastest.
#[derive(Clone, Copy)]
struct Peak {
    time: f64,
    /// Its speed then over that at the start.
    growth: f64,
}

fn largest_flux(problem: &Problem, time: f64) -> Result<f64> {
    let fluxes = problem.fluxes(time)?;
    let sizes = fluxes.iter().flatten().map(|flux| flux.abs()).filter(|size| size.is_finite());
    Ok(problem.ranks().largest([sizes.fold(0.0, f64::max)])?[0])
}

fn peak_of_flow(problem: &Problem, horizon: Interval) -> Result<Peak> {
    let at_start = largest_flux(problem, 0.0)?;
    let mut fastest = at_start;
    let mut peak = Peak { time: 0.0, growth: 1.0 };
    let peaks = inputs(problem, Role::Velocity).into_iter().map(|input| input.history.peak(horizon));
    for time in peaks.chain((1..=LOOKS).map(|look| horizon.at(look as f64 / LOOKS as f64))) {
        let speed = largest_flux(problem, time)?;
        if speed > fastest {
            fastest = speed;
            peak = Peak { time, growth: speed / at_start };
        }
    }
    Ok(peak)
}

fn sampler(problem: &Problem, engine: Engine) -> Result<Sampler> {
    // Only Hudson's treatments sample a source; otherwise it is integrated.
    let roles =
        [Role::Inflow, Role::Velocity].into_iter().chain((engine == Engine::Balance).then_some(Role::Source));
    let traces_paths = engine == Engine::Transport && problem.grid.is_one_dimensional();
    let is_timed = problem.pde.system.is_none()
        && !problem.pde.velocity.reads_state()
        && !inputs(problem, Role::Inflow).is_empty();
    let cells = problem.grid.whole_shape().into_iter().fold(1, usize::max) as f64;
    Ok(Sampler {
        transit: if is_timed { cells / largest_flux(problem, 0.0)? } else { f64::INFINITY },
        inputs: roles.flat_map(|role| inputs(problem, role)).collect(),
        record_spacing: problem
            .pde
            .velocity
            .records()
            .filter_map(|records| records.mean_spacing())
            .reduce(f64::min),
        samples_per_step: if traces_paths { &[4.0, 6.0] } else { &[1.0] },
    })
}

/// One driver for each variable, or one for all.
pub(super) struct FixedSteps<'a, T> {
    pub drivers: Vec<BoxedDriver<'a, T>>,
    /// Whether the step is shorter than the flow at the start would have it.
    pub is_shortened: bool,
    pub warnings: Vec<String>,
}

impl<'a, T: Float> FixedSteps<'a, T> {
    pub fn new(
        problem: &'a Problem,
        engine: Engine,
        state: &mut [T],
        clock: &Clock,
        resumed: Resumed,
    ) -> Result<Self> {
        let kept = resumed.filter(|(_, change)| *change == Change::Nothing).map(|(earlier, _)| earlier);
        let shortened_dt = kept.and_then(|earlier| earlier.shortened_dt);
        // A step that depends on the initial field is kept through a restart.
        let follows_field = matches!(engine, Engine::Balance | Engine::Characteristics);
        let continued = resumed.filter(|(earlier, change)| follows_field && earlier.is_continued(*change));
        let pace =
            shortened_dt.or(continued.map(|(earlier, _)| earlier.dt)).map_or(problem.time.pace, Pace::Dt);
        let is_ours = pace == Pace::Chosen && kept.is_none();
        let mut rule = StepRule { pace, time: 0.0 };
        let mut steps =
            Self { drivers: Vec::new(), is_shortened: shortened_dt.is_some(), warnings: Vec::new() };

        let peak = Self::peak(problem, engine, state, clock, rule)?;
        // A shorter step would end a run of so many steps before the peak that it was shortened for.
        let can_follow_peak =
            is_ours && (matches!(clock.finish, EndOfRun::Time(_)) || engine == Engine::Reference);
        let headroom = headroom(problem, engine);
        match peak {
            Some(Peak { time, growth }) if can_follow_peak && growth > headroom => {
                rule.time = time;
                steps.is_shortened = true;
            }
            Some(Peak { time, growth }) if growth > headroom.max(HEADROOM) => steps.warnings.push(format!(
                "the flow at the start sets the step, but is {growth:.0} times as fast by t = {}; give --dt",
                brief(time)
            )),
            _ => {}
        }
        steps.drivers = drivers::build(problem, engine, state, rule)?;
        let horizon = clock.horizon(steps.dt());
        if !steps.dt().is_normal() || horizon.width() == 0.0 {
            return Ok(steps);
        }

        let sampler = sampler(problem, engine)?;
        // A scheme that has a least stable Courant number cannot take shorter steps.
        if is_ours && problem.space.stable_range().is_none_or(|(least, _)| least <= 0.0) {
            let mut dt = step_for_sources(problem, state, horizon, steps.dt())?;
            dt = sampler.step(horizon, dt, if steps.is_shortened { TARGET_ERROR } else { TOLERATED_ERROR });
            dt = steps.drivers[0].step_for_diffusion(dt)?;
            if let Some(Peak { time, .. }) = peak.filter(|_| can_follow_peak) {
                dt = steps.drivers[0].working_step((time - dt / 2.0).max(0.0), dt)?;
            }
            if dt < steps.dt() {
                // The memory of the first drivers is needed for the second.
                steps.drivers.clear();
                steps.drivers =
                    drivers::build(problem, engine, state, StepRule { pace: Pace::Dt(dt), time: 0.0 })?;
                steps.is_shortened = true;
            }
        }
        let horizon = clock.horizon(steps.dt());
        steps.warnings.extend(sampler.warnings(horizon, steps.dt()));
        if engine != Engine::Balance {
            steps.warnings.extend(split_inflow_warning(problem, state, horizon, steps.dt())?);
        }
        if !is_ours {
            steps.warnings.extend(source_shape::warning(problem, horizon, steps.dt())?);
        }
        Ok(steps)
    }

    /// That of a flow that changes and sets the step.
    fn peak(
        problem: &Problem,
        engine: Engine,
        state: &[T],
        clock: &Clock,
        rule: StepRule,
    ) -> Result<Option<Peak>> {
        let velocity = &problem.pde.velocity;
        if velocity.is_steady() || velocity.reads_state() || matches!(rule.pace, Pace::Dt(_)) {
            return Ok(None);
        }
        let dt = match clock.finish {
            EndOfRun::Steps(_) => drivers::build(problem, engine, state, rule)?[0].dt(),
            EndOfRun::Time(_) => 0.0,
        };
        peak_of_flow(problem, clock.horizon(dt)).map(Some)
    }

    pub fn dt(&self) -> f64 {
        self.drivers[0].dt()
    }
}

/// The factor by which the flow may speed up. It is less for an engine that has a CFL limit.
fn headroom(problem: &Problem, engine: Engine) -> f64 {
    let Problem { grid, pde, space, .. } = problem;
    let is_uniform =
        pde.velocity.records().next().is_none() && !pde.velocity.functions().any(Function::varies_in_space);
    let is_unsplit =
        (grid.is_one_dimensional() || is_uniform) && pde.sources.is_empty() && pde.diffusivity == 0.0;
    match space.stable_range() {
        Some((_, most)) if engine == Engine::Reference => (most / space.good_courant()).min(HEADROOM),
        _ if is_unsplit => UNSPLIT_HEADROOM,
        _ => HEADROOM,
    }
}
