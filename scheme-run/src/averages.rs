//! The cell averages of an expression.

use std::f64::consts::PI;

use scheme_core::{Float, Real};

use crate::expression::Expression;
use crate::grid::Grid;

/// Gauss points along each axis, by the number of axes. Five integrate degree 9 exactly.
const GAUSS_POINTS: [usize; 3] = [5, 5, 3];
const CELLS_AT_A_TIME: usize = 256;
/// A task has at least so many cells, and so many lines, over which it reuses what depends on x alone.
const CELLS_PER_TASK: usize = 4096;
const LINES_PER_TASK: usize = 16;
/// The numbers of the variables y and z, and how many there are with x and t.
const ACROSS: [usize; 2] = [1, 2];
const VARIABLES: usize = 4;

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

/// How an expression is laid on a grid.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sampling {
    /// It has been carried so many cells along each periodic axis.
    pub shift: [f64; 3],
    pub time: f64,
    /// The values at the cells' middles, and not their averages.
    pub is_pointwise: bool,
}

impl Sampling {
    pub fn fill<T: Float>(self, expression: &Expression, grid: &Grid, field: &mut [T]) {
        let axes = grid.axes.len();
        let rule = gauss_rule(if self.is_pointwise { 1 } else { GAUSS_POINTS[axes - 1] });
        let (parts, rest) = expression.split(&ACROSS, VARIABLES);
        let quadrature = Quadrature { sampling: self, grid, rule, parts, rest };
        let width = grid.window[0].len();
        let task = if field.len() <= width {
            CELLS_PER_TASK
        } else {
            width * CELLS_PER_TASK.div_ceil(width).max(LINES_PER_TASK)
        };
        grid.threads.on_pieces(field, task, CELLS_PER_TASK, |number, out| {
            let line = width.min(out.len());
            for start in (0..line).step_by(CELLS_AT_A_TIME) {
                let columns = start..line.min(start + CELLS_AT_A_TIME);
                let first = number * task + start;
                let along_x = quadrature.along_x(first, columns.len());
                for (row, out) in out.chunks_mut(line).enumerate() {
                    quadrature.average(&along_x, first + row * line, &mut out[columns.clone()]);
                }
            }
        });
    }
}

struct Quadrature<'a> {
    sampling: Sampling,
    grid: &'a Grid,
    rule: Vec<(f64, f64)>,
    /// What depends on x alone, and the expression in terms of that.
    parts: Vec<Expression>,
    rest: Expression,
}

impl Quadrature<'_> {
    /// The first Gauss point along `axis` of each of `count` cells from `first`, then the second, and so on.
    fn places(&self, axis: usize, first: usize, count: usize) -> Vec<f64> {
        let Some(line) = self.grid.axes.get(axis) else { return vec![0.0] };
        let (start, cells, at) = (self.grid.index(first, axis), line.cells() as f64, line.locator());
        let back = self.sampling.shift[axis].rem_euclid(cells);
        let mut places = Vec::with_capacity(count * self.rule.len());
        for (point, _) in &self.rule {
            let unwrapped = (start..start + count).map(|cell| cell as f64 - back + point);
            places.extend(unwrapped.map(|place| at(if place < 0.0 { place + cells } else { place })));
        }
        places
    }

    /// The places along x, and the value of each part there.
    fn along_x(&self, first: usize, count: usize) -> (Vec<f64>, Vec<Vec<f64>>) {
        let x = self.places(0, first, count);
        let value = |part: &Expression| {
            part.evaluate(&[&x, &[], &[], &[self.sampling.time]], if part.uses(0) { x.len() } else { 1 })
        };
        let parts = self.parts.iter().map(value).collect();
        (x, parts)
    }

    /// The averages over the cells of one line from `first` on.
    fn average<T: Float>(&self, (x, parts): &(Vec<f64>, Vec<Vec<f64>>), first: usize, out: &mut [T]) {
        let ([ys, zs], time) = (ACROSS.map(|axis| self.places(axis, first, 1)), [self.sampling.time]);
        let mut inputs: Vec<&[f64]> =
            [x, &[][..], &[], &time].into_iter().chain(parts.iter().map(Vec::as_slice)).collect();
        let weight = |places: &[f64], point: usize| if places.len() == 1 { 1.0 } else { self.rule[point].1 };
        // Summing differences from the first sample keeps a constant exact.
        let [mut base, mut excess] = [[0.0; CELLS_AT_A_TIME]; 2];
        let mut least = [f64::INFINITY; CELLS_AT_A_TIME];
        let mut most = [f64::NEG_INFINITY; CELLS_AT_A_TIME];
        for (k, j) in (0..zs.len()).flat_map(|k| (0..ys.len()).map(move |j| (k, j))) {
            (inputs[ACROSS[0]], inputs[ACROSS[1]]) = (&ys[j..=j], &zs[k..=k]);
            self.rest.with_values(&inputs, x.len(), |values| {
                if (j, k) == (0, 0) {
                    base[..out.len()].copy_from_slice(&values[..out.len()]);
                }
                for (values, (_, along)) in values.chunks(out.len()).zip(&self.rule) {
                    let share = along * weight(&ys, j) * weight(&zs, k);
                    let terms = values.iter().zip(&base).map(|(value, base)| share * (value - base));
                    excess.iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
                    for ((least, most), &value) in least.iter_mut().zip(&mut most).zip(values) {
                        *least = Real::min(*least, value);
                        *most = Real::max(*most, value);
                    }
                }
            });
        }
        for (i, cell) in out.iter_mut().enumerate() {
            // Rounding must not take a mean outside its samples, or that of a positive function below 0.
            let mean = base[i] + excess[i];
            *cell = T::from_f64(if mean < least[i] {
                least[i]
            } else if mean > most[i] {
                most[i]
            } else {
                mean
            });
        }
    }
}
