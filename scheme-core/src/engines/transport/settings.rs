//! What one sweep is to do, and the arrays that it does it to.

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, ArrayView4, ArrayViewMut3, Axis};

use super::flow::Inflow;
use super::place::Place;
use crate::grid::boundary::{Boundaries, Boundary};

/// The tracers that share one pass over the flow.
pub(super) const GROUP: usize = 8;

pub(super) type TracerViews<'a, T> = ArrayVec<ArrayViewMut3<'a, T>, GROUP>;

#[derive(Clone, Copy, Debug)]
pub(super) enum SweepKind {
    /// Adds up each cell's net outflow in the work array.
    Survey {
        is_first: bool,
        is_last: bool,
    },
    CountSubSteps,
    /// The work array holds the volumes before or after the sweep, as said. To rescale is to give
    /// the amount in the cell's own volume. A sweep that `repeats` ends one step and then begins the next.
    Advect {
        reads_work: bool,
        writes_work: bool,
        rescales: bool,
        repeats: bool,
    },
    /// Half a step. Unless the sub-steps are given, each line takes those that it needs.
    Diffuse {
        reads_work: bool,
        sub_steps: Option<f64>,
    },
}

impl SweepKind {
    /// Whether the volumes come from the work array.
    pub fn reads_work(self) -> bool {
        matches!(self, Self::Advect { reads_work: true, .. } | Self::Diffuse { reads_work: true, .. })
    }

    pub fn reads_volumes(self) -> bool {
        !self.reads_work()
            || matches!(self, Self::Advect { rescales: true, .. } | Self::Advect { repeats: true, .. })
    }

    pub fn writes_work(self) -> bool {
        matches!(self, Self::Survey { .. } | Self::Advect { writes_work: true, .. })
    }

    pub fn diffuses(self) -> bool {
        matches!(self, Self::Diffuse { .. } | Self::CountSubSteps)
    }

    /// The two sweeps that it stands for, if it repeats.
    pub fn halves(self) -> Option<[Self; 2]> {
        let Self::Advect { reads_work, writes_work, rescales, repeats: true } = self else { return None };
        Some([
            Self::Advect { reads_work, writes_work: false, rescales, repeats: false },
            Self::Advect { reads_work: false, writes_work, rescales: false, repeats: false },
        ])
    }
}

/// Other ranks' cells, below and above a line's own.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct HaloWidths {
    pub cells: [usize; 2],
    /// Whether the grid goes on beyond them.
    pub is_cut: [bool; 2],
}

/// What flows in, for the tracers of one sweep.
#[derive(Clone, Copy, Default)]
pub(super) struct InflowOfGroup<'a> {
    pub first_tracer: usize,
    pub values: Option<Inflow<'a>>,
}

/// What all the lines of a sweep have in common.
#[derive(Clone, Copy)]
pub(super) struct SweepSettings<'a> {
    pub kind: SweepKind,
    pub boundaries: Boundaries,
    /// The ends that nothing crosses.
    pub is_closed: [bool; 2],
    pub halos: HaloWidths,
    /// Whether no departure point lies beyond the next cell but by rounding.
    pub is_short: bool,
    pub first_tracer: usize,
    pub inflow: Option<Inflow<'a>>,
    pub place: Place,
}

impl SweepSettings<'_> {
    /// Whether anything but 0 can flow in.
    pub fn admits(&self) -> bool {
        self.boundaries.any(Boundary::is_open) && self.inflow.is_some() && self.is_closed != [true; 2]
    }
}

/// The places of the arrays among a sweep's panels and ghosts. The tracers come last.
pub(super) const WORK: usize = 0;
pub(super) const VOLUMES: usize = 1;
pub(super) const WET: usize = 3;
pub(super) const TRACERS: usize = 5;

/// What a sweep reads and writes. Once turned, each is indexed `[outer][along][line]`.
pub(super) struct Arrays<'a, T> {
    pub tracers: TracerViews<'a, T>,
    /// The volumes between sweeps, or in a survey the net outflows.
    pub work: ArrayViewMut3<'a, T>,
    pub volumes: ArrayView3<'a, T>,
    /// Fluxes or conductances.
    pub faces: ArrayView3<'a, T>,
    pub wet: Option<ArrayView3<'a, T>>,
    pub expansion: Option<ArrayView3<'a, T>>,
    /// The halos of each array: those below, those above, and one sheet more for the last face.
    pub ghosts: Option<ArrayView4<'a, T>>,
}

