//! Examines a flow by sweeps that advect nothing, and prepares for it.

use ndarray::{ArrayView3, Zip};

use super::{Advector, Orders, Volumes, faces, view, view_mut};
use crate::base::{Float, Result, refuse};
use crate::engines::transport::arrays::Values;
use crate::engines::transport::flow::{Flow, Survey};
use crate::engines::transport::plan::Form;
use crate::engines::transport::settings::{Arrays, InflowOfGroup, SweepKind, TracerViews};
use crate::engines::transport::survey::{Fault, Findings};
use crate::grid::ranks::team::Team;
use crate::time::splitting::alternating;

impl<T: Float> Advector<T> {
    pub(super) fn largest_courant(
        &mut self,
        ranks: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
    ) -> Result<f64> {
        self.corrects = false;
        self.known = None;
        let found = self.findings(ranks, volumes, flow, 0)?;
        let fault = found.fault.filter(|(fault, _)| *fault != Fault::Crossing);
        Findings { fault, ..Findings::default() }.verdict(self.plan.shape.len()).map(|()| found.courant)
    }

    pub(super) fn examine(
        &mut self,
        ranks: &Team,
        given: &Volumes<T>,
        flow: &Flow<T>,
        orders: Orders,
    ) -> Result<Survey> {
        let volumes = given.view();
        let is_moving = matches!(given, Volumes::Moving(_));
        let axes = self.plan.shape.len();
        if let Some(known) = self.known.filter(|_| flow.is_unchanged && !is_moving) {
            return Ok(known);
        }
        let orders = if flow.is_unchanged || axes == 1 { Orders::Both } else { orders };
        let is_asked = |parity: u64| !matches!(orders, Orders::OfStep(step) if step % 2 != parity);
        self.corrects = false;
        self.known = None;
        self.halos = [0.0; 3];
        self.sub_steps = [0.0; 3];
        let mut found = Findings::default();
        for axis in 0..if flow.conductances.is_empty() { 0 } else { axes } {
            found.merge(&self.dry_run(ranks, SweepKind::CountSubSteps, axis, volumes, &flow.conductances)?);
        }
        found = self.agreed(ranks, found)?;
        found.verdict(axes)?;
        // Three outflows round differently in the two orders, so the forward one always has the last word.
        let steps = [1, 0]
            .into_iter()
            .filter(|&step| if axes == 2 { is_asked(step) } else { step == 0 || (axes == 3 && is_asked(1)) });
        for step in steps.clone() {
            found.divergence = 0.0;
            found.merge(&self.survey_order(ranks, volumes, flow, step)?);
        }
        // Differences of a stream function lose about a quarter of the digits on a large grid.
        let is_divergent = found.divergence > T::EPSILON.powf(0.75) * found.courant;
        let is_density = self.plan.form == Form::Density && !is_moving;
        let scales_well = |end: f64| end == 0.0 || end.is_infinite();
        let can_rescale =
            self.plan.bounds.is_none_or(|bounds| scales_well(bounds.low()) && scales_well(bounds.high()));
        if is_density && is_divergent && !can_rescale {
            return refuse(
                "this flow diverges, so it compresses a density, which can keep only the bounds `0:`; use those, or the mixing-ratio form",
            );
        }
        self.rescales = is_density && can_rescale && found.divergence > 0.0;
        if is_divergent && !is_moving && axes > 1 {
            let expansion = Zip::from(view_mut(&mut self.expansion, &self.plan.shape))
                .and(view_mut(&mut self.work, &self.plan.shape));
            expansion.and(volumes).for_each(|expansion, outflow, &volume| *expansion = *outflow / volume);
            self.corrects = true;
            steps
                .map(|step| self.survey_order(ranks, volumes, flow, step))
                .try_for_each(|found| found.map(drop))?;
        }
        let Findings { courant, divergence, strain, sub_steps, .. } = found;
        // The correction lengthens a flux, and an earlier sweep shrinks a cell.
        let is_short = courant * (1.0 + divergence / 2.0) <= (1.0 - strain) * (1.0 + 16.0 * T::EPSILON);
        self.sub_steps = ranks.largest(self.sub_steps)?;
        self.sweeper.is_short = is_short;
        if self.sweeper.deepen(ranks.largest(self.halos)?) {
            return self.examine(ranks, given, flow, orders);
        }
        let survey =
            Survey { courant, divergence, strain, is_divergent, diffusion_sub_steps: sub_steps as u64 };
        self.known = (orders == Orders::Both && !is_moving).then_some(survey);
        Ok(survey)
    }

    /// What all the ranks have found, with any fault in the whole grid's indices.
    fn agreed(&self, ranks: &Team, own: Findings) -> Result<Findings> {
        const FAULTS: [Fault; 4] = [Fault::Volume, Fault::Flux, Fault::Conductance, Fault::Crossing];
        let [nx, ny, nz] = self.partition.whole;
        let cells = nx * ny * nz;
        let code = own.fault.map_or(f64::INFINITY, |(fault, cell)| {
            let [x, y, z] = self.in_whole(cell);
            (fault as usize * cells + (x * ny + y) * nz + z) as f64
        });
        let [courant, divergence, strain, sub_steps, code] =
            ranks.largest([own.courant, own.divergence, own.strain, own.sub_steps, -code])?;
        let fault = code
            .is_finite()
            .then_some(-code as usize)
            .map(|code| (FAULTS[code / cells], [code % cells / (ny * nz), code / nz % ny, code % nz]));
        Ok(Findings { courant, divergence, strain, sub_steps, fault, ..own })
    }

    fn dry_run(
        &mut self,
        ranks: &Team,
        kind: SweepKind,
        axis: usize,
        volumes: ArrayView3<T>,
        arrays: &[Values<T>],
    ) -> Result<Findings> {
        let shape = &self.plan.shape;
        let arrays = Arrays {
            tracers: TracerViews::new(),
            work: view_mut(&mut self.work, shape),
            volumes: volumes.view(),
            faces: faces(arrays, shape, axis)?.reborrow(),
            wet: view(&self.wet, shape),
            expansion: view(&self.expansion, shape).filter(|_| self.corrects),
            ghosts: None,
        };
        let found = self.sweeper.sweep(ranks, kind, axis, arrays, InflowOfGroup::default())?;
        // Each of Heun's two stages reads one cell further.
        self.halos[axis] = self.halos[axis].max(found.halo).max(2.0 * found.sub_steps);
        self.sub_steps[axis] = self.sub_steps[axis].max(found.sub_steps);
        Ok(found)
    }

    /// Leaves each cell's net outflow in `work`.
    fn findings(
        &mut self,
        ranks: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        step: u64,
    ) -> Result<Findings> {
        let axes = self.plan.shape.len();
        let mut all = Findings::default();
        for (i, axis) in alternating(axes, step).enumerate() {
            all.merge(&self.dry_run(
                ranks,
                SweepKind::Survey { is_first: i == 0, is_last: i + 1 == axes },
                axis,
                volumes,
                &flow.fluxes,
            )?);
        }
        self.agreed(ranks, all)
    }

    fn survey_order(
        &mut self,
        ranks: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        step: u64,
    ) -> Result<Findings> {
        let found = self.findings(ranks, volumes, flow, step)?;
        found.verdict(self.plan.shape.len()).map(|()| found)
    }
}
