//! The flow, the length of a step, and the number of steps.

use scheme_core::Plan;

use crate::Case;
use crate::catalogue::Choice;
use crate::error::{Result, refuse};
use crate::expression::Constants;
use crate::grid::Grid;

/// Beyond this an `f64` cannot count the steps.
const MAX_STEPS: f64 = 1e15;
/// How far into the stable interval, or its first unit, a chosen Courant number is.
const CHOSEN_SHARE: f64 = 0.8;
/// A chosen step shrinks by this factor, this many times at most, until the scheme accepts it.
const SHRINKING: (f64, usize) = (0.75, 60);

/// One step, in the numbers that a scheme takes.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub dt: f64,
    /// Signed, for each axis.
    pub courant: Vec<f64>,
    pub diffusion: f64,
}

impl Step {
    pub fn plan(&self, base: &Plan) -> Plan {
        base.clone()
            .courant(self.courant[0])
            .courant_y(self.courant.get(1).copied().unwrap_or(0.0))
            .diffusion(self.diffusion)
    }

    fn scaled(&self, factor: f64) -> Self {
        Self {
            dt: self.dt * factor,
            courant: self.courant.iter().map(|c| c * factor).collect(),
            diffusion: self.diffusion * factor,
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Timing {
    pub step: Step,
    pub whole_steps: u64,
    /// The length of a last, short step, as a share of the others. 0 if there is none.
    pub fraction: f64,
    pub end: f64,
}

/// Cells crossed in unit time along each axis.
fn rates(case: &Case, grid: &Grid, constants: &Constants) -> Result<Vec<f64>> {
    if case.vy.is_some() && grid.axes.len() < 2 {
        return refuse("--vy needs a second axis; give --cells NX,NY");
    }
    let is_reversed = case.courant.is_some_and(|c| c < 0.0);
    if case.vx.is_none() && case.vy.is_none() {
        let along_x = if is_reversed { -1.0 } else { 1.0 } / grid.axes[0].width();
        return Ok([along_x, 0.0][..grid.axes.len()].to_vec());
    }
    if is_reversed {
        return refuse("--courant is negative and a velocity is given; put the sign on the velocity");
    }
    let given = [("--vx", &case.vx), ("--vy", &case.vy)].into_iter().zip(&grid.axes);
    given
        .map(|((option, text), axis)| {
            Ok(text.as_ref().map_or(Ok(0.0), |text| constants.number(option, text))? / axis.width())
        })
        .collect()
}

fn step(case: &Case, grid: &Grid, constants: &Constants, choice: &Choice, base: &Plan) -> Result<Step> {
    let diffusivity = case.diffusivity.unwrap_or(0.0);
    if !(0.0..f64::INFINITY).contains(&diffusivity) {
        return refuse(format!("--diffusivity is {diffusivity}; it must be a finite number, 0 or more"));
    }
    let unit = Step {
        dt: 1.0,
        courant: rates(case, grid, constants)?,
        diffusion: diffusivity / grid.axes[0].width().powi(2),
    };
    let fastest = unit.courant.iter().fold(0.0, |most: f64, rate| most.max(rate.abs()));
    // The Courant number is kept as it was given, not recomputed from dt.
    let at_courant = |c: f64| Step {
        courant: unit.courant.iter().map(|rate| c * (rate / fastest)).collect(),
        ..unit.scaled(c / fastest)
    };
    match (case.courant, case.dt) {
        (Some(_), Some(_)) => refuse("--courant and --dt both set the step; give one"),
        (Some(c), _) if !c.is_normal() => {
            refuse(format!("--courant is {c}; it must be a finite number other than 0"))
        }
        (_, Some(dt)) if !dt.is_normal() || dt < 0.0 => {
            refuse(format!("--dt is {dt}; it must be a finite number above 0"))
        }
        (_, Some(dt)) => Ok(unit.scaled(dt)),
        (Some(_), _) if fastest == 0.0 => {
            refuse("with no flow, a Courant number cannot set the step; give --dt")
        }
        (Some(c), _) => Ok(at_courant(c.abs())),
        (None, None) => {
            let (low, high) = choice.stable_range().unwrap_or((0.0, 1.0));
            let first = match (fastest, unit.diffusion) {
                (0.0, 0.0) => unit.clone(),
                (0.0, rate) => unit.scaled(0.5 / rate),
                _ => at_courant(low.max(0.0) + CHOSEN_SHARE * (high - low.max(0.0)).min(1.0)),
            };
            let mut shorter =
                std::iter::successors(Some(first.clone()), |step| Some(step.scaled(SHRINKING.0)))
                    .take(SHRINKING.1);
            Ok(shorter.find(|step| step.plan(base).is_stable()).unwrap_or(first))
        }
    }
}

impl Timing {
    pub fn new(
        case: &Case,
        grid: &Grid,
        constants: &Constants,
        choice: &Choice,
        base: &Plan,
    ) -> Result<Self> {
        let step = step(case, grid, constants, choice, base)?;
        if !step.dt.is_normal() {
            return refuse(format!("the step would be {}; rescale the domain or the velocity", step.dt));
        }
        let (count, end) = match (case.time, case.steps) {
            (Some(_), Some(_)) => return refuse("--time and --steps both set the end; give one"),
            (None, Some(steps)) => (steps as f64, steps as f64 * step.dt),
            (Some(time), _) if !(0.0..f64::INFINITY).contains(&time) => {
                return refuse(format!("--time is {time}; it must be a finite number, 0 or more"));
            }
            (time, None) => (time.unwrap_or(1.0) / step.dt, time.unwrap_or(1.0)),
        };
        if count > MAX_STEPS || !end.is_finite() {
            return refuse(format!(
                "{count:.1e} steps are past the limit of {MAX_STEPS:e}; use a longer step or an earlier end"
            ));
        }
        // A step that was typed to 13 digits or so still divides the time.
        let count = if (count - count.round()).abs() <= 1e-13 * count { count.round() } else { count };
        Ok(Self { step, whole_steps: count as u64, fraction: count.fract(), end })
    }

    /// The cells that the flow travels along each axis in the whole run.
    pub fn travel(&self) -> Vec<f64> {
        self.step.courant.iter().map(|c| c * (self.whole_steps as f64 + self.fraction)).collect()
    }
}
