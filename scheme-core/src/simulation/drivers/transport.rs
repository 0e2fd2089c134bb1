//! An explicit stencil in any flow, on any grid.

use std::time::Instant;

use super::faces::{FaceArrays, values, volumes};
use super::{Driver, StepRule};
use crate::base::error::brief;
use crate::base::function::TIME;
use crate::base::{Error, Float, Result, refuse};
use crate::engines::transport::flow::{Entry, Survey};
use crate::engines::transport::handle::Transport;
use crate::engines::transport::plan::{Form, TransportPlan};
use crate::grid::boundary::{Boundary, Budget};
use crate::grid::ranks::team::Team;
use crate::simulation::diagnostics::Diagnostics;
use crate::simulation::growth::{Invariant, overflow};
use crate::simulation::problem::Problem;
use crate::space::scheme::Scheme;
use crate::time::clock::Stride;
use crate::time::order::Cause;
use crate::time::step::{GOOD_COURANT, Pace, rounded_down};

const MOST_HALVINGS: usize = 60;
/// Where diffusion balances a flow into a wall, splitting errs by a tenth of the share of a cell that a step piles up.
const MOST_PILED_UP: f64 = 0.1;
/// A stream function that changes a cell's volume by less than this share, in a step, follows the coast.
const LEAST_CROSSING: f64 = 1e-3;

pub(super) struct TransportDriver<'a, T> {
    problem: &'a Problem,
    transport: Transport<T, Team>,
    volumes: Vec<T>,
    faces: FaceArrays<'a, T>,
    dt: f64,
    /// The length of step for which the faces were made.
    prepared: Option<f64>,
    /// Whether the transport has examined them.
    is_surveyed: bool,
    seen: Survey,
    /// Empty. It keeps the room for a list of the tracers.
    tracers: Vec<&'a mut [T]>,
    setup_seconds: f64,
}

/// Tells of a failure in the grid's own terms.
fn explained(problem: &Problem, error: Error) -> Error {
    match error {
        Error::BlewUp(cell) if problem.space.limiter.is_none() => overflow(cell),
        Error::Velocity { cell, place } => {
            let remedy = match problem.pde.velocity.records().next() {
                Some(_) => "if a file is missing its values on land, give --mask flow",
                None => "mend it, or make the cell land with --mask",
            };
            let at = problem.grid.spell(cell);
            Error::Setting(format!(
                "the velocity at a face of cell {place}, at {at}, is NaN or infinite; {remedy}"
            ))
        }
        other => other,
    }
}

fn transport<T: Float>(problem: &Problem, scheme: &Scheme) -> Result<Transport<T, Team>> {
    let Problem { grid, pde, space, .. } = problem;
    let per_axis = usize::from(problem.constant_rates().is_none())
        + usize::from(pde.diffusivity > 0.0 && !grid.is_uniform());
    let others = if grid.is_one_dimensional() { 16 + 2 * problem.variables() } else { 3 };
    problem.memory.require::<T>(grid.cells(), per_axis * grid.axes.len() + others)?;
    let mut plan = TransportPlan::on_grid(scheme, grid).form(pde.form_or_default()).simd(problem.simd);
    plan = space.limiter.iter().cloned().fold(plan, TransportPlan::limiter);
    plan = space.bounds.into_iter().fold(plan, TransportPlan::bounds);
    plan.build_on(&problem.block)
}

impl<'a, T: Float> TransportDriver<'a, T> {
    pub fn new(problem: &'a Problem, scheme: &Scheme, rule: StepRule) -> Result<Self> {
        let mut driver = Self {
            problem,
            transport: transport(problem, scheme)?,
            volumes: volumes(&problem.grid),
            faces: FaceArrays::new(problem, scheme),
            dt: 0.0,
            prepared: None,
            is_surveyed: false,
            seen: Survey::default(),
            tracers: Vec::new(),
            setup_seconds: 0.0,
        };
        driver.dt = driver.choose_step(rule)?;
        let start = Instant::now();
        driver.prepare(0.0, driver.dt)?;
        driver.setup_seconds = start.elapsed().as_secs_f64();
        driver.require_divisible().map(|()| driver)
    }

    /// On one rank each row takes the sub-steps that it needs, and a rank sees only a part of a row.
    fn require_divisible(&mut self) -> Result<()> {
        let Problem { grid, pde, .. } = self.problem;
        let rows_differ = !grid.is_one_dimensional() && (!grid.is_uniform() || grid.wet.is_some());
        if self.problem.ranks().count() == 1 || pde.diffusivity == 0.0 || !rows_differ {
            return Ok(());
        }
        // A flow that is refused is refused again by the step, which explains it.
        match self.transport.survey(values(&self.volumes), &self.faces.flow_with_diffusion()) {
            Ok(survey) if survey.diffusion_sub_steps > 1 => self.problem.require_one_rank(
                "diffusion with land or non-uniform cells, in a step so long that it takes sub-steps,",
            ),
            _ => Ok(()),
        }
    }

