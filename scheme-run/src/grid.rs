//! Uniform periodic grids.

use crate::Case;
use crate::error::{Result, refuse};
use crate::expression::Constants;
use crate::files::Array;

/// The names of the axes.
pub(crate) const AXES: [&str; 2] = ["x", "y"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Axis {
    pub start: f64,
    pub end: f64,
    pub cells: usize,
}

impl Axis {
    pub fn width(&self) -> f64 {
        (self.end - self.start) / self.cells as f64
    }

    /// The place that is so many cells from the start.
    pub fn at(&self, cells: f64) -> f64 {
        self.start + (self.end - self.start) * cells / self.cells as f64
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Grid {
    /// x first.
    pub axes: Vec<Axis>,
}

fn extent(text: &str, constants: &Constants) -> Result<(f64, f64)> {
    let Some((start, end)) = text.split_once(':') else {
        return refuse(format!("--domain {text}: write both ends, as in 0:1"));
    };
    match (constants.number("--domain", start)?, constants.number("--domain", end)?) {
        (start, end) if start < end && (end - start).is_normal() => Ok((start, end)),
        _ => refuse(format!("--domain {text} has no usable length; put the lower end first")),
    }
}

impl Grid {
    /// The grid of the options, and of the initial file if there is one.
    pub fn new(case: &Case, file: Option<&Array>, constants: &Constants) -> Result<Self> {
        let shape = match file {
            Some(file) if !case.cells.is_empty() && case.cells != file.shape => {
                return refuse(format!(
                    "--cells is {:?}, but the initial file has {:?} (x first); leave --cells out",
                    case.cells, file.shape
                ));
            }
            Some(file) => &file.shape,
            None if case.cells.is_empty() => {
                return refuse("the number of cells is missing; give it, as in --cells 200");
            }
            None => &case.cells,
        };
        if shape.contains(&0) {
            return refuse("the grid has zero cells; give at least one along each axis");
        }
        if !(1..=AXES.len()).contains(&shape.len()) {
            return refuse(format!("the grid has {} axes; use one or two", shape.len()));
        }
        if !case.domain.is_empty() && case.domain.len() != shape.len() {
            return refuse(format!(
                "--domain has {} ranges and the grid {} axes; give one range for each",
                case.domain.len(),
                shape.len()
            ));
        }
        let axis = |(i, &cells): (usize, &usize)| {
            let from_file = file.and_then(|file| file.extents.get(i).copied().flatten());
            let (start, end) = case
                .domain
                .get(i)
                .map(|text| extent(text, constants))
                .transpose()?
                .or(from_file)
                .unwrap_or((0.0, 1.0));
            Ok(Axis { start, end, cells })
        };
        Ok(Self { axes: shape.iter().enumerate().map(axis).collect::<Result<_>>()? })
    }

    pub fn shape(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.cells).collect()
    }

    /// The number of cells, or `usize::MAX` if it is more.
    pub fn cells(&self) -> usize {
        self.axes.iter().fold(1, |product, axis| axis.cells.saturating_mul(product))
    }

    pub fn cell_volume(&self) -> f64 {
        self.axes.iter().map(Axis::width).product()
    }

    /// A cell's index along one axis.
    pub fn index(&self, cell: usize, axis: usize) -> usize {
        self.axes[..axis].iter().fold(cell, |rest, inner| rest / inner.cells) % self.axes[axis].cells
    }
}
