//! From a case to its outcome. All that can be checked is checked before the first step.

use std::time::{Duration, Instant};

use scheme_core::measures::{Errors, Sum};

use crate::averages::Sampling;
use crate::clock::{Clock, Pace};
use crate::error::{Result, refuse};
use crate::grid::products;
use crate::models::{self, Model};
use crate::problem::{DEFAULT_SCHEME, Problem};
use crate::restart::{self, Saved};
use crate::results::{Results, Stored};
use crate::summary::{Totals, short};
use crate::{Case, Error, Precision, Summary, exact, initial, memory};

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
    let saved = case.restart.as_deref().map(Saved::read).transpose()?;
    let case = saved.as_ref().map_or(Ok(case.clone()), |saved| saved.case(case))?;
    let problem = Problem::new(case, saved.as_ref().map(|saved| &saved.names[..]))?;
    match problem.case.precision.unwrap_or_default() {
        Precision::F32 => carry_out::<f32>(problem, saved, watcher),
        Precision::F64 => carry_out::<f64>(problem, saved, watcher),
    }
}

/// The integral of each variable over the water.
fn integrals<T: Stored>(problem: &Problem, state: &[T]) -> Vec<f64> {
    let (grid, volumes) = (&problem.grid, (!problem.grid.is_uniform()).then(|| problem.grid.volumes()));
    let integral = |field: &[T]| {
        let values = field.iter().map(|value| value.to_f64());
        let is_water = |amount: &f64| !amount.is_nan();
        let sum: Sum = match &volumes {
            // The volumes are rounded as the transport's own are.
            Some(volumes) => values
                .zip(products(volumes))
                .map(|(value, volume)| value * T::from_f64(volume).to_f64())
                .filter(is_water)
                .collect(),
            None => values.filter(is_water).collect(),
        };
        sum.value() * grid.unit_volume()
    };
    state.chunks(grid.cells()).map(integral).collect()
}

fn first_state<T: Stored>(problem: &mut Problem, saved: Option<&Saved>) -> Result<Vec<T>> {
    let cells = problem.grid.cells();
    // One more copy holds the exact solution.
    memory::require::<T>(cells, problem.quantities.len() + 1)?;
    let state = match (saved, &problem.case.restart) {
        (Some(saved), Some(path)) => {
            let state: Vec<T> = saved.state(problem, path)?;
            let is_wet = |cell: usize| {
                !state[cell].to_f64().is_nan() && problem.wet.as_ref().is_none_or(|wet| wet[cell])
            };
            problem.wet = Some((0..cells).map(is_wet).collect::<Vec<_>>()).filter(|wet| wet.contains(&false));
            state
        }
        _ => {
            let sampling = Sampling { is_pointwise: problem.is_pointwise(), ..Sampling::default() };
            initial::lay(&problem.starts, &problem.grid, sampling, &mut problem.wet)?
        }
    };
    let is_wet = |cell: usize| problem.wet.as_ref().is_none_or(|wet| wet[cell % cells]);
    let is_usable = |value: T| value.to_f64().abs() <= T::LIMIT;
    if let Some((at, value)) = state.iter().enumerate().find(|&(at, &value)| !is_usable(value) && is_wet(at))
    {
        let (name, value) = (&problem.quantities[at / cells].name, value.to_f64());
        return refuse(format!(
            "--initial: `{name}` is {value:e} in cell {}; every value must be finite and at most {:.1e} in size",
            at % cells,
            T::LIMIT
        ));
    }
    let Some(bounds) = problem.bounds else { return Ok(state) };
    let ([low, high], mut state) = ([bounds.low(), bounds.high()].map(T::from_f64), state);
    for (at, value) in state.iter_mut().enumerate().filter(|(_, value)| **value < low || **value > high) {
        // The quadrature of an expression that touches a bound can pass it by rounding.
        let nearest = if *value < low { low } else { high };
        let is_averaged = matches!(problem.starts.get(at / cells), Some(initial::Start::Expression(_)));
        if !is_averaged || (*value - nearest).to_f64().abs() > 4.0 * T::EPSILON * nearest.to_f64().abs() {
            let (value, text) = (value.to_f64(), problem.case.bounds.as_deref().unwrap_or_default());
            return refuse(format!(
                "--initial: cell {} holds {value}, which is outside the bounds {text}; widen the bounds, or mend the data",
                at % cells
            ));
        }
        *value = nearest;
    }
    Ok(state)
}

