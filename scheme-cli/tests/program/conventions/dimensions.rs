use super::scenes::*;
use crate::support::Folder;

/// A wind of 10 m/s in the first entry of a dimension, and of -10 in the second.
fn wind_along(name: &str, attributes: &str) -> Folder {
    equator()
        .axis(name, &[0.0, 6.0], attributes)
        .field("u", &format!("{name} lat lon"), &[10.0, -10.0], SPEED)
        .in_folder()
}

#[test]
fn members_lead_times_dates_and_versions_never_become_space() {
    for (name, attributes) in [
        ("expver", ""),
        ("ensemble_member", ""),
        ("ensembleMember", ""),
        ("n", "standard_name=realization"),
        ("n", "units=hours"),
        ("level", "standard_name=forecast_period"),
        ("level", "units=hours"),
        ("leadtime", ""),
        ("date", ""),
        ("month", ""),
    ] {
        let folder = wind_along(name, attributes);
        folder.fails(2, &format!("run --vx a.nc:u {PLUME}"), &format!("--select {name}=INDEX"));
        assert_arrives(&folder, &format!("--vx a.nc:u --select {name}=0"), arrival(10.0, RADIUS));
    }
}

#[test]
fn a_lead_time_with_dates_beside_it_is_time() {
    let forecast = equator().axis("step", &[0.0, 6.0], "units=hours; standard_name=forecast_period");
    let forecast = forecast.field("valid_time", "step", &[0.0, 6.0], HOURS);
    let folder =
        forecast.field("u", "step lat lon", &[10.0, 0.0], "units=m/s; coordinates=valid_time").in_folder();
    assert_arrives(&folder, "--vx a.nc:u", arrival(5.0, RADIUS));
}

#[test]
fn only_a_dimension_that_says_nothing_is_warned_of() {
    let run = format!("run --vx a.nc:u {PLUME}");
    for (name, attributes) in [("n", ""), ("k", ""), ("wavelength", "units=nm")] {
        let summary = wind_along(name, attributes).warns(&run, &format!("--select {name}=INDEX"));
        assert_eq!(summary["cells"], serde_json::json!([41, 3, 2]));
    }
    for (name, attributes) in [("n", "axis=Z"), ("n", "positive=up"), ("n", "units=hPa"), ("level", "")] {
        assert_eq!(wind_along(name, attributes).quietly(&run)["cells"], serde_json::json!([41, 3, 2]));
    }
}

#[test]
fn a_list_of_cells_is_no_line() {
    let run = "run --initial a.nc:q --steps 1";
    let gathered = equator().axis("sea", &[0.0, 1.0, 5.0], "compress=lat lon");
    gathered.field("q", "sea", &[1.0], "").in_folder().fails(2, run, "gathered");
    let mesh = equator().dimension("face", 3).field("q", "face", &[1.0], "mesh=topology; location=face");
    mesh.in_folder().warns(run, "unstructured mesh");
}
