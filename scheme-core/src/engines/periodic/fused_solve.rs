//! A whole implicit step in two passes, for the usual band of three to five diagonals.
//!
//! The explicit flux is formed on the way forwards, and the cells are updated on the way back. A recurrence waits
//! for its own last value, so the two halves of the rows are run together.

use fearless_simd::Simd;
use scheme_algebra::Window;

use super::kernels::reach;
use super::ring::Ring;
use super::solve::{CyclicSolver, Recurrence, respond};
use crate::base::{Float, Lanes, Real, on_simd};

const WIDEST_FLUX: usize = 4;

pub(super) struct FusedSolve<'a, T> {
    flux: &'a Window<T>,
    there: &'a Recurrence<T>,
    back: &'a Recurrence<T>,
}

impl<'a, T: Float> FusedSolve<'a, T> {
    /// `None` unless the scheme has one known level, and such a band.
    pub fn of(fluxes: &'a [Window<T>], solver: &'a CyclicSolver<T>) -> Option<Self> {
        let ([flux], [there, back]) = (fluxes, solver.there_and_back()?) else { return None };
        (1..=WIDEST_FLUX).contains(&flux.weights.len()).then_some(Self { flux, there, back })
    }

    /// The field's ghost rows. The way forwards warms up on fluxes that it forms from them.
    pub fn ghosts(&self) -> [usize; 2] {
        let [before, after] = reach(self.flux);
        [before + self.there.memory, after]
    }

    pub fn step(&self, ring: &Ring, field: &mut [T], fluxes: &mut [T]) {
        on_simd!(ring.simd, simd => {
            ring.fill_nearest_ghosts(simd, field, self.ghosts());
            match self.flux.weights.len() {
                1 => self.forwards::<_, 1>(simd, ring, field, fluxes),
                2 => self.forwards::<_, 2>(simd, ring, field, fluxes),
                3 => self.forwards::<_, 3>(simd, ring, field, fluxes),
                _ => self.forwards::<_, WIDEST_FLUX>(simd, ring, field, fluxes),
            }
            ring.fill_nearest_ghosts(simd, fluxes, [0, self.back.memory]);
            self.backwards(simd, ring, field, fluxes);
        });
    }

    #[inline(always)]
    fn forwards<S: Simd, const WIDTH: usize>(&self, simd: S, ring: &Ring, field: &[T], fluxes: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        let half = ring.rows / 2;
        let memory = self.there.memory;
        let zero = Lanes::all(simd, T::default());
        let feedback = [zero.like(self.there.feedback[0]), zero.like(self.there.feedback[1])];
        let mut weights = [zero; WIDTH];
        for (vector, &weight) in weights.iter_mut().zip(&self.flux.weights) {
            *vector = zero.like(weight);
        }
        let cells = ring.from(field, self.flux.first - memory as i32);
        let mut states = [[zero; 2]; 2];
        for row in 0..memory {
            respond(feedback, &mut states[0], weighted(&weights, Lanes::rows(simd, cells, row)));
            respond(feedback, &mut states[1], weighted(&weights, Lanes::rows(simd, cells, row + half)));
        }
        let windows = |first: usize| cells[(memory + first) * lanes..].windows(WIDTH * lanes).step_by(lanes);
        let (lower, upper) = ring.interior(fluxes).split_at_mut(half * lanes);
        let rows = lower.chunks_exact_mut(lanes).zip(upper.chunks_exact_mut(lanes));
        for ((lower, upper), (below, above)) in rows.zip(windows(0).zip(windows(half))) {
            respond(feedback, &mut states[0], weighted(&weights, Lanes::rows(simd, below, 0))).store(lower);
            respond(feedback, &mut states[1], weighted(&weights, Lanes::rows(simd, above, 0))).store(upper);
        }
    }

    /// A cell is updated once the flux behind it is known. For the first of each half, that is another's to give.
    #[inline(always)]
    fn backwards<S: Simd>(&self, simd: S, ring: &Ring, field: &mut [T], fluxes: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        let half = ring.rows / 2;
        let first = ring.ghosts[0];
        let zero = Lanes::all(simd, T::default());
        let feedback = [zero.like(self.back.feedback[0]), zero.like(self.back.feedback[1])];
        let mut states = [[zero; 2]; 2];
        let last = first + half - 1;
        for row in (last..last + self.back.memory + 1).rev() {
            respond(feedback, &mut states[0], Lanes::row(simd, fluxes, row));
            respond(feedback, &mut states[1], Lanes::row(simd, fluxes, row + half));
        }
        states[0][0].set_row(fluxes, last);
        states[1][0].set_row(fluxes, last + half);

        let (lower_faces, upper_faces) = ring.interior(fluxes).split_at_mut(half * lanes);
        let (lower_cells, upper_cells) = ring.interior(field).split_at_mut(half * lanes);
        let rows = |faces, cells| {
            Lanes::<S, T>::chunks_mut(faces, 0, half - 1).zip(Lanes::<S, T>::chunks_mut(cells, 1, half - 1))
        };
        for (lower, upper) in rows(lower_faces, lower_cells).zip(rows(upper_faces, upper_cells)).rev() {
            for (state, (face, cell)) in states.iter_mut().zip([lower, upper]) {
                let ahead = state[0];
                let behind = respond(feedback, state, Lanes::load(simd, face));
                behind.store(face);
                (Lanes::load(simd, cell) - (ahead - behind)).store(cell);
            }
        }
        ring.fill_nearest_ghosts(simd, fluxes, [1, 0]);
        for row in [first, first + half] {
            let [behind, ahead] = Lanes::rows(simd, fluxes, row - 1);
            (Lanes::row(simd, field, row) - (ahead - behind)).set_row(field, row);
        }
    }
}

#[inline(always)]
fn weighted<V: Real, const WIDTH: usize>(weights: &[V; WIDTH], cells: [V; WIDTH]) -> V {
    let mut sum = weights[0] * cells[0];
    for k in 1..WIDTH {
        sum = weights[k].times_plus(cells[k], sum);
    }
    sum
}
