//! The units of a flow, and whether the axes that it meets have lengths.

use std::f64::consts::TAU;

use scheme_core::measures::brief;

use crate::Case;
use crate::case::domain::{Domain, Witness};
use crate::case::flow::OPTIONS;
use crate::case::input::Input;
use crate::case::remarks::Remarks;
use crate::error::{Result, refuse};
use crate::formats::{Coordinate, Kind, Variable, printable, units};

/// Its unit, unless that only says that there is none.
fn unit_of(variable: &Variable) -> Option<&str> {
    variable.units.as_deref().filter(|unit| !units::is_none(unit))
}

/// The degrees in the unit of an axis, if that is an angle.
fn degrees(axis: &Coordinate) -> Option<f64> {
    axis.units.as_deref().and_then(units::degrees).or((axis.kind != Kind::Plain).then_some(1.0))
}

/// Remarks on an axis that is taken for metres, because `flow` has units, but does not say that it is.
fn check_axis(case: &Case, flow: &Variable, axis: usize, domain: &Domain, remarks: &mut Remarks) {
    let own = &domain.axes[axis];
    if own.metres().is_some() || (domain.is_sphere() && axis < 2) {
        return;
    }
    let name = printable(&own.name);
    let ends = [own.edge(0), own.edge(own.cells())];
    let range = format!("{}:{}", brief(ends[0]), brief(ends[1]));
    let has_coordinate = matches!(flow.coordinates().get(axis), Some(Some(_)));
    let (fault, remedy) = match own.units.as_deref().filter(|unit| !units::is_none(unit)) {
        _ if degrees(own).is_some() => (
            format!("is in {} and not on a sphere", printable(own.units.as_deref().unwrap_or("degrees"))),
            "give the flow on both a longitude and a latitude, in degrees_east and degrees_north, or on a coordinate in metres",
        ),
        _ if own.counts_cells() && case.domain.is_empty() => {
            ("only counts cells".into(), "give its extent in metres with --domain")
        }
        Some(unit) => (
            format!("is in `{}`, which is no length", printable(unit)),
            "give it a coordinate in metres, or pick one entry with --select",
        ),
        None if !case.domain.is_empty() => return,
        None if ends == [0.0, 1.0] => ("runs over 0:1".into(), "give its extent in metres with --domain"),
        None if has_coordinate && flow.meaning.should_have_units => {
            (format!("runs over {range} in no unit"), "give it units, or confirm that range with --domain")
        }
        None => return remarks.note(format!("`{name}` has no unit, and is taken for metres")),
    };
    remarks.warn(format!(
        "{} is in `{}`, but `{name}` {fault}, and is taken for metres; {remedy}",
        flow.title(),
        printable(flow.units.as_deref().unwrap_or_default())
    ));
}

/// The factor that makes a velocity metres a second; or along an axis of pressure, its units a second.
pub(super) fn size_along(velocity: &Variable, unit: &str, axis: &Coordinate) -> Result<f64> {
    let title = velocity.title();
    match (axis.pascals(), units::pascals_per_second(unit), units::metres_per_second(unit)) {
        (Some(pascals), Some(size), _) => Ok(size / pascals),
        (Some(_), None, _) => refuse(format!(
            "{title} is in `{}`, but `{}` is a pressure; give the velocity as omega, in a unit such as Pa/s",
            printable(unit),
            printable(&axis.name)
        )),
        (None, _, Some(size)) => Ok(size),
        (None, _, None) => refuse(format!(
            "{title} is in `{}`, which is not a known unit of velocity along `{}`; use one such as m/s, cm s-1, km/h or knots",
            printable(unit),
            printable(&axis.name)
        )),
    }
}

/// The factor that puts a velocity along an axis into the run's units.
pub(super) fn of_velocity(
    case: &Case,
    velocity: &Variable,
    axis: usize,
    domain: &Domain,
    remarks: &mut Remarks,
) -> Result<f64> {
    let own = &domain.axes[axis];
    let Some(unit) = unit_of(velocity) else {
        if velocity.meaning.should_have_units && domain.lengths[axis] != 1.0 {
            remarks.note("a velocity has no unit, and is taken for m/s");
        }
        if velocity.meaning.should_have_units && own.pascals().is_some() {
            remarks.warn(format!(
                "{} has no unit, and is taken for {} a second; give {} omega with its units, such as Pa/s",
                velocity.title(),
                printable(own.units.as_deref().unwrap_or_default()),
                OPTIONS[axis].0
            ));
        }
        return Ok(1.0);
    };
    // A degree of longitude has no one length on a sphere.
    if let (Some(rate), Some(size), false) =
        (units::degrees_per_second(unit), degrees(own), domain.is_sphere())
    {
        return Ok(rate / size);
    }
    if own.pascals().is_none() {
        check_axis(case, velocity, axis, domain, remarks);
    }
    size_along(velocity, unit, own)
}

