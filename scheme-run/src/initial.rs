//! The initial field, and the exact solution that follows from it.

use std::f64::consts::PI;

use rayon::prelude::*;
use scheme_core::Float;

use crate::expression::Expression;
use crate::grid::Grid;

/// Five Gauss points integrate degree 9 exactly.
const GAUSS_POINTS: usize = 5;
const CELLS_AT_A_TIME: usize = 512;

/// Gauss-Legendre points within a unit cell, and their weights.
fn gauss_rule() -> [(f64, f64); GAUSS_POINTS] {
    let legendre = |x: f64| {
        let step = |(before, last): (f64, f64), k: f64| {
            (last, ((2.0 * k - 1.0) * x * last - (k - 1.0) * before) / k)
        };
        let (before, last) = (2..=GAUSS_POINTS).map(|k| k as f64).fold((1.0, x), step);
        (last, GAUSS_POINTS as f64 * (before - x * last) / (1.0 - x * x))
    };
    std::array::from_fn(|i| {
        let guess = (PI * (i as f64 + 0.75) / (GAUSS_POINTS as f64 + 0.5)).cos();
        let root = (0..8).fold(guess, |x, _| x - legendre(x).0 / legendre(x).1);
        ((1.0 - root) / 2.0, 1.0 / ((1.0 - root * root) * legendre(root).1.powi(2)))
    })
}

/// The cell averages of an expression that has been carried `shift` cells along each periodic axis.
pub(crate) fn averages<T: Float>(expression: &Expression, grid: &Grid, shift: &[f64]) -> Vec<T> {
    let rule = gauss_rule();
    let mut field = vec![T::default(); grid.cells()];
    field.par_chunks_mut(CELLS_AT_A_TIME).enumerate().for_each(|(chunk, out)| {
        let cells = chunk * CELLS_AT_A_TIME..chunk * CELLS_AT_A_TIME + out.len();
        let places_along = |axis: usize| {
            let (line, count) = (grid.axes[axis], grid.axes[axis].cells as f64);
            let back = shift[axis].rem_euclid(count);
            let starts: Vec<_> = cells.clone().map(|cell| grid.index(cell, axis) as f64 - back).collect();
            let wrapped = |place: f64| line.at(if place < 0.0 { place + count } else { place });
            rule.map(|(point, _)| starts.iter().map(|start| wrapped(start + point)).collect::<Vec<_>>())
        };
        let places: Vec<_> = (0..grid.axes.len()).map(places_along).collect();
        // Summing differences from the first sample keeps a constant exact.
        let (mut first, mut excess) = (Vec::new(), vec![0.0; out.len()]);
        for sample in 0..GAUSS_POINTS.pow(places.len() as u32) {
            let point = |axis: usize| sample / GAUSS_POINTS.pow(axis as u32) % GAUSS_POINTS;
            let inputs: Vec<_> =
                places.iter().enumerate().map(|(axis, along)| &along[point(axis)][..]).collect();
            let weight: f64 = (0..places.len()).map(|axis| rule[point(axis)].1).product();
            let values = expression.evaluate(&inputs, out.len());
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
    field
}

/// The field carried `shift` cells along each axis, if those are whole numbers.
pub(crate) fn shifted<T: Float>(field: &[T], grid: &Grid, shift: &[f64]) -> Option<Vec<T>> {
    // The shift is a product of a few rounded numbers.
    if shift.iter().any(|cells| (cells - cells.round()).abs() > 8.0 * f64::EPSILON * cells.abs()) {
        return None;
    }
    let (mut moved, mut stride) = (field.to_vec(), 1);
    for (axis, cells) in grid.axes.iter().zip(shift) {
        let whole = cells.round().rem_euclid(axis.cells as f64) as usize;
        moved.chunks_mut(stride * axis.cells).for_each(|block| block.rotate_right(stride * whole));
        stride *= axis.cells;
    }
    Some(moved)
}
