//! A sweep's lines are shared among threads, each of which takes a panel at a time.

use std::ops::Range;

use arrayvec::ArrayVec;
use ndarray::{ArrayBase, ArrayViewMut3, Axis, Data, Ix2, Ix3};

use super::batch::advection::occupied;
use super::batch::{BatchArrays, LineBatch, Scratch, batch_length};
use super::kernel::FluxKernel;
use super::panel::{gather, scatter};
use super::settings::{Arrays, GROUP, SweepKind, SweepSettings, TRACERS, VOLUMES, WET, WORK};
use super::survey::Findings;
use crate::base::aligned::Aligned;
use crate::base::threads::share;
use crate::base::{Float, Result};
use crate::grid::boundary::Boundary;

/// Lines that lie side by side are read this many bytes at a time, or whole cache lines would be wasted.
const PANEL_BYTES: usize = 256;
/// With fewer lines than this, a long line is cut into segments to fill the lanes.
pub(super) const FEW_LINES: usize = 16;

pub(super) struct PanelWorker<T> {
    /// One for each of a sweep's arrays, in the order of [`Arrays::inputs`].
    panels: Vec<Aligned<T>>,
    pub scratch: Scratch<T>,
    /// Of the pieces that it has taken in this sweep.
    outcome: Result<Findings>,
}

/// Neighbouring lines of a sweep, and where their batches lie in a panel.
struct Panel {
    outer: usize,
    lines: Range<usize>,
    /// The cells that are swept, counted from the first of a halo, and those that are put back.
    rows: Range<usize>,
    kept: Range<usize>,
    /// Where the first line's batch starts, and how far apart the batches are.
    start: usize,
    stride: usize,
}

impl Panel {
    /// Some rows of its lines.
    fn of<S: Data>(&self, array: ArrayBase<S, Ix3>, rows: Range<usize>) -> ArrayBase<S, Ix2> {
        let sheet = array.index_axis_move(Axis(0), self.outer);
        sheet.slice_axis_move(Axis(0), rows.into()).slice_axis_move(Axis(1), self.lines.clone().into())
    }

    /// Each batch's first line, and its place.
    fn batches(&self, lanes: usize) -> impl Iterator<Item = (usize, Range<usize>)> + use<> {
        let length = (self.rows.len() + 3) * lanes;
        let firsts = self.lines.clone().step_by(lanes);
        let starts = (self.start + self.rows.start * lanes..).step_by(self.stride);
        firsts.zip(starts).map(move |(first, start)| (first, start..start + length))
    }
}

impl<T: Float> PanelWorker<T> {
    /// A worker with room for lines of each of these lengths.
    pub fn new(kernel: &FluxKernel<T>, lengths: impl Iterator<Item = usize> + Clone) -> Result<Self> {
        let slots =
            |rows| batch_length(kernel.lanes, rows) * side_by_side::<T>(rows, kernel.lanes) / kernel.lanes;
        let length = lengths.clone().map(slots).max().unwrap_or(0);
        Ok(Self {
            panels: (0..TRACERS + GROUP).map(|_| Aligned::new(length)).collect::<Result<_>>()?,
            scratch: Scratch::new(kernel, lengths.max().unwrap_or(1))?,
            outcome: Ok(Findings::default()),
        })
    }

    /// Makes room for lines of `rows` cells, `lines` at a time.
    fn reserve(&mut self, kernel: &FluxKernel<T>, rows: usize, lines: usize) -> Result<()> {
        let length = batch_length(kernel.lanes, rows) * lines.div_ceil(kernel.lanes);
        if self.panels[0].len() < length {
            self.panels.iter_mut().try_for_each(|panel| Aligned::new(length).map(|rows| *panel = rows))?;
        }
        if self.scratch.rows < rows {
            let longer = Scratch::new(kernel, rows)?;
            self.scratch.budgets = std::mem::replace(&mut self.scratch, longer).budgets;
        }
        Ok(())
    }

