//! Cuts a sweep's lines into panels, and deals those out to threads.

use ndarray::Axis;

use super::arrays::Arrays;
use super::gathered::FlowStorage;
use super::kernel::FluxKernel;
use super::panel::Panel;
use super::settings::SweepSettings;
use super::worker::Worker;
use crate::base::threads::share;
use crate::base::{Float, Result};

/// With fewer lines than this, a long line is cut into segments to fill the lanes.
pub(super) const FEW_LINES: usize = 16;
/// Lines that lie side by side are read this many bytes at a time, or whole cache lines would be wasted.
const PANEL_BYTES: usize = 512;
/// Lines that are each contiguous are read one batch at a time, or as many as have this many rows in all.
const PANEL_ROWS: usize = 512;
/// The further whole cells for which room is made, so that a flow can speed up with no allocation.
pub(super) const SPARE_CELLS: usize = 64;

/// How lines of one length lie in a buffer.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    /// The ghost rows at each end of a batch, and the values from one batch to the next.
    margin: usize,
    pub stride: usize,
    /// The most batches of a panel.
    batches: usize,
}

impl Layout {
    pub fn new<T: Float>(kernel: &FluxKernel<T>, rows: usize, whole_cells: usize) -> Self {
        let margin = kernel.ghosts(whole_cells);
        // Very long lines are taken in narrower panels, to stay in the cache.
        let widest = (PANEL_BYTES >> (rows / 4096).min(2)) / size_of::<T>();
        // An odd number of rows keeps the batches from colliding there.
        Self {
            margin,
            stride: ((rows + 2 * margin) | 1) * kernel.lanes,
            batches: (widest / kernel.lanes).max(1),
        }
    }
}

/// Makes room for lines of so many cells, across whose faces go no more than so many whole ones.
pub(super) fn reserve<T: Float>(
    workers: &mut [Worker<T>],
    kernel: &FluxKernel<T>,
    rows: usize,
    whole_cells: usize,
) -> Result<()> {
    let Layout { stride, batches, .. } = Layout::new(kernel, rows, whole_cells);
    let generous = Layout::new(kernel, rows, 2 * whole_cells + SPARE_CELLS).stride;
    workers.iter_mut().try_for_each(|worker| worker.reserve(batches, stride, generous))
}

/// Workers take lines as they come free, for those that hold no tracer cost less. `kept` is of all the lines of a plane.
pub(super) fn deal<T: Float>(
    workers: &mut [Worker<T>],
    kernel: &FluxKernel<T>,
    settings: SweepSettings,
    arrays: Arrays<T>,
    kept: Option<&mut FlowStorage<T>>,
) -> Result<()> {
    let (outers, own, lines) = arrays.work.dim();
    let lanes = kernel.lanes;
    let [below, above] = settings.halos;
    let rows = below + own + above;
    let Layout { margin, stride, batches } = Layout::new(kernel, rows, settings.whole_cells);
    reserve(workers, kernel, rows, settings.whole_cells)?;
    let is_open = settings.ends.iter().any(|end| end.is_open());
    let tracers = if is_open { settings.inflow.first_tracer + arrays.tracers.len() } else { 0 };
    for worker in workers.iter_mut() {
        let budgets = &mut worker.scratch.budgets;
        budgets.resize_with(budgets.len().max(tracers), Default::default);
        settings.uniform_volume.inspect(|&volume| worker.set_uniform(volume, stride));
    }
    let length_of = |lines: usize| lines.div_ceil(lanes) * stride;
    let first_line = settings.place[2];
    let mut kept = kept.map(|kept| kept.flow(length_of(first_line)..length_of(first_line + lines)));

    let threads = workers.len();
    let width =
        lanes * if arrays.work.strides()[1] == 1 { (PANEL_ROWS / rows).clamp(1, batches) } else { batches };
    let by_sheets = outers * FEW_LINES > lines && outers > 1;
    let axis = if by_sheets { 0 } else { 2 };
    let grain = if by_sheets { 1 } else { (lines / threads).next_multiple_of(lanes).clamp(lanes, width) };
    let mut left = Some((settings, arrays));
    let pieces = std::iter::from_fn(|| {
        let (settings, arrays) = left.take()?;
        // The pieces shrink, so that the workers finish together.
        let length = arrays.work.len_of(Axis(axis));
        let index = length.div_ceil(2 * threads).next_multiple_of(grain);
        if threads == 1 || index >= length {
            return Some((settings, arrays, kept.take()));
        }
        let [piece, rest] = arrays.split_at(Axis(axis), index);
        left = Some((settings.moved(axis, index), rest));
        Some((settings, piece, kept.as_mut().map(|kept| kept.take(length_of(index)))))
    });
    share(workers, pieces, |worker, (settings, mut piece, mut kept)| {
        let (outers, _, lines) = piece.work.dim();
        for outer in 0..outers {
            for first in (0..lines).step_by(width) {
                let lines = first..lines.min(first + width);
                let flow = kept.as_mut().map(|kept| kept.take(length_of(lines.len())));
                let written = below..below + own;
                let panel = Panel {
                    kernel,
                    settings: &settings,
                    ends: settings.ends,
                    outer,
                    lines,
                    rows: 0..rows,
                    written,
                    margin,
                    start: 0,
                    stride,
                };
                worker.sweep(&panel, &mut piece, flow);
            }
        }
    });
    Ok(())
}
