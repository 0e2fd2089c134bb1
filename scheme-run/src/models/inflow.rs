//! What enters at the open ends during one step, and what waits outside them.

use scheme_core::ndarray::{Array3, ArrayView3, Axis};
use scheme_core::transport::Entry;
use scheme_core::transport::tracing::{End, PathTracer, Velocity};
use scheme_core::{Boundary, Float};

use crate::error::Result;
use crate::problem::Problem;

/// The deepest ghost cell that gets a value of its own, beyond those that the stencil reads.
const MOST_DEPTH: f64 = 64.0;
/// A ghost cell that would take more steps than this to enter gets the step's own value.
const HORIZON: f64 = 1e3;

#[derive(Default)]
pub(super) struct Inflows {
    /// `[tracer][axis][end][depth][line]`.
    values: Vec<[[Vec<Vec<f64>>; 2]; 3]>,
    shape: [usize; 3],
}

/// The middles of the faces at one end of an axis, as x, y and z.
pub(super) fn end_faces(problem: &Problem, axis: usize, is_upper: bool) -> [Vec<f64>; 3] {
    let (mut places, own) = (problem.grid.places(&[]), &problem.grid.axes[axis]);
    places[axis] = vec![own.edge(if is_upper { own.cells() } else { 0 })];
    let [x, y, z] = &places;
    let all = || z.iter().flat_map(|&z| y.iter().flat_map(move |&y| x.iter().map(move |&x| [x, y, z])));
    [0, 1, 2].map(|other| all().map(|place| place[other]).collect())
}

/// The fluxes through those faces, at both ends. A rank's margins may reach an end that is another's.
fn end_fluxes<T: Float>(problem: &Problem, axis: usize, fluxes: &[T]) -> Result<[Vec<f64>; 2]> {
    let shape = problem.grid.shape();
    let [outer, inner] = [&shape[axis + 1..], &shape[..axis]].map(|others| others.iter().product());
    let mut ends = Array3::from_elem([outer, 2, inner], fluxes[0].to_f64());
    if let Ok(faces) = ArrayView3::from_shape([outer, shape[axis] + 1, inner], fluxes) {
        let mut route = problem.block.route(axis, |_| vec![0, problem.grid.axes[axis].cells()]);
        route.pack(faces);
        route.exchange(problem.block.team(), &mut || ())?;
        route.unpack(ends.view_mut(), |flux| flux);
    }
    Ok([0, 1].map(|end| ends.index_axis(Axis(1), end).iter().copied().collect()))
}

impl Inflows {
    /// On a line the ghosts are traced, to keep the full order.
    pub fn prepare<T: Float>(
        &mut self,
        problem: &Problem,
        fluxes: &[Vec<T>],
        [time, dt]: [f64; 2],
        (tracer, velocity, reach): (&mut PathTracer, Velocity, usize),
    ) -> Result<()> {
        let grid = &problem.grid;
        self.shape = [0, 1, 2].map(|axis| problem.block.own(axis).len());
        self.values = vec![Default::default(); problem.inflows.len()];
        let open = (0..grid.axes.len())
            .filter(|&axis| grid.boundaries[axis] == Boundary::Open && !problem.inflows.is_empty());
        let ends = open
            .map(|axis| Ok((axis, end_fluxes(problem, axis, &fluxes[axis])?)))
            .collect::<Result<Vec<_>>>()?;
        for (axis, is_upper, fluxes) in
            ends.iter().flat_map(|(axis, [lower, upper])| [(*axis, false, lower), (*axis, true, upper)])
        {
            let own = &grid.axes[axis];
            let ([x, y, z], edge) =
                (end_faces(problem, axis, is_upper), if is_upper { own.cells() - 1 } else { 0 });
            let (width, mean_width) = (own.edge(edge + 1) - own.edge(edge), own.span() / own.cells() as f64);
            let speeds: Vec<_> = fluxes.iter().map(|flux| flux.abs() * mean_width / width).collect();
            let deepest =
                speeds.iter().fold(0.0, |most: f64, &c| most.max(c)).ceil().min(MOST_DEPTH) as usize + reach;
            for (expression, values) in problem.inflows.iter().zip(&mut self.values) {
                let at = |times: &[f64]| expression.evaluate(&[&x, &y, &z, times], x.len());
                let mut depths: Vec<Vec<f64>> = if grid.axes.len() == 1
                    && (expression.uses(3) || problem.velocity.constant().is_none())
                {
                    let end = End::new(
                        x[0],
                        if is_upper { width } else { -width },
                        fluxes[0] * mean_width,
                        problem.form,
                    );
                    let mut means = vec![0.0; deepest + 1];
                    tracer.inflow(velocity, &|time| at(&[time])[0], end, [time, dt], &mut means);
                    means.into_iter().map(|mean| vec![mean]).collect()
                } else {
                    let delay = |depth: usize, c: f64| {
                        Some((depth as f64 - 0.5) / c)
                            .filter(|steps| (0.0..HORIZON).contains(steps))
                            .unwrap_or(0.5)
                    };
                    let when = |depth: usize| {
                        speeds.iter().map(|&c| time + dt * delay(depth, c)).collect::<Vec<_>>()
                    };
                    (0..=if expression.uses(3) { deepest } else { 0 }).map(|depth| at(&when(depth))).collect()
                };
                // Quadrature overshoots at a jump. It must not put a value that is within the bounds outside them.
                if let Some(bounds) = problem.bounds.filter(|bounds| {
                    grid.axes.len() == 1
                        && (bounds.low()..=bounds.high()).contains(&at(&[time + dt / 2.0])[0])
                }) {
                    depths[0][0] = depths[0][0].clamp(bounds.low(), bounds.high());
                }
                values[axis][usize::from(is_upper)] = depths;
            }
        }
        Ok(())
    }

    pub fn value(&self, Entry { tracer, axis, is_upper, cell, depth, .. }: Entry) -> f64 {
        let Some(depths) = self
            .values
            .get(tracer)
            .map(|values| &values[axis][usize::from(is_upper)])
            .filter(|depths| !depths.is_empty())
        else {
            return 0.0;
        };
        let line = (0..3)
            .rev()
            .filter(|&other| other != axis)
            .fold(0, |line, other| line * self.shape[other] + cell[other]);
        // A later value may not exist.
        Some(depths[depth.min(depths.len() - 1)][line])
            .filter(|value| value.is_finite())
            .unwrap_or(depths[0][line])
    }
}
