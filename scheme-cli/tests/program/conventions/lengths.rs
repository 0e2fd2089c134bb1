use super::dataset::Dataset;
use super::scenes::*;
use crate::support::number;

const STEP: &str = "run --initial 0 --vx a.nc:u --dt 1 --steps 1";

fn line(places: &[f64], of_axis: &str, of_speed: &str) -> Dataset {
    Dataset::default().axis("x", places, of_axis).field("u", "x", &[1e-3], of_speed)
}

#[test]
fn factors_and_prefixes_count_on_axes_and_velocities() {
    for (length, speed, courant) in [
        ("100 km", "m/s", 1e-8),
        ("Mm", "km s-1", 1e-6),
        ("mm", "mm/s", 1e-3),
        ("nautical_miles", "knots", 1e-3 / 3600.0),
        ("m", "0.01 m s**-1", 1e-5),
        ("degrees", "arcmin/min", 1e-3 / 3600.0),
    ] {
        let folder =
            line(&spaced(0.0, 1.0, 8), &format!("units={length}"), &format!("units={speed}")).in_folder();
        let found = number(&folder.quietly(STEP)["courant"]);
        assert!((found / courant - 1.0).abs() < 1e-14, "{length}, {speed}: {found}");
    }
    line(&[0.0, 1.0], "units=m", "units=m3/s").in_folder().fails(2, STEP, "not a known unit of velocity");
}

#[test]
fn a_velocity_with_units_needs_an_axis_with_a_length() {
    let bare = Dataset::default().dimension("x", 8).field("u", "x", &[1e-3], SPEED).in_folder();
    bare.warns(STEP, "runs over 0:1");
    let counted = line(&spaced(1.0, 1.0, 8), "", SPEED).in_folder();
    counted.warns(STEP, "only counts cells");
    for folder in [bare, counted] {
        let courant = number(&folder.quietly(&format!("{STEP} --domain 0:80"))["courant"]);
        assert!((courant - 1e-4).abs() < 1e-18);
    }
    line(&spaced(0.0, 0.25, 8), "units=degrees", SPEED).in_folder().warns(STEP, "is in degrees");
    line(&spaced(0.0, 0.25, 8), "units=K", SPEED).in_folder().warns(STEP, "no length");
    line(&spaced(0.0, 0.25, 8), "", "").in_folder().quietly(STEP);
}

#[test]
fn files_agree_on_the_unit_of_an_axis() {
    let places = spaced(0.0, 2.0, 8);
    let folder = line(&places, "units=km", SPEED).in_folder();
    line(&places, "units=m", "").save(&folder, "b.nc");
    folder.warns("run --initial b.nc:u --vx a.nc:u --steps 1", "has `x` in `km`");
}

#[test]
fn a_system_is_warned_of_speeds_that_do_not_suit_its_axes() {
    let run = "run --equation burgers --initial a.nc:u --steps 1";
    let places = spaced(0.0, 2.0, 8);
    line(&places, "units=km", SPEED).in_folder().warns(run, "converts no units");
    line(&places, "units=cm", "units=cm/s").in_folder().quietly(run);
    Dataset::default().dimension("x", 8).field("u", "x", &[1.0], SPEED).in_folder().warns(run, "--domain");
}

#[test]
fn longitudes_may_be_radians_or_westward() {
    let radians = |degrees: &[f64]| degrees.iter().map(|angle| angle.to_radians()).collect::<Vec<_>>();
    let westward: Vec<_> = longitudes().iter().map(|angle| -angle).collect();
    for (places, unit) in [(radians(&longitudes()), "units=radians"), (westward, "units=degrees_west")] {
        let grid = Dataset::default().axis("lon", &places, unit);
        let grid = grid.axis("lat", &radians(&[-0.25, 0.0, 0.25]), "units=rad");
        let folder = grid.field("u", "lat lon", &[10.0], SPEED).in_folder();
        assert_arrives(&folder, "--vx a.nc:u", arrival(10.0, RADIUS));
    }
}

#[test]
fn a_globe_in_radians_must_say_so() {
    let step = std::f64::consts::PI / 4.0;
    let grid = Dataset::default().axis("lon", &spaced(0.0, step, 8), "").axis(
        "lat",
        &spaced(-1.5 * step, step, 4),
        "",
    );
    grid.field("u", "lat lon", &[10.0], SPEED).in_folder().warns(STEP, "radians");
}

#[test]
fn a_stream_function_has_units() {
    let with_unit = |unit: &str| {
        let cells = spaced(0.5, 1.0, 8);
        let edges = spaced(0.0, 1.0, 9);
        let grid = Dataset::default().axis("x", &cells, "units=km").axis("y", &cells, "units=km");
        let grid = grid.axis("xe", &edges, "units=km").axis("ye", &edges, "units=km");
        grid.field("q", "y x", &[1.0], "").field("psi", "ye xe", &spaced(0.0, 1e-3, 9), unit).in_folder()
    };
    let run = "run --initial a.nc:q --stream-function a.nc:psi --dt 100 --steps 1";
    // 0.001 km2/s in each kilometre is 1 m/s.
    assert!((number(&with_unit("units=km2 s-1").quietly(run)["courant"]) - 0.1).abs() < 1e-14);
    with_unit("units=Sv").warns(run, "no area over a time");
}

#[test]
fn a_gaussian_grid_spans_the_globe() {
    // The roots of the Legendre polynomial of degree 6: Abramowitz and Stegun, table 25.4.
    let sines = [0.932469514203152, 0.661209386466265, 0.238619186083197_f64];
    let sines = sines.into_iter().chain(sines.into_iter().rev().map(|sine| -sine));
    let latitudes: Vec<_> = sines.map(|sine| sine.asin().to_degrees()).collect();
    let grid = Dataset::default().axis("lon", &spaced(0.0, 30.0, 12), "units=degrees_east");
    let folder =
        grid.axis("lat", &latitudes, "units=degrees_north").field("v", "lat lon", &[5.0], SPEED).in_folder();
    let summary = folder.quietly("run --initial 1 --vy a.nc:v --time 86400");
    let area = 4.0 * std::f64::consts::PI * RADIUS * RADIUS;
    for mass in ["mass_initial", "mass_final"] {
        assert!((number(&summary[mass]) / area - 1.0).abs() < 1e-13, "{summary}");
    }
}

#[test]
fn every_axis_that_is_crossed_needs_a_length() {
    let plane = Dataset::default().axis("x", &spaced(0.0, 1.0, 8), "units=km").dimension("y", 4);
    let folder = plane.field("u", "y x", &[1.0], SPEED).in_folder();
    for option in ["--vy 0.1", "--diffusivity 0.01"] {
        folder.warns(&format!("{STEP} {option}"), "`y` runs over 0:1");
    }
    folder.quietly(&format!("{STEP} --vy 0"));
}
