use super::scenes::*;
use crate::support::number;

const WORDS: &str = "0 flows in";

#[test]
fn zero_does_not_enter_a_background_in_silence() {
    let dataset =
        equator().field("t", "lat lon", &[288.0], "units=K").field("gas", "lat lon", &[410.0], "units=ppm");
    let folder = dataset.in_folder();
    let run = "run --vx 10 --time 21600 --initial";
    folder.warns(&format!("{run} a.nc:t"), WORDS);
    folder.warns(&format!("{run} a.nc:gas"), WORDS);
    folder.warns(&format!("{run} 'a.nc:t; a.nc:gas' --inflow t=288"), "where `gas`");
    folder.quietly(&format!("{run} a.nc:t --inflow 0"));
    folder.quietly(&format!("{run} a.nc:t --boundary wall"));
    let summary = folder.quietly(&format!("{run} a.nc:t --inflow 288"));
    assert!((number(&summary["min"]) - 288.0).abs() < 1e-11, "{summary}");
}

#[test]
fn a_background_may_thin_with_height() {
    let humidity: Vec<_> = (0..8).map(|level| 0.5f64.powi(level)).collect();
    let dataset =
        equator().axis("z", &spaced(0.0, 1.0, 8), "units=km").field("q", "z lat lon", &humidity, "");
    dataset.in_folder().warns("run --vx 10 --steps 1 --initial a.nc:q", WORDS);
}

#[test]
fn a_plume_or_a_flow_that_does_not_enter_is_no_cause() {
    let folder = equator().field("u", "lat lon", &[10.0], SPEED).in_folder();
    folder.quietly(&format!("run --vx a.nc:u {PLUME}"));
    folder.quietly("run --initial 1 --cells 20 --boundary open --vx 'x - 0.5'");
    folder.warns("run --initial 1 --cells 20 --boundary open --vx '0.5 - x'", WORDS);
}
