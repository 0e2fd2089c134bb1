//! A step as a sequence of sweeps.

use std::ops::Range;

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, ArrayViewMut3, Axis, Zip};

use super::arrays::stored;
use super::bundle::Rules;
use super::job::{Arrays, Task};
use super::schedule::{Schedule, Visit, order};
use super::survey::{Fault, Findings};
use super::sweep::Sweeper;
use super::{Entry, Flow, Form, Survey, TransportPlan, Values};
use crate::error::{Result, refuse, zeros};
use crate::measures::Sum;
use crate::ranks::{Block, Partition, Team};
use crate::sweep::first_outside;
use crate::{Boundary, Error, Float};

/// The tracers that share one pass over the flow.
pub(super) const GROUP: usize = 8;

pub(super) type Group<'a, T> = ArrayVec<ArrayViewMut3<'a, T>, GROUP>;

/// Tracers that are carried together.
pub struct Load<'a, T> {
    pub(super) tracers: Group<'a, T>,
    /// The first one's place among all.
    pub(super) first: usize,
    /// Only the last load moves the volumes.
    pub(super) is_last: bool,
}

pub enum Volumes<'a, T> {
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

/// A [`Carrier`] of either precision, compiled once.
pub trait Carry<T>: Send {
    /// Examines the flow for the forward and the reverse order of sweeps, as asked, and prepares for it.
    fn survey(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        orders: [bool; 2],
        is_moving: bool,
    ) -> Result<Survey>;

    fn courant(&mut self, team: &Team, volumes: ArrayView3<T>, flow: &Flow<T>) -> Result<f64>;

    fn check_tracer(&self, index: usize, tracer: ArrayView3<T>, flow: &Flow<T>) -> Result<()>;

    /// Takes these steps in the flow that was last surveyed.
    fn carry(
        &mut self,
        team: &Team,
        load: Load<T>,
        volumes: &mut Volumes<T>,
        flow: &Flow<T>,
        steps: Range<u64>,
    ) -> Result<()>;

    fn budget(&self, tracer: usize) -> [Sum; 2];
}

