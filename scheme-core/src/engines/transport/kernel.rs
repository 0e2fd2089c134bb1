//! The scheme and limiter of a transport, in the form that its sweeps use.

use std::sync::Arc;

use fearless_simd::Simd;

use super::departures::Departures;
use super::plan::TransportPlan;
use crate::base::{Float, Lanes, Real, Result, SimdLevel, on_simd, refuse};
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::REACH;
use crate::space::limiters::fct::FctRule;
use crate::space::limiters::fit::{Fitted, Target};
use crate::space::limiters::kernels::{CompiledLimiter, DEPARTURE_ROWS, NARROW, VaryingPass};
use crate::space::weights::correction::Correction;

/// The most cells from which an outflow is extrapolated. More would magnify errors more than they gain.
const MAX_EXTRAPOLATED: usize = 9;
/// Splitting makes the order 2, which three cells keep.
const EXTRAPOLATED_WHEN_SPLIT: usize = 3;

pub(super) struct FluxKernel<T> {
    pub simd: SimdLevel,
    pub lanes: usize,
    /// The cells on each side of cell `k` that a face reads.
    pub reach: usize,
    pub bounds: Option<[T; 2]>,
    pub fct: Option<FctRule>,
    pub is_limited: bool,
    /// The cells from which an outflow's ghosts are extrapolated.
    pub extrapolated: usize,
    limiter: Arc<dyn CompiledLimiter>,
    narrow: Option<[[T; 4]; 4]>,
    /// For each `m`, the powers of `c` in `e_m`, highest first.
    wide: Vec<(i32, Vec<T>)>,
}

/// The powers of `c` in each `e_m / (c (1 - c))`, if the correction is narrow and they are cubics.
fn narrow<T: Float>(correction: &Correction) -> Option<[[T; 4]; 4]> {
    let mut table = [[T::default(); 4]; 4];
    for (m, powers) in correction.offsets().zip(correction.factored()?) {
        let row = table.get_mut(usize::try_from(m - NARROW.start).ok()?)?;
        row.get_mut(..powers.len())?.copy_from_slice(&powers);
    }
    Some(table)
}

impl<T: Float> FluxKernel<T> {
    pub fn new(plan: &TransportPlan) -> Result<Self> {
        let correction = Correction::of(&plan.scheme)?;
        let fit = |limiter: Option<&AnyLimiter>| {
            limiter
                .unwrap_or(&AnyLimiter::unlimited())
                .fit(Target::Advection { scheme: &plan.scheme, d: 0.0 })
        };
        let (limiter, fct) = match (fit(plan.limiter.as_ref())?, fit(None)?) {
            (Fitted::Local(limiter), _) => (limiter, None),
            (Fitted::Fct(fct), Fitted::Local(unlimited)) if fct.low.is_none() => (unlimited, Some(fct.rule)),
            _ => return refuse("in a varying flow the low order scheme of fct is upwinding; leave it so"),
        };
        let powers = |m: i32| correction.inviscid(m).iter().rev().map(|&a| T::from_f64(a)).collect();
        Ok(Self {
            simd: plan.machine.simd,
            lanes: plan.machine.simd.lanes::<T>(),
            reach: (-correction.first).max(correction.offsets().end).max(REACH as i32) as usize,
            bounds: plan.bounds.map(|bounds| bounds.ends()),
            fct,
            is_limited: plan.limiter.is_some() || plan.bounds.is_some(),
            extrapolated: plan.scheme.order().min(
                if plan.shape.iter().filter(|&&cells| cells > 1).count() > 1 {
                    EXTRAPOLATED_WHEN_SPLIT
                } else {
                    MAX_EXTRAPOLATED
                },
            ),
            limiter,
            narrow: narrow(&correction),
            wide: correction.offsets().map(|m| (m, powers(m))).collect(),
        })
    }

    /// The faces beyond a cell's own on whose fluxes it depends.
    pub fn spare_faces(&self) -> usize {
        if self.fct.is_some() { 2 } else { 0 }
    }

    /// How far a cell's new value depends on others in a short step, with a cell to spare for rounding.
    pub fn short_reach(&self) -> usize {
        self.reach + self.spare_faces() + 2
    }

    /// The scheme's fluxes less their whole cells, limited unless by FCT.
    pub fn fluxes(&self, faces: &Departures<T>, cells: &[T], fluxes: &mut [T]) {
        if self.narrow.is_none() {
            on_simd!(self.simd, simd => self.wide_corrections(simd, faces, cells, fluxes));
        }
        self.limited_fluxes(self.narrow, faces, cells, fluxes);
    }

    pub fn upwind_fluxes(&self, faces: &Departures<T>, cells: &[T], fluxes: &mut [T]) {
        self.limited_fluxes(Some(Default::default()), faces, cells, fluxes);
    }

    fn limited_fluxes(
        &self,
        narrow: Option<[[T; 4]; 4]>,
        faces: &Departures<T>,
        cells: &[T],
        fluxes: &mut [T],
    ) {
        T::in_precision(&*self.limiter).varying(VaryingPass {
            simd: self.simd,
            bounds: self.bounds.filter(|_| self.fct.is_none()),
            narrow,
            cells,
            upwind: &faces.upwind,
            departures: &faces.departures,
            shares: faces.is_squeezed.then(|| [&faces.shares[0][..], &faces.shares[1]]),
            fluxes,
        });
    }

    #[inline(always)]
    fn wide_corrections<S: Simd>(&self, simd: S, faces: &Departures<T>, cells: &[T], corrections: &mut [T]) {
        let zero = Lanes::all(simd, T::default());
        for (face, (out, upwind)) in
            corrections.chunks_exact_mut(Lanes::<S, T>::LEN).zip(&faces.upwind).enumerate()
        {
            let c = Lanes::row(simd, &faces.departures, DEPARTURE_ROWS * face);
            let way = if upwind.is_backward { -1 } else { 1 };
            let mut sum = zero;
            for (m, powers) in &self.wide {
                let mut weight = zero;
                for &power in powers {
                    weight = weight.times_plus(c, Lanes::all(simd, power));
                }
                let row = upwind.row.wrapping_add_signed(way * m);
                let jump = Lanes::row(simd, cells, row.wrapping_add_signed(way) as usize)
                    - Lanes::row(simd, cells, row as usize);
                sum = weight.times_plus(jump, sum);
            }
            sum.store(out);
        }
    }
}
