//! The cyclic banded solve at constant coefficients.
//!
//! The band's symbol is split by the unit circle into recurrences that run forwards and backwards,
//! each in the direction in which it forgets. Nothing is stored per cell, and it does not matter
//! whether the band alone is well conditioned: a symbol that winds round the origin is a shift.

use std::f64::consts::TAU;

use fearless_simd::Simd;
use num_complex::Complex64;
use num_traits::{One, Zero};
use scheme_algebra::Window;

use super::ring::{Direction, Ring};
use crate::base::extended::{Phasor, to_complex};
use crate::base::roots::{evaluate, roots};
use crate::base::{Extended, Float, Lanes, Real, on_simd};

/// Outer diagonals below this share of the band change nothing that an `f64` can show.
const NEGLIGIBLE: f64 = 1e-20;

/// `y[j] = x[j] + feedback[0] y[j-1] + feedback[1] y[j-2]`, or its mirror image.
pub(super) struct Recurrence<T> {
    pub feedback: [T; 2],
    direction: Direction,
    /// After this many cells the starting state is below rounding.
    pub memory: usize,
}

/// A factored band.
pub(super) struct CyclicSolver<T> {
    recurrences: Vec<Recurrence<T>>,
    /// Whether each lane can warm up in its ghost rows. If not, one exact pass goes round the ring.
    is_local: bool,
    /// The right side must be read this many cells ahead, and multiplied by `gain`.
    pub shift: i32,
    pub gain: Extended,
}

/// The band `1 + (F[j+1/2] - F[j-1/2])` of a flux on the new level.
fn band(flux: &Window<Extended>) -> Window<Extended> {
    let at = |offset: i32| {
        flux.iter().find(|(k, _)| *k == offset).map_or_else(Extended::zero, |(_, weight)| weight.clone())
    };
    let diagonal = |offset: i32| {
        at(offset) - at(offset + 1) + if offset == 0 { Extended::one() } else { Extended::zero() }
    };
    let mut diagonals: Vec<_> =
        (flux.first - 1..flux.first + flux.weights.len() as i32).map(diagonal).collect();
    let size: f64 = diagonals.iter().map(|a| a.to_f64().abs()).sum();
    let is_negligible = |a: &&Extended| a.to_f64().abs() < NEGLIGIBLE * size;
    diagonals.truncate(diagonals.len() - diagonals.iter().rev().take_while(is_negligible).count());
    let skipped = diagonals.iter().take_while(is_negligible).count();
    Window { first: flux.first - 1 + skipped as i32, weights: diagonals.split_off(skipped) }
}

/// Recurrences with real coefficients whose poles are `poles`, which lie in the unit disc.
fn recurrences<T: Float>(poles: &[Phasor], direction: Direction) -> Vec<Recurrence<T>> {
    let is_real = |pole: &&Phasor| pole.im.to_f64().abs() < NEGLIGIBLE;
    let real: Vec<_> = poles.iter().filter(is_real).cloned().collect();
    let complex = poles
        .iter()
        .filter(|pole| !is_real(pole) && pole.im > Extended::zero())
        .map(|pole| [pole.clone(), pole.conj()]);
    let pairs = real
        .chunks(2)
        .map(|pair| [pair[0].clone(), pair.get(1).cloned().unwrap_or_else(Phasor::zero)])
        .chain(complex);
    let recurrence = |[a, b]: [Phasor; 2]| {
        let radius = to_complex(&a).norm().max(to_complex(&b).norm()).min(1.0);
        // The response after k cells is at most (k + 1) radius^k.
        let memory = (0..3).fold(1.0, |k: f64, _| (T::EPSILON / 4.0 / (k + 1.0)).ln() / -radius.ln().abs());
        let feedback = [(&a + &b).re, -(a * b).re].map(|coefficient| T::from_f64(coefficient.to_f64()));
        Recurrence {
            feedback,
            direction,
            memory: if memory < 1e9 { memory as usize + 2 } else { usize::MAX },
        }
    };
    pairs.map(recurrence).collect()
}

impl<T: Float> CyclicSolver<T> {
    /// Factors the band of a flux on the new level. `None` if the matrix of `cells` periodic cells
    /// is singular to working precision.
    pub fn new(flux: &Window<Extended>, cells: usize, lanes: usize) -> Option<Self> {
        let band = band(flux);
        let symbol: Vec<_> = band.weights.iter().map(Phasor::from).collect();
        let roots = roots(&symbol, NEGLIGIBLE * 1e-10);

        // The eigenvalues are the symbol at the grid's waves. The least is beside a root.
        let rough: Vec<_> = symbol.iter().map(to_complex).collect();
        let floor = 64.0 * T::EPSILON * rough.iter().map(|a| a.norm()).sum::<f64>();
        let nearest_wave =
            |root: &Phasor| (to_complex(root).arg() / TAU * cells as f64).round() * TAU / cells as f64;
        if roots
            .iter()
            .map(nearest_wave)
            .chain([0.0])
            .any(|beta| evaluate(&rough, &Complex64::cis(beta)).0.norm() <= floor)
        {
            return None;
        }

        let (inside, outside): (Vec<_>, Vec<_>) =
            roots.into_iter().partition(|root| (root.norm_sqr() - Extended::one()).to_f64() < NEGLIGIBLE);
        let mut all = recurrences::<T>(&inside, Direction::Forward);
        all.extend(recurrences(&outside.iter().map(Phasor::inv).collect::<Vec<_>>(), Direction::Backward));
        // The band sums to 1. Taking the gain from the rounded feedback keeps that so.
        let loss = |r: &Recurrence<T>| {
            Extended::one() - r.feedback[0].to_f64().into() - r.feedback[1].to_f64().into()
        };
        Some(Self {
            gain: all.iter().map(loss).fold(Extended::one(), |product, factor| product * factor),
            shift: -(band.first + inside.len() as i32),
            is_local: all.iter().all(|r| r.memory <= cells / (8 * lanes)),
            recurrences: all,
        })
    }