    fn run(
        &mut self,
        kernel: &FluxKernel<T>,
        settings: SweepSettings,
        mut arrays: Arrays<T>,
    ) -> Result<Findings> {
        let (outers, own, lines) = arrays.work.dim();
        let lanes = kernel.lanes;
        let [below, above] = settings.halos.cells;
        let rows = below + own + above;
        let width = panel_width(&arrays, lanes).min(lines);
        self.reserve(kernel, rows, width)?;
        let mut found = Findings::default();
        for (outer, first) in
            (0..outers).flat_map(|outer| (0..lines).step_by(width).map(move |first| (outer, first)))
        {
            let lines = first..lines.min(first + width);
            let panel = Panel {
                outer,
                lines,
                rows: 0..rows,
                kept: below..below + own,
                start: 0,
                stride: batch_length(lanes, rows),
            };
            let is_data = |place: usize| place == WET || place >= TRACERS;
            self.read(kernel, &settings, &arrays, &panel, is_data);
            let Some(panel) = self.busy_part(kernel, &settings, &arrays, panel) else { continue };
            self.read(kernel, &settings, &arrays, &panel, |place| !is_data(place));
            // A part of a line ends in walls, like a halo.
            let walled =
                SweepSettings { boundaries: Boundary::Wall.into(), is_closed: [true; 2], ..settings };
            self.sweep(
                kernel,
                if panel.rows.len() < rows { walled } else { settings },
                &arrays,
                &panel,
                &mut found,
            )?;
            self.write(kernel, &settings, &mut arrays, &panel);
        }
        Ok(found)
    }

    fn read(
        &mut self,
        kernel: &FluxKernel<T>,
        settings: &SweepSettings,
        arrays: &Arrays<T>,
        panel: &Panel,
        is_wanted: impl Fn(usize) -> bool,
    ) {
        for input in arrays.inputs(settings.kind).filter(|input| is_wanted(input.0)) {
            // Lanes that hold no line are still water.
            let place = input.0;
            let idle =
                T::from([VOLUMES, WET].contains(&place) || (place == WORK && settings.kind.reads_work()));
            for (start, piece) in arrays.with_halos(input, settings.halos) {
                // There is one face more than there are cells.
                let rows = panel.rows.start.max(start)..(panel.rows.end + 1).min(start + piece.dim().1);
                if !rows.is_empty() {
                    let to = &mut self.panels[place][panel.start + (1 + rows.start) * kernel.lanes..];
                    let from = panel.of(piece, rows.start - start..rows.end - start);
                    gather(kernel.simd, from, to, panel.stride, idle);
                }
            }
        }
    }

    /// The panel without the lines and rows that a plume cannot reach, if the sweep leaves those as they are.
    fn busy_part(
        &self,
        kernel: &FluxKernel<T>,
        settings: &SweepSettings,
        arrays: &Arrays<T>,
        panel: Panel,
    ) -> Option<Panel> {
        let (SweepKind::Advect { writes_work: false, repeats, .. }, false) =
            (settings.kind, settings.admits())
        else {
            return Some(panel);
        };
        let lanes = kernel.lanes;
        let all = panel.rows.end;
        let mut lines = panel.lines.end..0;
        let mut cells = all * lanes..0;
        for (first, batch) in panel.batches(lanes) {
            let values = |place: usize| &self.panels[place][batch.start + lanes..][..all * lanes];
            let wet = arrays.wet.map(|_| values(WET));
            for found in (0..arrays.tracers.len())
                .filter_map(|tracer| occupied(kernel.simd, values(TRACERS + tracer), wet))
            {
                lines = lines.start.min(first)..panel.lines.end.min(first + lanes);
                cells = cells.start.min(found.start)..cells.end.max(found.end);
            }
        }
        let start = panel.start + (lines.start - panel.lines.start) / lanes * panel.stride;
        let mut busy = Panel { lines, start, ..panel };
        let first = cells.start / lanes;
        let end = cells.end.div_ceil(lanes);
        let reach = kernel.short_reach() << u8::from(repeats);
        if settings.is_short && first >= 2 * reach && end + 2 * reach <= all {
            busy.rows = first - 2 * reach..end + 2 * reach;
            busy.kept = busy.kept.start.max(first - reach)..busy.kept.end.min(end + reach);
        }
        (!busy.lines.is_empty() && !busy.kept.is_empty()).then_some(busy)
    }

