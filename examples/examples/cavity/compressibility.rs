//! Chorin's artificial compressibility, whose steady states are incompressible flows.

use scheme_core::Real;
use scheme_core::laws::{Equation, Wave};

/// `p_t + delta^2 div v = 0`, with the momentum equations of a fluid of density 1.
#[derive(Clone)]
pub struct Compressibility {
    pub delta: f64,
}

impl Compressibility {
    #[inline(always)]
    fn sound<V: Real>(&self, u: V) -> V {
        (u * u + u.splat(self.delta * self.delta)).sqrt()
    }
}

impl Equation<3> for Compressibility {
    const DIMENSIONS: usize = 2;
    const VECTORS: &'static [usize] = &[1];

    fn names(&self) -> [&'static str; 3] {
        ["p", "vx", "vy"]
    }

    #[inline(always)]
    fn flux<V: Real>(&self, [p, u, v]: [V; 3]) -> [V; 3] {
        [u.splat(self.delta * self.delta) * u, u * u + p, u * v]
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, [_, u, _]: [V; 3]) -> [V; 2] {
        [u - self.sound(u), u + self.sound(u)]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, left: [V; 3], right: [V; 3]) -> [Wave<V, 3>; 3] {
        let zero = left[0].splat(0.0);
        let half = left[0].splat(0.5);
        let one = left[0].splat(1.0);
        let u = half * (left[1] + right[1]);
        let v = half * (left[2] + right[2]);
        let dp = right[0] - left[0];
        let du = right[1] - left[1];
        let dv = right[2] - left[2];
        let s = self.sound(u);
        [
            Wave::new(u - s, half * ((s - u) * du - dp) / s, [-s - u, one, -v / s]),
            Wave::new(u, dv - v * (u * du + dp) / (s * s), [zero, zero, one]),
            Wave::new(u + s, half * ((s + u) * du + dp) / s, [s - u, one, v / s]),
        ]
    }

    #[inline(always)]
    fn viscous_flux<V: Real>(&self, left: [V; 3], right: [V; 3]) -> [V; 3] {
        [left[0].splat(0.0), left[1] - right[1], left[2] - right[2]]
    }
}
