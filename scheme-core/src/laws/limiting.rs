//! Limiters, applied to each wave's strengths as they would be to a scalar's jumps.

use std::sync::Arc;

use fearless_simd::Simd;

use super::rows::{Pass, WaveRows, starts};
use crate::limiters::shi::Shi;
use crate::limiters::{Face, Limiter, Mc, Minmod, Mp, REACH, Superbee, Tvd, Unlimited, VanLeer};
use crate::simd::{Lanes, on_simd};
use crate::{Float, Real};

/// Turns the unlimited correction in a wave's `weight` into the weight itself: the limited
/// correction, less the upwind flux's `q a/2`.
pub(super) trait Clip<T>: Send + Sync {
    fn clip(&self, pass: &Pass, wave: &mut WaveRows<T>);
}

pub(super) trait AnyClip: Clip<f32> + Clip<f64> {}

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

/// A limiter that reads the waves up to `FACES` faces away.
struct Clipper<L, const FACES: usize>(L, Shares);

impl<L: Limiter, const FACES: usize> AnyClip for Clipper<L, FACES> {}

impl<L: Limiter, T: Float, const FACES: usize> Clip<T> for Clipper<L, FACES> {
    fn clip(&self, pass: &Pass, wave: &mut WaveRows<T>) {
        on_simd!(pass.simd, simd => self.clip_on(simd, pass, wave));
    }
}

impl<L: Limiter, const FACES: usize> Clipper<L, FACES> {
    #[inline(always)]
    fn clip_on<S: Simd, T: Float>(&self, simd: S, pass: &Pass, wave: &mut WaveRows<T>) {
        let (zero, stride, shares) = (Lanes::all(simd, T::default()), pass.stride, self.1);
        let diffusion = (L::COVERS_DIFFUSION && pass.diffusion > 0.0).then_some(zero.splat(pass.diffusion));
        let (one, room) = (zero.splat(1.0), zero.splat(1.0 - 2.0 * pass.diffusion));
        for i in starts(&pass.faces, Lanes::<S, T>::LEN) {
            let (signed, strength) = (wave.courant.at(simd, i), wave.strength.at(simd, i));
            let mut jumps = [strength; 2 * REACH];
            for m in 1..=FACES {
                let (left, right) =
                    (wave.strength.at(simd, i - m * stride), wave.strength.at(simd, i + m * stride));
                jumps[REACH - m] = signed.if_less(zero, right, left);
                if m < REACH {
                    jumps[REACH + m] = signed.if_less(zero, left, right);
                }
            }
            let c = signed.abs();
            let mut face = Face { diffusion, ..Face::new(c, wave.weight.at(simd, i), jumps) };
            if FACES > 0 && shares != Shares::Own {
                let (left, right) = (i - stride, i + stride);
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

/// A limiter, and what it asks of the scheme.
#[derive(Clone)]
pub(super) struct Limiting {
    pub name: &'static str,
    pub clip: Arc<dyn AnyClip>,
    /// One of Shi's, which takes the place of the scheme's correction.
    pub shi: Option<Shi>,
    /// The faces that it reads on each side.
    pub reach: usize,
    /// The order of the one stencil that it fits.
    pub stencil: Option<u16>,
    pub covers_diffusion: bool,
}

impl Limiting {
    fn of<L: Limiter, const FACES: usize>(name: &'static str, limiter: L, shares: Shares) -> Self {
        let (clip, covers_diffusion) = (Arc::new(Clipper::<L, FACES>(limiter, shares)), L::COVERS_DIFFUSION);
        Self { name, clip, shi: None, reach: FACES, stencil: None, covers_diffusion }
    }

    pub fn custom<L: Limiter>(limiter: L) -> Self {
        Self::of::<L, REACH>("custom", limiter, Shares::Upwind)
    }

    pub fn built_in() -> Vec<Self> {
        fn slope<L: Limiter>(name: &'static str, limiter: L) -> Limiting {
            Limiting { stencil: Some(2), ..Limiting::of::<L, 1>(name, limiter, Shares::Own) }
        }
        let none = Self::of::<_, 0>("none", Unlimited, Shares::Own);
        let shi = |name, shi, order| Self {
            name,
            shi: Some(shi),
            reach: 1,
            stencil: Some(order),
            covers_diffusion: false,
            ..none.clone()
        };
        vec![
            Self::of::<_, 1>("tvd", Tvd, Shares::Upwind),
            Self { covers_diffusion: false, ..Self::of::<_, 1>("tight", Tvd, Shares::Tight) },
            Self::of::<_, REACH>("mp", Mp, Shares::Upwind),
            none.clone(),
            slope("minmod", Minmod),
            slope("superbee", Superbee),
            slope("van-leer", VanLeer),
            slope("mc", Mc),
            shi("fd2a", Shi::Fd2a, 2),
            shi("fd2b", Shi::Fd2b, 2),
            shi("fd3a", Shi::Fd3a, 3),
            shi("fd3b", Shi::Fd3b, 3),
            shi("fd4a", Shi::Fd4a, 4),
            shi("fd4b", Shi::Fd4b, 4),
        ]
    }
}
