//! An explicit stencil in any flow, on any grid.

use std::time::Instant;

use scheme_core::ranks::Team;
use scheme_core::transport::{Entry, Form, Survey, Transport, TransportPlan};
use scheme_core::{Boundary, Float, Scheme};

use super::faces::{Faces, values, volumes};
use super::foresight::rounded_down;
use super::growth::{Invariant, overflow};
use super::{StepRule, Stepping};
use crate::clock::{Pace, Stride};
use crate::error::{Error, Result, refuse};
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
    order: usize,
    transport: Transport<T, Team>,
    volumes: Vec<T>,
    faces: Faces<'a, T>,
    dt: f64,
    /// The length of step for which the faces were made, and whether the transport has seen them.
    prepared: Option<f64>,
    is_known: bool,
    seen: Survey,
    /// Empty. It keeps the room for a list of the tracers.
    tracers: Vec<&'a mut [T]>,
    seconds: f64,
}

/// Tells where a velocity is lacking in the grid's own terms.
fn located(problem: &Problem, error: scheme_core::Error) -> Error {
    if let (scheme_core::Error::BlewUp(cell), None) = (&error, &problem.limiter) {
        return overflow(*cell);
    }
    let scheme_core::Error::Velocity { cell, place, .. } = error else { return error.into() };
    let remedy = match problem.velocity.files().next() {
        Some(_) => "if a file is missing its values on land, give --mask flow",
        None => "mend it, or make the cell land with --mask",
    };
    let at = problem.grid.spell(cell);
    Error::BadInput(format!("the velocity at a face of cell {place}, at {at}, is NaN or infinite; {remedy}"))
}

fn transport<T: Float>(problem: &Problem, scheme: &Scheme) -> Result<Transport<T, Team>> {
    let (grid, axes) = (&problem.grid, problem.grid.axes.len());
    let per_axis = usize::from(problem.constant_rates().is_none())
        + usize::from(problem.diffusivity > 0.0 && !grid.is_uniform());
    memory::require::<T>(
        grid.cells(),
        per_axis * axes + if axes == 1 { 16 + 2 * problem.quantities.len() } else { 3 },
    )?;
    let mut plan = TransportPlan::new(scheme, &grid.whole_shape())
        .boundaries(&grid.boundaries)
        .form(problem.form)
        .simd(problem.simd);
    plan = problem.case.threads.into_iter().fold(plan, TransportPlan::threads);
    plan = problem.limiter.iter().cloned().fold(plan, TransportPlan::limiter);
    plan = problem.bounds.into_iter().fold(plan, TransportPlan::bounds);
    plan = problem.wet.iter().fold(plan, |plan, wet| plan.wet(wet.iter().copied()));
    Ok(plan.build_on(&problem.block)?)
}

impl<'a, T: Float> Carried<'a, T> {
    pub fn new(problem: &'a Problem, scheme: &Scheme, rule: StepRule) -> Result<Self> {
        let mut carried = Self {
            problem,
            order: scheme.order(),
            transport: transport(problem, scheme)?,
            volumes: volumes(&problem.grid),
            faces: Faces::new(problem, scheme),
            dt: 0.0,
            prepared: None,
            is_known: false,
            seen: Survey::default(),
            tracers: Vec::new(),
            seconds: 0.0,
        };
        carried.dt = carried.choose_step(rule)?;
        let start = Instant::now();
        carried.prepare(0.0, carried.dt)?;
        carried.seconds = start.elapsed().as_secs_f64();
        carried.require_divisible().map(|()| carried)
    }

    /// On one rank each line takes the sub-steps that it needs, and a rank sees only a part of a line.
    fn require_divisible(&mut self) -> Result<()> {
        let Problem { grid, block, diffusivity, wet, .. } = self.problem;
        let lines_differ = grid.axes.len() > 1 && (!grid.is_uniform() || wet.is_some());
        if block.team().count() == 1 || *diffusivity == 0.0 || !lines_differ {
            return Ok(());
        }
        // A flow that is refused is refused again by the step, which explains it.
        match self.transport.survey(values(&self.volumes), &self.faces.flow_with_diffusion()) {
            Ok(survey) if survey.diffusion_sub_steps > 1 => self.problem.require_one_rank(
                "diffusion with land or uneven cells, in a step so long that it takes sub-steps,",
            ),
            _ => Ok(()),
        }
    }

    /// The largest Courant number of a step of 1, with the velocity at this time. It refuses one that is not finite.
    fn rate(&mut self, time: f64, is_of_typical_cells: bool) -> Result<f64> {
        self.faces.sample(time, 1.0)?;
        let volumes = if is_of_typical_cells { &[T::from(true)] } else { &self.volumes[..] };
        self.transport
            .courant(values(volumes), &self.faces.flow())
            .map_err(|error| located(self.problem, error))
    }

