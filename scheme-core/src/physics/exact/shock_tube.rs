//! The Riemann problem of an ideal gas.

use super::bisect;
use crate::base::{Result, refuse};

/// Gas that starts in one state on each side of `x = 0`. States are `[rho, vx, p]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShockTube {
    gamma: f64,
    sides: [[f64; 3]; 2],
    pressure: f64,
    velocity: f64,
}

/// The gain in velocity across the wave that takes a state to `pressure`, and the density behind it.
fn across(gamma: f64, [rho, _, p]: [f64; 3], pressure: f64) -> (f64, f64) {
    let ratio = pressure / p;
    let b = (gamma - 1.0) / (gamma + 1.0);
    if ratio > 1.0 {
        let gain = (pressure - p) * (2.0 / ((gamma + 1.0) * rho * (pressure + b * p))).sqrt();
        return (gain, rho * (ratio + b) / (b * ratio + 1.0));
    }
    let sound = (gamma * p / rho).sqrt();
    (
        2.0 * sound * (ratio.powf((gamma - 1.0) / (2.0 * gamma)) - 1.0) / (gamma - 1.0),
        rho * ratio.powf(1.0 / gamma),
    )
}

impl ShockTube {
    /// The flow from these states. It is refused if they part so fast that a vacuum opens.
    pub fn new(gamma: f64, left: [f64; 3], right: [f64; 3]) -> Result<Self> {
        let is_physical = |[rho, u, p]: [f64; 3]| rho > 0.0 && p > 0.0 && (rho + u + p).is_finite();
        if !(gamma > 1.0 && gamma.is_finite() && is_physical(left) && is_physical(right)) {
            return refuse(
                "a shock tube needs gamma above 1, and finite states of positive density and pressure",
            );
        }
        let gains = |pressure: f64| [left, right].map(|side| across(gamma, side, pressure).0);
        let mismatch = |pressure: f64| gains(pressure).iter().sum::<f64>() + right[1] - left[1];
        if mismatch(0.0) >= 0.0 {
            return refuse("these states part so fast that a vacuum opens; bring their velocities closer");
        }
        let mut high = left[2].max(right[2]);
        while mismatch(high) < 0.0 {
            high *= 2.0;
        }
        let pressure = bisect(mismatch, 0.0, high);
        let [left_gain, right_gain] = gains(pressure);
        let velocity = (left[1] + right[1] + right_gain - left_gain) / 2.0;
        if !velocity.is_finite() {
            return refuse("the pressure between these states overflows; rescale them");
        }
        Ok(Self { gamma, sides: [left, right], pressure, velocity })
    }

    /// The pressure between the outer waves.
    pub fn star_pressure(&self) -> f64 {
        self.pressure
    }

    /// The velocity there, which is that of the contact.
    pub fn star_velocity(&self) -> f64 {
        self.velocity
    }

    /// The densities left and right of the contact.
    pub fn star_densities(&self) -> [f64; 2] {
        self.sides.map(|side| across(self.gamma, side, self.pressure).1)
    }

    /// The state at `x/t = speed`.
    pub fn at(&self, speed: f64) -> [f64; 3] {
        let (side, sign) = if speed < self.velocity { (0, -1.0) } else { (1, 1.0) };
        let gamma = self.gamma;
        let outer @ [rho, u, p] = self.sides[side];
        let star = [self.star_densities()[side], self.velocity, self.pressure];
        let sound = (gamma * p / rho).sqrt();
        let outward = sign * (speed - u);
        if self.pressure > p {
            let shock = sound * (((gamma + 1.0) * self.pressure / p + gamma - 1.0) / (2.0 * gamma)).sqrt();
            return if outward > shock { outer } else { star };
        }
        if outward >= sound {
            return outer;
        }
        if sign * (speed - self.velocity) <= (gamma * self.pressure / star[0]).sqrt() {
            return star;
        }
        let share = (2.0 + (gamma - 1.0) * outward / sound) / (gamma + 1.0);
        let expansion = share.powf(2.0 / (gamma - 1.0));
        [rho * expansion, speed - sign * sound * share, p * expansion * share * share]
    }
}
