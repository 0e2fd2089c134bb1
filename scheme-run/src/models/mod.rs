//! The ways in which a problem is advanced, and the choice among them.

mod carried;
mod diffusion;
mod faces;
mod forcing;
mod foresight;
mod growth;
mod inflow;
mod laws;
mod narrow;
mod periodic;
mod plain;
mod seams;
mod split;

use scheme_core::Float;
use scheme_core::algebra::Model as Variables;
use scheme_core::sources::{Recipe, Treatment};

use crate::Summary;
use crate::catalogue::Choice;
use crate::clock::{Clock, Pace, Stride};
use crate::error::{Result, refuse};
use crate::interval::Interval;
use crate::problem::Problem;
use forcing::{Forcing, Half, Step};
use foresight::{Role, Sampler};
use growth::{GrowthWatch, Invariant, STEPS_PER_LOOK};

/// A flow may speed up by this factor before the step that suited its start no longer does.
const HEADROOM: f64 = 4.0;

/// A state is all the variables, one after another.
pub(crate) trait Model<T> {
    /// The usual step, or the first.
    fn dt(&self) -> f64;

    /// Takes at least one step, and at most `most`, unless the run ends first.
    fn advance(&mut self, state: &mut [T], clock: &mut Clock, most: u64) -> Result<()>;

    /// What it remembers between steps, for a restart.
    fn memory(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }

    fn remember(&mut self, _memory: &[Vec<f64>]) -> Result<()> {
        Ok(())
    }

    /// The step, if it was shortened for the sake of what comes later. A restart keeps to it.
    fn shortened_dt(&self) -> Option<f64>;

    /// Adds its order, and what else it has to say.
    fn report(&self, summary: &mut Summary);
}

/// Takes steps of a fixed length, of one variable or of several.
trait Stepping<T> {
    fn dt(&self) -> f64;

    fn take(&mut self, fields: &mut [T], stride: Stride) -> Result<()>;

    /// The first of `dt` and shorter steps that can be taken at this time.
    fn working_step(&mut self, _time: f64, dt: f64) -> Result<f64> {
        Ok(dt)
    }

    /// What must be watched, unless the method is known to keep it.
    fn invariant(&self) -> Option<Invariant> {
        None
    }

    /// Does to its earlier time levels what has been done to the field between steps.
    fn on_earlier(&mut self, _change: &mut dyn FnMut(&mut [f64]) -> Result<()>) -> Result<()> {
        Ok(())
    }

    /// Always the same number of arrays.
    fn memory(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }

    fn remember(&mut self, _memory: &[Vec<f64>]) -> Result<()> {
        Ok(())
    }

    fn report(&self, summary: &mut Summary);
}

type Part<'a, T> = Box<dyn Stepping<T> + 'a>;

/// One part for each variable, or one for all, with any source and filter around their steps.
struct Fixed<'a, T> {
    parts: Vec<Part<'a, T>>,
    forcing: Forcing<'a>,
    growth: Option<GrowthWatch<'a>>,
    is_shortened: bool,
    warnings: Vec<String>,
    cells: usize,
}

