//! The settings of a transport.

use super::Transport;
use crate::error::{Result, refuse};
use crate::limiters::{AnyLimiter, Bounds, REACH};
use crate::ranks::Block;
use crate::sweep::Machine;
use crate::{Boundary, Float, Scheme, SimdLevel};

/// What the field is, which matters where the flow diverges.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// `u_t + div(v u) = 0`. Mass and positivity are kept.
    #[default]
    Density,
    /// `u_t + v . grad u = 0`. Constants and bounds are kept.
    MixingRatio,
}

/// The settings from which a [`Transport`] is built.
#[derive(Clone, Debug)]
#[must_use]
pub struct TransportPlan {
    pub(super) scheme: Scheme,
    pub(super) shape: Vec<usize>,
    pub(super) boundaries: Vec<Boundary>,
    pub(super) limiter: Option<AnyLimiter>,
    pub(super) bounds: Option<Bounds>,
    pub(super) form: Form,
    pub(super) wet: Option<Vec<bool>>,
    pub(super) machine: Machine,
}

impl TransportPlan {
    /// Transport on a periodic grid with these numbers of cells, x first. The scheme must be one
    /// that [takes long steps](Scheme::takes_long_steps).
    pub fn new(scheme: &Scheme, shape: &[usize]) -> Self {
        Self {
            scheme: scheme.clone(),
            shape: shape.to_vec(),
            boundaries: vec![Boundary::Periodic; shape.len()],
            limiter: None,
            bounds: None,
            form: Form::Density,
            wet: None,
            machine: Machine::default(),
        }
    }

    /// For the cells that `block` holds, in place of the whole grid. Give any [`Self::wet`] for those
    /// cells, and step with a flow that is [`among`](super::Flow::among) the block.
    pub fn on(self, block: &Block) -> Self {
        Self { shape: block.held_shape(), boundaries: block.boundaries(), ..self }
    }

    /// The margin that a [`Block`] needs for one step, if no departure point is more than `cells` away.
    pub fn margin(&self, cells: f64) -> usize {
        let stencil = self
            .scheme
            .relation()
            .points()
            .map(|point| point.x.unsigned_abs() as usize)
            .fold(REACH + 1, usize::max);
        // FCT reads two cells more, and the correction of a divergent flow one.
        (stencil + 3).max(self.scheme.order().min(9)).saturating_add(cells.ceil() as usize)
    }

    /// The ends of each axis, x first.
    pub fn boundaries(self, boundaries: &[Boundary]) -> Self {
        Self { boundaries: boundaries.to_vec(), ..self }
    }

    /// A limiter. Use one with ragged coasts, where unlimited orders above 3 can grow slowly.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Self {
        Self { limiter: Some(limiter.into()), ..self }
    }

    /// A range that the tracers never leave. A density in a divergent flow can keep only `0` to infinity.
    pub fn bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// The default is [`Form::Density`].
    pub fn form(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// Which cells are water, with x varying fastest. The others are land: they may hold anything,
    /// and are not changed.
    pub fn wet(self, wet: impl IntoIterator<Item = bool>) -> Self {
        Self { wet: Some(wet.into_iter().collect()), ..self }
    }

    /// The most threads to use. The result is the same, bit for bit, for any number.
    pub fn threads(mut self, threads: usize) -> Self {
        self.machine.threads = Some(threads);
        self
    }

    /// The instruction set. The default is the widest.
    pub fn simd(mut self, level: SimdLevel) -> Self {
        self.machine.simd = level;
        self
    }

    /// The fewest cells that are worth a thread. The result is the same, bit for bit, for any number.
    pub fn tile_cells(mut self, cells: usize) -> Self {
        self.machine.tile_cells = Some(cells);
        self
    }

    /// Checks the settings, and makes all that a step needs.
    pub fn build<T: Float>(&self) -> Result<Transport<T>> {
        let (axes, cells) = (self.shape.len(), self.machine.check_grid(&self.shape)?);
        if !(1..=3).contains(&axes) || self.boundaries.len() != axes {
            return refuse(format!(
                "the grid has {axes} axes and {} boundaries; give one to three axes, and a boundary for each",
                self.boundaries.len()
            ));
        }
        if !self.scheme.takes_long_steps() {
            return refuse(
                "transport needs an explicit scheme of two time levels that is stable for c from 0 to 1, such as upwind5",
            );
        }
        match &self.wet {
            Some(wet) if wet.len() != cells => refuse(format!(
                "the mask has {} cells and the grid {cells}; give one value for each",
                wet.len()
            )),
            Some(wet) if !wet.contains(&true) => {
                refuse("the mask has no water; mark at least one cell as wet")
            }
            _ => Ok(Transport { carrier: T::carrier(self)?, shape: self.shape.clone(), steps: 0 }),
        }
    }
}
