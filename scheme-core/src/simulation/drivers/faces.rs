//! The arrays that a transport reads in one step: what crosses each face, and what enters at the boundaries.

use std::cell::RefCell;

use super::inflow::{Inflows, Tracing};
use crate::base::{Float, Result};
use crate::engines::transport::arrays::Values;
use crate::engines::transport::flow::Flow;
use crate::engines::transport::tracing::{self, PathTracer};
use crate::grid::cells::Grid;
use crate::grid::metric::products;
use crate::grid::velocity::Alike;
use crate::simulation::problem::Problem;
use crate::space::scheme::Scheme;

/// In all of these arrays, a single value stands for all.
pub fn values<T>(array: &[T]) -> Values<'_, T> {
    if let [only] = array { Values::uniform(only) } else { array.into() }
}

pub fn volumes<T: Float>(grid: &Grid) -> Vec<T> {
    if grid.is_uniform() {
        vec![T::from(true)]
    } else {
        products(&grid.geometry().volumes()).map(T::from_f64).collect()
    }
}

/// An array for each axis, or none if nothing diffuses.
pub fn conductances<T: Float>(problem: &Problem, dt: f64) -> Vec<Vec<T>> {
    let Problem { grid, pde, .. } = problem;
    let along = |axis: usize| {
        let number = pde.diffusivity * dt / grid.spacing(axis).powi(2);
        if grid.is_uniform() {
            vec![T::from_f64(number)]
        } else {
            products(&grid.geometry().conductances(axis)).map(|factor| T::from_f64(number * factor)).collect()
        }
    };
    (0..grid.axes.len()).filter(|_| pde.diffusivity > 0.0).map(along).collect()
}

pub(super) struct FaceArrays<'a, T> {
    problem: &'a Problem,
    /// The cells beyond a departure point that the stencil or a limiter may read.
    reach: usize,
    tracer: PathTracer,
    distances: Vec<f64>,
    fluxes: Vec<Vec<T>>,
    conductances: Vec<Vec<T>>,
    pub inflows: Inflows,
}

/// Runs `work` with a 1-D velocity as a plain function, and keeps any failure to read it.
fn with_velocity<R>(problem: &Problem, work: impl FnOnce(tracing::Velocity) -> Result<R>) -> Result<R> {
    let Problem { grid, pde, space, .. } = problem;
    let read = RefCell::new(Ok(()));
    // Polynomials cannot be taken across land, where the records may hold anything.
    let points = if grid.wet.is_some() { 2 } else { space.order() + 1 };
    let result = work(&|places, time, speeds| {
        if let Err(error) = pde.velocity.interpolate(grid, points, places, time, &[0.0], speeds) {
            *read.borrow_mut() = Err(error);
        }
        speeds.iter_mut().filter(|speed| grid.wet.is_some() && speed.is_nan()).for_each(|speed| *speed = 0.0);
    });
    read.into_inner().and(result)
}

impl<'a, T: Float> FaceArrays<'a, T> {
    pub fn new(problem: &'a Problem, scheme: &Scheme) -> Self {
        Self {
            problem,
            reach: scheme
                .relation()
                .points()
                .map(|point| point.x.unsigned_abs() as usize)
                .fold(3, usize::max),
            tracer: PathTracer::new(scheme.order()),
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
        self.problem.grid.is_one_dimensional() && !self.problem.pde.velocity.is_constant()
    }

    /// The fluxes of this rank's own faces, from the velocity at one time.
    pub fn sample(&mut self, time: f64, dt: f64) -> Result<()> {
        let Problem { grid, pde, .. } = self.problem;
        pde.velocity.fill(grid, self.problem.ranks(), time, dt, Alike::Once, &mut self.fluxes)
    }

    /// The fluxes of this rank's own faces during a step.
    pub fn evaluate(&mut self, time: f64, dt: f64) -> Result<()> {
        if !self.is_traced() {
            return self.sample(time + dt / 2.0, dt);
        }
        let grid = &self.problem.grid;
        let edges = &grid.faces(0).places[0];
        let width = grid.spacing(0) / grid.metric.unit_length(0);
        self.distances.resize(edges.len(), 0.0);
        with_velocity(self.problem, |velocity| {
            self.tracer.distances_among(
                self.problem.ranks(),
                velocity,
                edges,
                [time, dt],
                &mut self.distances,
            )
        })?;
        self.fluxes.resize(1, Vec::new());
        self.fluxes[0].clear();
        self.fluxes[0].extend(self.distances.iter().map(|distance| T::from_f64(distance / width)));
        Ok(())
    }

    pub fn set_diffusion(&mut self, dt: f64) {
        self.conductances = conductances(self.problem, dt);
    }

    pub fn set_inflows(&mut self, time: f64, dt: f64) -> Result<()> {
        let Self { problem, tracer, fluxes, inflows, .. } = self;
        with_velocity(problem, |velocity| {
            inflows.prepare(problem, fluxes, time, dt, &mut Tracing { tracer, velocity, reach: self.reach })
        })
    }
}
