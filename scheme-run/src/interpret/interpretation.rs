//! What is made of a case's inputs.

use crate::grid::Grid;
use crate::remarks::Remarks;

pub(crate) struct Interpretation {
    pub grid: Grid,
    /// What turns the numbers in each file of the flow into the run's units, along rising coordinates.
    pub factors: [f64; 4],
    pub remarks: Remarks,
}
