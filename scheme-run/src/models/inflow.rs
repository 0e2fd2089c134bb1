//! What enters at the open ends during one step, and what waits outside them.

use scheme_core::ndarray::{Array3, ArrayView3, Axis};
use scheme_core::ranks::Route;
use scheme_core::transport::Entry;
use scheme_core::transport::tracing::{End, PathTracer, Velocity};
use scheme_core::{Boundary, Float};

use crate::error::Result;
use crate::problem::Problem;

/// The deepest ghost cell that gets a value of its own, beyond those that the stencil reads.
const MOST_DEPTH: f64 = 64.0;
/// A ghost cell that would take more steps than this to enter gets the step's own value.
const HORIZON: f64 = 1e3;

/// What traces ghost cells on a line, and how many cells past a departure point may be read.
type Tracing<'a> = (&'a mut PathTracer, Velocity<'a>, usize);

pub(super) struct Inflows {
    axes: [Option<OpenAxis>; 3],
    shape: [usize; 3],
}

struct OpenAxis {
    /// A rank's margins may reach an end that is another's, so it fetches the fluxes there.
    route: Route,
    fluxes: Array3<f64>,
    ends: [OpenEnd; 2],
}

struct OpenEnd {
    places: [Vec<f64>; 3],
    /// The width of its cells, negative at the lower end, and the mean along the axis.
    widths: [f64; 2],
    /// For each line.
    fluxes: Vec<f64>,
    times: Vec<f64>,
    /// For each tracer, every line at one depth and then at the next.
    values: Vec<Vec<f64>>,
}

/// The middles of the faces at one end of an axis, as x, y and z.
pub(super) fn end_faces(problem: &Problem, axis: usize, is_upper: bool) -> [Vec<f64>; 3] {
    let (mut places, own) = (problem.grid.places(&[]), &problem.grid.axes[axis]);
    places[axis] = vec![own.edge(if is_upper { own.cells() } else { 0 })];
    let [x, y, z] = &places;
    let all = || z.iter().flat_map(|&z| y.iter().flat_map(move |&y| x.iter().map(move |&x| [x, y, z])));
    [0, 1, 2].map(|other| all().map(|place| place[other]).collect())
}

impl OpenEnd {
    fn new(problem: &Problem, axis: usize, is_upper: bool) -> Self {
        let (own, places) = (&problem.grid.axes[axis], end_faces(problem, axis, is_upper));
        let [outer, inner] = if is_upper { [own.cells(), own.cells() - 1] } else { [0, 1] };
        Self {
            widths: [own.edge(outer) - own.edge(inner), own.span() / own.cells() as f64],
            fluxes: vec![0.0; places[0].len()],
            times: vec![0.0; places[0].len()],
            values: vec![Vec::new(); problem.inflows.len()],
            places,
        }
    }

    /// On a line the ghosts are traced, to keep the full order.
    fn prepare(&mut self, problem: &Problem, [time, dt]: [f64; 2], (tracer, velocity, reach): &mut Tracing) {
        let Self { places: [x, y, z], widths: [width, mean_width], fluxes, times, values } = self;
        let speeds = || fluxes.iter().map(|flux| (flux * *mean_width / *width).abs());
        let deepest = speeds().fold(0.0, f64::max).ceil().min(MOST_DEPTH) as usize + *reach;
        let is_line = problem.grid.axes.len() == 1;
        for (expression, values) in problem.inflows.iter().zip(values) {
            let at = |time: f64| expression.with_values(&[x, y, z, &[time]], 1, |value| value[0]);
            if is_line && (expression.uses(3) || !problem.velocity.is_constant()) {
                values.resize(deepest + 1, 0.0);
                let end = End::new(x[0], *width, fluxes[0] * *mean_width, problem.form);
                tracer.inflow(*velocity, &at, end, [time, dt], values);
            } else {
                values.resize(x.len() * if expression.uses(3) { deepest + 1 } else { 1 }, 0.0);
                for (depth, values) in values.chunks_mut(x.len()).enumerate() {
                    for (when, c) in times.iter_mut().zip(speeds()) {
                        let steps = (depth as f64 - 0.5) / c;
                        *when = time + dt * if (0.0..HORIZON).contains(&steps) { steps } else { 0.5 };
                    }
                    expression.evaluate_into(&[x, y, z, times], values);
                }
            }
            // Quadrature overshoots at a jump. It must not put a value that is within the bounds outside them.
            if let Some(bounds) = problem.bounds
                && is_line
                && (bounds.low()..=bounds.high()).contains(&at(time + dt / 2.0))
            {
                values[0] = values[0].clamp(bounds.low(), bounds.high());
            }
        }
    }
}

impl Inflows {
    pub fn new(problem: &Problem) -> Self {
        let (grid, shape) = (&problem.grid, [0, 1, 2].map(|axis| problem.block.own(axis).len()));
        let is_open = |axis: usize| grid.boundaries.get(axis) == Some(&Boundary::Open);
        let open = |axis: usize| OpenAxis {
            route: problem.block.route(axis, |_| vec![0, grid.axes[axis].cells()]),
            fluxes: Array3::zeros([shape[axis + 1..].iter().product(), 2, shape[..axis].iter().product()]),
            ends: [false, true].map(|is_upper| OpenEnd::new(problem, axis, is_upper)),
        };
        Self {
            axes: [0, 1, 2].map(|axis| (is_open(axis) && !problem.inflows.is_empty()).then(|| open(axis))),
            shape,
        }
    }

    pub fn prepare<T: Float>(
        &mut self,
        problem: &Problem,
        fluxes: &[Vec<T>],
        step: [f64; 2],
        mut tracing: Tracing,
    ) -> Result<()> {
        for ((open, fluxes), cells) in self.axes.iter_mut().zip(fluxes).zip(self.shape) {
            let Some(open) = open else { continue };
            let (outer, _, inner) = open.fluxes.dim();
            if let Ok(faces) = ArrayView3::from_shape([outer, cells + 1, inner], fluxes) {
                open.route.pack(faces);
                open.route.exchange(problem.block.team(), &mut || ())?;
                open.route.unpack(open.fluxes.view_mut(), |flux| flux);
            } else {
                open.fluxes.fill(fluxes[0].to_f64());
            }
            for (end, fluxes) in open.ends.iter_mut().zip(open.fluxes.axis_iter(Axis(1))) {
                end.fluxes.iter_mut().zip(fluxes).for_each(|(to, from)| *to = *from);
                end.prepare(problem, step, &mut tracing);
            }
        }
        Ok(())
    }

    pub fn value(&self, Entry { tracer, axis, is_upper, cell, depth, .. }: Entry) -> f64 {
        let Some(end) = self.axes[axis].as_ref().map(|open| &open.ends[usize::from(is_upper)]) else {
            return 0.0;
        };
        let Some(values) = end.values.get(tracer).filter(|values| !values.is_empty()) else { return 0.0 };
        let line = (0..3)
            .rev()
            .filter(|&other| other != axis)
            .fold(0, |line, other| line * self.shape[other] + cell[other]);
        let lines = end.fluxes.len();
        // A later value may not exist.
        Some(values[depth.min(values.len() / lines - 1) * lines + line])
            .filter(|value| value.is_finite())
            .unwrap_or(values[line])
    }
}
