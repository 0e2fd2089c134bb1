//! The step that a source's shape allows: within one, it must neither move nor be spread out by much.
//! Otherwise splitting puts its mass in the wrong place, however well it is integrated.

use super::problem::Problem;
use crate::base::error::brief;
use crate::base::function::TIME;
use crate::base::{Function, Interval, Result};
use crate::grid::averages::{CellValues, Sampling};
use crate::time::step::rounded_down;

/// In a chosen step, this share of a source's mass may come to lie elsewhere.
const MOST_MOVED: f64 = 0.25;
/// A chosen step is at most this share of the time in which diffusion spreads a source by its own width.
/// Splitting then errs by 1%.
const MOST_SPREAD: f64 = 0.35;
/// Steps that are this many times as long as those are warned of.
const WARNED_EXCESS: f64 = 4.0;
const MOST_HALVINGS: i32 = 16;

/// The sizes of a pattern on the cells, as shares of their integral. `None` if that is 0.
fn shape(problem: &Problem, pattern: &Function, time: f64) -> Result<Option<Vec<f64>>> {
    let mut field = problem.in_water(pattern, time, CellValues::Centres)?;
    let size = problem.integral_of(&field, f64::abs)?;
    field.iter_mut().for_each(|value| *value = value.abs() / size);
    Ok(size.is_normal().then_some(field))
}

/// The first of `dt`, half of it, and so on, in which a pattern moves little. `None` if it is 0 then.
fn step_for_motion(problem: &Problem, pattern: &Function, time: f64, dt: f64) -> Result<Option<f64>> {
    let Some(before) = shape(problem, pattern, time)? else { return Ok(None) };
    let mut longest = dt;
    for lapse in (0..MOST_HALVINGS).map(|halvings| dt / 2f64.powi(halvings)) {
        let Some(mut change) = shape(problem, pattern, time + lapse)? else { continue };
        change.iter_mut().zip(&before).for_each(|(change, before)| *change -= before);
        if problem.integral_of(&change, f64::abs)? / 2.0 <= MOST_MOVED {
            break;
        }
        longest = lapse / 2.0;
    }
    Ok(Some(longest))
}

/// The rate at which diffusion spreads a pattern by its own width.
fn spreading_rate(problem: &Problem, pattern: &Function, time: f64) -> Result<f64> {
    let grid = &problem.grid;
    let here = problem.in_water(pattern, time, CellValues::Centres)?;
    let size = problem.integral_of(&here, f64::abs)?;
    let mut rate = 0.0;
    for axis in (0..grid.axes.len()).filter(|&axis| pattern.depends_on(axis) && size > 0.0) {
        let mut behind = Sampling { time, values: CellValues::Centres, ..Sampling::default() };
        behind.shift[axis] = 1.0;
        let mut jumps: Vec<f64> = problem.sample_as(pattern, behind)?;
        for (cell, (jump, here)) in jumps.iter_mut().zip(&here).enumerate() {
            *jump = if grid.index(cell, axis) == 0 { 0.0 } else { *jump - here };
        }
        let wavenumber = problem.integral_of(&jumps, f64::abs)? / size / grid.spacing(axis);
        rate += problem.pde.diffusivity * wavenumber.powi(2);
    }
    Ok(rate)
}

/// The longest step, up to `dt`, that the sources' shapes allow.
pub(super) fn step(problem: &Problem, horizon: Interval, dt: f64) -> Result<f64> {
    let whole = dt.min(horizon.width());
    let mut longest = whole;
    for pattern in problem.source_patterns() {
        let times = problem.active_times(&pattern, horizon);
        if pattern.depends_on(TIME) {
            // A source on few cells moves by jumps, so one look may chance on a short time.
            let steps = times.iter().map(|&time| step_for_motion(problem, &pattern, time, longest));
            longest =
                steps.collect::<Result<Vec<_>>>()?.into_iter().flatten().reduce(f64::max).unwrap_or(longest);
        }
        if problem.pde.diffusivity > 0.0 {
            longest = longest.min(MOST_SPREAD / spreading_rate(problem, &pattern, times[0])?);
        }
    }
    Ok(if longest < whole { rounded_down(longest) } else { dt })
}

pub(super) fn warning(problem: &Problem, horizon: Interval, dt: f64) -> Result<Option<String>> {
    let longest = step(problem, horizon, dt)?;
    Ok((dt.min(horizon.width()) > WARNED_EXCESS * longest).then(|| {
        format!(
            "within a step the source moves, or diffuses, by more than its width, so its mass is put in the wrong place; give --dt {}",
            brief(longest)
        )
    }))
}
