//! Sound in a medium at rest: `p_t + K div v = 0` and `v_t + grad p / rho = 0`.

use super::{leading, unit};
use crate::Real;
use crate::laws::{Equation, Wave};

#[derive(Clone)]
pub(crate) struct Acoustics {
    bulk: f64,
    /// `1/rho`.
    volume: f64,
    sound: f64,
    impedance: f64,
}

impl Acoustics {
    pub fn new(bulk: f64, density: f64) -> Self {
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
        let (p, u) = (state[0], state[1]);
        let mut flux = [p.splat(0.0); N];
        (flux[0], flux[1]) = (p.splat(self.bulk) * u, p.splat(self.volume) * p);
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
        let (sound, impedance, half) = (like.splat(self.sound), like.splat(self.impedance), like.splat(0.5));
        let (dp, du) = ((right[0] - left[0]) / impedance, right[1] - left[1]);
        let mut waves = [Wave::new(-sound, half * (du - dp), unit(like, 1)); N];
        waves[N - 1] = Wave::new(sound, half * (du + dp), unit(like, 1));
        (waves[0].vector[0], waves[N - 1].vector[0]) = (-impedance, impedance);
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
