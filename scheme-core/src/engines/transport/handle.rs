//! The handle that advects tracers.

use std::fmt;

use arrayvec::ArrayVec;

use super::arrays::{Field, Values};
use super::carrier::{Carry, GROUP, Load, Volumes};
use crate::base::error::Result;
use crate::base::number::Float;
use crate::grid::ranks::team::{Alone, Sharing, Team};

/// Which inflow value is asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The tracer's place in the list.
    pub tracer: usize,
    /// The open axis. 0 is x.
    pub axis: usize,
    /// Whether it is the end with the highest index.
    pub is_upper: bool,
    /// The cell just inside, x first. On ranks it is the nearest cell of the block, counted within that.
    pub cell: [usize; 3],
    /// 0 asks for the mean of what enters during the step. `i` asks for the mean, at the start of
    /// the step, of the cell `i` places outside. To ignore it is first order near the inflow.
    pub depth: usize,
}

pub(super) type Inflow<'a> = &'a (dyn Fn(Entry) -> f64 + Sync);

/// What crosses the faces during one step.
///
/// There is an array for each axis, x first. It is stored like a field, but is one longer along
/// its own axis. What it holds at a wall, beside land, and at the last face of a periodic axis
/// (which is the first) is ignored.
#[derive(Clone)]
#[must_use]
pub struct Flow<'a, T> {
    pub(super) fluxes: ArrayVec<Values<'a, T>, 4>,
    pub(super) conductances: ArrayVec<Values<'a, T>, 4>,
    pub(super) inflow: Option<Inflow<'a>>,

    pub(super) is_unchanged: bool,
}

impl<'a, T> Flow<'a, T> {
    /// The signed volume, or mass of air or water, that crosses each face.
    pub fn new(fluxes: impl IntoIterator<Item = impl Into<Values<'a, T>>>) -> Self {
        Self {
            fluxes: fluxes.into_iter().map(Into::into).take(4).collect(),
            conductances: ArrayVec::new(),
            inflow: None,

            is_unchanged: false,
        }
    }

    /// Adds diffusion. A face's conductance is `D dt area / distance`, in the units of the volumes.
    /// Nothing diffuses through an open end.
    pub fn diffusion(self, conductances: impl IntoIterator<Item = impl Into<Values<'a, T>>>) -> Self {
        Self { conductances: conductances.into_iter().map(Into::into).take(4).collect(), ..self }
    }

    /// Whether its fluxes, its conductances and the fixed volumes are those that were last examined,
    /// which saves doing so again. If that is false, so are the results.
    pub fn unchanged(self, is_unchanged: bool) -> Self {
        Self { is_unchanged, ..self }
    }

    /// The values that enter at open ends. The default is 0.
    pub fn inflow(self, inflow: &'a (dyn Fn(Entry) -> f64 + Sync)) -> Self {
        Self { inflow: Some(inflow), ..self }
    }
}

impl<T> fmt::Debug for Flow<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Flow").field("axes", &self.fluxes.len()).finish_non_exhaustive()
    }
}

/// What a flow is like.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// The largest `|P| / V` along any axis.
    pub courant: f64,
    /// The largest share by which the flow changes a cell's volume in a step.
    pub divergence: f64,
    /// The same after any of the sweeps.
    pub strain: f64,
    /// Whether the divergence is more than rounding.
    pub is_divergent: bool,
    /// The most sub-steps that a line takes in half a step of diffusion.
    pub diffusion_sub_steps: u64,
}

impl Survey {
    /// The greater of each figure.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self {
            courant: self.courant.max(other.courant),
            divergence: self.divergence.max(other.divergence),
            strain: self.strain.max(other.strain),
            is_divergent: self.is_divergent || other.is_divergent,
            diffusion_sub_steps: self.diffusion_sub_steps.max(other.diffusion_sub_steps),
        }
    }
}

/// The amounts `V q` of one tracer that have crossed the open ends.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// What the flow has brought in.
    pub inflow: f64,
    /// What it has carried out.
    pub outflow: f64,
}

