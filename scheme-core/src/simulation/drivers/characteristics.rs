//! Fenton's methods, for one variable in 1-D.

use super::{Driver, StepRule};
use crate::base::Result;
use crate::classical::characteristics::Characteristics;
use crate::classical::characteristics::fenton::Fenton;
use crate::simulation::diagnostics::Diagnostics;
use crate::simulation::growth::Invariant;
use crate::simulation::problem::Problem;
use crate::time::clock::Stride;
use crate::time::step::GOOD_COURANT;

/// Records of a velocity are interpolated by cubics, like the spline.
const POINTS: usize = 4;

pub(super) struct CharacteristicsDriver<'a> {
    problem: &'a Problem,
    variable: usize,
    method: Fenton,
    characteristics: Characteristics,
    dt: f64,
    courant: f64,
}

fn find_speeds(
    problem: &Problem,
    places: &[f64],
    time: f64,
    field: &[f64],
    speeds: &mut [f64],
) -> Result<()> {
    if problem.pde.system.is_some() {
        speeds.copy_from_slice(field);
        return Ok(());
    }
    problem.pde.velocity.interpolate(&problem.grid, POINTS, places, time, field, speeds)
}

impl<'a> CharacteristicsDriver<'a> {
    pub fn new(
        problem: &'a Problem,
        method: Fenton,
        variable: usize,
        state: &[f64],
        rule: StepRule,
    ) -> Result<Self> {
        let axis = &problem.grid.axes[0];
        let nodes: Vec<_> = (0..axis.cells()).map(|cell| axis.centre(cell)).collect();
        let characteristics =
            Characteristics::new(method, &nodes, problem.grid.is_periodic().then(|| axis.span()))?;
        let mut speeds = vec![0.0; axis.cells()];
        let mut rate = 0.0;
        for field in state.chunks(axis.cells()) {
            find_speeds(problem, &nodes, rule.time, field, &mut speeds)?;
            let rates = speeds
                .iter()
                .enumerate()
                .map(|(cell, speed)| speed.abs() / (axis.edge(cell + 1) - axis.edge(cell)));
            rate = rates.fold(rate, f64::max);
        }
        let dt = rule.pace.dt(rate, GOOD_COURANT)?;
        Ok(Self { problem, variable, method, characteristics, dt, courant: rate * dt })
    }
}

impl Driver<f64> for CharacteristicsDriver<'_> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn advance(&mut self, field: &mut [f64], stride: Stride) -> Result<()> {
        for step in stride.singly() {
            let mut read = Ok(());
            self.characteristics
                .set_inflow(self.problem.inflow_at_ends(self.variable, step.time() + step.dt() / 2.0))?;
            let stepped = self.characteristics.step_by_line(
                field,
                step.time(),
                step.dt(),
                &mut |places, time, field, speeds| {
                    read = read.clone().and_then(|()| find_speeds(self.problem, places, time, field, speeds));
                },
            );
            read.and(stepped)?;
        }
        Ok(())
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        if self.problem.pde.system.is_some() || !self.problem.pde.velocity.is_constant() {
            diagnostics.order = self.method.varying_order();
        }
        diagnostics.courant = self.courant;
        diagnostics
            .notes
            .push("a method of characteristics advects point values, in the mixing-ratio form".into());
    }

    fn invariant(&self) -> Option<Invariant> {
        Some(Invariant::Range)
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        vec![self.characteristics.state()]
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        self.characteristics.restore(&memory[0])
    }
}
