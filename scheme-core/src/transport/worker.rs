//! A sweep's lines are shared among threads, each of which takes a panel at a time.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, ArrayViewMut3, Axis, Slice};

use super::bundle::{Bundle, Lines, Rules, Scratch, bundle_length, is_empty};
use super::carrier::GROUP;
use super::job::{Arrays, Job, TRACERS, Task, VOLUMES, WET, WORK};
use super::panel::{gather, scatter};
use super::survey::Findings;
use crate::error::Result;
use crate::sweep::Rows;
use crate::{Boundary, Float};

/// Lines that lie side by side are read this many bytes at a time, or whole cache lines would be wasted.
const PANEL_BYTES: usize = 256;
/// With fewer lines than this, a long line is cut into segments to fill the lanes.
pub(super) const FEW_LINES: usize = 16;

pub(super) struct Worker<T> {
    /// One for each of a sweep's arrays, in the order of [`Arrays::inputs`].
    panels: Vec<Rows<T>>,
    pub scratch: Scratch<T>,
}

/// Neighbouring lines of a sweep, and where their bundles lie in a panel.
#[derive(Clone)]
struct Panel {
    outer: usize,
    lines: Range<usize>,
    /// The cells of a line with its margins, the start of the first bundle, and the length of each.
    rows: usize,
    start: usize,
    stride: usize,
}

impl Panel {
    fn bundles(&self, lanes: usize) -> impl DoubleEndedIterator<Item = (usize, Range<usize>)> + use<> {
        let Self { start, stride, .. } = *self;
        let firsts = self.lines.clone().step_by(lanes).enumerate();
        firsts.map(move |(i, first)| (first, start + i * stride..start + (i + 1) * stride))
    }
}

impl<T: Float> Worker<T> {
    /// A worker with room for lines of each of these lengths.
    pub fn new(rules: &Rules<T>, lengths: impl Iterator<Item = usize> + Clone) -> Result<Self> {
        let slots =
            |rows| bundle_length(rules.lanes, rows) * side_by_side::<T>(rows, rules.lanes) / rules.lanes;
        let length = lengths.clone().map(slots).max().unwrap_or(0);
        Ok(Self {
            panels: (0..TRACERS + GROUP).map(|_| Rows::new(length)).collect::<Result<_>>()?,
            scratch: Scratch::new(rules, lengths.max().unwrap_or(1))?,
        })
    }

    /// Makes room for lines of `rows` cells, `lines` at a time.
    fn reserve(&mut self, rules: &Rules<T>, rows: usize, lines: usize) -> Result<()> {
        let length = bundle_length(rules.lanes, rows) * lines.div_ceil(rules.lanes);
        if self.panels[0].len() < length {
            self.panels.iter_mut().try_for_each(|panel| Rows::new(length).map(|rows| *panel = rows))?;
        }
        if self.scratch.rows < rows {
            let longer = Scratch::new(rules, rows)?;
            self.scratch.budgets = std::mem::replace(&mut self.scratch, longer).budgets;
        }
        Ok(())
    }

    fn run(&mut self, rules: &Rules<T>, job: Job, mut arrays: Arrays<T>) -> Result<Findings> {
        let ((outers, own, lines), lanes) = (arrays.work.dim(), rules.lanes);
        let (rows, width) =
            (own + job.margins.cells[0] + job.margins.cells[1], panel_width(&arrays, lanes).min(lines));
        self.reserve(rules, rows, width)?;
        let mut found = Findings::default();
        for (outer, first) in
            (0..outers).flat_map(|outer| (0..lines).step_by(width).map(move |first| (outer, first)))
        {
            let lines = first..lines.min(first + width);
            let panel = Panel { outer, lines, rows, start: 0, stride: bundle_length(lanes, rows) };
            let is_data = |place: usize| place == WET || place >= TRACERS;
            self.read(rules, &job, &arrays, &panel, is_data);
            let Some(panel) = self.busy_part(rules, &job, &arrays, panel) else { continue };
            self.read(rules, &job, &arrays, &panel, |place| !is_data(place));
            self.sweep(rules, job, &arrays, &panel, &mut found)?;
            self.write(rules, &job, &mut arrays, &panel);
        }
        Ok(found)
    }

    fn read(
        &mut self,
        rules: &Rules<T>,
        job: &Job,
        arrays: &Arrays<T>,
        panel: &Panel,
        is_wanted: impl Fn(usize) -> bool,
    ) {
        for input in arrays.inputs(job.task).filter(|input| is_wanted(input.0)) {
            // Lanes that hold no line are still water.
            let place = input.0;
            let idle = T::from([VOLUMES, WET].contains(&place) || (place == WORK && job.task.reads_work()));
            for (row, piece) in arrays.with_margins(input, job.margins) {
                let lines: ArrayView3<T> = piece.slice_axis_move(Axis(2), Slice::from(panel.lines.clone()));
                let to = &mut self.panels[place][panel.start + (1 + row) * rules.lanes..];
                gather(rules.simd, lines.index_axis_move(Axis(0), panel.outer), to, panel.stride, idle);
            }
        }
    }

