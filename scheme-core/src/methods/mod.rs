//! Methods that no declaration describes. They are written by hand, plainly, in `f64`.

mod extrapolated;
mod holly_preissmann;

use std::any::Any;
use std::fmt::Debug;
use std::ops::RangeInclusive;

use crate::error::{Result, refuse};
use crate::sweep::Advance;
use crate::{Error, Float};
pub use extrapolated::Extrapolated;
pub use holly_preissmann::HollyPreissmann;

/// Takes one step on a periodic line, in place.
pub type Step = Box<dyn FnMut(&mut [f64]) + Send>;

/// A way to carry a periodic line at constant velocity. Run it with
/// [`Plan::for_method`](crate::Plan::for_method).
pub trait Method: Debug + Send + Sync {
    /// The order of accuracy on smooth data.
    fn order(&self) -> usize;

    /// The Courant numbers `c >= 0` at which it is stable.
    fn stable(&self) -> RangeInclusive<f64>;

    /// Prepares to step a line of `cells` cells at `c >= 0`. The caller mirrors other flows.
    fn start(&self, c: f64, cells: usize) -> Result<Step>;
}

struct Mirrored {
    step: Step,
    is_mirrored: bool,
}

impl Advance<f64> for Mirrored {
    fn advance(&mut self, field: &mut [f64], _: &mut [Vec<f64>], steps: u64) {
        let turn = |field: &mut [f64]| self.is_mirrored.then(|| field.reverse());
        turn(field);
        (0..steps).for_each(|_| (self.step)(field));
        turn(field);
    }
}

pub(crate) fn sweep<T: Float>(
    method: &dyn Method,
    c: f64,
    cells: usize,
    allows_unstable: bool,
) -> Result<Box<dyn Advance<T>>> {
    let Some(speed) = scheme_algebra::rational::snap(c.abs()).as_ref().map(scheme_algebra::rational::to_f64)
    else {
        return refuse(format!("c is {c}; it must be a finite number"));
    };
    let stable = method.stable();
    if !allows_unstable && !stable.contains(&speed) {
        let (low, high) = stable.into_inner();
        let message = format!(
            "the method is unstable at c = {speed}: its stable set is [{low}, {high}]; change the step, or allow unstable runs"
        );
        return Err(Error::Unstable(message));
    }
    let sweep: Box<dyn Advance<f64>> =
        Box::new(Mirrored { step: method.start(speed, cells)?, is_mirrored: c < 0.0 });
    let in_any_precision: Box<dyn Any> = Box::new(sweep);
    in_any_precision
        .downcast()
        .map(|sweep| *sweep)
        .or_else(|_| refuse("this method runs only in f64; use that precision, or a declared scheme"))
}
