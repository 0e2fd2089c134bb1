//! A single line, cut into overlapping segments that are swept as lines of their own.
//!
//! A segment's ends are treated as open. What is wrong about that stays within the overlap.

use ndarray::{ArrayView3, ArrayViewMut3, Axis, aview1};

use super::batch::{BatchArrays, batch_length};
use super::kernel::FluxKernel;
use super::place::Cuts;
use super::settings::{Arrays, GROUP, HaloWidths, SweepKind, SweepSettings, TRACERS};
use super::survey::Findings;
use super::worker::{PanelWorker, deal};
use crate::base::{Float, Result, zeros};
use crate::grid::boundary::Boundary;

/// A segment is at least this many times its halo.
const ROWS_PER_HALO: usize = 6;

pub(super) struct Segments<T> {
    /// The line's work array, volumes, faces, mask and expansion, as a batch of one lane.
    line: Vec<Vec<T>>,
    /// The segments of the first four of those, and of the tracers.
    cut: Vec<Vec<T>>,
}

/// Lays out one of a line's inputs, with its halos.
fn copy<T: Copy>(arrays: &Arrays<T>, input: (usize, ArrayView3<T>), halos: HaloWidths, to: &mut [T]) {
    for (row, piece) in arrays.with_halos(input, halos) {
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
        let mut rest = line.index_axis_move(Axis(0), 0).index_axis_move(Axis(1), 0);
        let mut cell = first;
        while !rest.is_empty() {
            let i = cell / self.payload;
            let count = rest.len().min(self.payload - cell % self.payload);
            let (mut own, later) = rest.split_at(Axis(0), count);
            own.assign(&aview1(
                &segments[i * self.rows + (cell + self.cells - self.start(i)) % self.cells..][..count],
            ));
            rest = later;
            cell += count;
        }
    }
}

impl<T: Float> Segments<T> {
    pub const USUAL_ROWS: usize = 512;

    pub fn new(cells: usize) -> Result<Self> {
        let buffers = |count: usize, length: usize| (0..count).map(|_| zeros(length)).collect::<Result<_>>();
        Ok(Self { line: buffers(TRACERS, batch_length(1, cells))?, cut: buffers(4 + GROUP, 3 * cells)? })
    }

    pub fn sweep(
        &mut self,
        workers: &mut [PanelWorker<T>],
        kernel: &FluxKernel<T>,
        mut settings: SweepSettings,
        mut arrays: Arrays<T>,
    ) -> Result<Findings> {
        let [below, above] = settings.halos.cells;
        let cells = below + arrays.work.len() + above;
        if self.line[0].len() < batch_length(1, cells) {
            *self = Self::new(cells)?;
        }
        if matches!(settings.kind, SweepKind::Survey { is_first: true, .. }) {
            self.line[0].fill(T::default());
        }
        for input in arrays.inputs(settings.kind).filter(|input| input.0 < TRACERS) {
            copy(&arrays, input, settings.halos, &mut self.line[input.0][1..]);
        }
        let [work, volumes, faces, wet, expansion] = &mut self.line[..] else {
            unreachable!("there are so many")
        };
        let mut line = BatchArrays {
            work,
            volumes,
            faces,
            wet: arrays.wet.map(|_| &mut wet[..]),
            expansion: arrays.expansion.map(|_| &mut expansion[..]),
        };
        line.close_faces(&settings, 1, cells);
        // A dry run looks at the halos only to see how wide they must be.
        let (needed, first, cells) = match settings.kind {
            SweepKind::Survey { .. } => {
                (line.needed_halo(kernel, &settings, 1, cells), below, arrays.work.len())
            }
            SweepKind::CountSubSteps => (0.0, below, arrays.work.len()),
            _ => (0.0, 0, cells),
        };

        let sizes = &if settings.kind.reads_work() { &*line.work } else { &*line.volumes }[1..=cells];
        let across = &line.faces[1..cells + 2];
        let largest = |values: &mut dyn Iterator<Item = T>| {
            values.fold(0.0, |most: f64, value| most.max(value.to_f64().abs())).ceil()
        };
        let reach = match &mut settings.kind {
            SweepKind::Advect { .. } => {
                let is_wet =
                    |(j, _): &(usize, &T)| line.wet.as_ref().is_none_or(|wet| wet[j + 1] > T::default());
                let least = sizes
                    .iter()
                    .enumerate()
                    .filter(is_wet)
                    .fold(T::from_f64(T::LIMIT), |least, (_, &size)| least.min(size));
                let most = across.iter().fold(T::default(), |most, &flux| most.max(flux.abs()));
                (most / least).to_f64().ceil() + kernel.reach as f64 + 3.0
            }
            SweepKind::Diffuse { sub_steps, .. } => {
                2.0 * *sub_steps.get_or_insert_with(|| {
                    largest(&mut (0..cells).map(|j| (across[j] + across[j + 1]) / sizes[j]))
                })
            }
            _ => 0.0,
        };
        let halo = (reach as usize).min(cells) + 1;
        let rows = (cells.div_ceil(kernel.lanes) + 2 * halo).min(Self::USUAL_ROWS).max(ROWS_PER_HALO * halo);
        if rows >= cells {
            return deal(&mut workers[..1], kernel, settings, arrays);
        }
        let payload = rows - 2 * halo;
        let cuts = Cuts {
            cells,
            rows,
            payload,
            count: cells.div_ceil(payload),
            wraps: settings.boundaries.is_periodic(),
        };

        let [work, volumes, faces, wet, tracers @ ..] = &mut self.cut[..] else {
            unreachable!("there are so many")
        };
        let tracers = &mut tracers[..arrays.tracers.len()];
        cuts.cut(&line.work[1 + first..], 0, work);
        cuts.cut(&line.volumes[1 + first..], 0, volumes);
        cuts.cut(&line.faces[1 + first..], 1, faces);
        line.wet.iter().for_each(|line| cuts.cut(&line[1 + first..], 0, wet));
        for (input, segments) in
            arrays.inputs(settings.kind).filter(|input| input.0 >= TRACERS).zip(&mut *tracers)
        {
            copy(&arrays, input, settings.halos, line.volumes);
            cuts.cut(line.volumes, 0, segments);
        }
        let shape = |rows: usize| [1, cuts.count, rows];
        let turn = [0, 2, 1];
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
        let inflow = settings.inflow.filter(|_| settings.boundaries.any(Boundary::is_open));
        let place = settings.place.cut(cuts);
        let boundaries = Boundary::Open.into();
        let halos = HaloWidths::default();
        let found = deal(
            workers,
            kernel,
            SweepSettings { boundaries, is_closed: [false; 2], halos, inflow, place, ..settings },
            segments,
        )?;
        arrays
            .tracers
            .iter_mut()
            .zip(tracers)
            .for_each(|(tracer, segments)| cuts.join(segments, below, tracer.view_mut()));
        if settings.kind.writes_work() {
            cuts.join(work, below - first, arrays.work);
        }
        Ok(Findings { halo: needed, ..found })
    }
}
