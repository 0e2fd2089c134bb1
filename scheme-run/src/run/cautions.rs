//! Notes on what a run was given that may not mean what its user thinks.

use scheme_core::measures::brief;

use crate::case::experiment::Experiment;
use crate::case::initial::Start;
use crate::formats::printable;
use crate::run::restart::Saved;

fn of_grid(experiment: &Experiment) -> Vec<String> {
    let domain = &experiment.domain;
    let mut notes = Vec::new();
    if !domain.is_sphere() {
        return notes;
    }
    let starts = experiment
        .starts
        .iter()
        .filter_map(|start| if let Start::Expression(own) = start { Some(own) } else { None });
    if starts.chain(&experiment.sources).any(|expression| expression.depends_on(0)) {
        let [west, east] = [0, domain.axes[0].cells()].map(|edge| brief(domain.axes[0].edge(edge)));
        notes.push(format!(
            "in expressions, the longitude x runs from {west} to {east}, and does not wrap round"
        ));
    }
    if let Some(levels) = domain.axes.get(2).filter(|levels| levels.metres().is_none()) {
        let kind = if levels.pascals().is_some() {
            "a pressure"
        } else {
            "in no unit of length, and is taken for metres"
        };
        let name = printable(&levels.name);
        notes.push(format!(
            "every level is advected, and z is `{name}`, which is {kind}; --select {name}=INDEX picks one"
        ));
    }
    notes
}

/// `masses` are those of the variables at the start.
pub(crate) fn of(experiment: &Experiment, saved: Option<&Saved>, masses: &[f64]) -> Vec<String> {
    let mut notes = of_grid(experiment);
    for file in experiment.flow.files().filter(|file| file.start != 0.0) {
        notes.push(format!("by its dates, {} starts at t = {}", file.variable.title(), brief(file.start)));
    }
    let is_fed = !(experiment.sources.is_empty() && experiment.case.inflow.is_empty());
    if experiment.domain.is_sphere() && !is_fed && masses.contains(&0.0) {
        notes.push("an initial field has no mass; check that it lies within the grid".into());
    }
    if saved.is_some_and(|saved| !saved.started_alike(&experiment.case)) {
        notes.push(
            "the field is the restart's, and not --initial; leave out --restart to start afresh".into(),
        );
    }
    notes.extend(
        experiment.constants.unused().map(|name| format!("nothing uses --set {name}; check its spelling")),
    );
    notes
}
