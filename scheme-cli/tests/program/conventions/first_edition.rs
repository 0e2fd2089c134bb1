//! Restarts from outputs of release 550aec8, which took two steps of `START` on each of these lines.

use super::dataset::{Dataset, Type};
use super::scenes::{SPEED, spaced};
use crate::support::{Folder, number};

const START: &str = "run --vx a.nc:u --initial 'exp(-(x-12)^2/4)'";
/// The peak after nine steps in that release, which is the same on all the lines.
const PEAK: f64 = 0.9484664576205172;

fn line(of_axis: &str, of_speed: &str) -> Folder {
    let dataset = Dataset::default().axis("x", &spaced(0.0, 1.0, 16), of_axis);
    dataset
        .field("crs", "", &[0.0], "grid_mapping_name=mercator")
        .field("u", "x", &[10.0], of_speed)
        .in_folder()
}

fn restart(file: &str) -> String {
    format!("run --restart '{}/tests/data/{file}' --vx a.nc:u", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn a_restart_keeps_a_wrong_grid_or_boundary_and_warns() {
    for (file, folder, dt, words) in [
        ("factor-1.nc", line("units=100 km", SPEED), 0.08, "wrong extent along `x`"),
        ("map-1.nc", line("units=km", "units=m s-1; grid_mapping=crs"), 80.0, "--boundary is now open"),
    ] {
        folder.warns(&format!("{} --steps 5 --output next.nc", restart(file)), words);
        let summary = folder.warns("run --restart next.nc --steps 9", words);
        assert_eq!(number(&summary["dt"]), dt);
        // Instruction sets differ by rounding.
        assert!((number(&summary["max"]) - PEAK).abs() < 1e-13, "{summary}");
    }
}

#[test]
fn a_restart_that_was_right_is_a_new_run() {
    let folder = line("units=km", SPEED);
    for run in [restart("plain-1.nc"), START.into()] {
        assert!((number(&folder.quietly(&format!("{run} --steps 9"))["max"]) - PEAK).abs() < 1e-13, "{run}");
    }
}

#[test]
fn a_new_run_restarts_by_the_rules_of_today() {
    let folder = line("units=100 km", SPEED);
    folder.quietly(&format!("{START} --steps 2 --output next.nc"));
    assert_eq!(number(&folder.quietly("run --restart next.nc --steps 9")["dt"]), 8000.0);
}

#[test]
fn a_restart_is_warned_of_bytes_that_were_misread() {
    let dataset = Dataset::default().axis("x", &spaced(0.0, 1.0, 16), "units=km");
    let folder =
        dataset.stored_as(Type::Byte, "u", "x", &[10.0], "units=m/s; signedness=unsigned").in_folder();
    folder.warns(&format!("{} --steps 9", restart("plain-1.nc")), "sign bit");
}
