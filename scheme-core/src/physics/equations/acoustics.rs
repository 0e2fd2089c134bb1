//! Sound in a medium at rest: `p_t + K div v = 0` and `v_t + grad p / rho = 0`.

use super::parts::{BuiltIn, above, leading, no_such_dimension, unit};
use crate::base::{Real, Result};
use crate::physics::equation::{Equation, Wave};
use crate::physics::system::System;

pub(crate) const ENTRY: BuiltIn = BuiltIn {
    name: "acoustics",
    constants: &[("bulk", 1.0), ("density", 1.0)],
    build: |dimensions, values| System::acoustics(dimensions, values[0], values[1]),
};

impl System {
    /// Sound in a medium at rest with this bulk modulus and density. The variables are `p, vx, ...`.
    pub fn acoustics(dimensions: usize, bulk: f64, density: f64) -> Result<Self> {
        let equation = Acoustics::new(above("bulk", bulk, 0.0)?, above("density", density, 0.0)?);
        match dimensions {
            1 => Ok(Self::new::<_, 2>(ENTRY.name, equation)),
            2 => Ok(Self::new::<_, 3>(ENTRY.name, equation)),
            3 => Ok(Self::new::<_, 4>(ENTRY.name, equation)),
            _ => no_such_dimension(ENTRY.name, dimensions, 3),
        }
    }
}

#[derive(Clone)]
struct Acoustics {
    bulk: f64,
    /// `1/rho`.
    volume: f64,
    sound: f64,
    impedance: f64,
}

impl Acoustics {
    fn new(bulk: f64, density: f64) -> Self {
        let sound = (bulk / density).sqrt();
        Self { bulk, volume: 1.0 / density, sound, impedance: sound * density }
    }
}

impl<const N: usize> Equation<N> for Acoustics {
    const DIMENSIONS: usize = N - 1;
    const VECTORS: &'static [usize] = &[1];
    const IS_LINEAR: bool = true;

    fn names(&self) -> [&'static str; N] {
        leading(&["p", "vx", "vy", "vz"])
    }

    #[inline(always)]
    fn flux<V: Real>(&self, state: [V; N]) -> [V; N] {
        let p = state[0];
        let u = state[1];
        let mut flux = [p.splat(0.0); N];
        flux[0] = p.splat(self.bulk) * u;
        flux[1] = p.splat(self.volume) * p;
        flux
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, state: [V; N]) -> [V; 2] {
        let sound = state[0].splat(self.sound);
        [-sound, sound]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, left: [V; N], right: [V; N]) -> [Wave<V, N>; N] {
        let like = left[0];
        let sound = like.splat(self.sound);
        let impedance = like.splat(self.impedance);
        let half = like.splat(0.5);
        let dp = (right[0] - left[0]) / impedance;
        let du = right[1] - left[1];
        let mut waves = [Wave::new(-sound, half * (du - dp), unit(like, 1)); N];
        waves[N - 1] = Wave::new(sound, half * (du + dp), unit(like, 1));
        waves[0].vector[0] = -impedance;
        waves[N - 1].vector[0] = impedance;
        for k in 2..N {
            waves[k - 1] = Wave::new(like.splat(0.0), right[k] - left[k], unit(like, k));
        }
        waves
    }

    #[inline(always)]
    fn viscous_flux<V: Real>(&self, left: [V; N], right: [V; N]) -> [V; N] {
        let mut flux = [left[0].splat(0.0); N];
        for k in 1..N {
            flux[k] = left[0].splat(self.volume) * (left[k] - right[k]);
        }
        flux
    }

    #[inline(always)]
    fn diffusivity<V: Real>(&self, state: [V; N]) -> V {
        state[0].splat(self.volume)
    }
}
