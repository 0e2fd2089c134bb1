//! The short path, for the usual rows: all their lanes flow one way, by no more than a cell.
//!
//! Between two such rows nothing is walked and no piece of a cell is shared. The jumps slide along in registers.

use std::ops::Range;

use fearless_simd::Simd;

use super::departure::{Departure, stop_at_land};
use super::lines::{Lines, Way};
use crate::base::{Float, Lanes, Real};
use crate::space::limiters::face::{Face, REACH};

/// Finds the fluxes of these rows as far as they are usual, and gives the first row that is left.
#[inline(always)]
pub(super) fn fluxes<S: Simd, T: Float, const JUMPS: usize>(
    simd: S,
    lines: &Lines<T>,
    way: Way,
    faces: Range<usize>,
    fluxes: &mut [T],
    limit: impl Fn(&Face<Lanes<S, T>>) -> Lanes<S, T>,
) -> usize {
    let Some(weights) = lines.weights.newton().filter(|_| !faces.is_empty()) else { return faces.start };
    let upwind = faces.start - way.pick(1, 0);
    let [before, crossing] = Lanes::rows(simd, lines.crossing, faces.start - 1);
    let [volume_before, mut volume] = Lanes::rows(simd, lines.volumes, upwind - 1);
    let mut part = way.pick(crossing, -crossing);
    if !(way.pick(before, -before).is_within(volume_before) && part.is_within(volume)) {
        return faces.start;
    }
    let zero = part.splat(0.0);
    let lowest = upwind - JUMPS / 2;
    let has_land = lines.has_land && Lanes::any_nan(simd, lines.values, lowest, faces.len() + JUMPS);

    // They are in the order of the rows, but have the sign of the flow.
    let mut sliding = [zero; JUMPS];
    let mut highest = Lanes::row(simd, lines.values, lowest);
    for (m, jump) in sliding.iter_mut().enumerate().skip(1) {
        let cell = Lanes::row(simd, lines.values, lowest + m);
        *jump = way.pick(cell - highest, highest - cell);
        highest = cell;
    }
    let rows = |array, first| Lanes::<S, T>::chunks(array, first, faces.len());
    let flow_after = rows(lines.crossing, faces.start + 1).zip(rows(lines.volumes, upwind + 1));
    let cells = rows(lines.values, upwind).zip(rows(lines.values, lowest + JUMPS));
    let fluxes = Lanes::<S, T>::chunks_mut(fluxes, faces.start, faces.len());
    for (done, (((after, volume_after), (value, cell)), flux)) in
        flow_after.zip(cells).zip(fluxes).enumerate()
    {
        let after = Lanes::load(simd, after);
        let part_after = way.pick(after, -after);
        let volume_after = Lanes::load(simd, volume_after);
        if !part_after.is_within(volume_after) {
            return faces.start + done;
        }
        let cell = Lanes::load(simd, cell);
        for m in 1..JUMPS {
            sliding[m - 1] = sliding[m];
        }
        sliding[JUMPS - 1] = way.pick(cell - highest, highest - cell);
        highest = cell;

        let mut jumps = sliding;
        for (m, jump) in jumps.iter_mut().enumerate() {
            *jump = sliding[way.pick(m, JUMPS - 1 - m)];
        }
        if has_land {
            stop_at_land(&mut jumps);
        }
        let courant = part / volume;
        let near = *jumps[JUMPS / 2 - REACH..].first_chunk().expect("a window has the limiter's cells");
        let mut face = Face::new(courant, weights.correction(courant, &mut jumps), near);
        face.correction = limit(&face);
        let sign = zero.splat(way.pick(1.0, -1.0));
        let from = Departure { sign, whole_cells: zero, part, volume, value: Lanes::load(simd, value) };
        from.flux(face, lines.bounds).store(flux);
        part = part_after;
        volume = volume_after;
    }
    faces.end
}
