//! Diffusion for the methods that have none of their own: a transport in still water.

use super::drivers::faces::{conductances, values, volumes};
use super::problem::Problem;
use crate::base::{Float, Result};
use crate::engines::transport::arrays::Values;
use crate::engines::transport::flow::Flow;
use crate::engines::transport::handle::Transport;
use crate::engines::transport::plan::TransportPlan;

pub(super) struct Diffusion<'a> {
    problem: &'a Problem,
    transport: Transport<f64>,
    volumes: Vec<f64>,
    conductances: Vec<Vec<f64>>,
    /// The length of time that the conductances are for.
    duration: f64,
    field: Vec<f64>,
}

impl<'a> Diffusion<'a> {
    pub fn new(problem: &'a Problem) -> Result<Self> {
        let grid = &problem.grid;
        problem.memory.require::<f64>(grid.cells(), if grid.is_one_dimensional() { 20 } else { 4 })?;
        Ok(Self {
            problem,
            transport: TransportPlan::on_grid(&"order = 1".parse()?, grid).simd(problem.simd).build()?,
            volumes: volumes(grid),
            conductances: Vec::new(),
            duration: 0.0,
            field: Vec::new(),
        })
    }

    pub fn apply<T: Float>(&mut self, field: &mut [T], duration: f64) -> Result<()> {
        let is_unchanged = std::mem::replace(&mut self.duration, duration) == duration;
        if !is_unchanged {
            self.conductances = conductances(self.problem, duration);
        }
        let still = self.conductances.iter().map(|_| Values::uniform(&0.0));
        let flow = Flow::new(still).diffusion(self.conductances.iter().map(|faces| values(faces)));
        self.field.clear();
        self.field.extend(field.iter().map(|value| value.to_f64()));
        self.transport.step(&mut [&mut self.field], values(&self.volumes), &flow.unchanged(is_unchanged))?;
        // Rounding must not take a value past a bound.
        let [low, high] =
            self.problem.space.bounds.map_or([f64::NEG_INFINITY, f64::INFINITY], |bounds| bounds.ends());
        field.iter_mut().zip(&self.field).for_each(|(value, new)| *value = T::from_f64(new.clamp(low, high)));
        Ok(())
    }
}
