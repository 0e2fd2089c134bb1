//! The cell averages of an expression.

use std::f64::consts::PI;

use rayon::prelude::*;
use scheme_core::Float;

use crate::expression::Expression;
use crate::grid::Grid;

/// Gauss points along each axis, by the number of axes. Five integrate degree 9 exactly.
const GAUSS_POINTS: [usize; 3] = [5, 5, 3];
const CELLS_AT_A_TIME: usize = 512;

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
        field.par_chunks_mut(CELLS_AT_A_TIME).enumerate().for_each(|(chunk, out)| {
            let cells = chunk * CELLS_AT_A_TIME..chunk * CELLS_AT_A_TIME + out.len();
            let places_along = |axis: usize| -> Vec<Vec<f64>> {
                let (line, count) = (&grid.axes[axis], grid.axes[axis].cells() as f64);
                let back = self.shift[axis].rem_euclid(count);
                let mut starts: Vec<_> =
                    cells.clone().map(|cell| grid.index(cell, axis) as f64 - back).collect();
                if starts.iter().all(|&start| start == starts[0]) {
                    starts.truncate(1);
                }
                let wrapped = |place: f64| line.at(if place < 0.0 { place + count } else { place });
                rule.iter()
                    .map(|(point, _)| starts.iter().map(|start| wrapped(start + point)).collect())
                    .collect()
            };
            let places: Vec<_> = (0..axes).map(places_along).collect();
            // Summing differences from the first sample keeps a constant exact.
            let (mut first, mut excess) = (Vec::new(), vec![0.0; out.len()]);
            for sample in 0..rule.len().pow(axes as u32) {
                let point = |axis: usize| sample / rule.len().pow(axis as u32) % rule.len();
                let [x, y, z] =
                    [0, 1, 2].map(|axis| places.get(axis).map_or(&[0.0][..], |along| &along[point(axis)]));
                let weight: f64 = (0..axes).map(|axis| rule[point(axis)].1).product();
                let values = expression.evaluate(&[x, y, z, &[self.time]], out.len());
                if sample == 0 {
                    first = values;
                } else {
                    excess
                        .iter_mut()
                        .zip(values.iter().zip(&first))
                        .for_each(|(sum, (value, first))| *sum += weight * (value - first));
                }
            }
            out.iter_mut()
                .zip(first.iter().zip(excess))
                .for_each(|(cell, (first, excess))| *cell = T::from_f64(first + excess));
        });
    }
}