    /// The panel without the bundles at its sides that a plume has not reached, if those stay as they are.
    fn busy_part(&self, rules: &Rules<T>, job: &Job, arrays: &Arrays<T>, panel: Panel) -> Option<Panel> {
        if !matches!(job.task, Task::Carry { writes_work: false, .. }) || job.admits() {
            return Some(panel);
        }
        let is_busy = |(_, bundle): &(usize, Range<usize>)| {
            let cells =
                |place: usize| &self.panels[place][bundle.start + rules.lanes..][..panel.rows * rules.lanes];
            let wet = arrays.wet.map(|_| cells(WET));
            (0..arrays.tracers.len()).any(|tracer| !is_empty(rules.simd, cells(TRACERS + tracer), wet))
        };
        let mut bundles = panel.bundles(rules.lanes);
        let (first, bundle) = bundles.find(is_busy)?;
        let last = bundles.rfind(is_busy).map_or(first, |(last, _)| last);
        Some(Panel { lines: first..panel.lines.end.min(last + rules.lanes), start: bundle.start, ..panel })
    }

    fn sweep(
        &mut self,
        rules: &Rules<T>,
        job: Job,
        arrays: &Arrays<T>,
        panel: &Panel,
        found: &mut Findings,
    ) -> Result<()> {
        let [work, volumes, faces, wet, expansion, tracers @ ..] = &mut self.panels[..] else {
            unreachable!("there are so many")
        };
        for (first, range) in panel.bundles(rules.lanes) {
            let lines = Lines {
                work: &mut work[range.clone()],
                volumes: &mut volumes[range.clone()],
                faces: &mut faces[range.clone()],
                wet: arrays.wet.map(|_| &mut wet[range.clone()]),
                expansion: arrays.expansion.map(|_| &mut expansion[range.clone()]),
            };
            let mut tracers: ArrayVec<_, GROUP> =
                tracers[..arrays.tracers.len()].iter_mut().map(|tracer| &mut tracer[range.clone()]).collect();
            let job = Job { place: job.place.moved(0, panel.outer).moved(2, first), ..job };
            let bundle =
                Bundle { rules, job, rows: panel.rows, used: rules.lanes.min(panel.lines.end - first) };
            bundle.run(lines, &mut tracers, &mut self.scratch, found)?;
        }
        Ok(())
    }

    fn write(&self, rules: &Rules<T>, job: &Job, arrays: &mut Arrays<T>, panel: &Panel) {
        let write = |place: usize, array: &mut ArrayViewMut3<T>| {
            let from = &self.panels[place][panel.start + (1 + job.margins.cells[0]) * rules.lanes..];
            let lines = array
                .index_axis_mut(Axis(0), panel.outer)
                .slice_axis_move(Axis(1), panel.lines.clone().into());
            scatter(rules.simd, from, panel.stride, lines);
        };
        (TRACERS..).zip(&mut arrays.tracers).for_each(|(place, tracer)| write(place, tracer));
        if job.task.writes_work() {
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

/// Runs `work` on every worker at once.
fn on_each<T: Float>(
    workers: &mut [Worker<T>],
    work: &(dyn Fn(&mut Worker<T>) -> Result<Findings> + Sync),
) -> Result<Findings> {
    if let [worker] = workers {
        return work(worker);
    }
    let (first, second) = workers.split_at_mut(workers.len() / 2);
    let (found, more) = rayon::join(|| on_each(first, work), || on_each(second, work));
    let mut found = found?;
    found.merge(&more?);
    Ok(found)
}

/// Deals out the lines to workers as they come free, for lines that hold no tracer cost less.
pub(super) fn share<T: Float>(
    workers: &mut [Worker<T>],
    rules: &Rules<T>,
    job: Job,
    arrays: Arrays<T>,
) -> Result<Findings> {
    let tracers = if job.boundary == Boundary::Open { job.first_tracer + arrays.tracers.len() } else { 0 };
    for budgets in workers.iter_mut().map(|worker| &mut worker.scratch.budgets) {
        budgets.resize_with(budgets.len().max(tracers), Default::default);
    }
    let ((outers, _, lines), count) = (arrays.work.dim(), workers.len());
    let (axis, grain) = match outers * FEW_LINES > lines && outers > 1 {
        true => (0, 1),
        false => (
            2,
            panel_width(&arrays, rules.lanes)
                .min((lines / count).next_multiple_of(rules.lanes))
                .max(rules.lanes),
        ),
    };
    let left = Mutex::new(Some((job.place, arrays)));
    let next = || {
        let mut left = left.lock().unwrap_or_else(PoisonError::into_inner);
        let (place, arrays) = left.take()?;
        // The pieces shrink, so that the workers finish together.
        let length = arrays.work.len_of(Axis(axis));
        let index = length.div_ceil(2 * count).next_multiple_of(grain);
        if count == 1 || index >= length {
            return Some((place, arrays));
        }
        let [piece, rest] = arrays.split_at(Axis(axis), index);
        *left = Some((place.moved(axis, index), rest));
        Some((place, piece))
    };
    on_each(workers, &|worker| {
        let mut found = Findings::default();
        while let Some((place, piece)) = next() {
            found.merge(&worker.run(rules, Job { place, ..job }, piece)?);
        }
        Ok(found)
    })
}
