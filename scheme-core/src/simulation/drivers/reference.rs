//! Every other kind of scheme in a varying flow, between boundaries, or in several dimensions. It is not optimised.

use std::sync::Arc;

use super::{Driver, LevelChange, StepRule};
use crate::base::sum::Sum;
use crate::base::{Function, Result, refuse};
use crate::classical::by_face::ByFace;
use crate::classical::split::Split;
use crate::classical::split::accuracy::Variation;
use crate::grid::boundary::{Boundary, Budget, Side};
use crate::grid::velocity::Alike;
use crate::simulation::diagnostics::Diagnostics;
use crate::simulation::growth::Invariant;
use crate::simulation::problem::Problem;
use crate::simulation::space_method::Family;
use crate::space::method::Method;
use crate::time::clock::Stride;

pub(super) struct ReferenceDriver<'a> {
    problem: &'a Problem,
    variable: usize,
    split: Split,
    courants: Vec<Vec<f64>>,
    dt: f64,
    /// The length of step that the Courant numbers are for.
    prepared: Option<f64>,
    courant: f64,
    inflow: Sum,
    outflow: Sum,
}

fn largest(courants: &[Vec<f64>]) -> f64 {
    courants.iter().flatten().fold(0.0, |most, c| most.max(c.abs()))
}

fn split(problem: &Problem, dt: f64) -> Result<Split> {
    let Problem { grid, space, .. } = problem;
    let spacing = grid.spacing(0);
    let is_square = (1..grid.axes.len()).all(|axis| (grid.spacing(axis) / spacing - 1.0).abs() <= 1e-12);
    if problem.held_diffusivity() > 0.0 && !is_square {
        return refuse("this scheme's diffusion needs square cells; use those, or a scheme such as upwind5");
    }
    let method: Arc<dyn Method> = match &space.family {
        Family::Stencil(scheme) => {
            let method = ByFace::new(scheme)?.diffusion(problem.held_diffusivity() * dt / spacing.powi(2))?;
            Arc::new(space.limiter.iter().cloned().try_fold(method, ByFace::limiter)?)
        }
        Family::Classical(method) if space.limiter.is_none() => method.clone(),
        _ => {
            return refuse(
                "this method is not a linear scheme, and takes no --limiter; leave it out, or use a scheme such as upwind5",
            );
        }
    };
    Ok(Split::new(method, &grid.shape(), &grid.symmetric_boundaries()?)?
        .allow_unstable(space.allows_unstable))
}

/// An inflow on the faces of one boundary.
fn entering(inflow: &Function, [x, y, z]: &[Vec<f64>; 3], time: f64) -> Vec<f64> {
    let mut values = vec![0.0; x.len()];
    inflow.evaluate(&[x, y, z, &[time]], &mut values);
    values
}

impl<'a> ReferenceDriver<'a> {
    pub fn new(problem: &'a Problem, variable: usize, rule: StepRule) -> Result<Self> {
        let grid = &problem.grid;
        problem.memory.require::<f64>(grid.cells(), if grid.is_one_dimensional() { 40 } else { 14 })?;
        let mut courants = Vec::new();
        problem.pde.velocity.fill(grid, problem.ranks(), rule.time, 1.0, Alike::EveryFace, &mut courants)?;
        let dt = rule.pace.dt(largest(&courants), problem.space.good_courant())?;
        Ok(Self {
            problem,
            variable,
            split: split(problem, dt)?,
            courants,
            dt,
            prepared: None,
            courant: 0.0,
            inflow: Sum::default(),
            outflow: Sum::default(),
        })
    }
}

impl Driver<f64> for ReferenceDriver<'_> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn advance(&mut self, field: &mut [f64], stride: Stride) -> Result<()> {
        let Problem { grid, pde, .. } = self.problem;
        let dt = stride.dt();
        if stride.fraction < 1.0 {
            let mut short = split(self.problem, dt)?;
            short.restore(&self.split.state())?;
            short.forget();
            self.split = short;
        }
        let inflow = pde.inflows.get(self.variable);
        let axes = (0..grid.axes.len()).filter(|_| inflow.is_some());
        let ends: Vec<_> =
            axes.flat_map(|axis| Side::BOTH.map(|side| grid.boundary_faces(axis, side))).collect();
        for step in stride.singly() {
            let middle = step.time() + dt / 2.0;
            if self.prepared.replace(dt) != Some(dt) || !pde.velocity.is_steady() {
                pde.velocity.fill(
                    grid,
                    self.problem.ranks(),
                    middle,
                    dt,
                    Alike::EveryFace,
                    &mut self.courants,
                )?;
                self.courant = self.courant.max(largest(&self.courants));
            }
            let values: Vec<_> =
                ends.iter().filter_map(|faces| Some(entering(inflow?, faces, middle))).collect();
            let courants: Vec<_> = self.courants.iter().map(Vec::as_slice).collect();
            let value = |axis: usize, side: usize, line: usize| {
                values.get(2 * axis + side).map_or(0.0, |end| end[line])
            };
            let crossed = self.split.step(field, &courants, &value)?;
            self.inflow.add(crossed.inflow);
            self.outflow.add(crossed.outflow);
        }
        Ok(())
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        let Problem { grid, pde, .. } = self.problem;
        let accuracy = self.split.accuracy(match (pde.velocity.is_constant(), pde.velocity.is_steady()) {
            (true, _) => Variation::Constant,
            (_, true) => Variation::Steady,
            _ => Variation::Unsteady,
        });
        diagnostics.order = accuracy.order();
        diagnostics.courant = self.courant;
        diagnostics.notes.push(accuracy.to_string());
        let [inflow, outflow] = [&self.inflow, &self.outflow].map(|sum| sum.value() * grid.unit_volume());
        diagnostics.budget = grid.has_boundary(Boundary::is_open).then_some(Budget { inflow, outflow });
    }

    fn invariant(&self) -> Option<Invariant> {
        let Problem { grid, pde, .. } = self.problem;
        let keeps_volume = pde.velocity.is_constant() || pde.velocity.is_stream_function();
        Some(if keeps_volume && !grid.has_boundary(Boundary::is_closed) {
            Invariant::Range
        } else {
            Invariant::Norm
        })
    }

    fn on_earlier_levels(&mut self, change: LevelChange) -> Result<()> {
        self.split.carried_mut().try_for_each(change)
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        vec![self.split.state()]
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        self.split.restore(&memory[0])
    }
}