    fn sweep(
        &mut self,
        kernel: &FluxKernel<T>,
        settings: SweepSettings,
        arrays: &Arrays<T>,
        panel: &Panel,
        found: &mut Findings,
    ) -> Result<()> {
        let [work, volumes, faces, wet, expansion, tracers @ ..] = &mut self.panels[..] else {
            unreachable!("there are so many")
        };
        for (first, range) in panel.batches(kernel.lanes) {
            let lines = BatchArrays {
                work: &mut work[range.clone()],
                volumes: &mut volumes[range.clone()],
                faces: &mut faces[range.clone()],
                wet: arrays.wet.map(|_| &mut wet[range.clone()]),
                expansion: arrays.expansion.map(|_| &mut expansion[range.clone()]),
            };
            let mut tracers: ArrayVec<_, GROUP> =
                tracers[..arrays.tracers.len()].iter_mut().map(|tracer| &mut tracer[range.clone()]).collect();
            let settings =
                SweepSettings { place: settings.place.moved(0, panel.outer).moved(2, first), ..settings };
            let batch = LineBatch {
                kernel,
                settings,
                rows: panel.rows.len(),
                used: kernel.lanes.min(panel.lines.end - first),
            };
            batch.run(lines, &mut tracers, &mut self.scratch, found)?;
        }
        Ok(())
    }

    fn write(&self, kernel: &FluxKernel<T>, settings: &SweepSettings, arrays: &mut Arrays<T>, panel: &Panel) {
        let write = |place: usize, array: &mut ArrayViewMut3<T>| {
            let from = &self.panels[place][panel.start + (1 + panel.kept.start) * kernel.lanes..];
            let below = settings.halos.cells[0];
            let to = panel.of(array.view_mut(), panel.kept.start - below..panel.kept.end - below);
            scatter(kernel.simd, from, panel.stride, to);
        };
        (TRACERS..).zip(&mut arrays.tracers).for_each(|(place, tracer)| write(place, tracer));
        if settings.kind.writes_work() {
            write(WORK, &mut arrays.work);
        }
    }
}

/// How many lines are gathered together.
fn panel_width<T>(arrays: &Arrays<T>, lanes: usize) -> usize {
    if arrays.work.strides()[1] == 1 { lanes } else { side_by_side::<T>(arrays.work.dim().1, lanes) }
}

/// Very long lines are taken in narrower panels, to stay in the cache.
fn side_by_side<T>(rows: usize, lanes: usize) -> usize {
    ((PANEL_BYTES >> (rows / 2048).min(2)) / size_of::<T>()).max(lanes)
}

/// Deals out the lines to workers as they come free, for lines that hold no tracer cost less.
pub(super) fn deal<T: Float>(
    workers: &mut [PanelWorker<T>],
    kernel: &FluxKernel<T>,
    settings: SweepSettings,
    arrays: Arrays<T>,
) -> Result<Findings> {
    let tracers = if settings.boundaries.any(Boundary::is_open) {
        settings.first_tracer + arrays.tracers.len()
    } else {
        0
    };
    for budgets in workers.iter_mut().map(|worker| &mut worker.scratch.budgets) {
        budgets.resize_with(budgets.len().max(tracers), Default::default);
    }
    let (outers, _, lines) = arrays.work.dim();
    let count = workers.len();
    let (axis, grain) = match outers * FEW_LINES > lines && outers > 1 {
        true => (0, 1),
        false => (
            2,
            panel_width(&arrays, kernel.lanes)
                .min((lines / count).next_multiple_of(kernel.lanes))
                .max(kernel.lanes),
        ),
    };
    let mut left = Some((settings.place, arrays));
    let pieces = std::iter::from_fn(|| {
        let (place, arrays) = left.take()?;
        // The pieces shrink, so that the workers finish together.
        let length = arrays.work.len_of(Axis(axis));
        let index = length.div_ceil(2 * count).next_multiple_of(grain);
        if count == 1 || index >= length {
            return Some((place, arrays));
        }
        let [piece, rest] = arrays.split_at(Axis(axis), index);
        left = Some((place.moved(axis, index), rest));
        Some((place, piece))
    });
    workers.iter_mut().for_each(|worker| worker.outcome = Ok(Findings::default()));
    share(workers, pieces, |worker, (place, piece)| {
        if let Ok(mut found) = worker.outcome {
            worker.outcome = worker.run(kernel, SweepSettings { place, ..settings }, piece).map(|more| {
                found.merge(&more);
                found
            });
        }
    });
    let mut found = Findings::default();
    workers.iter().try_for_each(|worker| worker.outcome.clone().map(|more| found.merge(&more)))?;
    Ok(found)
}
