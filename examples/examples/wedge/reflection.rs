//! A plane shock meets a ramp: Shi (1994), section 6.4.4.
//!
//! The frame is turned so that the ramp is the floor of `[0, 1] x [0, 1/2]`, from `x = 1/4` on.

use scheme_core::laws::{Setup, System};
use scheme_core::{Boundary, Error, Scheme};

const CORNER: f64 = 0.25;

/// The pressure along the floor, when the undisturbed shock would meet it at `x = 0.85`.
pub struct Reflection {
    pub steps: u64,
    pressure: Vec<f64>,
}

/// `[rho, vx, vy, p]` if there were no ramp. Ahead of the shock the speed of sound is 1.
fn undisturbed(mach: f64, angle: f64, [x, y, _]: [f64; 3], time: f64) -> [f64; 4] {
    let (sin, cos) = angle.sin_cos();
    let square = mach * mach;
    if (x - CORNER) * cos - y * sin >= mach * time {
        return [1.4, 0.0, 0.0, 1.0];
    }
    let speed = 5.0 / 6.0 * (mach - 1.0 / mach);
    [1.4 * 6.0 * square / (square + 5.0), speed * cos, -speed * sin, (7.0 * square - 1.0) / 6.0]
}

impl Reflection {
    /// Runs on `cells` by `cells / 2` cells.
    pub fn run(scheme: &Scheme, limiter: &str, mach: f64, degrees: f64, cells: usize) -> Result<Self, Error> {
        let angle = degrees.to_radians();
        let inflow = move |position, time, state: &mut [f64]| {
            state.copy_from_slice(&undisturbed(mach, angle, position, time))
        };
        let mut solver = Setup::new(&System::euler(2, 1.4)?, scheme)
            .limiter_named(limiter)
            .domain(1, 0.0, 0.5)
            .boundary(0, Boundary::Open)
            .prescribe(0, move |ghost, state| inflow(ghost.position, ghost.time, state))
            .boundary(1, Boundary::Wall)
            .prescribe(1, move |ghost, state| {
                if ghost.is_upper || ghost.position[0] < CORNER {
                    inflow(ghost.position, ghost.time, state);
                }
            })
            .build(&[cells, cells / 2])?;
        let mut state = solver.state_from(|position, cell| inflow(position, 0.0, cell))?;
        let steps = solver.advance(&mut state, 0.0, 0.6 * angle.cos() / mach, 0.8)?;
        solver.to_primitive(&mut state)?;
        Ok(Self { steps, pressure: state[3 * state.len() / 4..][..cells].to_vec() })
    }

    fn centre(&self, cell: usize) -> f64 {
        (cell as f64 + 0.5) / self.pressure.len() as f64
    }

    /// Where the shock stands on the floor: the last place at which the pressure falls through 2.
    pub fn foot(&self) -> f64 {
        let cell = self.pressure.iter().rposition(|&p| p >= 2.0).expect("the shock is in the domain");
        let behind = self.pressure[cell];
        let ahead = self.pressure[cell + 1];
        self.centre(cell) + (behind - 2.0) / (behind - ahead) / self.pressure.len() as f64
    }

    pub fn max_pressure(&self) -> f64 {
        self.pressure.iter().fold(0.0, |most, p| p.max(most))
    }

    pub fn mean_pressure(&self, low: f64, high: f64) -> f64 {
        let cells: Vec<_> =
            (0..self.pressure.len()).filter(|&cell| (low..high).contains(&self.centre(cell))).collect();
        cells.iter().map(|&cell| self.pressure[cell]).sum::<f64>() / cells.len() as f64
    }
}