impl<'a, T> Arrays<'a, T> {
    pub fn turned(mut self, axes: [usize; 3]) -> Self {
        self.tracers.iter_mut().chain([&mut self.work]).for_each(|array| array.permute_axes(axes));
        let read =
            [&mut self.volumes, &mut self.faces].into_iter().chain(&mut self.wet).chain(&mut self.expansion);
        read.for_each(|array| *array = array.permuted_axes(axes));
        self
    }

    pub fn split_at(self, axis: Axis, index: usize) -> [Self; 2] {
        let tracers: (TracerViews<T>, TracerViews<T>) =
            self.tracers.into_iter().map(|tracer| tracer.split_at(axis, index)).unzip();
        let work = self.work.split_at(axis, index);
        let volumes = self.volumes.split_at(axis, index);
        let faces = self.faces.split_at(axis, index);
        let [wet, expansion] =
            [self.wet, self.expansion].map(|array| array.map(|array| array.split_at(axis, index)).unzip());
        let ghosts = self.ghosts.map(|ghosts| ghosts.split_at(Axis(axis.0 + 1), index)).unzip();
        [
            (tracers.0, work.0, volumes.0, faces.0, wet.0, expansion.0, ghosts.0),
            (tracers.1, work.1, volumes.1, faces.1, wet.1, expansion.1, ghosts.1),
        ]
        .map(|(tracers, work, volumes, faces, wet, expansion, ghosts)| Self {
            tracers,
            work,
            volumes,
            faces,
            wet,
            expansion,
            ghosts,
        })
    }

    /// The same arrays, for a shorter time.
    pub fn reborrow(&mut self) -> Arrays<'_, T> {
        Arrays {
            tracers: self.tracers.iter_mut().map(|tracer| tracer.view_mut()).collect(),
            work: self.work.view_mut(),
            volumes: self.volumes.view(),
            faces: self.faces.view(),
            wet: self.wet.as_ref().map(|wet| wet.view()),
            expansion: self.expansion.as_ref().map(|expansion| expansion.view()),
            ghosts: self.ghosts.as_ref().map(|ghosts| ghosts.view()),
        }
    }

    pub fn ghost_shape(&self, halos: HaloWidths) -> [usize; 4] {
        let (outers, _, lines) = self.work.dim();
        [TRACERS + self.tracers.len(), outers, halos.cells[0] + halos.cells[1] + 1, lines]
    }

    /// The arrays that a sweep of this kind reads, each with its place.
    pub fn inputs(&self, kind: SweepKind) -> impl Iterator<Item = (usize, ArrayView3<'_, T>)> {
        let reads_work = kind.reads_work() || matches!(kind, SweepKind::Survey { is_first: false, .. });
        let flow = [
            reads_work.then(|| self.work.view()),
            kind.reads_volumes().then(|| self.volumes.view()),
            Some(self.faces.view()),
            self.wet.as_ref().map(|wet| wet.view()),
            self.expansion.as_ref().map(|expansion| expansion.view()),
        ];
        let all = flow.into_iter().chain(self.tracers.iter().map(|tracer| Some(tracer.view())));
        all.enumerate().filter_map(|(place, array)| Some((place, array?)))
    }

    /// One of the inputs and its halos, each piece with the row at which it starts.
    pub fn with_halos<'b>(
        &'b self,
        (place, own): (usize, ArrayView3<'b, T>),
        halos: HaloWidths,
    ) -> impl Iterator<Item = (usize, ArrayView3<'b, T>)> {
        let rows = self.work.dim().1;
        let below = halos.cells[0];
        let pieces = match &self.ghosts {
            None => [Some((0, own)), None, None],
            Some(ghosts) => {
                let (lower, upper) = ghosts.index_axis(Axis(0), place).split_at(Axis(1), below);
                [
                    Some((below, own.split_at(Axis(1), rows).0)),
                    (below > 0).then_some((0, lower)),
                    Some((below + rows, upper)),
                ]
            }
        };
        pieces.into_iter().flatten()
    }
}
