//! The interface of a method in space that is no declared scheme.

use std::fmt::Debug;
use std::ops::RangeInclusive;

use crate::base::{Error, Result};
use crate::grid::boundary::Boundary;

/// A Courant number may pass a limit by this share of itself, which is rounding.
pub(crate) const SLACK: f64 = 4.0 * f64::EPSILON;

/// A way to solve `u_t + (w u)_x = 0` in 1-D.
pub trait Method: Debug + Send + Sync {
    /// The order of accuracy on smooth data, at constant velocity on a periodic 1-D grid.
    fn order(&self) -> usize;

    /// What a method that is not linear promises to show on a smooth wave. Clipping can make that
    /// less than [`Self::order`], and not a whole number.
    fn least_order(&self) -> Option<f64> {
        None
    }

    /// The order in a steady flow that varies along the line.
    fn varying_order(&self) -> usize {
        1
    }

    /// The sizes of Courant number at which it is stable, and keeps any bounds that it promises.
    fn stable(&self) -> RangeInclusive<f64>;

    /// Refuses a flow whose Courant numbers, in size, span `speeds`, unless it is a stable one.
    fn check_speeds(&self, speeds: RangeInclusive<f64>) -> Result<()> {
        check_within(speeds, self.stable())
    }

    /// Refuses data that it cannot advect, naming the cell.
    fn check_data(&self, _field: &[f64]) -> Result<()> {
        Ok(())
    }

    /// A sentence on what it might be expected to do, and does not.
    fn caveat(&self) -> Option<&'static str> {
        None
    }

    /// How many further fields it keeps between steps: see [`Line::carried`].
    fn carried(&self) -> usize {
        0
    }

    /// About how much working storage a [`Step`] has, in copies of its line.
    fn line_copies(&self) -> usize {
        4
    }

    /// Working storage for lines of `cells` cells, of which there is at least one.
    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>>;
}

/// Takes a [`Method`]'s steps. It remembers nothing of the field, so it can serve many lines.
pub trait Step: Send {
    /// Does what depends on the flow alone. It is called whenever [`Line::courant`] has changed.
    fn prepare(&mut self, _courant: &[f64]) -> Result<()> {
        Ok(())
    }

    /// Takes one step. Returns the flux, times `dt/dx`, through the first face and the last.
    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2];
}

/// What a [`Step`] acts on. Face `j` is the lower face of cell `j`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Line<'a> {
    /// The cells.
    pub values: &'a mut [f64],
    /// The further fields that the method keeps, one after another, such as earlier time levels.
    /// Each must be constant where the field is, for sweeps along other axes advect them too.
    pub carried: &'a mut [f64],
    /// The steps taken so far. At 0, nothing in `carried` has been set.
    pub age: u64,
    /// The signed Courant number of each face. It is 0 at a wall, and on a periodic 1-D grid the last
    /// is the first again.
    pub courant: &'a [f64],
    /// The value that enters at the lower and the upper end, where the flow enters.
    pub inflow: [Option<f64>; 2],
}

pub(crate) fn check_within(speeds: RangeInclusive<f64>, stable: RangeInclusive<f64>) -> Result<()> {
    let (least, most) = speeds.into_inner();
    let (low, high) = stable.into_inner();
    let speed = match () {
        () if most > high * (1.0 + SLACK) => most,
        () if least < low * (1.0 - SLACK) => least,
        () => return Ok(()),
    };
    Err(Error::Unstable(format!(
        "the method loses its bounds or is unstable at c = {speed}: its stable set is [{low}, {high}]; change the step, or allow unstable runs"
    )))
}
