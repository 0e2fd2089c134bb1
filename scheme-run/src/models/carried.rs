//! An explicit stencil in any flow, on any grid.

use std::cell::RefCell;
use std::time::Instant;

use scheme_core::transport::tracing::Tracer;
use scheme_core::transport::{Entry, Flow, Form, Survey, Transport, TransportPlan, Values};
use scheme_core::{Boundary, Float, Scheme};

use super::Stepping;
use super::inflow::Inflows;
use crate::clock::{Pace, Stride};
use crate::error::{Error, Result, refuse};
use crate::grid::products;
use crate::problem::Problem;
use crate::summary::short;
use crate::{Summary, memory};

/// A chosen step carries this share of a typical cell through a face.
const GOOD_COURANT: f64 = 0.8;
const MOST_HALVINGS: usize = 60;
/// An outflow is extrapolated to this order at most.
const MOST_OPEN_ORDER: usize = 9;

pub(super) struct Carried<'a, T> {
    problem: &'a Problem,
    transport: Transport<T>,
    order: usize,
    /// In these, a single value stands for all.
    volumes: Vec<T>,
    fluxes: Vec<Vec<T>>,
    conductances: Vec<Vec<T>>,
    inflows: Inflows,
    tracer: Tracer,
    dt: f64,
    /// The length of step for which the arrays were made.
    prepared: Option<f64>,
    seen: Survey,
    seconds: f64,
}

fn values<T>(array: &Vec<T>) -> Values<'_, T> {
    if let [only] = &array[..] { Values::uniform(only) } else { array.into() }
}

/// The number with two digits that is just below.
fn rounded_down(value: f64) -> f64 {
    let exponent = value.log10().floor() as i32 - 1;
    format!("{}e{exponent}", (value / 10f64.powi(exponent) * (1.0 + 1e-12)).floor()).parse().unwrap_or(value)
}

impl<'a, T: Float> Carried<'a, T> {
    pub fn new(problem: &'a Problem, scheme: &Scheme) -> Result<Self> {
        let (grid, axes) = (&problem.grid, problem.grid.axes.len());
        let per_axis = usize::from(problem.constant_rates().is_none())
            + usize::from(problem.diffusivity > 0.0 && !grid.is_uniform());
        memory::require::<T>(
            grid.cells(),
            per_axis * axes + if axes == 1 { 16 + 2 * problem.quantities.len() } else { 3 },
        )?;
        let mut plan = TransportPlan::new(scheme, &grid.shape())
            .boundaries(&grid.boundaries)
            .form(problem.form)
            .simd(problem.simd);
        plan = problem.case.threads.into_iter().fold(plan, TransportPlan::threads);
        plan = problem.limiter.iter().cloned().fold(plan, TransportPlan::limiter);
        plan = problem.bounds.into_iter().fold(plan, TransportPlan::bounds);
        plan = problem.wet.iter().fold(plan, |plan, wet| plan.wet(wet.iter().copied()));
        let mut carried = Self {
            problem,
            transport: plan.build()?,
            order: scheme.order(),
            volumes: if grid.is_uniform() {
                vec![T::from(true)]
            } else {
                products(&grid.volumes()).map(T::from_f64).collect()
            },
            fluxes: Vec::new(),
            conductances: Vec::new(),
            inflows: Inflows::default(),
            tracer: Tracer::new(scheme.order()),
            dt: 0.0,
            prepared: None,
            seen: Survey::default(),
            seconds: 0.0,
        };
        carried.dt = carried.choose_step()?;
        let start = Instant::now();
        carried.prepare(0.0, carried.dt)?;
        carried.seconds = start.elapsed().as_secs_f64();
        Ok(carried)
    }

