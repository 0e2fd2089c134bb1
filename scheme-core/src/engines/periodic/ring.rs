//! A periodic run of cells, laid out with a different piece of it in each SIMD lane.
//!
//! Cell `p` is in lane `p / rows` of row `p % rows`. Ghost rows before and after repeat the ends
//! of the neighbouring pieces, so a kernel slides along the rows and never moves a value between
//! lanes. Slots past the last cell hold values that no stencil reads.

use fearless_simd::Simd;

use crate::base::aligned::Aligned;
use crate::base::{Float, Lanes, Result, SimdLevel, on_simd};

/// The rows of a ring are a multiple of this, which is a multiple of every vector's length.
pub(super) const ROW_BLOCK: usize = 16;

pub(crate) struct Ring {
    pub simd: SimdLevel,
    pub cells: usize,
    pub rows: usize,
    pub lanes: usize,
    /// Ghost rows before and after.
    pub ghosts: [usize; 2],
    /// `(to, from)` for the cells that follow the last one, and then for the outer lanes' ghosts.
    padding: Vec<(usize, usize)>,
    wrapped: Vec<(usize, usize)>,
}

impl Ring {
    pub fn new<T: Float>(simd: SimdLevel, cells: usize, ghosts: [usize; 2]) -> Self {
        let lanes = simd.lanes::<T>();
        let [before, after] = ghosts;
        let rows = cells.div_ceil(lanes).max(before).max(after).next_multiple_of(ROW_BLOCK);
        let mut ring = Self { simd, cells, rows, lanes, ghosts, padding: Vec::new(), wrapped: Vec::new() };
        let slots = rows * lanes;
        ring.padding =
            (cells..slots.min(cells + after)).map(|p| (ring.index(p), ring.index(p % cells))).collect();
        let below =
            (1..=before).rev().map(|g| ((before - g) * lanes, ring.index(cells - 1 - (g - 1) % cells)));
        let above =
            (0..after).map(|g| ((before + rows + g + 1) * lanes - 1, ring.index((slots + g) % cells)));
        ring.wrapped = below.chain(above).collect();
        ring
    }

    /// The same, with every slot past the last cell filled like a ghost. A recurrence reads them all, if faintly.
    pub fn padded_throughout(mut self) -> Self {
        let slots = self.cells..self.rows * self.lanes;
        self.padding = slots.map(|slot| (self.index(slot), self.index(slot % self.cells))).collect();
        self
    }

    /// Where a cell is stored.
    pub fn index(&self, cell: usize) -> usize {
        (self.ghosts[0] + cell % self.rows) * self.lanes + cell / self.rows
    }

    /// Storage for one value a cell, with its ghosts and a block of rows to spare.
    pub fn buffer<T: Float>(&self) -> Result<Aligned<T>> {
        Aligned::new((self.ghosts[0] + self.rows + self.ghosts[1] + ROW_BLOCK) * self.lanes)
    }

    /// The buffer from row `offset` on, where row 0 is the first that is no ghost.
    #[inline(always)]
    pub fn from<'a, T>(&self, buffer: &'a [T], offset: i32) -> &'a [T] {
        &buffer[self.ghosts[0].wrapping_add_signed(offset as isize) * self.lanes..]
    }

    /// The rows that are no ghosts.
    #[inline(always)]
    pub fn interior<'a, T>(&self, buffer: &'a mut [T]) -> &'a mut [T] {
        &mut buffer[self.ghosts[0] * self.lanes..][..self.rows * self.lanes]
    }

    /// Copies one buffer to another, ghosts included.
    pub fn copy<T: Copy>(&self, from: &[T], to: &mut [T]) {
        let length = (self.ghosts[0] + self.rows + self.ghosts[1]) * self.lanes;
        to[..length].copy_from_slice(&from[..length]);
    }

    pub fn fill_ghosts<T: Float>(&self, buffer: &mut [T]) {
        on_simd!(self.simd, simd => self.fill_ghosts_on(simd, buffer));
    }

    #[inline(always)]
    pub fn fill_ghosts_on<S: Simd, T: Float>(&self, simd: S, buffer: &mut [T]) {
        self.fill_nearest_ghosts(simd, buffer, self.ghosts);
    }

    /// Fills only so many ghost rows before and after.
    #[inline(always)]
    pub fn fill_nearest_ghosts<S: Simd, T: Float>(
        &self,
        simd: S,
        buffer: &mut [T],
        [before, after]: [usize; 2],
    ) {
        let first = self.ghosts[0];
        let lanes = Lanes::<S, T>::LEN;
        for &(to, from) in &self.padding {
            buffer[to] = buffer[from];
        }
        // Copying one value askew moves every piece's end into the next lane.
        for row in first..first + after {
            Lanes::load(simd, &buffer[row * lanes + 1..]).set_row(buffer, row + self.rows);
        }
        for row in first - before..first {
            Lanes::load(simd, &buffer[(row + self.rows) * lanes - 1..]).set_row(buffer, row);
        }
        for &(to, from) in &self.wrapped[first - before..first + after] {
            buffer[to] = buffer[from];
        }
    }

    /// Lays out `line`, which has room for every slot.
    pub fn gather<T: Float>(&self, line: &[T], buffer: &mut [T]) {
        let rows = self.interior(buffer);
        on_simd!(self.simd, simd => {
            let mut pieces = line.chunks_exact(self.rows);
            Lanes::interleave(simd, &std::array::from_fn(|_| pieces.next().unwrap_or_default()), rows);
        });
    }

    /// The inverse of [`Self::gather`].
    pub fn scatter<T: Float>(&self, buffer: &[T], line: &mut [T]) {
        let rows = &self.from(buffer, 0)[..self.rows * self.lanes];
        on_simd!(self.simd, simd => {
            let mut pieces = line.chunks_exact_mut(self.rows);
            Lanes::deinterleave(simd, rows, &mut std::array::from_fn(|_| pieces.next().unwrap_or_default()));
        });
    }
}

/// A way along a ring.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}
