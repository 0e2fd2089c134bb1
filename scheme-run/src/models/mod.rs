//! The ways in which a problem is advanced, and the choice among them.

mod carried;
mod diffusion;
mod faces;
mod forcing;
mod inflow;
mod laws;
mod periodic;
mod plain;
mod seams;
mod split;
mod system_source;

use scheme_core::Float;
use scheme_core::algebra::Model as Variables;
use scheme_core::sources::{Recipe, Treatment};

use crate::Summary;
use crate::catalogue::Choice;
use crate::clock::{Clock, Stride};
use crate::error::{Result, refuse};
use crate::problem::Problem;
use forcing::Forcing;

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

    /// Adds its order, and what else it has to say.
    fn report(&self, summary: &mut Summary);
}

/// Takes steps of a fixed length, of one variable or of several.
trait Stepping<T> {
    fn dt(&self) -> f64;

    fn take(&mut self, fields: &mut [T], stride: Stride) -> Result<()>;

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
}

impl<T: Float> Model<T> for Fixed<'_, T> {
    fn dt(&self) -> f64 {
        self.parts[0].dt()
    }

    fn advance(&mut self, state: &mut [T], clock: &mut Clock, most: u64) -> Result<()> {
        let (stride, length) = (clock.stride(most), state.len() / self.parts.len());
        for (first, (part, fields)) in self.parts.iter_mut().zip(state.chunks_mut(length)).enumerate() {
            if self.forcing.is_idle() {
                part.take(fields, stride)?;
                continue;
            }
            for step in stride.singly() {
                for is_after in [false, true] {
                    if is_after {
                        part.take(fields, step)?;
                    }
                    self.forcing.half_step(fields, first, step.time(), step.dt(), is_after)?;
                    part.on_earlier(&mut |level| {
                        self.forcing.half_step(level, first, step.time(), step.dt(), is_after)
                    })?;
                }
            }
        }
        clock.pass(stride);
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

/// The fastest model that can do what is asked. `state` is the field as users see it, and becomes
/// the model's own. `earlier_dt` is a restarted run's step, for where that depends on the field.
pub(crate) fn build<'a, T: Float>(
    problem: &'a Problem,
    state: &mut [T],
    is_resumed: bool,
    earlier_dt: Option<f64>,
) -> Result<Box<dyn Model<T> + 'a>> {
    let (grid, recipe) = (&problem.grid, recipe(problem)?);
    let forcing = Forcing::new(problem, recipe.is_none())?;
    let each = |part: &dyn Fn(usize) -> Result<Part<'a, T>>| {
        (0..problem.quantities.len()).map(part).collect::<Result<Vec<_>>>()
    };
    let is_simple = problem.constant_rates().is_some() && grid.is_periodic() && problem.wet.is_none();
    let is_line = grid.axes.len() == 1;
    let parts = match (&problem.choice, recipe) {
        (_, Some(recipe)) => {
            each(&|variable| plainly(plain::Balanced::new(problem, &recipe, variable, state, earlier_dt)))?
        }
        (Choice::Characteristics(method), _) => {
            each(&|variable| plainly(plain::Traced::new(problem, *method, variable, state, earlier_dt)))?
        }
        _ if problem.system.is_some() => {
            return Ok(Box::new(laws::Laws::new(problem, forcing, state, is_resumed)?));
        }
        (Choice::Scheme(scheme), _) => {
            let (variables, has_levels) = (scheme.relation().model(), scheme.relation().depth() > 1);
            let holds_diffusion = problem.diffusivity == 0.0 || variables == Variables::Diffusion;
            if variables == Variables::Plane && !(is_simple && (forcing.is_idle() || !has_levels)) {
                return refuse(
                    "a two-dimensional formula needs a constant velocity on an even, periodic grid with no land, and with a source or diffusion two time levels; use a scheme such as upwind5",
                );
            }
            if variables == Variables::Plane
                || (is_simple
                    && is_line
                    && (holds_diffusion || !scheme.takes_long_steps())
                    && (forcing.is_idle() || !has_levels))
            {
                each(&|_| Ok(Box::new(periodic::Periodic::new(problem)?)))?
            } else if scheme.takes_long_steps() && problem.case.low_order.is_none() {
                vec![Box::new(carried::Carried::new(problem, scheme)?) as Part<T>]
            } else {
                each(&|variable| plainly(split::ByLines::new(problem, variable)))?
            }
        }
        _ if is_simple && is_line && forcing.is_idle() => {
            each(&|_| Ok(Box::new(periodic::Periodic::new(problem)?)))?
        }
        _ => each(&|variable| plainly(split::ByLines::new(problem, variable)))?,
    };
    Ok(Box::new(Fixed { parts, forcing }))
}
