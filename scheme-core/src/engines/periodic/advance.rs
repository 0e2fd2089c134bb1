//! The tuned sweeps at constant velocity.
//!
//! A line is cut into tiles that fit in the cache ([`tiling`]). A tile is laid out so that each
//! SIMD lane holds a different piece of it ([`ring`]), and a step is a few passes over its rows
//! ([`kernels`]). What those passes are is a [`TileStep`], such as [`linear::Linear`].

use fearless_simd::Simd;
use fearless_simd::prelude::*;
use rayon::prelude::*;

use crate::base::error::{Error, Result, refuse};
use crate::base::number::Float;
use crate::base::simd::{Lanes, SimdLevel, on_simd};

/// With fewer cells than this, a thread costs more than it saves.
const MIN_CELLS_PER_THREAD: usize = 8192;

const MAX_THREADS: usize = 1024;

pub(crate) fn check_threads(threads: Option<usize>) -> Result<()> {
    if threads.is_some_and(|threads| !(1..=MAX_THREADS).contains(&threads)) {
        return refuse(format!("the number of threads must be from 1 to {MAX_THREADS}"));
    }
    Ok(())
}

/// The means that a sweep may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Machine {
    pub simd: SimdLevel,
    /// `None` is all that are worth using.
    pub threads: Option<usize>,
    /// `None` is what suits the cache.
    pub tile_cells: Option<usize>,
}

impl Default for Machine {
    fn default() -> Self {
        Self { simd: SimdLevel::best(), threads: None, tile_cells: None }
    }
}

impl Machine {
    /// The cells of a grid, once it and the settings are seen to be possible.
    pub fn check_grid(&self, shape: &[usize]) -> Result<usize> {
        let cells = shape.iter().fold(1usize, |product, &count| product.saturating_mul(count));
        if cells > isize::MAX as usize / 64 {
            return Err(Error::Memory(cells));
        }
        if cells == 0 || self.tile_cells == Some(0) {
            return refuse("there are no cells; give at least one along each axis");
        }
        check_threads(self.threads).map(|()| cells)
    }

    pub fn threads_for(&self, cells: usize) -> usize {
        match cells / self.tile_cells.unwrap_or(MIN_CELLS_PER_THREAD) {
            0 | 1 => 1,
            most => most.min(self.threads.unwrap_or_else(rayon::current_num_threads)),
        }
    }
}

/// Something that advances a field and its earlier time levels.
pub(crate) trait Advance<T>: Send {
    /// `earlier` holds levels n-1, n-2 and so on.
    fn advance(&mut self, field: &mut [T], earlier: &mut [Vec<T>], steps: u64);

    /// What else it remembers between steps, for a restart.
    fn state(&self) -> Vec<f64> {
        Vec::new()
    }

    /// Takes back what [`Self::state`] gave.
    fn restore(&mut self, _state: &[f64]) -> Result<()> {
        Ok(())
    }
}

#[inline(always)]
fn all_within<S: Simd, T: Float>(simd: S, values: &[T], low: T, high: T) -> bool {
    let rows = values.chunks_exact(Lanes::<S, T>::LEN);
    let rest = rows.remainder();
    let mut inside = Lanes::all(simd, low).0.simd_le(high);
    for row in rows {
        let row = Lanes::load(simd, row).0;
        inside = inside & row.simd_ge(low) & row.simd_le(high);
    }
    inside.all_true() && rest.iter().all(|value| (low..=high).contains(value))
}

/// The first cell that is not within `low..=high`.
pub(crate) fn first_outside<T: Float>(
    field: &[T],
    low: T,
    high: T,
    simd: SimdLevel,
    threads: usize,
) -> Option<usize> {
    let is_within = |part: &[T]| on_simd!(simd, simd => all_within(simd, part, low, high));
    let is_clean = if threads > 1 {
        field.par_chunks(field.len().div_ceil(threads)).all(is_within)
    } else {
        is_within(field)
    };
    if is_clean { None } else { field.iter().position(|value| !(low..=high).contains(value)) }
}

/// Refuses a field that is empty, not finite or too large.
pub(crate) fn check_field<T: Float>(field: &[T], simd: SimdLevel, threads: usize) -> Result<()> {
    if field.is_empty() {
        return refuse("the field has no cells; give it at least one");
    }
    match first_outside(field, T::from_f64(-T::LIMIT), T::from_f64(T::LIMIT), simd, threads) {
        Some(cell) => Err(Error::Data { cell, value: field[cell].to_f64(), limit: T::LIMIT }),
        None => Ok(()),
    }
}
