//! What a transport is given in each step, and what it finds in that.

use std::fmt;

use arrayvec::ArrayVec;

use super::arrays::Values;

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
    /// Nothing diffuses through an open boundary.
    pub fn diffusion(self, conductances: impl IntoIterator<Item = impl Into<Values<'a, T>>>) -> Self {
        Self { conductances: conductances.into_iter().map(Into::into).take(4).collect(), ..self }
    }

    /// Whether its fluxes, its conductances and the fixed volumes are those that were last examined,
    /// which saves doing so again. If that is false, so are the results.
    pub fn unchanged(self, is_unchanged: bool) -> Self {
        Self { is_unchanged, ..self }
    }

    /// The values that enter at open boundaries. The default is 0.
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
