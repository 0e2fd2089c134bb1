//! The fluxes of a stream function.

use scheme_core::{Boundary, Float};

use super::{Component, sample};
use crate::error::Result;
use crate::grid::Grid;

/// The two ends of a periodic axis are taken to agree if they do so to this share of the largest value.
const SEAM: f64 = 1e-9;

/// The values at the cells' corners are rounded to a common grain. Their differences are then
/// exact, and what leaves a cell is exactly what enters it.
pub(super) fn fill<T: Float>(
    stream: &Component,
    grid: &Grid,
    time: f64,
    dt: f64,
    faces: &mut [Vec<T>],
) -> Result<()> {
    let [nx, ny] = [0, 1].map(|axis| grid.axes[axis].cells());
    let mut corners = match stream {
        Component::File(records) => records.on_faces(&[0, 1], grid, time)?,
        _ => vec![0.0; (nx + 1) * (ny + 1)],
    };
    if let Component::Expression(expression) = stream {
        sample(expression, &grid.places(&[0, 1]), time, &mut corners, |values, _, line| {
            line.copy_from_slice(values)
        });
    }
    let most = |most: f64, value: f64| if value.is_finite() { most.max(value.abs()) } else { most };
    let (scale, largest) = (dt / grid.unit_volume(), corners.iter().copied().fold(0.0, most));
    let steepest = [1, nx + 1]
        .into_iter()
        .flat_map(|step| corners.iter().zip(&corners[step..]).map(|(a, b)| b - a))
        .fold(0.0, most);
    let grain = ((largest * f64::EPSILON).max(steepest * T::EPSILON) * 8.0 * scale)
        .max(f64::MIN_POSITIVE)
        .log2()
        .ceil()
        .exp2();
    corners.iter_mut().for_each(|value| *value = (*value * scale / grain).round_ties_even() * grain);

    for (axis, along, across, count) in [(0, nx, nx + 1, ny), (1, ny * (nx + 1), 1, nx)] {
        let rise = corners[along] - corners[0];
        let misses = |i: usize| (corners[i * across + along] - corners[i * across] - rise).abs();
        if grid.boundaries[axis] == Boundary::Periodic
            && (0..=count).all(|i| misses(i) <= SEAM * largest * scale + 2.0 * grain)
        {
            (0..=count).for_each(|i| corners[i * across + along] = corners[i * across] + rise);
        }
    }
    faces.iter_mut().for_each(Vec::clear);
    faces[0].extend(corners.iter().zip(&corners[nx + 1..]).map(|(below, above)| T::from_f64(above - below)));
    corners
        .chunks_exact(nx + 1)
        .for_each(|row| faces[1].extend(row.windows(2).map(|pair| T::from_f64(pair[0] - pair[1]))));
    Ok(())
}
