//! Hudson's and Fenton's methods, for one variable on a line. They are not tuned.

use std::sync::Arc;

use scheme_core::Boundary;
use scheme_core::Float;
use scheme_core::characteristics::{Characteristics, Fenton};
use scheme_core::sources::{Balance, Burgers, Linear, Recipe, ScalarLaw, Source, Stiffness};
use scheme_core::transport::Form;

use super::growth::Invariant;
use super::{StepRule, Stepping};
use crate::Summary;
use crate::clock::{Pace, Stride};
use crate::error::{Result, refuse};
use crate::problem::Problem;

const GOOD_SHARE: f64 = 0.8;

/// Refuses what neither kind of method can do.
fn check(problem: &Problem, more: &[(bool, &str)]) -> Result<()> {
    problem.require_one_rank("this method or treatment of the source")?;
    let lacking = [
        (problem.grid.axes.len() > 1, "more than one axis"),
        (problem.system.as_ref().is_some_and(|system| system.components() > 1), "a system of equations"),
        (problem.wet.is_some(), "land"),
        (problem.bounds.is_some(), "--bounds"),
        (problem.held_diffusivity() > 0.0 || problem.case.viscosity.is_some(), "diffusion"),
    ];
    match lacking.iter().chain(more).find(|(is_asked, _)| *is_asked) {
        Some((_, what)) => refuse(format!(
            "this method or treatment of the source cannot be used with {what}; use a scheme such as upwind5, with Strang splitting"
        )),
        None => Ok(()),
    }
}

fn widened<T: Float>(state: &[T]) -> Vec<f64> {
    state.iter().map(|value| value.to_f64()).collect()
}

/// With no inflow given, a tracer's is 0, and Burgers' equation repeats the end's own value.
fn inflow(problem: &Problem, variable: usize, time: f64) -> [Option<f64>; 2] {
    problem
        .inflow_at(variable, time)
        .or(problem.system.is_none().then_some([0.0; 2]))
        .map_or([None; 2], |ends| ends.map(Some))
}

pub(super) struct Balanced<'a> {
    problem: &'a Problem,
    variable: usize,
    balance: Balance,
    dt: f64,
    courant: f64,
    order: usize,
    stiffness: Stiffness,
}

impl<'a> Balanced<'a> {
    pub fn new<T: Float>(
        problem: &'a Problem,
        recipe: &Recipe,
        variable: usize,
        state: &[T],
        pace: Pace,
    ) -> Result<Self> {
        let (grid, speed) = (&problem.grid, problem.velocity.constant());
        check(problem, &[(!grid.is_uniform(), "uneven cells"), (speed.is_none(), "a velocity that varies")])?;
        let recipe = problem.limiter.iter().cloned().try_fold(recipe.clone(), Recipe::limiter)?;
        let law: Arc<dyn ScalarLaw> = if problem.system.is_some() {
            Arc::new(Burgers)
        } else {
            Arc::new(Linear(speed.map_or(0.0, |speed| speed[0] / grid.lengths[0])))
        };
        let source: Arc<dyn Source> = match problem.sources.get(variable) {
            Some(expression) => Arc::new(expression.clone()),
            None => Arc::new(|_, _, _| 0.0),
        };
        let spacing = grid.spacing(0) / grid.lengths[0];
        let mut balance = Balance::new(
            &recipe,
            law,
            source,
            grid.cells(),
            [grid.axes[0].at(0.5), spacing],
            grid.boundaries[0],
        )?
        .allow_unstable(problem.case.allow_unstable);
        balance.set_inflow(inflow(problem, variable, 0.0))?;
        let rate = balance.largest_speed(&widened(state)) / spacing;
        let dt = pace.dt(rate, GOOD_SHARE * recipe.most_courant().min(1.0))?;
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

impl Stepping<f64> for Balanced<'_> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn take(&mut self, field: &mut [f64], stride: Stride) -> Result<()> {
        for step in stride.singly() {
            self.balance.set_inflow(inflow(self.problem, self.variable, step.time() + step.dt() / 2.0))?;
            self.stiffness = self.stiffness.max(self.balance.step(field, step.time(), step.dt())?);
        }
        Ok(())
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        vec![self.balance.state()]
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        Ok(self.balance.restore(&memory[0])?)
    }

