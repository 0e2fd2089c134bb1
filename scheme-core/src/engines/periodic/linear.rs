//! One step of any linear scheme in 1-D.
//!
//! Circulant operators commute, so an implicit scheme is solved for its flux, not for the new
//! values. Every scheme is then an explicit flux, a solve if there is one, and a flux difference,
//! which conserves the sum whatever the solve's rounding.

use scheme_algebra::{FluxForm, Window};

use super::fused_solve::FusedSolve;
use super::kernels;
use super::kernels::MAX_FUSED_WIDTH;
use super::ring::Ring;
use super::solve::CyclicSolver;
use super::tiling::{Needs, TileStep};
use crate::base::aligned::Aligned;
use crate::base::{Extended, Float, SimdLevel};
use crate::space::weights::constant::{combined, rounded_shares, rounded_window};

pub(crate) struct LinearStep<T> {
    /// For levels n, n-1 and so on.
    fluxes: Vec<Window<T>>,
    carry: Vec<Window<T>>,
    solver: Option<CyclicSolver<T>>,
}

impl<T: Float> LinearStep<T> {
    /// `None` if the scheme is implicit and its matrix on `cells` periodic cells is singular.
    pub fn new(table: &FluxForm<Extended>, cells: usize, simd: SimdLevel) -> Option<Self> {
        let solver = match table.new.weights.is_empty() {
            true => None,
            false => Some(CyclicSolver::new(&table.new, cells, simd.lanes::<T>())?),
        };
        let flux = |(known, share): (&Window<Extended>, &Extended)| {
            let mut flux = combined(known, share, &table.new);
            if let Some(solver) = &solver {
                flux.first += solver.shift;
                flux.weights.iter_mut().for_each(|weight| *weight = weight.clone() * solver.gain.clone());
            }
            rounded_window(&flux)
        };
        let fluxes = table.known.iter().zip(&table.carry).map(flux).collect();
        let carry = rounded_shares(&table.carry)
            .into_iter()
            .map(|share| Window { first: 0, weights: vec![share] })
            .collect();
        Some(Self { fluxes, carry, solver })
    }

    /// What the scheme carries over from its levels.
    pub(super) fn carried(&self, ring: &Ring, levels: &[Aligned<T>], out: &mut [T]) {
        kernels::weighted_levels(ring, &self.carry, levels, out);
    }

    /// The scheme's flux, from levels whose ghosts are filled.
    pub(super) fn flux(&self, ring: &Ring, levels: &[Aligned<T>], out: &mut [T]) {
        kernels::weighted_levels(ring, &self.fluxes, levels, out);
        if let Some(solver) = &self.solver {
            solver.solve(ring, out);
        }
    }
}

impl<T: Float> TileStep<T> for LinearStep<T> {
    fn needs(&self) -> Needs {
        let stencil = [0, 1]
            .map(|side| self.fluxes.iter().map(|flux| kernels::reach(flux)[side]).fold(1 - side, usize::max));
        let Some(solver) = &self.solver else {
            return Needs {
                ghosts: stencil,
                reach: Some(stencil),
                is_exact: true,
                scratch: self.fluxes.len().min(2),
            };
        };
        let read = FusedSolve::of(&self.fluxes, solver).map_or(stencil, |fused| fused.ghosts());
        Needs {
            ghosts: [0, 1].map(|side| read[side].max(stencil[side]).max(solver.ghosts()[side])),
            reach: solver.reach().map(|reach| [0, 1].map(|side| reach[side] + stencil[side])),
            is_exact: false,
            scratch: self.fluxes.len().min(2),
        }
    }

    fn step(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>]) {
        if let Some(fused) = self.solver.as_ref().and_then(|solver| FusedSolve::of(&self.fluxes, solver)) {
            return fused.step(ring, &mut levels[0], &mut scratch[0]);
        }
        levels.iter_mut().for_each(|level| ring.fill_ghosts(level));
        self.flux(ring, levels, &mut scratch[0]);
        if levels.len() > 1 {
            self.carried(ring, levels, &mut scratch[1]);
            levels.rotate_right(1);
            std::mem::swap(&mut levels[0], &mut scratch[1]);
        }
        kernels::apply_flux(ring, &mut scratch[0], &mut levels[0]);
    }

    fn steps(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>], count: u64) {
        match (&self.fluxes[..], &self.solver) {
            ([flux], None) if (1..=MAX_FUSED_WIDTH).contains(&flux.weights.len()) => {
                kernels::fused_steps(ring, flux, &mut levels[0], count)
            }
            _ => (0..count).for_each(|_| self.step(ring, levels, scratch)),
        }
    }
}
