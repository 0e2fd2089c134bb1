//! Moves neighbouring lines between the caller's arrays and bundles, in which each lane holds a line.
//!
//! A panel is indexed `[along][line]`. Its bundles lie `stride` apart.

use fearless_simd::Simd;
use ndarray::{ArrayView2, ArrayViewMut2, Axis};

use crate::base::number::Float;
use crate::base::simd::{Lanes, SimdLevel, on_simd};

/// Lanes that hold no line get `idle`.
pub(super) fn gather<T: Float>(
    level: SimdLevel,
    panel: ArrayView2<T>,
    bundles: &mut [T],
    stride: usize,
    idle: T,
) {
    on_simd!(level, simd => gather_on(simd, panel, bundles, stride, idle));
}

pub(super) fn scatter<T: Float>(level: SimdLevel, bundles: &[T], stride: usize, panel: ArrayViewMut2<T>) {
    on_simd!(level, simd => scatter_on(simd, bundles, stride, panel));
}

#[inline(always)]
fn gather_on<S: Simd, T: Float>(simd: S, panel: ArrayView2<T>, bundles: &mut [T], stride: usize, idle: T) {
    let (lanes, (rows, lines)) = (Lanes::<S, T>::LEN, panel.dim());
    let mut done = 0;
    if panel.strides()[1] == 1 {
        done = lines / lanes;
        for (row, values) in panel.outer_iter().enumerate() {
            let mut at = row * lanes;
            for values in values.to_slice().unwrap_or_default().chunks_exact(lanes) {
                Lanes::load(simd, values).store(&mut bundles[at..at + lanes]);
                at += stride;
            }
        }
    }
    for (bundle, part) in panel.axis_chunks_iter(Axis(1), lanes).enumerate().skip(done) {
        let (bundle, mut first) = (&mut bundles[bundle * stride..][..rows * lanes], 0);
        if part.ncols() == lanes && part.strides()[0] == 1 {
            let mut lines = part.axis_iter(Axis(1)).filter_map(|line| line.to_slice());
            first =
                Lanes::interleave(simd, &std::array::from_fn(|_| lines.next().unwrap_or_default()), bundle);
        }
        let distinct = if part.strides()[0] == 0 { 1 } else { rows };
        for row in first..distinct {
            for (lane, slot) in bundle[row * lanes..][..lanes].iter_mut().enumerate() {
                *slot = part.get([row, lane]).copied().unwrap_or(idle);
            }
        }
        let repeated = Lanes::load(simd, bundle);
        for row in bundle[distinct * lanes..].chunks_exact_mut(lanes) {
            repeated.store(row);
        }
    }
}

#[inline(always)]
fn scatter_on<S: Simd, T: Float>(simd: S, bundles: &[T], stride: usize, mut panel: ArrayViewMut2<T>) {
    let (lanes, (rows, lines)) = (Lanes::<S, T>::LEN, panel.dim());
    let mut done = 0;
    if panel.strides()[1] == 1 {
        done = lines / lanes;
        for (row, values) in panel.outer_iter_mut().enumerate() {
            let mut at = row * lanes;
            for values in values.into_slice().unwrap_or_default().chunks_exact_mut(lanes) {
                Lanes::load(simd, &bundles[at..at + lanes]).store(values);
                at += stride;
            }
        }
    }
    for (bundle, mut part) in panel.axis_chunks_iter_mut(Axis(1), lanes).enumerate().skip(done) {
        let (bundle, mut first) = (&bundles[bundle * stride..][..rows * lanes], 0);
        if part.ncols() == lanes && part.strides()[0] == 1 {
            let mut lines = part.axis_iter_mut(Axis(1)).filter_map(|line| line.into_slice());
            first = Lanes::deinterleave(
                simd,
                bundle,
                &mut std::array::from_fn(|_| lines.next().unwrap_or_default()),
            );
        }
        for row in first..rows {
            for lane in 0..part.ncols() {
                part[[row, lane]] = bundle[row * lanes + lane];
            }
        }
    }
}
