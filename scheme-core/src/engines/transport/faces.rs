//! What the survey and the sweeps must agree on about the faces.

use fearless_simd::Simd;

use crate::base::{Float, Lanes, Real};

/// What the sweeps need to know of a flow.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct SurveyedFlow {
    pub has_land: bool,
    /// The fixed volume of every cell on every rank, if one value was given for them all.
    pub uniform_volume: Option<f64>,
    /// Whether the fluxes are corrected for the flow's divergence, and whether the result is a density.
    pub is_corrected: bool,
    pub rescales: bool,
    /// Along each axis: the most whole cells that can cross a face, and the most sub-steps of diffusion.
    pub whole_cells: [usize; 3],
    pub sub_steps: [f64; 3],
}

impl SurveyedFlow {
    pub fn rule_of_conductances(&self) -> FaceRule {
        if self.has_land { FaceRule::ClosedAtLand } else { FaceRule::AsGiven }
    }

    pub fn rule_of_fluxes(&self) -> FaceRule {
        if self.is_corrected { FaceRule::Corrected } else { self.rule_of_conductances() }
    }
}

/// What is made of the values that are given at the faces.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum FaceRule {
    AsGiven,
    ClosedAtLand,
    /// Fluxes are also corrected for the flow's divergence, without which a step is first order.
    Corrected,
}

impl FaceRule {
    /// The value at a face, between cells of this expansion. That of land is NaN.
    #[inline(always)]
    pub fn apply<S: Simd, T: Float>(
        self,
        given: Lanes<S, T>,
        [left, right]: [Lanes<S, T>; 2],
    ) -> Lanes<S, T> {
        let sum = left + right;
        let open =
            if self == Self::Corrected { given * (sum.splat(1.0) - sum * sum.splat(0.25)) } else { given };
        sum.if_number(open, sum.splat(0.0))
    }
}

/// The sub-steps that a cell needs for half a step of diffusion, before rounding up. None takes more than half of
/// the cell, which is bounded and damps the shortest wave.
#[inline(always)]
pub(super) fn sub_steps<V: Real>(volume: V, [behind, ahead]: [V; 2]) -> V {
    let zero = volume.splat(0.0);
    zero.if_less(behind + ahead, (behind + ahead) / volume, zero)
}
