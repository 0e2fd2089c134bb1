//! What each dimension of a variable stands for: chapter 4 of the CF conventions, and else its name.

use netcdf_reader::{NcDimension, NcVariable};

use super::file::{File, text};
use super::packing::Packing;
use crate::formats::coordinate::axis_named;
use crate::formats::{Coordinate, Fallible, Kind, Times, listed, units};
use crate::summary::short;

/// A message lists the values of a dimension that is no longer than this.
const MOST_LISTED: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// x is 0.
    Space(usize),
    Time,
    /// Neither space nor time, such as an ensemble's members.
    Other,
    Unknown,
}

pub(super) struct Dimension<'a> {
    pub name: &'a str,
    pub length: usize,
    pub role: Role,
    kind: Kind,
    coordinate: Option<&'a NcVariable>,
}

/// Those that outputs keep. Others, such as a sigma coordinate's, refer to further variables.
const STANDARD_NAMES: [&str; 8] = [
    "grid_longitude",
    "grid_latitude",
    "projection_x_coordinate",
    "projection_y_coordinate",
    "depth",
    "height",
    "altitude",
    "air_pressure",
];

fn by_attributes(coordinate: &NcVariable) -> Option<(Role, Kind)> {
    let [units, standard_name, axis] = ["units", "standard_name", "axis"]
        .map(|name| text(coordinate, name).unwrap_or_default().to_lowercase());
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

impl<'a> Dimension<'a> {
    pub fn new(file: &'a File, variable: &NcVariable, dimension: &'a NcDimension) -> Fallible<Self> {
        let auxiliary = text(variable, "coordinates").unwrap_or_default();
        let lies_along = |other: &&NcVariable| matches!(other.dimensions(), [only] if only.name == dimension.name && only.size == dimension.size);
        let along = |name: &str| file.beside(variable, name).filter(lies_along);
        let coordinate = along(&dimension.name).or_else(|| auxiliary.split_whitespace().find_map(along));
        let mut named = by_name(&dimension.name);
        if let Some(coordinate) = coordinate {
            named = Some(by_name(&coordinate.name)).filter(|named| named.0 != Role::Unknown).unwrap_or(named);
            if text(coordinate, "units")
                .is_some_and(|unit| !unit.to_lowercase().starts_with("deg") && unit != "°")
            {
                named.1 = Kind::Plain;
            }
        }
        let (role, kind) = match coordinate.and_then(by_attributes) {
            Some((role, Kind::Plain)) if role == named.0 => named,
            found => found.unwrap_or(named),
        };
        Ok(Self { name: &dimension.name, length: dimension.size.try_into()?, role, kind, coordinate })
    }

    pub fn coordinate(&self, file: &File) -> Fallible<Option<Coordinate>> {
        let Some(variable) = self.coordinate else { return Ok(None) };
        let bounds = text(variable, "bounds").and_then(|name| file.beside(variable, &name));
        let bounds = bounds
            .filter(|bounds| bounds.shape() == [self.length as u64, 2])
            .map(|bounds| unpacked(file, bounds));
        let bounds = bounds.transpose()?.map(|bounds| bounds.as_chunks().0.to_vec());
        let name = variable.name.rsplit('/').next().unwrap_or(self.name);
        let mut found =
            Coordinate::new(name, text(variable, "units"), self.kind, unpacked(file, variable)?, bounds)?;
        let said = text(variable, "standard_name");
        found.standard_name = STANDARD_NAMES.into_iter().find(|&name| said.as_deref() == Some(name));
        found.points_down = self.points_down();
        Ok(Some(found))
    }

    /// Whether a vertical coordinate grows downward, if it says or its units or names show.
    fn points_down(&self) -> Option<bool> {
        let said = |name: &str| text(self.coordinate?, name).map(|text| text.to_lowercase());
        match (said("positive"), said("standard_name").as_deref()) {
            _ if self.role != Role::Space(2) => None,
            (Some(direction), _) => Some(direction == "down"),
            (_, Some("depth" | "air_pressure")) => Some(true),
            (_, Some("height" | "altitude")) => Some(false),
            _ => (self.name.starts_with("depth")
                || said("units").is_some_and(|unit| units::pascals(&unit).is_some()))
            .then_some(true),
        }
    }

    /// Whether `velocity` says that it is upward and this coordinate that it grows downward, or the reverse.
    pub fn opposes(&self, velocity: &NcVariable) -> bool {
        let opposite = if self.points_down() == Some(true) { "upward_" } else { "downward_" };
        self.role == Role::Space(2)
            && text(velocity, "standard_name").is_some_and(|name| name.contains(opposite))
    }

    /// Such as `; they are 200, 500, 850`, or nothing.
    pub fn entries(&self, file: &File) -> String {
        let values = self
            .coordinate
            .filter(|_| self.length <= MOST_LISTED)
            .and_then(|variable| unpacked(file, variable).ok());
        values.map_or(String::new(), |values| format!("; they are {}", listed(values.into_iter().map(short))))
    }

    pub fn times(&self, file: &File) -> Fallible<Times> {
        let times = match self.coordinate {
            Some(variable) => {
                let [unit, calendar] = ["units", "calendar"].map(|name| text(variable, name));
                units::times(&unpacked(file, variable)?, unit.as_deref(), calendar.as_deref())
            }
            None => Err(format!("`{}` has no values", self.name)),
        };
        Ok(times.map_err(|cause| {
            format!("{cause}; correct that, or pick one record with --select {}=INDEX", self.name)
        })?)
    }
}

fn unpacked(file: &File, variable: &NcVariable) -> Fallible<Vec<f64>> {
    let packing = Packing::of(variable)?;
    Ok(file.whole(variable)?.into_iter().map(|stored| packing.unpack(stored)).collect())
}