/// Steps tracers in place, on the caller's own arrays. It keeps no copy of them.
///
/// A step that is refused leaves every array as it was. A step allocates nothing, unless it has
/// open ends or a single long line, and is far longer or has more tracers than any before.
///
/// On a [`Team`] the arrays are those of a rank's [block](crate::ranks::Block), and a step that one
/// rank refuses ends with [`Team::conclude`].
pub struct Transport<T, S = Alone> {
    pub(super) carrier: Box<dyn Carry<T>>,
    pub(super) sharing: S,
    pub(super) shape: Vec<usize>,
    pub(super) steps: u64,
}

impl<T, S> fmt::Debug for Transport<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transport")
            .field("shape", &self.shape)
            .field("steps", &self.steps)
            .finish_non_exhaustive()
    }
}

impl<T: Float, S: Sharing> Transport<T, S> {
    /// Examines a flow, and refuses it if steps with it would be refused.
    pub fn survey<'a>(&mut self, volumes: impl Into<Values<'a, T>>, flow: &Flow<T>) -> Result<Survey> {
        self.carrier.survey(
            &self.sharing.team(),
            volumes.into().view("the volumes", &self.shape)?,
            flow,
            [true; 2],
            false,
        )
    }

    /// The largest `|P| / V` along any axis, however long the step. The flow must be finite in the water.
    pub fn courant<'a>(&mut self, volumes: impl Into<Values<'a, T>>, flow: &Flow<T>) -> Result<f64> {
        self.carrier.courant(&self.sharing.team(), volumes.into().view("the volumes", &self.shape)?, flow)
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
        self.carry(tracers, Volumes::Fixed(volumes), flow, steps)
    }

    /// One step with a host model's mass fluxes. `mass` is the air or water in each cell, and is
    /// advanced too. The tracers are amounts per unit of it, whatever the plan's [`Form`].
    pub fn step_with_mass(
        &mut self,
        tracers: &mut [impl Field<T>],
        mass: &mut (impl Field<T> + ?Sized),
        flow: &Flow<T>,
    ) -> Result<Survey> {
        let mass = mass.cells("the masses", &self.shape)?;
        self.carry(tracers, Volumes::Moving(mass), flow, 1)
    }

    fn carry(
        &mut self,
        tracers: &mut [impl Field<T>],
        mut volumes: Volumes<T>,
        flow: &Flow<T>,
        steps: u64,
    ) -> Result<Survey> {
        let team = &self.sharing.team();
        let orders = [0, 1].map(|parity| steps > 1 || self.steps % 2 == parity);
        let survey =
            self.carrier.survey(team, volumes.view(), flow, orders, matches!(volumes, Volumes::Moving(_)))?;
        for (i, tracer) in tracers.iter_mut().enumerate() {
            self.carrier.check_tracer(i, tracer.cells("a tracer", &self.shape)?.view(), flow)?;
        }
        // No rank changes its arrays unless all have passed.
        team.largest([])?;
        let (groups, range) = (tracers.len().div_ceil(GROUP).max(1), self.steps..self.steps + steps);
        self.steps = range.end;
        let mut rest = tracers.iter_mut();
        for group in 0..groups {
            let views = rest.by_ref().take(GROUP).map(|tracer| tracer.cells("a tracer", &self.shape));
            let load = Load {
                tracers: views.collect::<Result<_>>()?,
                first: group * GROUP,
                is_last: group + 1 == groups,
            };
            self.carrier.carry(team, load, &mut volumes, flow, range.clone())?;
        }
        Ok(survey)
    }

    /// Goes on as if `steps` steps had been taken. Their number decides the order of the sweeps.
    pub fn resume_at(&mut self, steps: u64) {
        self.steps = steps;
    }
}

impl<T: Float> Transport<T> {
    /// What has crossed the open ends in all steps so far.
    pub fn budget(&self, tracer: usize) -> Budget {
        let [inflow, outflow] = self.carrier.budget(tracer).map(|sum| sum.value());
        Budget { inflow, outflow }
    }
}

impl<T: Float> Transport<T, Team> {
    /// What has crossed the open ends of the whole grid in all steps so far.
    pub fn total_budget(&self, tracer: usize) -> Result<Budget> {
        let [inflow, outflow] = self.carrier.budget(tracer).map(|sum| self.sharing.total(sum));
        Ok(Budget { inflow: inflow?, outflow: outflow? })
    }
}
