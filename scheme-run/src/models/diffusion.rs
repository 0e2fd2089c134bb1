//! Diffusion for the methods that have none of their own: a transport in still water, half a step at a time.

use scheme_core::Float;
use scheme_core::transport::{Flow, Transport, TransportPlan, Values};

use super::faces::{conductances, values, volumes};
use crate::error::Result;
use crate::memory;
use crate::problem::Problem;

pub(super) struct Diffusion<'a> {
    problem: &'a Problem,
    transport: Transport<f64>,
    volumes: Vec<f64>,
    /// With the length of time that they are for.
    conductances: (f64, Vec<Vec<f64>>),
    field: Vec<f64>,
}

impl<'a> Diffusion<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let grid = &problem.grid;
        problem.require_one_rank("a scheme that is not an explicit stencil of two time levels")?;
        memory::require::<f64>(grid.cells(), if grid.axes.len() == 1 { 20 } else { 4 })?;
        let mut plan = TransportPlan::new(&"order = 1".parse()?, &grid.shape())
            .boundaries(&grid.boundaries)
            .simd(problem.simd);
        plan = problem.case.threads.into_iter().fold(plan, TransportPlan::threads);
        Ok(Self {
            problem,
            transport: plan.build()?,
            volumes: volumes(grid),
            conductances: (0.0, Vec::new()),
            field: Vec::new(),
        })
    }

    pub fn apply<T: Float>(&mut self, field: &mut [T], dt: f64) -> Result<()> {
        let is_unchanged = self.conductances.0 == dt;
        if !is_unchanged {
            self.conductances = (dt, conductances(self.problem, dt));
        }
        let still = self.conductances.1.iter().map(|_| Values::uniform(&0.0));
        let flow = Flow::new(still).diffusion(self.conductances.1.iter().map(|faces| values(faces)));
        self.field.clear();
        self.field.extend(field.iter().map(|value| value.to_f64()));
        self.transport.step(&mut [&mut self.field], values(&self.volumes), &flow.unchanged(is_unchanged))?;
        // Rounding must not take a value past a bound.
        let [low, high] = self
            .problem
            .bounds
            .map_or([f64::NEG_INFINITY, f64::INFINITY], |bounds| [bounds.low(), bounds.high()]);
        field.iter_mut().zip(&self.field).for_each(|(value, new)| *value = T::from_f64(new.clamp(low, high)));
        Ok(())
    }
}
