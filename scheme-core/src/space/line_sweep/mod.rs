//! One flux-form semi-Lagrangian sweep along a batch: as many grid lines as a SIMD vector has lanes.
//!
//! [`sweep`] is the method. The usual rows take a [short path](short) through it, which gives a lane the same bits.
//! So a line's result does not depend on the lines that share its batch.

mod departure;
pub(crate) mod lines;
mod short;

use fearless_simd::Simd;

use super::limiters::face::{Face, REACH};
use crate::base::{Float, Lanes};
use departure::{Departure, stop_at_land};
use lines::{Lines, Way};

/// Cells are updated after so many rows of fluxes, while those are in the nearest cache. One loop for both
/// has so long a chain of dependent operations that it is slower.
const STRETCH: usize = 128;
/// After so many rows on the general path, the short one is tried again.
const GENERAL_ROWS: usize = 8;

/// What a sweep of one tracer reads, and what it writes: arrays that are laid out like the lines' own.
pub(crate) struct LineSweep<'a, T> {
    pub lines: Lines<'a, T>,
    pub fluxes: &'a mut [T],
    pub new_values: &'a mut [T],
}

/// Moves a tracer `q`, in cells of volume `V`, by the signed volumes `P` that cross the faces.
///
/// `window` is room for the cells that a face reads, and `limit` gives a face's limited correction.
/// The short path is compiled for a window of `JUMPS` jumps, or not at all if that is 0.
#[inline(always)]
pub(crate) fn sweep<S: Simd, T: Float, const JUMPS: usize>(
    simd: S,
    LineSweep { lines, fluxes, new_values }: LineSweep<T>,
    window: &mut [Lanes<S, T>],
    limit: impl Fn(&Face<Lanes<S, T>>) -> Lanes<S, T> + Copy,
) {
    let reach = window.len() / 2;
    let faces = lines.margin..lines.margin + lines.cells + 1;
    for first in faces.clone().step_by(STRETCH) {
        let end = faces.end.min(first + STRETCH);
        let mut next = first;
        while next < end {
            if JUMPS > 0 {
                next = short::fluxes::<S, T, JUMPS>(simd, &lines, Way::Forward, next..end, fluxes, limit);
                next = short::fluxes::<S, T, JUMPS>(simd, &lines, Way::Backward, next..end, fluxes, limit);
            }
            let general = next..end.min(next + GENERAL_ROWS);
            next = general.end;
            for row in general {
                // Go upwind past the whole cells that cross, to cell k, of which a part does.
                let from = Departure::find(simd, &lines, row, window);
                let courant = from.part / from.volume;

                // The jumps around cell k are numbered along the flow, and end at a coast.
                for m in 0..2 * reach {
                    window[m] = window[m + 1] - window[m];
                }
                let jumps = &mut window[..2 * reach];
                if lines.has_land {
                    stop_at_land(jumps);
                }

                // The scheme corrects the upwind flux, and the limiter keeps what there is room for.
                let near = *jumps[reach - REACH..].first_chunk().expect("a window has the limiter's cells");
                let mut face = Face::new(courant, lines.weights.correction(courant, jumps), near);
                from.share_with_neighbours(simd, &lines, row, &mut face);
                face.correction = limit(&face);

                // T = sign (whole cells + part q_k + V_k E)
                from.flux(face, lines.bounds).set_row(fluxes, row);
            }
        }
        // V' = V - (the difference of P), and V' q' = V q - (the difference of T)
        lines.update(first.max(faces.start + 1) - 1..end - 1, fluxes, new_values);
    }
}