/// The factor that makes a stream function square metres a second.
pub(super) fn of_stream_function(
    case: &Case,
    function: &Variable,
    domain: &Domain,
    remarks: &mut Remarks,
) -> f64 {
    let title = function.title();
    if function.meaning.standard_name.as_deref() == Some("atmosphere_horizontal_streamfunction") {
        remarks.warn(format!(
            "the flow is vx = d/dy and vy = -d/dx of {title}, but meteorologists use the opposite sign; if this file does, give --stream-function its negative, or give --vx and --vy"
        ));
    }
    let Some(unit) = unit_of(function) else { return 1.0 };
    let Some(size) = units::square_metres_per_second(unit) else {
        remarks.warn(format!(
            "{title} is in `{}`, which is no area over a time, and its numbers are taken for m2/s; give --stream-function in such a unit, dividing a transport by its depth",
            printable(unit)
        ));
        return 1.0;
    };
    (0..2).for_each(|axis| check_axis(case, function, axis, domain, remarks));
    size
}

/// One component in metres a second puts the others, and the diffusivity, in metres too.
pub(super) fn check_other_axes(case: &Case, flows: &[Option<Input>], domain: &Domain, remarks: &mut Remarks) {
    let has_speed = |flow: &&Variable| unit_of(flow).and_then(units::metres_per_second).is_some();
    let Some(measured) = flows.iter().flatten().filter_map(Input::file).find(has_speed) else { return };
    for (axis, (own, flow)) in domain.axes.iter().zip(flows).enumerate() {
        let is_crossed = case.diffusivity.is_some() || flow.as_ref().is_some_and(|flow| !flow.is_zero());
        let is_checked = flow.as_ref().and_then(Input::file).and_then(unit_of).is_some();
        if is_crossed && !is_checked && own.pascals().is_none() {
            check_axis(case, measured, axis, domain, remarks);
        }
    }
}

/// A system's equations take its speeds as they are, so they must be in the grid's lengths a second.
pub(super) fn check_system(case: &Case, state: &Variable, domain: &Domain, remarks: &mut Remarks) {
    let Some((unit, size)) = unit_of(state).and_then(|unit| Some((unit, units::metres_per_second(unit)?)))
    else {
        return;
    };
    for (axis, own) in domain.axes.iter().enumerate() {
        check_axis(case, state, axis, domain, remarks);
        if own.metres().is_some_and(|metres| (metres / size - 1.0).abs() > 1e-9) {
            remarks.warn(format!(
                "{} is in `{}` and `{}` in `{}`, but --equation converts no units, so times are not seconds; give --initial speeds in the unit of its coordinates a second",
                state.title(),
                printable(unit),
                printable(&own.name),
                printable(own.units.as_deref().unwrap_or_default())
            ));
        }
    }
}

/// Files are laid on the grid by their numbers, so these must be in one unit.
pub(super) fn check_agreement(files: &[Witness], domain: &Domain, remarks: &mut Remarks) {
    let size = |axis: &Coordinate| axis.metres().or(axis.pascals());
    for file in files {
        for (own, used) in file.variable.coordinates().iter().zip(&domain.axes) {
            if let Some(own) = own
                && size(own).zip(size(used)).is_some_and(|(own, used)| (own / used - 1.0).abs() > 1e-9)
            {
                let [unit, used] =
                    [own, used].map(|axis| printable(axis.units.as_deref().unwrap_or_default()));
                remarks.warn(format!(
                    "{} has `{}` in `{unit}`, but its numbers are taken for the grid's `{used}`; give --initial and the flow the same coordinates",
                    file.variable.title(),
                    printable(&own.name)
                ));
            }
        }
    }
}

/// Warns of a longitude with no unit that would go right round if it were in radians.
pub(super) fn check_radians(domain: &Domain, remarks: &mut Remarks) {
    let own = &domain.axes[0];
    let cell = own.span() / own.cells() as f64;
    // The last longitude may repeat the first.
    let is_circle = [0.0, cell].iter().any(|excess| (own.span() - excess - TAU).abs() < 1e-3);
    if own.kind == Kind::Longitude && own.units.is_none() && is_circle {
        remarks.warn(format!(
            "`{}` has no unit and is taken for degrees, but spans 2 pi; give the coordinates of --initial and the flow their units, such as radians",
            printable(&own.name)
        ));
    }
}
