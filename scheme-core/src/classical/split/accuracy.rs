//! The order that a split run really has.

use std::fmt;

use super::Split;
use crate::grid::boundary::Boundary;
use crate::time::order::{Cause, Order};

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
pub struct Accuracy(Order);

impl Accuracy {
    /// The order.
    pub fn order(&self) -> usize {
        self.0.value
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.reason {
            Some(reason) => write!(f, "The order is {}, since {reason}.", self.order()),
            None => write!(f, "The order is {}.", self.order()),
        }
    }
}

impl Split {
    /// The order in such a flow on this grid.
    pub fn accuracy(&self, flow: Variation) -> Accuracy {
        let has = |holds: fn(Boundary) -> bool| self.axes.iter().any(|axis| holds(axis.boundary));
        let varies = flow != Variation::Constant || has(Boundary::is_closed);
        let is_split = self.axes.len() > 1;
        let has_memory = !self.carried.is_empty();
        let causes = [
            (varies, Cause::FrozenVelocity(self.method.varying_order())),
            (varies && is_split, Cause::SplitAxes),
            (varies && is_split && has_memory, Cause::LevelsAcrossSweeps),
            (flow == Variation::Unsteady && has_memory, Cause::LevelsInUnsteadyFlow),
            (has(Boundary::is_open), Cause::UpwindBoundary),
        ];
        Accuracy(Order::of(self.method.order(), causes))
    }
}