impl<T: Float> Model<T> for Fixed<'_, T> {
    fn dt(&self) -> f64 {
        self.parts[0].dt()
    }

    fn shortened_dt(&self) -> Option<f64> {
        self.is_shortened.then(|| self.dt())
    }

    fn advance(&mut self, state: &mut [T], clock: &mut Clock, most: u64) -> Result<()> {
        let to_look =
            if self.growth.is_some() { STEPS_PER_LOOK - clock.steps % STEPS_PER_LOOK } else { most };
        let stride = clock.stride(most.min(to_look));
        let length = state.len() / self.parts.len();
        for (first, (part, fields)) in self.parts.iter_mut().zip(state.chunks_mut(length)).enumerate() {
            if self.forcing.is_idle() {
                part.take(fields, stride)?;
                continue;
            }
            for single in stride.singly() {
                let step = Step { number: single.steps_before(), time: single.time(), dt: single.dt() };
                for half in [Half::Before, Half::After] {
                    if half == Half::After {
                        part.take(fields, single)?;
                    }
                    self.forcing.half_step(fields, first, step, half)?;
                    part.on_earlier(&mut |level| self.forcing.half_step(level, first, step, half))?;
                }
            }
        }
        clock.pass(stride);
        if let (Some(growth), Some(invariant)) = (&mut self.growth, self.parts[0].invariant())
            && (clock.is_done() || clock.steps.is_multiple_of(STEPS_PER_LOOK))
        {
            for (variable, field) in state.chunks(self.cells).enumerate() {
                growth.look(variable, field, invariant, self.forcing.change(variable), clock.time)?;
            }
        }
        Ok(())
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        self.parts.iter().flat_map(|part| part.memory()).collect()
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        let each = memory.chunks((memory.len() / self.parts.len()).max(1));
        self.parts.iter_mut().zip(each).try_for_each(|(part, memory)| part.remember(memory))
    }

    fn report(&self, summary: &mut Summary) {
        // The first variable's figures are the summary's, so it has the last word.
        self.parts.iter().rev().for_each(|part| part.report(summary));
        self.forcing.report(summary);
        summary.warnings.extend(self.warnings.iter().cloned());
        summary.warnings.extend(self.growth.as_ref().and_then(|growth| growth.warning.clone()));
    }
}

/// A field as the `f64` that the untuned methods need.
fn doubles<T: Float>(fields: &mut [T]) -> Vec<f64> {
    fields.iter().map(|value| value.to_f64()).collect()
}

/// An untuned part, which works in `f64`, for a field of any type.
struct Plainly<P>(P);

impl<T: Float, P: Stepping<f64>> Stepping<T> for Plainly<P> {
    fn dt(&self) -> f64 {
        self.0.dt()
    }

    fn take(&mut self, fields: &mut [T], stride: Stride) -> Result<()> {
        let mut wide = doubles(fields);
        self.0.take(&mut wide, stride)?;
        fields.iter_mut().zip(wide).for_each(|(value, wide)| *value = T::from_f64(wide));
        Ok(())
    }

    fn invariant(&self) -> Option<Invariant> {
        self.0.invariant()
    }

    fn on_earlier(&mut self, change: &mut dyn FnMut(&mut [f64]) -> Result<()>) -> Result<()> {
        self.0.on_earlier(change)
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        self.0.memory()
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        self.0.remember(memory)
    }

    fn report(&self, summary: &mut Summary) {
        self.0.report(summary);
    }
}

fn plainly<'a, T: Float>(part: Result<impl Stepping<f64> + 'a>) -> Result<Part<'a, T>> {
    if T::EPSILON > f64::EPSILON {
        return refuse(
            "this method, or this scheme in such a flow or grid, runs only in f64; use that precision, or a scheme such as upwind5",
        );
    }
    Ok(Box::new(Plainly(part?)))
}

/// One of Hudson's methods, if the options ask for one.
fn recipe(problem: &Problem) -> Result<Option<Recipe>> {
    let treatment: Option<Treatment> = problem.case.treatment.as_deref().map(str::parse).transpose()?;
    let is_split = treatment.is_none_or(|treatment| treatment == Treatment::Strang);
    if treatment.is_some() && problem.sources.is_empty() {
        return refuse("--treatment says how a source enters a step; give --source, or leave it out");
    }
    let by_name = problem.case.scheme.as_deref().and_then(|name| name.parse::<Recipe>().ok());
    let recipe = match (&problem.choice, by_name) {
        (Choice::Balance(recipe), _) => recipe.clone(),
        (Choice::Method(_), Some(recipe)) if !is_split || problem.system.is_some() => recipe,
        _ if is_split => return Ok(None),
        (Choice::Scheme(scheme), _) => Recipe::stencil(scheme)?,
        _ => return refuse("this method takes a source only by Strang splitting; leave out --treatment"),
    };
    Ok(Some(treatment.map_or(Ok(recipe.clone()), |treatment| recipe.treatment(treatment))?))
}

