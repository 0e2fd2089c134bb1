//! A step of any length that is stable, needs one time level, and is more accurate than the
//! scheme. It makes the first levels of a multi-level run, and short last steps.

use scheme_algebra::{MAX_POINTS, Model, Point, Term};

use super::advance::Advance;
use super::assembly::SweepRequest;
use super::plan::{Plan, Subject};
use super::plane::Plane;
use crate::base::{Float, Result, refuse};
use crate::physics::exact::linear::{Propagator, StepNumbers};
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

/// The exact step of each Fourier mode, for an equation other than advection.
struct ExactStep {
    propagator: Propagator,
    numbers: StepNumbers,
}

impl<T: Float> Advance<T> for ExactStep {
    fn advance(&mut self, field: &mut [T], _: &mut [Vec<T>], steps: u64) {
        self.propagator.evolve(field, self.numbers.times(steps as f64));
    }
}

/// The same for the wave equation, whose state is more than one level.
pub(super) struct WaveStarter<T> {
    propagator: Propagator,
    c: f64,
    /// `u_t dt` at the start. It is empty at rest.
    pub change: Vec<T>,
}

impl<T: Float> WaveStarter<T> {
    /// Takes a step, from the level `before` if there is one yet.
    fn step(&mut self, field: &mut [T], before: Option<&Vec<T>>) {
        match before {
            Some(before) => self.propagator.continue_wave(field, before, self.c),
            None => self.propagator.oscillate(field, &self.change, self.c),
        }
    }

    /// Takes `field` back to a `fraction` of the step from `before`, to start again from there.
    pub fn go_back(&mut self, field: &mut [T], before: &[T], fraction: f64) {
        self.change = field.to_vec();
        self.propagator.interpolate_change(&mut self.change, before, self.c, fraction);
        self.propagator.interpolate_wave(field, before, self.c, fraction);
    }
}

pub(super) enum Starter<T> {
    OneLevel(Box<dyn Advance<T>>),
    Wave(WaveStarter<T>),
}

impl<T: Float> Starter<T> {
    pub fn new(plan: &Plan, shape: &[usize]) -> Result<Self> {
        Ok(match plan.model() {
            Model::Wave => Self::Wave(WaveStarter {
                propagator: Propagator::new(shape[0])?,
                c: plan.numbers[Term::Advection],
                change: Vec::new(),
            }),
            _ => Self::OneLevel(build(plan, shape)?),
        })
    }

    /// Takes a step. `before` is the level before `field`, if there is one yet.
    pub fn step(&mut self, field: &mut [T], before: Option<&Vec<T>>) {
        match self {
            Self::OneLevel(sweep) => sweep.advance(field, &mut [], 1),
            Self::Wave(starter) => starter.step(field, before),
        }
    }
}

/// A Courant number as whole cells, modulo the grid, and the rest.
fn split(c: f64, cells: usize) -> (usize, f64) {
    (c.trunc().rem_euclid(cells as f64) as usize, c.fract())
}

/// The step of an equation of first order in time.
pub(super) fn build<T: Float>(plan: &Plan, shape: &[usize]) -> Result<Box<dyn Advance<T>>> {
    if !plan.model().is_transport() {
        return Ok(Box::new(ExactStep { propagator: Propagator::new(shape[0])?, numbers: plan.numbers }));
    }
    let order = ((plan.order() + 2) | 1).clamp(7, MAX_POINTS - 2);
    let interpolation: Scheme = format!("order = {order}").parse()?;
    let mut sweeps: Vec<(Box<dyn Advance<T>>, u64)> = Vec::new();
    if let &[nx, ny] = shape {
        for (axis, c) in plan.courants().into_iter().enumerate() {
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
    let (shift, rest) = split(plan.numbers[Term::Advection], shape[0]);
    let part = |scheme: Scheme, c: f64, d: f64| {
        T::in_precision(SweepRequest(
            &Plan { subject: Subject::Scheme(scheme), ..plan.clone() }.courant(c).diffusion(d),
            shape,
        ))
    };
    sweeps.push((part(interpolation, rest, 0.0)?.sweep, 1));
    let diffusion = plan.numbers[Term::Diffusion];
    if diffusion > 0.0 {
        let count = (diffusion / SAFE_DIFFUSION).ceil();
        if count > MAX_SUB_STEPS {
            return refuse(format!(
                "a multi-level run cannot start with d above {}; use a shorter step",
                MAX_SUB_STEPS * SAFE_DIFFUSION
            ));
        }
        let centred = format!("order = {}, diffusion", (order + 1).min(MAX_DIFFUSION_ORDER)).parse()?;
        sweeps.push((part(centred, 0.0, diffusion / count)?.sweep, count as u64));
    }
    Ok(Box::new(Sequence { shift, sweeps }))
}
