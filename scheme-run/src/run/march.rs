//! From a case to its outcome. All that can be checked is checked before the first step.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use scheme_core::measures::brief;
use scheme_core::ranks::Team;
use scheme_core::simulation::{Clock, Simulation};

use super::field::{Field, Stored};
use super::restart::{self, Saved};
use super::results::{Fields, Results};
use super::{cautions, figures, state};
use crate::case::experiment::Experiment;
use crate::error::{Result, refuse};
use crate::memory;
use crate::{Case, Error, Precision, Summary};

/// Steps are taken in batches of about this long, between which a run can be watched and stopped.
const BATCH: Duration = Duration::from_millis(400);
/// The cell updates in the first batch.
const FIRST_BATCH: usize = 1 << 23;
/// The same for the fastest runs, whose sweep needs many steps a batch to reach its speed.
const FIRST_FAST_BATCH: usize = 1 << 29;
/// The centres of more cells than this, in 1-D, are not handed back.
const MOST_CENTRES: usize = 1 << 20;

/// The result of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The final field: for a system, its primitive variables. Every axis rises.
    pub field: Field,
    /// The centres of the cells along each axis, x first. They are left out on a 1-D grid of over a million cells.
    pub centres: Vec<Vec<f64>>,
    /// The figures.
    pub summary: Summary,
}

/// How far a run has got.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The steps from the first start.
    pub steps: u64,
    /// The time reached.
    pub time: f64,
    /// The share of the run that is done, from 0 to 1.
    pub share: f64,
}

/// What a watcher wants of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Next {
    /// Go on.
    Continue,
    /// Stop, and leave a file to restart from, which the error names.
    Save,
    /// Stop, and write nothing.
    Abandon,
}

/// Carries out a case, and writes its files.
pub fn run(case: &Case) -> Result<Outcome> {
    run_watched(case, &mut |_| Next::Continue)
}

/// The same, asking `watcher` a few times a second whether to go on.
pub fn run_watched(case: &Case, watcher: &mut dyn FnMut(Progress) -> Next) -> Result<Outcome> {
    run_among(case, &Team::default(), watcher)
}

/// The same on MPI ranks, all of which call it with the same case. Each gets its own block of
/// the field, the whole run's summary, and the error of the first rank that failed. Rank 0 writes.
pub fn run_among(case: &Case, team: &Team, watcher: &mut dyn FnMut(Progress) -> Next) -> Result<Outcome> {
    const BAD_INPUT: &str = "bad input: ";
    let mut attempt = || {
        let saved = case.restart.as_deref().map(Saved::read).transpose()?;
        let case = saved.as_ref().map_or(Ok(case.clone()), |saved| saved.case(case))?;
        let experiment = Experiment::new(case, saved.as_ref().map(|saved| &saved.earlier), team)?;
        let remarks = experiment.remarks.clone();
        let outcome = match experiment.case.precision.unwrap_or_default() {
            Precision::F32 => carry_out::<f32>(experiment, saved, watcher),
            Precision::F64 => carry_out::<f64>(experiment, saved, watcher),
        };
        outcome.map_err(|error| remarks.explain(error))
    };
    let outcome = attempt();
    let failure = outcome
        .as_ref()
        .err()
        .map(|error| format!("{}{error}", if matches!(error, Error::BadInput(_)) { BAD_INPUT } else { "" }));
    match team.conclude(failure) {
        Some(text) => Err(text
            .strip_prefix(BAD_INPUT)
            .map_or_else(|| Error::Failed(text.clone()), |reason| Error::BadInput(reason.into()))),
        None => outcome,
    }
}

fn first_batch(experiment: &Experiment) -> u64 {
    let values = experiment.domain.whole_shape().iter().product::<usize>() * experiment.quantities.len();
    let updates = if experiment.problem.takes_steps_in_tiles() { FIRST_FAST_BATCH } else { FIRST_BATCH };
    (updates / (values / experiment.ranks().count()).max(1)).max(1) as u64
}

