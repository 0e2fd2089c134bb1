use std::ops::RangeInclusive;

use super::line::{exchange, fill, is_end};
use crate::base::{Result, zeros};
use crate::grid::boundary::Boundary;
use crate::space::method::{Line, Method, Step};

/// Cubic Hermite interpolation between two cells, carrying the slope as a second field
/// (Steinle 1993, equation 2.51). The slopes start as centred differences.
///
/// Each slope is held as the difference of two face values. That is the same scheme, but in flux form.
#[derive(Clone, Copy, Debug, Default)]
pub struct HollyPreissmann;

impl Method for HollyPreissmann {
    fn order(&self) -> usize {
        3
    }

    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }

    fn carried(&self) -> usize {
        1
    }

    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>> {
        Ok(Box::new(HermiteStep { boundary, faces: zeros(cells + 1)?, flux: zeros(cells + 1)? }))
    }
}

struct HermiteStep {
    boundary: Boundary,
    faces: Vec<f64>,
    flux: Vec<f64>,
}

impl Step for HermiteStep {
    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        let u = &*line.values;
        let cells = line.values.len();
        let before = |face: usize| face.checked_sub(1).unwrap_or(cells - 1);
        let after = |face: usize| if face == cells { 0 } else { face };
        fill(&mut self.faces, |face| match face {
            _ if !is_end(face, cells, self.boundary) && line.age > 0 => line.carried[after(face)],
            _ if !is_end(face, cells, self.boundary) => (u[before(face)] + u[after(face)]) / 2.0,
            0 => line.inflow[0].unwrap_or(u[0]),
            _ => line.inflow[1].unwrap_or(u[cells - 1]),
        });
        for (face, &signed) in line.courant.iter().enumerate() {
            let (cell, far) =
                if signed < 0.0 { (after(face), after(face) + 1) } else { (before(face), before(face)) };
            // The parabola in the distance upwind that has both faces' values and the cell's mean.
            let c = signed.abs();
            let near = self.faces[face];
            let (mean, far) = if is_end(face, cells, self.boundary) {
                (0.0, 0.0)
            } else {
                (u[cell] - near, self.faces[far] - near)
            };
            let slope = 3.0 * mean - far;
            let bend = far - 2.0 * mean;
            self.flux[face] = signed * (near + c * (slope + c * bend));
            if face < cells {
                line.carried[face] = near + c * (2.0 * slope + 3.0 * c * bend);
            }
        }
        exchange(line.values, &self.flux)
    }
}
