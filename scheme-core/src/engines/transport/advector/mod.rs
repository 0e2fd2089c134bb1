//! A step as a sequence of sweeps.

mod data;

use std::ops::Range;

use ndarray::ArrayView3;

use super::arrays::{Values, Volumes, faces, view_mut};
use super::flow::{Flow, Survey};
use super::plan::TransportPlan;
use super::schedule::Schedule;
use super::survey::surveyor::{Orders, Surveyor};
use super::sweep::arrays::{Arrays, TracerViews};
use super::sweep::settings::InflowOfGroup;
use super::sweep::sweeper::Sweeper;
use crate::base::sum::Sum;
use crate::base::{Float, Result, by_precision, zeros};
use crate::grid::ranks::block::Block;
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::team::Team;

/// More steps than this in one flow repay keeping what is gathered of it.
const FEW_STEPS: u64 = 3;

/// Tracers that are advected together.
pub(super) struct TracerGroup<'a, T> {
    pub(super) tracers: TracerViews<'a, T>,
    /// The first one's place among all.
    pub(super) first: usize,
    /// Only the last group moves the volumes.
    pub(super) is_last: bool,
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
    surveyor: Surveyor<T>,
    sweeper: Sweeper<T>,
    /// The volumes between sweeps.
    work: Vec<T>,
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
        let partition = block.partition;
        let sweeper = Sweeper::new(plan, partition)?;
        let plan = TransportPlan { shape: block.shape(), ..plan.clone() };
        let cells = plan.shape.iter().product();
        Ok(Self {
            work: zeros(cells)?,
            surveyor: Surveyor::new(block.team(), plan.clone(), partition)?,
            sweeper,
            partition,
            plan: TransportPlan { wet: None, ..plan },
        })
    }
}

impl<T: Float> Advection<T> for Advector<T> {
    fn courant(&mut self, ranks: &Team, volumes: ArrayView3<T>, flow: &Flow<T>) -> Result<f64> {
        self.surveyor.largest_courant(ranks, volumes, flow, &mut self.work)
    }

    fn survey(
        &mut self,
        ranks: &Team,
        volumes: &Volumes<T>,
        flow: &Flow<T>,
        orders: Orders,
    ) -> Result<Survey> {
        if let Some(known) = self.surveyor.known(volumes, flow) {
            return Ok(known);
        }
        let survey = self.surveyor.examine(ranks, volumes, flow, orders, &mut self.work)?;
        self.sweeper.prepare(self.surveyor.flow);
        Ok(survey)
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
        let work = &mut self.work;
        let (mut work, fixed, is_moving) = match volumes {
            Volumes::Fixed(volumes) => (view_mut(work, shape), volumes.view(), false),
            Volumes::Moving(mass) if is_last => (mass.view_mut(), unused, true),
            Volumes::Moving(mass) => {
                let mut work = view_mut(work, shape);
                work.assign(mass);
                (work, unused, true)
            }
        };
        self.sweeper.is_steady = !is_moving && (flow.is_unchanged || steps.end - steps.start > FEW_STEPS);
        let schedule = Schedule {
            axes,
            steps,
            is_moving,
            rescales: self.surveyor.flow.rescales,
            diffuses: !flow.conductances.is_empty(),
        };
        schedule.run(|kind, axis| {
            let on_faces = if kind.diffuses() { &flow.conductances } else { &flow.fluxes };
            let arrays = Arrays {
                tracers: tracers.iter_mut().map(|tracer| tracer.view_mut()).collect(),
                work: work.view_mut(),
                volumes: fixed.view(),
                faces: faces(on_faces, shape, axis)?.reborrow(),
                expansion: self.surveyor.expansion(kind.face_rule(&self.surveyor.flow)),
                halos: None,
            };
            self.sweeper.sweep(
                ranks,
                kind,
                axis,
                arrays,
                InflowOfGroup { first_tracer: first, values: flow.inflow },
            )
        })?;
        tracers.iter().try_for_each(|tracer| self.check_end(tracer.view()))
    }

    fn budget(&self, tracer: usize) -> [Sum; 2] {
        self.sweeper.budget(tracer)
    }
}
