//! What a file says of a variable, beyond its values, units and coordinates.

use std::sync::Arc;

use super::{Mapping, Moment};
use crate::case::remarks::Remarks;

/// The rules by which files are understood. A run keeps those that it began with through every restart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Edition {
    /// Those of outputs that name none. They know few units, and no maps.
    First = 1,
    #[default]
    Current = 2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// By an attribute that CF defines.
    Stated,
    /// From a name or a description.
    Guessed,
}

/// The way in which a velocity is positive, or a coordinate grows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Orientation {
    East,
    North,
    Up,
    Down,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heading {
    pub direction: Orientation,
    pub evidence: Evidence,
}

impl Orientation {
    pub(super) fn on(self, evidence: Evidence) -> Heading {
        Heading { direction: self, evidence }
    }

    pub fn is_vertical(self) -> bool {
        matches!(self, Self::Up | Self::Down)
    }
}

/// The way in which a vertical coordinate grows, by its name. Depths below 0 are heights.
pub(super) fn direction_named(name: &str, positions: &[f64]) -> Option<Orientation> {
    let name = name.to_lowercase();
    let starts = |stems: &[&str]| stems.iter().any(|stem| name.starts_with(stem));
    if name.contains("depth") {
        Some(if is_negative(positions) { Orientation::Up } else { Orientation::Down })
    } else {
        (name == "alt" || starts(&["height", "altitude", "elevation", "bottom_top"]))
            .then_some(Orientation::Up)
    }
}

/// Whether there are positions below 0, and none above.
pub fn is_negative(positions: &[f64]) -> bool {
    positions.iter().any(|&x| x < 0.0) && positions.iter().all(|&x| x <= 0.0)
}

/// A cell's indices along x and y.
pub type Cell = [usize; 2];

/// Two cells that are near each other along x or y.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Baseline {
    /// In the direction of the file.
    pub cells: [Cell; 2],
    /// The longitude and latitude of each, in degrees.
    pub places: [[f64; 2]; 2],
}

/// Longitudes and latitudes that a file gives beside its axes.
#[derive(Clone, Debug, PartialEq)]
pub struct Geolocation {
    /// Of the longitude and the latitude.
    pub names: [String; 2],
    /// Spread over the grid.
    pub baselines: Vec<Baseline>,
}

#[derive(Clone, Debug, Default)]
pub struct Meaning {
    pub standard_name: Option<String>,
    /// If it is of one time, and that is known.
    pub date: Option<Moment>,
    /// If it is a component of a velocity that tells which.
    pub heading: Option<Heading>,
    /// The way in which each axis grows, where the dimension of this variable tells.
    pub axis_headings: Vec<Option<Heading>>,
    /// Whether [`Edition::First`] takes it to run against its axis.
    pub is_reversed_in_first_edition: bool,
    pub mapping: Option<Arc<Mapping>>,
    pub geolocation: Option<Geolocation>,
    /// Whether its format and its writer are expected to give units.
    pub should_have_units: bool,
    /// Whether its unit may be only a label, as one in an array's attributes or a column's name is.
    pub has_advisory_units: bool,
    /// A column that was not taken for a coordinate, but runs as one does.
    pub unread_positions: Option<String>,
    /// What its reader had to guess. Each follows the variable's title.
    pub remarks: Remarks,
}
