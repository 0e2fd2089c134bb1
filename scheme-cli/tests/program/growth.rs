//! A field stays within what its equation allows, or the run says so.

use crate::support::{Folder, number};

const BUMP: &str = "--initial 'exp(-20*(x - 0.5)^2)'";

#[test]
fn growth_in_a_flow_that_is_not_resolved_stops_the_run() {
    let folder = Folder::new();
    for options in ["--form mixing-ratio", "", "--source -0.01*u", "--precision f32 --steps 50000"] {
        let steps = if options.contains("--steps") { "" } else { "--steps 500" };
        let run = format!("run --cells 8 --vx 'sin(4*pi*x) + 0.3' {BUMP} {steps} {options}");
        folder.fails(1, &format!("{run} --output grown.nc"), "--limiter mp");
        assert!(!folder.path("grown.nc").exists());
        assert!(number(&folder.quietly(&format!("{run} --limiter mp"))["max"]) < 8.0);
    }
    folder.warns(&format!("run --cells 100 --vx 'sin(2*pi*x)' {BUMP} --time 5"), "--limiter mp");
}

#[test]
fn an_undershoot_that_a_source_feeds_stops_the_run() {
    let folder = Folder::new();
    let bloom = "run --cells 400 --initial '0.5*(0.1 < x < 0.2)' --source '8*u*(1 - u)' --time 0.6";
    folder.fails(1, bloom, "--limiter mp");
    assert!(number(&folder.quietly(&format!("{bloom} --limiter mp --bounds 0:1"))["min"]) >= 0.0);
}

#[test]
fn a_stream_function_that_runs_into_a_coast_is_warned_of() {
    let folder = Folder::new();
    let island =
        "run --cells 20,20 --initial 1 --stream-function y --mask 'hypot(x - 0.5, y - 0.5) > 0.2' --time 0.1";
    folder.warns(island, "--form mixing-ratio");
    assert_eq!(folder.quietly(&format!("{island} --form mixing-ratio"))["max"], 1.0);
}

#[test]
fn what_the_equation_allows_is_left_alone() {
    let folder = Folder::new();
    for options in [
        &format!("--cells 100 {BUMP} --boundary wall --time 5"),
        &format!("--cells 100 {BUMP} --vx '1 + 0.95*sin(2*pi*x)' --time 5"),
        &format!("--cells 20,20 {BUMP} --source '5*u' --time 3"),
        "--cells 50 --initial 0 --boundary open --inflow '100*t'",
        "--cells 50 --initial 300 --vx '2 + sin(2*pi*x)' --form mixing-ratio",
        "--cells 32,32 --vx 0.5-y --vy x-0.5 --initial 'hypot(x - 0.5, y - 0.75) < 0.15' --scheme lax_wendroff --time 20",
    ] {
        folder.quietly(&format!("run {options}"));
    }
}

#[test]
fn a_rough_speed_is_not_extrapolated_into_the_inflow() {
    let folder = Folder::new();
    for odd in 1..6 {
        let rows = (0..10).map(|i| format!("{},{}\n", 100 * i, if i == odd { 0.4 } else { 0.5 }));
        folder.write("speed.csv", format!("x,v\n{}", rows.collect::<String>()));
        let run = folder.json("run --initial 0 --vx speed.csv --boundary open --inflow 1 --time 10000");
        assert!((number(&run["inflow"]) / 5000.0 - 1.0).abs() < 1e-3, "{odd}: {}", run["inflow"]);
    }
}

#[test]
fn the_averages_of_a_positive_expression_are_not_negative() {
    let folder = Folder::new();
    for cells in ["128", "128,128", "20,20,20"] {
        let run = format!("run --initial 'exp(-9000*(x - 0.5)^2)' --cells {cells} --bounds 0:1 --steps 0");
        assert!(number(&folder.json(&run)["min"]) >= 0.0);
    }
}
