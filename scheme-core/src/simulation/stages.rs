//! A step as a list of stages: Strang splitting of sources and diffusion around the advection.

use super::diagnostics::Diagnostics;
use super::diffusion::Diffusion;
use super::drivers::Driver;
use super::engine::Engine;
use super::problem::Problem;
use crate::base::{Float, Interval, Result};
use crate::classical::shapiro::shapiro_grid;
use crate::grid::boundary::Boundary;
use crate::physics::source::Stiffness;
use crate::time::clock::Stride;
use crate::time::order::Cause;
use crate::time::source::{SourceEffects, SourceIntegrator};

/// The source's stiffness is looked at once in so many steps.
const STEPS_PER_SURVEY: u64 = 8;
/// A field whose range is less than this share of its size has no front.
const LEAST_FRONT: f64 = 0.1;
/// Rounding biases a change of fewer units in the last place than this by some per cent...
const FEWEST_UNITS: f64 = 25.0;
/// ...which matters if such changes add up to this share of the field.
const LEAST_TOTAL: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    FirstHalfOfSource,
    HalfOfDiffusion,
    Advection,
    SecondHalfOfSource,
    Filter,
}

/// A problem takes those of these that it has.
const STEP: [Stage; 6] = [
    Stage::FirstHalfOfSource,
    Stage::HalfOfDiffusion,
    Stage::Advection,
    Stage::HalfOfDiffusion,
    Stage::SecondHalfOfSource,
    Stage::Filter,
];

/// An integrator for each tracer, or one for a whole system.
fn integrators(problem: &Problem) -> Vec<SourceIntegrator<'_>> {
    let Problem { pde, grid, space, .. } = problem;
    let integrator =
        |sources| SourceIntegrator::new(sources, pde.system.as_ref(), grid, space.bounds, problem.simd);
    pde.sources.chunks(pde.coupled()).map(integrator).collect()
}

/// The inverse of the shortest time scale that the sources have on this state, or on what will flow in.
pub(super) fn source_rate<T: Float>(
    problem: &Problem,
    state: &mut [T],
    step: Interval,
    horizon: Interval,
) -> Result<f64> {
    let Problem { pde, grid, .. } = problem;
    let [x, y, z] = grid.region();
    let mut rate = 0.0f64;
    let fields = state.chunks_mut(pde.coupled() * grid.cells());
    for (variable, (mut source, values)) in integrators(problem).into_iter().zip(fields).enumerate() {
        let inflow = pde.inflows.get(variable).filter(|_| pde.coupled() == 1);
        let entering = inflow
            .map(|inflow| inflow.estimate([x, y, z, horizon]).magnitude())
            .filter(|size| size.is_finite());
        let size = problem.range(values)?.magnitude().max(entering.unwrap_or(0.0));
        rate = rate.max(source.survey(values, step, size)?.rate);
        if let Some(value) = entering {
            rate = rate.max(source.survey(&mut vec![value; values.len()], step, size)?.rate);
        }
    }
    Ok(problem.ranks().largest([rate])?[0])
}

pub(super) struct Stages<'a> {
    problem: &'a Problem,
    list: Vec<Stage>,
    sources: Vec<SourceIntegrator<'a>>,
    /// For each of the sources. The change is the sum over all steps.
    effects: Vec<SourceEffects>,
    diffusion: Option<Diffusion<'a>>,
    shape: Vec<usize>,
    /// Empty if there is no filter.
    filter_boundaries: Vec<Boundary>,
    /// The half steps in which the first source has changed something.
    half_steps: u64,
}

impl<'a> Stages<'a> {
    pub fn new(problem: &'a Problem, engine: Engine) -> Result<Self> {
        let sources = if engine == Engine::Balance { Vec::new() } else { integrators(problem) };
        let diffusion = problem.splits_diffusion().then(|| Diffusion::new(problem)).transpose()?;
        let is_taken = |stage: &Stage| match stage {
            Stage::FirstHalfOfSource | Stage::SecondHalfOfSource => !sources.is_empty(),
            Stage::HalfOfDiffusion => diffusion.is_some(),
            Stage::Advection => true,
            Stage::Filter => problem.space.filter.is_some(),
        };
        let filter_boundaries =
            if problem.space.filter.is_some() { problem.grid.symmetric_boundaries()? } else { Vec::new() };
        let list = STEP.into_iter().filter(is_taken).collect();
        Ok(Self {
            problem,
            list,
            effects: vec![SourceEffects::default(); sources.len()],
            sources,
            diffusion,
            shape: problem.grid.shape(),
            filter_boundaries,
            half_steps: 0,
        })
    }

    /// Whether a step is more than its advection.
    pub fn is_split(&self) -> bool {
        self.list.len() > 1
    }