    /// The largest Courant number of a step of 1. It refuses a velocity that is not finite.
    fn rate(&mut self, rule: StepRule) -> Result<f64> {
        self.faces.sample(rule.time, 1.0)?;
        // Near a pole the cells are narrow, and a chosen step does not wait for them.
        let is_of_mean_cells = rule.pace == Pace::Chosen && self.problem.grid.metric.has_poles();
        let volumes = if is_of_mean_cells { &[T::from(true)] } else { &self.volumes[..] };
        let rate = self
            .transport
            .courant(values(volumes), &self.faces.flow())
            .map_err(|error| explained(self.problem, error))?;
        // A constant rate is known without the rounding of the fluxes.
        let exact = self.problem.constant_rates().filter(|_| rate > 0.0);
        Ok(exact.map_or(rate, |rates| rates.iter().fold(0.0, |most, rate| rate.abs().max(most))))
    }

    fn choose_step(&mut self, rule: StepRule) -> Result<f64> {
        let Problem { grid, pde, .. } = self.problem;
        let rate = match rule.pace {
            Pace::Dt(dt) if !self.faces.is_traced() => return Ok(dt),
            _ => self.rate(rule)?,
        };
        if rule.pace != Pace::Chosen {
            return rule.pace.dt(rate, GOOD_COURANT);
        }
        let narrowest = (0..grid.axes.len()).map(|axis| grid.spacing(axis)).fold(f64::INFINITY, f64::min);
        let dt = match (rate, pde.diffusivity) {
            (0.0, 0.0) if pde.velocity.is_steady() => 1.0,
            (0.0, diffusivity) if pde.velocity.is_steady() => narrowest.powi(2) / diffusivity,
            _ => rule.pace.dt(rate, GOOD_COURANT)?,
        };
        // An unsteady flow needs room to change.
        let room = if pde.velocity.is_steady() { 1.0 } else { 2.0 };
        Ok(rounded_down(self.working_step(rule.time, room * rounded_down(dt))? / room))
    }

    fn prepare(&mut self, time: f64, dt: f64) -> Result<()> {
        let is_new_length = self.prepared != Some(dt);
        if is_new_length || !self.problem.pde.velocity.is_steady() {
            self.faces.evaluate(time, dt)?;
            self.is_surveyed = false;
        }
        if is_new_length {
            self.faces.set_diffusion(dt);
        }
        self.prepared = Some(dt);
        if is_new_length || !self.is_steady() {
            self.faces.set_inflows(time, dt)?;
        }
        Ok(())
    }

    fn is_steady(&self) -> bool {
        let pde = &self.problem.pde;
        pde.velocity.is_steady() && !pde.inflows.iter().any(|inflow| inflow.depends_on(TIME))
    }

    fn take_prepared(&mut self, tracers: &mut [&mut [T]], stride: Stride) -> Result<()> {
        let inflows = &self.faces.inflows;
        let inflow = |entry: Entry| inflows.value(entry);
        let flow = self.faces.flow_with_diffusion().unchanged(self.is_surveyed);
        let flow = if self.problem.pde.inflows.is_empty() { flow } else { flow.inflow(&inflow) };
        self.transport.resume_at(stride.steps_before());
        let outcome = self.transport.advance(tracers, values(&self.volumes), &flow, stride.count);
        drop(flow);
        if let Err(Error::TooLong { cell, place, .. }) = outcome {
            let working = self.working_step(stride.time(), stride.dt())?;
            return refuse(format!(
                "the step dt = {} is too long at t = {}: departure points cross in cell {place}, at {}; --dt {working} would work there",
                brief(stride.dt()),
                brief(stride.time()),
                self.problem.grid.spell(cell)
            ));
        }
        self.seen = self.seen.max(outcome.map_err(|error| explained(self.problem, error))?);
        self.is_surveyed = true;
        Ok(())
    }

    fn notes(&self) -> impl Iterator<Item = String> {
        let Problem { grid, pde, space, .. } = self.problem;
        let is_unlimited = space.limiter.is_none() && space.bounds.is_none();
        let notes = [
            (
                self.seen.courant > 1.0 + 1e-6,
                "its steps are semi-Lagrangian, beyond the CFL limit: whole cells are shifted where the Courant number is above 1",
            ),
            (
                self.seen.is_divergent && pde.form_or_default() == Form::Density,
                "the flow diverges, so the density is compressed and thinned; --form mixing-ratio would be bounded",
            ),
            (
                self.seen.is_divergent && pde.form_or_default() == Form::MixingRatio,
                "the flow diverges, so the integral of a mixing ratio is not conserved",
            ),
            (
                grid.wet.is_some() && is_unlimited && space.order() > 3,
                "with no limiter, ripples can grow slowly along a ragged coast; --limiter mp stops them",
            ),
        ];
        notes.into_iter().filter(|(applies, _)| *applies).map(|(_, note)| note.into())
    }
}