pub(crate) struct Carrier<T> {
    /// Its shape is that of this rank's block.
    plan: TransportPlan,
    partition: Partition,
    sweeper: Sweeper<T>,
    /// 1 in water and 0 on land. Empty if there is no land.
    wet: Vec<T>,
    /// The volumes between sweeps. Many steps in a plane keep those before each axis's sweep.
    work: [Vec<T>; 2],
    /// Each cell's net outflow over its volume.
    expansion: Vec<T>,
    /// Whether the fluxes are corrected for the expansion, and whether the result is a density.
    corrects: bool,
    rescales: bool,
    /// For each axis, the cells that its margins need, and the most sub-steps of diffusion.
    margins: [f64; 3],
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

/// A cell's indices in words, x first.
pub(super) fn spell(cell: [usize; 3], axes: usize) -> String {
    match axes {
        1 => cell[0].to_string(),
        _ => format!(
            "({})",
            (0..axes)
                .map(|axis| format!("{} = {}", ["i", "j", "k"][axis], cell[axis]))
                .collect::<Vec<_>>()
                .join(", ")
        ),
    }
}

impl<T: Float> Carrier<T> {
    pub fn new(plan: &TransportPlan, block: &Block) -> Result<Self> {
        let (rules, partition) = (Rules::new(plan)?, block.partition);
        let mut plan = TransportPlan { shape: block.shape(), ..plan.clone() };
        let (cells, wet) = (plan.shape.iter().product(), plan.wet.take().unwrap_or_default());
        let masked = if block.team().any(wet.contains(&false))? { cells } else { 0 };
        Ok(Self {
            sweeper: Sweeper::new(rules, &plan.boundaries, partition, plan.machine)?,
            wet: (0..masked).map(|cell| T::from(wet.get(cell) != Some(&false))).collect(),
            work: [zeros(cells)?, zeros(if plan.shape.len() == 2 { cells } else { 0 })?],
            expansion: zeros(cells)?,
            corrects: false,
            rescales: false,
            margins: [0.0; 3],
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

    /// The same as one index.
    fn index_in_whole(&self, cell: [usize; 3]) -> usize {
        let ([x, y, z], [nx, ny, _]) = (self.in_whole(cell), self.partition.whole);
        (z * ny + y) * nx + x
    }

    fn name(&self, cell: [usize; 3]) -> String {
        spell(self.in_whole(cell), self.plan.shape.len())
    }

    /// What all the ranks have found, with any fault in the whole grid's indices.
    fn agreed(&self, team: &Team, own: Findings) -> Result<Findings> {
        const FAULTS: [Fault; 4] = [Fault::Volume, Fault::Flux, Fault::Conductance, Fault::Crossing];
        let [nx, ny, nz] = self.partition.whole;
        let cells = nx * ny * nz;
        let code = own.fault.map_or(f64::INFINITY, |(fault, cell)| {
            let [x, y, z] = self.in_whole(cell);
            (fault as usize * cells + (x * ny + y) * nz + z) as f64
        });
        let [courant, divergence, strain, sub_steps, code] =
            team.largest([own.courant, own.divergence, own.strain, own.sub_steps, -code])?;
        let fault = code
            .is_finite()
            .then_some(-code as usize)
            .map(|code| (FAULTS[code / cells], [code % cells / (ny * nz), code / nz % ny, code % nz]));
        Ok(Findings { courant, divergence, strain, sub_steps, fault, ..own })
    }

    fn dry_run(
        &mut self,
        team: &Team,
        task: Task,
        axis: usize,
        volumes: ArrayView3<T>,
        arrays: &[Values<T>],
    ) -> Result<Findings> {
        let shape = &self.plan.shape;
        let arrays = Arrays {
            tracers: Group::new(),
            work: view_mut(&mut self.work[0], shape),
            volumes: volumes.view(),
            faces: faces(arrays, shape, axis)?.reborrow(),
            wet: view(&self.wet, shape),
            expansion: view(&self.expansion, shape).filter(|_| self.corrects),
            ghosts: None,
        };
        let found = self.sweeper.sweep(team, task, axis, arrays, (0, None))?;
        // Each of Heun's two stages reads one cell further.
        self.margins[axis] = self.margins[axis].max(found.margin).max(2.0 * found.sub_steps);
        self.sub_steps[axis] = self.sub_steps[axis].max(found.sub_steps);
        Ok(found)
    }

    /// Leaves each cell's net outflow in `work`.
    fn findings(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        step: u64,
    ) -> Result<Findings> {
        let (axes, mut all) = (self.plan.shape.len(), Findings::default());
        for (i, axis) in order(axes, step).enumerate() {
            all.merge(&self.dry_run(
                team,
                Task::Survey { is_first: i == 0, is_last: i + 1 == axes },
                axis,
                volumes,
                &flow.fluxes,
            )?);
        }
        self.agreed(team, all)
    }

    fn survey_order(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        step: u64,
    ) -> Result<Findings> {
        let found = self.findings(team, volumes, flow, step)?;
        found.verdict(self.plan.shape.len()).map(|()| found)
    }

    /// The first wet cell that is not within `low..=high`.
    fn first_outside(&self, tracer: ArrayView3<T>, [low, high]: [T; 2]) -> Option<([usize; 3], f64)> {
        let (wet, machine) = (view(&self.wet, &self.plan.shape), self.plan.machine);
        let is_inside = |value: T| (low <= value) & (value <= high);
        let is_clean = match (wet, tracer.as_slice_memory_order()) {
            (Some(wet), _) => Zip::from(tracer)
                .and(wet)
                .fold(true, |all, &value, &wet| all & (is_inside(value) | (wet == T::default()))),
            (None, Some(values)) => {
                first_outside(values, low, high, machine.simd, machine.threads_for(values.len())).is_none()
            }
            (None, None) => tracer.fold(true, |all, &value| all & is_inside(value)),
        };
        let is_wet = |place| wet.is_none_or(|wet| wet[place] != T::default());
        let first = || tracer.indexed_iter().find(|&(place, &value)| is_wet(place) && !is_inside(value));
        (!is_clean).then(first).flatten().map(|((z, y, x), value)| ([x, y, z], value.to_f64()))
    }

    fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        let [_, ny, nx] = stored(&self.plan.shape);
        (z * ny + y) * nx + x
    }

    fn check_inflow(&self, tracer: usize, flow: &Flow<T>, [low, high]: [T; 2]) -> Result<()> {
        let shape = &self.plan.shape;
        for axis in (0..shape.len()).filter(|&axis| self.plan.boundaries[axis] == Boundary::Open) {
            let own = self.partition.own(axis);
            let ends = [(false, own.start == 0), (true, own.end == self.partition.whole[axis])];
            for (is_upper, _) in ends.into_iter().filter(|end| end.1) {
                let end = if is_upper { shape[axis] } else { 0 };
                let fluxes = faces(&flow.fluxes, shape, axis)?;
                for ((z, y, x), flux) in
                    fluxes.slice_axis(Axis(2 - axis), (end..end + 1).into()).indexed_iter()
                {
                    let mut cell = [x, y, z];
                    cell[axis] = end.min(shape[axis] - 1);
                    let is_dry = self.wet.get(self.index(cell)) == Some(&T::default());
                    let value = || {
                        flow.inflow
                            .map_or(0.0, |inflow| inflow(Entry { tracer, axis, is_upper, cell, depth: 0 }))
                    };
                    if !is_dry
                        && flux.to_f64() * if is_upper { -1.0 } else { 1.0 } > 0.0
                        && !(low..=high).contains(&T::from_f64(value()))
                    {
                        return refuse(format!(
                            "the inflow into cell {} is {:e}; give a finite value that is within any bounds",
                            self.name(cell),
                            value()
                        ));
                    }
                }
            }
        }
        Ok(())
    }
}

fn finite<T: Float>() -> [T; 2] {
    [-T::LIMIT, T::LIMIT].map(T::from_f64)
}

impl<T: Float> Carry<T> for Carrier<T> {
    fn courant(&mut self, team: &Team, volumes: ArrayView3<T>, flow: &Flow<T>) -> Result<f64> {
        (self.corrects, self.known) = (false, None);
        let found = self.findings(team, volumes, flow, 0)?;
        let fault = found.fault.filter(|(fault, _)| *fault != Fault::Crossing);
        Findings { fault, ..Findings::default() }.verdict(self.plan.shape.len()).map(|()| found.courant)
    }

    fn survey(
        &mut self,
        team: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        orders: [bool; 2],
        is_moving: bool,
    ) -> Result<Survey> {
        let axes = self.plan.shape.len();
        if let Some(known) = self.known.filter(|_| flow.is_unchanged && !is_moving) {
            return Ok(known);
        }
        let orders = orders.map(|is_asked| is_asked || flow.is_unchanged || axes == 1);
        (self.corrects, self.known, self.margins, self.sub_steps) = (false, None, [0.0; 3], [0.0; 3]);
        let mut found = Findings::default();
        for axis in 0..if flow.conductances.is_empty() { 0 } else { axes } {
            found.merge(&self.dry_run(team, Task::CountSubSteps, axis, volumes, &flow.conductances)?);
        }
        found = self.agreed(team, found)?;
        found.verdict(axes)?;
        // Three outflows round differently in the two orders, so the forward one always has the last word.
        let steps = [1, 0].into_iter().filter(|&step| {
            if axes == 2 { orders[step as usize] } else { step == 0 || (axes == 3 && orders[1]) }
        });
        for step in steps.clone() {
            found.divergence = 0.0;
            found.merge(&self.survey_order(team, volumes, flow, step)?);
        }
        // Differences of a stream function lose about a quarter of the digits on a large grid.
        let is_divergent = found.divergence > T::EPSILON.powf(0.75) * found.courant;
        let is_density = self.plan.form == Form::Density && !is_moving;
        let scales_well = |end: f64| end == 0.0 || end.is_infinite();
        let can_rescale =
            self.plan.bounds.is_none_or(|bounds| scales_well(bounds.low()) && scales_well(bounds.high()));
        if is_density && is_divergent && !can_rescale {
            return refuse(
                "this flow diverges, so it compresses a density, which can keep only the bounds `0:`; use those, or the mixing-ratio form",
            );
        }
        self.rescales = is_density && can_rescale && found.divergence > 0.0;
        if is_divergent && !is_moving && axes > 1 {
            let expansion = Zip::from(view_mut(&mut self.expansion, &self.plan.shape))
                .and(view_mut(&mut self.work[0], &self.plan.shape));
            expansion.and(volumes).for_each(|expansion, outflow, &volume| *expansion = *outflow / volume);
            self.corrects = true;
            steps
                .map(|step| self.survey_order(team, volumes, flow, step))
                .try_for_each(|found| found.map(drop))?;
        }
        let Findings { courant, divergence, strain, sub_steps, .. } = found;
        // The correction lengthens a flux, and an earlier sweep shrinks a cell.
        let is_short = courant * (1.0 + divergence / 2.0) <= (1.0 - strain) * (1.0 + 16.0 * T::EPSILON);
        self.sub_steps = team.largest(self.sub_steps)?;
        if self.sweeper.deepen(team.largest(self.margins)?, is_short) {
            return self.survey(team, volumes, flow, orders, is_moving);
        }
        let survey =
            Survey { courant, divergence, strain, is_divergent, diffusion_sub_steps: sub_steps as u64 };
        self.known = (orders == [true; 2] && !is_moving).then_some(survey);
        Ok(survey)
    }

    fn check_tracer(&self, index: usize, tracer: ArrayView3<T>, flow: &Flow<T>) -> Result<()> {
        let [least, most] = finite::<T>();
        let range = self.plan.bounds.map_or([least, most], |bounds| {
            [bounds.ends::<T>()[0].max(least), bounds.ends::<T>()[1].min(most)]
        });
        match (self.first_outside(tracer, range), self.plan.bounds) {
            (Some((cell, value)), Some(bounds)) if value.abs() <= T::LIMIT => {
                Err(bounds.broken_by(self.name(cell), value))
            }
            (Some((cell, value)), _) => {
                Err(Error::Data { cell: self.index_in_whole(cell), value, limit: T::LIMIT })
            }
            (None, _) => self.check_inflow(index, flow, range),
        }
    }

    fn carry(
        &mut self,
        team: &Team,
        Load { mut tracers, first, is_last }: Load<T>,
        volumes: &mut Volumes<T>,
        flow: &Flow<T>,
        steps: Range<u64>,
    ) -> Result<()> {
        let (shape, axes) = (&self.plan.shape, self.plan.shape.len());
        let one = T::from(true);
        let unused = Values::uniform(&one).view("", shape)?;
        let [work, second_work] = &mut self.work;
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
        schedule.run(|Visit { mut task, axis, has_tracers, uses_second_work }| {
            if let Task::Diffuse { sub_steps, .. } = &mut task {
                // Both sides of a cut must take the same.
                *sub_steps = self.partition.is_cut(axis).then_some(self.sub_steps[axis]);
            }
            let on_faces = if task.diffuses() { &flow.conductances } else { &flow.fluxes };
            let arrays = Arrays {
                tracers: tracers.iter_mut().filter(|_| has_tracers).map(|tracer| tracer.view_mut()).collect(),
                work: if uses_second_work { view_mut(second_work, shape) } else { work.view_mut() },
                volumes: fixed.view(),
                faces: faces(on_faces, shape, axis)?.reborrow(),
                wet: view(&self.wet, shape),
                expansion: view(&self.expansion, shape).filter(|_| self.corrects && !task.diffuses()),
                ghosts: None,
            };
            self.sweeper.sweep(team, task, axis, arrays, (first, flow.inflow)).map(drop)
        })?;
        let lost = tracers.iter().find_map(|tracer| self.first_outside(tracer.view(), finite()));
        lost.map_or(Ok(()), |(cell, _)| Err(Error::BlewUp(self.index_in_whole(cell))))
    }

    fn budget(&self, tracer: usize) -> [Sum; 2] {
        self.sweeper.budget(tracer)
    }
}
