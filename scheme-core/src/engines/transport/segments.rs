//! A single line, cut into overlapping segments that are swept as lines of their own.
//!
//! A segment's ends are treated as open. What is wrong about that stays within the overlap.

use ndarray::{ArrayView3, ArrayViewMut3, Axis, aview1};

use super::bundle::{Lines, bundle_length};
use super::carrier::GROUP;
use super::job::{Arrays, Job, Margins, TRACERS, Task};
use super::place::Cuts;
use super::rules::Rules;
use super::survey::Findings;
use super::worker::{Worker, deal};
use crate::base::error::{Result, zeros};
use crate::base::number::Float;
use crate::grid::boundary::Boundary;

/// A segment is at least this many times its margin.
const ROWS_PER_MARGIN: usize = 6;

pub(super) struct Segments<T> {
    /// The line's work array, volumes, faces, mask and expansion, as a bundle of one lane.
    line: Vec<Vec<T>>,
    /// The segments of the first four of those, and of the tracers.
    cut: Vec<Vec<T>>,
}

/// Lays out one of a line's inputs, with its margins.
fn copy<T: Copy>(arrays: &Arrays<T>, input: (usize, ArrayView3<T>), margins: Margins, to: &mut [T]) {
    for (row, piece) in arrays.with_margins(input, margins) {
        ArrayViewMut3::from_shape(piece.dim(), &mut to[row..][..piece.len()])
            .expect("it fits")
            .assign(&piece);
    }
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

    /// Fills `line`, which holds the cells from `first` on.
    fn join<T: Copy>(&self, segments: &[T], first: usize, line: ArrayViewMut3<T>) {
        let (mut rest, mut cell) = (line.index_axis_move(Axis(0), 0).index_axis_move(Axis(1), 0), first);
        while !rest.is_empty() {
            let (i, count) = (cell / self.payload, rest.len().min(self.payload - cell % self.payload));
            let (mut own, later) = rest.split_at(Axis(0), count);
            own.assign(&aview1(
                &segments[i * self.rows + (cell + self.cells - self.start(i)) % self.cells..][..count],
            ));
            (rest, cell) = (later, cell + count);
        }
    }
}

impl<T: Float> Segments<T> {
    pub const USUAL_ROWS: usize = 512;

    pub fn new(cells: usize) -> Result<Self> {
        let buffers = |count: usize, length: usize| (0..count).map(|_| zeros(length)).collect::<Result<_>>();
        Ok(Self { line: buffers(TRACERS, bundle_length(1, cells))?, cut: buffers(4 + GROUP, 3 * cells)? })
    }

    pub fn sweep(
        &mut self,
        workers: &mut [Worker<T>],
        rules: &Rules<T>,
        mut job: Job,
        mut arrays: Arrays<T>,
    ) -> Result<Findings> {
        let [below, above] = job.margins.cells;
        let cells = below + arrays.work.len() + above;
        if self.line[0].len() < bundle_length(1, cells) {
            *self = Self::new(cells)?;
        }
        if matches!(job.task, Task::Survey { is_first: true, .. }) {
            self.line[0].fill(T::default());
        }
        for input in arrays.inputs(job.task).filter(|input| input.0 < TRACERS) {
            copy(&arrays, input, job.margins, &mut self.line[input.0][1..]);
        }
        let [work, volumes, faces, wet, expansion] = &mut self.line[..] else {
            unreachable!("there are so many")
        };
        let mut line = Lines {
            work,
            volumes,
            faces,
            wet: arrays.wet.map(|_| &mut wet[..]),
            expansion: arrays.expansion.map(|_| &mut expansion[..]),
        };
        line.close_faces(&job, 1, cells);
        // A dry run looks at the margins only to see how wide they must be.
        let (needed, first, cells) = match job.task {
            Task::Survey { .. } => (line.needed_margin(rules, &job, 1, cells), below, arrays.work.len()),
            Task::CountSubSteps => (0.0, below, arrays.work.len()),
            _ => (0.0, 0, cells),
        };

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
                2.0 * *sub_steps.get_or_insert_with(|| {
                    largest(&mut (0..cells).map(|j| (across[j] + across[j + 1]) / sizes[j]))
                })
            }
            _ => 0.0,
        };
        let margin = (reach as usize).min(cells) + 1;
        let rows =
            (cells.div_ceil(rules.lanes) + 2 * margin).min(Self::USUAL_ROWS).max(ROWS_PER_MARGIN * margin);
        if rows >= cells {
            return deal(&mut workers[..1], rules, job, arrays);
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
        cuts.cut(&line.work[1 + first..], 0, work);
        cuts.cut(&line.volumes[1 + first..], 0, volumes);
        cuts.cut(&line.faces[1 + first..], 1, faces);
        line.wet.iter().for_each(|line| cuts.cut(&line[1 + first..], 0, wet));
        for (input, segments) in arrays.inputs(job.task).filter(|input| input.0 >= TRACERS).zip(&mut *tracers)
        {
            copy(&arrays, input, job.margins, line.volumes);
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
            ghosts: None,
        };
        let inflow = job.inflow.filter(|_| job.boundary == Boundary::Open);
        let place = job.place.cut(cuts);
        let (boundary, margins) = (Boundary::Open, Margins::default());
        let found = deal(
            workers,
            rules,
            Job { boundary, is_closed: [false; 2], margins, inflow, place, ..job },
            segments,
        )?;
        arrays
            .tracers
            .iter_mut()
            .zip(tracers)
            .for_each(|(tracer, segments)| cuts.join(segments, below, tracer.view_mut()));
        if job.task.writes_work() {
            cuts.join(work, below - first, arrays.work);
        }
        Ok(Findings { margin: needed, ..found })
    }
}