impl<T: Float> Driver<T> for TransportDriver<'_, T> {
    fn dt(&self) -> f64 {
        self.dt
    }

    fn advance(&mut self, fields: &mut [T], stride: Stride) -> Result<()> {
        let mut tracers = std::mem::take(&mut self.tracers);
        tracers.extend(fields.chunks_mut(self.problem.grid.cells()));
        let strides: &mut dyn Iterator<Item = Stride> =
            if self.is_steady() { &mut [stride].into_iter() } else { &mut stride.singly() };
        for stride in strides {
            self.prepare(stride.time(), stride.dt())?;
            self.take_prepared(&mut tracers, stride)?;
        }
        // Collecting in place keeps the room, and ends the borrows.
        self.tracers = tracers.into_iter().map_while(|_| None).collect();
        Ok(())
    }

    fn report(&self, diagnostics: &mut Diagnostics) {
        let Problem { grid, pde, .. } = self.problem;
        let is_constant = self.problem.constant_rates().is_some();
        diagnostics.lower_order([
            (!(grid.is_one_dimensional() || (is_constant && grid.is_periodic())), Cause::SplitAxes),
            (!grid.is_uniform(), Cause::NonUniformGrid),
            (grid.wet.is_some() || grid.has_boundary(Boundary::is_closed), Cause::PaddedStencil),
            (pde.diffusivity > 0.0, Cause::SplitDiffusion),
            (pde.form_or_default() == Form::MixingRatio && !is_constant, Cause::MixingRatio),
            (!grid.is_periodic(), Cause::ExtrapolatedOutflow),
        ]);
        diagnostics.courant = self.seen.courant;
        diagnostics.setup_seconds = self.setup_seconds;
        diagnostics.diffusion_sub_steps =
            (pde.diffusivity > 0.0).then_some(2 * self.seen.diffusion_sub_steps);
        // A rank that has failed is heard of again in the next agreement.
        if grid.has_boundary(Boundary::is_open)
            && let Ok(Budget { inflow, outflow }) = self.transport.total_budget(0)
        {
            diagnostics.budget =
                Some(Budget { inflow: inflow * grid.unit_volume(), outflow: outflow * grid.unit_volume() });
        }
        diagnostics.notes.extend(self.notes());
        let crosses_coast =
            grid.wet.is_some() && pde.velocity.is_stream_function() && self.seen.divergence > LEAST_CROSSING;
        if crosses_coast && pde.form.is_none() {
            diagnostics.warnings.push(
                "the stream function varies along a coast, so the flow runs into it and piles up the density; make it constant there, or give --form mixing-ratio"
                    .into(),
            );
        }
    }

    /// Departure points must not cross.
    fn working_step(&mut self, time: f64, mut dt: f64) -> Result<f64> {
        for _ in 0..MOST_HALVINGS {
            self.prepare(time, dt)?;
            let surveyed = self.transport.survey(values(&self.volumes), &self.faces.flow());
            match surveyed {
                Err(Error::TooLong { share, .. }) => dt = rounded_down(dt * share.max(0.25)),
                other => return other.map(|_| dt).map_err(|error| explained(self.problem, error)),
            }
        }
        refuse("departure points cross however short the step; check the velocity")
    }

    fn step_for_diffusion(&mut self, dt: f64) -> Result<f64> {
        let Problem { grid, pde, .. } = self.problem;
        let narrowest = (0..grid.axes.len()).map(|axis| grid.spacing(axis)).fold(f64::INFINITY, f64::min);
        let across_a_cell = narrowest.powi(2) / pde.diffusivity;
        if dt <= across_a_cell || pde.form_or_default() != Form::Density {
            return Ok(dt);
        }
        self.prepare(0.0, dt)?;
        // A flow that is refused is refused again by the step, which explains it.
        let piled_up = self
            .transport
            .survey(values(&self.volumes), &self.faces.flow())
            .map_or(0.0, |survey| survey.divergence);
        Ok(if piled_up > 2.5 * MOST_PILED_UP {
            rounded_down((dt * MOST_PILED_UP / piled_up).max(across_a_cell / 2.0))
        } else {
            dt
        })
    }

    fn invariant(&self) -> Option<Invariant> {
        let is_compressed = self.problem.pde.form_or_default() == Form::Density && self.seen.is_divergent;
        Some(if is_compressed { Invariant::Norm } else { Invariant::Range })
    }
}
