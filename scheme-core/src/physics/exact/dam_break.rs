//! The breaking of a dam, after Stoker (1957) and Ritter (1892).

use super::bisect;
use crate::base::{Result, refuse};

/// Shallow water that starts at rest, with one depth on each side of `x = 0`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DamBreak {
    gravity: f64,
    deep: f64,
    middle: f64,
    shallow: f64,
    /// 1 if the water flows to the right, and -1 if to the left.
    direction: f64,
}

impl DamBreak {
    /// The flow from these depths. One of them may be 0.
    pub fn new(gravity: f64, left: f64, right: f64) -> Result<Self> {
        let deep = left.max(right);
        let shallow = left.min(right);
        if !(gravity > 0.0 && deep > 0.0 && shallow >= 0.0 && (gravity + left + right).is_finite()) {
            return refuse(
                "a dam break needs positive gravity and finite depths, neither negative and not both 0",
            );
        }
        let mismatch =
            |h: f64| (h - shallow) * (0.5 / h + 0.5 / shallow).sqrt() - 2.0 * (deep.sqrt() - h.sqrt());
        let middle = if shallow > 0.0 { bisect(mismatch, shallow, deep) } else { 0.0 };
        Ok(Self { gravity, deep, middle, shallow, direction: if left < right { -1.0 } else { 1.0 } })
    }

    /// The depth between the fan and the bore.
    pub fn middle_depth(&self) -> f64 {
        self.middle
    }

    /// The depth and the velocity at `x/t = speed`.
    pub fn at(&self, speed: f64) -> [f64; 2] {
        let Self { gravity, deep, middle, shallow, direction } = *self;
        let speed = direction * speed;
        let head = (gravity * deep).sqrt();
        let tail = (gravity * middle).sqrt();
        let front = if shallow > 0.0 {
            (gravity * middle * (middle + shallow) / (2.0 * shallow)).sqrt()
        } else {
            2.0 * head
        };
        if speed >= front {
            return [shallow, 0.0];
        }
        let celerity = ((2.0 * head - speed) / 3.0).max(tail).min(head);
        [celerity * celerity / gravity, direction * 2.0 * (head - celerity)]
    }
}
