use std::ops::RangeInclusive;

use super::{Method, Step};
use crate::error::{Result, zeros};
use crate::{Plan, Scheme};

/// Richardson extrapolation in time, as Khaliq and Twizell use it (Steinle 1993, equations 3.28
/// to 3.32). Each pair of steps is combined with one step of twice the length, so that the leading
/// time error cancels. The error in space remains.
#[derive(Clone, Debug)]
pub struct Extrapolated {
    base: Scheme,
    time_order: u8,
    stable: RangeInclusive<f64>,
}

impl Extrapolated {
    /// Extrapolates a two-level scheme whose order in time is `time_order`. `stable` is a claim,
    /// which [`verify::method`](crate::verify::method) tests.
    pub fn new(base: Scheme, time_order: u8, stable: RangeInclusive<f64>) -> Self {
        Self { base, time_order, stable }
    }
}

impl Method for Extrapolated {
    fn order(&self) -> usize {
        self.base.order()
    }

    fn stable(&self) -> RangeInclusive<f64> {
        self.stable.clone()
    }

    fn start(&self, c: f64, cells: usize) -> Result<Step> {
        let stepper = |c: f64| Plan::new(&self.base, c).allow_unstable(true).build::<f64>(cells);
        let (mut short, mut long, mut leap) = (stepper(c)?, stepper(2.0 * c)?, zeros(cells)?);
        let share = 1.0 / (f64::from(self.time_order).exp2() - 1.0);
        let mut is_second = false;
        Ok(Box::new(move |line| {
            if !is_second {
                leap.copy_from_slice(line);
            }
            // These fail only on a field that has blown up, which the caller then reports.
            if short.advance(line, 1).is_ok() && is_second && long.advance(&mut leap, 1).is_ok() {
                line.iter_mut().zip(&leap).for_each(|(value, leapt)| *value += share * (*value - leapt));
            }
            is_second = !is_second;
        }))
    }
}