    fn report(&self, summary: &mut Summary) {
        (summary.order, summary.courant) = (self.order, self.courant);
        summary.warnings.extend(self.stiffness.warning(self.courant));
    }
}

pub(super) struct Traced<'a> {
    problem: &'a Problem,
    variable: usize,
    method: Fenton,
    characteristics: Characteristics,
    dt: f64,
    courant: f64,
}

/// Velocities from a file are interpolated by cubics, like the spline.
fn speeds(problem: &Problem, places: &[f64], time: f64, field: &[f64], out: &mut [f64]) -> Result<()> {
    if problem.system.is_some() {
        out.copy_from_slice(field);
        return Ok(());
    }
    problem.velocity.along_line(&problem.grid, 4, places, time, field, out)
}

impl<'a> Traced<'a> {
    pub fn new<T: Float>(
        problem: &'a Problem,
        method: Fenton,
        variable: usize,
        state: &[T],
        rule: StepRule,
    ) -> Result<Self> {
        let (line, boundary) = (&problem.grid.axes[0], problem.grid.boundaries[0]);
        let is_density =
            problem.case.form.is_some() && problem.form == Form::Density && !problem.velocity.is_constant();
        check(
            problem,
            &[
                (problem.limiter.is_some(), "a limiter"),
                (boundary == Boundary::Wall, "walls"),
                (is_density, "the density form"),
            ],
        )?;
        let characteristics = Characteristics::new(
            method,
            line.centres(),
            (boundary == Boundary::Periodic).then(|| line.span()),
        )?;
        let (mut out, mut rate) = (vec![0.0; line.cells()], 0.0f64);
        for field in widened(state).chunks(line.cells()) {
            speeds(problem, line.centres(), rule.time, field, &mut out)?;
            rate = out
                .iter()
                .zip(line.edges().windows(2))
                .fold(rate, |most, (speed, edges)| most.max(speed.abs() / (edges[1] - edges[0])));
        }
        let dt = rule.pace.dt(rate, GOOD_SHARE)?;
        Ok(Self { problem, variable, method, characteristics, dt, courant: rate * dt })
    }
}

impl Stepping<f64> for Traced<'_> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn take(&mut self, field: &mut [f64], stride: Stride) -> Result<()> {
        for step in stride.singly() {
            let mut read = Ok(());
            self.characteristics.set_inflow(inflow(
                self.problem,
                self.variable,
                step.time() + step.dt() / 2.0,
            ))?;
            let stepped = self.characteristics.step_by_line(
                field,
                step.time(),
                step.dt(),
                &mut |places, time, field, out| {
                    read = read.clone().and_then(|()| speeds(self.problem, places, time, field, out));
                },
            );
            read?;
            stepped?;
        }
        Ok(())
    }

    fn invariant(&self) -> Option<Invariant> {
        Some(Invariant::Range)
    }

    fn memory(&self) -> Vec<Vec<f64>> {
        vec![self.characteristics.state()]
    }

    fn remember(&mut self, memory: &[Vec<f64>]) -> Result<()> {
        Ok(self.characteristics.restore(&memory[0])?)
    }

    fn report(&self, summary: &mut Summary) {
        let is_constant = self.problem.system.is_none() && self.problem.velocity.is_constant();
        summary.order = if is_constant { self.problem.choice.order() } else { self.method.varying_order() };
        summary.courant = self.courant;
        summary
            .notes
            .push("a method of characteristics carries point values, in the mixing-ratio form".into());
    }
}
