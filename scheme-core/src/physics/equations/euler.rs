//! An ideal gas, with Roe's linearisation: Shi (1994) 6.41 to 6.56.

use super::parts::{BuiltIn, above, leading, no_such_dimension, roe_weights, unit};
use crate::base::{Real, Result};
use crate::physics::equation::{Equation, Wave};
use crate::physics::system::{KnownLaw, System};

pub(crate) const ENTRY: BuiltIn = BuiltIn {
    name: "euler",
    constants: &[("gamma", 1.4)],
    build: |dimensions, values| System::euler(dimensions, values[0]),
};

impl System {
    /// An ideal gas with this ratio of specific heats. The primitive variables are `rho, vx, ..., p`.
    pub fn euler(dimensions: usize, gamma: f64) -> Result<Self> {
        let equation = Euler { gamma: above("gamma", gamma, 1.0)? };
        match dimensions {
            1 => Ok(Self::new::<_, 3>(ENTRY.name, equation).known_as(KnownLaw::Euler { gamma })),
            2 => Ok(Self::new::<_, 4>(ENTRY.name, equation).known_as(KnownLaw::Euler { gamma })),
            3 => Ok(Self::new::<_, 5>(ENTRY.name, equation).known_as(KnownLaw::Euler { gamma })),
            _ => no_such_dimension(ENTRY.name, dimensions, 3),
        }
    }
}

/// Stokes's factor in the normal stress.
const NORMAL_STRESS: f64 = 4.0 / 3.0;

#[derive(Clone)]
struct Euler {
    gamma: f64,
}

/// Half the scalar product of the vectors in two states.
#[inline(always)]
fn half_product<V: Real, const N: usize>(a: [V; N], b: [V; N]) -> V {
    let mut sum = a[1] * b[1];
    for k in 2..N - 1 {
        sum = a[k].times_plus(b[k], sum);
    }
    sum * sum.splat(0.5)
}

impl<const N: usize> Equation<N> for Euler {
    const DIMENSIONS: usize = N - 2;
    // In more dimensions the stress has derivatives across the sweep.
    const VISCOUS_DIMENSIONS: usize = 1;
    const VECTORS: &'static [usize] = &[1];
    const POSITIVE: &'static [usize] = &[0, N - 1];

    fn names(&self) -> [&'static str; N] {
        let mut names = leading(&["rho", "mx", "my", "mz", ""]);
        names[N - 1] = "energy";
        names
    }

    fn primitive_names(&self) -> [&'static str; N] {
        let mut names = leading(&["rho", "vx", "vy", "vz", ""]);
        names[N - 1] = "p";
        names
    }

    #[inline(always)]
    fn primitive<V: Real>(&self, state: [V; N]) -> [V; N] {
        let mut primitive = state;
        let volume = state[0].splat(1.0) / state[0];
        for k in 1..N - 1 {
            primitive[k] = state[k] * volume;
        }
        primitive[N - 1] = volume.splat(self.gamma - 1.0) * (state[N - 1] - half_product(state, primitive));
        primitive
    }

    #[inline(always)]
    fn conserved<V: Real>(&self, primitive: [V; N]) -> [V; N] {
        let mut state = primitive;
        let rho = primitive[0];
        for k in 1..N - 1 {
            state[k] = rho * primitive[k];
        }
        state[N - 1] = primitive[N - 1] / rho.splat(self.gamma - 1.0) + half_product(state, primitive);
        state
    }

    #[inline(always)]
    fn flux<V: Real>(&self, state: [V; N]) -> [V; N] {
        let primitive = self.primitive(state);
        let u = primitive[1];
        let p = primitive[N - 1];
        let mut flux = [state[1]; N];
        flux[1] = state[1].times_plus(u, p);
        for k in 2..N - 1 {
            flux[k] = state[k] * u;
        }
        flux[N - 1] = (state[N - 1] + p) * u;
        flux
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, state: [V; N]) -> [V; 2] {
        let primitive = self.primitive(state);
        let u = primitive[1];
        let p = primitive[N - 1];
        let sound = (p.splat(self.gamma) * p * (p.splat(1.0) / state[0])).sqrt();
        [u - sound, u + sound]
    }

    #[inline(always)]
    fn speed_signs<V: Real>(&self, state: [V; N]) -> [V; 2] {
        let internal = state[0].times_plus(state[N - 1], -half_product(state, state));
        let flow = state[1] * state[1].abs();
        let sound = internal.splat(self.gamma * (self.gamma - 1.0)) * internal;
        [flow - sound, flow + sound]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, left: [V; N], right: [V; N]) -> [Wave<V, N>; N] {
        let (weights, rho) = roe_weights(left[0], right[0]);
        let from = self.primitive(left);
        let to = self.primitive(right);
        let one = rho.splat(1.0);
        let mut mean = [one; N];
        for k in 1..N - 1 {
            mean[k] = weights[0] * from[k] + weights[1] * to[k];
        }
        let enthalpy = weights[0] * ((left[N - 1] + from[N - 1]) * (one / left[0]))
            + weights[1] * ((right[N - 1] + to[N - 1]) * (one / right[0]));
        let u = mean[1];
        let kinetic = half_product(mean, mean);
        mean[N - 1] = kinetic;
        let square = rho.splat(self.gamma - 1.0) * (enthalpy - kinetic);
        let sound = square.sqrt();
        let scale = rho.splat(0.5) / square;
        let squeeze = (to[N - 1] - from[N - 1]) * scale;
        let push = rho * (to[1] - from[1]) * sound * scale;

        let mut waves = [Wave::new(u, right[0] - left[0] - (squeeze + squeeze), mean); N];
        for k in 2..N - 1 {
            waves[k] = Wave::new(u, rho * (to[k] - from[k]), unit(rho, k));
            waves[k].vector[N - 1] = mean[k];
        }
        for (k, sound, strength) in [(0, -sound, squeeze - push), (N - 1, sound, squeeze + push)] {
            waves[k] = Wave::new(u + sound, strength, mean);
            waves[k].vector[1] = u + sound;
            waves[k].vector[N - 1] = u.times_plus(sound, enthalpy);
        }
        waves
    }

    /// Shi (1994) 8.34 to 8.37. No heat is conducted.
    #[inline(always)]
    fn viscous_flux<V: Real>(&self, left: [V; N], right: [V; N]) -> [V; N] {
        let from = self.primitive(left);
        let to = self.primitive(right);
        let like = left[0];
        let mut flux = [like.splat(0.0); N];
        for k in 1..N - 1 {
            flux[k] = like.splat(if k == 1 { NORMAL_STRESS } else { 1.0 }) * (from[k] - to[k]);
            flux[N - 1] = flux[N - 1] + flux[k] * like.splat(0.5) * (from[k] + to[k]);
        }
        flux
    }

    #[inline(always)]
    fn diffusivity<V: Real>(&self, state: [V; N]) -> V {
        state[0].splat(NORMAL_STRESS) * (state[0].splat(1.0) / state[0])
    }
}
