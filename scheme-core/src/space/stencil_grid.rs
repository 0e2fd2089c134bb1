//! Where a stencil's samples, slopes and targets lie in the arrays of a grid.

use num_traits::{ToPrimitive, Zero};
use scheme_algebra::rational::ratio;
use scheme_algebra::{Rational, Stencil};

/// The whole number at or below.
pub(crate) fn whole(value: &Rational) -> i32 {
    value.floor().to_integer().to_i32().unwrap_or(0)
}

/// How far each sample lies from the row's first, on a grid.
pub(crate) fn sample_steps(row: &Stencil) -> Vec<i32> {
    let offsets = row.samples().offsets();
    offsets.iter().map(|offset| whole(&(offset - &offsets[0]))).collect()
}

/// In cells, from a grid's first sample to its first target, if row `j` starts at sample `j + lead`.
pub(crate) fn first_target(interior: &Stencil, lead: i32) -> Rational {
    interior.target().centre() - &interior.samples().offsets()[0] + ratio(lead.into(), 1)
}

/// The slopes of a whole grid. They are a cell apart, at all such places within the span of the samples.
pub(crate) struct SlopeGrid {
    /// From the grid's first sample to its first slope.
    origin: Rational,
    /// The slopes less the samples.
    pub extra: i32,
}

impl SlopeGrid {
    /// `None` if the stencil reads no slope.
    pub fn of(interior: &Stencil) -> Option<Self> {
        let (slope, _) = interior.slopes().first()?;
        let margin = if interior.samples().are_averages() { ratio(1, 2) } else { Rational::zero() };
        let from_boundary = slope - &interior.samples().offsets()[0] + &margin;
        let origin = &from_boundary - from_boundary.floor() - &margin;
        Some(Self { extra: whole(&(margin - &origin)), origin })
    }

    /// The index of each slope of a row, less that of its first sample.
    pub fn steps(&self, row: &Stencil) -> Vec<i32> {
        let first = &row.samples().offsets()[0] + &self.origin;
        row.slopes().iter().map(|(offset, _)| whole(&(offset - &first))).collect()
    }
}
