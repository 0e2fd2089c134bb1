//! The scheme and limiter of a transport, in the form that its sweeps use.

use std::sync::Arc;

use crate::base::{Float, Result, SimdLevel, refuse};
use crate::engines::transport::plan::TransportPlan;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::fct::FctRule;
use crate::space::limiters::fit::{Fitted, Target};
use crate::space::limiters::kernels::CompiledLimiter;
use crate::space::weights::correction::Correction;
use crate::space::weights::newton::FaceWeights;

/// The most cells from which an outflow is extrapolated. More would magnify errors more than they gain.
const MAX_EXTRAPOLATED: usize = 9;
/// Splitting makes the order 2, which three cells keep.
const EXTRAPOLATED_WHEN_SPLIT: usize = 3;
/// With FCT a cell depends on the fluxes of so many faces beyond its own.
const FCT_FACES: usize = 2;

pub(super) struct FluxKernel<T> {
    pub simd: SimdLevel,
    pub lanes: usize,
    pub weights: FaceWeights<T>,
    /// With FCT, it limits nothing.
    pub limiter: Arc<dyn CompiledLimiter>,
    pub fct: Option<FctRule>,
    pub bounds: Option<[T; 2]>,
    pub is_limited: bool,
    /// The cells from which an outflow's ghosts are extrapolated.
    pub extrapolated: usize,
}

impl<T: Float> FluxKernel<T> {
    pub fn new(plan: &TransportPlan) -> Result<Self> {
        let weights = FaceWeights::of(&Correction::of(&plan.scheme)?);
        let target = Target::Advection { scheme: &plan.scheme, d: 0.0 };
        let fit = |limiter: Option<&AnyLimiter>| limiter.unwrap_or(&AnyLimiter::unlimited()).fit(target);
        let (limiter, fct) = match (fit(plan.limiter.as_ref())?, fit(None)?) {
            (Fitted::Local(limiter), _) => (limiter, None),
            (Fitted::Fct(fct), Fitted::Local(unlimited)) if fct.low.is_none() => (unlimited, Some(fct.rule)),
            _ => return refuse("in a varying flow the low order scheme of fct is upwinding; leave it so"),
        };
        let is_split = plan.shape.iter().filter(|&&cells| cells > 1).count() > 1;
        let most_extrapolated = if is_split { EXTRAPOLATED_WHEN_SPLIT } else { MAX_EXTRAPOLATED };
        Ok(Self {
            simd: plan.machine.simd,
            lanes: plan.machine.simd.lanes::<T>(),
            weights,
            limiter,
            fct,
            bounds: plan.bounds.map(|bounds| bounds.ends()),
            is_limited: plan.limiter.is_some() || plan.bounds.is_some(),
            extrapolated: plan.scheme.order().min(most_extrapolated),
        })
    }

    /// The ghost cells that a line needs, if so many whole ones cross its ends. One is to spare for rounding.
    pub fn ghosts(&self, whole_cells: usize) -> usize {
        whole_cells + self.weights.reach + 2
    }

    /// How far a cell's new value depends on others, if no more than so many `whole_cells` cross a face.
    pub fn dependence(&self, whole_cells: usize) -> usize {
        whole_cells + 1 + self.weights.reach + self.fct.map_or(0, |_| FCT_FACES)
    }
}
