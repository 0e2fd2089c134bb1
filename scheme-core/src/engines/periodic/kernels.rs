//! The passes over a ring's rows that linear schemes are made of.
//!
//! A weighted sum is always taken lowest offset first, so every route gives the same bits.

use fearless_simd::Simd;
use scheme_algebra::Window;

use super::ring::Ring;
use crate::base::aligned::Aligned;
use crate::base::{Float, Lanes, Real, on_simd};

/// Rows in one turn of a loop: enough to hide the latency of a multiply-add.
const UNROLL: usize = 8;

/// The widest flux whose sums are kept in registers.
pub(super) const MAX_FUSED_WIDTH: usize = 9;

/// Whether a pass replaces its output or adds to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Write {
    Replace,
    Add,
}

/// The cells before and after cell `j` that its two faces read.
pub(crate) fn reach<T>(flux: &Window<T>) -> [usize; 2] {
    [1 - flux.first, flux.first + flux.weights.len() as i32 - 1].map(|cells| cells.max(0) as usize)
}

/// Whole steps in place, for a flux of at most [`MAX_FUSED_WIDTH`] cells.
pub(super) fn fused_steps<T: Float>(ring: &Ring, flux: &Window<T>, field: &mut [T], count: u64) {
    macro_rules! by_width {
        ($($width:literal)*) => {
            match flux.weights.len() {
                $($width => on_simd!(ring.simd, simd => for _ in 0..count {
                    ring.fill_ghosts_on(simd, field);
                    slide::<_, T, $width>(simd, ring, flux, field)
                }),)*
                _ => unreachable!("wider fluxes take separate passes"),
            }
        };
    }
    by_width!(1 2 3 4 5 6 7 8 9)
}

/// Adds a cell's term to each of the `W` fluxes that read it, and gives the one that this completes.
/// Unlike the terms of one sum, these do not wait for one another.
#[inline(always)]
fn feed<V: Real, const W: usize>(weights: &[V; W], sums: &mut [V; W], cell: V) -> V {
    for k in (1..W).rev() {
        sums[k] = weights[k].times_plus(cell, sums[k - 1]);
    }
    sums[0] = weights[0] * cell;
    sums[W - 1]
}

/// The unfinished fluxes slide along in registers, so a row is overwritten only after its last use.
#[inline(always)]
fn slide<S: Simd, T: Float, const W: usize>(simd: S, ring: &Ring, flux: &Window<T>, field: &mut [T]) {
    let block = UNROLL * Lanes::<S, T>::LEN;
    let zero = Lanes::all(simd, T::default());
    let mut weights = [zero; W];
    let mut sums = [zero; W];
    let mut behind = zero;
    for (vector, &weight) in weights.iter_mut().zip(&flux.weights[..W]) {
        *vector = Lanes::all(simd, weight);
    }
    for k in 0..W {
        behind = feed(&weights, &mut sums, Lanes::row(simd, ring.from(field, flux.first - 1), k));
    }
    let field = &mut field[ring.ghosts[0] * ring.lanes..];
    // The bound changes nothing, but lets one check cover every row of a turn.
    let lead = reach(flux)[1].min(W);
    for start in (0..ring.rows * ring.lanes).step_by(block) {
        let cells = &mut field[start..][..block + W * Lanes::<S, T>::LEN];
        for row in 0..UNROLL {
            let ahead = feed(&weights, &mut sums, Lanes::row(simd, cells, row + lead));
            (Lanes::row(simd, cells, row) - (ahead - behind)).set_row(cells, row);
            behind = ahead;
        }
    }
}

/// `out[j] = sum windows[l][k] levels[l][j + k]`, for windows of any width.
pub(super) fn weighted_levels<T: Float>(
    ring: &Ring,
    windows: &[Window<T>],
    levels: &[Aligned<T>],
    out: &mut [T],
) {
    let is_used = |(window, _): &(&Window<T>, _)| window.weights.iter().any(|weight| *weight != T::default());
    let mut write = Write::Replace;
    let out = ring.interior(out);
    for (window, level) in windows.iter().zip(levels).filter(is_used) {
        let from = ring.from(level, window.first);
        on_simd!(ring.simd, simd => weighted_sum(simd, &window.weights, from, ring.lanes, out, write));
        write = Write::Add;
    }
    if write == Write::Replace {
        out.fill(T::default());
    }
}

/// `out[i] = sum weights[k] from[i + k stride]`. What does not fill a block of `out` is left.
#[inline(always)]
pub(super) fn weighted_sum<S: Simd, T: Float>(
    simd: S,
    weights: &[T],
    from: &[T],
    stride: usize,
    out: &mut [T],
    write: Write,
) {
    let block = UNROLL * Lanes::<S, T>::LEN;
    for (i, out) in out.chunks_exact_mut(block).enumerate() {
        let mut sums = [Lanes::all(simd, T::default()); UNROLL];
        if write == Write::Add {
            for (row, sum) in sums.iter_mut().enumerate() {
                *sum = Lanes::row(simd, out, row);
            }
        }
        for (k, &weight) in weights.iter().enumerate() {
            let weight = Lanes::all(simd, weight);
            let values = &from[i * block + k * stride..][..block];
            for (row, sum) in sums.iter_mut().enumerate() {
                *sum = weight.times_plus(Lanes::row(simd, values, row), *sum);
            }
        }
        for (row, sum) in sums.iter().enumerate() {
            sum.set_row(out, row);
        }
    }
}

/// `field[j] -= flux[j] - flux[j - 1]`, where `flux[j]` is that of face `j + 1/2`.
pub(crate) fn apply_flux<T: Float>(ring: &Ring, flux: &mut [T], field: &mut [T]) {
    ring.fill_ghosts(flux);
    let faces = ring.from(flux, -1);
    let cells = ring.interior(field);
    on_simd!(ring.simd, simd => difference(simd, faces, cells));
}

#[inline(always)]
fn difference<S: Simd, T: Float>(simd: S, faces: &[T], cells: &mut [T]) {
    let lanes = Lanes::<S, T>::LEN;
    let mut behind = Lanes::load(simd, faces);
    for (cell, face) in cells.chunks_exact_mut(lanes).zip(faces[lanes..].chunks_exact(lanes)) {
        let ahead = Lanes::load(simd, face);
        (Lanes::load(simd, cell) - (ahead - behind)).store(cell);
        behind = ahead;
    }
}
