//! Fills in a run's summary.

use std::collections::HashSet;

use scheme_core::Float;
use scheme_core::measures::brief;
use scheme_core::simulation::{Clock, Diagnostics};

use super::results::Fields;
use super::state::exact_solution;
use super::summary::{Summary, Totals};
use crate::case::experiment::Experiment;
use crate::case::method::DEFAULT_SCHEME;
use crate::error::Result;

/// The integral of each variable over the water.
pub(super) fn integrals<T: Float>(experiment: &Experiment, state: &[T]) -> Result<Vec<f64>> {
    state.chunks(experiment.cells()).map(|field| Ok(experiment.problem.integral(field)?)).collect()
}

/// What the case, the clock and the simulation tell.
pub(super) fn describe(experiment: &Experiment, clock: &Clock, diagnostics: Diagnostics) -> Summary {
    let Experiment { case, remarks, .. } = experiment;
    let mut notes = remarks.notes.clone();
    if case.courant.is_none() && case.dt.is_none() {
        notes.push(format!(
            "the step dt = {} was chosen for you; --courant or --dt sets it",
            brief(clock.dt())
        ));
    }
    if let Some(share) = clock.short_step() {
        notes.push(format!(
            "the last step is {share:.4} of the others, to end at exactly t = {}",
            clock.time()
        ));
    }
    notes.extend(experiment.caveat.map(String::from).into_iter().chain(diagnostics.notes));
    Summary {
        equation: experiment.system.as_ref().map_or(&*experiment.equation, |system| system.name()).into(),
        scheme: case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME).into(),
        limiter: diagnostics.limiter.into(),
        order: diagnostics.order,
        cells: experiment.domain.whole_shape(),
        precision: case.precision.unwrap_or_default(),
        simd: experiment.simd.clone(),
        ranks: experiment.ranks().count(),
        steps: clock.steps(),
        dt: clock.dt(),
        courant: diagnostics.courant,
        numbers: diagnostics.numbers.into_iter().map(|(name, value)| (name.into(), value)).collect(),
        diffusion_sub_steps: diagnostics.diffusion_sub_steps,
        time: clock.time(),
        inflow: diagnostics.budget.map(|budget| budget.inflow),
        outflow: diagnostics.budget.map(|budget| budget.outflow),
        seconds: diagnostics.setup_seconds,
        notes,
        warnings: [remarks.warnings.clone(), diagnostics.warnings].concat(),
        ..Summary::default()
    }
}

/// Adds what the fields tell. `before` has the integrals at the start.
pub(super) fn measure<T: Float>(
    experiment: &Experiment,
    fields: Fields<T>,
    before: &[f64],
    summary: &mut Summary,
) -> Result<()> {
    let problem = &experiment.problem;
    let cells = experiment.cells();
    let after = integrals(experiment, fields.state)?;
    for (variable, (field, quantity)) in fields.shown.chunks(cells).zip(&experiment.quantities).enumerate() {
        let range = problem.range(field)?;
        summary.variables.push(Totals {
            name: quantity.name.clone(),
            min: range.low(),
            max: range.high(),
            mass_initial: before[variable],
            mass_final: after[variable],
        });
    }
    summary.min = summary.variables[0].min;
    summary.max = summary.variables[0].max;
    summary.mass_initial = before[0];
    summary.mass_final = after[0];
    summary.land_cells = problem.land_cells()?;
    let errors = exact_solution::<T>(experiment, summary.time)
        .map(|exact| problem.errors(&fields.shown[..cells], &exact[..cells]));
    summary.error = errors.transpose()?.filter(|errors| errors.l1.is_finite()).map(Into::into);
    Ok(())
}

/// Words the notes alike, for some come as whole sentences, and drops repeats.
pub(super) fn tidy(notes: &mut Vec<String>) {
    for note in notes.iter_mut() {
        if let Some(sentence) = note.strip_suffix('.') {
            let (first, rest) = sentence.split_at(sentence.ceil_char_boundary(1));
            *note =
                if rest.starts_with(char::is_uppercase) { first.into() } else { first.to_lowercase() } + rest;
        }
    }
    let mut seen = HashSet::new();
    notes.retain(|note| seen.insert(note.clone()));
}
