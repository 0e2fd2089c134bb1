//! What a dimension stands for: chapter 4 of the CF conventions, and else its name.

use netcdf_reader::NcVariable;

use super::file::{text, words};
use crate::formats::coordinate::axis_named;
use crate::formats::{Kind, units};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// x is 0.
    Space(usize),
    Time,
    /// Neither space nor time, such as an ensemble's members.
    Other,
    Unknown,
}

/// Words that, anywhere in a name, show that it lists alternatives.
const ALTERNATIVES: &str = "member members mem nmem ensemble ensembles ens nens realization realisation expver version scenario quantile percentile";
/// Those that show a span of time or a place in the calendar.
const PERIODS: &str = "lead leadtime forecast fcst fhr fhour tau date dates datetime reftime yr years months mon \
    week weeks days dayofyear doy hours";
const TIMES: &str = "time times ntime ntimes nt";
const LEVELS: &str = "lev level levels ilev nlev plev layer layers sigma hybrid isobaric pressure pres altitude alt \
    elevation bottom";

/// A capital after a small letter starts a word, as in `leadTime`.
fn has_word(name: &str, list: &str) -> bool {
    let before = std::iter::once(' ').chain(name.chars());
    let parted = before.zip(name.chars()).flat_map(|(before, letter)| {
        (before.is_lowercase() && letter.is_uppercase()).then_some(' ').into_iter().chain([letter])
    });
    let name = parted.collect::<String>().to_lowercase();
    name.split(|letter: char| !letter.is_alphabetic()).any(|word| list.split(' ').any(|known| known == word))
}

pub(super) fn by_attributes(coordinate: &NcVariable) -> Option<(Role, Kind)> {
    let [units, standard_name, axis] = ["units", "standard_name", "axis"].map(|name| words(coordinate, name));
    let bearing = units.strip_prefix("degree").map(|rest| rest.trim_start_matches(['s', '_', ' ']));
    let (role, kind) = match (bearing, standard_name.as_str()) {
        (Some("east" | "e"), _) | (_, "longitude" | "grid_longitude") => (Role::Space(0), Kind::Longitude),
        (Some("north" | "n"), _) | (_, "latitude" | "grid_latitude") => (Role::Space(1), Kind::Latitude),
        (_, "projection_x_coordinate") => (Role::Space(0), Kind::Plain),
        (_, "projection_y_coordinate") => (Role::Space(1), Kind::Plain),
        (_, "depth" | "height" | "altitude" | "air_pressure") => (Role::Space(2), Kind::Plain),
        (_, "time") => (Role::Time, Kind::Plain),
        _ if axis == "t" || units.contains(" since ") => (Role::Time, Kind::Plain),
        _ if coordinate.attribute("positive").is_some() => (Role::Space(2), Kind::Plain),
        _ if units::pascals(&units).is_some() => (Role::Space(2), Kind::Plain),
        _ => (Role::Space(axis_named(&axis)?.0), Kind::Plain),
    };
    Some((role, kind))
}

fn by_name(name: &str) -> (Role, Kind) {
    let name = name.to_lowercase();
    // Models tell centres from faces by a suffix: lon_u, x_face, xc, XG.
    let stem =
        name.split('_').next().unwrap_or_default().trim_end_matches(|letter: char| letter.is_ascii_digit());
    if let Some((axis, kind)) = axis_named(stem) {
        return (Role::Space(axis), kind);
    }
    let role = match stem {
        "t" | "time" | "times" => Role::Time,
        "month" | "season" | "year" | "day" | "hour" | "step" | "member" | "ensemble" | "ens" | "number"
        | "realization" => Role::Other,
        "lev" | "level" | "levels" | "plev" | "depth" | "height" | "altitude" | "layer" => Role::Space(2),
        _ => match stem.as_bytes() {
            [letter @ b'x'..=b'z', _] | [b'n', letter @ b'x'..=b'z'] => Role::Space((letter - b'x').into()),
            _ => Role::Unknown,
        },
    };
    (role, Kind::Plain)
}

/// By the plainest signs, which are all that [`Edition::First`](crate::formats::Edition::First) heeds.
pub(super) fn by_plain_signs(name: &str, coordinate: Option<&NcVariable>) -> (Role, Kind) {
    let mut named = by_name(name);
    if let Some(coordinate) = coordinate {
        named = Some(by_name(&coordinate.name)).filter(|named| named.0 != Role::Unknown).unwrap_or(named);
        if text(coordinate, "units")
            .is_some_and(|unit| !unit.to_lowercase().starts_with("deg") && unit != "°")
        {
            named.1 = Kind::Plain;
        }
    }
    match coordinate.and_then(by_attributes) {
        Some((role, Kind::Plain)) if role == named.0 => named,
        found => found.unwrap_or(named),
    }
}

