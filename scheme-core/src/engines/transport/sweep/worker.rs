//! A sweep's lines are shared among threads, each of which takes a panel at a time.

use std::ops::Range;

use ndarray::Axis;

use super::advection::Scratch;
use super::arrays::{Arrays, EXPANSION, FACES, TRACERS, VOLUMES, WORK};
use super::batch::BatchFlow;
use super::kernel::FluxKernel;
use super::panel::Panel;
use super::settings::{SweepKind, SweepSettings};
use crate::base::aligned::Aligned;
use crate::base::threads::share;
use crate::base::{Float, Result, on_simd};

/// Lines that lie side by side are read this many bytes at a time, or whole cache lines would be wasted.
const PANEL_BYTES: usize = 512;
/// Lines that are each contiguous are read one batch at a time, or as many as have this many rows in all.
const PANEL_ROWS: usize = 512;
/// With fewer lines than this, a long line is cut into segments to fill the lanes.
pub(super) const FEW_LINES: usize = 16;
/// The ghost rows for which there is room from the start.
const USUAL_MARGIN: usize = 64;

/// Each has room for a panel.
#[derive(Default)]
struct FlowBuffers<T> {
    work: Aligned<T>,
    volumes: Aligned<T>,
    /// So many of those, from the first on, all have this value.
    uniform: (usize, T),
    faces: Aligned<T>,
    expansion: Aligned<T>,
}

#[derive(Default)]
pub(super) struct Worker<T> {
    flow: FlowBuffers<T>,
    /// A tracer's values, and room for its next ones.
    values: [Aligned<T>; 2],
    /// What it held before the sweep, if there is land.
    given: Aligned<T>,
    pub scratch: Scratch<T>,
}

impl<T> FlowBuffers<T> {
    fn of_batch(&mut self, place: Range<usize>) -> BatchFlow<'_, T> {
        BatchFlow {
            work: &mut self.work[place.clone()],
            volumes: &mut self.volumes[place.clone()],
            faces: &mut self.faces[place.clone()],
            expansion: &self.expansion[place],
        }
    }
}

/// An odd number of rows keeps a panel's batches from colliding in the cache.
fn batch_length(lanes: usize, rows: usize, margin: usize) -> usize {
    ((rows + 2 * margin) | 1) * lanes
}

/// How many lines that lie side by side are gathered together.
fn side_by_side<T>(rows: usize, lanes: usize) -> usize {
    ((PANEL_BYTES >> (rows / 4096).min(2)) / size_of::<T>()).max(lanes)
}

impl<T: Float> Worker<T> {
    /// Makes room for lines of so many cells and ghosts, and for more ghosts than that.
    pub fn reserve(&mut self, lanes: usize, rows: usize, margin: usize) -> Result<()> {
        let batches = side_by_side::<T>(rows, lanes) / lanes;
        let FlowBuffers { work, volumes, uniform, faces, expansion } = &mut self.flow;
        let Scratch { fluxes, phi, old, new_volumes, .. } = &mut self.scratch;
        let panels = [work, volumes, faces, expansion, &mut self.given].into_iter().chain(&mut self.values);
        for (buffer, count) in
            panels.map(|panel| (panel, batches)).chain([fluxes, phi, old, new_volumes].map(|one| (one, 1)))
        {
            if buffer.len() < count * batch_length(lanes, rows, margin) {
                *buffer = Aligned::new(count * batch_length(lanes, rows, 2 * margin + USUAL_MARGIN))?;
                uniform.0 = 0;
            }
        }
        Ok(())
    }

    fn sweep(&mut self, panel: &Panel<T>, arrays: &mut Arrays<T>) {
        let settings = &panel.settings;
        if settings.has_land {
            panel.read(arrays, EXPANSION, &mut self.flow.expansion);
        }
        // The flow is read for the first tracer that needs it, and serves any later one that has the same part.
        let mut prepared = None;
        if settings.kind.writes_work() {
            self.read_flow(panel, arrays);
        }
        for tracer in 0..arrays.tracers.len() {
            if settings.has_land {
                panel.read(arrays, TRACERS + tracer, &mut self.given);
                self.mark_land(panel);
            } else {
                panel.read(arrays, TRACERS + tracer, &mut self.values[0]);
            }
            let Some(busy) = panel.busy_part(&self.values[0]) else { continue };
            let part = Some([busy.lines.clone(), busy.rows.clone()]);
            if !settings.kind.writes_work() && prepared != part {
                self.read_flow(&busy, arrays);
                prepared = part;
            }
            self.move_tracer(&busy, settings.inflow.first_tracer + tracer);
            if settings.has_land {
                self.restore_land(&busy);
            }
            busy.write(&self.values[0], arrays.tracers[tracer].view_mut());
        }
        if let Some(last) = settings.kind.parts().last().filter(|kind| kind.writes_work()) {
            let volumes = if last.reads_work() { &self.flow.work } else { &self.flow.volumes };
            for (batch, place) in panel.batches() {
                batch.new_volumes(
                    &self.flow.faces[place.clone()],
                    &volumes[place.clone()],
                    &mut self.values[0][place],
                );
            }
            panel.write(&self.values[0], arrays.work.view_mut());
        }
    }

