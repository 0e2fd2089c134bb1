//! From a case to its outcome. All that can be checked is checked before the first step.

use std::time::Instant;

use scheme_core::measures::{Errors, Sum};
use scheme_core::{Float, LastStep, Plan, SimdLevel};

use crate::catalogue::{self, Choice};
use crate::error::{Result, refuse};
use crate::expression::{Constants, Expression};
use crate::files::{Array, Input, Output};
use crate::grid::{AXES, Grid};
use crate::timing::Timing;
use crate::{Case, Error, Norms, Precision, Summary, initial, memory};

const DEFAULT_SCHEME: &str = "upwind5";

/// Cell values, with x varying fastest.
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
    /// The final field.
    pub field: Field,
    /// The figures.
    pub summary: Summary,
}

enum Initial {
    Expression(Expression),
    File(Array),
}

/// A case that has been read and checked.
struct Run<'a> {
    case: &'a Case,
    choice: Choice,
    grid: Grid,
    timing: Timing,
    simd: SimdLevel,
    plan: Plan,
}

/// Carries out a case, and writes its output file if it has one.
pub fn run(case: &Case) -> Result<Outcome> {
    let choice = catalogue::find(case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME))?;
    let constants = Constants::new(&case.set)?;
    let Some(text) = &case.initial else {
        return refuse(
            "the initial field is missing; give an expression or a file, as in --initial 'sin(2*pi*x)'",
        );
    };
    let input = Input::named_by(text)?;
    let output = case.output.as_deref().map(|path| Output::new(path, input.as_ref())).transpose()?;
    let file = input.as_ref().map(Input::read).transpose()?;
    let grid = Grid::new(case, file.as_ref(), &constants)?;
    let initial = match file {
        Some(array) => Initial::File(array),
        None => {
            Initial::Expression(Expression::parse("--initial", text, &AXES[..grid.axes.len()], &constants)?)
        }
    };

    let simd = simd_level(case.simd.as_deref())?;
    let base = choice.plan(0.0).simd(simd).allow_unstable(case.allow_unstable);
    let base = case.threads.map_or(base.clone(), |threads| base.threads(threads));
    let timing = Timing::new(case, &grid, &constants, &choice, &base)?;
    let run = Run { case, plan: timing.step.plan(&base), choice, grid, timing, simd };
    let outcome = match case.precision {
        Precision::F32 => run.carry(initial, Field::F32)?,
        Precision::F64 => run.carry(initial, Field::F64)?,
    };
    output.map_or(Ok(()), |output| output.write(&run.grid, &outcome.field))?;
    Ok(outcome)
}

fn simd_level(name: Option<&str>) -> Result<SimdLevel> {
    let levels = SimdLevel::available();
    let names: Vec<_> = levels.iter().map(ToString::to_string).collect();
    match names.iter().position(|known| name.is_none_or(|name| name == known)) {
        Some(i) => Ok(levels[i]),
        None => refuse(format!(
            "this machine has no --simd {}; use one of {}",
            name.unwrap_or_default(),
            names.join(", ")
        )),
    }
}

impl Run<'_> {
    fn carry<T: Float>(&self, initial: Initial, wrap: fn(Vec<T>) -> Field) -> Result<Outcome> {
        let (grid, timing) = (&self.grid, &self.timing);
        // One more copy holds the exact solution.
        memory::require::<T>(grid.cells(), self.plan.field_copies() + 1)?;
        let mut stepper = self.plan.build_grid::<T>(&grid.shape())?;
        let is_pure_advection = timing.step.diffusion == 0.0;
        let (mut field, expression, exact) = match initial {
            Initial::Expression(expression) => {
                (initial::averages(&expression, grid, &[0.0; AXES.len()]), Some(expression), None)
            }
            Initial::File(array) => {
                let field: Vec<T> = array.values.into_iter().map(T::from_f64).collect();
                let exact =
                    is_pure_advection.then(|| initial::shifted(&field, grid, &timing.travel())).flatten();
                (field, None, exact)
            }
        };
        let mass_initial = Sum::of(&field) * grid.cell_volume();
        let mut notes = Vec::new();
        if self.case.courant.is_none() && self.case.dt.is_none() {
            notes.push("the step was chosen for you; --courant or --dt sets it".into());
        }

        let start = Instant::now();
        stepper.advance(&mut field, timing.whole_steps).map_err(|error| match error {
            scheme_core::Error::Data { .. } => Error::BadInput(format!("--initial: {error}")),
            _ => error.into(),
        })?;
        if timing.fraction > 0.0 {
            let how = stepper.finish(&mut field, timing.fraction)?;
            let means = if how == LastStep::Scheme {
                ""
            } else {
                "; the scheme cannot take it, so a stable stencil of higher order did"
            };
            notes.push(format!(
                "the last step is {:.4} of the others, to end at exactly t = {}{means}",
                timing.fraction, timing.end
            ));
        }
        let seconds = start.elapsed().as_secs_f64();

        let carried = |expression: Expression| initial::averages(&expression, grid, &timing.travel());
        let exact = exact.or_else(|| expression.filter(|_| is_pure_advection).map(carried));
        let error = exact.map(|exact| Errors::between(&field, &exact)).filter(|errors| errors.l1.is_finite());
        let values = || field.iter().map(|value| value.to_f64());
        let summary = Summary {
            scheme: self.case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME).into(),
            order: self.choice.order(),
            cells: grid.shape(),
            precision: self.case.precision,
            simd: self.simd.to_string(),
            steps: timing.whole_steps + u64::from(timing.fraction > 0.0),
            dt: timing.step.dt,
            courant: timing.step.courant.iter().fold(0.0, |most, c| c.abs().max(most)),
            time: timing.end,
            min: values().fold(f64::INFINITY, f64::min),
            max: values().fold(f64::NEG_INFINITY, f64::max),
            mass_initial,
            mass_final: Sum::of(&field) * grid.cell_volume(),
            error: error.map(|e| Norms {
                l1: e.l1,
                rms: e.rms,
                max: e.max,
                dissipation: e.dissipation,
                dispersion: e.dispersion,
            }),
            seconds,
            notes,
        };
        Ok(Outcome { field: wrap(field), summary })
    }
}
