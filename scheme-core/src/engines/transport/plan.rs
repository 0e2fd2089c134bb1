//! The settings of a transport.

use super::handle::Transport;
use crate::base::error::{Result, refuse};
use crate::base::number::Float;
use crate::base::simd::SimdLevel;
use crate::engines::periodic::advance::Machine;
use crate::grid::boundary::Boundary;
use crate::grid::ranks::block::Block;
use crate::grid::ranks::team::{Alone, Team};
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

    /// Checks the settings, and makes all that a step needs.
    pub fn build<T: Float>(&self) -> Result<Transport<T>> {
        self.check()?;
        let Transport { carrier, shape, .. } = self.build_on(&Block::new(&Team::default(), &self.shape)?)?;
        Ok(Transport { carrier, sharing: Alone, shape, steps: 0 })
    }

    /// The same for one rank's block of the grid. Every rank calls it.
    ///
    /// Where diffusion needs sub-steps, all the lines across a cut take the most that any of them needs.
    pub fn build_on<T: Float>(&self, block: &Block) -> Result<Transport<T, Team>> {
        self.check()?;
        let (team, shape) = (block.team(), block.shape());
        if block.whole_shape() != self.shape {
            return refuse(format!(
                "the block is of a grid of {:?} cells, and the plan of {:?}; give both the whole grid's shape",
                block.whole_shape(),
                self.shape
            ));
        }
        let (cells, wet) = (shape.iter().product(), self.wet.as_deref());
        if let Some(given) = wet.map(<[bool]>::len).filter(|&given| given != cells) {
            return refuse(format!(
                "the mask has {given} cells and the grid {cells}; give one value for each"
            ));
        }
        if !team.any(wet.is_none_or(|wet| wet.contains(&true)))? {
            return refuse("the mask has no water; mark at least one cell as wet");
        }
        Ok(Transport { carrier: T::carrier(self, block)?, sharing: team.clone(), shape, steps: 0 })
    }

    fn check(&self) -> Result<()> {
        let axes = self.machine.check_grid(&self.shape).map(|_| self.shape.len())?;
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
        Ok(())
    }
}
