//! Positions and units that are only labels, as those of an array or of a loosely headed column are.
//!
//! They give the grid where nothing else does. Otherwise only the order of their cells counts.

use scheme_core::measures::brief;

use crate::Case;
use crate::case::AXES;
use crate::case::domain::{Domain, Witness, extent};
use crate::case::expression::Constants;
use crate::case::remarks::Remarks;
use crate::formats::{Coordinate, Kind, Variable, printable, units};

/// Lengths that differ by less than this share are the same, but for rounding.
const SAME_LENGTH: f64 = 1e-3;

/// A field, and the axes on whose faces it may lie.
pub(super) type Labelled<'a> = (&'a mut Variable, &'static [usize]);

fn coordinate(variable: &Variable, axis: usize) -> Option<&Coordinate> {
    variable.coordinates().get(axis)?.as_ref()
}

/// Whether it spans 0:1 to within a cell, and so says no more than the default does.
fn is_unit_interval(own: &Coordinate) -> bool {
    let width = own.span() / own.cells() as f64;
    let is_near = own.edge(0).abs() <= width && (own.edge(own.cells()) - 1.0).abs() <= width;
    is_near && own.is_even() && own.kind == Kind::Plain && own.units.is_none()
}

fn may_give_grid(variable: &Variable, own: &Coordinate) -> bool {
    variable.is_file() || !(own.counts_cells() || is_unit_interval(own))
}

/// Why the even cells of `--domain` may not be those of a label.
fn conflict_with_domain(own: &Coordinate, length: f64, has_metric_flow: bool) -> Option<String> {
    if !own.is_even() {
        return Some("is not evenly spaced".into());
    }
    // Positions on all faces span one cell more.
    let spans = [own.span(), own.centre(own.cells() - 1) - own.centre(0)];
    let fits = |factor: f64| spans.iter().any(|span| (span * factor / length - 1.0).abs() < SAME_LENGTH);
    let metres = own.metres()?;
    let unit = printable(own.units.as_deref()?);
    (!fits(metres) && (has_metric_flow || !fits(1.0))).then(|| format!("spans {} {unit}", brief(own.span())))
}

/// Lets `--domain` set the cells along an axis.
fn yield_to_domain(fields: &mut [Labelled], axis: usize, length: f64, remarks: &mut Remarks) {
    let has_metric_flow =
        fields.iter().any(|(variable, faces)| !faces.is_empty() && variable.units.is_some());
    for (variable, _) in fields {
        let Some(own) = coordinate(variable, axis).filter(|own| own.is_advisory) else { continue };
        if let Some(conflict) = conflict_with_domain(own, length, has_metric_flow) {
            remarks.warn(format!(
                "`{}` of {} {conflict}, but is laid on the even cells of --domain, which span {}; leave --domain out",
                own.name,
                variable.title(),
                brief(length)
            ));
        }
        if own.reversed && variable.is_file() && variable.shape().len() == 1 {
            remarks.warn(format!(
                "`{}` of {} falls, so its last row lies at the start of --domain; leave --domain out, or remove that column to keep the rows' order",
                own.name,
                variable.title()
            ));
        }
        variable.forget_positions(axis);
    }
}

/// Gives a coordinate with no unit that of another with the same positions.
fn share_units(fields: &mut [Labelled], axis: usize) {
    let mut coordinates = fields.iter().filter_map(|(variable, _)| coordinate(variable, axis));
    let Some(measured) = coordinates.find(|own| own.metres().is_some()).cloned() else { return };
    for (variable, _) in fields {
        if coordinate(variable, axis)
            .is_some_and(|own| own.units.is_none() && own.has_centres_of(&measured, 1.0))
        {
            variable.lend_unit(axis, measured.units.as_deref().unwrap_or_default());
        }
    }
}

/// Lets the surest coordinate set the cells along an axis.
fn yield_to_surest(fields: &mut [Labelled], axis: usize, remarks: &mut Remarks) {
    let surest = fields.iter().enumerate().filter_map(|(i, (variable, faces))| {
        let own = coordinate(variable, axis).filter(|own| may_give_grid(variable, own))?;
        Some(((own.is_advisory, faces.contains(&axis)), i, own.clone(), variable.title()))
    });
    let surest = surest.min_by_key(|(doubt, ..)| *doubt);
    for (i, (variable, _)) in fields.iter_mut().enumerate() {
        let title = variable.title();
        if let (Some(column), None, 0) = (&variable.meaning.unread_positions, &surest, axis) {
            remarks.warn(format!(
                "{column} of {title} runs as a coordinate does, but is not read, and the rows are even cells over 0:1; head it x or time, or give --domain"
            ));
        }
        let Some(own) = coordinate(variable, axis).filter(|own| own.is_advisory) else { continue };
        match &surest {
            Some((_, source, ..)) if *source == i => continue,
            Some((_, _, other, other_title)) => {
                let factor = own.metres().zip(other.metres()).map_or(1.0, |(own, other)| own / other);
                let is_same = own.has_centres_of(other, factor);
                if !is_same && factor == 1.0 && (own.lies_on(other) || other.lies_on(own)) {
                    continue;
                }
                if !is_same && may_give_grid(variable, own) {
                    remarks.warn(format!(
                        "{title} lies elsewhere along `{}` than {other_title}, and is laid on those cells in order; resample it to them",
                        own.name
                    ));
                }
            }
            None if is_unit_interval(own) => {}
            None => remarks.warn(format!(
                "`{}` of {title} only counts its cells, so they are spread over 0:1; give the extent with --domain",
                own.name
            )),
        }
        variable.forget_positions(axis);
    }
}

