//! The cell averages of a function, by Gauss quadrature.

use std::f64::consts::PI;

use super::cells::Grid;
use crate::base::function::STATE;
use crate::base::threads::on_pieces;
use crate::base::{Float, Function, Real};

/// Gauss points along each axis, by the number of axes. Five integrate degree 9 exactly.
const GAUSS_POINTS: [usize; 3] = [5, 5, 3];
const CELLS_AT_A_TIME: usize = 256;
/// A task has at least so many cells, and so many lines, over which it reuses what depends on x alone.
const CELLS_PER_TASK: usize = 4096;
const LINES_PER_TASK: usize = 16;
/// The numbers of the arguments y and z.
const ACROSS: [usize; 2] = [1, 2];
const MOST_SAMPLES: usize = 5 * CELLS_AT_A_TIME;

/// Gauss-Legendre points within a unit cell, and their weights.
fn gauss_rule(points: usize) -> Vec<(f64, f64)> {
    let legendre = |x: f64| {
        let step = |(before, last): (f64, f64), k: f64| {
            (last, ((2.0 * k - 1.0) * x * last - (k - 1.0) * before) / k)
        };
        let (before, last) = (2..=points).map(|k| k as f64).fold((1.0, x), step);
        (last, points as f64 * (before - x * last) / (1.0 - x * x))
    };
    let point = |i: usize| {
        let guess = (PI * (i as f64 + 0.75) / (points as f64 + 0.5)).cos();
        let root = (0..8).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        ((1.0 - root) / 2.0, 1.0 / ((1.0 - root * root) * legendre(root).1.powi(2)))
    };
    (0..points).map(point).collect()
}

/// What a field's values are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CellValues {
    /// The means over the cells.
    #[default]
    Averages,
    /// The values at their middles.
    Centres,
}

/// How a function is laid on a grid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sampling {
    /// It has been advected so many cells along each periodic axis.
    pub shift: [f64; 3],
    pub time: f64,
    pub values: CellValues,
}

impl Sampling {
    pub fn fill<T: Float>(self, function: &Function, grid: &Grid, field: &mut [T]) {
        let points = if self.values == CellValues::Centres { 1 } else { GAUSS_POINTS[grid.axes.len() - 1] };
        let (parts, rest) = function.separate(&ACROSS, STATE);
        let quadrature = Quadrature { sampling: self, grid, rule: gauss_rule(points), parts, rest };
        let width = grid.window[0].len();
        let rows = CELLS_PER_TASK.div_ceil(width).max(LINES_PER_TASK);
        let task = if field.len() <= width { CELLS_PER_TASK } else { width * rows };
        on_pieces(grid.threads, field, task, CELLS_PER_TASK, |number, out| {
            let line = width.min(out.len());
            let mut samples = [0.0; MOST_SAMPLES];
            for start in (0..line).step_by(CELLS_AT_A_TIME) {
                let columns = start..line.min(start + CELLS_AT_A_TIME);
                let first = number * task + start;
                let along_x = quadrature.along_x(first, columns.len());
                let samples = &mut samples[..along_x.places.len()];
                for (row, out) in out.chunks_mut(line).enumerate() {
                    quadrature.average(&along_x, first + row * line, samples, &mut out[columns.clone()]);
                }
            }
        });
    }
}

struct Quadrature<'a> {
    sampling: Sampling,
    grid: &'a Grid,
    rule: Vec<(f64, f64)>,
    /// What depends on x alone, and the function in terms of that.
    parts: Vec<Function>,
    rest: Function,
}

/// The Gauss points of some columns, and the value of each part there.
struct AlongX {
    places: Vec<f64>,
    parts: Vec<Vec<f64>>,
}

impl Quadrature<'_> {
    /// The first Gauss point along `axis` of each of `count` cells from `first`, then the second, and so on.
    fn places(&self, axis: usize, first: usize, count: usize) -> Vec<f64> {
        let Some(own) = self.grid.axes.get(axis) else { return vec![0.0] };
        let start = self.grid.index(first, axis);
        let cells = own.cells() as f64;
        let back = self.sampling.shift[axis].rem_euclid(cells);
        let mut places = Vec::with_capacity(count * self.rule.len());
        for (point, _) in &self.rule {
            let unwrapped = (start..start + count).map(|cell| cell as f64 - back + point);
            places.extend(unwrapped.map(|place| own.at(if place < 0.0 { place + cells } else { place })));
        }
        places
    }

    fn along_x(&self, first: usize, count: usize) -> AlongX {
        let places = self.places(0, first, count);
        let value = |part: &Function| {
            let mut values = vec![0.0; if part.depends_on(0) { places.len() } else { 1 }];
            part.evaluate(&[&places, &[], &[], &[self.sampling.time]], &mut values);
            values
        };
        AlongX { parts: self.parts.iter().map(value).collect(), places }
    }

    /// The averages over the cells of one row from `first` on.
    fn average<T: Float>(&self, along_x: &AlongX, first: usize, samples: &mut [f64], out: &mut [T]) {
        let [ys, zs] = ACROSS.map(|axis| self.places(axis, first, 1));
        let time = [self.sampling.time];
        let parts = along_x.parts.iter().map(Vec::as_slice);
        let mut arguments: Vec<&[f64]> =
            [&along_x.places, &[][..], &[], &time].into_iter().chain(parts).collect();
        let weight = |places: &[f64], point: usize| if places.len() == 1 { 1.0 } else { self.rule[point].1 };
        // Summing differences from the first sample keeps a constant exact.
        let mut base = [0.0; CELLS_AT_A_TIME];
        let mut excess = [0.0; CELLS_AT_A_TIME];
        let mut least = [f64::INFINITY; CELLS_AT_A_TIME];
        let mut most = [f64::NEG_INFINITY; CELLS_AT_A_TIME];
        for (k, j) in (0..zs.len()).flat_map(|k| (0..ys.len()).map(move |j| (k, j))) {
            arguments[ACROSS[0]] = &ys[j..=j];
            arguments[ACROSS[1]] = &zs[k..=k];
            self.rest.evaluate(&arguments, samples);
            if (j, k) == (0, 0) {
                base[..out.len()].copy_from_slice(&samples[..out.len()]);
            }
            for (values, (_, along)) in samples.chunks(out.len()).zip(&self.rule) {
                let share = along * weight(&ys, j) * weight(&zs, k);
                for (i, &value) in values.iter().enumerate().take(CELLS_AT_A_TIME) {
                    excess[i] += share * (value - base[i]);
                    least[i] = Real::min(least[i], value);
                    most[i] = Real::max(most[i], value);
                }
            }
        }
        for (i, cell) in out.iter_mut().enumerate() {
            // Rounding must not take a mean outside its samples, or that of a positive function below 0.
            *cell = T::from_f64(Real::min(most[i], Real::max(least[i], base[i] + excess[i])));
        }
    }
}
