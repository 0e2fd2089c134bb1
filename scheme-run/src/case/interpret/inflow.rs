//! The warning that the default inflow, 0, enters a field in which 0 does not mean "none".

use scheme_core::measures::Sum;
use scheme_core::ranks::Team;
use scheme_core::simulation::Problem;

use crate::case::domain::Domain;
use crate::case::initial::Start;
use crate::case::remarks::Remarks;
use crate::error::Result;
use crate::formats::{Quantity, printable};

/// A field has a background if more than this share of the cells at its open ends hold some of it.
const MOST: f64 = 0.75;
/// A plume's edges hold less than this share of its mean size.
const BACKGROUND: f64 = 0.25;
/// A value below this share of the mean size is as good as none.
const TRACE: f64 = 1e-3;

/// Whether it is a temperature or a salinity, by its units or its standard name.
fn is_state_of_fluid(start: &Start) -> bool {
    let Start::File(variable) = start else { return false };
    let unit = variable.units.as_deref().unwrap_or_default().to_lowercase().replace([' ', '_'], "");
    let scale = ["degrees", "degree", "deg", "°"].iter().find_map(|start| unit.strip_prefix(start));
    let name = variable.meaning.standard_name.as_deref().unwrap_or_default();
    matches!(scale, Some("c" | "f" | "k" | "celsius" | "fahrenheit" | "kelvin"))
        || matches!(unit.as_str(), "k" | "kelvin" | "celsius" | "fahrenheit" | "℃" | "psu")
        || name.ends_with("temperature")
        || name.ends_with("salinity")
}

/// A cell of the window at an open end, and its face there.
struct EndCell {
    cell: usize,
    axis: usize,
    face: usize,
    /// The sign of a flux that enters.
    inward: f64,
}

fn end_cells(domain: &Domain, problem: &Problem) -> Vec<EndCell> {
    let grid = problem.grid();
    let shape = problem.block().shape();
    let mut found = Vec::new();
    for axis in (0..shape.len()).filter(|&axis| domain.boundaries[axis].is_open()) {
        let length = shape[axis];
        let stride: usize = shape[..axis].iter().product();
        let lower = (grid.window()[axis].start == 0).then_some((0, 0, 1.0));
        let upper =
            (grid.window()[axis].end == domain.axes[axis].cells()).then_some((length - 1, length, -1.0));
        for (cell, face, inward) in lower.into_iter().chain(upper) {
            for line in 0..grid.cells() / length {
                let at =
                    |index: usize, count: usize| (line / stride * count + index) * stride + line % stride;
                found.push(EndCell { cell: at(cell, length), axis, face: at(face, length + 1), inward });
            }
        }
    }
    found
}

/// Whether a field, which is NaN on land, stays far from 0 up to its open ends.
fn has_background(team: &Team, start: &Start, field: &[f32], ends: &[EndCell]) -> Result<bool> {
    let count = |cells: usize| team.total(Sum::from_iter([cells as f64]));
    let sizes = || field.iter().filter(|value| value.is_finite()).map(|value| f64::from(value.abs()));
    let mean = team.total(sizes().collect())? / count(sizes().count())?;
    let at_ends = || ends.iter().map(|end| f64::from(field[end.cell].abs())).filter(|size| size.is_finite());
    let end_cells = count(at_ends().count())?;
    let share_above = |least: f64| -> Result<f64> {
        Ok(count(at_ends().filter(|&size| size > least * mean).count())? / end_cells)
    };
    if is_state_of_fluid(start) {
        return Ok(share_above(TRACE)? > 1.0 - MOST);
    }
    // A measured background may thin out with height or latitude, as humidity does.
    let is_measured = matches!(start, Start::File(variable) if variable.shape().len() > 1);
    let is_full_on_average = team.total(at_ends().collect())? / end_cells > MOST * mean;
    Ok(share_above(if is_measured && is_full_on_average { TRACE } else { BACKGROUND })? > MOST)
}

/// Whether the flow enters any water. One that changes may do so at any time.
fn enters(problem: &Problem, field: &[f32], ends: &[EndCell]) -> Result<bool> {
    /// A flux below this share of the largest is the rounding of 0.
    const ROUNDING: f64 = 1e-9;
    if !problem.velocity().is_steady() {
        return Ok(true);
    }
    let fluxes = problem.fluxes(0.0)?;
    let inflow = |end: &EndCell| end.inward * fluxes[end.axis].get(end.face).unwrap_or(&fluxes[end.axis][0]);
    let entering = ends.iter().filter(|end| field[end.cell].is_finite()).map(inflow).fold(0.0, f64::max);
    let largest = fluxes.iter().flatten().map(|flux| flux.abs()).fold(0.0, f64::max);
    let [entering, largest] = problem.block().team().largest([entering, largest])?;
    Ok(entering > ROUNDING * largest)
}

/// For tracers that were given no `--inflow`. Every rank must call it.
pub(crate) fn check_zero_inflow<'a>(
    tracers: impl Iterator<Item = (&'a Start, &'a Quantity)>,
    domain: &Domain,
    problem: &Problem,
) -> Result<Remarks> {
    let mut remarks = Remarks::default();
    let ends = end_cells(domain, problem);
    for (start, quantity) in tracers {
        let mut field: Vec<f32> = start.at_centres(problem)?;
        let land =
            field.iter_mut().zip(problem.grid().wet().unwrap_or_default()).filter(|(_, is_wet)| !**is_wet);
        land.for_each(|(value, _)| *value = f32::NAN);
        if has_background(problem.block().team(), start, &field, &ends)? && enters(problem, &field, &ends)? {
            remarks.warn(format!(
                "0 flows in at the open boundaries, where `{}` is far from 0; give the value that enters with --inflow, or --inflow 0 if that is meant",
                printable(&quantity.name)
            ));
        }
    }
    Ok(remarks)
}
