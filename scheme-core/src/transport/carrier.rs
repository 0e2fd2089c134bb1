//! A step as a sequence of sweeps.

use std::ops::Range;

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, ArrayViewMut3, Axis, Zip};

use super::arrays::stored;
use super::bundle::{Rules, Task};
use super::survey::{Fault, Findings};
use super::sweep::{Arrays, Sweeper};
use super::{AnyFlow, Budget, Entry, Form, Survey, TransportPlan, Values};
use crate::error::{Result, refuse, zeros};
use crate::sweep::first_outside;
use crate::{Boundary, Error, Float};

/// The tracers that share one pass over the flow.
pub(super) const GROUP: usize = 8;

pub(super) type Group<'a, T> = ArrayVec<ArrayViewMut3<'a, T>, GROUP>;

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
        volumes: ArrayView3<T>,
        flow: &AnyFlow<T>,
        orders: [bool; 2],
        is_moving: bool,
    ) -> Result<Survey>;

    fn courant(&mut self, volumes: ArrayView3<T>, flow: &AnyFlow<T>) -> Result<f64>;

    fn check_tracer(&self, index: usize, tracer: ArrayView3<T>, flow: &AnyFlow<T>) -> Result<()>;

    /// Takes these steps in the flow that was last surveyed. Only the last group moves the volumes.
    fn carry(
        &mut self,
        tracers: Group<T>,
        first: usize,
        volumes: &mut Volumes<T>,
        is_last: bool,
        flow: &AnyFlow<T>,
        steps: Range<u64>,
    ) -> Result<()>;

    fn budget(&self, tracer: usize) -> Budget;
}

