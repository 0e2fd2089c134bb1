//! Moves neighbouring lines between the caller's arrays and batches, in which each lane holds a line.
//!
//! A panel is indexed `[along][line]`. Its batches lie `stride` apart.

use fearless_simd::Simd;
use ndarray::{ArrayView2, ArrayViewMut2, Axis};

use crate::base::aligned::CACHE_LINE;
use crate::base::simd::{MAX_LANES, prefetch};
use crate::base::{Float, Lanes, SimdLevel, on_simd};

/// The processor does not foresee rows that lie so many bytes apart, so they are asked for some rows ahead.
const FAR_BYTES: usize = 1024;
const ROWS_AHEAD: isize = 24;

/// Lanes that hold no line get `idle`.
pub(super) fn gather<T: Float>(
    level: SimdLevel,
    panel: ArrayView2<T>,
    batches: &mut [T],
    stride: usize,
    idle: T,
) {
    on_simd!(level, simd => gather_on(simd, panel, batches, stride, idle));
}

pub(super) fn scatter<T: Float>(level: SimdLevel, batches: &[T], stride: usize, panel: ArrayViewMut2<T>) {
    on_simd!(level, simd => scatter_on(simd, batches, stride, panel));
}

#[inline(always)]
fn gather_on<S: Simd, T: Float>(simd: S, panel: ArrayView2<T>, batches: &mut [T], stride: usize, idle: T) {
    let lanes = Lanes::<S, T>::LEN;
    let (rows, lines) = panel.dim();
    let mut done = 0;
    if panel.strides()[1] == 1 {
        done = lines / lanes;
        let row_stride = panel.strides()[0];
        let asked = if row_stride.unsigned_abs() * size_of::<T>() >= FAR_BYTES { lines + lanes } else { 0 };
        for (row, values) in panel.outer_iter().enumerate() {
            let later = values.as_ptr().wrapping_offset(ROWS_AHEAD * row_stride);
            for line in (0..asked).step_by(CACHE_LINE / size_of::<T>()) {
                prefetch(simd, later.wrapping_add(line));
            }
            let mut at = row * lanes;
            for values in values.to_slice().unwrap_or_default().chunks_exact(lanes) {
                Lanes::load(simd, values).store(&mut batches[at..at + lanes]);
                at += stride;
            }
        }
    }
    for (batch, part) in panel.axis_chunks_iter(Axis(1), lanes).enumerate().skip(done) {
        let batch = &mut batches[batch * stride..][..rows * lanes];
        let mut first = 0;
        if part.ncols() == lanes && part.strides()[0] == 1 {
            let mut lines = [&[][..]; MAX_LANES];
            for (lane, line) in lines[..lanes].iter_mut().enumerate() {
                *line = part.index_axis_move(Axis(1), lane).to_slice().unwrap_or_default();
            }
            first = Lanes::interleave(simd, &lines, batch);
        }
        let distinct = if part.strides()[0] == 0 { 1 } else { rows };
        for row in first..distinct {
            for (lane, slot) in batch[row * lanes..][..lanes].iter_mut().enumerate() {
                *slot = part.get([row, lane]).copied().unwrap_or(idle);
            }
        }
        let repeated = Lanes::load(simd, batch);
        for row in batch[distinct * lanes..].chunks_exact_mut(lanes) {
            repeated.store(row);
        }
    }
}

#[inline(always)]
fn scatter_on<S: Simd, T: Float>(simd: S, batches: &[T], stride: usize, mut panel: ArrayViewMut2<T>) {
    let lanes = Lanes::<S, T>::LEN;
    let (rows, lines) = panel.dim();
    let mut done = 0;
    if panel.strides()[1] == 1 {
        done = lines / lanes;
        for (row, values) in panel.outer_iter_mut().enumerate() {
            let mut at = row * lanes;
            for values in values.into_slice().unwrap_or_default().chunks_exact_mut(lanes) {
                Lanes::load(simd, &batches[at..at + lanes]).store(values);
                at += stride;
            }
        }
    }
    for (batch, mut part) in panel.axis_chunks_iter_mut(Axis(1), lanes).enumerate().skip(done) {
        let batch = &batches[batch * stride..][..rows * lanes];
        let mut first = 0;
        if part.ncols() == lanes && part.strides()[0] == 1 {
            let mut lines = part.axis_iter_mut(Axis(1)).filter_map(|line| line.into_slice());
            first = Lanes::deinterleave(
                simd,
                batch,
                &mut std::array::from_fn(|_| lines.next().unwrap_or_default()),
            );
        }
        for row in first..rows {
            for lane in 0..part.ncols() {
                part[[row, lane]] = batch[row * lanes + lane];
            }
        }
    }
}
