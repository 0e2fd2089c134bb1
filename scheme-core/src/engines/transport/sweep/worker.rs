//! What one thread does to a panel: it gathers each tracer in turn, sweeps its batches, and puts it back.

use super::advection::Scratch;
use super::arrays::{Arrays, TRACERS};
use super::gathered::{FlowStorage, GatheredFlow};
use super::panel::Panel;
use super::settings::{FlowSource, SweepKind};
use crate::base::aligned::Aligned;
use crate::base::{Float, Result, on_simd};

#[derive(Default)]
pub(super) struct Worker<T> {
    /// For the flow of a panel, unless that is kept.
    flow: FlowStorage<T>,
    /// A batch's volumes, where one value stands for them all.
    uniform: Aligned<T>,
    tracer: TracerRoom<T>,
    pub scratch: Scratch<T>,
}

/// Each has room for a panel.
#[derive(Default)]
struct TracerRoom<T> {
    /// A tracer's values, and its next ones.
    values: Aligned<T>,
    next: Aligned<T>,
    /// What it held before the sweep, if there is land.
    given: Aligned<T>,
}

impl<T: Float> Worker<T> {
    /// Makes room for so many batches of the length that is `needed`. If it must grow, it takes a `generous` length.
    pub fn reserve(&mut self, batches: usize, needed: usize, generous: usize) -> Result<()> {
        let Scratch { fluxes, phi, old, new_volumes, .. } = &mut self.scratch;
        for buffer in [fluxes, phi, old, new_volumes, &mut self.uniform] {
            buffer.reserve(needed, generous)?;
        }
        for buffer in [&mut self.tracer.values, &mut self.tracer.next, &mut self.tracer.given] {
            buffer.reserve(batches * needed, batches * generous)?;
        }
        self.flow.reserve(batches * needed, batches * generous)
    }

    /// Gives this volume to every row of a batch.
    pub fn set_uniform(&mut self, volume: f64, length: usize) {
        self.uniform[..length].fill(T::from_f64(volume));
    }

    pub fn sweep(&mut self, panel: &Panel<T>, arrays: &mut Arrays<T>, kept: Option<GatheredFlow<T>>) {
        let Self { tracer: room, scratch, .. } = self;
        let settings = panel.settings;
        let uniform = settings.uniform_volume.map(|_| &self.uniform[..panel.stride]);
        let mut flow = kept.unwrap_or_else(|| self.flow.flow(0..panel.end()));
        if settings.has_land {
            flow.read_land(panel, arrays);
        }
        let reads_by_part = settings.source == FlowSource::Arrays && !settings.kind.writes_work();
        if !reads_by_part && settings.source != FlowSource::Kept {
            flow.read(panel, arrays);
        }
        // A part of the flow is read for the first tracer that needs it, and serves any later one that does.
        let mut last_part = None;
        for tracer in 0..arrays.tracers.len() {
            room.read(panel, arrays, tracer, flow.expansion());
            let Some(busy) = panel.busy_part(&room.values) else { continue };
            let part = Some([busy.lines.clone(), busy.rows.clone()]);
            if reads_by_part && last_part != part {
                flow.read(&busy, arrays);
                last_part = part;
            }
            room.sweep(&busy, &flow, uniform, settings.inflow.first_tracer + tracer, scratch);
            room.write(&busy, arrays, tracer, flow.expansion());
        }
        if let Some(last) = settings.kind.parts().last().filter(|kind| kind.writes_work()) {
            for (batch, place) in panel.batches() {
                let flow = flow.of_batch(place.clone(), uniform);
                batch.new_volumes(flow.faces, flow.volumes_before(last), &mut room.values[place]);
            }
            panel.write(&room.values, arrays.work.view_mut());
        }
    }
}

impl<T: Float> TracerRoom<T> {
    /// Land becomes NaN, as its `expansion` is.
    fn read(&mut self, panel: &Panel<T>, arrays: &Arrays<T>, tracer: usize, expansion: &[T]) {
        if !panel.settings.has_land {
            return panel.read(arrays, TRACERS + tracer, &mut self.values);
        }
        panel.read(arrays, TRACERS + tracer, &mut self.given);
        self.merge_given(
            panel,
            expansion,
            |_, given, expansion| if expansion.is_nan() { expansion } else { given },
        );
    }

    /// Leaves the result where the values were. A batch takes both parts of a sweep while it is in the cache.
    fn sweep(
        &mut self,
        panel: &Panel<T>,
        flow: &GatheredFlow<T>,
        uniform: Option<&[T]>,
        tracer: usize,
        scratch: &mut Scratch<T>,
    ) {
        let kind = panel.settings.kind;
        for (mut batch, place) in panel.batches() {
            let flow = flow.of_batch(place.clone(), uniform);
            let mut old = &mut self.values[place.clone()];
            // Between two parts, every batch uses the same room.
            let mut new = &mut self.next[if kind.repeats() { 0..place.len() } else { place }];
            for part in kind.parts() {
                batch.kind = part;
                match part {
                    SweepKind::Advect { .. } => batch.advect(&flow, tracer, [old, new], scratch),
                    SweepKind::Diffuse { sub_steps, .. } => {
                        batch.diffuse(&flow, sub_steps, [old, new], scratch)
                    }
                }
                std::mem::swap(&mut old, &mut new);
            }
        }
        if !kind.repeats() {
            std::mem::swap(&mut self.values, &mut self.next);
        }
    }

    /// Land gets back what it held.
    fn write(&mut self, panel: &Panel<T>, arrays: &mut Arrays<T>, tracer: usize, expansion: &[T]) {
        if panel.settings.has_land {
            self.merge_given(
                panel,
                expansion,
                |new, given, expansion| if expansion.is_nan() { given } else { new },
            );
        }
        panel.write(&self.values, arrays.tracers[tracer].view_mut());
    }

    fn merge_given(&mut self, panel: &Panel<T>, expansion: &[T], merge: impl Fn(T, T, T) -> T) {
        for place in panel.cells() {
            let others = self.given[place.clone()].iter().zip(&expansion[place.clone()]);
            let cells = self.values[place].iter_mut().zip(others);
            on_simd!(panel.kernel.simd, _simd => {
                for (value, (&given, &expansion)) in cells {
                    *value = merge(*value, given, expansion);
                }
            });
        }
    }
}
