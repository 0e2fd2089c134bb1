//! Notes on what a run was given that may not mean what its user thinks.

use crate::formats::printable;
use crate::initial::Start;
use crate::problem::Problem;
use crate::restart::Saved;
use crate::summary::short;

fn of_grid(problem: &Problem) -> Vec<String> {
    let (grid, mut notes) = (&problem.grid, Vec::new());
    if !grid.is_sphere() {
        return notes;
    }
    let starts = problem
        .starts
        .iter()
        .filter_map(|start| if let Start::Expression(own) = start { Some(own) } else { None });
    if starts.chain(&problem.sources).any(|expression| expression.uses(0)) {
        let [west, east] = [0, grid.axes[0].cells()].map(|edge| short(grid.axes[0].edge(edge)));
        notes.push(format!(
            "in expressions, the longitude x runs from {west} to {east}, and does not wrap round"
        ));
    }
    if let Some(levels) = grid.axes.get(2).filter(|levels| levels.metres().is_none()) {
        let kind = if levels.pascals().is_some() {
            "a pressure"
        } else {
            "in no unit of length, and is taken for metres"
        };
        let name = printable(&levels.name);
        notes.push(format!(
            "every level is carried, and z is `{name}`, which is {kind}; --select {name}=INDEX picks one"
        ));
    }
    notes
}

/// `masses` are those of the variables at the start.
pub(crate) fn of(problem: &Problem, saved: Option<&Saved>, masses: &[f64]) -> Vec<String> {
    let mut notes = of_grid(problem);
    for records in problem.velocity.files().filter(|records| records.start() != 0.0) {
        notes.push(format!("by its dates, {} starts at t = {}", records.title(), short(records.start())));
    }
    let is_fed = !(problem.sources.is_empty() && problem.inflows.is_empty());
    if problem.grid.is_sphere() && !is_fed && masses.contains(&0.0) {
        notes.push("an initial field has no mass; check that it lies within the grid".into());
    }
    if saved.is_some_and(|saved| !saved.started_alike(&problem.case)) {
        notes.push(
            "the field is the restart's, and not --initial; leave out --restart to start afresh".into(),
        );
    }
    notes.extend(
        problem.constants.unused().map(|name| format!("nothing uses --set {name}; check its spelling")),
    );
    notes
}