    fn choose_step(&mut self, StepRule { pace, time }: StepRule) -> Result<f64> {
        let (problem, grid) = (self.problem, &self.problem.grid);
        let rate = match pace {
            Pace::Dt(dt) if !self.faces.is_traced() => return Ok(dt),
            // Near a pole the cells are narrow, and a chosen step does not wait for them.
            pace => self.rate(time, pace == Pace::Chosen && grid.is_sphere())?,
        };
        let rate = problem
            .constant_rates()
            .filter(|_| rate > 0.0)
            .map_or(rate, |rates| rates.iter().fold(0.0, |most, rate| rate.abs().max(most)));
        if pace != Pace::Chosen {
            return pace.dt(rate, GOOD_COURANT);
        }
        let narrowest = (0..grid.axes.len()).map(|axis| grid.spacing(axis)).fold(f64::INFINITY, f64::min);
        let dt = match (rate, problem.diffusivity) {
            (0.0, 0.0) if problem.velocity.is_steady() => 1.0,
            (0.0, diffusivity) if problem.velocity.is_steady() => narrowest.powi(2) / diffusivity,
            _ => pace.dt(rate, GOOD_COURANT)?,
        };
        // An unsteady flow needs room to change.
        let room = if problem.velocity.is_steady() { 1.0 } else { 2.0 };
        Ok(rounded_down(self.working_step(time, room * rounded_down(dt))? / room))
    }

    fn prepare(&mut self, time: f64, dt: f64) -> Result<()> {
        if self.prepared != Some(dt) || !self.problem.velocity.is_steady() {
            self.faces.evaluate(time, dt)?;
            self.is_known = false;
        }
        if self.prepared != Some(dt) {
            self.faces.set_diffusion(dt);
        }
        if self.prepared.replace(dt) != Some(dt) || !self.is_steady() {
            self.faces.set_inflows(time, dt)?;
        }
        Ok(())
    }

    fn is_steady(&self) -> bool {
        self.problem.velocity.is_steady() && !self.problem.inflows.iter().any(|inflow| inflow.uses(3))
    }

    /// Takes prepared steps.
    fn steps(&mut self, tracers: &mut [&mut [T]], stride: Stride) -> Result<()> {
        let inflows = &self.faces.inflows;
        let inflow = |entry: Entry| inflows.value(entry);
        let flow = self.faces.flow_with_diffusion().unchanged(self.is_known);
        let flow = if self.problem.inflows.is_empty() { flow } else { flow.inflow(&inflow) };
        self.transport.resume_at(stride.steps_before());
        let outcome = self.transport.advance(tracers, values(&self.volumes), &flow, stride.count);
        drop(flow);
        if let Err(scheme_core::Error::TooLong { cell, place, .. }) = outcome {
            let (at, working) =
                (self.problem.grid.spell(cell), self.working_step(stride.time(), stride.dt())?);
            let (dt, time) = (short(stride.dt()), short(stride.time()));
            return Err(Error::BadInput(format!(
                "the step dt = {dt} is too long at t = {time}: departure points cross in cell {place}, at {at}; --dt {working} would work there"
            )));
        }
        (self.seen, self.is_known) =
            (self.seen.max(outcome.map_err(|error| located(self.problem, error))?), true);
        Ok(())
    }

    /// The order, and why it is less than the scheme's if it is.
    fn accuracy(&self) -> (usize, &'static str) {
        let (problem, grid) = (self.problem, &self.problem.grid);
        let (is_constant, is_line) = (problem.constant_rates().is_some(), grid.axes.len() == 1);
        match () {
            () if !(is_line || (is_constant && grid.is_periodic())) => (2, "the axes are swept in turn"),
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

    /// The first of `dt`, about half of it, and so on, in which no departure points cross.
    fn working_step(&mut self, time: f64, mut dt: f64) -> Result<f64> {
        for _ in 0..MOST_HALVINGS {
            self.prepare(time, dt)?;
            let surveyed = self.transport.survey(values(&self.volumes), &self.faces.flow());
            match surveyed {
                Err(scheme_core::Error::TooLong { share, .. }) => dt = rounded_down(dt * share.max(0.25)),
                other => return other.map(|_| dt).map_err(|error| located(self.problem, error)),
            }
        }
        refuse("departure points cross however short the step; check the velocity")
    }

    fn invariant(&self) -> Option<Invariant> {
        let is_compressed = self.problem.form == Form::Density && self.seen.is_divergent;
        Some(if is_compressed { Invariant::Norm } else { Invariant::Range })
    }

    fn take(&mut self, fields: &mut [T], stride: Stride) -> Result<()> {
        let mut tracers = std::mem::take(&mut self.tracers);
        tracers.extend(fields.chunks_mut(fields.len() / self.problem.quantities.len()));
        let strides: &mut dyn Iterator<Item = Stride> =
            if self.is_steady() { &mut [stride].into_iter() } else { &mut stride.singly() };
        for stride in strides {
            self.prepare(stride.time(), stride.dt())?;
            self.steps(&mut tracers, stride)?;
        }
        // Collecting in place keeps the room, and ends the borrows.
        self.tracers = tracers.into_iter().map_while(|_| None).collect();
        Ok(())
    }

    fn report(&self, summary: &mut Summary) {
        let problem = self.problem;
        (summary.order, summary.courant) = (self.order, self.seen.courant);
        summary.lower_order(self.accuracy());
        summary.seconds += self.seconds;
        summary.diffusion_sub_steps =
            (problem.diffusivity > 0.0).then_some(2 * self.seen.diffusion_sub_steps);
        // A rank that has failed is heard of again in the next agreement.
        if problem.grid.boundaries.contains(&Boundary::Open)
            && let Ok(budget) = self.transport.total_budget(0)
        {
            let unit = problem.grid.unit_volume();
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
