//! Shallow water over a level bed, with Roe's linearisation.

use super::parts::{BuiltIn, above, leading, no_such_dimension, roe_weights, unit};
use crate::base::{Real, Result};
use crate::physics::equation::{Equation, Wave};
use crate::physics::system::{KnownLaw, System};

pub(crate) const ENTRY: BuiltIn = BuiltIn {
    name: "shallow-water",
    constants: &[("gravity", 1.0)],
    build: |dimensions, values| System::shallow_water(dimensions, values[0]),
};

impl System {
    /// Shallow water over a level bed. The primitive variables are `h, vx, ...`.
    pub fn shallow_water(dimensions: usize, gravity: f64) -> Result<Self> {
        let equation = ShallowWater { gravity: above("gravity", gravity, 0.0)? };
        match dimensions {
            1 => Ok(Self::new::<_, 2>(ENTRY.name, equation).known_as(KnownLaw::ShallowWater { gravity })),
            2 => Ok(Self::new::<_, 3>(ENTRY.name, equation).known_as(KnownLaw::ShallowWater { gravity })),
            _ => no_such_dimension(ENTRY.name, dimensions, 2),
        }
    }
}

#[derive(Clone)]
struct ShallowWater {
    gravity: f64,
}

impl<const N: usize> Equation<N> for ShallowWater {
    const DIMENSIONS: usize = N - 1;
    const VECTORS: &'static [usize] = &[1];
    const POSITIVE: &'static [usize] = &[0];

    fn names(&self) -> [&'static str; N] {
        leading(&["h", "hvx", "hvy"])
    }

    fn primitive_names(&self) -> [&'static str; N] {
        leading(&["h", "vx", "vy"])
    }

    #[inline(always)]
    fn primitive<V: Real>(&self, mut state: [V; N]) -> [V; N] {
        let inverse = state[0].splat(1.0) / state[0];
        for discharge in &mut state[1..] {
            *discharge = *discharge * inverse;
        }
        state
    }

    #[inline(always)]
    fn conserved<V: Real>(&self, mut primitive: [V; N]) -> [V; N] {
        let h = primitive[0];
        for velocity in &mut primitive[1..] {
            *velocity = *velocity * h;
        }
        primitive
    }

    #[inline(always)]
    fn flux<V: Real>(&self, state: [V; N]) -> [V; N] {
        let h = state[0];
        let u = self.primitive(state)[1];
        let mut flux = [state[1]; N];
        for k in 1..N {
            flux[k] = state[k] * u;
        }
        flux[1] = flux[1] + h.splat(0.5 * self.gravity) * h * h;
        flux
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, state: [V; N]) -> [V; 2] {
        let h = state[0];
        let u = self.primitive(state)[1];
        let celerity = (h.splat(self.gravity) * h).sqrt();
        [u - celerity, u + celerity]
    }

    #[inline(always)]
    fn speed_signs<V: Real>(&self, state: [V; N]) -> [V; 2] {
        let h = state[0];
        let discharge = state[1];
        let flow = discharge * discharge.abs();
        let waves = h.splat(self.gravity) * h * h * h;
        [flow - waves, flow + waves]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, left: [V; N], right: [V; N]) -> [Wave<V, N>; N] {
        let (weights, depth) = roe_weights(left[0], right[0]);
        let from = self.primitive(left);
        let to = self.primitive(right);
        let half = depth.splat(0.5);
        let mut mean = unit::<V, N>(depth, 0);
        for k in 1..N {
            mean[k] = weights[0] * from[k] + weights[1] * to[k];
        }
        let u = mean[1];
        let celerity = (depth.splat(0.5 * self.gravity) * (left[0] + right[0])).sqrt();
        let dh = right[0] - left[0];
        let surge = depth * (to[1] - from[1]) / celerity;
        let mut waves = [Wave::new(u - celerity, half * (dh - surge), mean); N];
        waves[N - 1] = Wave::new(u + celerity, half * (dh + surge), mean);
        waves[0].vector[1] = u - celerity;
        waves[N - 1].vector[1] = u + celerity;
        for k in 2..N {
            waves[k - 1] = Wave::new(u, depth * (to[k] - from[k]), unit(depth, k));
        }
        waves
    }

    /// `-h grad v`. The harmonic mean of the depths keeps a thin cell beside a deep one stable.
    #[inline(always)]
    fn viscous_flux<V: Real>(&self, left: [V; N], right: [V; N]) -> [V; N] {
        let depth = left[0].splat(2.0) * (left[0] * right[0]) / (left[0] + right[0]);
        let from = self.primitive(left);
        let to = self.primitive(right);
        let mut flux = [depth.splat(0.0); N];
        for k in 1..N {
            flux[k] = depth * (from[k] - to[k]);
        }
        flux
    }
}
