//! Remarks on a single file: whether it suits its option, and what its reader guessed.

use crate::case::remarks::Remarks;
use crate::formats::{Coordinate, Kind, Orientation, Variable, printable};

/// Warns of a component that is given for another's axis.
pub(super) fn check_axis(option: &str, velocity: &Variable, axis: &Coordinate, remarks: &mut Remarks) {
    let word = match (velocity.meaning.heading.map(|heading| heading.direction), axis.kind) {
        (Some(Orientation::East), Kind::Latitude) => "eastward",
        (Some(Orientation::North), Kind::Longitude) => "northward",
        (Some(Orientation::East | Orientation::North), _) if axis.points_down.is_some() => "horizontal",
        (Some(Orientation::Up | Orientation::Down), Kind::Longitude | Kind::Latitude) => "vertical",
        _ => return,
    };
    remarks.warn(format!(
        "{} is {word}, but {option} lies along `{}`; check the order of --vx, --vy and --vz",
        velocity.title(),
        printable(&axis.name)
    ));
}

pub(super) fn pass_on_remarks(variable: &Variable, remarks: &mut Remarks) {
    let title = variable.title();
    variable.meaning.remarks.notes.iter().for_each(|note| remarks.note(format!("{title} {note}")));
    for warning in &variable.meaning.remarks.warnings {
        // The variables of one file share their faults.
        if !remarks.warnings.iter().any(|said| said.ends_with(warning)) {
            remarks.warn(format!("{title} {warning}"));
        }
    }
    if variable.meaning.should_have_units
        && variable.times.as_ref().is_some_and(|times| !times.has_unit)
        && variable.units.is_some()
    {
        remarks.warn(format!(
            "the times of {title} have no unit, and are taken for seconds; give them units, or pick one record with --select"
        ));
    }
}
