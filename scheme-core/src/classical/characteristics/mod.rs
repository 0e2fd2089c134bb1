//! Fenton's (1982) methods, which interpolate along characteristics.

pub(crate) mod fenton;
pub(crate) mod interpolant;

use super::line::fill;
use crate::base::checks::{check_inflow, check_saved, check_step, check_values};
use crate::base::{Error, Result, debug_by_fields, refuse, zeros};
use fenton::{Fenton, Stepping};
use interpolant::Interpolant;

/// Steps that differ by less than this share are of one length, as leapfrog needs.
const SAME_STEP: f64 = 1e-9;

/// Advects a field in 1-D by one of [`Fenton`]'s methods. A step allocates nothing.
///
/// ```
/// use scheme_core::characteristics::Characteristics;
///
/// let nodes = [0.0, 0.1, 0.4, 0.5, 1.0];
/// let mut line = Characteristics::new("midpoint_spline".parse()?, &nodes, None)?;
/// let mut field = nodes.map(|x| x * x);
/// line.step(&mut field, 0.0, 0.3, |_x, _t, _theta| 1.0)?;
/// assert!((field[4] - 0.7 * 0.7).abs() < 1e-14);
/// # Ok::<(), scheme_core::Error>(())
/// ```
pub struct Characteristics {
    method: Fenton,
    interpolant: Interpolant,
    /// For leapfrog, the length of the last step and then the field before it.
    memory: Vec<f64>,
    speeds: Vec<f64>,
    places: Vec<f64>,
    next: Vec<f64>,
}

debug_by_fields!(Characteristics: method);

impl Characteristics {
    /// For these increasing nodes. With a `period` the line is periodic. Otherwise it is open, and
    /// beyond each end lies that end's value.
    pub fn new(method: Fenton, nodes: &[f64], period: Option<f64>) -> Result<Self> {
        let count = nodes.len();
        Ok(Self {
            method,
            interpolant: Interpolant::new(method.interpolation, nodes, period)?,
            memory: zeros(if method.stepping == Stepping::Leapfrog { count + 1 } else { 0 })?,
            speeds: zeros(count)?,
            places: zeros(count)?,
            next: zeros(count)?,
        })
    }

    /// Sets the values that lie beyond the lower and the upper end of an open line.
    pub fn set_inflow(&mut self, inflow: [Option<f64>; 2]) -> Result<()> {
        check_inflow(inflow)?;
        self.interpolant.inflow = inflow;
        Ok(())
    }

    /// Takes the step from `time` to `time + dt`, at the speed `u(x, t, theta)`. If it fails, the
    /// field and the state are as they were.
    pub fn step(
        &mut self,
        field: &mut [f64],
        time: f64,
        dt: f64,
        speed: impl Fn(f64, f64, f64) -> f64,
    ) -> Result<()> {
        self.step_by_line(field, time, dt, &mut |x, t, theta, speeds| {
            fill(speeds, |node| speed(x[node], t, theta[node]))
        })
    }

    /// The same, with `speed(x, t, theta, speeds)` filling in one point for each node at once. Those
    /// points are the nodes themselves, except at the middle of a midpoint step.
    pub fn step_by_line(
        &mut self,
        field: &mut [f64],
        time: f64,
        dt: f64,
        speed: &mut impl FnMut(&[f64], f64, &[f64], &mut [f64]),
    ) -> Result<()> {
        let Self { method, interpolant, memory, speeds, places, next } = self;
        if field.len() != next.len() {
            return refuse(format!(
                "the field has {} values and the line {} nodes; make them agree",
                field.len(),
                next.len()
            ));
        }
        check_step(time, dt)?;
        check_values(field)?;
        let mut find_speeds = |x: &[f64], t: f64, theta: &[f64], speeds: &mut [f64]| {
            speed(x, t, theta, speeds);
            speeds.iter().position(|speed| !(speed * dt).is_finite()).map_or(Ok(()), |node| {
                Err(Error::Stopped(format!(
                    "at t = {t} the speed at node {node} is {}; it must be finite",
                    speeds[node]
                )))
            })
        };
        interpolant.fit(field);
        let x = &interpolant.nodes;
        find_speeds(x, time, field, speeds)?;
        fill(next, |node| interpolant.at(x[node] - dt * speeds[node]));
        match &memory[..] {
            [last_dt, earlier @ ..] if (last_dt - dt).abs() <= SAME_STEP * dt => {
                for (node, value) in next.iter_mut().enumerate() {
                    let ahead = x[node] + dt * speeds[node];
                    // A leap that reads the last piece of an open line is unstable.
                    if interpolant.is_inner(ahead) && interpolant.is_inner(x[node] - dt * speeds[node]) {
                        *value += earlier[node] - interpolant.at(ahead);
                    }
                }
            }
            _ if method.stepping == Stepping::Convective => {}
            _ => {
                fill(places, |node| interpolant.wrap(x[node] - dt * speeds[node] / 2.0));
                find_speeds(places, time + dt / 2.0, next, speeds)?;
                fill(next, |node| interpolant.at(x[node] - dt * speeds[node]));
            }
        }
        if let Err(Error::Data { cell, .. }) = check_values(next) {
            return Err(Error::BlewUp(cell));
        }
        if let [last_dt, earlier @ ..] = &mut memory[..] {
            *last_dt = dt;
            earlier.copy_from_slice(field);
        }
        field.copy_from_slice(next);
        Ok(())
    }

    /// All that it remembers between steps: for leapfrog, the last step's length and then the field before
    /// it.
    pub fn state(&self) -> Vec<f64> {
        self.memory.clone()
    }

    /// Takes back a [`Self::state`] of the same method and nodes. The run then goes on bit for bit.
    pub fn restore(&mut self, state: &[f64]) -> Result<()> {
        check_saved(state, self.memory.len())?;
        self.memory.copy_from_slice(state);
        Ok(())
    }
}