    fn choose_step(&mut self) -> Result<f64> {
        let (problem, grid) = (self.problem, &self.problem.grid);
        if let Pace::Dt(dt) = problem.pace {
            return Ok(dt);
        }
        problem.velocity.fill(grid, 0.0, 1.0, true, &mut self.fluxes)?;
        // Near a pole the cells are narrow, and a chosen step does not wait for them.
        let one = vec![T::from(true)];
        let volumes = if problem.pace == Pace::Chosen && grid.is_sphere() { &one } else { &self.volumes };
        let rate = self.transport.courant(values(volumes), &Flow::new(self.fluxes.iter().map(values)))?;
        let rate = problem
            .constant_rates()
            .filter(|_| rate > 0.0)
            .map_or(rate, |rates| rates.iter().fold(0.0, |most, rate| rate.abs().max(most)));
        if problem.pace != Pace::Chosen {
            return problem.pace.dt(rate, GOOD_COURANT);
        }
        let narrowest = (0..grid.axes.len()).map(|axis| grid.spacing(axis)).fold(f64::INFINITY, f64::min);
        let dt = match (rate, problem.diffusivity) {
            (0.0, 0.0) if problem.velocity.is_steady() => 1.0,
            (0.0, diffusivity) if problem.velocity.is_steady() => narrowest.powi(2) / diffusivity,
            _ => problem.pace.dt(rate, GOOD_COURANT)?,
        };
        // An unsteady flow needs room to change.
        let room = if problem.velocity.is_steady() { 1.0 } else { 2.0 };
        Ok(rounded_down(self.working_step(0.0, room * rounded_down(dt))? / room))
    }

    /// The first of `dt`, about half of it, and so on, in which no departure points cross.
    fn working_step(&mut self, time: f64, mut dt: f64) -> Result<f64> {
        for _ in 0..MOST_HALVINGS {
            self.prepare(time, dt)?;
            match self.transport.survey(values(&self.volumes), &Flow::new(self.fluxes.iter().map(values))) {
                Err(scheme_core::Error::TooLong { share, .. }) => dt = rounded_down(dt * share.max(0.25)),
                other => return Ok(other.map(|_| dt)?),
            }
        }
        refuse("departure points cross however short the step; check the velocity")
    }

    fn prepare(&mut self, time: f64, dt: f64) -> Result<()> {
        let (problem, grid) = (self.problem, &self.problem.grid);
        let is_new = self.prepared != Some(dt);
        if is_new && problem.diffusivity > 0.0 {
            let along = |axis: usize| {
                let number = problem.diffusivity * dt / grid.spacing(axis).powi(2);
                if grid.is_uniform() {
                    vec![T::from_f64(number)]
                } else {
                    products(&grid.conductances(axis)).map(|factor| T::from_f64(number * factor)).collect()
                }
            };
            self.conductances = (0..grid.axes.len()).map(along).collect();
        }
        let failure = RefCell::new(Ok(()));
        // Polynomials cannot be taken across land, where a file may hold anything.
        let points = if problem.wet.is_some() { 2 } else { self.order + 1 };
        let velocity = |places: &[f64], time: f64, out: &mut [f64]| {
            if let Err(error) = problem.velocity.along_line(grid, points, places, time, &[0.0], out) {
                *failure.borrow_mut() = Err(error);
            }
            out.iter_mut()
                .filter(|speed| problem.wet.is_some() && speed.is_nan())
                .for_each(|speed| *speed = 0.0);
        };
        let is_changed = is_new || !problem.velocity.is_steady();
        if is_changed && grid.axes.len() == 1 && problem.velocity.constant().is_none() {
            if problem.wet.is_some() {
                problem.velocity.fill(grid, time, dt, true, &mut self.fluxes)?;
                self.transport.courant(values(&self.volumes), &Flow::new(self.fluxes.iter().map(values)))?;
            }
            let (edges, cell) = (grid.axes[0].edges(), grid.spacing(0) / grid.lengths[0]);
            let mut distances = vec![0.0; edges.len()];
            let traced = self.tracer.distances(&velocity, edges, [time, dt], &mut distances);
            failure.replace(Ok(()))?;
            traced?;
            self.fluxes = vec![distances.iter().map(|distance| T::from_f64(distance / cell)).collect()];
        } else if is_changed {
            problem.velocity.fill(grid, time + dt / 2.0, dt, true, &mut self.fluxes)?;
        }
        if is_changed || !self.is_steady() {
            self.inflows.prepare(
                problem,
                &self.fluxes,
                [time, dt],
                (&mut self.tracer, &velocity, self.order),
            );
        }
        self.prepared = Some(dt);
        failure.into_inner()
    }

