//! An operator that is planned for one shape of array.

use super::sweeps::Sweep;
use crate::base::{Float, Result, debug_by_fields, refuse};

/// A stencil along one axis of arrays of one shape. [`OperatorPlan`](crate::OperatorPlan) makes it.
///
/// Shapes list x first, and arrays are stored `[z][y][x]`. Applying it allocates nothing, and the number of
/// threads changes no bit. Values are not checked: a NaN spreads to the targets that depend on it.
pub struct StencilOperator<T> {
    pub(super) sweep: Box<dyn Sweep<T>>,
    pub(super) shape: Vec<usize>,
    pub(super) slopes_shape: Option<Vec<usize>>,
    pub(super) output_shape: Vec<usize>,
    pub(super) first_target: f64,
}

debug_by_fields!(StencilOperator<T>: shape, output_shape);

impl<T: Float> StencilOperator<T> {
    /// The shape of the result. On a bounded axis, the faces of cells are one more than the cells, and the midpoints
    /// of points one fewer.
    pub fn output_shape(&self) -> &[usize] {
        &self.output_shape
    }

    /// The shape of the slopes, if the stencil reads any. They are a cell apart, at all such places within the grid.
    pub fn slopes_shape(&self) -> Option<&[usize]> {
        self.slopes_shape.as_deref()
    }

    /// How many cells the first target lies past the first sample, such as 0.5 for a staggered derivative. The
    /// others follow a cell apart.
    pub fn first_target(&self) -> f64 {
        self.first_target
    }

    /// Fills `out` with the targets of the samples `u`, in the units of the spacing.
    pub fn apply(&mut self, u: &[T], out: &mut [T]) -> Result<()> {
        self.apply_with_slopes(u, &[], out)
    }

    /// [`apply`](Self::apply), for a stencil that reads first derivatives too. They are in the units of the spacing.
    pub fn apply_with_slopes(&mut self, u: &[T], slopes: &[T], out: &mut [T]) -> Result<()> {
        match (&self.slopes_shape, slopes.is_empty()) {
            (Some(_), true) => return refuse("the stencil reads slopes too; give them"),
            (None, false) => return refuse("the stencil reads no slopes; leave them out"),
            (Some(shape), false) => check_length("the slopes have", slopes.len(), shape)?,
            (None, true) => {}
        }
        check_length("the array has", u.len(), &self.shape)?;
        check_length("the output has", out.len(), &self.output_shape)?;
        self.sweep.apply([u, slopes], out);
        Ok(())
    }
}

fn check_length(subject: &str, length: usize, shape: &[usize]) -> Result<()> {
    let needed: usize = shape.iter().product();
    if length == needed {
        return Ok(());
    }
    refuse(format!("{subject} {length} values; give {needed}, for the shape {shape:?}"))
}
