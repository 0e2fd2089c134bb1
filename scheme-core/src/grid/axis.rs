//! The cells along one axis.

use crate::base::{Result, refuse};

/// The cells along one axis of a [`Grid`](super::cells::Grid), in rising order.
#[derive(Clone, Debug, PartialEq)]
pub struct Axis {
    ends: [f64; 2],
    cells: usize,
    is_uniform: bool,
    /// These are empty if they follow from the ends. On a long axis they would take more memory than the field.
    edges: Vec<f64>,
    centres: Vec<f64>,
}

impl Axis {
    /// Cells of one width, from `start` to `end`.
    pub fn uniform(start: f64, end: f64, cells: usize) -> Self {
        Self { ends: [start, end], cells, is_uniform: true, edges: Vec::new(), centres: Vec::new() }
    }

    /// Non-uniform cells, with these edges.
    pub fn stretched(edges: Vec<f64>) -> Self {
        let ends = [edges.first(), edges.last()].map(|end| end.copied().unwrap_or_default());
        Self { ends, cells: edges.len().saturating_sub(1), is_uniform: false, edges, centres: Vec::new() }
    }

    /// Where data that are given at the cells lie. By default that is half-way between the edges.
    #[must_use]
    pub fn centred_at(self, centres: Vec<f64>) -> Self {
        Self { centres, ..self }
    }

    pub(super) fn check(&self, name: &str) -> Result<()> {
        let rises = |positions: &[f64]| positions.is_sorted_by(|a, b| a < b);
        if self.cells == 0 {
            refuse("the grid has zero cells; give at least one along each axis")
        } else if !(self.span().is_normal()
            && rises(&self.ends)
            && rises(&self.edges)
            && rises(&self.centres))
        {
            refuse(format!("the positions along {name} must be finite, and rise; put the lower end first"))
        } else if !self.centres.is_empty() && self.centres.len() != self.cells {
            refuse(format!(
                "{name} has {} cells and {} centres; give one for each",
                self.cells,
                self.centres.len()
            ))
        } else {
            Ok(())
        }
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.cells
    }

    /// The lower edge of a cell, or the upper edge of the last.
    ///
    /// # Panics
    /// If `index` is more than the number of cells.
    pub fn edge(&self, index: usize) -> f64 {
        assert!(index <= self.cells, "the axis has no edge {index}");
        match self.edges.get(index) {
            Some(&edge) => edge,
            None if index == self.cells => self.ends[1],
            None => self.at(index as f64),
        }
    }

    pub(crate) fn is_uniform(&self) -> bool {
        self.is_uniform
    }

    pub(crate) fn centre(&self, cell: usize) -> f64 {
        self.centres.get(cell).copied().unwrap_or_else(|| self.at(cell as f64 + 0.5))
    }

    pub(crate) fn span(&self) -> f64 {
        self.ends[1] - self.ends[0]
    }

    pub(crate) fn mean_width(&self) -> f64 {
        self.span() / self.cells as f64
    }

    /// The place that is so many cells from the first edge.
    #[inline]
    pub(crate) fn at(&self, cells: f64) -> f64 {
        if self.is_uniform {
            return self.ends[0] + self.span() * cells / self.cells as f64;
        }
        let cell = (cells as usize).min(self.cells - 1);
        self.edges[cell] + (self.edges[cell + 1] - self.edges[cell]) * (cells - cell as f64)
    }
}
