//! A step of a compact stencil under a Runge-Kutta method, with one banded solve for each stage.

use scheme_algebra::{NestedStages, Rational};

use super::kernels;
use super::linear::LinearStep;
use super::ring::Ring;
use super::tiling::{Needs, TileStep};
use crate::base::aligned::Aligned;
use crate::base::{Extended, Float, SimdLevel};
use crate::space::scheme::Scheme;

/// The forward step of each stage, innermost first.
pub(super) struct StagedStep<T>(Vec<LinearStep<T>>);

impl<T: Float> StagedStep<T> {
    /// `None` if the scheme has no such stages, or the band on `cells` periodic cells is singular.
    pub fn new(scheme: &Scheme, numbers: &[Rational], cells: usize, simd: SimdLevel) -> Option<Self> {
        let NestedStages { forward, shares } = scheme.derivation().nested_stages()?;
        let variables = scheme.relation().model().variables();
        let stage = |share: &Rational| {
            let numbers: Vec<_> = numbers.iter().map(|number| number * share).collect();
            let table = forward
                .try_map(|weight| weight.evaluate(variables, &numbers).as_ref().map(Extended::from))?;
            LinearStep::new(&table, cells, simd)
        };
        shares.iter().map(stage).collect::<Option<_>>().map(Self)
    }
}

impl<T: Float> TileStep<T> for StagedStep<T> {
    fn needs(&self) -> Needs {
        let none = Needs { ghosts: [1, 0], reach: Some([0, 0]), is_exact: false, scratch: 2 };
        self.0.iter().map(TileStep::needs).fold(none, |all, stage| Needs {
            ghosts: [0, 1].map(|side| all.ghosts[side].max(stage.ghosts[side])),
            reach: all
                .reach
                .zip(stage.reach)
                .map(|(before, own)| [0, 1].map(|side| before[side] + own[side])),
            ..all
        })
    }

    fn step(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>]) {
        let (flux, stage) = scratch.split_at_mut(1);
        let flux = &mut flux[0];
        ring.fill_ghosts(&mut levels[0]);
        self.0[0].flux(ring, levels, flux);
        for forward in &self.0[1..] {
            ring.interior(&mut stage[0]).copy_from_slice(ring.interior(&mut levels[0]));
            kernels::apply_flux(ring, flux, &mut stage[0]);
            ring.fill_ghosts(&mut stage[0]);
            forward.flux(ring, &stage[..1], flux);
        }
        kernels::apply_flux(ring, flux, &mut levels[0]);
    }
}
