//! From a case to its outcome. All that can be checked is checked before the first step.

use std::time::{Duration, Instant};

use scheme_core::ranks::Team;

use crate::catalogue::Choice;
use crate::cautions;
use crate::clock::Clock;
use crate::error::Result;
use crate::models::{self, Model};
use crate::problem::Problem;
use crate::restart::{self, Saved};
use crate::results::{Fields, Results, Stored};
use crate::summary::short;
use crate::{Case, Error, Precision, Summary, figures, state};

/// Steps are taken in batches of about this long, between which a run can be watched and stopped.
const BATCH: Duration = Duration::from_millis(400);
/// The cell updates in the first batch. The tuned sweep of a periodic line needs many steps a batch to be fast.
const FIRST_BATCH: [usize; 2] = [1 << 23, 1 << 29];

/// All the variables, one after another, each with x varying fastest. Land is NaN.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// In single precision.
    F32(Vec<f32>),
    /// In double precision.
    F64(Vec<f64>),
}

/// The result of a run.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The final field: for a system, its primitive variables. Every axis rises.
    pub field: Field,
    /// The centres of the cells along each axis, x first. They are left out on a line of over a million cells.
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

/// The same on a team of ranks, all of which call it with the same case. Each gets its own block of
/// the field, the whole run's summary, and the error of the first rank that failed. Rank 0 writes.
pub fn run_among(case: &Case, team: &Team, watcher: &mut dyn FnMut(Progress) -> Next) -> Result<Outcome> {
    const BAD_INPUT: &str = "bad input: ";
    let mut attempt = || {
        let saved = case.restart.as_deref().map(Saved::read).transpose()?;
        let case = saved.as_ref().map_or(Ok(case.clone()), |saved| saved.case(case))?;
        let problem = Problem::new(case, saved.as_ref().map(|saved| &saved.earlier), team)?;
        let remarks = problem.remarks.clone();
        let outcome = match problem.case.precision.unwrap_or_default() {
            Precision::F32 => carry_out::<f32>(problem, saved, watcher),
            Precision::F64 => carry_out::<f64>(problem, saved, watcher),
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

fn first_batch(problem: &Problem) -> u64 {
    let grid = &problem.grid;
    let is_plain = matches!(&problem.choice, Choice::Scheme(scheme) if scheme.is_one_step())
        && problem.limiter.is_none()
        && problem.sources.is_empty()
        && problem.diffusivity == 0.0;
    let is_fastest =
        is_plain && problem.constant_rates().is_some() && grid.axes.len() == 1 && grid.is_periodic();
    let values = grid.whole_shape().iter().product::<usize>() * problem.quantities.len()
        / problem.block.team().count();
    (FIRST_BATCH[usize::from(is_fastest)] / values.max(1)).max(1) as u64
}

/// Steps until the end, or until a watcher stops it. Gives the seconds that the steps took.
fn march<T: Stored>(
    problem: &Problem,
    model: &mut dyn Model<T>,
    state: &mut [T],
    clock: &mut Clock,
    results: &mut Results,
    watcher: &mut dyn FnMut(Progress) -> Next,
) -> Result<f64> {
    let (first_step, mut batch, mut seconds) = (clock.steps, first_batch(problem), 0.0);
    while !clock.is_done() {
        if results.every.is_some_and(|every| clock.steps == first_step || clock.steps.is_multiple_of(every)) {
            results.snapshot(
                Fields { shown: state::shown(problem, state)?.as_deref().unwrap_or(state), state },
                clock,
            )?;
        }
        let (start, most) =
            (Instant::now(), results.every.map_or(batch, |every| batch.min(every - clock.steps % every)));
        model.advance(state, clock, most).map_err(|error| match error {
            Error::BadInput(reason) if clock.steps > first_step => Error::Failed(reason),
            other => other,
        })?;
        let taken = start.elapsed().as_secs_f64();
        let next = watcher(Progress { steps: clock.steps, time: clock.time, share: clock.share_done() });
        let [taken, saves, abandons] = problem.block.team().largest([
            taken,
            (next == Next::Save).into(),
            (next == Next::Abandon).into(),
        ])?;
        (seconds, batch) = (
            seconds + taken,
            (most as f64 * BATCH.as_secs_f64() / taken).clamp(1.0, 16.0 * batch as f64) as u64,
        );
        if abandons > 0.0 {
            return Err(Error::Failed(stopped(clock)));
        } else if saves > 0.0 {
            break;
        }
    }
    Ok(seconds)
}

fn stopped(clock: &Clock) -> String {
    format!("the run was stopped at step {}, t = {}", clock.steps, short(clock.time))
}

fn carry_out<T: Stored>(
    mut problem: Problem,
    saved: Option<Saved>,
    watcher: &mut dyn FnMut(Progress) -> Next,
) -> Result<Outcome> {
    let mut state = state::first::<T>(&mut problem, saved.as_ref())?;
    let (problem, alike) = (&problem, saved.as_ref().filter(|saved| saved.goes_on_alike(&problem.case)));
    let mut model =
        models::build(problem, &mut state, saved.as_ref().map(|saved| saved.past(&problem.case)))?;
    let mut clock = saved.as_ref().map(|saved| saved.clock).unwrap_or_default();
    if let Some(saved) = alike.filter(|saved| saved.clock.dt == model.dt()) {
        model.remember(&saved.memory())?;
    }
    clock.wind(&problem.case, model.dt())?;
    if saved.is_some() && clock.is_done() && problem.case.output.is_none() && problem.case.plot.is_none() {
        return Err(Error::BadInput(format!(
            "the restart is at its end, step {}, t = {}; give a later --time or --steps",
            clock.steps,
            short(clock.time)
        )));
    }
    let span = [clock.time, clock.time + clock.steps_left() * clock.dt];
    problem.velocity.files().try_for_each(|records| records.check_covers(span))?;
    let mut method = figures::describe(problem, &clock);
    model.report(&mut method);
    let mut results = Results::new(problem, &clock, method.method())?;

    let (before, first_step) = (figures::integrals(problem, &state)?, clock.steps);
    let seconds = march(problem, &mut *model, &mut state, &mut clock, &mut results, watcher)?;

    let mut summary = Summary { first_step, seconds, ..figures::describe(problem, &clock) };
    model.report(&mut summary);
    let remembered = (results.holds_restart || !clock.is_done()).then(|| model.memory());
    let shortened_dt = model.shortened_dt();
    // Its memory is free again before the primitive variables and the exact solution need some.
    drop(model);
    let primitive = state::shown(problem, &state)?;
    let fields = Fields { shown: primitive.as_deref().unwrap_or(&state), state: &state };
    summary.notes.extend(cautions::of(problem, saved.as_ref(), &before));
    figures::measure(problem, &clock, fields, &before, &mut summary)?;
    saved.inspect(|saved| saved.extend(&mut summary));
    let record = remembered.map(|memory| restart::record(problem, &clock, &summary, memory, shortened_dt));
    if let Some(record) = record.as_ref().filter(|_| !clock.is_done()) {
        let advice = results.rescue(fields, &clock, record, &summary.warnings)?;
        return Err(Error::Failed(format!("{}; {advice}", stopped(&clock))));
    }
    results.finish(fields, &clock, record.as_ref(), &summary.warnings)?;
    let written = [&problem.case.output, &problem.case.plot].into_iter().flatten();
    summary.written = written.map(|path| path.display().to_string()).collect();
    let is_short = problem.grid.axes.len() > 1 || problem.grid.cells() <= 1 << 20;
    let centres = if is_short { problem.grid.centres() } else { Vec::new() };
    Ok(Outcome { field: T::field(primitive.unwrap_or(state)), centres, summary })
}