    /// Takes steps of the variables from number `first` on, which are the driver's.
    pub fn take<T: Float>(
        &mut self,
        driver: &mut dyn Driver<T>,
        fields: &mut [T],
        first: usize,
        stride: Stride,
    ) -> Result<()> {
        if !self.is_split() {
            return driver.advance(fields, stride);
        }
        for step in stride.singly() {
            for index in 0..self.list.len() {
                match self.list[index] {
                    Stage::Advection => driver.advance(fields, step)?,
                    stage => {
                        self.apply(stage, fields, first, step)?;
                        driver.on_earlier_levels(&mut |level| self.apply(stage, level, first, step))?;
                    }
                }
            }
            driver.check(fields, step.span().high())?;
        }
        Ok(())
    }

    fn apply<T: Float>(&mut self, stage: Stage, fields: &mut [T], first: usize, step: Stride) -> Result<()> {
        let Problem { grid, pde, .. } = self.problem;
        let [first_half, second_half] = step.span().halves();
        for (variable, field) in (first..).zip(fields.chunks_mut(pde.coupled() * grid.cells())) {
            match (stage, &mut self.diffusion) {
                (Stage::FirstHalfOfSource, _) => self.react(field, variable, first_half)?,
                (Stage::SecondHalfOfSource, _) => {
                    self.survey(field, variable, step)?;
                    self.react(field, variable, second_half)?;
                }
                (Stage::HalfOfDiffusion, Some(diffusion)) => diffusion.apply(field, step.dt() / 2.0)?,
                (Stage::Filter, _) => shapiro_grid(field, &self.shape, &self.filter_boundaries)?,
                (Stage::HalfOfDiffusion | Stage::Advection, _) => {}
            }
        }
        Ok(())
    }

    fn react<T: Float>(&mut self, field: &mut [T], variable: usize, span: Interval) -> Result<()> {
        let found = self.sources[variable].advance(field, span)?;
        self.half_steps += u64::from(variable == 0 && found.change > 0.0);
        let effects = &mut self.effects[variable];
        *effects = SourceEffects { change: effects.change + found.change, ..effects.max(found) };
        Ok(())
    }

    /// A scalar's front is at its most smeared just after it has been advected.
    fn survey<T: Float>(&mut self, field: &mut [T], variable: usize, step: Stride) -> Result<()> {
        let Problem { pde, .. } = self.problem;
        if pde.coupled() > 1
            || !pde.sources[variable].reads_state()
            || !step.steps_before().is_multiple_of(STEPS_PER_SURVEY)
        {
            return Ok(());
        }
        let range = self.problem.range(field)?;
        if range.width() > LEAST_FRONT * range.magnitude() {
            let found = self.sources[variable].survey(field, step.span(), range.magnitude())?;
            self.effects[variable] = self.effects[variable].max(found);
        }
        Ok(())
    }

    /// The most by which the source can have changed a value of this variable, on this rank.
    pub fn change(&self, variable: usize) -> f64 {
        self.effects.get(variable).map_or(0.0, |effects| effects.change)
    }

    pub fn report<T: Float>(&self, state: &[T], dt: f64, diagnostics: &mut Diagnostics) {
        diagnostics.lower_order([
            (self.diffusion.is_some(), Cause::SplitDiffusion),
            (!self.sources.is_empty(), Cause::SplitSource),
        ]);
        let Some(effects) = self.effects.iter().copied().reduce(SourceEffects::max) else { return };
        // A rank that has failed is heard of again in the next agreement.
        let figures = [
            effects.nonlinear_rate,
            effects.drives_front.into(),
            effects.is_rough.into(),
            self.change(0),
            self.half_steps as f64,
        ];
        let Ok([nonlinear_rate, fronts, roughness, change, half_steps]) =
            self.problem.ranks().largest(figures)
        else {
            return;
        };
        diagnostics.warnings.extend(Stiffness(fronts * nonlinear_rate * dt).warning(diagnostics.courant));
        if T::EPSILON > f64::EPSILON
            && let Ok(range) =
                self.problem.range(&state[..self.problem.pde.coupled() * self.problem.grid.cells()])
            && (LEAST_TOTAL..FEWEST_UNITS * T::EPSILON * half_steps).contains(&(change / range.magnitude()))
        {
            diagnostics.warnings.push(
                "the source changes so little in a step that rounding loses much of it; use --precision f64"
                    .into(),
            );
        }
        if roughness > 0.0 {
            diagnostics.warnings.push(
                "the source switches or swings too often within a step to be integrated to its tolerance; smooth it, or give a shorter --dt"
                    .into(),
            );
        }
    }
}
