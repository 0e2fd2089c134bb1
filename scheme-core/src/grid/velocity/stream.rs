//! The fluxes of a stream function.

use std::cell::{OnceCell, RefCell};

use super::component::Component;
use crate::base::{Float, Result, debug_by_fields};
use crate::grid::cells::Grid;
use crate::grid::ranks::team::Team;

/// The two ends of a periodic axis are taken to agree if they do so to this share of the largest value.
const PERIODIC_MISMATCH: f64 = 1e-9;

pub(super) struct StreamFunction {
    pub function: Component,
    corners: OnceCell<Corners>,
    /// Room for the values there, which only an unsteady flow keeps.
    values: RefCell<Vec<f64>>,
}

debug_by_fields!(StreamFunction: function);

/// Along x and y: the window's corners, between those at the two ends of the axis.
struct Corners {
    indices: [Vec<usize>; 2],
    places: [Vec<f64>; 3],
}

impl Corners {
    fn of(grid: &Grid) -> Self {
        let indices = [0, 1].map(|axis| {
            let own = grid.window[axis].start..=grid.window[axis].end;
            [0].into_iter().chain(own).chain([grid.axes[axis].cells()]).collect::<Vec<_>>()
        });
        let [x, y] =
            [0, 1].map(|axis| indices[axis].iter().map(|&index| grid.axes[axis].edge(index)).collect());
        Self { indices, places: [x, y, vec![0.0]] }
    }
}

fn larger_size(most: f64, value: f64) -> f64 {
    if value.is_finite() { most.max(value.abs()) } else { most }
}

impl StreamFunction {
    pub fn new(function: Component) -> Self {
        Self { function, corners: OnceCell::new(), values: RefCell::default() }
    }

    /// The values at the cells' corners are rounded to a common grain. Their differences are then
    /// exact, and what leaves a cell is exactly what enters it.
    pub fn fill<T: Float>(
        &self,
        grid: &Grid,
        ranks: &Team,
        time: f64,
        dt: f64,
        fluxes: &mut [Vec<T>],
    ) -> Result<()> {
        let Corners { indices, places } = self.corners.get_or_init(|| Corners::of(grid));
        let [nx, ny] = indices.each_ref().map(Vec::len);
        let values = &mut *self.values.borrow_mut();
        values.resize(nx * ny, 0.0);
        let wanted = |axis: usize| Some(indices[axis].clone());
        self.function
            .sample(grid, places, &wanted, time, values, |found, _, out| out.copy_from_slice(found))?;
        // The window's corners from which a face runs along y, and those from which one runs along x.
        let starts = |axis: usize| (1..ny - 2 + axis).flat_map(move |j| j * nx + 1..(j + 1) * nx - 1 - axis);
        let flux = |values: &[f64], axis: usize, at: usize| {
            if axis == 0 { values[at + nx] - values[at] } else { values[at] - values[at + 1] }
        };
        let steepest =
            [0, 1].map(|axis| starts(axis).map(|at| flux(values, axis, at)).fold(0.0, larger_size));
        let [largest, steepest] =
            ranks.largest([values.iter().copied().fold(0.0, larger_size), steepest[0].max(steepest[1])])?;
        let scale = dt / grid.unit_volume();
        let rounding = (largest * f64::EPSILON).max(steepest * T::EPSILON) * 8.0 * scale;
        let grain = rounding.max(f64::MIN_POSITIVE).log2().ceil().exp2();
        values.iter_mut().for_each(|value| *value = (*value * scale / grain).round_ties_even() * grain);

        for (axis, along, across, count) in [(0, 1, nx, ny), (1, nx, 1, nx)] {
            let last = indices[axis].len() - 1;
            let firsts = (0..count).map(|i| i * across);
            let rise = values[last * along] - values[0];
            let misses = firsts.clone().map(|first| values[first + last * along] - values[first] - rise);
            let [miss] = ranks.largest([misses.fold(0.0, larger_size)])?;
            if miss <= PERIODIC_MISMATCH * largest * scale + 2.0 * grain
                && grid.boundaries[axis].is_periodic()
            {
                for end in (0..=last).filter(|&i| indices[axis][i] == indices[axis][last]) {
                    firsts.clone().for_each(|first| values[first + end * along] = values[first] + rise);
                }
            }
        }
        for (axis, fluxes) in fluxes.iter_mut().enumerate() {
            fluxes.clear();
            starts(axis).for_each(|at| fluxes.push(T::from_f64(flux(values, axis, at))));
        }
        if self.function.0.is_steady() {
            *values = Vec::new();
        }
        Ok(())
    }
}
