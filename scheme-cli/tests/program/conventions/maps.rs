use super::dataset::Dataset;
use super::scenes::*;
use crate::support::number;

const MERCATOR: &str = "grid_mapping_name=mercator; standard_parallel=0";
const POLAR: &str =
    "grid_mapping_name=polar_stereographic; standard_parallel=70; latitude_of_projection_origin=90";
const ON_MAP: &str = "units=m s-1; grid_mapping=crs";
/// A plume that leaves a [`map`] of no offset.
const LEAVING: &str = "run --vx a.nc:u --initial 'exp(-(x-70000)^2/5e7)' --time 9000";

/// 100 km by 10 km, from this corner.
fn map([x, y]: [f64; 2], mapping: &str, of_wind: &str) -> Dataset {
    Dataset::default()
        .axis("x", &spaced(x, 2500.0, 40), "units=m; standard_name=projection_x_coordinate")
        .axis("y", &spaced(y, 2500.0, 4), "units=m; standard_name=projection_y_coordinate")
        .field("crs", "", &[0.0], mapping)
        .field("u", "y x", &[10.0], of_wind)
}

/// The [`equator`] with its longitudes and latitudes at every cell, and no axes.
fn curvilinear() -> Dataset {
    Dataset::default()
        .dimension("x", 41)
        .dimension("y", 3)
        .field("nav_lon", "y x", &longitudes().repeat(3), "units=degrees_east")
        .field("nav_lat", "y x", &[-0.25, 0.0, 0.25], "units=degrees_north")
        .field("u", "y x", &[10.0], "units=m s-1; coordinates=nav_lon nav_lat")
}

#[test]
fn a_stated_radius_is_used() {
    for radius in ["earth_radius=3389500", "semi_major_axis=3389500; inverse_flattening=0"] {
        let mars =
            equator().field("crs", "", &[0.0], &format!("grid_mapping_name=latitude_longitude; {radius}"));
        let folder = mars.field("u", "lat lon", &[5.0], ON_MAP).in_folder();
        assert_arrives(&folder, "--vx a.nc:u", arrival(5.0, 3_389_500.0));
    }
}

#[test]
fn an_output_keeps_its_mapping() {
    let mars =
        equator().field("crs", "", &[0.0], "grid_mapping_name=latitude_longitude; earth_radius=3389500");
    let folder = mars.field("u", "lat lon", &[5.0], ON_MAP).in_folder();
    folder.quietly("run --vx a.nc:u --initial 'exp(-(lon-3)^2/0.3)' --steps 0 --output start.nc");
    assert_centre(
        &folder,
        "--initial start.nc --vx 5 --time 21600",
        &longitudes(),
        1,
        arrival(5.0, 3_389_500.0),
    );
}

#[test]
fn a_region_with_a_mapping_is_open() {
    let summary = map([0.0, 0.0], MERCATOR, ON_MAP).in_folder().quietly(LEAVING);
    assert!(number(&summary["mass_final"]).abs() < 1e-3 * number(&summary["mass_initial"]), "{summary}");
}

#[test]
fn the_names_of_axes_alone_leave_a_map_periodic() {
    let folder = map([0.0, 0.0], "", SPEED).in_folder();
    let summary = folder.warns(LEAVING, "--boundary");
    assert!((number(&summary["mass_final"]) / number(&summary["mass_initial"]) - 1.0).abs() < 1e-13);
    folder.quietly(&format!("{LEAVING} --boundary periodic"));
}

#[test]
fn the_scale_of_a_map_is_warned_of() {
    let run = "run --vx a.nc:u --initial 0 --steps 1";
    // At 60 degrees north, Mercator's map doubles lengths.
    let north = RADIUS * 75f64.to_radians().tan().ln();
    map([0.0, north], MERCATOR, ON_MAP).in_folder().warns(run, "by up to 100.");
    map([0.0, 0.0], "grid_mapping_name=sinusoidal", ON_MAP).in_folder().warns(run, "`sinusoidal`");
}

#[test]
fn true_east_on_a_turned_grid_is_warned_of() {
    let run = "run --vx a.nc:u --initial 0 --steps 1";
    let wind = |name: &str| format!("{ON_MAP}; standard_name={name}");
    // At 70 N, 90 E the scale is true, and east is along y.
    map([2_130_000.0, 0.0], POLAR, &wind("eastward_wind")).in_folder().warns(run, "is eastward");
    map([2_130_000.0, 0.0], POLAR, &wind("x_wind")).in_folder().quietly(run);
    map([0.0, 0.0], MERCATOR, &wind("eastward_wind")).in_folder().quietly(run);

    let pole = "grid_mapping_name=rotated_latitude_longitude; grid_north_pole_latitude=40; grid_north_pole_longitude=-170";
    let rotated = |name: &str| {
        Dataset::default()
            .axis("rlon", &longitudes(), "units=degrees; standard_name=grid_longitude")
            .axis("rlat", &[-0.25, 0.0, 0.25], "units=degrees; standard_name=grid_latitude")
            .field("crs", "", &[0.0], pole)
            .field("u", "rlat rlon", &[10.0], &wind(name))
            .in_folder()
    };
    rotated("eastward_wind").warns(run, "is eastward");
    assert_arrives(&rotated("grid_eastward_wind"), "--vx a.nc:u", arrival(10.0, RADIUS));
}

#[test]
fn a_curvilinear_grid_is_warned_of_unless_its_extent_is_given() {
    let folder = curvilinear().in_folder();
    let run = "run --vx a.nc:u --initial 0 --steps 1";
    folder.warns(run, "`nav_lon` and `nav_lat` are not used");
    folder.fails(2, &format!("{run} --dt 1e6"), "nav_lon");
    let cell = RADIUS * 0.25f64.to_radians();
    let sized = format!("{run} --domain 0:{},0:{}", 41.0 * cell, 3.0 * cell);
    folder.warns(&sized, "--boundary");
    folder.quietly(&format!("{sized} --boundary open"));
    folder.warns(&format!("{run} --domain 0:41000,0:3000 --boundary open"), "curvilinear");
}

#[test]
fn components_that_are_swapped_are_warned_of() {
    let folder =
        equator().field("v", "lat lon", &[1.0], "units=m/s; standard_name=northward_wind").in_folder();
    folder.warns("run --vx a.nc:v --initial 0 --steps 1", "is northward");
}
