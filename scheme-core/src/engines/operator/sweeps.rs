//! What every way of applying an operator works on, and the way for an explicit stencil.

use std::ops::Range;

use ndarray::{ArrayViewMut2, Axis};

use super::matrices::{RightSide, Slab};
use crate::base::threads::share;
use crate::base::{Float, SimdLevel, on_simd};

/// About how many values a thread takes at a time.
pub(super) const JOB_VALUES: usize = 1 << 15;
/// Wide rows are taken in parts of this size, so that those of a window stay in the cache until their last use.
const STRIP_BYTES: usize = 32 << 10;
/// Lines are taken in multiples of this many, of about this size, so that their edges are still in the first cache.
const CACHED_LINES: usize = 8;
const CACHED_BYTES: usize = 8 << 10;

/// An operator that is ready to run. `sources` are the samples and the slopes, and all lengths are right.
pub(super) trait Sweep<T>: Send + Sync {
    fn apply(&mut self, sources: [&[T]; 2], out: &mut [T]);
}

/// The right side, on an array of slabs.
pub(super) struct ArraySums<T> {
    pub matrix: RightSide<T>,
    pub slabs: usize,
    pub width: usize,
    /// The values in a slab of each source.
    pub slab_lengths: [usize; 2],
    pub simd: SimdLevel,
    pub threads: usize,
}

impl<T: Float> ArraySums<T> {
    #[inline(always)]
    pub fn slab<'a>(&self, sources: [&'a [T]; 2], number: usize, column: usize) -> Slab<'a, T> {
        let part = |source: usize| {
            let length = self.slab_lengths[source];
            sources[source][number * length..][..length].get(column..).unwrap_or_default()
        };
        Slab { sources: [part(0), part(1)], width: self.width }
    }

    /// Fills rows that are numbered through all the slabs.
    #[inline(never)]
    pub fn fill(&self, sources: [&[T]; 2], rows: Range<usize>, mut out: &mut [T]) {
        let targets = self.matrix.targets;
        if self.are_lines_alike() && rows.start.is_multiple_of(targets) && rows.len().is_multiple_of(targets)
        {
            let length =
                CACHED_LINES * (CACHED_BYTES / size_of::<T>() / CACHED_LINES).div_ceil(targets) * targets;
            return on_simd!(self.simd, simd => for (start, out) in rows.step_by(length).zip(out.chunks_mut(length)) {
                self.matrix.fill_lines(simd, sources.map(|source| source.get(start..).unwrap_or_default()), out);
            });
        }
        on_simd!(self.simd, simd => {
            for number in rows.start / targets..rows.end.div_ceil(targets) {
                let first = number * targets;
                let own = rows.start.max(first) - first..targets.min(rows.end - first);
                let (part, rest) = std::mem::take(&mut out).split_at_mut(own.len() * self.width);
                self.matrix.fill(simd, self.slab(sources, number, 0), own, part);
                out = rest;
            }
        });
    }

    /// Whether the axis is x, the weights are uniform, and every array has lines of one length.
    fn are_lines_alike(&self) -> bool {
        let is_alike = |length: &usize| [0, self.matrix.targets].contains(length);
        self.width == 1 && self.matrix.interior.is_uniform && self.slab_lengths.iter().all(is_alike)
    }

    /// Parts of each slab that have all its rows, and so many columns or fewer.
    pub fn strips<'a>(
        &self,
        out: &'a mut [T],
        columns: usize,
    ) -> impl Iterator<Item = Strip<'a, T>> + use<'a, T> {
        let shape = (self.matrix.targets, self.width);
        out.chunks_mut(shape.0 * shape.1).enumerate().flat_map(move |(slab, out)| {
            let out = ArrayViewMut2::from_shape(shape, out).expect("slabs are whole");
            let parts = out.into_axis_chunks_iter_mut(Axis(1), columns).enumerate();
            parts.map(move |(part, out)| Strip { slab, column: part * columns, out })
        })
    }
}

/// Some columns of a slab of the result.
pub(super) struct Strip<'a, T> {
    pub slab: usize,
    pub column: usize,
    out: ArrayViewMut2<'a, T>,
}

impl<T> Strip<'_, T> {
    pub fn columns(&self) -> usize {
        self.out.ncols()
    }

    #[inline(always)]
    pub fn rows(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.out.outer_iter_mut().map(|row| row.into_slice().expect("a row is contiguous"))
    }
}

impl<T: Float> Sweep<T> for ArraySums<T> {
    fn apply(&mut self, sources: [&[T]; 2], out: &mut [T]) {
        let workers = &mut vec![(); self.threads];
        let columns = STRIP_BYTES / size_of::<T>();
        if self.width > 2 * columns {
            return share(workers, self.strips(out, columns), |(), mut strip| {
                let slab = self.slab(sources, strip.slab, strip.column);
                on_simd!(self.simd, simd => for (target, row) in strip.rows().enumerate() {
                    self.matrix.fill_row(simd, slab, target, row);
                });
            });
        }
        let mut rows = JOB_VALUES.div_ceil(self.width);
        if rows > self.matrix.targets {
            rows -= rows % self.matrix.targets;
        }
        share(workers, out.chunks_mut(rows * self.width).enumerate(), |(), (number, out)| {
            self.fill(sources, number * rows..number * rows + out.len() / self.width, out);
        });
    }
}