    fn read_flow(&mut self, panel: &Panel<T>, arrays: &Arrays<T>) {
        panel.read(arrays, WORK, &mut self.flow.work);
        self.read_volumes(panel, arrays);
        panel.read(arrays, FACES, &mut self.flow.faces);
        if !panel.settings.has_land {
            panel.read(arrays, EXPANSION, &mut self.flow.expansion);
        }
        panel.batches().for_each(|(batch, place)| batch.prepare_faces(&mut self.flow.of_batch(place)));
    }

    /// Where one value stands for all, a buffer that was filled with it serves every panel.
    fn read_volumes(&mut self, panel: &Panel<T>, arrays: &Arrays<T>) {
        let FlowBuffers { volumes, uniform, .. } = &mut self.flow;
        let Some(value) = arrays.uniform_volume() else {
            uniform.0 = 0;
            return panel.read(arrays, VOLUMES, volumes);
        };
        if uniform.0 < panel.end() || uniform.1 != value {
            volumes[..panel.end()].fill(value);
            *uniform = (panel.end(), value);
        }
    }

    /// Takes the parts of the sweep, one batch at a time. Each part reads one buffer and writes the other.
    fn move_tracer(&mut self, panel: &Panel<T>, tracer: usize) {
        for (mut batch, place) in panel.batches() {
            let mut flow = self.flow.of_batch(place.clone());
            let [mut old, mut new] = self.values.each_mut().map(|values| &mut values[place.clone()]);
            for kind in panel.settings.kind.parts() {
                batch.settings.kind = kind;
                match kind {
                    SweepKind::Advect { .. } => {
                        batch.advect(&mut flow, tracer, [old, new], &mut self.scratch)
                    }
                    SweepKind::Diffuse { sub_steps, .. } => {
                        batch.diffuse(&flow, sub_steps, [old, new], &mut self.scratch)
                    }
                }
                std::mem::swap(&mut old, &mut new);
            }
        }
        self.values.rotate_left(panel.settings.kind.parts().count() % 2);
    }

    /// A sweep knows land as NaN.
    fn mark_land(&mut self, panel: &Panel<T>) {
        self.merge_given(
            panel,
            #[inline(always)]
            |_, given, expansion| if expansion.is_nan() { expansion } else { given },
        );
    }

    fn restore_land(&mut self, panel: &Panel<T>) {
        self.merge_given(
            panel,
            #[inline(always)]
            |new, given, expansion| if expansion.is_nan() { given } else { new },
        );
    }

    fn merge_given(&mut self, panel: &Panel<T>, merge: impl Fn(T, T, T) -> T) {
        for place in panel.cells() {
            let others = self.given[place.clone()].iter().zip(&self.flow.expansion[place.clone()]);
            let cells = self.values[0][place].iter_mut().zip(others);
            on_simd!(panel.kernel.simd, _simd => {
                for (value, (&given, &expansion)) in cells {
                    *value = merge(*value, given, expansion);
                }
            });
        }
    }
}

/// Deals out the lines to workers as they come free, for lines that hold no tracer cost less.
pub(super) fn deal<T: Float>(
    workers: &mut [Worker<T>],
    kernel: &FluxKernel<T>,
    settings: SweepSettings,
    arrays: Arrays<T>,
) -> Result<()> {
    let (outers, own, lines) = arrays.work.dim();
    let lanes = kernel.lanes;
    let [below, above] = settings.halos;
    let rows = below + own + above;
    let margin = settings.whole_cells + kernel.weights.reach + 2;
    let is_open = settings.ends.iter().any(|end| end.is_open());
    let tracers = if is_open { settings.inflow.first_tracer + arrays.tracers.len() } else { 0 };
    for worker in workers.iter_mut() {
        worker.reserve(lanes, rows, margin)?;
        let budgets = &mut worker.scratch.budgets;
        budgets.resize_with(budgets.len().max(tracers), Default::default);
    }
    let count = workers.len();
    let widest = side_by_side::<T>(rows, lanes);
    let width = if arrays.work.strides()[1] == 1 {
        (lanes * (PANEL_ROWS / rows)).clamp(lanes, widest)
    } else {
        widest
    };
    let by_sheets = outers * FEW_LINES > lines && outers > 1;
    let axis = if by_sheets { 0 } else { 2 };
    let grain = if by_sheets { 1 } else { (lines / count).next_multiple_of(lanes).clamp(lanes, width) };
    let mut left = Some((settings, arrays));
    let pieces = std::iter::from_fn(|| {
        let (settings, arrays) = left.take()?;
        // The pieces shrink, so that the workers finish together.
        let length = arrays.work.len_of(Axis(axis));
        let index = length.div_ceil(2 * count).next_multiple_of(grain);
        if count == 1 || index >= length {
            return Some((settings, arrays));
        }
        let [piece, rest] = arrays.split_at(Axis(axis), index);
        left = Some((settings.moved(axis, index), rest));
        Some((settings, piece))
    });
    let stride = batch_length(lanes, rows, margin);
    share(workers, pieces, |worker, (settings, mut piece)| {
        let (outers, _, lines) = piece.work.dim();
        for outer in 0..outers {
            for first in (0..lines).step_by(width) {
                let lines = first..lines.min(first + width);
                let kept = below..below + own;
                let panel =
                    Panel { kernel, settings, outer, lines, rows: 0..rows, kept, margin, start: 0, stride };
                worker.sweep(&panel, &mut piece);
            }
        }
    });
    Ok(())
}
