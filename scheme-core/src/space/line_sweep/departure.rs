//! Where the fluid that crosses a face comes from, and what it carries.

use fearless_simd::prelude::*;

use super::lines::{Lines, Way};
use crate::base::{Float, Lanes, Real};
use crate::space::limiters::face::{Bounds, Face};

/// The departure points of a row of faces. Each lies in a cell k of its own line.
#[derive(Clone, Copy)]
pub(super) struct Departure<S: Simd, T: Float> {
    /// 1 where the flow goes forward, and -1 where it goes back.
    pub sign: Lanes<S, T>,
    /// The tracer in the whole cells that cross.
    pub whole_cells: Lanes<S, T>,
    /// The volume that crosses from cell k, which is 0 at a closed face.
    pub part: Lanes<S, T>,
    /// Those of cell k.
    pub volume: Lanes<S, T>,
    pub value: Lanes<S, T>,
}

impl<S: Simd, T: Float> Departure<S, T> {
    /// `window` gets the cells around each cell k, in the order of the flow.
    #[inline(always)]
    pub fn find(simd: S, lines: &Lines<T>, face: usize, window: &mut [Lanes<S, T>]) -> Self {
        let crossing = Lanes::row(simd, lines.crossing, face);
        let zero = crossing.splat(0.0);
        let one = crossing.splat(1.0);
        let mut found =
            Self { sign: one.copysign(crossing), whole_cells: zero, part: zero, volume: one, value: zero };
        window.fill(zero);
        if zero.any_less(crossing) {
            found.walk(lines, face, Way::Forward, crossing, window);
        }
        if crossing.any_less(zero) {
            found.walk(lines, face, Way::Backward, -crossing, window);
        }
        found.value = window[window.len() / 2];
        found
    }

    /// Settles the lanes that flow this way, by a positive `crossing`.
    ///
    /// A lane that would pass the last ghost is left closed. That happens only at the far end of a halo, which is dropped.
    #[inline(always)]
    fn walk(
        &mut self,
        lines: &Lines<T>,
        face: usize,
        way: Way,
        crossing: Lanes<S, T>,
        window: &mut [Lanes<S, T>],
    ) {
        let simd = crossing.0.token();
        let width = window.len();
        let reach = width / 2;
        let zero = crossing.splat(0.0);
        // This is the rest of a lane that has found its cell k. It fails every comparison,
        // even with what land holds as its volume.
        let settled = crossing.splat(f64::NAN);
        let beyond = lines.ghosts - reach;
        let rows = way.pick(lines.margin - beyond..face, face..lines.margin + lines.cells + beyond);
        let cells = |array| Lanes::<S, T>::chunks(array, rows.start, rows.len());
        let mut upwind = cells(lines.volumes).zip(cells(lines.values));
        let mut rest = zero.if_less(crossing, crossing, settled);
        let mut whole_cells = zero;
        loop {
            // The inner loop leaves the window alone, and so keeps it in registers.
            let (volume, stops) = loop {
                let next = if way == Way::Forward { upwind.next_back() } else { upwind.next() };
                let Some((volume, value)) = next else { return };
                let volume = Lanes::load(simd, volume);
                let stops = rest.0.simd_le(volume.0);
                if stops.any_true() {
                    break (volume, stops);
                }
                whole_cells = volume.times_plus(Lanes::load(simd, value), whole_cells);
                rest = rest - volume;
            };
            let row =
                if way == Way::Forward { rows.start + upwind.len() } else { rows.end - 1 - upwind.len() };
            let around = &lines.values[(row - reach) * Lanes::<S, T>::LEN..][..width * Lanes::<S, T>::LEN];
            for (i, cell) in window.iter_mut().enumerate() {
                cell.0 = stops.select(Lanes::row(simd, around, way.pick(i, width - 1 - i)).0, cell.0);
            }
            self.whole_cells.0 = stops.select(whole_cells.0, self.whole_cells.0);
            self.part.0 = stops.select(rest.0, self.part.0);
            self.volume.0 = stops.select(volume.0, self.volume.0);
            if !volume.any_less(rest) {
                return;
            }
            whole_cells = volume.times_plus(Lanes::row(simd, around, reach), whole_cells);
            rest.0 = stops.select(settled.0, (rest - volume).0);
        }
    }

    /// Where a neighbouring face's departure point lies in cell k too, the two share the piece between them.
    #[inline(always)]
    pub fn share_with_neighbours(&self, simd: S, lines: &Lines<T>, row: usize, face: &mut Face<Lanes<S, T>>) {
        let [before, crossing, after] = Lanes::rows(simd, lines.crossing, row - 1);
        let [left, right] = Lanes::rows(simd, lines.volumes, row - 1);
        let Self { part, volume, .. } = *self;
        let zero = part.splat(0.0);
        let passed = crossing.abs() - part;
        // By how much each piece of cell k is larger than the new cell that takes it. In these forms the signs are
        // exact when no whole cell is passed, and so agree with the short path.
        let excess_up =
            volume - crossing.if_less(zero, right, left) + passed - crossing.if_less(zero, -after, before);
        let excess_down =
            crossing.if_less(zero, -before, after) - crossing.if_less(zero, left, right) - passed;
        if zero.any_less(excess_up.max(excess_down)) {
            let Face { stays, leaves, .. } = *face;
            let staying = volume - part;
            face.stays = zero.if_less(excess_up, (staying - excess_up) * leaves / (part + excess_up), stays);
            face.leaves =
                zero.if_less(excess_down, (part - excess_down) * stays / (staying + excess_down), leaves);
        }
    }

    /// The tracer that crosses, with as much of the face's correction as the bounds allow.
    #[inline(always)]
    pub fn flux(&self, face: Face<Lanes<S, T>>, bounds: Option<[T; 2]>) -> Lanes<S, T> {
        let Self { sign, whole_cells, part, volume, value } = *self;
        let zero = part.splat(0.0);
        let correction = match bounds {
            Some([low, high]) => {
                Bounds::limit_to_room(&face, value - zero.like(low), zero.like(high) - value)
            }
            None => face.correction,
        };
        let amount = volume.times_plus(correction, part.times_plus(value, whole_cells));
        // Land may lie beside a closed face.
        zero.if_less(part, sign * amount, zero)
    }
}

/// Sets a window's jumps to 0 from the first land outwards, which pads the water with its end values.
#[inline(always)]
pub(super) fn stop_at_land<S: Simd, T: Float>(jumps: &mut [Lanes<S, T>]) {
    let reach = jumps.len() / 2;
    let zero = jumps[0].splat(0.0).0;
    let mut are_water = [zero.simd_eq(zero); 2];
    for i in 0..reach {
        for (is_water, m) in are_water.iter_mut().zip([reach - 1 - i, reach + i]) {
            let jump = jumps[m].0;
            *is_water &= jump.simd_eq(jump);
            jumps[m].0 = is_water.select(jump, zero);
        }
    }
}
