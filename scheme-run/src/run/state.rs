//! The state from which a run starts, and the exact solution that follows from it.

use scheme_core::Float;
use scheme_core::simulation::InitialData;

use super::restart::Saved;
use crate::case::experiment::Experiment;
use crate::case::initial::{self, Start};
use crate::error::Result;
use crate::memory;

/// The initial field, or a restart's. The cells that a file is missing become land.
pub(super) fn first<T: Float>(experiment: &mut Experiment, saved: Option<&Saved>) -> Result<Vec<T>> {
    let cells = experiment.cells();
    // One more copy holds the exact solution.
    memory::available().require::<T>(cells, experiment.quantities.len() + 1)?;
    let state: Vec<T> = match saved.zip(experiment.case.restart.as_deref()) {
        Some((saved, path)) => saved.state(experiment, path)?,
        None => initial::lay(&experiment.starts, &experiment.problem)?,
    };
    for (start, field) in experiment.starts.iter().zip(state.chunks(cells)).filter(|_| saved.is_none()) {
        if let Start::Expression(function) = start {
            experiment
                .problem
                .resolution_warning(function, field)?
                .into_iter()
                .for_each(|text| experiment.remarks.warn(text));
        }
    }
    let is_expression = |variable: usize| {
        saved.is_none() && matches!(experiment.starts.get(variable), Some(Start::Expression(_)))
    };
    let from_files: Vec<_> =
        state.chunks(cells).enumerate().filter(|(variable, _)| !is_expression(*variable)).collect();
    experiment.problem.add_land(|cell| from_files.iter().any(|(_, field)| field[cell].to_f64().is_nan()))?;
    Ok(state)
}

/// The first variable at a time, or all of a system's, if they are known.
pub(super) fn exact_solution<T: Float>(experiment: &Experiment, time: f64) -> Option<Vec<T>> {
    let Experiment { problem, starts, .. } = experiment;
    // A restart has its own field in place of the initial files.
    let is_stale =
        experiment.case.restart.is_some() && starts.iter().any(|start| matches!(start, Start::File(_)));
    match (&experiment.exact, &starts[0]) {
        (Some(function), _) => problem.cell_values(function, time).ok(),
        _ if is_stale => None,
        _ if experiment.system.is_some() => {
            problem.exact_solution(InitialData::Values(&|| initial::lay(starts, problem).ok()), time)
        }
        (_, Start::Expression(function)) => problem.exact_solution(InitialData::Function(function), time),
        (_, file) => problem.exact_solution(InitialData::Values(&|| file.values(problem).ok()), time),
    }
}