/// Steps until the end, or until a watcher stops it. Gives the seconds that the steps took.
fn march<T: Stored>(
    experiment: &Experiment,
    simulation: &mut Simulation<T>,
    results: &mut Results,
    watcher: &mut dyn FnMut(Progress) -> Next,
) -> Result<f64> {
    let first_step = simulation.clock().steps();
    let mut batch = first_batch(experiment);
    let mut seconds = 0.0;
    while !simulation.clock().is_done() {
        let steps = simulation.clock().steps();
        if results.every.is_some_and(|every| steps == first_step || steps.is_multiple_of(every)) {
            let state = simulation.state();
            results.snapshot(
                Fields { shown: &experiment.problem.primitive(state)?, state },
                simulation.clock(),
            )?;
        }
        let most = results.every.map_or(batch, |every| batch.min(every - steps % every));
        let start = Instant::now();
        simulation.advance(most).map_err(|error| match error.into() {
            Error::BadInput(reason) if simulation.clock().steps() > first_step => Error::Failed(reason),
            other => other,
        })?;
        let taken = start.elapsed().as_secs_f64();
        let clock = simulation.clock();
        let next = watcher(Progress { steps: clock.steps(), time: clock.time(), share: clock.share_done() });
        let [taken, saves, abandons] = experiment.ranks().largest([
            taken,
            (next == Next::Save).into(),
            (next == Next::Abandon).into(),
        ])?;
        seconds += taken;
        batch = (most as f64 * BATCH.as_secs_f64() / taken).clamp(1.0, 16.0 * batch as f64) as u64;
        if abandons > 0.0 {
            return Err(Error::Failed(stopped(clock)));
        } else if saves > 0.0 {
            break;
        }
    }
    Ok(seconds)
}

fn stopped(clock: &Clock) -> String {
    format!("the run was stopped at step {}, t = {}", clock.steps(), brief(clock.time()))
}

fn carry_out<T: Stored>(
    mut experiment: Experiment,
    saved: Option<Saved>,
    watcher: &mut dyn FnMut(Progress) -> Next,
) -> Result<Outcome> {
    let state = state::first::<T>(&mut experiment, saved.as_ref())?;
    experiment.problem.set_memory(memory::available());
    let experiment = &experiment;
    let Experiment { case, problem, .. } = experiment;
    let mut simulation = match &saved {
        Some(saved) => Simulation::resume(problem, state, &saved.checkpoint, saved.change(case))?,
        None => Simulation::new(problem, state)?,
    };
    let start = *simulation.clock();
    if saved.is_some() && start.is_done() && case.output.is_none() && case.plot.is_none() {
        return refuse(format!(
            "the restart is at its end, step {}, t = {}; give a later --time or --steps",
            start.steps(),
            brief(start.time())
        ));
    }
    let outset = figures::describe(experiment, &start, simulation.diagnostics());
    let mut results = Results::new(experiment, &start, outset.method())?;
    let before = figures::integrals(experiment, simulation.state())?;

    let seconds = march(experiment, &mut simulation, &mut results, watcher)?;

    let clock = *simulation.clock();
    let mut summary = figures::describe(experiment, &clock, simulation.diagnostics());
    summary.first_step = start.steps();
    summary.seconds += seconds;
    let checkpoint = (results.holds_restart() || !clock.is_done()).then(|| simulation.checkpoint());
    // Its memory is free again before the primitive variables and the exact solution need some.
    let state = simulation.into_state();
    let primitive = problem.primitive(&state)?;
    let fields = Fields { shown: &primitive, state: &state };
    summary.notes.extend(cautions::of(experiment, saved.as_ref(), &before));
    figures::tidy(&mut summary.notes);
    figures::measure(experiment, fields, &before, &mut summary)?;
    saved.inspect(|saved| saved.extend(&mut summary));
    let record = checkpoint.map(|checkpoint| restart::record(experiment, checkpoint, &summary));
    if let Some(record) = record.as_ref().filter(|_| !clock.is_done()) {
        let advice = results.rescue(fields, &clock, record, &summary.warnings)?;
        return Err(Error::Failed(format!("{}; {advice}", stopped(&clock))));
    }
    results.finish(fields, &clock, record.as_ref(), &summary.warnings)?;
    summary.written =
        [&case.output, &case.plot].into_iter().flatten().map(|path| path.display().to_string()).collect();
    let lists_centres = summary.cells.len() > 1 || experiment.cells() <= MOST_CENTRES;
    let centres = if lists_centres { problem.grid().centres() } else { Vec::new() };
    let field = if let Cow::Owned(primitive) = primitive { primitive } else { state };
    Ok(Outcome { field: T::field(field), centres, summary })
}
