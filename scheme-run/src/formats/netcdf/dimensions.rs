//! A dimension of a variable, and its coordinate.

use netcdf_reader::{NcDimension, NcVariable};
use scheme_core::measures::brief;

use super::file::{File, own_name, text, words};
use super::packing::Packing;
use super::roles::{self, Role};
use crate::formats::meaning::direction_named;
use crate::formats::{
    Coordinate, Edition, Evidence, Fallible, Heading, Kind, Mapping, Moment, Orientation, Times, listed,
    units,
};

/// A message lists the values of a dimension that is no longer than this.
const MOST_LISTED: usize = 40;

pub(super) struct Dimension<'a> {
    pub name: &'a str,
    pub length: usize,
    pub role: Role,
    pub kind: Kind,
    pub is_unlimited: bool,
    coordinate: Option<&'a NcVariable>,
    edition: Edition,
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

/// Whether it holds the dates at which data are valid.
fn has_dates(variable: &NcVariable) -> bool {
    units::is_dated(&words(variable, "units"))
        && words(variable, "standard_name") != "forecast_reference_time"
}

/// The dimension's own coordinate, or else an auxiliary one. Dates are preferred to counts and lead times.
fn best_coordinate<'a>(
    name: &str,
    own: Option<&'a NcVariable>,
    auxiliaries: &[&'a NcVariable],
) -> Option<&'a NcVariable> {
    let Some(own) = own else {
        let is_declared = |other: &&&NcVariable| roles::by_attributes(other).is_some();
        return auxiliaries.iter().find(is_declared).or(auxiliaries.first()).copied();
    };
    let is_lacking = match roles::by_all_signs(name, Some(own)).0 {
        Role::Time => !units::is_time(&words(own, "units")),
        Role::Other => units::is_time(&words(own, "units")),
        Role::Space(_) | Role::Unknown => false,
    };
    auxiliaries.iter().copied().find(|other| has_dates(other)).filter(|_| is_lacking).or(Some(own))
}

impl<'a> Dimension<'a> {
    pub fn new(
        file: &'a File,
        variable: &NcVariable,
        dimension: &'a NcDimension,
        edition: Edition,
    ) -> Fallible<Self> {
        let name = dimension.name.as_str();
        let lies_along = |other: &&NcVariable| matches!(other.dimensions(), [only] if only.name == name && only.size == dimension.size);
        let own = file.beside(variable, name).filter(lies_along);
        let auxiliaries: Vec<_> = file.auxiliaries(variable).into_iter().filter(lies_along).collect();
        let coordinate = match edition {
            Edition::First => own.or(auxiliaries.first().copied()),
            Edition::Current => best_coordinate(name, own, &auxiliaries),
        };
        if own.is_some_and(|own| own.attribute("compress").is_some()) && edition == Edition::Current {
            return Err(format!(
                "`{name}` lists cells that were gathered from a grid; scatter them back onto it"
            )
            .into());
        }
        let has_labels = coordinate.is_none() && file.text_beside(variable, name).is_some();
        let (role, kind) = match edition {
            Edition::First => roles::by_plain_signs(name, coordinate),
            Edition::Current if own.is_none() && roles::lists_alternatives(name, None) => {
                (Role::Other, Kind::Plain)
            }
            Edition::Current => match roles::by_all_signs(name, coordinate) {
                (Role::Unknown, kind) if has_labels && variable.ndim() > 1 => (Role::Other, kind),
                found => found,
            },
        };
        let length = dimension.size.try_into()?;
        Ok(Self { name, length, role, kind, is_unlimited: dimension.is_unlimited, coordinate, edition })
    }

    fn said(&self, attribute: &str) -> String {
        self.coordinate.map(|own| words(own, attribute)).unwrap_or_default()
    }

    /// The axis that it is, or at which it hints.
    pub fn likely_axis(&self) -> Option<usize> {
        match self.role {
            Role::Space(axis) => Some(axis),
            Role::Unknown => roles::hinted_axis(self.name, self.coordinate),
            Role::Time | Role::Other => None,
        }
    }

    /// Whether it is a length, and not such as a wavelength or the size of a particle.
    pub fn is_distance(&self) -> bool {
        const CENTIMETRE: f64 = 0.01;
        units::metres(&self.said("units")).is_some_and(|size| size >= CENTIMETRE)
            && self.said("standard_name").is_empty()
    }

    /// Under a mapping of longitudes and latitudes, x and y in degrees are those.
    pub fn heed(&mut self, mapping: &Mapping) {
        if mapping.is_spherical() && units::degrees(&self.said("units")).is_some() && self.kind == Kind::Plain
        {
            match self.likely_axis() {
                Some(0) => (self.role, self.kind) = (Role::Space(0), Kind::Longitude),
                Some(1) => (self.role, self.kind) = (Role::Space(1), Kind::Latitude),
                _ => {}
            }
        }
    }

