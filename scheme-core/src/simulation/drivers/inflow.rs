//! What enters at the open boundaries during one step, and what waits outside them.

use ndarray::{Array3, ArrayView3, Axis};

use crate::base::function::TIME;
use crate::base::{Float, Result};
use crate::engines::transport::flow::Entry;
use crate::engines::transport::tracing::{End, PathTracer, Velocity};
use crate::grid::boundary::{Boundary, Side};
use crate::grid::ranks::route::Route;
use crate::simulation::problem::Problem;

/// The deepest ghost cell that gets a value of its own, beyond those that the stencil reads.
const MOST_DEPTH: f64 = 64.0;
/// A ghost cell that would take more steps than this to enter gets the step's own value.
const HORIZON: f64 = 1e3;

/// What traces ghost cells in 1-D.
pub(super) struct Tracing<'a> {
    pub tracer: &'a mut PathTracer,
    pub velocity: Velocity<'a>,
    /// How many cells past a departure point may be read.
    pub reach: usize,
}

pub(super) struct Inflows {
    axes: [Option<OpenAxis>; 3],
    shape: [usize; 3],
}

struct OpenAxis {
    /// A rank's halos may reach a boundary that is another's, so it fetches the fluxes there.
    route: Route,
    fluxes: Array3<f64>,
    ends: [OpenEnd; 2],
}

struct OpenEnd {
    places: [Vec<f64>; 3],
    /// Of its cells. It is negative at the lower end.
    width: f64,
    mean_width: f64,
    /// For each face.
    fluxes: Vec<f64>,
    times: Vec<f64>,
    /// For each tracer, every face at one depth and then at the next.
    values: Vec<Vec<f64>>,
}

impl OpenEnd {
    fn new(problem: &Problem, axis: usize, side: Side) -> Self {
        let own = &problem.grid.axes[axis];
        let places = problem.grid.boundary_faces(axis, side);
        let [outer, inner] = side.pick([0, 1], [own.cells(), own.cells() - 1]);
        Self {
            width: own.edge(outer) - own.edge(inner),
            mean_width: own.mean_width(),
            fluxes: vec![0.0; places[0].len()],
            times: vec![0.0; places[0].len()],
            values: vec![Vec::new(); problem.pde.inflows.len()],
            places,
        }
    }

    /// In 1-D the ghosts are traced, to keep the full order.
    fn prepare(&mut self, problem: &Problem, time: f64, dt: f64, tracing: &mut Tracing) {
        let Self { places: [x, y, z], width, mean_width, fluxes, times, values } = self;
        let courants = || fluxes.iter().map(|flux| (flux * *mean_width / *width).abs());
        let deepest = courants().fold(0.0, f64::max).ceil().min(MOST_DEPTH) as usize + tracing.reach;
        let is_one_dimensional = problem.grid.is_one_dimensional();
        for (inflow, values) in problem.pde.inflows.iter().zip(values) {
            let at = |time: f64| inflow.at([x[0], y[0], z[0]], time);
            if is_one_dimensional && (inflow.depends_on(TIME) || !problem.pde.velocity.is_constant()) {
                values.resize(deepest + 1, 0.0);
                let end = End::new(x[0], *width, fluxes[0] * *mean_width, problem.pde.form_or_default());
                tracing.tracer.inflow(tracing.velocity, &at, end, [time, dt], values);
            } else {
                values.resize(x.len() * if inflow.depends_on(TIME) { deepest + 1 } else { 1 }, 0.0);
                for (depth, values) in values.chunks_mut(x.len()).enumerate() {
                    for (when, c) in times.iter_mut().zip(courants()) {
                        let steps = (depth as f64 - 0.5) / c;
                        *when = time + dt * if (0.0..HORIZON).contains(&steps) { steps } else { 0.5 };
                    }
                    inflow.evaluate(&[x, y, z, times], values);
                }
            }
            // Quadrature overshoots at a jump. It must not put a value that is within the bounds outside them.
            if let Some(bounds) = problem.space.bounds
                && is_one_dimensional
                && (bounds.low()..=bounds.high()).contains(&at(time + dt / 2.0))
            {
                values[0] = values[0].clamp(bounds.low(), bounds.high());
            }
        }
    }
}

impl Inflows {
    pub fn new(problem: &Problem) -> Self {
        let Problem { grid, block, pde, .. } = problem;
        let shape = [0, 1, 2].map(|axis| block.own(axis).len());
        let is_open = |axis: usize| grid.boundaries.get(axis).is_some_and(|ends| ends.any(Boundary::is_open));
        let open = |axis: usize| OpenAxis {
            route: block.route(axis, |_| vec![0, grid.axes[axis].cells()]),
            fluxes: Array3::zeros([shape[axis + 1..].iter().product(), 2, shape[..axis].iter().product()]),
            ends: Side::BOTH.map(|side| OpenEnd::new(problem, axis, side)),
        };
        Self {
            axes: [0, 1, 2].map(|axis| (is_open(axis) && !pde.inflows.is_empty()).then(|| open(axis))),
            shape,
        }
    }

    pub fn prepare<T: Float>(
        &mut self,
        problem: &Problem,
        fluxes: &[Vec<T>],
        time: f64,
        dt: f64,
        tracing: &mut Tracing,
    ) -> Result<()> {
        for ((open, fluxes), cells) in self.axes.iter_mut().zip(fluxes).zip(self.shape) {
            let Some(open) = open else { continue };
            let (outer, _, inner) = open.fluxes.dim();
            if let Ok(faces) = ArrayView3::from_shape([outer, cells + 1, inner], fluxes) {
                open.route.pack(faces);
                open.route.exchange(problem.ranks(), &mut || ())?;
                open.route.unpack(open.fluxes.view_mut(), |flux| flux);
            } else {
                open.fluxes.fill(fluxes[0].to_f64());
            }
            for (end, fluxes) in open.ends.iter_mut().zip(open.fluxes.axis_iter(Axis(1))) {
                end.fluxes.iter_mut().zip(fluxes).for_each(|(to, from)| *to = *from);
                end.prepare(problem, time, dt, tracing);
            }
        }
        Ok(())
    }

    pub fn value(&self, Entry { tracer, axis, is_upper, cell, depth }: Entry) -> f64 {
        let Some(end) = self.axes[axis].as_ref().map(|open| &open.ends[usize::from(is_upper)]) else {
            return 0.0;
        };
        let Some(values) = end.values.get(tracer).filter(|values| !values.is_empty()) else { return 0.0 };
        let across = (0..3).rev().filter(|&other| other != axis);
        let face = across.fold(0, |face, other| face * self.shape[other] + cell[other]);
        let faces = end.fluxes.len();
        // A later value may not exist.
        let later = values[depth.min(values.len() / faces - 1) * faces + face];
        if later.is_finite() { later } else { values[face] }
    }
}
