//! A step as a sequence of sweeps.

pub(crate) mod data;
pub(crate) mod dry_runs;

use std::ops::Range;

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, ArrayViewMut3};

use super::arrays::{Values, stored};
use super::flow::{Flow, Survey};
use super::kernel::FluxKernel;
use super::plan::TransportPlan;
use super::schedule::{Schedule, ScheduledSweep};
use super::settings::{Arrays, InflowOfGroup, SweepKind, TracerViews};
use super::sweep::AxisSweeper;
use crate::base::sum::Sum;
use crate::base::{Float, Result, by_precision, refuse, zeros};
use crate::grid::ranks::block::Block;
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::team::Team;

/// Tracers that are advected together.
pub(super) struct TracerGroup<'a, T> {
    pub(super) tracers: TracerViews<'a, T>,
    /// The first one's place among all.
    pub(super) first: usize,
    /// Only the last group moves the volumes.
    pub(super) is_last: bool,
}

pub(super) enum Volumes<'a, T> {
    Fixed(ArrayView3<'a, T>),
    Moving(ArrayViewMut3<'a, T>),
}

impl<T> Volumes<'_, T> {
    pub(super) fn view(&self) -> ArrayView3<'_, T> {
        match self {
            Self::Fixed(volumes) => volumes.view(),
            Self::Moving(volumes) => volumes.view(),
        }
    }
}

/// The order of the sweeps for which a flow is examined.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Orders {
    /// That of this step alone.
    OfStep(u64),
    Both,
}

/// An [`Advector`] of either precision, compiled once.
pub(super) trait Advection<T>: Send {
    /// Examines the flow and prepares for it.
    fn survey(
        &mut self,
        ranks: &Team,
        volumes: &Volumes<T>,
        flow: &Flow<T>,
        orders: Orders,
    ) -> Result<Survey>;

    fn courant(&mut self, ranks: &Team, volumes: ArrayView3<T>, flow: &Flow<T>) -> Result<f64>;

    fn check_tracer(&self, index: usize, tracer: ArrayView3<T>, flow: &Flow<T>) -> Result<()>;

    /// Takes these steps in the flow that was last surveyed.
    fn advect(
        &mut self,
        ranks: &Team,
        group: TracerGroup<T>,
        volumes: &mut Volumes<T>,
        flow: &Flow<T>,
        steps: Range<u64>,
    ) -> Result<()>;

    fn budget(&self, tracer: usize) -> [Sum; 2];
}

pub(super) struct Advector<T> {
    /// Its shape is that of this rank's block.
    plan: TransportPlan,
    partition: Partition,
    sweeper: AxisSweeper<T>,
    /// 1 in water and 0 on land. Empty if there is no land.
    wet: Vec<T>,
    /// The volumes between sweeps.
    work: Vec<T>,
    /// Many steps in a plane keep those before each axis's sweep, and so need a second array.
    second_work: Vec<T>,
    /// Each cell's net outflow over its volume.
    expansion: Vec<T>,
    /// Whether the fluxes are corrected for the expansion, and whether the result is a density.
    corrects: bool,
    rescales: bool,
    /// For each axis, the cells that its halos need, and the most sub-steps of diffusion.
    halos: [f64; 3],
    sub_steps: [f64; 3],
    /// The last survey, if it is of both orders of sweeps and still holds.
    known: Option<Survey>,
}

fn view<'a, T>(values: &'a [T], shape: &[usize]) -> Option<ArrayView3<'a, T>> {
    ArrayView3::from_shape(stored(shape), values).ok()
}

fn view_mut<'a, T>(values: &'a mut [T], shape: &[usize]) -> ArrayViewMut3<'a, T> {
    ArrayViewMut3::from_shape(stored(shape), values).expect("it has a value for each cell")
}

/// The faces of one axis.
fn faces<'a, T>(arrays: &[Values<'a, T>], shape: &[usize], axis: usize) -> Result<ArrayView3<'a, T>> {
    if arrays.len() != shape.len() {
        return refuse(format!(
            "the flow has {} arrays and the grid {} axes; give one for each",
            arrays.len(),
            shape.len()
        ));
    }
    let longer: ArrayVec<_, 3> =
        (0..shape.len()).map(|other| shape[other] + usize::from(other == axis)).collect();
    arrays[axis].view(["the faces along x", "the faces along y", "the faces along z"][axis], &longer)
}

/// A plan, and the block to build it for.
pub(super) struct AdvectorRequest<'a>(pub &'a TransportPlan, pub &'a Block);

