//! Banded and cyclic systems with varying coefficients, by pivoted LU.

use std::collections::VecDeque;

use crate::base::{Result, zeros};
use crate::grid::boundary::Boundary;

/// A pivot below this share of its row's entries is rounding, and the matrix singular.
const LEAST_PIVOT: f64 = 1e-12;
/// Fill-in decays round a ring. Dropping it at this share keeps subnormal numbers out of a solve.
const NEGLIGIBLE: f64 = 1e-60;

/// A square matrix, and then its factors. A ring is ordered `0, n-1, 1, n-2, ...`, which makes it a
/// plain band of twice the width.
pub(crate) struct Band {
    is_ring: bool,
    /// The diagonals on each side. Pivoting fills as many again above.
    half: usize,
    entries: Vec<f64>,
    pivots: Vec<usize>,
    work: Vec<f64>,
}

impl Band {
    /// For rows that reach at most `reach` columns from the diagonal.
    pub fn new(size: usize, reach: usize, boundary: Boundary) -> Result<Self> {
        let is_ring = boundary.is_periodic();
        let mut band =
            Self { is_ring, half: 0, entries: Vec::new(), pivots: zeros(size)?, work: zeros(size)? };
        band.entries = zeros(size.saturating_mul(3 * band.half_for(reach) + 1))?;
        Ok(band)
    }

    fn half_for(&self, reach: usize) -> usize {
        (reach << usize::from(self.is_ring)).min(self.work.len() - 1)
    }

    /// Starts a matrix, whose reach may be less than that allowed for.
    pub fn clear(&mut self, reach: usize) {
        self.half = self.half_for(reach);
        self.entries[..self.work.len() * (3 * self.half + 1)].fill(0.0);
    }

    fn place(&self, index: usize) -> usize {
        match self.work.len() {
            _ if !self.is_ring => index,
            size if 2 * index < size => 2 * index,
            size => 2 * (size - index) - 1,
        }
    }

    /// The inverse of `place`.
    fn index(&self, place: usize) -> usize {
        match place {
            _ if !self.is_ring => place,
            _ if place.is_multiple_of(2) => place / 2,
            _ => self.work.len() - place.div_ceil(2),
        }
    }

    fn at(&self, row: usize, column: usize) -> usize {
        3 * self.half * row + self.half + column
    }

    pub fn add(&mut self, row: usize, column: usize, value: f64) {
        let at = self.at(self.place(row), self.place(column));
        self.entries[at] += value;
    }

    /// Factors the matrix. The error is an unknown that it does not determine.
    pub fn factor(&mut self) -> std::result::Result<(), usize> {
        let size = self.work.len();
        let half = self.half;
        for (scale, row) in self.work.iter_mut().zip(self.entries.chunks(3 * half + 1)) {
            *scale = row.iter().fold(0.0, |most, entry| entry.abs().max(most));
        }
        for k in 0..size {
            let rows = k + 1..size.min(k + half + 1);
            let columns = k..size.min(k + 2 * half + 1);
            let height = |row: usize| self.entries[self.at(row, k)].abs();
            let best = rows.clone().fold(k, |best, row| if height(row) > height(best) { row } else { best });
            if !height(best).is_finite() || height(best) <= LEAST_PIVOT * self.work[best] {
                return Err(self.index(k));
            }
            self.pivots[k] = best;
            self.work.swap(k, best);
            for column in columns.clone() {
                let a = self.at(k, column);
                let b = self.at(best, column);
                self.entries.swap(a, b);
                if self.entries[a].abs() < NEGLIGIBLE * self.work[k] {
                    self.entries[a] = 0.0;
                }
            }
            for row in rows {
                let pivot = self.at(k, k);
                let below = self.at(row, k);
                let ratio = self.entries[below] / self.entries[pivot];
                self.entries[below] = if ratio.abs() < NEGLIGIBLE { 0.0 } else { ratio };
                for step in 1..columns.len() {
                    self.entries[below + step] -= self.entries[below] * self.entries[pivot + step];
                }
            }
        }
        Ok(())
    }

    /// The pairs of a right side's values that are exchanged, in turn, before the [`Self::substitutions`].
    pub fn exchanges(&self) -> impl Iterator<Item = [usize; 2]> {
        let moved = self.pivots.iter().enumerate().filter(|(k, pivot)| k != *pivot);
        moved.map(|(k, &pivot)| [k, pivot].map(|place| self.index(place)))
    }

    /// The rest of a solve, as steps that each multiply one value by a factor and add multiples of others to it.
    pub fn substitutions(&self, mut step: impl FnMut(usize, f64, &[(usize, f64)])) {
        let size = self.work.len();
        // What has been taken from each of the rows that are next to be eliminated.
        let mut taken = VecDeque::from(vec![Vec::new(); self.half + 1]);
        for k in 0..size {
            taken.swap(0, self.pivots[k] - k);
            step(self.index(k), 1.0, &taken[0]);
            taken[0].clear();
            taken.rotate_left(1);
            for (row, terms) in (k + 1..size.min(k + self.half + 1)).zip(&mut taken) {
                let ratio = self.entries[self.at(row, k)];
                terms.extend((ratio != 0.0).then(|| (self.index(k), -ratio)));
            }
        }
        let mut terms = Vec::new();
        for k in (0..size).rev() {
            let factor = self.entries[self.at(k, k)].recip();
            let later = (k + 1..size.min(k + 2 * self.half + 1)).rev();
            terms.clear();
            terms
                .extend(later.map(|column| (self.index(column), -factor * self.entries[self.at(k, column)])));
            step(self.index(k), factor, &terms);
        }
    }

    /// Replaces a right side by the solution.
    pub fn solve(&mut self, values: &mut [f64]) {
        let size = self.work.len();
        let half = self.half;
        for (index, &value) in values.iter().enumerate() {
            let place = self.place(index);
            self.work[place] = value;
        }
        for k in 0..size {
            self.work.swap(k, self.pivots[k]);
            for row in k + 1..size.min(k + half + 1) {
                self.work[row] -= self.entries[self.at(row, k)] * self.work[k];
            }
        }
        for k in (0..size).rev() {
            let pivot = self.at(k, k);
            let later = &self.work[k + 1..size.min(k + 2 * half + 1)];
            let known: f64 = self.entries[pivot + 1..].iter().zip(later).rev().map(|(a, x)| a * x).sum();
            self.work[k] = (self.work[k] - known) / self.entries[pivot];
        }
        values.iter_mut().enumerate().for_each(|(index, value)| *value = self.work[self.place(index)]);
    }
}
