//! The handle that advects tracers.

use super::advector::{Advection, AdvectorRequest, TracerGroup};
use super::arrays::{Field, Values, Volumes};
use super::flow::{Flow, Survey};
use super::plan::TransportPlan;
use super::survey::surveyor::Orders;
use super::sweep::arrays::GROUP;
use crate::base::{Float, Result, debug_by_fields, refuse};
use crate::grid::boundary::Budget;
use crate::grid::ranks::block::Block;
use crate::grid::ranks::team::{Alone, Sharing, Team};

/// A plane's steady flow is gathered only once. So there a tracer of up to so many cells does better to take
/// many steps alone, and stay in the cache, than to share each pass with others.
const CACHED_CELLS: usize = 1 << 20;
const MANY_STEPS: u64 = 8;

/// Steps tracers in place, on the caller's own arrays. It keeps no copy of the tracers.
///
/// A step that is refused leaves every array as it was. A step allocates nothing, unless it is the
/// first, is far longer than any before, or has open boundaries and more tracers than any before.
///
/// On a [`Team`] the arrays are those of a rank's [block](crate::ranks::Block), and a step that one
/// rank refuses ends with [`Team::conclude`].
pub struct Transport<T, S = Alone> {
    advector: Box<dyn Advection<T>>,
    sharing: S,
    shape: Vec<usize>,
    steps: u64,
}

debug_by_fields!(Transport<T, S>: shape, steps);

impl TransportPlan {
    /// Checks the settings, and makes all that a step needs.
    pub fn build<T: Float>(&self) -> Result<Transport<T>> {
        self.check()?;
        let Transport { advector, shape, .. } = self.build_on(&Block::new(&Team::default(), &self.shape)?)?;
        Ok(Transport { advector, sharing: Alone, shape, steps: 0 })
    }

    /// The same for one rank's block of the grid. Every rank calls it.
    ///
    /// Where diffusion needs sub-steps, all the lines across a cut take the most that any of them needs.
    pub fn build_on<T: Float>(&self, block: &Block) -> Result<Transport<T, Team>> {
        self.check()?;
        let ranks = block.team();
        let shape = block.shape();
        if block.whole_shape() != self.shape {
            return refuse(format!(
                "the block is of a grid of {:?} cells, and the plan of {:?}; give both the whole grid's shape",
                block.whole_shape(),
                self.shape
            ));
        }
        let cells = shape.iter().product();
        let wet = self.wet.as_deref();
        if let Some(given) = wet.map(<[bool]>::len).filter(|&given| given != cells) {
            return refuse(format!(
                "the mask has {given} cells and the grid {cells}; give one value for each"
            ));
        }
        if !ranks.any(wet.is_none_or(|wet| wet.contains(&true)))? {
            return refuse("the mask has no water; mark at least one cell as wet");
        }
        Ok(Transport {
            advector: T::in_precision(AdvectorRequest(self, block))?,
            sharing: ranks.clone(),
            shape,
            steps: 0,
        })
    }
}

impl<T: Float, S: Sharing> Transport<T, S> {
    /// Examines a flow, and refuses it if steps with it would be refused.
    pub fn survey<'a>(&mut self, volumes: impl Into<Values<'a, T>>, flow: &Flow<T>) -> Result<Survey> {
        let volumes = Volumes::Fixed(volumes.into().view("the volumes", &self.shape)?);
        self.advector.survey(&self.sharing.team(), &volumes, flow, Orders::Both)
    }

    /// The largest `|P| / V` along any axis, however long the step. The flow must be finite in the water.
    pub fn courant<'a>(&mut self, volumes: impl Into<Values<'a, T>>, flow: &Flow<T>) -> Result<f64> {
        self.advector.courant(&self.sharing.team(), volumes.into().view("the volumes", &self.shape)?, flow)
    }

    /// One step in cells whose volumes do not change.
    pub fn step<'a>(
        &mut self,
        tracers: &mut [impl Field<T>],
        volumes: impl Into<Values<'a, T>>,
        flow: &Flow<T>,
    ) -> Result<Survey> {
        self.advance(tracers, volumes, flow, 1)
    }

    /// Many steps in a steady flow, which is examined only once.
    pub fn advance<'a>(
        &mut self,
        tracers: &mut [impl Field<T>],
        volumes: impl Into<Values<'a, T>>,
        flow: &Flow<T>,
        steps: u64,
    ) -> Result<Survey> {
        let volumes = volumes.into().view("the volumes", &self.shape)?;
        self.advect(tracers, Volumes::Fixed(volumes), flow, steps)
    }

    /// One step with a host model's mass fluxes. `mass` is the air or water in each cell, and is
    /// advanced too. The tracers are amounts per unit of it, whatever the plan's [`Form`](super::plan::Form).
    pub fn step_with_mass(
        &mut self,
        tracers: &mut [impl Field<T>],
        mass: &mut (impl Field<T> + ?Sized),
        flow: &Flow<T>,
    ) -> Result<Survey> {
        let mass = mass.cells("the masses", &self.shape)?;
        self.advect(tracers, Volumes::Moving(mass), flow, 1)
    }

    fn advect(
        &mut self,
        tracers: &mut [impl Field<T>],
        mut volumes: Volumes<T>,
        flow: &Flow<T>,
        steps: u64,
    ) -> Result<Survey> {
        let ranks = &self.sharing.team();
        let orders = if steps > 1 { Orders::Both } else { Orders::OfStep(self.steps) };
        let survey = self.advector.survey(ranks, &volumes, flow, orders)?;
        for (i, tracer) in tracers.iter_mut().enumerate() {
            self.advector.check_tracer(i, tracer.cells("a tracer", &self.shape)?.view(), flow)?;
        }
        // No rank changes its arrays unless all have passed.
        ranks.barrier()?;
        let stays_in_cache = self.shape.len() == 2
            && ranks.count() == 1
            && self.shape.iter().product::<usize>() <= CACHED_CELLS;
        let size = if stays_in_cache && steps >= MANY_STEPS { 1 } else { GROUP };
        let groups = tracers.len().div_ceil(size).max(1);
        let range = self.steps..self.steps + steps;
        self.steps = range.end;
        let mut rest = tracers.iter_mut();
        for group in 0..groups {
            let views = rest.by_ref().take(size).map(|tracer| tracer.cells("a tracer", &self.shape));
            let together = TracerGroup {
                tracers: views.collect::<Result<_>>()?,
                first: group * size,
                is_last: group + 1 == groups,
            };
            self.advector.advect(ranks, together, &mut volumes, flow, range.clone())?;
        }
        Ok(survey)
    }

    /// Goes on as if `steps` steps had been taken. Their number decides the order of the sweeps.
    pub fn resume_at(&mut self, steps: u64) {
        self.steps = steps;
    }
}

impl<T: Float> Transport<T> {
    /// What has crossed the open boundaries in all steps so far.
    pub fn budget(&self, tracer: usize) -> Budget {
        let [inflow, outflow] = self.advector.budget(tracer).map(|sum| sum.value());
        Budget { inflow, outflow }
    }
}

impl<T: Float> Transport<T, Team> {
    /// What has crossed the open boundaries of the whole grid in all steps so far.
    pub fn total_budget(&self, tracer: usize) -> Result<Budget> {
        let [inflow, outflow] = self.advector.budget(tracer).map(|sum| self.sharing.total(sum));
        Ok(Budget { inflow: inflow?, outflow: outflow? })
    }
}
