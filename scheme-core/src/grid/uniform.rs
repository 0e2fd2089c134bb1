//! One rank's block of a uniform grid, as the engine for conservation laws sweeps it.

use super::boundary::{Boundaries, Boundary, Prescribed};
use super::ranks::partition::Partition;
use crate::base::error::brief;

#[derive(Clone)]
pub(crate) struct UniformAxis {
    pub cells: usize,
    pub ends: [f64; 2],
    pub boundaries: Boundaries,
    pub prescribed: Option<Prescribed>,
    /// Where these cells start in the whole axis, which `ends` spans, and its length.
    pub first: usize,
    pub whole: usize,
}

impl Default for UniformAxis {
    fn default() -> Self {
        Self {
            cells: 1,
            ends: [0.0, 1.0],
            boundaries: Boundaries::default(),
            prescribed: None,
            first: 0,
            whole: 1,
        }
    }
}

impl UniformAxis {
    pub fn spacing(&self) -> f64 {
        (self.ends[1] - self.ends[0]) / self.whole as f64
    }

    /// The centre of a cell, which may be a ghost.
    pub fn centre(&self, cell: isize) -> f64 {
        self.ends[0]
            + (self.ends[1] - self.ends[0]) * (self.first as f64 + cell as f64 + 0.5) / self.whole as f64
    }

    /// Whether a sweep along it can change anything. If not, the run is as if it were not there.
    pub fn matters(&self) -> bool {
        self.whole > 1 || self.boundaries.any(Boundary::is_closed) || self.prescribed.is_some()
    }
}

/// A component seen as `[outer][along][inner]`, where `along` is the axis of a sweep.
#[derive(Clone, Copy)]
pub(crate) struct SweepShape {
    pub outer: usize,
    pub along: usize,
    pub inner: usize,
}

#[derive(Clone)]
pub(crate) struct UniformGrid {
    pub axes: Vec<UniformAxis>,
    pub partition: Partition,
}

impl UniformGrid {
    pub fn cells(&self) -> usize {
        self.axes.iter().map(|axis| axis.cells).product()
    }

    pub fn view(&self, axis: usize) -> SweepShape {
        let count = |axes: &[UniformAxis]| axes.iter().map(|axis| axis.cells).product();
        SweepShape {
            outer: count(&self.axes[axis + 1..]),
            along: self.axes[axis].cells,
            inner: count(&self.axes[..axis]),
        }
    }

    /// The axes that are swept. There is at least one.
    pub fn swept(&self) -> Vec<usize> {
        let swept: Vec<_> = (0..self.axes.len()).filter(|&axis| self.axes[axis].matters()).collect();
        if swept.is_empty() { vec![0] } else { swept }
    }

    fn indices(&self, mut cell: usize) -> [usize; 3] {
        let mut indices = [0; 3];
        for (index, axis) in indices.iter_mut().zip(&self.axes) {
            *index = cell % axis.cells;
            cell /= axis.cells;
        }
        indices
    }

    /// The centre of a cell, with 0 for the axes that the grid lacks.
    pub fn centre(&self, cell: usize) -> [f64; 3] {
        let indices = self.indices(cell);
        [0, 1, 2].map(|a| self.axes.get(a).map_or(0.0, |axis| axis.centre(indices[a] as isize)))
    }

    /// Such as `x = 0.35, y = 0.45`.
    pub fn spell(&self, position: [f64; 3]) -> String {
        let pairs = ["x", "y", "z"].iter().zip(&position[..self.axes.len()]);
        pairs.map(|(name, &value)| format!("{name} = {}", brief(value))).collect::<Vec<_>>().join(", ")
    }

    /// Such as `cell (3, 4) at x = 0.35, y = 0.45`.
    pub fn name(&self, cell: usize) -> String {
        let indices =
            self.axes.iter().zip(self.indices(cell)).map(|(axis, index)| (axis.first + index).to_string());
        let indices = indices.collect::<Vec<_>>().join(", ");
        let place = self.spell(self.centre(cell));
        if self.axes.len() == 1 {
            format!("cell {indices} at {place}")
        } else {
            format!("cell ({indices}) at {place}")
        }
    }
}
