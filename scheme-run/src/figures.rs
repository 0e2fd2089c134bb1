//! Works out a run's summary. No figure depends on how the grid is shared.

use std::collections::HashSet;

use scheme_core::Float;
use scheme_core::measures::{Errors, Sum};

use crate::clock::{Clock, Pace};
use crate::error::Result;
use crate::grid::products;
use crate::problem::{DEFAULT_SCHEME, Problem};
use crate::results::Fields;
use crate::summary::{Totals, short};
use crate::{Summary, exact};

/// The integral of each variable over the water.
pub(crate) fn integrals<T: Float>(problem: &Problem, state: &[T]) -> Result<Vec<f64>> {
    let (grid, volumes) = (&problem.grid, (!problem.grid.is_uniform()).then(|| problem.grid.volumes()));
    let integral = |field: &[T]| {
        let values = field.iter().map(|value| value.to_f64());
        let is_water = |amount: &f64| !amount.is_nan();
        let sum: Sum = match &volumes {
            // The volumes are rounded as the transport's own are.
            Some(volumes) => values
                .zip(products(volumes))
                .map(|(value, volume)| value * T::from_f64(volume).to_f64())
                .filter(is_water)
                .collect(),
            None => values.filter(is_water).collect(),
        };
        Ok(problem.block.team().total(sum)? * grid.unit_volume())
    };
    state.chunks(grid.cells()).map(integral).collect()
}

/// What the problem and the clock tell.
pub(crate) fn describe(problem: &Problem, clock: &Clock) -> Summary {
    let mut notes = problem.remarks.notes.clone();
    if problem.pace == Pace::Chosen {
        notes
            .push(format!("the step dt = {} was chosen for you; --courant or --dt sets it", short(clock.dt)));
    }
    notes.extend(clock.short_step.map(|share| {
        format!("the last step is {share:.4} of the others, to end at exactly t = {}", clock.time)
    }));
    notes.extend(
        problem
            .choice
            .caveat()
            .or(problem.limiter.as_ref().and_then(|limiter| limiter.caveat()))
            .map(String::from),
    );
    Summary {
        equation: problem.system.as_ref().map_or("advection", |system| system.name()).into(),
        scheme: problem.case.scheme.as_deref().unwrap_or(DEFAULT_SCHEME).into(),
        limiter: problem.limiter_name.clone().unwrap_or("none".into()),
        cells: problem.grid.whole_shape(),
        precision: problem.case.precision.unwrap_or_default(),
        simd: problem.simd.to_string(),
        ranks: problem.block.team().count(),
        steps: clock.steps,
        dt: clock.dt,
        time: clock.time,
        notes,
        warnings: problem.remarks.warnings.clone(),
        ..Summary::default()
    }
}

/// Adds what the fields tell. `before` has the integrals at the start.
pub(crate) fn measure<T: Float>(
    problem: &Problem,
    clock: &Clock,
    fields: Fields<T>,
    before: &[f64],
    summary: &mut Summary,
) -> Result<()> {
    let (team, cells) = (problem.block.team(), problem.grid.cells());
    let masses = before.iter().copied().zip(integrals(problem, fields.state)?);
    for ((field, quantity), (mass_initial, mass_final)) in
        fields.shown.chunks(cells).zip(&problem.quantities).zip(masses)
    {
        let widen =
            |[least, most]: [f64; 2], value: &T| [least.max(-value.to_f64()), most.max(value.to_f64())];
        let [least, max] = team.largest(field.iter().fold([f64::NEG_INFINITY; 2], widen))?;
        summary.variables.push(Totals {
            name: quantity.name.clone(),
            min: -least,
            max,
            mass_initial,
            mass_final,
        });
    }
    Totals {
        min: summary.min,
        max: summary.max,
        mass_initial: summary.mass_initial,
        mass_final: summary.mass_final,
        ..
    } = summary.variables[0];
    let wet = || problem.wet.iter().flatten().copied();
    summary.land_cells = team.total(wet().map(|is_wet| f64::from(!is_wet)).collect())? as usize;

    let water = |field: &[T]| {
        field.iter().zip(wet()).filter(|(_, is_wet)| *is_wet).map(|(value, _)| *value).collect::<Vec<_>>()
    };
    let errors = exact::solution::<T>(problem, clock).map(|exact| match problem.wet {
        Some(_) => Errors::among(team, &water(fields.shown), &water(&exact)),
        None => Errors::among(team, &fields.shown[..cells], &exact[..cells]),
    });
    summary.error = errors.transpose()?.filter(|errors| errors.l1.is_finite()).map(Into::into);
    for note in &mut summary.notes {
        // Some come as whole sentences.
        if let Some(sentence) = note.strip_suffix('.') {
            let (first, rest) = sentence.split_at(sentence.ceil_char_boundary(1));
            *note =
                if rest.starts_with(char::is_uppercase) { first.into() } else { first.to_lowercase() } + rest;
        }
    }
    let mut seen = HashSet::new();
    summary.notes.retain(|note| seen.insert(note.clone()));
    Ok(())
}
