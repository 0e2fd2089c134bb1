//! Hudson's methods, for one variable in 1-D.

use std::sync::Arc;

use super::Driver;
use crate::base::function::STATE;
use crate::base::{Function, Result};
use crate::classical::balance::Balance;
use crate::classical::balance::law::{Burgers, Linear, ScalarLaw};
use crate::classical::balance::recipe::Recipe;
use crate::physics::source::{Points, Source, Stiffness};
use crate::simulation::diagnostics::Diagnostics;
use crate::simulation::problem::Problem;
use crate::time::clock::Stride;
use crate::time::step::{GOOD_COURANT, Pace};

struct FunctionSource(Function);

impl Source for FunctionSource {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        let [x, y, z] = at.position;
        // A scalar is its own primitive variable.
        self.0.evaluate(&[x, y, z, &[at.time], u, u], rates);
    }

    /// A release that does not depend on `u` is spared two more evaluations.
    fn slopes(&self, _: &Points<'_>, _: &[f64], slopes: &mut [f64]) -> bool {
        slopes.fill(0.0);
        !self.0.depends_on(STATE)
    }
}

pub(super) struct BalanceDriver<'a> {
    problem: &'a Problem,
    variable: usize,
    balance: Balance,
    dt: f64,
    courant: f64,
    order: usize,
    stiffness: Stiffness,
}

impl<'a> BalanceDriver<'a> {
    pub fn new(
        problem: &'a Problem,
        recipe: Recipe,
        variable: usize,
        state: &[f64],
        pace: Pace,
    ) -> Result<Self> {
        let Problem { grid, pde, space, .. } = problem;
        let recipe = space.limiter.iter().cloned().try_fold(recipe, Recipe::limiter)?;
        let unit = grid.metric.unit_length(0);
        let law: Arc<dyn ScalarLaw> = match pde.system {
            Some(_) => Arc::new(Burgers),
            None => Arc::new(Linear(pde.velocity.constant().map_or(0.0, |speed| speed[0] / unit))),
        };
        let source = Arc::new(FunctionSource(pde.sources.get(variable).cloned().unwrap_or(0.0.into())));
        let spacing = grid.spacing(0) / unit;
        let placing = [grid.axes[0].at(0.5), spacing];
        let mut balance =
            Balance::new(&recipe, law, source, grid.cells(), placing, grid.boundaries[0].both()?)?
                .allow_unstable(space.allows_unstable);
        balance.set_inflow(problem.inflow_at_ends(variable, 0.0))?;
        let rate = balance.largest_speed(state) / spacing;
        let dt = pace.dt(rate, GOOD_COURANT * recipe.most_courant().min(1.0))?;
        Ok(Self {
            problem,
            variable,
            balance,
            dt,
            courant: rate * dt,
            order: recipe.order(),
            stiffness: Stiffness::default(),
        })
    }
}

impl Driver<f64> for BalanceDriver<'_> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn advance(&mut self, field: &mut [f64], stride: Stride) -> Result<()> {
        for step in stride.singly() {
            self.balance
                .set_inflow(self.problem.inflow_at_ends(self.variable, step.time() + step.dt() / 2.0))?;
            self.stiffness = self.stiffness.max(self.balance.step(field, step.time(), step.dt())?);
        }
        Ok(())
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        diagnostics.order = self.order;
        diagnostics.courant = self.courant;
        diagnostics.warnings.extend(self.stiffness.warning(self.courant));
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        vec![self.balance.state()]
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        self.balance.restore(&memory[0])
    }
}
