//! The parts of flux-corrected transport in 1-D (Steinle 1993, section 5.4).

use super::line::{Padded, drained, exchange, fill, is_end, source_cell};
use crate::base::{Result, refuse, zeros};
use crate::grid::boundary::Boundary;
use crate::space::band::Band;
use crate::space::limiters::fct::{FctRule, FctStencil};
use crate::space::method::SLACK;

/// The share of a cell that leaves it in one sub-step, when a whole step would take more than all.
const SUB_STEP: f64 = 0.8;
const MAX_SUB_STEPS: f64 = 1e5;

/// A flux, and the values that it leads to.
pub(super) struct FluxAndResult {
    pub flux: Vec<f64>,
    pub values: Padded,
}

impl FluxAndResult {
    pub fn new(cells: usize, boundary: Boundary) -> Result<Self> {
        Ok(Self { flux: zeros(cells + 1)?, values: Padded::new(cells, 2, boundary)? })
    }

    /// Applies the flux to `start`.
    pub fn settle(&mut self, start: &[f64]) {
        self.values.change([None; 2], |values| {
            values.copy_from_slice(start);
            exchange(values, &self.flux);
        });
    }
}

/// Solves `h - D(s D(h)) = u`, with a number `s` for each face and nothing through the ends.
pub(super) struct ImplicitDiffusion {
    band: Band,
    boundary: Boundary,
    pub solution: Padded,
}

impl ImplicitDiffusion {
    pub fn new(cells: usize, boundary: Boundary) -> Result<Self> {
        let band = Band::new(cells, 1, boundary)?;
        Ok(Self { band, boundary, solution: Padded::new(cells, 1, boundary)? })
    }

    pub fn prepare(&mut self, number: impl Fn(usize) -> f64) -> Result<()> {
        let cells = self.solution.cells().len();
        self.band.clear(1);
        for cell in 0..cells {
            self.band.add(cell, cell, 1.0 + number(cell) + number(cell + 1));
            for (face, side) in [(cell, -1), (cell + 1, 1)] {
                self.band.add(cell, source_cell(cell as isize + side, cells, self.boundary), -number(face));
            }
        }
        self.band
            .factor()
            .or_else(|cell| refuse(format!("the diffusion in cell {cell} is too strong; use a shorter step")))
    }

    pub fn solve(&mut self, right: &[f64]) {
        self.solution.change([None; 2], |values| {
            values.copy_from_slice(right);
            self.band.solve(values);
        });
    }
}

/// Upwinding, in sub-steps if need be, and then implicit diffusion. It is positive at any step.
pub(super) struct Upwinding {
    /// The share of the step that one sub-step takes.
    share: f64,
    diffusion: Option<(f64, ImplicitDiffusion)>,
    part: Vec<f64>,
}

impl Upwinding {
    pub fn new(cells: usize, boundary: Boundary, d: f64) -> Result<Self> {
        let diffusion = || {
            let mut diffusion = ImplicitDiffusion::new(cells, boundary)?;
            diffusion.prepare(|_| d).map(|()| (d, diffusion))
        };
        Ok(Self { share: 1.0, diffusion: (d > 0.0).then(diffusion).transpose()?, part: zeros(cells + 1)? })
    }

    pub fn prepare(&mut self, courant: &[f64]) -> Result<()> {
        // An inflow face drains the cell beyond the end.
        let most =
            courant.windows(2).map(drained).fold(courant[0].max(-courant[courant.len() - 1]), f64::max);
        if most > SUB_STEP * MAX_SUB_STEPS {
            return refuse(format!(
                "a Courant number of {most:e} needs more than {MAX_SUB_STEPS} upwind sub-steps; use a shorter step"
            ));
        }
        self.share = if most > 1.0 + SLACK { SUB_STEP / most } else { 1.0 };
        Ok(())
    }

    pub fn run(
        &mut self,
        start: &[f64],
        courant: &[f64],
        inflow: [Option<f64>; 2],
        stage: &mut FluxAndResult,
    ) {
        let FluxAndResult { flux, values } = stage;
        values.load(start, inflow);
        flux.fill(0.0);
        for taken in 0..self.share.recip().ceil() as u32 {
            let share = self.share.min(1.0 - f64::from(taken) * self.share).max(0.0);
            fill(&mut self.part, |face| values.donated(face, share * courant[face]));
            flux.iter_mut().zip(&self.part).for_each(|(sum, part)| *sum += part);
            values.change(inflow, |values| _ = exchange(values, &self.part));
        }
        if let Some((d, diffusion)) = &mut self.diffusion {
            diffusion.solve(values.cells());
            fill(&mut self.part, |face| -*d * diffusion.solution.jump(face));
            flux.iter_mut().zip(&self.part).for_each(|(sum, part)| *sum += part);
            values.change(inflow, |values| _ = exchange(values, &self.part));
        }
        // To the limiter, jumps beyond the ends are zero.
        values.change([None; 2], |_| ());
    }
}

/// Adds to a low order step as much of an antidiffusive flux as it has room for.
pub(super) struct Corrector {
    rule: FctRule,
    boundary: Boundary,
    old: Padded,
    /// One face more at each end.
    phi: Vec<f64>,
    limited: Vec<f64>,
}

impl Corrector {
    pub fn new(rule: FctRule, cells: usize, boundary: Boundary) -> Result<Self> {
        let old = Padded::new(cells, 2, boundary)?;
        Ok(Self { rule, boundary, old, phi: zeros(cells + 3)?, limited: zeros(cells + 1)? })
    }

    /// Turns the old `values` into the new ones, and returns the fluxes at the ends.
    pub fn correct(
        &mut self,
        values: &mut [f64],
        low: &FluxAndResult,
        phi: impl Fn(usize) -> f64,
    ) -> [f64; 2] {
        let cells = values.len();
        fill(
            &mut self.phi[1..cells + 2],
            |face| if is_end(face, cells, self.boundary) { 0.0 } else { phi(face) },
        );
        if self.boundary.is_periodic() {
            (self.phi[0], self.phi[cells + 2]) = (self.phi[cells], self.phi[2]);
        }
        self.old.load(values, [None; 2]);
        fill(&mut self.limited, |face| {
            let phi = std::array::from_fn(|k| self.phi[face + k]);
            self.rule.limit(&FctStencil {
                low: low.values.window(face),
                old: self.old.window(face),
                phi,
                volumes: [1.0; 2],
            })
        });
        values.copy_from_slice(low.values.cells());
        exchange(values, &self.limited);
        [low.flux[0], low.flux[cells]]
    }
}
