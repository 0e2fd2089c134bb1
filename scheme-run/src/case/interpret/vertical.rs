//! Which way a vertical axis points, and which way a velocity along it does.

use scheme_core::Boundary;

use crate::Case;
use crate::case::domain::{Domain, Witness};
use crate::case::flow::OPTIONS;
use crate::case::input::Input;
use crate::case::remarks::Remarks;
use crate::formats::{Coordinate, Evidence, Heading, Orientation, Variable, is_negative, printable, units};

fn word(direction: Orientation) -> &'static str {
    if direction == Orientation::Down { "down" } else { "up" }
}

/// What each file says of the way in which an axis grows. Faces and centres grow alike, so any may speak for all.
fn headings<'a>(files: &'a [Witness], axis: usize) -> impl Iterator<Item = Heading> + 'a {
    files.iter().filter_map(move |file| *file.variable.meaning.axis_headings.get(axis)?)
}

fn heading_of_axis(files: &[Witness], axis: usize, own: &Coordinate) -> Option<Heading> {
    let by_name = own.points_down.map(|down| Heading {
        direction: if down { Orientation::Down } else { Orientation::Up },
        evidence: Evidence::Guessed,
    });
    let stated = headings(files, axis).find(|heading| heading.evidence == Evidence::Stated);
    stated.or_else(|| headings(files, axis).next()).or(by_name)
}

/// Lets the grid's axes, and so its outputs, keep a direction that only another file gave.
pub(super) fn pass_on_directions(files: &[Witness], domain: &mut Domain) {
    for (axis, own) in domain.axes.iter_mut().enumerate() {
        own.points_down =
            heading_of_axis(files, axis, own).map(|heading| heading.direction == Orientation::Down);
    }
}

/// The way in which an axis is taken to grow, under a velocity that is known to be vertical.
fn direction_of_axis(
    option: &str,
    velocity: &Variable,
    files: &[Witness],
    axis: usize,
    own: &Coordinate,
    remarks: &mut Remarks,
) -> Orientation {
    let name = printable(&own.name);
    let remedy = format!("give the coordinate of {option} the attribute positive = \"up\" or \"down\"");
    let Some(Heading { direction, evidence }) = heading_of_axis(files, axis, own) else {
        let is_of_sea =
            velocity.meaning.standard_name.as_ref().is_some_and(|name| name.contains("sea_water"));
        let is_likely = is_negative(own.centres()) || (name.to_lowercase().starts_with('z') && !is_of_sea);
        if is_likely {
            remarks.note(format!("`{name}` is taken to point up"));
        } else {
            remarks.warn(format!(
                "`{name}` does not say whether it points up or down, and is taken to point up; {remedy}"
            ));
        }
        return Orientation::Up;
    };
    let taken = word(direction);
    if headings(files, axis).any(|other| other.evidence == evidence && other.direction != direction) {
        remarks.warn(format!("the files disagree on whether `{name}` points up or down, and it is taken to point {taken}; {remedy}"));
    } else if direction == Orientation::Down && is_negative(own.centres()) {
        remarks.warn(format!("`{name}` is taken to point down, as it says, but its values are negative, as heights under water are; {remedy}"));
    } else if evidence == Evidence::Guessed {
        remarks.note(format!("by its name and values, `{name}` is taken to point {taken}"));
    }
    direction
}

/// -1 if a velocity runs against its axis, and else 1.
pub(super) fn sign(
    option: &str,
    velocity: &Variable,
    axis: usize,
    domain: &Domain,
    files: &[Witness],
    remarks: &mut Remarks,
) -> f64 {
    let own = &domain.axes[axis];
    let title = velocity.title();
    let known = heading_of_axis(files, axis, own);
    // Omega is the rate at which the pressure itself grows.
    if own.pascals().is_some() && velocity.units.as_deref().and_then(units::pascals_per_second).is_some() {
        return 1.0;
    }
    let Some(heading) = velocity.meaning.heading.filter(|heading| heading.direction.is_vertical()) else {
        if own.pascals().is_none() && known.is_some_and(|known| known.direction == Orientation::Down) {
            remarks.warn(format!(
                "{title} does not say whether it is positive up or down, and is taken to be positive down, as `{}` is; give {option} a variable with the attribute positive = \"up\" or \"down\"",
                printable(&own.name)
            ));
        } else if known.is_none() && axis == 2 && velocity.meaning.should_have_units {
            remarks
                .note(format!("{title} is taken to be positive towards rising `{}`", printable(&own.name)));
        }
        return 1.0;
    };
    if heading.evidence == Evidence::Guessed {
        remarks
            .note(format!("by its description, {title} is taken to be positive {}", word(heading.direction)));
    }
    if direction_of_axis(option, velocity, files, axis, own, remarks) == heading.direction {
        1.0
    } else {
        -1.0
    }
}

/// Notes what is easily mistaken on a vertical axis: that it wraps round, or that an expression's flow sinks.
pub(super) fn check_axes(case: &Case, flows: &[Option<Input>], domain: &Domain, remarks: &mut Remarks) {
    for (axis, (own, flow)) in domain.axes.iter().zip(flows).enumerate() {
        let name = printable(&own.name);
        let flow = flow.as_ref().filter(|flow| !flow.is_zero());
        let is_crossed = flow.is_some() || case.diffusivity.is_some();
        let wraps = case.boundary.is_empty() && domain.boundaries[axis] == Boundary::Periodic;
        if wraps && is_crossed && own.points_down.is_some() && own.name != "z" {
            remarks.note(format!("`{name}` is vertical, but periodic; --boundary wall closes it"));
        }
        if own.points_down == Some(true) && matches!(flow, Some(Input::Text(_))) {
            remarks.note(format!("`{name}` points down, so a positive {} is downward", OPTIONS[axis].0));
        }
    }
}