/// What a restart knows of the steps before it.
#[derive(Clone, Copy)]
pub(crate) struct Past {
    pub clock: Clock,
    /// Whether the step and the method are the same, and the earlier run ended on a whole step.
    pub goes_on_alike: bool,
    /// Whether all that sets the step is the same.
    pub is_paced_alike: bool,
    pub shortened_dt: Option<f64>,
}

/// How an engine finds its step.
#[derive(Clone, Copy)]
struct StepRule {
    pace: Pace,
    /// The time at which the velocity is looked at.
    time: f64,
}

#[derive(Clone)]
enum Engine {
    Periodic,
    Transport,
    ByLines,
    Balance(Recipe),
    Characteristics(scheme_core::characteristics::Fenton),
    Laws,
}

fn engine(problem: &Problem, recipe: Option<Recipe>, is_forced: bool) -> Result<Engine> {
    let grid = &problem.grid;
    let is_simple = problem.constant_rates().is_some() && grid.is_periodic() && problem.wet.is_none();
    let is_line = grid.axes.len() == 1;
    Ok(match (&problem.choice, recipe) {
        (_, Some(recipe)) => Engine::Balance(recipe),
        (Choice::Characteristics(method), _) => Engine::Characteristics(*method),
        _ if problem.system.is_some() => Engine::Laws,
        (Choice::Scheme(scheme), _) => {
            let variables = scheme.relation().model();
            let forces_levels = is_forced && scheme.relation().depth() > 1;
            let holds_diffusion = problem.diffusivity == 0.0 || variables == Variables::Diffusion;
            if variables == Variables::Plane && (!is_simple || forces_levels) {
                return refuse(
                    "a two-dimensional formula needs a constant velocity on an even, periodic grid with no land, and with a source or diffusion two time levels; use a scheme such as upwind5",
                );
            }
            if variables == Variables::Plane
                || (is_simple && is_line && (holds_diffusion || !scheme.takes_long_steps()) && !forces_levels)
            {
                Engine::Periodic
            } else if scheme.takes_long_steps() && problem.case.low_order.is_none() {
                Engine::Transport
            } else {
                Engine::ByLines
            }
        }
        _ if is_simple && is_line && !is_forced => Engine::Periodic,
        _ => Engine::ByLines,
    })
}

fn parts<'a, T: Float>(
    problem: &'a Problem,
    engine: &Engine,
    state: &[T],
    rule: StepRule,
) -> Result<Vec<Part<'a, T>>> {
    let part = |variable: usize| -> Result<Part<'a, T>> {
        match (engine, &problem.choice) {
            (Engine::Periodic, _) => Ok(Box::new(periodic::Periodic::new(problem, rule.pace)?)),
            (Engine::Transport, Choice::Scheme(scheme)) => {
                Ok(Box::new(carried::Carried::new(problem, scheme, rule)?))
            }
            (Engine::Balance(recipe), _) => {
                plainly(plain::Balanced::new(problem, recipe, variable, state, rule.pace))
            }
            (Engine::Characteristics(method), _) => {
                plainly(plain::Traced::new(problem, *method, variable, state, rule))
            }
            _ => plainly(split::ByLines::new(problem, variable, rule)),
        }
    };
    (0..if matches!(engine, Engine::Transport) { 1 } else { problem.quantities.len() }).map(part).collect()
}

/// The times that the run has still to cover, in steps of `dt`.
fn horizon(problem: &Problem, clock: &Clock, dt: f64) -> Interval {
    let by_steps = problem.case.steps.map(|steps| clock.time + steps.saturating_sub(clock.steps) as f64 * dt);
    let end = problem.case.time.or(by_steps).unwrap_or(1.0);
    Interval::new(clock.time, if end.is_finite() { end.max(clock.time) } else { clock.time })
}