/// Whether it is a longitude or a latitude, by its units, or by its name if those are an angle.
pub(super) fn angle(name: &str, coordinate: &NcVariable) -> Option<Kind> {
    let unit = words(coordinate, "units");
    units::degrees(&unit)?;
    let bearing =
        unit.rsplit_once("degree").map(|(_, end)| end.trim_start_matches('s').trim_start_matches(['_', ' ']));
    match bearing {
        Some("east" | "e" | "west" | "w") => Some(Kind::Longitude),
        Some("north" | "n" | "south" | "s") => Some(Kind::Latitude),
        _ => {
            [&coordinate.name, name].into_iter().map(|name| by_name(name).1).find(|&kind| kind != Kind::Plain)
        }
    }
}

/// The axis that other conventions give it, in lower case.
fn foreign_axis(coordinate: Option<&NcVariable>) -> String {
    let said = |name| text(coordinate?, name);
    ["axis", "cartesian_axis", "_CoordinateAxisType"]
        .into_iter()
        .find_map(said)
        .unwrap_or_default()
        .to_lowercase()
}

/// Whether it lists the members of an ensemble, versions of the data, or the like.
pub(super) fn lists_alternatives(name: &str, coordinate: Option<&NcVariable>) -> bool {
    let said = |attribute| coordinate.map(|own| words(own, attribute)).unwrap_or_default();
    let unit = said("units");
    let has_measure =
        [units::metres, units::degrees, units::pascals].iter().any(|size| size(&unit).is_some());
    said("standard_name") == "realization"
        || matches!(foreign_axis(coordinate).as_str(), "e" | "ensemble")
        || !has_measure && [name, &said("long_name")].iter().any(|name| has_word(name, ALTERNATIVES))
}

/// By every sign.
pub(super) fn by_all_signs(name: &str, coordinate: Option<&NcVariable>) -> (Role, Kind) {
    let said = |attribute| coordinate.map(|own| words(own, attribute)).unwrap_or_default();
    let unit = said("units");
    let (role, kind) = by_plain_signs(name, coordinate);
    match coordinate.and_then(|own| angle(name, own)).filter(|_| kind == Kind::Plain) {
        Some(Kind::Longitude) => return (Role::Space(0), Kind::Longitude),
        Some(Kind::Latitude) => return (Role::Space(1), Kind::Latitude),
        _ => {}
    }
    let is_measured =
        kind != Kind::Plain || units::metres(&unit).is_some() || units::pascals(&unit).is_some();
    let is_declared = coordinate.and_then(by_attributes).is_some();
    let is_named = |list| [name, &said("long_name")].iter().any(|name| has_word(name, list));
    let role = match role {
        _ if is_measured => role,
        _ if said("standard_name") == "realization" => Role::Other,
        Role::Time => role,
        _ if units::is_dated(&unit) || !said("calendar").is_empty() => Role::Time,
        _ if lists_alternatives(name, coordinate) || said("standard_name").starts_with("forecast_") => {
            Role::Other
        }
        _ if is_declared => role,
        Role::Space(2) if units::is_time(&unit) => Role::Other,
        Role::Space(_) if name.eq_ignore_ascii_case("yr") => Role::Other,
        Role::Space(_) | Role::Other => role,
        _ if is_named(PERIODS) || unit.contains("%y") => Role::Other,
        _ if has_word(name, TIMES) || matches!(foreign_axis(coordinate).as_str(), "t" | "time") => Role::Time,
        _ if units::is_time(&unit) || is_named(TIMES) => Role::Other,
        _ => role,
    };
    (role, kind)
}

/// The axis at which a dimension of no plain role hints.
pub(super) fn hinted_axis(name: &str, coordinate: Option<&NcVariable>) -> Option<usize> {
    let said = |attribute| coordinate.map(|own| words(own, attribute)).unwrap_or_default();
    let standard_name = said("standard_name");
    let is_parametric = standard_name.ends_with("_coordinate") || !said("formula_terms").is_empty();
    let is_level = |name: &str| has_word(name, LEVELS) || name.contains("depth") || name.contains("height");
    match foreign_axis(coordinate).as_str() {
        "x" | "geox" | "lon" => Some(0),
        "y" | "geoy" | "lat" => Some(1),
        "z" | "geoz" | "height" | "pressure" => Some(2),
        _ if has_word(name, "east easting nlon rlon lons") => Some(0),
        _ if has_word(name, "north northing nlat rlat lats eta") => Some(1),
        _ if is_parametric || [&name.to_lowercase(), &standard_name].iter().any(|name| is_level(name)) => {
            Some(2)
        }
        _ => None,
    }
}
