//! Which cells each rank owns.

use std::ops::Range;

/// How a grid is cut, as one rank sees it. Axes that the grid lacks have one cell.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Partition {
    pub whole: [usize; 3],
    pub parts: [usize; 3],
    pub rank: usize,
}

pub(super) fn padded<T: Copy>(values: &[T], rest: T) -> [T; 3] {
    [0, 1, 2].map(|axis| values.get(axis).copied().unwrap_or(rest))
}

impl Partition {
    pub fn uncut(shape: &[usize]) -> Self {
        Self { whole: padded(shape, 1), parts: [1; 3], rank: 0 }
    }

    pub fn is_cut(&self, axis: usize) -> bool {
        self.parts[axis] > 1
    }

    pub fn own(&self, axis: usize) -> Range<usize> {
        let part = self.rank / self.stride(axis) % self.parts[axis];
        let edge =
            |part: usize| (self.whole[axis] as u128 * part as u128 / self.parts[axis] as u128) as usize;
        edge(part)..edge(part + 1)
    }

    /// A cell of this rank's block, by its indices in the whole grid.
    pub fn in_whole(&self, cell: [usize; 3]) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.own(axis).start + cell[axis])
    }

    /// The lines along an axis of the block that has the fewest.
    pub fn fewest_lines(&self, axis: usize) -> usize {
        (0..3).filter(|&other| other != axis).map(|other| self.whole[other] / self.parts[other]).product()
    }

    /// The ranks whose blocks are in line with this one along an axis, lowest first, as each sees the grid.
    pub fn in_line(self, axis: usize) -> impl Iterator<Item = Self> {
        let stride = self.stride(axis);
        let first = self.rank - self.rank / stride % self.parts[axis] * stride;
        (0..self.parts[axis]).map(move |part| Self { rank: first + part * stride, ..self })
    }

    fn stride(&self, axis: usize) -> usize {
        self.parts[..axis].iter().product()
    }
}