    fn is_steady(&self) -> bool {
        self.problem.velocity.is_steady() && !self.problem.inflows.iter().any(|inflow| inflow.uses(3))
    }

    fn steps(&mut self, tracers: &mut [&mut [T]], stride: Stride) -> Result<()> {
        self.prepare(stride.time(), stride.dt())?;
        let inflow = |entry: Entry| self.inflows.value(entry);
        let flow = Flow::new(self.fluxes.iter().map(values))
            .diffusion(self.conductances.iter().map(values))
            .inflow(&inflow);
        self.transport.resume_at(stride.steps_before());
        let outcome = self.transport.advance(tracers, values(&self.volumes), &flow, stride.count);
        drop(flow);
        match outcome {
            Ok(survey) => self.seen = self.seen.max(survey),
            Err(scheme_core::Error::TooLong { cell, place, .. }) => {
                let (at, working) =
                    (self.problem.grid.spell(cell), self.working_step(stride.time(), stride.dt())?);
                let (dt, time) = (short(stride.dt()), short(stride.time()));
                return Err(Error::BadInput(format!(
                    "the step dt = {dt} is too long at t = {time}: departure points cross in cell {place}, at {at}; --dt {working} would work there"
                )));
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// The order, and why it is less than the scheme's if it is.
    fn accuracy(&self) -> (usize, &'static str) {
        let (problem, grid) = (self.problem, &self.problem.grid);
        let (is_constant, is_line) = (problem.constant_rates().is_some(), grid.axes.len() == 1);
        match () {
            () if !is_line && !(is_constant && grid.is_periodic()) => (2, "the axes are swept in turn"),
            () if !grid.is_uniform() => (2, "the cells are uneven"),
            () if problem.wet.is_some() || grid.boundaries.contains(&Boundary::Wall) => {
                (2, "the stencil is padded at walls and coasts")
            }
            () if problem.diffusivity > 0.0 => (2, "diffusion is split from the flow"),
            () if problem.form == Form::MixingRatio && !is_constant => {
                (2, "a mixing ratio is averaged over what a cell held before")
            }
            () if !grid.is_periodic() => {
                (MOST_OPEN_ORDER, "the outflow is extrapolated from nine cells at most")
            }
            () => (self.order, ""),
        }
    }
}

impl<T: Float> Stepping<T> for Carried<'_, T> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn take(&mut self, fields: &mut [T], stride: Stride) -> Result<()> {
        let mut tracers: Vec<_> = fields.chunks_mut(self.problem.grid.cells()).collect();
        if self.is_steady() {
            self.steps(&mut tracers, stride)
        } else {
            stride.singly().try_for_each(|step| self.steps(&mut tracers, step))
        }
    }

    fn report(&self, summary: &mut Summary) {
        let problem = self.problem;
        (summary.order, summary.courant) = (self.order, self.seen.courant);
        summary.lower_order(self.accuracy());
        summary.seconds += self.seconds;
        summary.diffusion_sub_steps =
            (problem.diffusivity > 0.0).then_some(2 * self.seen.diffusion_sub_steps);
        if problem.grid.boundaries.contains(&Boundary::Open) {
            let (budget, unit) = (self.transport.budget(0), problem.grid.unit_volume());
            (summary.inflow, summary.outflow) = (Some(budget.inflow * unit), Some(budget.outflow * unit));
        }
        let notes = [
            (
                self.seen.courant > 1.0 + 1e-6,
                "it takes long steps: whole cells are shifted where the Courant number is above 1",
            ),
            (
                self.seen.is_divergent && problem.form == Form::Density,
                "the flow diverges, so the density is compressed and thinned; --form mixing-ratio would keep its range",
            ),
            (
                self.seen.is_divergent && problem.form == Form::MixingRatio,
                "the flow diverges, so the integral of a mixing ratio is not kept",
            ),
            (
                problem.wet.is_some()
                    && problem.limiter.is_none()
                    && problem.bounds.is_none()
                    && self.order > 3,
                "with no limiter, ripples can grow slowly along a ragged coast; --limiter mp stops them",
            ),
        ];
        summary.notes.extend(notes.into_iter().filter(|note| note.0).map(|note| note.1.into()));
    }
}
