//! Flux-corrected transport: a positive step, and as much of the high order flux as it has room for.

use fearless_simd::Simd;

use crate::base::{Float, Lanes, Real, SimdLevel, on_simd};
use crate::space::scheme::Scheme;

/// How the antidiffusive flux `phi`, the high order flux less the low order one, is limited.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FctRule {
    /// Boris and Book's, with the sign of the low order jump, as Steinle (1993) 4.33 has it.
    #[default]
    Steinle,
    /// Boris and Book's, with the sign of `phi`.
    BorisBook,
    /// Zalesak's, with bounds from the low order and the old values.
    Zalesak,
    /// The same, after dropping any `phi` that would smooth the low order values.
    ZalesakPrelimited,
    /// The same again, with bounds from the low order values alone.
    ZalesakLow,
}

/// Flux-corrected transport over any scheme, explicit or implicit, at any Courant number.
///
/// It is bounded by the data whatever the high order flux is, and clips extrema.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Fct {
    pub(crate) rule: FctRule,
    pub(crate) low: Option<Scheme>,
}

impl Fct {
    /// With this limiter.
    pub fn rule(self, rule: FctRule) -> Self {
        Self { rule, ..self }
    }

    /// With this low order scheme, which must be positive at the step taken. The default is
    /// upwinding, in sub-steps if need be.
    pub fn low_order(self, scheme: &Scheme) -> Self {
        Self { low: Some(scheme.clone()), ..self }
    }
}

/// The surroundings of face `j + 1/2`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FctStencil<V> {
    /// The low order and the old values of cells `j - 1` to `j + 2`.
    pub low: [V; 4],
    pub old: [V; 4],
    /// `phi` at the face before, at this one and at the next.
    pub phi: [V; 3],
    /// The new volumes of cells `j` and `j + 1`.
    pub volumes: [V; 2],
}

/// The share of `demand` that fits in `room`.
#[inline(always)]
fn share<V: Real>(room: V, demand: V) -> V {
    room.if_less(demand, room / demand, room.splat(1.0))
}

impl FctRule {
    /// The limited `phi`.
    #[inline(always)]
    pub(crate) fn limit<V: Real>(self, around: &FctStencil<V>) -> V {
        let FctStencil { low, phi, volumes, .. } = *around;
        let zero = phi[1].splat(0.0);
        let one = phi[1].splat(1.0);
        let leader = match self {
            Self::Steinle => low[2] - low[1],
            Self::BorisBook => phi[1],
            _ => return self.zalesak(around),
        };
        let sign = leader.if_less(zero, -one, one);
        let room = (sign * (low[1] - low[0]) * volumes[0]).min(sign * (low[3] - low[2]) * volumes[1]);
        sign * phi[1].abs().min(room).max(zero)
    }

    #[inline(always)]
    fn zalesak<V: Real>(self, around: &FctStencil<V>) -> V {
        let FctStencil { low, old, mut phi, volumes } = *around;
        let zero = phi[1].splat(0.0);
        let old = if self == Self::ZalesakLow { low } else { old };
        if self != Self::Zalesak {
            for i in 0..3 {
                let along = (low[i + 1] - low[i]) * zero.splat(1.0).copysign(phi[i]);
                phi[i] = along.if_less(zero, zero, phi[i]);
            }
        }
        let mut gains = [zero; 2];
        let mut losses = [zero; 2];
        for i in 0..2 {
            let mut least = low[i + 1];
            let mut most = low[i + 1];
            for k in i..i + 3 {
                least = least.min(low[k].min(old[k]));
                most = most.max(low[k].max(old[k]));
            }
            gains[i] = share((most - low[i + 1]) * volumes[i], phi[i].max(zero) - phi[i + 1].min(zero));
            losses[i] = share((low[i + 1] - least) * volumes[i], phi[i + 1].max(zero) - phi[i].min(zero));
        }
        phi[1] * phi[1].if_less(zero, gains[0].min(losses[1]), gains[1].min(losses[0]))
    }
}

/// Limits `phi` at each face of `out`. The low order values, the old ones and `phi` start one row
/// before the cell behind the first face. A varying flow gives its new `volumes`, from that cell on.
/// Then the result is added to `out`, and old values that are NaN are land.
pub(crate) fn limit_rows<T: Float>(
    level: SimdLevel,
    rule: FctRule,
    inputs: [&[T]; 3],
    volumes: Option<&[T]>,
    out: &mut [T],
) {
    match (rule, volumes) {
        // Spelt out, so that the usual case has a loop of its own.
        (FctRule::Steinle, None) => on_simd!(level, simd => limit(simd, FctRule::Steinle, inputs, None, out)),
        _ => on_simd!(level, simd => limit(simd, rule, inputs, volumes, out)),
    }
}

#[inline(always)]
fn limit<S: Simd, T: Float>(
    simd: S,
    rule: FctRule,
    [low, old, phi]: [&[T]; 3],
    volumes: Option<&[T]>,
    out: &mut [T],
) {
    let one = Lanes::all(simd, T::from_f64(1.0));
    for (face, out) in out.chunks_exact_mut(Lanes::<S, T>::LEN).enumerate() {
        let low = Lanes::rows(simd, low, face);
        let old = Lanes::rows(simd, old, face);
        let phi = Lanes::rows(simd, phi, face);
        let mut around = FctStencil { low, old, phi, volumes: [one; 2] };
        let Some(volumes) = volumes else {
            rule.limit(&around).store(out);
            continue;
        };
        around.volumes = Lanes::rows(simd, volumes, face);
        for (outer, inner) in [(0, 1), (3, 2)] {
            around.low[outer] = old[outer].if_number(low[outer], low[inner]);
            around.old[outer] = old[outer].if_number(old[outer], old[inner]);
        }
        let upwind = Lanes::load(simd, out);
        (old[1] - old[2]).if_number(upwind + rule.limit(&around), upwind).store(out);
    }
}