    pub fn coordinate(&self, file: &File) -> Fallible<Option<Coordinate>> {
        let Some(variable) = self.coordinate else { return Ok(None) };
        let bounds = text(variable, "bounds").and_then(|name| file.beside(variable, &name));
        let bounds = bounds
            .filter(|bounds| bounds.shape() == [self.length as u64, 2])
            .map(|bounds| unpacked(file, bounds));
        let bounds = bounds.transpose()?.map(|bounds| bounds.as_chunks().0.to_vec());
        // The first edition takes every longitude and latitude for degrees.
        let unit = text(variable, "units").filter(|unit| {
            self.edition == Edition::Current
                || self.kind == Kind::Plain
                || units::degrees(unit).is_none_or(|size| size == 1.0)
        });
        let mut found =
            Coordinate::new(own_name(variable), unit, self.kind, unpacked(file, variable)?, bounds)?;
        let said = text(variable, "standard_name");
        found.standard_name = STANDARD_NAMES.into_iter().find(|&name| said.as_deref() == Some(name));
        found.points_down = self.heading(found.centres()).map(|own| own.direction == Orientation::Down);
        Ok(Some(found))
    }

    /// The way in which it grows, if it is vertical and that is stated or its names show it.
    pub fn heading(&self, positions: &[f64]) -> Option<Heading> {
        let standard_name = self.said("standard_name");
        let stated = match self.said("positive").as_str() {
            _ if matches!(self.role, Role::Space(0 | 1)) => return None,
            "down" | "downward" => Some(Orientation::Down),
            "up" | "upward" => Some(Orientation::Up),
            _ if units::pascals(&self.said("units")).is_some() => Some(Orientation::Down),
            _ if standard_name.starts_with("depth") || standard_name == "air_pressure" => {
                Some(Orientation::Down)
            }
            _ if standard_name.starts_with("height") || standard_name == "altitude" => Some(Orientation::Up),
            _ => None,
        };
        let names = [self.coordinate.map_or("", own_name), self.name, &self.said("long_name")];
        let guessed = names.into_iter().find_map(|name| direction_named(name, positions));
        stated.map(|own| own.on(Evidence::Stated)).or(guessed.map(|own| own.on(Evidence::Guessed)))
    }

    /// Whether the first edition takes `velocity` to be upward and this to grow downward, or the reverse.
    pub fn opposes_in_first_edition(&self, velocity: &NcVariable) -> bool {
        let points_down = match (self.said("positive").as_str(), self.said("standard_name").as_str()) {
            ("", "depth" | "air_pressure") => true,
            ("", "height" | "altitude") => false,
            ("", _) => self.name.starts_with("depth") || units::pascals(&self.said("units")).is_some(),
            (direction, _) => direction == "down",
        };
        let opposite = if points_down { "upward_" } else { "downward_" };
        self.role == Role::Space(2)
            && text(velocity, "standard_name").is_some_and(|name| name.contains(opposite))
    }

    /// Such as `; they are 200, 500, 850`, or nothing.
    pub fn entries(&self, file: &File) -> String {
        let values = self
            .coordinate
            .filter(|_| self.length <= MOST_LISTED)
            .and_then(|variable| unpacked(file, variable).ok());
        values.map_or(String::new(), |values| format!("; they are {}", listed(values.into_iter().map(brief))))
    }

    pub fn times(&self, file: &File) -> Fallible<Times> {
        let times = match self.coordinate {
            Some(variable) => times_of(file, variable, self.edition),
            None => Err(format!("`{}` has no values", self.name).into()),
        };
        Ok(times.map_err(|cause| {
            format!("{cause}; correct that, or pick one record with --select {}=INDEX", self.name)
        })?)
    }
}

fn times_of(file: &File, variable: &NcVariable, edition: Edition) -> Fallible<Times> {
    let unit = text(variable, "units");
    let own_calendar = variable.attribute("month_lengths").filter(|_| edition == Edition::Current);
    let calendar = text(variable, "calendar").or(own_calendar.map(|_| "month_lengths".into()));
    Ok(units::times(&unpacked(file, variable)?, unit.as_deref(), calendar.as_deref())?)
}

/// The date of a field at one time: that of an entry of its time dimension, or else of a scalar coordinate.
pub(super) fn date(file: &File, variable: &NcVariable, entry: Option<(&Dimension, usize)>) -> Option<Moment> {
    let scalar =
        || file.auxiliaries(variable).into_iter().find(|other| other.ndim() == 0 && has_dates(other));
    let (dates, index) = match entry {
        Some((dimension, index)) => (dimension.coordinate.filter(|own| has_dates(own))?, index),
        None => (scalar()?, 0),
    };
    let Times { first, elapsed, .. } = times_of(file, dates, Edition::Current).ok()?;
    Some(Moment { seconds: first.seconds + elapsed.get(index)?, ..first })
}

/// A coordinate may have no missing values, so a valid range that leaves some out is at fault.
fn unpacked(file: &File, variable: &NcVariable) -> Fallible<Vec<f64>> {
    let packing = Packing::of(variable)?.without_valid_range();
    Ok(file.whole(variable)?.into_iter().map(|stored| packing.unpack(stored)).collect())
}
