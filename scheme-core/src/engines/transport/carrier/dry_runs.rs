//! Examines a flow by sweeps that carry nothing, and prepares for it.

use ndarray::{ArrayView3, Zip};

use super::{Carrier, Group, faces, view, view_mut};
use crate::base::error::{Result, refuse};
use crate::base::number::Float;
use crate::engines::transport::arrays::Values;
use crate::engines::transport::handle::{Flow, Survey};
use crate::engines::transport::job::{Arrays, Task};
use crate::engines::transport::plan::Form;
use crate::engines::transport::schedule::order;
use crate::engines::transport::survey::{Fault, Findings};
use crate::grid::ranks::team::Team;

impl<T: Float> Carrier<T> {
    pub(super) fn largest_courant(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
    ) -> Result<f64> {
        (self.corrects, self.known) = (false, None);
        let found = self.findings(team, volumes, flow, 0)?;
        let fault = found.fault.filter(|(fault, _)| *fault != Fault::Crossing);
        Findings { fault, ..Findings::default() }.verdict(self.plan.shape.len()).map(|()| found.courant)
    }

    pub(super) fn examine(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        orders: [bool; 2],
        is_moving: bool,
    ) -> Result<Survey> {
        let axes = self.plan.shape.len();
        if let Some(known) = self.known.filter(|_| flow.is_unchanged && !is_moving) {
            return Ok(known);
        }
        let orders = orders.map(|is_asked| is_asked || flow.is_unchanged || axes == 1);
        (self.corrects, self.known, self.margins, self.sub_steps) = (false, None, [0.0; 3], [0.0; 3]);
        let mut found = Findings::default();
        for axis in 0..if flow.conductances.is_empty() { 0 } else { axes } {
            found.merge(&self.dry_run(team, Task::CountSubSteps, axis, volumes, &flow.conductances)?);
        }
        found = self.agreed(team, found)?;
        found.verdict(axes)?;
        // Three outflows round differently in the two orders, so the forward one always has the last word.
        let steps = [1, 0].into_iter().filter(|&step| {
            if axes == 2 { orders[step as usize] } else { step == 0 || (axes == 3 && orders[1]) }
        });
        for step in steps.clone() {
            found.divergence = 0.0;
            found.merge(&self.survey_order(team, volumes, flow, step)?);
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
                .and(view_mut(&mut self.work[0], &self.plan.shape));
            expansion.and(volumes).for_each(|expansion, outflow, &volume| *expansion = *outflow / volume);
            self.corrects = true;
            steps
                .map(|step| self.survey_order(team, volumes, flow, step))
                .try_for_each(|found| found.map(drop))?;
        }
        let Findings { courant, divergence, strain, sub_steps, .. } = found;
        // The correction lengthens a flux, and an earlier sweep shrinks a cell.
        let is_short = courant * (1.0 + divergence / 2.0) <= (1.0 - strain) * (1.0 + 16.0 * T::EPSILON);
        self.sub_steps = team.largest(self.sub_steps)?;
        if self.sweeper.deepen(team.largest(self.margins)?, is_short) {
            return self.examine(team, volumes, flow, orders, is_moving);
        }
        let survey =
            Survey { courant, divergence, strain, is_divergent, diffusion_sub_steps: sub_steps as u64 };
        self.known = (orders == [true; 2] && !is_moving).then_some(survey);
        Ok(survey)
    }

    /// What all the ranks have found, with any fault in the whole grid's indices.
    fn agreed(&self, team: &Team, own: Findings) -> Result<Findings> {
        const FAULTS: [Fault; 4] = [Fault::Volume, Fault::Flux, Fault::Conductance, Fault::Crossing];
        let [nx, ny, nz] = self.partition.whole;
        let cells = nx * ny * nz;
        let code = own.fault.map_or(f64::INFINITY, |(fault, cell)| {
            let [x, y, z] = self.in_whole(cell);
            (fault as usize * cells + (x * ny + y) * nz + z) as f64
        });
        let [courant, divergence, strain, sub_steps, code] =
            team.largest([own.courant, own.divergence, own.strain, own.sub_steps, -code])?;
        let fault = code
            .is_finite()
            .then_some(-code as usize)
            .map(|code| (FAULTS[code / cells], [code % cells / (ny * nz), code / nz % ny, code % nz]));
        Ok(Findings { courant, divergence, strain, sub_steps, fault, ..own })
    }

    fn dry_run(
        &mut self,
        team: &Team,
        task: Task,
        axis: usize,
        volumes: ArrayView3<T>,
        arrays: &[Values<T>],
    ) -> Result<Findings> {
        let shape = &self.plan.shape;
        let arrays = Arrays {
            tracers: Group::new(),
            work: view_mut(&mut self.work[0], shape),
            volumes: volumes.view(),
            faces: faces(arrays, shape, axis)?.reborrow(),
            wet: view(&self.wet, shape),
            expansion: view(&self.expansion, shape).filter(|_| self.corrects),
            ghosts: None,
        };
        let found = self.sweeper.sweep(team, task, axis, arrays, (0, None))?;
        // Each of Heun's two stages reads one cell further.
        self.margins[axis] = self.margins[axis].max(found.margin).max(2.0 * found.sub_steps);
        self.sub_steps[axis] = self.sub_steps[axis].max(found.sub_steps);
        Ok(found)
    }

    /// Leaves each cell's net outflow in `work`.
    fn findings(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        step: u64,
    ) -> Result<Findings> {
        let (axes, mut all) = (self.plan.shape.len(), Findings::default());
        for (i, axis) in order(axes, step).enumerate() {
            all.merge(&self.dry_run(
                team,
                Task::Survey { is_first: i == 0, is_last: i + 1 == axes },
                axis,
                volumes,
                &flow.fluxes,
            )?);
        }
        self.agreed(team, all)
    }

    fn survey_order(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        step: u64,
    ) -> Result<Findings> {
        let found = self.findings(team, volumes, flow, step)?;
        found.verdict(self.plan.shape.len()).map(|()| found)
    }
}