/// The fastest model that can do what is asked. `state` is the field as users see it, and becomes the model's own.
pub(crate) fn build<'a, T: Float>(
    problem: &'a Problem,
    state: &mut [T],
    past: Option<Past>,
) -> Result<Box<dyn Model<T> + 'a>> {
    let recipe = recipe(problem)?;
    let forcing = Forcing::new(problem, recipe.is_none())?;
    let engine = engine(problem, recipe, !forcing.is_idle())?;
    if matches!(engine, Engine::Laws) {
        return Ok(Box::new(laws::Laws::new(problem, forcing, state, past)?));
    }
    let clock = past.map(|past| past.clock).unwrap_or_default();
    let kept = past.filter(|past| past.is_paced_alike);
    let follows_field = matches!(engine, Engine::Balance(_) | Engine::Characteristics(_));
    let earlier_dt = past.filter(|past| past.goes_on_alike && follows_field).map(|past| past.clock.dt);
    let mut is_shortened = kept.is_some_and(|past| past.shortened_dt.is_some());
    let pace = kept.and_then(|past| past.shortened_dt).or(earlier_dt).map_or(problem.pace, Pace::Dt);
    let is_chosen = pace == Pace::Chosen && kept.is_none();
    let mut rule = StepRule { pace, time: 0.0 };
    let mut warnings = Vec::new();

    let mut peak = None;
    if !problem.velocity.is_steady() && !problem.velocity.depends_on_field() && !matches!(pace, Pace::Dt(_)) {
        let dt =
            if problem.case.steps.is_some() { parts(problem, &engine, state, rule)?[0].dt() } else { 0.0 };
        let found = foresight::peak_of_flow(problem, horizon(problem, &clock, dt))?;
        let stable = problem.choice.stable_range().filter(|_| matches!(engine, Engine::ByLines));
        let headroom =
            stable.map_or(HEADROOM, |(_, most)| (most / problem.choice.good_courant()).min(HEADROOM));
        if is_chosen && found.growth > headroom {
            rule.time = found.time;
            is_shortened = true;
        } else if found.growth > HEADROOM {
            warnings.push(format!(
                "the flow at the start sets the step, but is {:.0} times as fast by t = {}; give --dt",
                found.growth,
                crate::summary::short(found.time)
            ));
        }
        peak = Some(found.time);
    }
    let mut parts = parts(problem, &engine, state, rule)?;
    let first_dt = parts[0].dt();
    let horizon = horizon(problem, &clock, first_dt);
    if first_dt.is_normal() && horizon.width() > 0.0 {
        let is_traced = matches!(engine, Engine::Transport) && problem.grid.axes.len() == 1;
        let roles = [Role::Inflow, Role::Velocity, Role::Source];
        let sampler = Sampler {
            inputs: foresight::inputs(
                problem,
                &roles[..if matches!(engine, Engine::Balance(_)) { 3 } else { 2 }],
            ),
            velocity: &problem.velocity,
            samples_per_step: if is_traced { &[4.0, 6.0] } else { &[1.0] },
            horizon,
        };
        if is_chosen {
            let dt = sampler.step(
                foresight::step_for_source(problem, state, horizon, first_dt)?,
                foresight::SAMPLING_ERRORS[usize::from(is_shortened)],
            );
            let dt = peak.map_or(Ok(dt), |time| parts[0].working_step((time - dt / 2.0).max(0.0), dt))?;
            // A scheme with a least stable Courant number cannot take shorter steps.
            if dt < first_dt && problem.choice.stable_range().is_none_or(|(least, _)| least <= 0.0) {
                parts.clear();
                parts = self::parts(problem, &engine, state, StepRule { pace: Pace::Dt(dt), time: 0.0 })?;
                is_shortened = true;
            }
        }
        let sampler = Sampler { horizon: self::horizon(problem, &clock, parts[0].dt()), ..sampler };
        warnings.extend(sampler.warnings(parts[0].dt()));
        warnings.extend(narrow::warning(problem, sampler.horizon)?);
    }
    let is_unlimited = problem.limiter.is_none() && problem.bounds.is_none() && !problem.case.allow_unstable;
    let is_watched = is_unlimited && parts[0].invariant().is_some();
    let growth = is_watched.then(|| GrowthWatch::new(problem, state, clock.time)).transpose()?;
    Ok(Box::new(Fixed { parts, forcing, growth, is_shortened, warnings, cells: problem.grid.cells() }))
}
