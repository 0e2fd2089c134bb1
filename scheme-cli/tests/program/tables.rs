//! Tables as people, pandas and spreadsheets save them.

use serde_json::json;

use crate::support::{Folder, number};

const PROFILE: &str = "0,0\n250,1\n500,9\n750,1\n1000,0\n";
const RIVER: &str = "run --initial 0 --inflow 1 --boundary open --domain 0:5000 --cells 50 --time 3600";

fn holding(table: &str) -> Folder {
    let folder = Folder::new();
    folder.write("a.csv", table);
    folder
}

/// A few roundings apart.
#[track_caller]
fn assert_close(found: f64, expected: f64, what: &str) {
    assert!((found / expected - 1.0).abs() < 1e-12, "{what}: {found}, not {expected}");
}

#[test]
fn a_pivot_table_is_its_list_of_cells() {
    let rows = "10,1,2,3\n60,4,9,6\n";
    for table in [
        format!(",0,100,200\n{rows}"),
        format!("NaN,0,100,200\n{rows}"),
        format!("0,100,200\n{rows}"),
        format!("y,0,100,200\n{rows}"),
        format!("Survey of 2020\n\ny\\x,0,100,200\n{rows}"),
        format!(",c,c,c\nx,0,100,200\ny,,,\n{rows}"),
        "x,10,60\n0,1,4\n100,2,9\n200,3,6\n".into(),
        "y;200;0;100\n60;6,0;4;9\n10;3;1;2\n".into(),
        "     0  100  200\n10  1  2  3\n60  4  9  6\n".into(),
        ",x=0,x=100,x=200\ny=10,1,2,3\ny=60,4,9,6\n".into(),
        ",0 m,100 m,200 m\n10 m,1,2,3\n60 m,4,9,6\n".into(),
        "Sum of c,Column Labels,,,\nRow Labels,0,100,200,Grand Total\n10,1,2,3,6\n60,4,9,6,19\nGrand Total,5,11,9,25\n".into(),
    ] {
        let folder = holding(&table);
        // One cell along each axis. Legacy VTK lists cells along rising axes, whatever the input's order.
        let shift = "--vx 100 --vy 50 --dt 1 --steps 1 --scheme upwind1";
        folder.quietly(&format!("run --initial a.csv {shift} --output end.vtk"));
        let summary = folder.quietly("run --initial end.vtk --steps 0 --output end.npy");
        assert_eq!(summary["cells"], json!([3, 2]), "{table}");
        assert_eq!(folder.array("end.npy"), [6.0, 4.0, 9.0, 3.0, 1.0, 2.0], "{table}");
    }
}

#[test]
fn a_matrix_with_land_in_its_corner_is_no_pivot_table() {
    let folder = holding("NaN,7,2,3,4\n1,2,3,4,5\n2,3,4,5,6\n");
    assert_eq!(folder.quietly("run --initial a.csv --steps 0")["cells"], json!([5, 3]));
    let folder = holding("NaN,1,2,3,4\n1,2,3,4,5\n2,3,4,5,6\n");
    assert_eq!(folder.warns("run --initial a.csv --steps 0", "pivot")["cells"], json!([5, 3]));
}

#[test]
fn distances_with_a_unit_in_each_cell_are_not_dropped_in_silence() {
    let folder = holding("distance,dye\n0 m,1\n250 m,2\n500 m,3\n");
    folder.warns("run --initial a.csv --steps 0", "its positions are not used");
}

#[test]
fn distances_are_read_under_any_usual_heading() {
    for (heading, metres) in [
        ("distance (m)", 1.0),
        ("Distance(km)", 1e3),
        ("Distance downstream [miles]", 1609.344),
        ("Distance from dam (ft)", 0.3048),
        ("Distance (m from source)", 1.0),
        ("\"distance, km\"", 1e3),
        ("Distance in km", 1e3),
        ("distance..km.", 1e3),
        ("DistanceKm", 1e3),
        ("dist_m", 1.0),
        ("x_km", 1e3),
        ("x/cm", 0.01),
        ("River km", 1e3),
        ("km", 1e3),
        ("Chainage", 1.0),
        ("position", 1.0),
        ("s (m)", 1.0),
        ("Easting", 1.0),
        ("Depth (m)", 1.0),
    ] {
        let folder = holding(&format!("{heading},c\n{PROFILE}"));
        folder.write("v.csv", "v (cm/s)\n50\n50\n50\n50\n50\n");
        for initial in ["a.csv", "a.csv:c"] {
            let summary = folder.json(&format!("run --initial {initial} --vx v.csv --dt 1 --steps 1"));
            assert_close(number(&summary["courant"]), 0.5 / (250.0 * metres), heading);
            assert_close(number(&summary["mass_initial"]), 11.0 * 250.0 * metres, heading);
        }
    }
}

#[test]
fn a_header_may_be_a_comment_or_have_a_row_of_units() {
    for header in ["# distance_km,speed_cm_s\n", "distance,speed\nkm,cm/s\n", "Distance (km),speed(cm/s)\n"] {
        let folder = holding(&format!("{header}0,50.0\n2,50.0\n4,50.0\n"));
        let summary = folder.quietly("run --initial 1 --vx a.csv --dt 100 --steps 1");
        assert_close(number(&summary["courant"]), 0.5 * 100.0 / 2000.0, header);
    }
}

#[test]
fn a_section_has_two_axes_but_a_rivers_depth_is_none() {
    let cells = |table| holding(table).quietly("run --initial a.csv:c --steps 0")["cells"].clone();
    assert_eq!(cells("distance,depth,c\n0,1,1\n10,1,2\n0,3,3\n10,3,4\n"), json!([2, 2]));
    assert_eq!(cells("distance,depth,c\n0,1,1\n10,2,2\n20,3,3\n30,4,4\n"), json!([4]));
}

