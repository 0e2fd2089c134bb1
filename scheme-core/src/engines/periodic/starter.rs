//! A step of any length that is stable, needs one time level, and is more accurate than the
//! scheme. It makes the first levels of a multi-level run, and short last steps.

use scheme_algebra::{MAX_POINTS, Point};

use super::advance::Advance;
use super::assembly::SweepRequest;
use super::plan::{Plan, Subject};
use super::plane::Plane;
use crate::base::{Float, Result, refuse};
use crate::space::scheme::Scheme;

/// Every centred diffusion stencil is stable up to this diffusion number.
const SAFE_DIFFUSION: f64 = 0.25;
const MAX_SUB_STEPS: f64 = 1e5;
const MAX_DIFFUSION_ORDER: usize = 20;

/// Moves the field by whole cells, and then takes some sweeps a number of times each.
struct Sequence<T> {
    shift: usize,
    sweeps: Vec<(Box<dyn Advance<T>>, u64)>,
}

impl<T: Send> Advance<T> for Sequence<T> {
    fn advance(&mut self, field: &mut [T], _: &mut [Vec<T>], steps: u64) {
        for _ in 0..steps {
            field.rotate_right(self.shift);
            self.sweeps.iter_mut().for_each(|(sweep, count)| sweep.advance(field, &mut [], *count));
        }
    }
}

/// A Courant number as whole cells, modulo the grid, and the rest.
fn split(c: f64, cells: usize) -> (usize, f64) {
    (c.trunc().rem_euclid(cells as f64) as usize, c.fract())
}

pub(super) fn build<T: Float>(plan: &Plan, shape: &[usize]) -> Result<Box<dyn Advance<T>>> {
    let order = ((plan.order() + 2) | 1).clamp(7, MAX_POINTS - 2);
    let interpolation: Scheme = format!("order = {order}").parse()?;
    let mut sweeps: Vec<(Box<dyn Advance<T>>, u64)> = Vec::new();
    if let &[nx, ny] = shape {
        for (axis, c) in plan.courant.into_iter().enumerate() {
            let (whole, rest) = split(c, shape[axis]);
            let place = |point: Point| {
                let offset = point.x * if rest < 0.0 { -1 } else { 1 } - whole as i32;
                if axis == 0 { Point::new(0, offset) } else { Point::in_plane(0, 0, offset) }
            };
            let weights = interpolation.rounded_weights(&interpolation.exact_numbers(&[rest])?)?;
            let known = weights
                .iter()
                .filter(|(point, _)| point.level == 0)
                .map(|(point, weight)| (place(*point), *weight));
            sweeps.push((Box::new(Plane::new(known.collect(), [nx, ny], plan.machine)?), 1));
        }
        return Ok(Box::new(Sequence { shift: 0, sweeps }));
    }
    let (shift, rest) = split(plan.courant[0], shape[0]);
    let part = |scheme: Scheme, c: f64, d: f64| {
        T::in_precision(SweepRequest(
            &Plan { subject: Subject::Scheme(scheme), ..plan.clone() }.courant(c).diffusion(d),
            shape,
        ))
    };
    sweeps.push((part(interpolation, rest, 0.0)?.sweep, 1));
    if plan.diffusion > 0.0 {
        let count = (plan.diffusion / SAFE_DIFFUSION).ceil();
        if count > MAX_SUB_STEPS {
            return refuse(format!(
                "a multi-level run cannot start with d above {}; use a shorter step",
                MAX_SUB_STEPS * SAFE_DIFFUSION
            ));
        }
        let centred = format!("order = {}, diffusion", (order + 1).min(MAX_DIFFUSION_ORDER)).parse()?;
        sweeps.push((part(centred, 0.0, plan.diffusion / count)?.sweep, count as u64));
    }
    Ok(Box::new(Sequence { shift, sweeps }))
}
