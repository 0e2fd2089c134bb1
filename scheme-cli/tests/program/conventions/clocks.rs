use super::dataset::Dataset;
use super::scenes::*;

/// The wind falls from 20 m/s at hour 0 to nothing at hour 12, so its mean over the last six hours is 5.
fn falling_wind() -> Dataset {
    equator().axis("time", &[0.0, 12.0], HOURS).field("u", "time lat lon", &[20.0, 0.0], SPEED)
}

fn dye(middle: f64) -> Vec<f64> {
    longitudes()
        .iter()
        .map(|longitude| (-(longitude - middle).powi(2) / 0.3).exp())
        .collect::<Vec<_>>()
        .repeat(3)
}

/// No wind, from hour 6 of 2020 on.
fn calm(unit: &str, times: [f64; 2]) -> Dataset {
    equator().axis("time", &times, &format!("units={unit}")).field("v", "time lat lon", &[0.0], SPEED)
}

#[test]
fn files_are_lined_up_however_they_spell_their_dates() {
    let folder = falling_wind().in_folder();
    for (unit, times) in [
        ("hours since 20200101T06", [0.0, 6.0]),
        ("days since 2020", [0.25, 0.5]),
        ("3 hours after 2020-1", [2.0, 4.0]),
        ("min @ 2020-01-01 00:00 -6", [0.0, 360.0]),
        ("Seconds Since 2020-01-01T11:30:00+05:30", [0.0, 21600.0]),
        ("ms from 2019-12-31 23:59:60 UTC", [2.16e7, 4.32e7]),
    ] {
        calm(unit, times).save(&folder, "b.nc");
        assert_arrives(&folder, "--vx a.nc:u --vy b.nc:v", arrival(5.0, RADIUS));
    }
    calm("hours since the flood", [6.0, 12.0]).save(&folder, "b.nc");
    folder.fails(2, &format!("run --vx a.nc:u --vy b.nc:v {PLUME}"), "give their times alike");
}

#[test]
fn a_tracer_starts_from_the_record_at_time_zero() {
    let folder = falling_wind().field("dye", "time lat lon", &[dye(3.0), dye(5.0)].concat(), "").in_folder();
    let run = "--initial a.nc:dye --vx a.nc:u --time 21600";
    assert_centre(&folder, run, &longitudes(), 1, arrival(15.0, RADIUS));
    // From hour 6, it is half of each record.
    calm("hours since 2020-1-1", [6.0, 12.0]).save(&folder, "b.nc");
    assert_centre(&folder, &format!("{run} --vy b.nc:v"), &longitudes(), 1, 1.0 + arrival(5.0, RADIUS));
    assert_centre(&folder, &format!("{run} --select time=1"), &longitudes(), 1, 5.0);
}

#[test]
fn a_tracer_in_another_file_is_found_by_its_date() {
    let folder = falling_wind().in_folder();
    let save = |hours: [f64; 2]| {
        let dataset = equator().axis("time", &hours, HOURS);
        dataset.field("dye", "time lat lon", &[dye(5.0), dye(3.0)].concat(), "").save(&folder, "b.nc");
    };
    let run = "--initial b.nc:dye --vx a.nc:u --time 21600";
    save([-24.0, 0.0]);
    assert_centre(&folder, run, &longitudes(), 1, arrival(15.0, RADIUS));
    save([24.0, 48.0]);
    folder.fails(2, &format!("run {run}"), "none at t = 0");
}

#[test]
fn times_with_no_unit_are_warned_of() {
    let dataset = equator().axis("time", &[0.0, 12.0], "").field("u", "time lat lon", &[20.0, 0.0], SPEED);
    dataset.in_folder().warns("run --vx a.nc:u --initial 0 --time 6", "taken for seconds");
}

#[test]
fn a_tracer_of_another_date_than_the_flow_is_warned_of() {
    let folder = falling_wind().in_folder();
    let run = "run --initial b.nc:dye --vx a.nc:u --steps 1";
    let scalar = |hour| {
        equator().field("time", "", &[hour], HOURS).field("dye", "lat lon", &dye(3.0), "coordinates=time")
    };
    let record = |hour| equator().axis("time", &[hour], HOURS).field("dye", "time lat lon", &dye(3.0), "");
    for dated in [scalar, record] {
        dated(6.0).save(&folder, "b.nc");
        folder.warns(run, "is of t = 21600");
        for hour in [0.0, -1000.0] {
            dated(hour).save(&folder, "b.nc");
            folder.quietly(run);
        }
    }
    let both = falling_wind()
        .axis("t", &[0.0, 12.0], HOURS)
        .field("dye", "t lat lon", &dye(3.0).repeat(2), "")
        .in_folder();
    let run = "run --initial a.nc:dye --vx a.nc:u --dt 1 --steps 1 --select time=1";
    both.warns(run, "another date");
    both.quietly(&format!("{run} --select t=1"));
}