#[test]
fn a_domain_overrides_distances() {
    let run = "run --initial a.csv:c --vx 0.5 --dt 100 --steps 1 --domain";
    let folder = holding(&format!("distance (m),c\n{PROFILE}"));
    assert_close(number(&folder.quietly(&format!("{run} 0:1250"))["courant"]), 0.2, "the same length");
    assert_close(number(&folder.warns(&format!("{run} 0:500"), "spans 1250 m")["courant"]), 0.5, "shorter");
    holding("distance,c\n0,1\n1,2\n5,3\n").warns(&format!("{run} 0:600"), "not evenly");
    holding("distance,c\n2,1\n1,2\n0,3\n").warns(&format!("{run} 0:600"), "falls");
}

#[test]
fn an_output_keeps_the_unit_of_the_flows_distances() {
    let folder = holding("distance (km),c,v (m/s)\n0,0,1\n1,5,1\n2,0,1\n3,0,1\n");
    let step = "--vx a.csv:v --dt 1000";
    folder.quietly(&format!("run --initial a.csv:c {step} --steps 1 --output half.csv"));
    folder.quietly(&format!("run --initial a.csv:c {step} --steps 1 --output half.nc"));
    for rest in [format!("--initial half.csv {step} --steps 1"), "--restart half.nc --steps 2".into()] {
        folder.quietly(&format!("run {rest} --output end.npy"));
        let end = folder.array("end.npy");
        assert!(end.iter().zip([0.0, 0.0, 0.0, 5.0]).all(|(a, b)| (a - b).abs() < 1e-14), "{rest}: {end:?}");
    }
}

#[test]
fn a_speed_may_be_a_series_in_time() {
    for table in [
        "time (h),v (m/s)\n0,0.5\n1,0.8\n",
        "hour,v (cm/s)\n0,50\n1,80\n",
        "t_min,v\n0,0.5\n60,0.8\n",
        "# t v\n0 0.5\n3600 0.8\n",
        ",v\n2020-02-29 23:30:00,0.5\n2020-03-01 00:30:00,0.8\n",
        "time (h),depth (m),v\n0,1,0.5\n1,2,0.8\n",
    ] {
        // The speed is linear, so the middle of each step has its mean.
        let summary = holding(table).quietly(&format!("{RIVER} --vx a.csv:v"));
        assert_close(number(&summary["inflow"]), 0.65 * 3600.0, table);
    }
}

#[test]
fn a_series_in_time_is_never_space() {
    let unusable = [
        "when,c\n01/02/2020,1\n02/02/2020,2\n",
        "time,c\n00:00,1\n01:00,2\n",
        "day,hour,c\n1,0,1\n1,12,2\n2,0,3\n2,12,4\n",
        "Date,c\n43831,1\n43832,2\n",
        "2020-01-01,1\n2020-01-02,2\n",
    ];
    for table in unusable.into_iter().chain(["time,c\n0,1\n1,2\n", "Elapsed [s],c\n0,1\n1,2\n"]) {
        holding(table).fails(2, "run --initial a.csv", "series in time");
        holding(table).fails(2, "run --initial 1 --mask a.csv", "series in time");
    }
    for table in unusable {
        holding(table).fails(2, &format!("{RIVER} --vx a.csv"), "series in time");
    }
    holding("time,v,c\n0,1,2\n1,2,3\n").fails(2, "run --initial a.csv:c --vx a.csv:v", "series in time");
    assert_eq!(holding("time,c\n5,1\n5,2\n").quietly("run --initial a.csv")["cells"], json!([2]));
}

#[test]
fn a_coordinate_is_never_the_field() {
    for table in
        ["x\n1\n2\n", "Distance (km)\n1\n2\n", ",x\n0,1\n1,2\n", "lon,lat\n1,5\n2,6\n", "x,time\n0,1\n1,2\n"]
    {
        holding(table).fails(2, "run --initial a.csv", "only coordinates");
    }
    for table in [
        "distance,y\n0,7\n5,3\n",
        "c,distance\n7,0\n3,5\n",
        "id,dist,depth\n1,0,7\n2,5,3\n",
        ",0\n0,7\n1,3\n",
    ] {
        let folder = holding(table);
        folder.quietly("run --initial a.csv --steps 0 --output end.npy");
        assert_eq!(folder.array("end.npy"), [7.0, 3.0], "{table}");
    }
}

#[test]
fn what_cannot_be_told_is_warned_of() {
    for (table, column, words) in [
        ("x,c\n0,1\n1,2\n2,2\n", ":1", "seems to be a coordinate"),
        ("0 1\n1 2.5\n2 2\n", ":1", "columns count from 1"),
        ("place,c\n0,1\n10,2\n20,2\n", ":c", "runs as a coordinate"),
        ("time,distance,c\n0,0,1\n1,10,2\n2,20,3\n", "", "`time` changes too"),
        ("easting,northing,c\n0,0,1\n10,10,2\n", "", "`northing` changes too"),
        ("0,100,200,300,400\n1,5,2,4,3\n0,1,1,2,1\n", "", "header of numbers"),
        ("0\n0.0\n0.5\n1.0\n", "", "header of numbers"),
        ("0\n0.51\n0.95\n0.14\n", "", "header of numbers"),
        ("site,c\na,1\nb,2\nTotal,3\n", "", "`Total`"),
        ("x,c\n0,1\n1,-9999\n2,3\n", "", "-9999"),
        ("distance,0,1,2\n0,1,2,3\n10,4,5,6\n", "", "what its columns are"),
    ] {
        holding(table).warns(&format!("run --initial a.csv{column} --steps 0"), words);
    }
    holding("0\n0.1\n0.2\n0.3\n").quietly("run --initial a.csv");
}
