//! The arrays that a transport reads in one step: what crosses each face, and what enters at the ends.

use std::cell::RefCell;

use scheme_core::transport::tracing::PathTracer;
use scheme_core::transport::{Flow, Values};
use scheme_core::{Float, Scheme};

use super::inflow::Inflows;
use crate::error::Result;
use crate::grid::{Grid, products};
use crate::problem::Problem;

/// In all of these arrays, a single value stands for all.
pub(super) fn values<T>(array: &[T]) -> Values<'_, T> {
    if let [only] = array { Values::uniform(only) } else { array.into() }
}

pub(super) fn volumes<T: Float>(grid: &Grid) -> Vec<T> {
    if grid.is_uniform() { vec![T::from(true)] } else { products(&grid.volumes()).map(T::from_f64).collect() }
}

/// An array for each axis, or none if nothing diffuses.
pub(super) fn conductances<T: Float>(problem: &Problem, dt: f64) -> Vec<Vec<T>> {
    let Problem { grid, diffusivity, .. } = problem;
    let along = |axis: usize| {
        let number = diffusivity * dt / grid.spacing(axis).powi(2);
        if grid.is_uniform() {
            vec![T::from_f64(number)]
        } else {
            products(&grid.conductances(axis)).map(|factor| T::from_f64(number * factor)).collect()
        }
    };
    (0..if *diffusivity > 0.0 { grid.axes.len() } else { 0 }).map(along).collect()
}

pub(super) struct Faces<'a, T> {
    problem: &'a Problem,
    order: usize,
    /// The cells beyond a departure point that the stencil or a limiter may read.
    reach: usize,
    tracer: PathTracer,
    distances: Vec<f64>,
    fluxes: Vec<Vec<T>>,
    conductances: Vec<Vec<T>>,
    pub inflows: Inflows,
}

/// Runs `work` with a line's velocity as a plain function, and keeps any failure to read it.
fn with_velocity<R>(
    problem: &Problem,
    order: usize,
    work: impl FnOnce(scheme_core::transport::tracing::Velocity) -> R,
) -> Result<R> {
    let failure = RefCell::new(Ok(()));
    // Polynomials cannot be taken across land, where a file may hold anything.
    let points = if problem.wet.is_some() { 2 } else { order + 1 };
    let result = work(&|places, time, out| {
        if let Err(error) = problem.velocity.along_line(&problem.grid, points, places, time, &[0.0], out) {
            *failure.borrow_mut() = Err(error);
        }
        out.iter_mut().filter(|speed| problem.wet.is_some() && speed.is_nan()).for_each(|speed| *speed = 0.0);
    });
    failure.into_inner().map(|()| result)
}

impl<'a, T: Float> Faces<'a, T> {
    pub fn new(problem: &'a Problem, scheme: &Scheme) -> Self {
        let (order, offsets) =
            (scheme.order(), scheme.relation().points().map(|point| point.x.unsigned_abs() as usize));
        Self {
            problem,
            order,
            reach: offsets.fold(3, usize::max),
            tracer: PathTracer::new(order),
            distances: Vec::new(),
            fluxes: Vec::new(),
            conductances: Vec::new(),
            inflows: Inflows::new(problem),
        }
    }

    pub fn flow(&self) -> Flow<'_, T> {
        Flow::new(self.fluxes.iter().map(|faces| values(faces)))
    }

    pub fn flow_with_diffusion(&self) -> Flow<'_, T> {
        self.flow().diffusion(self.conductances.iter().map(|faces| values(faces)))
    }

    pub fn is_traced(&self) -> bool {
        self.problem.grid.axes.len() == 1 && !self.problem.velocity.is_constant()
    }

    /// The fluxes of this rank's own faces, from the velocity at one time.
    pub fn sample(&mut self, time: f64, dt: f64) -> Result<()> {
        let Problem { grid, block, velocity, .. } = self.problem;
        velocity.fill(grid, block.team(), time, dt, true, &mut self.fluxes)
    }

    /// The fluxes of this rank's own faces during a step.
    pub fn evaluate(&mut self, time: f64, dt: f64) -> Result<()> {
        if !self.is_traced() {
            return self.sample(time + dt / 2.0, dt);
        }
        let Problem { grid, block, .. } = self.problem;
        let ([_, [edges, ..]], cell) = (grid.faces(0), grid.spacing(0) / grid.lengths[0]);
        self.distances.resize(edges.len(), 0.0);
        with_velocity(self.problem, self.order, |velocity| {
            self.tracer.distances_among(block.team(), velocity, edges, [time, dt], &mut self.distances)
        })??;
        self.fluxes.resize(1, Vec::new());
        self.fluxes[0].clear();
        self.fluxes[0].extend(self.distances.iter().map(|distance| T::from_f64(distance / cell)));
        Ok(())
    }

    pub fn set_diffusion(&mut self, dt: f64) {
        self.conductances = conductances(self.problem, dt);
    }

    pub fn set_inflows(&mut self, time: f64, dt: f64) -> Result<()> {
        let Self { problem, order, reach, tracer, fluxes, inflows, .. } = self;
        with_velocity(problem, *order, |velocity| {
            inflows.prepare(problem, fluxes, [time, dt], (tracer, velocity, *reach))
        })?
    }
}
