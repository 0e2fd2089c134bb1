//! The state from which a run starts, and its checking.

use scheme_core::Float;

use crate::averages::Sampling;
use crate::error::{Result, refuse};
use crate::initial::{self, Start};
use crate::memory;
use crate::problem::Problem;
use crate::restart::Saved;

/// The initial field, or a restart's. Its missing cells become the problem's land.
pub(crate) fn first<T: Float>(problem: &mut Problem, saved: Option<&Saved>) -> Result<Vec<T>> {
    let cells = problem.grid.cells();
    // One more copy holds the exact solution.
    memory::require::<T>(cells, problem.quantities.len() + 1)?;
    let mut state = match (saved, &problem.case.restart) {
        (Some(saved), Some(path)) => {
            let mut state: Vec<T> = saved.state(problem, path)?;
            let is_wet = |cell: usize| {
                !state[cell].to_f64().is_nan() && problem.wet.as_ref().is_none_or(|wet| wet[cell])
            };
            problem.wet = Some((0..cells).map(is_wet).collect::<Vec<_>>()).filter(|wet| wet.contains(&false));
            initial::clear_land(&mut state, problem.wet.as_deref());
            state
        }
        _ => {
            let sampling = Sampling { is_pointwise: problem.is_pointwise(), ..Sampling::default() };
            initial::lay(&problem.starts, &problem.grid, sampling, &mut problem.wet)?
        }
    };
    let has = [problem.wet.is_some(), problem.wet.as_ref().is_none_or(|wet| wet.contains(&true))];
    match problem.block.team().largest(has.map(f64::from))?.map(|has| has > 0.0) {
        [_, false] => {
            return refuse(
                "there is no water: every cell is masked, or missing from the initial field; check --mask and --initial",
            );
        }
        [true, _] if problem.wet.is_none() => problem.wet = Some(vec![true; cells]),
        _ => {}
    }
    check(problem, &mut state).map(|()| state)
}

fn check<T: Float>(problem: &Problem, state: &mut [T]) -> Result<()> {
    let (grid, cells) = (&problem.grid, problem.grid.cells());
    let is_wet = |at: usize| problem.wet.as_ref().is_none_or(|wet| wet[at % cells]);
    let is_usable = |value: T| value.to_f64().abs() <= T::LIMIT;
    if let Some((at, value)) = state.iter().enumerate().find(|&(at, &value)| !is_usable(value) && is_wet(at))
    {
        let (name, value, cell) =
            (&problem.quantities[at / cells].name, value.to_f64(), grid.name(at % cells));
        return refuse(format!(
            "--initial: `{name}` is {value:e} in {cell}; every value must be finite and at most {:.1e} in size",
            T::LIMIT
        ));
    }
    let Some(bounds) = problem.bounds else { return Ok(()) };
    let [low, high] = [bounds.low(), bounds.high()].map(T::from_f64);
    for (at, value) in state.iter_mut().enumerate().filter(|(_, value)| **value < low || **value > high) {
        // The quadrature of an expression that touches a bound can pass it by rounding.
        let nearest = if *value < low { low } else { high };
        let is_averaged = matches!(problem.starts.get(at / cells), Some(Start::Expression(_)));
        if !is_averaged || (*value - nearest).to_f64().abs() > 4.0 * T::EPSILON * nearest.to_f64().abs() {
            let (value, cell, text) =
                (value.to_f64(), grid.name(at % cells), problem.case.bounds.as_deref().unwrap_or_default());
            return refuse(format!(
                "--initial: {cell} holds {value}, which is outside the bounds {text}; widen the bounds, or mend the data"
            ));
        }
        *value = nearest;
    }
    Ok(())
}

/// The variables that users see, if they are not the state's own: a system's primitive ones.
pub(crate) fn shown<T: Float>(problem: &Problem, state: &[T]) -> Result<Option<Vec<T>>> {
    let Some(system) = problem.system.as_ref().filter(|system| system.components() > 1) else {
        return Ok(None);
    };
    let (mut primitive, mut values, cells) =
        (state.to_vec(), vec![0.0; system.components()], problem.grid.cells());
    for cell in 0..cells {
        values.iter_mut().enumerate().for_each(|(k, value)| *value = state[k * cells + cell].to_f64());
        system.cell_to_primitive(&mut values)?;
        values.iter().enumerate().for_each(|(k, &value)| primitive[k * cells + cell] = T::from_f64(value));
    }
    Ok(Some(primitive))
}
