//! Jumps in Burgers's equation.

use crate::base::{Result, refuse};

/// The solution at `x/t = speed` that starts as `left` and `right`: a shock or a fan.
pub fn burgers_riemann(left: f64, right: f64, speed: f64) -> f64 {
    if left <= right {
        speed.max(left).min(right)
    } else if speed < (left + right) / 2.0 {
        left
    } else {
        right
    }
}

/// The solution that starts as one value on an interval, and as another on the rest of an endless line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BurgersBox {
    ends: [f64; 2],
    inside: f64,
    outside: f64,
}

impl BurgersBox {
    /// The box of height `inside` between `ends`.
    pub fn new(ends: [f64; 2], inside: f64, outside: f64) -> Result<Self> {
        if ends[0] < ends[1] && [ends[0], ends[1], inside, outside].iter().all(|value| value.is_finite()) {
            return Ok(Self { ends, inside, outside });
        }
        refuse("a box needs finite values and two finite ends; give the lower end first")
    }

    /// The value at `x` and a time that is not negative, even after the fan has caught the shock.
    pub fn at(&self, x: f64, time: f64) -> f64 {
        let Self { ends: [low, high], inside, outside } = *self;
        if inside < outside {
            return -Self { ends: [-high, -low], inside: -inside, outside: -outside }.at(-x, time);
        }
        // In the frame of the outer flow the area of the box is kept.
        let x = x - low - outside * time;
        let width = high - low;
        let height = inside - outside;
        let is_caught = height * time > 2.0 * width;
        let shock =
            if is_caught { (2.0 * width * height * time).sqrt() } else { width + height * time / 2.0 };
        if x > 0.0 && x < shock { (outside + x / time).min(inside) } else { outside }
    }
}
