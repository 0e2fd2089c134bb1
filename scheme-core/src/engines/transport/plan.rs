//! The settings of a transport.

use crate::base::threads::Machine;
use crate::base::{Result, SimdLevel, refuse};
use crate::grid::boundary::{Boundaries, Boundary};
use crate::grid::cells::Grid;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::scheme::Scheme;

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

/// The settings from which a [`Transport`](crate::transport::Transport) is built.
#[derive(Clone, Debug)]
#[must_use]
pub struct TransportPlan {
    pub(super) scheme: Scheme,
    pub(super) shape: Vec<usize>,
    pub(super) boundaries: Vec<Boundaries>,
    pub(super) limiter: Option<AnyLimiter>,
    pub(super) bounds: Option<Bounds>,
    pub(super) form: Form,
    pub(super) wet: Option<Vec<bool>>,
    pub(super) machine: Machine,
}

impl TransportPlan {
    /// Transport on a periodic grid with these numbers of cells, x first. The scheme must be one
    /// that [takes semi-Lagrangian steps](Scheme::takes_long_steps).
    pub fn new(scheme: &Scheme, shape: &[usize]) -> Self {
        Self {
            scheme: scheme.clone(),
            shape: shape.to_vec(),
            boundaries: vec![Boundaries::default(); shape.len()],
            limiter: None,
            bounds: None,
            form: Form::Density,
            wet: None,
            machine: Machine::default(),
        }
    }

    /// The same with the shape, the boundaries, the mask and the threads of a grid.
    pub(crate) fn on_grid(scheme: &Scheme, grid: &Grid) -> Self {
        Self {
            boundaries: grid.boundaries.clone(),
            wet: grid.wet.clone(),
            machine: Machine { threads: grid.threads, ..Machine::default() },
            ..Self::new(scheme, &grid.whole_shape())
        }
    }

    /// The boundaries of each axis, x first.
    pub fn boundaries(self, boundaries: &[Boundary]) -> Self {
        Self { boundaries: boundaries.iter().map(|&both| both.into()).collect(), ..self }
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
    /// and are not changed. On ranks, each gives its own cells.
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

    pub(super) fn check(&self) -> Result<()> {
        self.machine.check_grid(&self.shape)?;
        let axes = self.shape.len();
        if !(1..=3).contains(&axes) || self.boundaries.len() != axes {
            return refuse(format!(
                "the grid has {axes} axes and {} boundaries; give one to three axes, and a boundary for each",
                self.boundaries.len()
            ));
        }
        self.scheme.require_advection("transport")?;
        if !self.scheme.takes_long_steps() {
            return refuse(
                "transport needs an explicit scheme of two time levels that is stable for c from 0 to 1, such as upwind5",
            );
        }
        Ok(())
    }
}
