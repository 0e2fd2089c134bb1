//! A single line, cut into overlapping segments that are swept as lines of their own.
//!
//! A segment's ends are treated as open. What is wrong about that stays within the overlap.

use ndarray::{ArrayView3, ArrayViewMut3};

use super::bundle::{Cuts, Lines, Rules, Task, bundle_length};
use super::carrier::GROUP;
use super::survey::Findings;
use super::sweep::{Arrays, Job, Worker, share};
use crate::error::{Result, zeros};
use crate::{Boundary, Float};

/// A segment is at least this many times its margin.
const ROWS_PER_MARGIN: usize = 6;

pub(super) struct Segments<T> {
    /// The line's work array, volumes, faces, mask and expansion, as a bundle of one lane.
    line: Vec<Vec<T>>,
    /// The segments of the first four of those, and of the tracers.
    cut: Vec<Vec<T>>,
}

fn copy<T: Copy>(from: ArrayView3<T>, to: &mut [T]) {
    ArrayViewMut3::from_shape(from.dim(), &mut to[..from.len()]).expect("it fits").assign(&from);
}

impl Cuts {
    /// Lays the segments of `line` end to end. Faces have one `more` value than cells.
    fn cut<T: Copy>(&self, line: &[T], more: usize, segments: &mut [T]) {
        for (i, segment) in segments.chunks_exact_mut(self.rows + more).take(self.count).enumerate() {
            let tail = &line[self.start(i)..self.cells + more];
            let (first, second) = segment.split_at_mut(tail.len().min(self.rows + more));
            first.copy_from_slice(&tail[..first.len()]);
            second.copy_from_slice(&line[more..][..second.len()]);
        }
    }

    fn join<T: Copy>(&self, segments: &[T], line: ArrayViewMut3<T>) {
        let mut line = line.index_axis_move(ndarray::Axis(0), 0).index_axis_move(ndarray::Axis(1), 0);
        for (i, mut own) in line.axis_chunks_iter_mut(ndarray::Axis(0), self.payload).enumerate() {
            let first = i * self.rows + (i * self.payload + self.cells - self.start(i)) % self.cells;
            let values = ndarray::aview1(&segments[first..][..own.len()]);
            own.assign(&values);
        }
    }
}

impl<T: Float> Segments<T> {
    pub const USUAL_ROWS: usize = 512;

    pub fn new(cells: usize) -> Result<Self> {
        let buffers = |count: usize, length: usize| (0..count).map(|_| zeros(length)).collect::<Result<_>>();
        Ok(Self { line: buffers(5, bundle_length(1, cells))?, cut: buffers(4 + GROUP, 3 * cells)? })
    }

    pub fn sweep(
        &mut self,
        workers: &mut [Worker<T>],
        rules: &Rules<T>,
        mut job: Job,
        mut arrays: Arrays<T>,
    ) -> Result<Findings> {
        let cells = arrays.work.len();
        let [work, volumes, faces, wet, expansion] = &mut self.line[..] else {
            unreachable!("there are so many")
        };
        let sources = [
            Some(arrays.work.view()),
            Some(arrays.volumes),
            Some(arrays.faces),
            arrays.wet,
            arrays.expansion,
        ];
        for (source, buffer) in sources.iter().zip([&mut *work, volumes, faces, wet, expansion]) {
            source.iter().for_each(|&source| copy(source, &mut buffer[1..]));
        }
        let mut line = Lines {
            work,
            volumes,
            faces,
            wet: arrays.wet.map(|_| &mut wet[..]),
            expansion: arrays.expansion.map(|_| &mut expansion[..]),
        };
        line.close_faces(job.task, job.boundary, 1, cells);

        let sizes = &if job.task.reads_work() { &*line.work } else { &*line.volumes }[1..=cells];
        let across = &line.faces[1..cells + 2];
        let largest = |values: &mut dyn Iterator<Item = T>| {
            values.fold(0.0, |most: f64, value| most.max(value.to_f64().abs())).ceil()
        };
        let reach = match &mut job.task {
            Task::Carry { .. } => {
                let is_wet =
                    |(j, _): &(usize, &T)| line.wet.as_ref().is_none_or(|wet| wet[j + 1] > T::default());
                let least = sizes
                    .iter()
                    .enumerate()
                    .filter(is_wet)
                    .fold(T::from_f64(T::LIMIT), |least, (_, &size)| least.min(size));
                let most = across.iter().fold(T::default(), |most, &flux| most.max(flux.abs()));
                (most / least).to_f64().ceil() + rules.reach as f64 + 3.0
            }
            Task::Diffuse { sub_steps, .. } => {
                2.0 * *sub_steps
                    .insert(largest(&mut (0..cells).map(|j| (across[j] + across[j + 1]) / sizes[j])))
            }
            _ => 0.0,
        };
        let margin = (reach as usize).min(cells) + 1;
        let rows =
            (cells.div_ceil(rules.lanes) + 2 * margin).min(Self::USUAL_ROWS).max(ROWS_PER_MARGIN * margin);
        if rows >= cells {
            return share(&mut workers[..1], rules, job, arrays);
        }
        let payload = rows - 2 * margin;
        let cuts = Cuts {
            cells,
            rows,
            payload,
            count: cells.div_ceil(payload),
            wraps: job.boundary == Boundary::Periodic,
        };

        let [work, volumes, faces, wet, tracers @ ..] = &mut self.cut[..] else {
            unreachable!("there are so many")
        };
        let tracers = &mut tracers[..arrays.tracers.len()];
        cuts.cut(&line.work[1..], 0, work);
        cuts.cut(&line.volumes[1..], 0, volumes);
        cuts.cut(&line.faces[1..], 1, faces);
        line.wet.iter().for_each(|line| cuts.cut(&line[1..], 0, wet));
        for (tracer, segments) in arrays.tracers.iter().zip(&mut *tracers) {
            copy(tracer.view(), line.volumes);
            cuts.cut(line.volumes, 0, segments);
        }
        let (shape, turn) = (|rows: usize| [1, cuts.count, rows], [0, 2, 1]);
        let read =
            |values, rows| ArrayView3::from_shape(shape(rows), values).expect("it fits").permuted_axes(turn);
        let write =
            |values| ArrayViewMut3::from_shape(shape(rows), values).expect("it fits").permuted_axes(turn);
        let segments = Arrays {
            tracers: tracers.iter_mut().map(|tracer| write(&mut tracer[..])).collect(),
            work: write(&mut work[..]),
            volumes: read(&volumes[..], rows),
            faces: read(&faces[..], rows + 1),
            wet: arrays.wet.map(|_| read(&wet[..], rows)),
            expansion: None,
        };
        let inflow = job.inflow.filter(|_| job.boundary == Boundary::Open);
        let found = share(
            workers,
            rules,
            Job { boundary: Boundary::Open, inflow, place: job.place.cut(cuts), ..job },
            segments,
        )?;
        arrays
            .tracers
            .iter_mut()
            .zip(tracers)
            .for_each(|(tracer, segments)| cuts.join(segments, tracer.view_mut()));
        if job.task.writes_work() {
            cuts.join(work, arrays.work);
        }
        Ok(found)
    }
}
