//! The order that a split run really has.

use std::fmt;

use super::Split;
use crate::grid::boundary::Boundary;

/// How a flow varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variation {
    /// It is the same everywhere and always.
    Constant,
    /// It varies in space alone.
    Steady,
    /// It varies in time, and perhaps in space.
    Unsteady,
}

/// An order of accuracy in the mean error on smooth data. It displays as a sentence with the reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accuracy {
    order: usize,
    reason: &'static str,
}

impl Accuracy {
    /// The order.
    pub fn order(&self) -> usize {
        self.order
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "The order is {}{}.", self.order, self.reason)
    }
}

impl Split {
    /// The order in such a flow on this grid.
    pub fn accuracy(&self, flow: Variation) -> Accuracy {
        let has = |holds: fn(Boundary) -> bool| self.axes.iter().any(|axis| holds(axis.boundary));
        let varies = flow != Variation::Constant || has(Boundary::is_closed);
        let is_split = self.axes.len() > 1;
        let has_memory = !self.carried.is_empty();
        let limits = [
            (true, self.method.order(), ""),
            (varies, self.method.varying_order(), ", since each face's flux ignores how the flow varies"),
            (varies && is_split, 2, ", which the splitting by axes sets"),
            (
                varies && is_split && has_memory,
                1,
                ", since earlier time levels are carried through the other axes' sweeps",
            ),
            (
                flow == Variation::Unsteady && has_memory,
                1,
                ", since earlier time levels are moved by the present flow",
            ),
            (has(Boundary::is_open), 1, ", since the flux through an open end is the upwind one"),
        ];
        let applied = limits.into_iter().filter(|(applies, ..)| *applies);
        let (_, order, reason) = applied.min_by_key(|(_, order, _)| *order).unwrap_or(limits[0]);
        Accuracy { order, reason }
    }
}