/// Keeps the unit of a flow if its axis has one too, or if it needs no converting.
fn settle_flow_units(fields: &mut [Labelled], case: &Case, remarks: &mut Remarks) {
    let has_measure = |axis: usize| {
        let mut coordinates = fields.iter().filter_map(|(variable, _)| coordinate(variable, axis));
        coordinates.any(|own| {
            (own.metres().is_some() || own.pascals().is_some() || own.kind != Kind::Plain)
                && (case.domain.is_empty() || !own.is_advisory)
        })
    };
    let is_measured = [0, 1, 2].map(has_measure);
    for (variable, faces) in fields.iter_mut().filter(|(variable, _)| variable.meaning.has_advisory_units) {
        let (Some(&axis), Some(unit)) = (faces.first(), variable.units.clone()) else { continue };
        let sizes = [units::metres_per_second, units::square_metres_per_second, units::pascals_per_second];
        let title = variable.title();
        match sizes.iter().find_map(|size| size(&unit)) {
            _ if units::is_none(&unit) => variable.units = None,
            Some(1.0) if is_measured[axis] || units::pascals_per_second(&unit).is_none() => {}
            Some(_) if is_measured[axis] => {
                remarks
                    .note(format!("{title} is converted from `{}`, and times are seconds", printable(&unit)));
            }
            _ => {
                remarks.warn(format!(
                    "{title} is in `{}`, but its numbers are taken as they are; give it in m/s, or on coordinates that have units and without --domain",
                    printable(&unit)
                ));
                variable.units = None;
            }
        }
    }
}

/// Leaves the fields only those labels that can stand beside the options and the files.
pub(super) fn settle(fields: &mut [Labelled], case: &Case, constants: &Constants, remarks: &mut Remarks) {
    (0..AXES.len()).for_each(|axis| share_units(fields, axis));
    settle_flow_units(fields, case, remarks);
    for axis in 0..AXES.len() {
        match case.domain.get(axis).and_then(|text| extent(text, constants).ok()) {
            Some((start, end)) => yield_to_domain(fields, axis, end - start, remarks),
            None => yield_to_surest(fields, axis, remarks),
        }
    }
    case.arrays.values().flat_map(|array| &array.labels.warnings).for_each(|warning| remarks.warn(warning));
}

/// Lets an axis that no coordinate gave run as the fields do, and warns of an array that may run the other way.
pub(super) fn orient(case: &Case, files: &[Witness], domain: &mut Domain, remarks: &mut Remarks) {
    for (axis, own) in domain.axes.iter_mut().enumerate() {
        if files.iter().all(|file| coordinate(file.variable, axis).is_none()) {
            own.reversed = files.iter().find_map(|file| file.variable.is_reversed(axis)).unwrap_or(false);
        }
        for Witness { variable, .. } in files.iter().filter(|file| own.reversed && axis < file.axes) {
            let title = variable.title();
            let is_in_doubt = variable.is_reversed(axis).is_none()
                && case.arrays.get(&title).is_some_and(|array| !array.is_symmetric(axis));
            if is_in_doubt {
                remarks.warn(format!(
                    "`{}` falls in the other inputs, and {title} is taken to fall too, though a result's field rises; flip it if it came from one, or give it coordinates as an xarray.DataArray",
                    printable(&own.name)
                ));
            }
        }
    }
}

/// Notes that plain numbers are in the unit of an axis, where that is not the metre.
pub(super) fn note_lengths(domain: &Domain, remarks: &mut Remarks) {
    let is_unconverted = |&(own, &length): &(&Coordinate, &f64)| {
        own.is_advisory && length == 1.0 && own.metres().is_some_and(|metres| metres != 1.0)
    };
    if let Some((own, _)) = domain.axes.iter().zip(&domain.lengths).find(is_unconverted) {
        let unit = printable(own.units.as_deref().unwrap_or_default());
        remarks.note(format!(
            "`{}` is in {unit}, so a velocity with no unit is in {unit} per unit of time",
            own.name
        ));
    }
}
