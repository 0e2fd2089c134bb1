//! The fluxes of a stream function.

use std::sync::{Mutex, PoisonError};

use scheme_core::ranks::Team;
use scheme_core::{Boundary, Float};

use super::Component;
use crate::error::Result;
use crate::grid::Grid;

/// The two ends of a periodic axis are taken to agree if they do so to this share of the largest value.
const SEAM: f64 = 1e-9;

pub(crate) struct Stream {
    pub function: Component,
    /// Along x and y: the window's corners, between those at the two ends of the axis.
    indices: [Vec<usize>; 2],
    places: [Vec<f64>; 3],
    /// Room for the values there, which only an unsteady flow keeps.
    corners: Mutex<Vec<f64>>,
}

impl Stream {
    pub fn new(function: Component, grid: &Grid) -> Self {
        let indices = [0, 1].map(|axis| {
            [0].into_iter()
                .chain(grid.window[axis].start..=grid.window[axis].end)
                .chain([grid.axes[axis].cells()])
                .collect::<Vec<_>>()
        });
        let [x, y] =
            [0, 1].map(|axis| indices[axis].iter().map(|&index| grid.axes[axis].edge(index)).collect());
        Self { function, indices, places: [x, y, vec![0.0]], corners: Mutex::default() }
    }

    /// The values at the cells' corners are rounded to a common grain. Their differences are then
    /// exact, and what leaves a cell is exactly what enters it.
    pub fn fill<T: Float>(
        &self,
        grid: &Grid,
        team: &Team,
        time: f64,
        dt: f64,
        faces: &mut [Vec<T>],
    ) -> Result<()> {
        let Self { function, indices, places, corners } = self;
        let ([nx, ny], mut corners) =
            (indices.each_ref().map(Vec::len), corners.lock().unwrap_or_else(PoisonError::into_inner));
        corners.resize(nx * ny, 0.0);
        let wanted = |axis: usize| Some(indices[axis].clone());
        function.sample(grid, (places, &wanted), time, &mut corners, |values, _, out| {
            out.copy_from_slice(values)
        })?;
        // The window's corners from which a face runs along y, and those from which one runs along x.
        let starts = |axis: usize| (1..ny - 2 + axis).flat_map(move |j| j * nx + 1..(j + 1) * nx - 1 - axis);
        let flux = |corners: &[f64], axis: usize, at: usize| {
            if axis == 0 { corners[at + nx] - corners[at] } else { corners[at] - corners[at + 1] }
        };
        let most = |most: f64, value: f64| if value.is_finite() { most.max(value.abs()) } else { most };
        let steepest = [0, 1].map(|axis| starts(axis).map(|at| flux(&corners, axis, at)).fold(0.0, most));
        let [largest, steepest] =
            team.largest([corners.iter().copied().fold(0.0, most), steepest[0].max(steepest[1])])?;
        let scale = dt / grid.unit_volume();
        let grain = ((largest * f64::EPSILON).max(steepest * T::EPSILON) * 8.0 * scale)
            .max(f64::MIN_POSITIVE)
            .log2()
            .ceil()
            .exp2();
        corners.iter_mut().for_each(|value| *value = (*value * scale / grain).round_ties_even() * grain);

        for (axis, along, across, count) in [(0, 1, nx, ny), (1, nx, 1, nx)] {
            let (last, firsts) = (indices[axis].len() - 1, (0..count).map(|i| i * across));
            let rise = corners[last * along] - corners[0];
            let miss = firsts
                .clone()
                .map(|first| corners[first + last * along] - corners[first] - rise)
                .fold(0.0, most);
            if team.largest([miss])?[0] <= SEAM * largest * scale + 2.0 * grain
                && grid.boundaries[axis] == Boundary::Periodic
            {
                for end in (0..=last).filter(|&i| indices[axis][i] == indices[axis][last]) {
                    firsts.clone().for_each(|first| corners[first + end * along] = corners[first] + rise);
                }
            }
        }
        for (axis, faces) in faces.iter_mut().enumerate() {
            faces.clear();
            starts(axis).for_each(|at| faces.push(T::from_f64(flux(&corners, axis, at))));
        }
        if function.is_steady() {
            *corners = Vec::new();
        }
        Ok(())
    }
}
