//! A single step on the caller's own line, with no allocation.
//!
//! One step cannot repay the change of layout that a [`Ring`](super::ring::Ring) needs, so here
//! the lanes are neighbouring cells.

use fearless_simd::Simd;
use scheme_algebra::MAX_OFFSET;

use crate::base::checks::check_field;
use crate::base::simd::MAX_LANES;
use crate::base::{Float, Lanes, Real, Result, SimdLevel, on_simd};
use fearless_simd::prelude::*;

const BLOCK: usize = 512;
const MAX_REACH: usize = MAX_OFFSET as usize;

/// Steps with the flux whose `weights` start at offset `first`.
pub(crate) fn step_once<T: Float, const W: usize>(first: i32, weights: [T; W], line: &mut [T]) -> Result<()> {
    let level = SimdLevel::best();
    check_field(line, level, 1)?;
    let cells = line.len();
    let before = (1 - first) as usize;
    let after = W - before;
    // The old values of a block, and of the cells that the last block wraps round to.
    let mut old = [T::default(); BLOCK + 2 * MAX_REACH + MAX_LANES];
    let mut head = [T::default(); MAX_REACH];
    head[..after].iter_mut().zip(line.iter().cycle()).for_each(|(to, from)| *to = *from);
    old[..before].iter_mut().rev().zip(line.iter().rev().cycle()).for_each(|(to, from)| *to = *from);
    for start in (0..cells).step_by(BLOCK) {
        let length = BLOCK.min(cells - start);
        let own = (length + after).min(cells - start);
        old[before..][..own].copy_from_slice(&line[start..][..own]);
        old[before + own..][..length + after - own].copy_from_slice(&head[..length + after - own]);
        let block = &mut line[start..][..length];
        on_simd!(level, simd => update(simd, &weights, &old, before, block));
        old.copy_within(length..length + before, 0);
    }
    Ok(())
}

#[inline(always)]
fn faces<S: Simd, T: Float, const W: usize>(simd: S, weights: &[T; W], old: &[T]) -> Lanes<S, T> {
    let old = &old[..W - 1 + Lanes::<S, T>::LEN];
    let mut sum = Lanes::all(simd, weights[0]) * Lanes::load(simd, old);
    for k in 1..W {
        sum = Lanes::all(simd, weights[k]).times_plus(Lanes::load(simd, &old[k..]), sum);
    }
    sum
}

#[inline(always)]
fn update<S: Simd, T: Float, const W: usize>(
    simd: S,
    weights: &[T; W],
    old: &[T],
    before: usize,
    block: &mut [T],
) {
    let lanes = Lanes::<S, T>::LEN;
    let is_first_lane = T::Native::<S>::from_fn(simd, |lane| T::from(lane == 0)).simd_gt(T::default());
    let mut carried = faces(simd, weights, old).0;
    for (i, cells) in block.chunks_mut(lanes).enumerate() {
        let ahead = faces(simd, weights, &old[i * lanes + 1..]);
        let turned = ahead.0.rotate_elements_right::<1>();
        let behind = Lanes(is_first_lane.select(carried, turned));
        carried = turned;
        let new = Lanes::load(simd, &old[i * lanes + before..]) - (ahead - behind);
        if cells.len() == lanes {
            new.store(cells);
        } else {
            let mut whole = [T::default(); MAX_LANES];
            new.store(&mut whole);
            cells.copy_from_slice(&whole[..cells.len()]);
        }
    }
}
