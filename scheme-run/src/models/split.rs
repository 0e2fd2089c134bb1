//! Every other kind of scheme in a varying flow, between ends, or in several dimensions. It is not tuned.

use std::sync::Arc;

use scheme_core::Boundary;
use scheme_core::measures::Sum;
use scheme_core::methods::{ByFace, Method, Split, Variation};
use scheme_core::transport::Form;

use super::growth::Invariant;
use super::inflow::end_faces;
use super::{StepRule, Stepping};
use crate::catalogue::Choice;
use crate::clock::Stride;
use crate::error::{Result, refuse};
use crate::flow::Velocity;
use crate::problem::Problem;
use crate::{Summary, memory};

pub(super) struct ByLines<'a> {
    problem: &'a Problem,
    variable: usize,
    split: Split,
    courants: Vec<Vec<f64>>,
    dt: f64,
    prepared: Option<f64>,
    courant: f64,
    crossed: [Sum; 2],
}

fn largest(courants: &[Vec<f64>]) -> f64 {
    courants.iter().flatten().fold(0.0, |most, c| most.max(c.abs()))
}

fn split(problem: &Problem, dt: f64) -> Result<Split> {
    let (grid, spacing) = (&problem.grid, problem.grid.spacing(0));
    if problem.held_diffusivity() > 0.0
        && (1..grid.axes.len()).any(|axis| (grid.spacing(axis) / spacing - 1.0).abs() > 1e-12)
    {
        return refuse("this scheme's diffusion needs square cells; use those, or a scheme such as upwind5");
    }
    let method: Arc<dyn Method> = match &problem.choice {
        Choice::Scheme(scheme) => {
            let method = ByFace::new(scheme)?.diffusion(problem.held_diffusivity() * dt / spacing.powi(2))?;
            Arc::new(problem.limiter.iter().cloned().try_fold(method, ByFace::limiter)?)
        }
        Choice::Method(method) if problem.limiter.is_none() => method.clone(),
        _ => {
            return refuse(
                "this method is not a linear scheme, and takes no --limiter; leave it out, or use a scheme such as upwind5",
            );
        }
    };
    Ok(Split::new(method, &grid.shape(), &grid.boundaries)?.allow_unstable(problem.case.allow_unstable))
}

impl<'a> ByLines<'a> {
    pub fn new(problem: &'a Problem, variable: usize, rule: StepRule) -> Result<Self> {
        problem.require_one_rank("a scheme that is not an explicit stencil of two time levels")?;
        let (grid, mut courants) = (&problem.grid, Vec::new());
        let lacking = [
            (problem.wet.is_some(), "land"),
            (!grid.is_uniform(), "uneven cells or a sphere"),
            (problem.bounds.is_some(), "--bounds, except at constant velocity on a periodic line"),
            (problem.form == Form::MixingRatio && !problem.velocity.is_constant(), "the mixing-ratio form"),
        ];
        if let Some((_, what)) = lacking.into_iter().find(|(is_asked, _)| *is_asked) {
            return refuse(format!(
                "this scheme cannot be used with {what}; use an explicit stencil that is stable for c from 0 to 1, such as upwind5"
            ));
        }
        memory::require::<f64>(grid.cells(), if grid.axes.len() == 1 { 40 } else { 14 })?;
        problem.velocity.fill(grid, problem.block.team(), rule.time, 1.0, false, &mut courants)?;
        let dt = rule.pace.dt(largest(&courants), problem.choice.good_courant())?;
        Ok(Self {
            problem,
            variable,
            split: split(problem, dt)?,
            courants,
            dt,
            prepared: None,
            courant: 0.0,
            crossed: Default::default(),
        })
    }
}

impl Stepping<f64> for ByLines<'_> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn take(&mut self, field: &mut [f64], stride: Stride) -> Result<()> {
        let (problem, grid, dt) = (self.problem, &self.problem.grid, stride.dt());
        if stride.fraction < 1.0 {
            let mut short = split(problem, dt)?;
            short.restore(&self.split.state())?;
            short.forget();
            self.split = short;
        }
        let inflow = problem.inflows.get(self.variable);
        let ends: Vec<_> = (0..if inflow.is_some() { 2 * grid.axes.len() } else { 0 })
            .map(|end| end_faces(problem, end / 2, end % 2 == 1))
            .collect();
        for step in stride.singly() {
            let middle = step.time() + dt / 2.0;
            if self.prepared.replace(dt) != Some(dt) || !problem.velocity.is_steady() {
                problem.velocity.fill(grid, problem.block.team(), middle, dt, false, &mut self.courants)?;
                self.courant = self.courant.max(largest(&self.courants));
            }
            let entering: Vec<_> = ends
                .iter()
                .flat_map(|[x, y, z]| inflow.map(|inflow| inflow.evaluate(&[x, y, z, &[middle]], x.len())))
                .collect();
            let courants: Vec<_> = self.courants.iter().map(Vec::as_slice).collect();
            let crossed = self.split.step(field, &courants, &|axis, side, line| {
                entering.get(2 * axis + side).map_or(0.0, |end| end[line])
            })?;
            self.crossed[0].add(crossed.inflow);
            self.crossed[1].add(crossed.outflow);
        }
        Ok(())
    }

    fn invariant(&self) -> Option<Invariant> {
        let Problem { velocity, grid, .. } = self.problem;
        let keeps_volume = velocity.is_constant() || matches!(velocity, Velocity::Stream(_));
        let is_compressed = !keeps_volume || grid.boundaries.contains(&Boundary::Wall);
        Some(if is_compressed { Invariant::Norm } else { Invariant::Range })
    }

    fn on_earlier(&mut self, change: &mut dyn FnMut(&mut [f64]) -> Result<()>) -> Result<()> {
        self.split.carried_mut().try_for_each(change)
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        vec![self.split.state()]
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        Ok(self.split.restore(&memory[0])?)
    }

    fn report(&self, summary: &mut Summary) {
        let velocity = &self.problem.velocity;
        let accuracy = self.split.accuracy(match (velocity.constant(), velocity.is_steady()) {
            (Some(_), _) => Variation::Constant,
            (_, true) => Variation::Steady,
            _ => Variation::Unsteady,
        });
        (summary.order, summary.courant) = (accuracy.order(), self.courant);
        summary.notes.push(accuracy.to_string());
        if self.problem.grid.boundaries.contains(&Boundary::Open) {
            [summary.inflow, summary.outflow] =
                self.crossed.each_ref().map(|sum| Some(sum.value() * self.problem.grid.unit_volume()));
        }
    }
}
