//! A line of cells, and the few operations from which every method is made.

use crate::base::{Result, zeros};
use crate::grid::boundary::Boundary;

/// The cell whose value stands at `cell`, which may be beyond an end.
pub(crate) fn source_cell(cell: isize, cells: usize, boundary: Boundary) -> usize {
    let last = cells as isize - 1;
    (if boundary.is_periodic() { cell.rem_euclid(last + 1) } else { cell.clamp(0, last) }) as usize
}

/// A line with ghost cells. Beyond an end that is not periodic lies the inflow value, or else the end's own.
pub(crate) struct Padded {
    values: Vec<f64>,
    ghosts: usize,
    boundary: Boundary,
}

impl Padded {
    pub fn new(cells: usize, ghosts: usize, boundary: Boundary) -> Result<Self> {
        Ok(Self { values: zeros(cells + 2 * ghosts)?, ghosts, boundary })
    }

    pub fn cells(&self) -> &[f64] {
        &self.values[self.ghosts..self.values.len() - self.ghosts]
    }

    /// Changes the cells, and then fills the ghosts.
    pub fn change(&mut self, inflow: [Option<f64>; 2], change: impl FnOnce(&mut [f64])) {
        let cells = self.cells().len();
        let ghosts = self.ghosts;
        change(&mut self.values[ghosts..ghosts + cells]);
        for (first, inflow) in [0, ghosts + cells].into_iter().zip(inflow) {
            for at in first..first + ghosts {
                let source = source_cell(at as isize - ghosts as isize, cells, self.boundary);
                self.values[at] = inflow.unwrap_or(self.values[ghosts + source]);
            }
        }
    }

    pub fn load(&mut self, values: &[f64], inflow: [Option<f64>; 2]) {
        self.change(inflow, |cells| cells.copy_from_slice(values));
    }

    /// The `reach` cells on each side of a face.
    pub fn around(&self, face: usize, reach: usize) -> &[f64] {
        &self.values[face + self.ghosts - reach..][..2 * reach]
    }

    /// The `N` cells whose middle is the face.
    pub fn window<const N: usize>(&self, face: usize) -> [f64; N] {
        let cells = self.around(face, N / 2);
        std::array::from_fn(|k| cells[k])
    }

    /// The same, in the order in which a flow with the sign of `c` passes them.
    pub fn along<const N: usize>(&self, face: usize, c: f64) -> [f64; N] {
        let mut cells = self.window(face);
        if c < 0.0 {
            cells.reverse();
        }
        cells
    }

    pub fn jump(&self, face: usize) -> f64 {
        let [below, above] = self.window(face);
        above - below
    }

    /// The jumps `du_-3` to `du_2` that a limiter reads.
    pub fn jumps_along(&self, face: usize, c: f64) -> [f64; 6] {
        let cells: [f64; 8] = self.along(face, c);
        std::array::from_fn(|k| cells[k + 1] - cells[k])
    }

    /// The upwind flux.
    pub fn donated(&self, face: usize, c: f64) -> f64 {
        c * self.along::<2>(face, c)[0]
    }
}

/// A flux along the flow, as one along the axis.
pub(crate) fn directed(flux: f64, c: f64) -> f64 {
    if c < 0.0 { -flux } else { flux }
}

pub(crate) fn fill(values: &mut [f64], value: impl Fn(usize) -> f64) {
    values.iter_mut().enumerate().for_each(|(at, slot)| *slot = value(at));
}

/// Moves the fluxes between the cells, and returns those at the ends.
pub(crate) fn exchange(values: &mut [f64], flux: &[f64]) -> [f64; 2] {
    values.iter_mut().zip(flux.windows(2)).for_each(|(value, faces)| *value -= faces[1] - faces[0]);
    [flux[0], flux[values.len()]]
}

/// The share of a cell that its two faces carry out.
pub(crate) fn drained(faces: &[f64]) -> f64 {
    faces[1].max(0.0) - faces[0].min(0.0)
}

/// `(|b| - |a|)/(|b| + |a|)`, which is 0 where both are.
pub(crate) fn contrast(a: f64, b: f64) -> f64 {
    let sum = a.abs() + b.abs();
    if sum == 0.0 { 0.0 } else { (b.abs() - a.abs()) / sum }
}

/// Whether a face is the first or last of a line that has ends.
pub(crate) fn is_end(face: usize, cells: usize, boundary: Boundary) -> bool {
    !boundary.is_periodic() && (face == 0 || face == cells)
}
