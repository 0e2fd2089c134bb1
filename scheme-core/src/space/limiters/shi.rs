//! The limiters of Shi (1994), chapters 5 and 8, for stencils of second to fourth order.

use super::face::Face;
use crate::space::weights::correction::Correction;

/// Beyond this a ratio of jumps is as good as infinite, and products with it stay finite.
const LARGEST_RATIO: f64 = 1e100;

/// The limiters. With diffusion, `Fd2a`, `Fd3a` and `Fd4a` become FDV2B, FDV3 and, nearly, FDV4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shi {
    Fd2a,
    Fd2b,
    Fdv2a,
    Fd3a,
    Fd3b,
    Fd4a,
    Fd4b,
    Fdv4,
}

/// What the factors depend on. A system scales `weights` and `top` by each face's own speed.
pub(crate) struct ShiStencil {
    /// `du_-1`, `du_0` and `du_1`.
    pub jumps: [f64; 3],
    /// `e_-1`, `e_0` and `e_1`.
    pub weights: [f64; 3],
    /// `K = c (1 - c)/eta`.
    pub top: f64,
    /// `eta = max(c, 1 - c)`, at this face and at the next.
    pub eta: [f64; 2],
    /// `w = 1 - 2/((1 - c) Re)`, which is 1 without diffusion.
    pub inviscid_share: f64,
}

fn quotient(top: f64, bottom: f64) -> f64 {
    if bottom == 0.0 { 0.0 } else { (top / bottom).clamp(-LARGEST_RATIO, LARGEST_RATIO) }
}

impl ShiStencil {
    fn of(face: &Face<f64>, correction: &Correction) -> Self {
        let c = face.courant();
        let d = face.diffusion().unwrap_or(0.0);
        let eta = c.max(1.0 - c);
        Self {
            jumps: [-1, 0, 1].map(|m| face.jump(m)),
            weights: [-1, 0, 1].map(|m| correction.weight(m, c, d)),
            top: c * (1.0 - c) / eta,
            eta: [eta; 2],
            inviscid_share: if d == 0.0 { 1.0 } else { 1.0 - 2.0 * d / (c * (1.0 - c)) },
        }
    }

    /// The ratios of jumps between which FD3A leaves the flux alone.
    fn third_order_range(&self) -> [f64; 2] {
        let [behind, here, _] = self.weights;
        [quotient(here, self.top - behind), quotient(self.top - here, behind)]
    }
}

impl Shi {
    /// `[phi, psi]`, in `E = phi (e_-1 du_-1 + e_0 du_0) + psi e_1 du_1`.
    pub fn factors(self, setting: &ShiStencil) -> [f64; 2] {
        let ShiStencil { jumps, weights: [behind, here, ahead], top, eta: [eta, next_eta], inviscid_share } =
            *setting;
        let theta = quotient(jumps[0], jumps[1]);
        let steepness = match self {
            Self::Fd2a => Some(1.0 / eta),
            Self::Fd2b => Some(2.0 / eta),
            Self::Fdv2a => Some(2.0),
            _ => None,
        };
        if steepness.is_some() && inviscid_share <= 0.0 {
            return [1.0, 0.0];
        }
        if theta <= 0.0 {
            return [0.0; 2];
        }
        if let Some(k) = steepness.map(|k| k / inviscid_share) {
            return [(k * theta).min(1.0).max(theta.min(k)), 0.0];
        }
        let next_theta = quotient(jumps[1], jumps[2]);
        let psi = if next_theta < 0.5 { next_eta * next_theta.max(0.0) } else { 1.0 };
        let fitted = |extra: f64| {
            ([quotient(here - ahead, top - behind), quotient(top + extra - here, behind)], extra)
        };
        let ([low, high], extra) = match self {
            Self::Fd3b => ([1.1 * eta - 0.17, 2.78 - 1.4 * eta], 0.0),
            Self::Fd4a => fitted(ahead * psi * quotient(jumps[2], jumps[0])),
            Self::Fdv4 => fitted(ahead),
            Self::Fd4b => ([eta, 3.55 - 1.5 * eta], ahead * psi),
            _ => (setting.third_order_range(), 0.0),
        };
        let height = here + behind * theta;
        let phi = match theta {
            _ if theta < low => quotient(top * theta, height - ahead),
            _ if theta <= high => 1.0,
            _ => quotient(top + extra, height),
        };
        [phi, if phi == 0.0 { 0.0 } else { psi }]
    }

    pub(super) fn limit(self, face: &Face<f64>, correction: &Correction) -> f64 {
        let setting = ShiStencil::of(face, correction);
        let [phi, psi] = self.factors(&setting);
        let term = |i: usize| setting.weights[i] * setting.jumps[i];
        phi * (term(0) + term(1)) + psi * term(2)
    }
}

/// The scheme's own correction where every ratio of jumps in its stencil is one that FD3A leaves
/// alone, and FD3A elsewhere.
pub(super) fn hybrid(face: &Face<f64>, own: &Correction, third_order: &Correction) -> f64 {
    let [low, high] = ShiStencil::of(face, third_order).third_order_range();
    let is_smooth = |m: i32| (low..=high).contains(&quotient(face.jump(m - 1), face.jump(m)));
    if own.offsets().skip(1).all(is_smooth) { face.correction() } else { Shi::Fd3a.limit(face, third_order) }
}
