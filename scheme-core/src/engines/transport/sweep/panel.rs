//! A panel is a few neighbouring batches, which are gathered from the arrays together, swept, and put back.

use std::ops::Range;

use ndarray::{ArrayBase, ArrayViewMut3, Axis, Data, Ix2, Ix3};

use super::arrays::{Arrays, VOLUMES, WORK};
use super::batch::Batch;
use super::gather::{gather, scatter};
use super::kernel::FluxKernel;
use super::settings::{LineEnd, SweepSettings};
use crate::base::{Float, SimdLevel, on_simd};

/// The values that are tested together, in the search for one that is not 0.
const SEARCH_BLOCK: usize = 64;

/// Some lines of a sweep, or a part of them, and where they lie in a worker's buffers.
#[derive(Clone)]
pub(super) struct Panel<'a, T> {
    pub kernel: &'a FluxKernel<T>,
    pub settings: &'a SweepSettings<'a>,
    pub ends: [LineEnd; 2],
    pub outer: usize,
    pub lines: Range<usize>,
    /// The cells that are swept, counted from the first of a halo, and those that are put back.
    pub rows: Range<usize>,
    pub written: Range<usize>,
    /// The ghost rows at each end of a batch.
    pub margin: usize,
    /// Where the first line's batch starts, and how far apart the batches are.
    pub start: usize,
    pub stride: usize,
}

impl<'a, T: Float> Panel<'a, T> {
    /// Each batch, and its place in a buffer.
    pub fn batches(&self) -> impl Iterator<Item = (Batch<'a, T>, Range<usize>)> {
        let lanes = self.kernel.lanes;
        let cells = self.margin + self.rows.start..self.margin + self.rows.end;
        self.lines.clone().step_by(lanes).zip((self.start..).step_by(self.stride)).map(
            move |(first, start)| {
                let Self { kernel, settings, ends, outer, .. } = *self;
                let used = lanes.min(self.lines.end - first);
                (
                    Batch {
                        kernel,
                        settings,
                        kind: settings.kind,
                        ends,
                        place: [outer, first],
                        cells: cells.clone(),
                        used,
                    },
                    start..start + self.stride,
                )
            },
        )
    }

    /// The place of each batch's cells in a buffer.
    pub fn cells(&self) -> impl Iterator<Item = Range<usize>> {
        let batches = 0..self.lines.len().div_ceil(self.kernel.lanes);
        batches
            .map(|i| i * self.stride + self.slot(self.rows.start)..i * self.stride + self.slot(self.rows.end))
    }

    /// Some rows of its lines in an array.
    fn of<S: Data>(&self, array: ArrayBase<S, Ix3>, rows: Range<usize>) -> ArrayBase<S, Ix2> {
        let sheet = array.index_axis_move(Axis(0), self.outer);
        sheet.slice_axis_move(Axis(0), rows.into()).slice_axis_move(Axis(1), self.lines.clone().into())
    }

    /// The length of buffer that it needs.
    pub fn end(&self) -> usize {
        self.start + self.lines.len().div_ceil(self.kernel.lanes) * self.stride
    }

    fn slot(&self, row: usize) -> usize {
        self.start + (self.margin + row) * self.kernel.lanes
    }

    /// Gathers the input in this place, if the sweep has it.
    pub fn read(&self, arrays: &Arrays<T>, place: usize, buffer: &mut [T]) {
        // Lanes that hold no line are still water.
        let idle = T::from(place == VOLUMES || place == WORK);
        for (first, piece) in arrays.pieces(self.settings, place) {
            // There is one face more than there are cells.
            let rows = self.rows.start.max(first)..(self.rows.end + 1).min(first + piece.dim().1);
            if !rows.is_empty() {
                let from = self.of(piece, rows.start - first..rows.end - first);
                gather(self.kernel.simd, from, &mut buffer[self.slot(rows.start)..], self.stride, idle);
            }
        }
    }

    pub fn write(&self, buffer: &[T], array: ArrayViewMut3<T>) {
        let below = self.settings.halos[0];
        let to = self.of(array, self.written.start - below..self.written.end - below);
        scatter(self.kernel.simd, &buffer[self.slot(self.written.start)..], self.stride, to);
    }

    /// The panel without the lines and rows that a plume cannot reach, if anything is left.
    pub fn busy_part(&self, values: &[T]) -> Option<Self> {
        if self.settings.admits() {
            return Some(self.clone());
        }
        let lanes = self.kernel.lanes;
        let mut lines = self.lines.end..0;
        let mut rows = self.rows.end..0;
        for (first, cells) in self.lines.clone().step_by(lanes).zip(self.cells()) {
            if let Some(found) = occupied(self.kernel.simd, &values[cells]) {
                lines = lines.start.min(first)..self.lines.end.min(first + lanes);
                rows = rows.start.min(found.start / lanes)..rows.end.max(found.end.div_ceil(lanes));
            }
        }
        let start = self.start + (lines.start - self.lines.start) / lanes * self.stride;
        let mut busy = Self { lines, start, ..self.clone() };
        let spread = self.settings.dependence;
        let has_room = rows.start >= 2 * spread && rows.end + 2 * spread <= self.rows.end;
        if has_room && !self.settings.kind.needs_whole_lines() {
            busy.ends = [LineEnd::Wall; 2];
            busy.rows = rows.start - 2 * spread..rows.end + 2 * spread;
            busy.written =
                self.written.start.max(rows.start - spread)..self.written.end.min(rows.end + spread);
        }
        (!busy.lines.is_empty() && !busy.written.is_empty()).then_some(busy)
    }
}

/// Values between which lie all that are neither 0 nor land, if any do. A negative zero counts, for a sweep changes its sign.
fn occupied<T: Float>(level: SimdLevel, values: &[T]) -> Option<Range<usize>> {
    on_simd!(level, _simd => {
        let mut first = 0;
        let mut end = values.len();
        while first < end && is_blank(&values[first..end.min(first + SEARCH_BLOCK)]) {
            first += SEARCH_BLOCK;
        }
        while first + SEARCH_BLOCK < end && is_blank(&values[end - SEARCH_BLOCK..end]) {
            end -= SEARCH_BLOCK;
        }
        (first < end).then_some(first..end)
    })
}

#[inline(always)]
fn is_blank<T: Float>(values: &[T]) -> bool {
    let mut bits = 0;
    for value in values.iter().map(|value| value.to_f64()) {
        bits |= if value.is_nan() { 0 } else { value.to_bits() };
    }
    bits == 0
}
