//! The driven cavity of Shih, Tan and Hwang (1989), marched to its steady state: Shi (1994), chapter 9.
//!
//! A force along y makes the solution a polynomial, which is known.

#[path = "compressibility.rs"]
mod compressibility;

use compressibility::Compressibility;
use scheme_core::laws::{Setup, System};
use scheme_core::{Boundary, Error, Scheme};

/// The mean change in one step at which the flow counts as steady.
const TOLERANCE: f64 = 1e-5;
const MAX_STEPS: u64 = 100_000;

pub struct Cavity {
    pub reynolds: f64,
    pub delta: f64,
    pub cells: usize,
    /// Shi lets the pressure diffuse too, so that one `diffusion` scheme serves every wave.
    pub pressure_diffuses: bool,
}

/// The steps to the steady state, and its mean errors.
pub struct Steady {
    pub steps: u64,
    pub u_error: f64,
    pub p_error: f64,
}

/// `f = x^4 - 2x^3 + x^2` and its first three derivatives.
fn across(x: f64) -> [f64; 4] {
    [(x * (1.0 - x)).powi(2), ((4.0 * x - 6.0) * x + 2.0) * x, 12.0 * x * (x - 1.0) + 2.0, 24.0 * x - 12.0]
}

impl Cavity {
    /// The exact `p` and `u`, and the force.
    fn exact(&self, [x, y, _]: [f64; 3]) -> [f64; 3] {
        let [f, f1, f2, f3] = across(x);
        let integral = x.powi(3) * (x * x / 5.0 - x / 2.0 + 1.0 / 3.0);
        let [n, n1, n2, n3] = [y.powi(4) - y * y, 4.0 * y.powi(3) - 2.0 * y, 12.0 * y * y - 2.0, 24.0 * y];
        let pressure = 8.0 * (integral * n3 + f1 * n1) / self.reynolds + 32.0 * f * f * (n * n2 - n1 * n1);
        let force = 8.0 * (24.0 * integral + 2.0 * f1 * n2 + f3 * n) / self.reynolds
            + 32.0 * f * f * (n * n3 - n1 * n2)
            - 64.0 * n * n1 * (f * f2 - f1 * f1);
        [pressure, 8.0 * f * n1, force]
    }

    fn setup(&self, scheme: &Scheme) -> Setup {
        let system = System::new("artificial compressibility", Compressibility { delta: self.delta });
        // A wall negates the normal velocity. No slip is the same for the other, about the wall's own.
        let setup = Setup::new(&system, scheme)
            .limiter_named("none")
            .entropy_fix(false)
            .boundary(0, Boundary::Wall)
            .prescribe(0, |_, state| state[2] = -state[2])
            .boundary(1, Boundary::Wall)
            .prescribe(1, |ghost, state| {
                let wall = if ghost.is_upper { 16.0 * across(ghost.position[0])[0] } else { 0.0 };
                state[1] = 2.0 * wall - state[1];
            });
        if self.pressure_diffuses {
            setup.diffusivity(1.0 / self.reynolds)
        } else {
            setup.viscosity(1.0 / self.reynolds)
        }
    }

    pub fn solve(&self, scheme: &Scheme) -> Result<Steady, Error> {
        let count = self.cells * self.cells;
        let dx = 1.0 / self.cells as f64;
        let dt = 0.8 * dx / (1.0 + self.delta.hypot(1.0) + 2.0 / (self.reynolds * dx));
        let mut solver = self.setup(scheme).build::<f64>(&[self.cells; 2])?;
        let exact = solver.state_from(|position, cell| cell.copy_from_slice(&self.exact(position)))?;
        let push = |state: &mut [f64]| (2 * count..3 * count).for_each(|i| state[i] += exact[i] * dt / 2.0);
        let distance = |a: &[f64], b: &[f64], offset: f64| {
            a.iter().zip(b).map(|(a, b)| (a - b - offset).abs()).sum::<f64>() / count as f64
        };

        let mut state = vec![0.0; 3 * count];
        let mut before = vec![0.0; 3 * count];
        for steps in 1..=MAX_STEPS {
            solver.sweep(&mut state, 0, 0.0, dt / 2.0)?;
            push(&mut state);
            solver.sweep(&mut state, 1, 0.0, dt)?;
            push(&mut state);
            solver.sweep(&mut state, 0, 0.0, dt / 2.0)?;
            if distance(&state, &before, 0.0) < TOLERANCE {
                // The pressure is known only up to a constant.
                let level = (0..count).map(|i| state[i] - exact[i]).sum::<f64>() / count as f64;
                let u_error = distance(&state[count..2 * count], &exact[count..], 0.0);
                return Ok(Steady { steps, u_error, p_error: distance(&state[..count], &exact, level) });
            }
            before.copy_from_slice(&state);
        }
        panic!("the flow is not steady after {MAX_STEPS} steps");
    }
}
