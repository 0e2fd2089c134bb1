use super::dataset::Dataset;
use super::scenes::{SPEED, assert_centre, spaced};

const DEPTH: &str = "units=m; positive=down";
const UPWARD: &str = "units=m s-1; standard_name=upward_sea_water_velocity";
const RISE: &str = "--initial a.nc:dye --vz a.nc:w --time 20000";

/// Four columns of a dye that is `middle` along the axis `name`.
fn columns(name: &str, levels: &[f64], of_axis: &str, middle: f64) -> Dataset {
    let dye: Vec<_> = levels.iter().map(|level| (-(level - middle).powi(2) / 50.0).exp()).collect();
    Dataset::default()
        .axis("lon", &[0.0, 1.0], "units=degrees_east")
        .axis("lat", &[0.0, 1.0], "units=degrees_north")
        .axis(name, levels, of_axis)
        .field("dye", &format!("{name} lat lon"), &dye, "")
}

fn depths() -> Vec<f64> {
    spaced(1.0, 2.0, 50)
}

#[test]
fn dye_rises_on_every_staggering_and_in_either_order() {
    let staggerings =
        [depths(), spaced(0.0, 2.0, 51), spaced(0.0, 2.0, 50), spaced(2.0, 2.0, 50), spaced(2.0, 2.0, 49)];
    for mut faces in staggerings {
        let mut levels = depths();
        // The faces need not repeat what the centres say.
        for of_faces in [DEPTH, "units=m"] {
            let dataset = columns("level", &levels, DEPTH, 50.0).axis("zw", &faces, of_faces);
            assert_centre(
                &dataset.field("w", "zw lat lon", &[1e-3], UPWARD).in_folder(),
                RISE,
                &levels,
                4,
                30.0,
            );
            levels.reverse();
            faces.reverse();
        }
    }
    let uncharted = columns("level", &depths(), DEPTH, 50.0).dimension("zw", 51);
    assert_centre(&uncharted.field("w", "zw lat lon", &[1e-3], UPWARD).in_folder(), RISE, &depths(), 4, 30.0);
}

#[test]
fn the_velocity_and_the_axis_may_each_point_either_way() {
    for (of_axis, of_velocity, end) in [
        ("units=m; positive=UP", UPWARD, 70.0),
        ("units=m; standard_name=depth", UPWARD, 30.0),
        (DEPTH, "units=m/s; positive=up", 30.0),
        (DEPTH, "units=m/s; positive=down", 70.0),
        ("units=m; standard_name=height", "units=m/s; standard_name=downward_air_velocity", 30.0),
        ("units=hPa", "units=hPa/s; standard_name=lagrangian_tendency_of_air_pressure", 70.0),
    ] {
        let dataset =
            columns("level", &depths(), of_axis, 50.0).field("w", "level lat lon", &[1e-3], of_velocity);
        assert_centre(&dataset.in_folder(), RISE, &depths(), 4, end);
    }
}

#[test]
fn a_guessed_direction_is_said_aloud() {
    let with = |name: &str, of_axis: &str, of_velocity: &str| {
        let dataset = columns(name, &depths(), of_axis, 50.0);
        dataset.field("w", &format!("{name} lat lon"), &[1e-3], of_velocity).in_folder()
    };
    let run = format!("run {RISE}");
    for (folder, words) in [
        (with("level", DEPTH, "units=m/s; long_name=upward velocity"), "taken to be positive up"),
        (with("depth", "units=m", UPWARD), "taken to point down"),
    ] {
        assert_centre(&folder, RISE, &depths(), 4, 30.0);
        assert!(folder.json(&run)["notes"].to_string().contains(words), "{words}");
    }
    with("level", DEPTH, SPEED).warns(&run, "positive up or down");
    with("level", "units=m", UPWARD).warns(&run, "points up or down");
    with("level", "units=hPa", "standard_name=upward_air_velocity").warns(&run, "has no unit");
    with("level", "units=hPa", UPWARD).fails(2, &run, "omega");
}

#[test]
fn a_level_that_is_no_length_is_warned_of() {
    let dataset =
        columns("level", &spaced(0.05, 0.1, 10), "positive=down; standard_name=ocean_sigma_coordinate", 0.5);
    dataset
        .field("w", "level lat lon", &[1e-6], UPWARD)
        .in_folder()
        .warns(&format!("run {RISE}"), "taken for metres");
}
