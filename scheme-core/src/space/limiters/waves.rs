//! Limiters, applied to each wave's strengths as they would be to a scalar's jumps.

use std::sync::Arc;

use fearless_simd::Simd;

use super::face::{Face, Limiter, REACH, Tvd};
use super::shi::Shi;
use crate::base::{Float, Lanes, Real, by_precision, on_simd};
use crate::space::rows::{Pass, WaveRows, starts};

/// Turns the unlimited correction in a wave's `weight` into the weight itself: the limited
/// correction, less the upwind flux's `q a/2`.
pub(crate) trait Clip<T>: Send + Sync {
    fn clip(&self, pass: &Pass, wave: &mut WaveRows<T>);
}

pub(crate) trait AnyClip: Clip<f32> + Clip<f64> {}

by_precision!(|clip: Arc<dyn AnyClip>| -> Arc<dyn Clip<T>> { clip });

/// What a limiter is told of the share of the upwind cell that stays, and of the share that leaves.
#[derive(Clone, Copy, PartialEq)]
enum Shares {
    /// `1 - q` at the face upwind, or 0 if its wave goes the other way; and `c`.
    Upwind,
    /// `min(c, 1 - c)` at the face upwind and at this one: Shi (1994), theorem 3.
    Tight,
    /// `1 - c` and `c`, both at this face.
    Own,
}

struct Clipper<L>(Arc<L>, Shares);

impl<L: Limiter> AnyClip for Clipper<L> {}

impl<L: Limiter, T: Float> Clip<T> for Clipper<L> {
    fn clip(&self, pass: &Pass, wave: &mut WaveRows<T>) {
        on_simd!(pass.simd, simd => self.clip_on(simd, pass, wave));
    }
}

impl<L: Limiter> Clipper<L> {
    #[inline(always)]
    fn clip_on<S: Simd, T: Float>(&self, simd: S, pass: &Pass, wave: &mut WaveRows<T>) {
        let zero = Lanes::all(simd, T::default());
        let stride = pass.stride;
        let shares = self.1;
        let diffusion = (L::COVERS_DIFFUSION && pass.diffusion > 0.0).then_some(zero.splat(pass.diffusion));
        let one = zero.splat(1.0);
        let room = zero.splat(1.0 - 2.0 * pass.diffusion);
        for i in starts(&pass.faces, Lanes::<S, T>::LEN) {
            let signed = wave.courant.at(simd, i);
            let strength = wave.strength.at(simd, i);
            let mut jumps = [strength; 2 * REACH];
            for m in 1..=L::FACES.min(REACH) {
                let left = wave.strength.at(simd, i - m * stride);
                let right = wave.strength.at(simd, i + m * stride);
                jumps[REACH - m] = signed.if_less(zero, right, left);
                if m < REACH {
                    jumps[REACH + m] = signed.if_less(zero, left, right);
                }
            }
            let c = signed.abs();
            let mut face = Face { diffusion, ..Face::new(c, wave.weight.at(simd, i), jumps) };
            if L::FACES > 0 && shares != Shares::Own {
                let left = i - stride;
                let right = i + stride;
                let behind = signed.if_less(zero, -wave.courant.at(simd, right), wave.courant.at(simd, left));
                if shares == Shares::Tight {
                    face.stays = behind.abs().min(one - behind.abs()).max(zero);
                    face.leaves = c.min(one - c).max(zero);
                } else {
                    let q =
                        signed.if_less(zero, wave.viscosity.at(simd, right), wave.viscosity.at(simd, left));
                    face.stays = zero.if_less(behind, (room - q).max(zero), zero);
                }
            }
            let upwind = zero.splat(-0.5) * wave.viscosity.at(simd, i);
            wave.weight.put(i, upwind.times_plus(strength, self.0.limit(&face)));
        }
    }
}

/// A limiter, as it acts on the waves of a system.
#[derive(Clone)]
pub(crate) struct OnWaves {
    pub clip: Arc<dyn AnyClip>,
    /// The faces that it reads on each side.
    pub reach: usize,
    /// One of Shi's, which takes the place of the scheme's correction.
    pub shi: Option<Shi>,
}

impl OnWaves {
    /// One that is made for a stencil is a slope limiter, which knows only its own face's Courant number.
    pub(super) fn new<L: Limiter>(limiter: Arc<L>) -> Self {
        let shares = if L::STENCILS.is_empty() { Shares::Upwind } else { Shares::Own };
        Self { clip: Arc::new(Clipper(limiter, shares)), reach: L::FACES.min(REACH), shi: None }
    }

    pub(super) fn tight() -> Self {
        Self { clip: Arc::new(Clipper(Arc::new(Tvd), Shares::Tight)), reach: Tvd::FACES, shi: None }
    }
}
