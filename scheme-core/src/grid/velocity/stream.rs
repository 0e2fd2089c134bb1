//! The fluxes of a stream function.

use std::cell::{OnceCell, RefCell};

use super::component::Component;
use crate::base::{Float, Result, SimdLevel, debug_by_fields, on_simd};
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

/// The largest size among those that are finite. Their bits are in the same order, and compare on SIMD.
#[inline(always)]
fn largest_size(values: impl Iterator<Item = f64>) -> f64 {
    let mut most = 0;
    for value in values {
        most = most.max(if value.is_finite() { value.abs().to_bits() as i64 } else { 0 });
    }
    f64::from_bits(most as u64)
}

/// The fluxes of row `j` of an axis's faces. The corners have `nx` in a row, with the grid's ends outermost.
#[inline(always)]
fn row_of_fluxes(corners: &[f64], nx: usize, axis: usize, j: usize) -> impl Iterator<Item = f64> {
    let first = (j + 1) * nx + 1;
    let [higher, lower] = if axis == 0 { [first + nx, first] } else { [first, first + 1] };
    corners[higher..][..nx - 2 - axis].iter().zip(&corners[lower..]).map(|(higher, lower)| higher - lower)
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
        let simd = SimdLevel::best();
        let sizes = on_simd!(simd, _simd => {
            let mut steepest = 0.0;
            for axis in 0..2 {
                for j in 0..ny - 3 + axis {
                    steepest = largest_size(row_of_fluxes(values, nx, axis, j)).max(steepest);
                }
            }
            [largest_size(values.iter().copied()), steepest]
        });
        let [largest, steepest] = ranks.largest(sizes)?;
        let scale = dt / grid.unit_volume();
        let rounding = (largest * f64::EPSILON).max(steepest * T::EPSILON) * 8.0 * scale;
        let grain = rounding.max(f64::MIN_POSITIVE).log2().ceil().exp2();
        let per_grain = grain.recip();
        on_simd!(simd, _simd => for value in values.iter_mut() {
            *value = (*value * scale * per_grain).round_ties_even() * grain;
        });

        for (axis, along, across, count) in [(0, 1, nx, ny), (1, nx, 1, nx)] {
            let last = indices[axis].len() - 1;
            let firsts = (0..count).map(|i| i * across);
            let rise = values[last * along] - values[0];
            let misses = firsts.clone().map(|first| values[first + last * along] - values[first] - rise);
            let [miss] = ranks.largest([largest_size(misses)])?;
            if miss <= PERIODIC_MISMATCH * largest * scale + 2.0 * grain
                && grid.boundaries[axis].is_periodic()
            {
                for end in (0..=last).filter(|&i| indices[axis][i] == indices[axis][last]) {
                    firsts.clone().for_each(|first| values[first + end * along] = values[first] + rise);
                }
            }
        }
        for (axis, fluxes) in fluxes.iter_mut().enumerate() {
            fluxes.resize((nx - 2 - axis) * (ny - 3 + axis), T::default());
            on_simd!(simd, _simd => for (j, row) in fluxes.chunks_exact_mut(nx - 2 - axis).enumerate() {
                for (face, flux) in row.iter_mut().zip(row_of_fluxes(values, nx, axis, j)) {
                    *face = T::from_f64(flux);
                }
            });
        }
        if self.function.0.is_steady() {
            *values = Vec::new();
        }
        Ok(())
    }
}
