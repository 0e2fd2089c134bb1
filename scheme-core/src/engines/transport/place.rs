//! Where in the grid a batch's lines are.

use crate::grid::boundary::Side;

/// How a line is cut into segments. Each has `rows` cells, of which it updates `payload`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cuts {
    pub cells: usize,
    pub rows: usize,
    pub payload: usize,
    pub count: usize,
    pub wraps: bool,
}

impl Cuts {
    /// A segment's first cell.
    pub fn start(&self, segment: usize) -> usize {
        let own = segment * self.payload;
        let halo = (self.rows - self.payload) / 2;
        if self.wraps {
            (own + self.cells - halo) % self.cells
        } else {
            own.saturating_sub(halo).min(self.cells - self.rows)
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    /// The grid's axes that are `[outer, along, line]`, and the first line's indices along them.
    axes: [usize; 3],
    first: [usize; 3],
    cells: usize,
    /// If the lines are segments of one line: how it is cut, and the first one's number.
    cuts: Option<(Cuts, usize)>,
    /// Whether each end of the whole line is this rank's.
    owns_end: [bool; 2],
}

impl Place {
    pub fn new(axes: [usize; 3], cells: usize, owns_end: [bool; 2]) -> Self {
        Self { axes, first: [0; 3], cells, cuts: None, owns_end }
    }

    pub fn axis(&self) -> usize {
        self.axes[1]
    }

    /// The cells of the whole line.
    pub fn cells(&self) -> usize {
        self.cells
    }

    pub fn moved(mut self, turned_axis: usize, by: usize) -> Self {
        match &mut self.cuts {
            Some((_, segment)) => *segment += by,
            None => self.first[turned_axis] += by,
        }
        self
    }

    pub fn cut(self, cuts: Cuts) -> Self {
        Self { cuts: Some((cuts, 0)), ..self }
    }

    /// The grid's cell, x first, that a lane holds in a row.
    pub fn cell(&self, lane: usize, row: usize) -> [usize; 3] {
        let Self { mut first, .. } = self.moved(2, lane);
        first[1] = self.cuts.map_or(row, |(cuts, segment)| (cuts.start(segment + lane) + row) % self.cells);
        let mut cell = [0; 3];
        (0..3).for_each(|i| cell[self.axes[i]] = first[i]);
        cell
    }

    /// Whether an end of a lane's line is an end of the grid, and the lane is the one that updates it.
    pub fn is_end(&self, lane: usize, side: Side) -> bool {
        self.owns_end[side as usize]
            && self
                .cuts
                .is_none_or(|(cuts, segment)| !cuts.wraps && segment + lane == side.pick(0, cuts.count - 1))
    }
}