fn summarise<T: Stored>(
    problem: &Problem,
    model: &dyn Model<T>,
    clock: &Clock,
    [state, shown]: [&[T]; 2],
    before: &[f64],
    seconds: f64,
) -> Summary {
    let (case, cells) = (&problem.case, problem.grid.cells());
    let totals =
        |((field, quantity), (&mass_initial, mass_final)): ((&[T], &crate::formats::Quantity), _)| {
            let (min, max) = field.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(min, max), value| {
                (min.min(value.to_f64()), max.max(value.to_f64()))
            });
            Totals { name: quantity.name.clone(), min, max, mass_initial, mass_final }
        };
    let variables: Vec<_> = shown
        .chunks(cells)
        .zip(&problem.quantities)
        .zip(before.iter().zip(integrals(problem, state)))
        .map(totals)
        .collect();
    let water = |field: &[T]| {
        field[..cells]
            .iter()
            .zip(problem.wet.iter().flatten())
            .filter(|(_, is_wet)| **is_wet)
            .map(|(value, _)| *value)
            .collect::<Vec<_>>()
    };
    let error = exact::solution::<T>(problem, clock).map(|exact| match problem.wet {
        Some(_) => Errors::between(&water(shown), &water(&exact)),
        None => Errors::between(&shown[..cells], &exact[..cells]),
    });
    let mut summary = Summary {
        equation: problem.system.as_ref().map_or("advection", |system| system.name()).into(),
        scheme: case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME).into(),
        limiter: problem.limiter_name.clone().unwrap_or("none".into()),
        cells: problem.grid.shape(),
        land_cells: problem.wet.iter().flatten().filter(|is_wet| !**is_wet).count(),
        precision: case.precision.unwrap_or_default(),
        simd: problem.simd.to_string(),
        steps: clock.steps,
        dt: clock.dt,
        time: clock.time,
        min: variables[0].min,
        max: variables[0].max,
        mass_initial: variables[0].mass_initial,
        mass_final: variables[0].mass_final,
        error: error.filter(|errors| errors.l1.is_finite()).map(Into::into),
        variables,
        seconds,
        notes: problem.notes.clone(),
        ..Summary::default()
    };
    model.report(&mut summary);
    if problem.pace == Pace::Chosen {
        summary
            .notes
            .push(format!("the step dt = {} was chosen for you; --courant or --dt sets it", short(clock.dt)));
    }
    summary.notes.extend(clock.short_step.map(|share| {
        format!("the last step is {share:.4} of the others, to end at exactly t = {}", clock.time)
    }));
    let caveats = problem.choice.caveat().or(problem.limiter.as_ref().and_then(|limiter| limiter.caveat()));
    summary.notes.extend(caveats.map(String::from));
    let mut seen = std::collections::HashSet::new();
    summary.notes.retain(|note| seen.insert(note.clone()));
    summary
}

fn carry_out<T: Stored>(
    mut problem: Problem,
    saved: Option<Saved>,
    watcher: &mut dyn FnMut(Progress) -> Next,
) -> Result<Outcome> {
    let mut state = first_state::<T>(&mut problem, saved.as_ref())?;
    let (problem, alike) = (&problem, saved.as_ref().filter(|saved| saved.goes_on_alike(&problem.case)));
    let mut model = models::build(problem, &mut state, saved.is_some(), alike.map(|saved| saved.clock.dt))?;
    let mut clock = saved.as_ref().map(|saved| saved.clock).unwrap_or_default();
    if let Some(saved) = alike.filter(|saved| saved.clock.dt == model.dt()) {
        model.remember(&saved.memory())?;
    }
    clock.wind(&problem.case, model.dt())?;
    problem.velocity.check_reaches(clock.time + clock.steps_left() * clock.dt)?;
    let mut results = Results::new(problem, &clock)?;

    let (before, first_step) = (integrals(problem, &state), clock.steps);
    let is_fastest = problem.constant_rates().is_some()
        && problem.grid.shape().len() == 1
        && problem.grid.is_periodic()
        && problem.sources.is_empty();
    let is_fastest = is_fastest
        && matches!(&problem.choice, crate::catalogue::Choice::Scheme(scheme) if scheme.is_one_step())
        && problem.limiter.is_none()
        && problem.diffusivity == 0.0;
    let (mut batch, mut stepping, mut next) =
        ((FIRST_BATCH[usize::from(is_fastest)] / state.len()).max(1) as u64, Duration::ZERO, Next::Continue);
    while !clock.is_done() && next == Next::Continue {
        if results.every.is_some_and(|every| clock.steps == first_step || clock.steps.is_multiple_of(every)) {
            results.snapshot(model.shown(&state)?.as_deref().unwrap_or(&state), &clock, false)?;
        }
        let (start, most) =
            (Instant::now(), results.every.map_or(batch, |every| batch.min(every - clock.steps % every)));
        model.advance(&mut state, &mut clock, most).map_err(|error| match error {
            Error::BadInput(reason) if clock.steps > first_step => Error::Failed(reason),
            other => other,
        })?;
        stepping += start.elapsed();
        batch =
            (most as f64 * BATCH.div_duration_f64(start.elapsed())).clamp(1.0, 16.0 * batch as f64) as u64;
        next = watcher(Progress { steps: clock.steps, time: clock.time, share: clock.share_done() });
    }

    let stopped = format!("the run was stopped at step {}, t = {}", clock.steps, short(clock.time));
    if next == Next::Abandon {
        return Err(Error::Failed(stopped));
    }
    let primitive = model.shown(&state)?;
    let shown = primitive.as_deref().unwrap_or(&state);
    let remembered = (results.holds_restart || !clock.is_done()).then(|| model.memory());
    let mut summary = summarise(problem, &*model, &clock, [&state, shown], &before, stepping.as_secs_f64());
    drop(model);
    summary.first_step = first_step;
    saved.inspect(|saved| saved.extend(&mut summary));
    let conserved = || primitive.as_ref().map(|_| state.iter().map(|value| value.to_f64()).collect());
    let record = remembered.map(|memory| restart::record(problem, &clock, &summary, conserved(), memory));
    if let Some(record) = record.as_ref().filter(|_| !clock.is_done()) {
        let path = results.rescue(shown, &clock, record)?;
        return Err(Error::Failed(format!(
            "{stopped}; to go on, use --restart {} with a new --output",
            path.display()
        )));
    }
    results.finish(shown, &clock, record.as_ref())?;
    let centres = problem
        .grid
        .axes
        .iter()
        .filter(|axis| problem.grid.axes.len() > 1 || axis.cells() <= 1 << 20)
        .map(|axis| axis.centres().to_vec());
    Ok(Outcome { field: T::field(primitive.unwrap_or(state)), centres: centres.collect(), summary })
}
