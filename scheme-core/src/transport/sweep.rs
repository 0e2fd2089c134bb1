//! One sweep along an axis: its lines are shared among threads, and taken a panel at a time.

use std::sync::{Mutex, PoisonError};

use ndarray::{ArrayView3, ArrayViewMut3, Axis, Slice};

use super::bundle::{Bundle, Lines, Place, Rules, Scratch, Task, bundle_length};
use super::carrier::{GROUP, Group};
use super::panel::{gather, scatter};
use super::segments::Segments;
use super::survey::Findings;
use super::{Budget, Inflow};
use crate::error::Result;
use crate::measures::Sum;
use crate::sweep::{Machine, Rows};
use crate::{Boundary, Float};

/// Lines that lie side by side are read this many bytes at a time, or whole cache lines would be wasted.
const PANEL_BYTES: usize = 256;
/// With fewer lines than this, a long line is cut into segments to fill the lanes.
const FEW_LINES: usize = 16;

/// What a sweep reads and writes. Once turned, each is indexed `[outer][along][line]`.
pub(super) struct Arrays<'a, T> {
    pub tracers: Group<'a, T>,
    /// The volumes between sweeps, or in a survey the net outflows.
    pub work: ArrayViewMut3<'a, T>,
    pub volumes: ArrayView3<'a, T>,
    /// Fluxes or conductances.
    pub faces: ArrayView3<'a, T>,
    pub wet: Option<ArrayView3<'a, T>>,
    pub expansion: Option<ArrayView3<'a, T>>,
}

impl<T> Arrays<'_, T> {
    fn turned(mut self, axes: [usize; 3]) -> Self {
        self.tracers.iter_mut().chain([&mut self.work]).for_each(|array| array.permute_axes(axes));
        let read =
            [&mut self.volumes, &mut self.faces].into_iter().chain(&mut self.wet).chain(&mut self.expansion);
        read.for_each(|array| *array = array.permuted_axes(axes));
        self
    }

    fn split_at(self, axis: Axis, index: usize) -> [Self; 2] {
        let (first, second) = self.tracers.into_iter().map(|tracer| tracer.split_at(axis, index)).unzip();
        let (work, volumes, faces) = (
            self.work.split_at(axis, index),
            self.volumes.split_at(axis, index),
            self.faces.split_at(axis, index),
        );
        let [wet, expansion] =
            [self.wet, self.expansion].map(|array| array.map(|array| array.split_at(axis, index)).unzip());
        [
            Self {
                tracers: first,
                work: work.0,
                volumes: volumes.0,
                faces: faces.0,
                wet: wet.0,
                expansion: expansion.0,
            },
            Self {
                tracers: second,
                work: work.1,
                volumes: volumes.1,
                faces: faces.1,
                wet: wet.1,
                expansion: expansion.1,
            },
        ]
    }
}

/// What all the lines of a sweep have in common.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub task: Task,
    pub boundary: Boundary,
    pub first_tracer: usize,
    pub inflow: Option<Inflow<'a>>,
    pub place: Place,
}

pub(super) struct Worker<T> {
    /// Panels of the work array, the volumes, the faces, the mask, the expansion and the tracers.
    panels: Vec<Rows<T>>,
    scratch: Scratch<T>,
}

pub(super) struct Sweeper<T> {
    rules: Rules<T>,
    workers: Vec<Worker<T>>,
    segments: Segments<T>,
}

/// The stored axes as `[outer, along, line]`. Lines lie side by side along the fastest axis that is not thin.
fn turning(axis: usize, stored: [usize; 3]) -> [usize; 3] {
    let along = 2 - axis;
    let (slow, fast) = (usize::from(along == 0), if along == 2 { 1 } else { 2 });
    if stored[fast] >= FEW_LINES.min(stored[slow]) { [slow, along, fast] } else { [fast, along, slow] }
}

impl<T: Float> Worker<T> {
    fn new(rules: &Rules<T>, rows: usize, lines: usize) -> Result<Self> {
        let length = bundle_length(rules.lanes, rows) * lines.div_ceil(rules.lanes);
        Ok(Self {
            panels: (0..5 + GROUP).map(|_| Rows::new(length)).collect::<Result<_>>()?,
            scratch: Scratch::new(rules, rows)?,
        })
    }

    /// Makes room for lines of `rows` cells, `lines` at a time.
    fn reserve(&mut self, rules: &Rules<T>, rows: usize, lines: usize) -> Result<()> {
        if self.scratch.rows < rows
            || self.panels[0].len() < bundle_length(rules.lanes, rows) * lines.div_ceil(rules.lanes)
        {
            let budgets = std::mem::take(&mut self.scratch.budgets);
            *self = Self::new(rules, rows.max(self.scratch.rows), lines)?;
            self.scratch.budgets = budgets;
        }
        Ok(())
    }

