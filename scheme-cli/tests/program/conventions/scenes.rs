//! Grids and plumes that several tests share.

use super::dataset::Dataset;
use crate::support::Folder;

pub const RADIUS: f64 = 6_371_000.0;
pub const SPEED: &str = "units=m s-1";
pub const HOURS: &str = "units=hours since 2020-01-01";
/// Starts at 3 degrees east on the [`equator`], and goes for six hours.
pub const PLUME: &str = "--initial 'exp(-(lon-3)^2/0.3)' --time 21600";

pub fn spaced(first: f64, step: f64, count: usize) -> Vec<f64> {
    (0..count).map(|i| first + step * i as f64).collect()
}

pub fn longitudes() -> Vec<f64> {
    spaced(0.0, 0.25, 41)
}

/// A strip of three rows.
pub fn equator() -> Dataset {
    let dataset = Dataset::default().axis("lon", &longitudes(), "units=degrees_east");
    dataset.axis("lat", &[-0.25, 0.0, 0.25], "units=degrees_north")
}

/// Where the [`PLUME`] ends at this mean speed, on a sphere of this radius.
pub fn arrival(speed: f64, radius: f64) -> f64 {
    3.0 + (speed * 21600.0 / radius).to_degrees()
}

/// The mean place of a field, whose values go through the places once in every `stride` cells.
fn centre(field: &[f64], places: &[f64], stride: usize) -> f64 {
    let moment = field.iter().enumerate().map(|(cell, value)| value * places[cell / stride % places.len()]);
    moment.sum::<f64>() / field.iter().sum::<f64>()
}

/// Runs with no warning, and checks the mean place along the axis whose neighbours are `stride` cells apart.
#[track_caller]
pub fn assert_centre(folder: &Folder, options: &str, places: &[f64], stride: usize, expected: f64) {
    folder.quietly(&format!("run {options} --output end.npy"));
    let found = centre(&folder.array("end.npy"), places, stride);
    // In a uniform flow a scheme moves the mean exactly. Only the tails, which reach the boundaries, do not.
    assert!(
        (found - expected).abs() < 0.01 * (places[1] - places[0]).abs(),
        "{options}: {found}, not {expected}"
    );
}

/// The [`PLUME`] must end at this longitude.
#[track_caller]
pub fn assert_arrives(folder: &Folder, flow: &str, longitude: f64) {
    assert_centre(folder, &format!("{flow} {PLUME}"), &longitudes(), 1, longitude);
}
