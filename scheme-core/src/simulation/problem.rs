//! All that defines a run, but for its initial field.

use scheme_algebra::Var;

use super::pde::Pde;
use super::space_method::SpaceMethod;
use super::time_stepping::TimeStepping;
use crate::base::memory::Memory;
use crate::base::threads::check_threads;
use crate::base::{Float, Function, Result, SimdLevel, refuse, zeros};
use crate::grid::averages::{CellValues, Sampling};
use crate::grid::cells::Grid;
use crate::grid::ranks::block::Block;
use crate::grid::ranks::team::Team;
use crate::grid::velocity::{Alike, Velocity};

/// A grid, an equation, and methods in space and in time. On MPI ranks, every rank makes the same calls.
#[derive(Debug)]
pub struct Problem {
    pub(super) grid: Grid,
    pub(super) pde: Pde,
    pub(super) space: SpaceMethod,
    pub(super) time: TimeStepping,
    pub(super) block: Block,
    pub(super) simd: SimdLevel,
    pub(super) memory: Memory,
}

impl Problem {
    /// Checks each part. Whether they go together is for [`Self::engine`] to say.
    pub fn new(grid: Grid, pde: Pde, space: SpaceMethod, time: TimeStepping) -> Result<Self> {
        Self::among(&Team::default(), grid, pde, space, time)
    }

    /// The same, with the grid shared among MPI ranks. Fields then hold this rank's [window](Grid::window).
    pub fn among(
        ranks: &Team,
        mut grid: Grid,
        mut pde: Pde,
        space: SpaceMethod,
        time: TimeStepping,
    ) -> Result<Self> {
        time.check()?;
        pde.check(&grid)?;
        pde.velocity.fit(&grid)?;
        let block = grid.divide(ranks)?;
        Ok(Self { grid, pde, space, time, block, simd: SimdLevel::best(), memory: Memory::default() })
    }

    /// The most threads to use. The result is the same, bit for bit, for any number.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        check_threads(Some(threads)).map(|()| self.grid.threads = Some(threads))
    }

    /// The instruction set. The default is the widest.
    pub fn set_simd(&mut self, level: SimdLevel) {
        self.simd = level;
    }

    /// The memory that a simulation may take, besides its state.
    pub fn set_memory(&mut self, memory: Memory) {
        self.memory = memory;
    }

    /// Makes land of the cells, by their numbers, for which `is_land` holds. Nothing crosses a coast.
    pub fn add_land(&mut self, is_land: impl Fn(usize) -> bool) -> Result<()> {
        let is_wet = |cell: usize| self.grid.is_wet(cell) && !is_land(cell);
        let cells = 0..self.grid.cells();
        if !self.ranks().any(cells.clone().any(is_wet))? {
            return refuse(
                "there is no water: every cell is masked, or missing from the initial field; check --mask and --initial",
            );
        }
        self.grid.wet = self.ranks().any(!cells.clone().all(is_wet))?.then(|| cells.map(is_wet).collect());
        Ok(())
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// This rank's part of it.
    pub fn block(&self) -> &Block {
        &self.block
    }

    /// The flow of an advection problem.
    pub fn velocity(&self) -> &Velocity {
        &self.pde.velocity
    }

    /// A function at one time, as a field of the kind that the method works on: cell averages, or point values.
    pub fn cell_values<T: Float>(&self, function: &Function, time: f64) -> Result<Vec<T>> {
        let mut field = self.sample::<T>(function, time, self.space.cell_values())?;
        // A function that touches a bound can pass it by rounding.
        for bound in self.space.bounds.iter().flat_map(|bounds| bounds.ends::<T>()) {
            let slack = 4.0 * T::EPSILON * bound.to_f64().abs();
            let is_near = |value: &&mut T| (**value - bound).to_f64().abs() <= slack && slack.is_finite();
            let is_outside = |value: &&mut T| self.is_out_of_bounds(**value);
            field.iter_mut().filter(is_near).filter(is_outside).for_each(|value| *value = bound);
        }
        Ok(field)
    }

    /// The same, of either kind.
    pub fn sample<T: Float>(&self, function: &Function, time: f64, values: CellValues) -> Result<Vec<T>> {
        self.sample_as(function, Sampling { time, values, ..Sampling::default() })
    }

    pub(super) fn sample_as<T: Float>(&self, function: &Function, sampling: Sampling) -> Result<Vec<T>> {
        if function.reads_state() {
            return refuse("a field cannot depend on the state; give a function of place and time");
        }
        let mut field = zeros(self.grid.cells())?;
        sampling.fill(function, &self.grid, &mut field);
        Ok(field)
    }

    /// The volume that crosses each face of each axis in unit time, in units of a mean cell's. A single
    /// value stands for all the faces of its axis.
    pub fn fluxes(&self, time: f64) -> Result<Vec<Vec<f64>>> {
        if self.pde.velocity.reads_state() {
            return refuse("this velocity depends on the field, so it has no fluxes of its own");
        }
        let mut fluxes = Vec::new();
        self.pde.velocity.fill(&self.grid, self.ranks(), time, 1.0, Alike::Once, &mut fluxes).map(|()| fluxes)
    }

    pub(super) fn ranks(&self) -> &Team {
        self.block.team()
    }

    pub(super) fn variables(&self) -> usize {
        self.pde.names.len()
    }

    pub(super) fn is_out_of_bounds<T: Float>(&self, value: T) -> bool {
        self.space.bounds.is_some_and(|bounds| value < bounds.ends::<T>()[0] || value > bounds.ends::<T>()[1])
    }

    /// Refuses what cannot be divided, if there are several ranks.
    pub(super) fn require_one_rank(&self, what: &str) -> Result<()> {
        match self.ranks().count() {
            1 => Ok(()),
            count => {
                refuse(format!("{what} cannot be divided among {count} ranks; use one rank, with threads"))
            }
        }
    }

    /// Whether diffusion is a stage of its own, because the method's own steps cannot hold it.
    pub(super) fn splits_diffusion(&self) -> bool {
        let is_in_weights =
            self.space.scheme().is_some_and(|scheme| scheme.relation().model().variables().contains(&Var::D));
        let is_held = is_in_weights || self.space.semi_lagrangian().is_some() || self.pde.system.is_some();
        self.pde.diffusivity > 0.0 && !is_held
    }

    /// The diffusivity that is left to those steps.
    pub(super) fn held_diffusivity(&self) -> f64 {
        if self.splits_diffusion() { 0.0 } else { self.pde.diffusivity }
    }

    /// The cells crossed in unit time along each axis, if the flow is constant and the cells are alike.
    pub(super) fn constant_rates(&self) -> Option<Vec<f64>> {
        let velocity =
            self.pde.velocity.constant().filter(|_| self.pde.system.is_none() && self.grid.is_uniform())?;
        Some(velocity.iter().enumerate().map(|(axis, speed)| speed / self.grid.spacing(axis)).collect())
    }

    /// What enters a 1-D grid at its two ends. With none given, a tracer's is 0, and a law repeats the end's own value.
    pub(super) fn inflow_at_ends(&self, variable: usize, time: f64) -> [Option<f64>; 2] {
        let axis = &self.grid.axes[0];
        [0, axis.cells()].map(|edge| match self.pde.inflows.get(variable) {
            Some(inflow) => Some(inflow.at([axis.edge(edge), 0.0, 0.0], time)),
            None => self.pde.system.is_none().then_some(0.0),
        })
    }
}
