//! The way in which a component of a velocity is positive.

use netcdf_reader::NcVariable;

use super::file::words;
use crate::formats::{Evidence, Heading, Orientation};

const PHRASES: [(Orientation, &[&str]); 4] = [
    (Orientation::East, &["eastward", "zonal"]),
    (Orientation::North, &["northward", "meridional"]),
    (Orientation::Up, &["upward", "upwelling", "positive up", "up positive"]),
    (Orientation::Down, &["downward", "downwelling", "positive down", "down positive"]),
];

/// The one direction of which the text speaks.
fn spoken_of(text: &str) -> Option<Orientation> {
    let text = text.replace(['_', '-', '='], " ");
    let mut found = PHRASES.iter().filter(|(_, phrases)| phrases.iter().any(|phrase| text.contains(phrase)));
    found.next().filter(|_| found.next().is_none()).map(|(direction, _)| *direction)
}

pub(super) fn of(variable: &NcVariable) -> Option<Heading> {
    let standard_name = words(variable, "standard_name");
    if ["x_", "y_", "grid_"].iter().any(|word| format!("_{standard_name}").contains(&format!("_{word}"))) {
        // It lies along the grid, whatever its description calls it.
        return None;
    }
    let positive = format!("positive {}", words(variable, "positive"));
    let stated = spoken_of(&standard_name).or_else(|| spoken_of(&positive));
    let guessed = ["long_name", "description"].into_iter().find_map(|name| spoken_of(&words(variable, name)));
    stated.map(|own| own.on(Evidence::Stated)).or(guessed.map(|own| own.on(Evidence::Guessed)))
}