pub(crate) struct Carrier<T> {
    plan: TransportPlan,
    sweeper: Sweeper<T>,
    /// 1 in water and 0 on land. Empty if there is no land.
    wet: Vec<T>,
    /// The volumes between sweeps.
    work: Vec<T>,
    /// Each cell's net outflow over its volume.
    expansion: Vec<T>,
    /// Whether the fluxes are corrected for the expansion, and whether the result is a density.
    corrects: bool,
    rescales: bool,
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

/// What all the ranks have found, with any fault in the whole grid's indices.
fn agreed<T>(own: Findings, flow: &AnyFlow<T>) -> Result<Findings> {
    const FAULTS: [Fault; 4] = [Fault::Volume, Fault::Flux, Fault::Conductance, Fault::Crossing];
    let Some(block) = flow.block else { return Ok(own) };
    let [ny, nz] = [1, 2].map(|axis| block.whole(axis));
    let cells = block.whole(0) * ny * nz;
    let code = own.fault.map_or(f64::INFINITY, |(fault, cell)| {
        let [x, y, z] = block.cell(cell);
        (fault as usize * cells + (x * ny + y) * nz + z) as f64
    });
    let [courant, divergence, strain, sub_steps, code] =
        block.team().largest([own.courant, own.divergence, own.strain, own.sub_steps, -code])?;
    let fault = code
        .is_finite()
        .then_some(-code as usize)
        .map(|code| (FAULTS[code / cells], [code % cells / (ny * nz), code / nz % ny, code % nz]));
    Ok(Findings { courant, divergence, strain, sub_steps, fault })
}

fn order(axes: usize, step: u64) -> impl DoubleEndedIterator<Item = usize> {
    (0..axes).map(move |i| if step.is_multiple_of(2) { i } else { axes - 1 - i })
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
    pub fn new(plan: &TransportPlan) -> Result<Self> {
        let cells = plan.shape.iter().product();
        let mut plan = plan.clone();
        let wet = plan.wet.take().filter(|wet| wet.contains(&false)).unwrap_or_default();
        Ok(Self {
            sweeper: Sweeper::new(Rules::new(&plan)?, &plan.shape, plan.machine)?,
            wet: wet.into_iter().map(T::from).collect(),
            work: zeros(cells)?,
            expansion: zeros(cells)?,
            corrects: false,
            rescales: false,
            known: None,
            plan,
        })
    }

    fn dry_run(
        &mut self,
        task: Task,
        axis: usize,
        volumes: ArrayView3<T>,
        arrays: &[Values<T>],
    ) -> Result<Findings> {
        let shape = &self.plan.shape;
        let arrays = Arrays {
            tracers: Group::new(),
            work: view_mut(&mut self.work, shape),
            volumes: volumes.view(),
            faces: faces(arrays, shape, axis)?.reborrow(),
            wet: view(&self.wet, shape),
            expansion: view(&self.expansion, shape).filter(|_| self.corrects),
        };
        self.sweeper.sweep(task, axis, self.plan.boundaries[axis], arrays, 0, None)
    }

    /// Leaves each cell's net outflow in `work`.
    fn findings(&mut self, volumes: ArrayView3<T>, flow: &AnyFlow<T>, step: u64) -> Result<Findings> {
        let (axes, mut all) = (self.plan.shape.len(), Findings::default());
        for (i, axis) in order(axes, step).enumerate() {
            all.merge(&self.dry_run(
                Task::Survey { is_first: i == 0, is_last: i + 1 == axes },
                axis,
                volumes,
                &flow.fluxes,
            )?);
        }
        agreed(all, flow)
    }

    fn survey_order(&mut self, volumes: ArrayView3<T>, flow: &AnyFlow<T>, step: u64) -> Result<Findings> {
        let found = self.findings(volumes, flow, step)?;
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

    fn check_inflow(&self, tracer: usize, flow: &AnyFlow<T>, [low, high]: [T; 2]) -> Result<()> {
        let shape = &self.plan.shape;
        for axis in (0..shape.len()).filter(|&axis| self.plan.boundaries[axis] == Boundary::Open) {
            for is_upper in [false, true]
                .into_iter()
                .filter(|&is_upper| flow.block.is_none_or(|block| block.is_end(axis, is_upper)))
            {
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
                            spell(cell, shape.len()),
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
    fn courant(&mut self, volumes: ArrayView3<T>, flow: &AnyFlow<T>) -> Result<f64> {
        (self.corrects, self.known) = (false, None);
        let found = self.findings(volumes, flow, 0)?;
        let fault = found.fault.filter(|(fault, _)| *fault != Fault::Crossing);
        Findings { fault, ..Findings::default() }.verdict(self.plan.shape.len()).map(|()| found.courant)
    }

    fn survey(
        &mut self,
        volumes: ArrayView3<T>,
        flow: &AnyFlow<T>,
        orders: [bool; 2],
        is_moving: bool,
    ) -> Result<Survey> {
        let axes = self.plan.shape.len();
        if let Some(known) = self.known.filter(|_| flow.is_unchanged && !is_moving) {
            return Ok(known);
        }
        let orders = orders.map(|is_asked| is_asked || flow.is_unchanged || axes == 1);
        (self.corrects, self.known) = (false, None);
        let mut found = Findings::default();
        for axis in 0..if flow.conductances.is_empty() { 0 } else { axes } {
            found.merge(&self.dry_run(Task::CountSubSteps, axis, volumes, &flow.conductances)?);
        }
        found = agreed(found, flow)?;
        found.verdict(axes)?;
        // Three outflows round differently in the two orders, so the forward one always has the last word.
        let steps = [1, 0].into_iter().filter(|&step| {
            if axes == 2 { orders[step as usize] } else { step == 0 || (axes == 3 && orders[1]) }
        });
        for step in steps.clone() {
            found.divergence = 0.0;
            found.merge(&self.survey_order(volumes, flow, step)?);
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
                .and(view_mut(&mut self.work, &self.plan.shape));
            expansion.and(volumes).for_each(|expansion, outflow, &volume| *expansion = *outflow / volume);
            self.corrects = true;
            steps.map(|step| self.survey_order(volumes, flow, step)).try_for_each(|found| found.map(drop))?;
        }
        let Findings { courant, divergence, strain, sub_steps, .. } = found;
        let survey =
            Survey { courant, divergence, strain, is_divergent, diffusion_sub_steps: sub_steps as u64 };
        self.known = (orders == [true; 2] && !is_moving).then_some(survey);
        Ok(survey)
    }

    fn check_tracer(&self, index: usize, tracer: ArrayView3<T>, flow: &AnyFlow<T>) -> Result<()> {
        let [least, most] = finite::<T>();
        let range = self.plan.bounds.map_or([least, most], |bounds| {
            [bounds.ends::<T>()[0].max(least), bounds.ends::<T>()[1].min(most)]
        });
        match (self.first_outside(tracer, range), self.plan.bounds) {
            (Some((cell, value)), Some(bounds)) if value.abs() <= T::LIMIT => {
                Err(bounds.broken_by(spell(cell, self.plan.shape.len()), value))
            }
            (Some((cell, value)), _) => Err(Error::Data { cell: self.index(cell), value, limit: T::LIMIT }),
            (None, _) => self.check_inflow(index, flow, range),
        }
    }

    fn carry(
        &mut self,
        mut tracers: Group<T>,
        first: usize,
        volumes: &mut Volumes<T>,
        is_last: bool,
        flow: &AnyFlow<T>,
        steps: Range<u64>,
    ) -> Result<()> {
        let (shape, axes) = (&self.plan.shape, self.plan.shape.len());
        let one = T::from(true);
        let unused = Values::uniform(&one).view("", shape)?;
        let (mut work, fixed, is_moving) = match volumes {
            Volumes::Fixed(volumes) => (view_mut(&mut self.work, shape), volumes.view(), false),
            Volumes::Moving(mass) if is_last => (mass.view_mut(), unused, true),
            Volumes::Moving(mass) => {
                let mut work = view_mut(&mut self.work, shape);
                work.assign(mass);
                (work, unused, true)
            }
        };
        let mut sweep = |task: Task, axis: usize, on_faces: &[Values<T>]| {
            let arrays = Arrays {
                tracers: tracers.iter_mut().map(|tracer| tracer.view_mut()).collect(),
                work: work.view_mut(),
                volumes: fixed.view(),
                faces: faces(on_faces, shape, axis)?.reborrow(),
                wet: view(&self.wet, shape),
                expansion: view(&self.expansion, shape)
                    .filter(|_| self.corrects && matches!(task, Task::Carry { .. })),
            };
            self.sweeper.sweep(task, axis, self.plan.boundaries[axis], arrays, first, flow.inflow).map(drop)
        };
        let diffuse = Task::Diffuse { reads_work: is_moving, sub_steps: None };
        let diffusing = flow.conductances.len();
        for step in steps {
            (0..diffusing).try_for_each(|axis| sweep(diffuse, axis, &flow.conductances))?;
            for (i, axis) in order(axes, step).enumerate() {
                let is_last = i + 1 == axes;
                let task = Task::Carry {
                    reads_work: is_moving || i > 0,
                    writes_work: is_moving || !is_last,
                    rescales: is_last && self.rescales,
                };
                sweep(task, axis, &flow.fluxes)?;
            }
            (0..diffusing).rev().try_for_each(|axis| sweep(diffuse, axis, &flow.conductances))?;
        }
        let lost = tracers.iter().find_map(|tracer| self.first_outside(tracer.view(), finite()));
        lost.map_or(Ok(()), |(cell, _)| Err(Error::BlewUp(self.index(cell))))
    }

    fn budget(&self, tracer: usize) -> Budget {
        self.sweeper.budget(tracer)
    }
}
