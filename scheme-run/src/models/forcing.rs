//! What is done around a step: half of the source and of any split diffusion before it, and half and any filter after.

use scheme_core::Float;
use scheme_core::methods::shapiro_grid;
use scheme_core::sources::{Points, Source};

use super::diffusion::Diffusion;
use crate::Summary;
use crate::error::{Result, refuse};
use crate::expression::{Expression, STATE};
use crate::interval::Interval;
use crate::problem::Problem;
use crate::time::source::{Findings, SourceIntegrator};

/// The source's stiffness is looked at once in so many steps.
const STEPS_PER_SURVEY: u64 = 8;
/// On Hudson's stiff test a front is already five cells out at twice this `|dR/du| dx/|v|`.
const MOST_STIFFNESS: f64 = 0.25;

impl Source for Expression {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        let [x, y, z] = at.position;
        self.evaluate_into(&[x, y, z, &[at.time], u], rates);
    }

    /// A release that does not depend on `u` is spared two more evaluations.
    fn slopes(&self, _: &Points<'_>, _: &[f64], slopes: &mut [f64]) -> bool {
        slopes.fill(0.0);
        !self.uses(STATE)
    }
}

/// One step.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// The steps before it, from the first start.
    pub number: u64,
    pub time: f64,
    pub dt: f64,
}

impl Step {
    fn span(self) -> Interval {
        Interval::new(self.time, self.time + self.dt)
    }
}

/// Which half of a split step is meant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Half {
    Before,
    After,
}

/// An integrator for each tracer, or one for a whole system, each with the number of values that it takes.
pub(super) fn integrators(problem: &Problem) -> (Vec<SourceIntegrator<'_>>, usize) {
    let variables = problem.system.as_ref().map_or(1, |system| system.components());
    let integrator = |sources| {
        SourceIntegrator::new(
            sources,
            problem.system.as_ref(),
            &problem.grid,
            problem.wet.as_deref(),
            problem.bounds,
        )
    };
    (problem.sources.chunks(variables).map(integrator).collect(), variables * problem.grid.cells())
}

pub(super) struct Forcing<'a> {
    problem: &'a Problem,
    sources: Vec<SourceIntegrator<'a>>,
    /// The values that are forced together.
    length: usize,
    /// For each of the sources. The change is the sum over all steps.
    findings: Vec<Findings>,
    diffusion: Option<Diffusion<'a>>,
    /// The grid's shape, if the field is filtered.
    filtered: Option<Vec<usize>>,
}

impl<'a> Forcing<'a> {
    pub fn new(problem: &'a Problem, splits_source: bool) -> Result<Self> {
        let is_filtered = match problem.case.filter.as_deref() {
            None | Some("none") => false,
            Some("shapiro")
                if problem.bounds.is_none() && problem.wet.is_none() && problem.grid.is_uniform() =>
            {
                true
            }
            Some("shapiro") => {
                return refuse(
                    "the Shapiro filter keeps no bounds, and needs even cells with no land; use --limiter mp in its place",
                );
            }
            Some(other) => return refuse(format!("unknown filter `{other}`; use shapiro or none")),
        };
        if is_filtered {
            problem.require_one_rank("the Shapiro filter")?;
        }
        let (mut sources, length) = integrators(problem);
        sources.retain(|_| splits_source);
        Ok(Self {
            problem,
            findings: vec![Findings::default(); sources.len()],
            sources,
            length,
            diffusion: problem.splits_diffusion().then(|| Diffusion::new(problem)).transpose()?,
            filtered: is_filtered.then(|| problem.grid.shape()),
        })
    }

    pub fn is_idle(&self) -> bool {
        self.sources.is_empty() && self.diffusion.is_none() && self.filtered.is_none()
    }

    /// The most by which the source can have changed a value of this variable, on this rank.
    pub fn change(&self, variable: usize) -> f64 {
        self.findings.get(variable).map_or(0.0, |findings| findings.change)
    }

    /// `fields` are the variables from number `first` on.
    pub fn half_step<T: Float>(
        &mut self,
        fields: &mut [T],
        first: usize,
        step: Step,
        half: Half,
    ) -> Result<()> {
        for (variable, field) in (first..).zip(fields.chunks_mut(self.length)) {
            if half == Half::Before {
                self.react(field, variable, step, half)?;
                self.diffuse(field, step)?;
            } else {
                self.diffuse(field, step)?;
                self.react(field, variable, step, half)?;
                self.filter(field)?;
            }
        }
        Ok(())
    }

    fn react<T: Float>(&mut self, field: &mut [T], variable: usize, step: Step, half: Half) -> Result<()> {
        let Some(source) = self.sources.get_mut(variable) else { return Ok(()) };
        let findings = &mut self.findings[variable];
        let is_scalar = self.length == self.problem.grid.cells();
        // A front is at its most smeared just after it has been advected.
        if is_scalar && half == Half::After && step.number.is_multiple_of(STEPS_PER_SURVEY) {
            *findings = findings.max(source.survey(field, step.span())?);
        }
        let found = source.advance(field, step.span().halves()[half as usize])?;
        *findings = Findings { change: findings.change + found.change, ..findings.max(found) };
        Ok(())
    }

    fn diffuse<T: Float>(&mut self, field: &mut [T], step: Step) -> Result<()> {
        self.diffusion.as_mut().map_or(Ok(()), |diffusion| diffusion.apply(field, step.dt / 2.0))
    }

    fn filter<T: Float>(&self, field: &mut [T]) -> Result<()> {
        let filter = |shape: &Vec<usize>| shapiro_grid(field, shape, &self.problem.grid.boundaries);
        Ok(self.filtered.as_ref().map_or(Ok(()), filter)?)
    }

    pub fn report(&self, summary: &mut Summary) {
        if self.diffusion.is_some() {
            summary.lower_order((2, "diffusion is split from the flow"));
        }
        let Some(found) = self.findings.iter().copied().reduce(Findings::max) else { return };
        summary.lower_order((2, "the source is split from the flow"));
        // A rank that has failed is heard of again in the next agreement.
        let shared = self.problem.block.team().largest([found.nonlinear_rate, found.is_rough.into()]);
        let Ok([nonlinear_rate, roughness]) = shared else { return };
        let per_cell = nonlinear_rate * summary.dt / summary.courant;
        if summary.courant > 0.0 && per_cell > MOST_STIFFNESS {
            summary.warnings.push(format!(
                "the source is stiff on this grid (|dR/du| dx/|v| reaches {per_cell:.2}), so a front may move at the wrong speed; give about {} times as many --cells along the flow, for a shorter step does not help",
                (per_cell / MOST_STIFFNESS).ceil()
            ));
        }
        if roughness > 0.0 {
            summary.warnings.push(
                "the source switches or swings too often within a step to be integrated to its tolerance; smooth it, or give a shorter --dt"
                    .into(),
            );
        }
    }
}