    fn memories(&self, direction: Direction) -> impl Iterator<Item = usize> {
        self.recurrences.iter().filter(move |r| self.is_local && r.direction == direction).map(|r| r.memory)
    }

    /// The ghost rows that [`Self::solve`] needs.
    pub fn ghosts(&self) -> [usize; 2] {
        [Direction::Forward, Direction::Backward].map(|direction| self.memories(direction).max().unwrap_or(0))
    }

    /// How far a cell's solution depends on the cells before and after it, unless on all of them.
    pub fn reach(&self) -> Option<[usize; 2]> {
        self.is_local.then(|| {
            [Direction::Forward, Direction::Backward].map(|direction| self.memories(direction).sum())
        })
    }

    /// Its recurrences, if there is one forwards and one backwards, and the lanes can take them apart.
    pub fn there_and_back(&self) -> Option<[&Recurrence<T>; 2]> {
        let [there, back] = &self.recurrences[..] else { return None };
        (self.is_local && there.direction != back.direction).then_some([there, back])
    }

    pub fn solve(&self, ring: &Ring, values: &mut [T]) {
        for recurrence in &self.recurrences {
            if self.is_local {
                ring.fill_ghosts(values);
                on_simd!(ring.simd, simd => recurrence.along_lanes(simd, ring, values));
            } else {
                recurrence.round_ring(ring, values);
            }
        }
    }
}

#[inline(always)]
pub(super) fn respond<V: Real>(feedback: [V; 2], state: &mut [V; 2], input: V) -> V {
    *state = [feedback[0].times_plus(state[0], feedback[1].times_plus(state[1], input)), state[0]];
    state[0]
}

type Matrix = [[f64; 2]; 2];

fn product(a: Matrix, b: Matrix) -> Matrix {
    a.map(|row| [0, 1].map(|j| row[0] * b[0][j] + row[1] * b[1][j]))
}

impl<T: Float> Recurrence<T> {
    /// A recurrence waits for its own last value, so the two halves of the rows are run together.
    /// Each warms up on the rows before it.
    #[inline(always)]
    fn along_lanes<S: Simd>(&self, simd: S, ring: &Ring, values: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        let half = ring.rows / 2;
        let feedback = [Lanes::all(simd, self.feedback[0]), Lanes::all(simd, self.feedback[1])];
        let mut states = [[Lanes::all(simd, T::default()); 2]; 2];
        for distance in (1..=self.memory).rev() {
            let row = if self.direction == Direction::Forward {
                ring.ghosts[0] - distance
            } else {
                ring.ghosts[0] + half - 1 + distance
            };
            respond(feedback, &mut states[0], Lanes::row(simd, values, row));
            respond(feedback, &mut states[1], Lanes::row(simd, values, row + half));
        }
        let (lower, upper) = ring.interior(values).split_at_mut(half * lanes);
        let rows = lower.chunks_exact_mut(lanes).zip(upper.chunks_exact_mut(lanes));
        if self.direction == Direction::Forward {
            for (lower, upper) in rows {
                respond(feedback, &mut states[0], Lanes::load(simd, lower)).store(lower);
                respond(feedback, &mut states[1], Lanes::load(simd, upper)).store(upper);
            }
        } else {
            for (lower, upper) in rows.rev() {
                respond(feedback, &mut states[0], Lanes::load(simd, lower)).store(lower);
                respond(feedback, &mut states[1], Lanes::load(simd, upper)).store(upper);
            }
        }
    }

    /// One lap from rest ends in `s`. The periodic state `p` then obeys `p = s + M^cells p`, where
    /// `M` advances a state by one cell, and a second lap starts from `p`.
    fn round_ring(&self, ring: &Ring, values: &mut [T]) {
        let feedback = self.feedback.map(T::to_f64);
        let slot = |step: usize| {
            ring.index(if self.direction == Direction::Forward { step } else { ring.cells - 1 - step })
        };
        let mut state = [0.0; 2];
        for step in ring.cells.saturating_sub(self.memory)..ring.cells {
            respond(feedback, &mut state, values[slot(step)].to_f64());
        }
        let mut lap = [[1.0, 0.0], [0.0, 1.0]];
        for bit in (0..=ring.cells.ilog2()).rev() {
            lap = product(lap, lap);
            if ring.cells >> bit & 1 == 1 {
                lap = product(lap, [feedback, [1.0, 0.0]]);
            }
        }
        let [[a, b], [c, d]] = [[1.0 - lap[0][0], -lap[0][1]], [-lap[1][0], 1.0 - lap[1][1]]];
        state =
            [d * state[0] - b * state[1], a * state[1] - c * state[0]].map(|value| value / (a * d - b * c));
        for slot in (0..ring.cells).map(slot) {
            values[slot] = T::from_f64(respond(feedback, &mut state, values[slot].to_f64()));
        }
    }
}
