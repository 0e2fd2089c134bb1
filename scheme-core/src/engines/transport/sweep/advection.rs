//! One sweep of one tracer along a batch.

use super::batch::{Batch, BatchFlow};
use super::settings::SweepKind;
use crate::base::aligned::Aligned;
use crate::base::sum::Sum;
use crate::base::{Float, on_simd};
use crate::space::limiters::fct::{FctRule, limit_rows};
use crate::space::line_sweep::LineSweep;
use crate::space::line_sweep::lines::Lines;
use crate::space::weights::newton::FaceWeights;

/// Each array has room for one batch.
#[derive(Default)]
pub(super) struct Scratch<T> {
    pub fluxes: Aligned<T>,
    /// For FCT: the antidiffusive fluxes, the old values and the new volumes.
    pub phi: Aligned<T>,
    pub old: Aligned<T>,
    pub new_volumes: Aligned<T>,
    /// What has come in and gone out, for each tracer.
    pub budgets: Vec<[Sum; 2]>,
}

impl<T: Float> Batch<'_, T> {
    pub fn advect(
        &self,
        flow: &BatchFlow<T>,
        tracer: usize,
        [values, new]: [&mut [T]; 2],
        scratch: &mut Scratch<T>,
    ) {
        let kernel = self.kernel;
        let volumes = flow.volumes_before(self.kind);
        let ghosts = self.ghosts(flow.faces, volumes);
        self.extend(values, ghosts);
        self.open_ghosts(tracer, flow.faces, ghosts, values);
        let rescales = matches!(self.kind, SweepKind::Advect { rescales: true, .. });
        let lines = Lines {
            simd: kernel.simd,
            weights: &kernel.weights,
            bounds: kernel.bounds,
            cells: self.cells.len(),
            margin: self.cells.start,
            ghosts,
            crossing: flow.faces,
            volumes,
            final_volumes: rescales.then_some(flow.volumes),
            values,
            has_land: self.settings.has_land,
        };
        match kernel.fct {
            None => self.sweep(lines, tracer, &mut scratch.fluxes, new),
            Some(rule) => {
                self.split_fluxes(lines, tracer, new, scratch);
                self.correct(rule, lines, new, scratch);
            }
        }
        self.account(tracer, flow.faces, &scratch.fluxes, &mut scratch.budgets);
    }

    fn sweep(&self, lines: Lines<T>, tracer: usize, fluxes: &mut [T], new_values: &mut [T]) {
        T::in_precision(&*self.kernel.limiter).varying(LineSweep { lines, fluxes, new_values });
        if self.admit(tracer, &lines, fluxes) {
            for row in [self.cells.start, self.cells.end - 1] {
                lines.update(row..row + 1, fluxes, new_values);
            }
        }
    }

    /// Finds the upwind fluxes, the `low` order values that they give, and what the scheme would add to them.
    fn split_fluxes(&self, lines: Lines<T>, tracer: usize, low: &mut [T], scratch: &mut Scratch<T>) {
        let Scratch { fluxes, phi, .. } = scratch;
        let unbounded = Lines { bounds: None, final_volumes: None, ..lines };
        self.sweep(unbounded, tracer, phi, low);
        self.sweep(Lines { weights: &FaceWeights::upwind(), ..unbounded }, tracer, fluxes, low);
        let faces = self.cells.start * self.kernel.lanes..(self.cells.end + 1) * self.kernel.lanes;
        let pairs = phi[faces.clone()].iter_mut().zip(&fluxes[faces]);
        on_simd!(self.kernel.simd, _simd => pairs.for_each(|(high, &upwind)| *high -= upwind));
    }

    /// Adds to the upwind fluxes as much as FCT allows, and replaces the low order `values` by the result.
    fn correct(&self, rule: FctRule, lines: Lines<T>, values: &mut [T], scratch: &mut Scratch<T>) {
        let Scratch { fluxes, phi, old, new_volumes, .. } = scratch;
        let [first, last] = [self.cells.start, self.cells.end];
        let at = |row: usize| row * self.kernel.lanes;
        self.new_volumes(lines.crossing, lines.volumes, new_volumes);
        self.extend(new_volumes, 1);
        self.extend(values, 2);
        // An open boundary's ghosts are no data to take bounds from.
        old[at(first)..at(last)].copy_from_slice(&lines.values[at(first)..at(last)]);
        self.extend(old, 2);
        let images = if self.is_periodic() { [last - 1, first + 1] } else { [first, last] };
        for (image, ghost) in images.into_iter().zip([first - 1, last + 1]) {
            phi.copy_within(at(image)..at(image + 1), at(ghost));
        }
        let inputs = [&values[at(first - 2)..], &old[at(first - 2)..], &phi[at(first - 1)..]];
        let volumes = Some(&new_volumes[at(first - 1)..]);
        limit_rows(self.kernel.simd, rule, inputs, volumes, &mut fluxes[at(first)..at(last + 1)]);
        lines.update(self.cells.clone(), fluxes, values);
    }
}