    fn run(&mut self, rules: &Rules<T>, job: Job, mut arrays: Arrays<T>) -> Result<Findings> {
        let ((outers, rows, lines), lanes) = (arrays.work.dim(), rules.lanes);
        let width = panel_width(&arrays, lanes).min(lines);
        self.reserve(rules, rows, width)?;
        let (stride, [zero, one]) = (bundle_length(lanes, rows), [false, true].map(T::from));
        let [work, volumes, faces, wet, expansion, tracers @ ..] = &mut self.panels[..] else {
            unreachable!("there are so many")
        };
        let tracers = &mut tracers[..arrays.tracers.len()];
        let mut found = Findings::default();
        for (outer, start) in
            (0..outers).flat_map(|outer| (0..lines).step_by(width).map(move |start| (outer, start)))
        {
            let end = lines.min(start + width);
            let part = Slice::from(start..end);
            let read = |array: ArrayView3<T>, panel: &mut [T], idle: T| {
                gather(
                    rules.simd,
                    array.index_axis_move(Axis(0), outer).slice_axis_move(Axis(1), part),
                    &mut panel[lanes..],
                    stride,
                    idle,
                )
            };
            let write = |panel: &[T], array: &mut ArrayViewMut3<T>| {
                scatter(
                    rules.simd,
                    &panel[lanes..],
                    stride,
                    array.index_axis_mut(Axis(0), outer).slice_axis_move(Axis(1), part),
                )
            };
            match job.task {
                Task::Survey { is_first: true, .. } => {
                    work[..stride * (end - start).div_ceil(lanes)].fill(zero)
                }
                Task::Survey { .. } => read(arrays.work.view(), work, zero),
                task if task.reads_work() => read(arrays.work.view(), work, one),
                _ => {}
            }
            if job.task.reads_volumes() {
                read(arrays.volumes, volumes, one);
            }
            read(arrays.faces, faces, zero);
            arrays.wet.iter().for_each(|&array| read(array, wet, one));
            arrays.expansion.iter().for_each(|&array| read(array, expansion, zero));
            arrays
                .tracers
                .iter()
                .zip(&mut *tracers)
                .for_each(|(array, panel)| read(array.view(), panel, zero));
            for (i, first) in (start..end).step_by(lanes).enumerate() {
                let range = i * stride..(i + 1) * stride;
                let lines = Lines {
                    work: &mut work[range.clone()],
                    volumes: &mut volumes[range.clone()],
                    faces: &mut faces[range.clone()],
                    wet: arrays.wet.map(|_| &mut wet[range.clone()]),
                    expansion: arrays.expansion.map(|_| &mut expansion[range.clone()]),
                };
                let place = job.place.moved(0, outer).moved(2, first);
                let bundle = Bundle { rules, job: Job { place, ..job }, rows, used: lanes.min(end - first) };
                bundle.run(
                    lines,
                    tracers.iter_mut().map(|panel| &mut panel[range.clone()]),
                    &mut self.scratch,
                    &mut found,
                )?;
            }
            arrays.tracers.iter_mut().zip(&*tracers).for_each(|(array, panel)| write(panel, array));
            if job.task.writes_work() {
                write(work, &mut arrays.work);
            }
        }
        Ok(found)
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

impl<T: Float> Sweeper<T> {
    pub fn new(rules: Rules<T>, shape: &[usize], machine: Machine) -> Result<Self> {
        let cells: usize = shape.iter().product();
        let is_cut = |&rows: &usize| cells / rows < FEW_LINES;
        let longest_cut = shape.iter().copied().filter(is_cut).max().unwrap_or(0);
        let rows =
            shape.iter().map(|rows| if is_cut(rows) { Segments::<T>::USUAL_ROWS.min(*rows) } else { *rows });
        let worker = |_| {
            let mut worker = Worker::new(&rules, rows.clone().max().unwrap_or(1), 1)?;
            let slots = |rows: usize| {
                bundle_length(rules.lanes, rows) * side_by_side::<T>(rows, rules.lanes) / rules.lanes
            };
            let length = rows.clone().map(slots).max().unwrap_or(0);
            worker.panels.iter_mut().try_for_each(|panel| Rows::new(length).map(|rows| *panel = rows))?;
            Ok(worker)
        };
        let workers = (0..machine.threads_for(cells)).map(worker).collect::<Result<_>>()?;
        Ok(Self { segments: Segments::new(longest_cut)?, rules, workers })
    }

    pub fn sweep(
        &mut self,
        task: Task,
        axis: usize,
        boundary: Boundary,
        arrays: Arrays<T>,
        first_tracer: usize,
        inflow: Option<Inflow>,
    ) -> Result<Findings> {
        let axes = turning(axis, arrays.work.dim().into());
        let mut rest = arrays.turned(axes);
        let job = Job {
            task,
            boundary,
            first_tracer,
            inflow,
            place: Place::new(axes.map(|stored| 2 - stored), rest.work.dim().1),
        };
        let (outers, _, lines) = rest.work.dim();
        if outers * lines >= FEW_LINES {
            return share(&mut self.workers, &self.rules, job, rest);
        }
        let mut found = Findings::default();
        for outer in 0..outers {
            let [mut plane, others] = rest.split_at(Axis(0), 1);
            for line in 0..lines {
                let [one, others] = plane.split_at(Axis(2), 1);
                let job = Job { place: job.place.moved(0, outer).moved(2, line), ..job };
                found.merge(&self.segments.sweep(&mut self.workers, &self.rules, job, one)?);
                plane = others;
            }
            rest = others;
        }
        Ok(found)
    }

    pub fn budget(&self, tracer: usize) -> Budget {
        let total = |way: usize| {
            let mut total = Sum::default();
            self.workers
                .iter()
                .filter_map(|worker| worker.scratch.budgets.get(tracer))
                .for_each(|sums| total.merge(&sums[way]));
            total.value()
        };
        Budget { inflow: total(0), outflow: total(1) }
    }
}
