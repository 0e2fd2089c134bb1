use crate::base::{Float, Result, refuse};
use crate::grid::boundary::{Boundaries, Boundary};

/// The second difference is taken this many times.
const REACH: usize = 4;

/// Applies Shapiro's filter to a line (Steinle 1993, equation 4.1). It can follow any step.
///
/// A wave of `k dx` radians a cell is multiplied by `1 - sin^8(k dx/2)`, so the shortest is removed.
/// The sum is kept, for the line is reflected at a wall or an open boundary. It is **not positive**.
///
/// ```
/// let mut line = [3.0, 1.0, 3.0, 1.0];
/// scheme_core::methods::shapiro(&mut line, scheme_core::Boundary::Periodic);
/// assert_eq!(line, [2.0; 4]);
/// ```
pub fn shapiro<T: Float>(line: &mut [T], boundary: Boundary) {
    if !line.is_empty() {
        filter(line, line.len(), 1, boundary);
    }
}

/// Applies [`shapiro`] along each axis of a grid. `shape` lists x first, and x varies fastest.
pub fn shapiro_grid<T: Float>(field: &mut [T], shape: &[usize], boundaries: &[Boundary]) -> Result<()> {
    let cells = shape.iter().try_fold(1usize, |product, &count| product.checked_mul(count));
    if cells != Some(field.len()) || field.is_empty() || boundaries.len() != shape.len() {
        return refuse(format!(
            "a grid of {shape:?} cells does not fit {} values and {} boundaries; give a value for each cell and a boundary for each axis",
            field.len(),
            boundaries.len()
        ));
    }
    let mut stride = 1;
    for (&cells, &boundary) in shape.iter().zip(boundaries) {
        for block in field.chunks_mut(stride * cells) {
            (0..stride).for_each(|first| filter(&mut block[first..], cells, stride, boundary));
        }
        stride *= cells;
    }
    Ok(())
}

fn filter<T: Float>(values: &mut [T], cells: usize, stride: usize, boundary: Boundary) {
    let boundaries = Boundaries::from(if boundary.is_periodic() { boundary } else { Boundary::Wall });
    let read = |cell: isize| values[boundaries.image(cell, cells).cell * stride].to_f64();
    let beyond: [f64; REACH] = std::array::from_fn(|k| read((cells + k) as isize));
    let mut window: [f64; 2 * REACH + 1] = std::array::from_fn(|k| read(k as isize - REACH as isize - 1));
    for cell in 0..cells {
        window.copy_within(1.., 0);
        let next = cell + REACH;
        window[2 * REACH] = if next < cells { values[next * stride].to_f64() } else { beyond[next - cells] };
        let mut rough = window;
        for pass in 1..=REACH {
            (0..=2 * (REACH - pass))
                .for_each(|k| rough[k] = (2.0 * rough[k + 1] - (rough[k] + rough[k + 2])) / 4.0);
        }
        values[cell * stride] = T::from_f64(window[REACH] - rough[0]);
    }
}
