use std::ops::RangeInclusive;

use super::{Method, Step};
use crate::error::{Result, zeros};

/// Cubic Hermite interpolation between two cells, carrying the slope as a second field
/// (Steinle 1993, equation 2.51). The slopes start as centred differences.
#[derive(Clone, Copy, Debug, Default)]
pub struct HollyPreissmann;

impl Method for HollyPreissmann {
    fn order(&self) -> usize {
        3
    }

    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=1.0
    }

    fn start(&self, c: f64, cells: usize) -> Result<Step> {
        let mut slopes: Vec<f64> = zeros(cells)?;
        let mut is_first = true;
        Ok(Box::new(move |line| {
            if std::mem::take(&mut is_first) {
                (0..cells)
                    .for_each(|j| slopes[j] = (line[(j + 1) % cells] - line[(j + cells - 1) % cells]) / 2.0);
            }
            let mut behind = (line[cells - 1], slopes[cells - 1]);
            for (value, slope) in line.iter_mut().zip(&mut slopes) {
                // The cubic in the distance upwind that has both cells' values and slopes.
                let (rise, here) = (*value - behind.0, (*value, *slope));
                let (square, cube) = (2.0 * here.1 + behind.1 - 3.0 * rise, 2.0 * rise - here.1 - behind.1);
                *value += c * (c * (square + c * cube) - here.1);
                *slope -= c * (2.0 * square + 3.0 * c * cube);
                behind = here;
            }
        }))
    }
}
