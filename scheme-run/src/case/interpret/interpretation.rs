//! What is made of a case's inputs.

use crate::case::domain::Domain;
use crate::case::remarks::Remarks;

pub(crate) struct Interpretation {
    pub domain: Domain,
    /// What turns the numbers in each file of the flow into the run's units, along rising coordinates.
    pub factors: [f64; 4],
    pub remarks: Remarks,
}
