//! Checks of the fields, steps and saved states that a caller gives.

use fearless_simd::prelude::*;
use rayon::prelude::*;

use super::error::{Error, Result, refuse};
use super::number::Float;
use super::simd::{Lanes, SimdLevel, on_simd};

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

/// Refuses values that are not finite, or are too large to step safely.
pub(crate) fn check_values(values: &[f64]) -> Result<()> {
    let cell = values.iter().position(|value| !(-f64::LIMIT..=f64::LIMIT).contains(value));
    cell.map_or(Ok(()), |cell| Err(Error::Data { cell, value: values[cell], limit: f64::LIMIT }))
}

pub(crate) fn check_inflow(inflow: [Option<f64>; 2]) -> Result<()> {
    check_values(&inflow.map(Option::unwrap_or_default))
        .or_else(|_| refuse("an inflow value is not finite, or is too large; give a finite one"))
}

pub(crate) fn check_step(time: f64, dt: f64) -> Result<()> {
    if time.is_finite() && dt.is_finite() && dt > 0.0 {
        return Ok(());
    }
    refuse(format!("a step of {dt} at t = {time} cannot be taken; give finite times, and a step above 0"))
}

/// A count of steps, from the number that a saved state holds it in.
pub(crate) fn saved_count(number: f64) -> Result<u64> {
    if number as u64 as f64 == number {
        return Ok(number as u64);
    }
    refuse(format!("the saved state counts {number} steps; give a state as it was saved"))
}

/// Refuses a saved state that is not `length` finite numbers.
pub(crate) fn check_saved(state: &[f64], length: usize) -> Result<()> {
    if state.len() == length && state.iter().all(|value| value.is_finite()) {
        return Ok(());
    }
    refuse(format!(
        "the saved state has {} values, and this run needs {length} finite ones; restart with the same scheme and grid",
        state.len()
    ))
}