by_precision!(
    #[inline(never)]
    |request: AdvectorRequest<'a>| -> Result<Box<dyn Advection<T>>> {
        Ok(Box::new(Advector::new(request.0, request.1)?))
    }
);

impl<T: Float> Advector<T> {
    pub fn new(plan: &TransportPlan, block: &Block) -> Result<Self> {
        let kernel = FluxKernel::new(plan)?;
        let partition = block.partition;
        let mut plan = TransportPlan { shape: block.shape(), ..plan.clone() };
        let cells = plan.shape.iter().product();
        let wet = plan.wet.take().unwrap_or_default();
        let masked = if block.team().any(wet.contains(&false))? { cells } else { 0 };
        Ok(Self {
            sweeper: AxisSweeper::new(kernel, &plan.boundaries, partition, plan.machine)?,
            wet: (0..masked).map(|cell| T::from(wet.get(cell) != Some(&false))).collect(),
            work: zeros(cells)?,
            second_work: zeros(if plan.shape.len() == 2 { cells } else { 0 })?,
            expansion: zeros(cells)?,
            corrects: false,
            rescales: false,
            halos: [0.0; 3],
            sub_steps: [0.0; 3],
            known: None,
            partition,
            plan,
        })
    }

    /// A cell of the block, by its indices in the whole grid.
    fn in_whole(&self, cell: [usize; 3]) -> [usize; 3] {
        [0, 1, 2].map(|axis| self.partition.own(axis).start + cell[axis])
    }
}

impl<T: Float> Advection<T> for Advector<T> {
    fn courant(&mut self, ranks: &Team, volumes: ArrayView3<T>, flow: &Flow<T>) -> Result<f64> {
        self.largest_courant(ranks, volumes, flow)
    }

    fn survey(
        &mut self,
        ranks: &Team,
        volumes: &Volumes<T>,
        flow: &Flow<T>,
        orders: Orders,
    ) -> Result<Survey> {
        self.examine(ranks, volumes, flow, orders)
    }

    fn check_tracer(&self, index: usize, tracer: ArrayView3<T>, flow: &Flow<T>) -> Result<()> {
        self.check_start(index, tracer, flow)
    }

    fn advect(
        &mut self,
        ranks: &Team,
        TracerGroup { mut tracers, first, is_last }: TracerGroup<T>,
        volumes: &mut Volumes<T>,
        flow: &Flow<T>,
        steps: Range<u64>,
    ) -> Result<()> {
        let shape = &self.plan.shape;
        let axes = self.plan.shape.len();
        let one = T::from(true);
        let unused = Values::uniform(&one).view("", shape)?;
        let Self { work, second_work, .. } = self;
        let (mut work, fixed, is_moving) = match volumes {
            Volumes::Fixed(volumes) => (view_mut(work, shape), volumes.view(), false),
            Volumes::Moving(mass) if is_last => (mass.view_mut(), unused, true),
            Volumes::Moving(mass) => {
                let mut work = view_mut(work, shape);
                work.assign(mass);
                (work, unused, true)
            }
        };
        let schedule = Schedule {
            axes,
            steps,
            is_moving,
            rescales: self.rescales,
            diffuses: !flow.conductances.is_empty(),
        };
        schedule.run(|ScheduledSweep { mut kind, axis, has_tracers, uses_second_work }| {
            if let SweepKind::Diffuse { sub_steps, .. } = &mut kind {
                // Both sides of a cut must take the same.
                *sub_steps = self.partition.is_cut(axis).then_some(self.sub_steps[axis]);
            }
            let on_faces = if kind.diffuses() { &flow.conductances } else { &flow.fluxes };
            let arrays = Arrays {
                tracers: tracers.iter_mut().filter(|_| has_tracers).map(|tracer| tracer.view_mut()).collect(),
                work: if uses_second_work { view_mut(second_work, shape) } else { work.view_mut() },
                volumes: fixed.view(),
                faces: faces(on_faces, shape, axis)?.reborrow(),
                wet: view(&self.wet, shape),
                expansion: view(&self.expansion, shape).filter(|_| self.corrects && !kind.diffuses()),
                ghosts: None,
            };
            self.sweeper
                .sweep(ranks, kind, axis, arrays, InflowOfGroup { first_tracer: first, values: flow.inflow })
                .map(drop)
        })?;
        tracers.iter().try_for_each(|tracer| self.check_end(tracer.view()))
    }

    fn budget(&self, tracer: usize) -> [Sum; 2] {
        self.sweeper.budget(tracer)
    }
}
