//! Velocities from files: their dates and their gaps, and the notes on what is easily mistaken.

use crate::support::{Folder, json, number};

/// A table of a wind that is the same along a line of four cells. Its speed is the day of January 2020.
fn write_days(folder: &Folder, name: &str, days: [u32; 2], since: u32) {
    let row = |day: u32| (0..4).map(move |x| format!("{},{x}e7,{day}\n", day - since));
    let rows: String = days.into_iter().flat_map(row).collect();
    folder.write(name, format!("time (days since 2020-01-{since:02}),x,u\n{rows}"));
}

#[test]
fn a_restart_goes_on_in_the_next_file_by_its_dates() {
    let folder = Folder::new();
    for (name, days, since) in
        [("all.csv", [1, 4], 1), ("first.csv", [1, 2], 1), ("next.csv", [2, 4], 2), ("late.csv", [3, 4], 1)]
    {
        write_days(&folder, name, days, since);
    }
    let start = "run --initial 'x > 1e7' --dt 43200";
    folder.json(&format!("{start} --vx all.csv --time 259200 --output whole.npy"));
    folder.json(&format!("{start} --vx first.csv --time 86400 --output day.nc"));
    folder.json("run --restart day.nc --vx next.csv --time 172800 --output more.nc");
    let rest = folder.json("run --restart more.nc --time 259200 --output chained.npy");
    assert!(rest["notes"].to_string().contains("next.csv:u starts at t = 86400"), "{rest}");
    // The files differ only in how the same speeds are rounded.
    let (whole, chained) = (folder.array("whole.npy"), folder.array("chained.npy"));
    assert!(whole.iter().zip(&chained).all(|(a, b)| (a - b).abs() < 1e-14), "{whole:?} {chained:?}");

    folder.fails(2, "run --restart day.nc --vx late.csv --time 259200", "starts at t = 172800");
    folder.write(
        "undated.csv",
        String::from_utf8(folder.read("all.csv")).unwrap().replace(" since 2020-01-01", ""),
    );
    folder.fails(2, "run --restart day.nc --vx undated.csv --time 259200", "has no dates");
}

#[test]
fn components_start_where_both_have_records() {
    let folder = Folder::new();
    let table = |hours: [u32; 2]| {
        let row = |hour: u32| (0..16).map(move |cell| format!("{hour},{},{},{hour}\n", cell % 4, cell / 4));
        format!(
            "time (hours since 2020-01-01),x,y,w\n{}",
            hours.into_iter().flat_map(row).collect::<String>()
        )
    };
    folder.write("early.csv", table([0, 8]));
    folder.write("late.csv", table([4, 8]));
    let courant =
        |flow: &str| number(&folder.json(&format!("run --initial x --dt 0.1 --steps 1 {flow}"))["courant"]);
    // From hour 4, `early` too has the speed 4, which the middle of the step raises by 0.05/3600.
    for flow in ["--vx early.csv --vy late.csv", "--vx late.csv --vy late.csv"] {
        assert!((courant(flow) - 0.1 * (4.0 + 0.05 / 3600.0)).abs() < 1e-12, "{flow}");
    }
    let field = |flow: &str| {
        folder.json(&format!("run --initial x*y --dt 0.1 --steps 3 --output end.npy {flow}"));
        folder.array("end.npy")
    };
    let (mixed, alike) = (field("--vx early.csv --vy late.csv"), field("--vx late.csv --vy late.csv"));
    assert!(mixed.iter().zip(&alike).all(|(a, b)| (a - b).abs() < 1e-13), "{mixed:?} {alike:?}");
}

#[test]
fn missing_currents_are_land_on_request() {
    let folder = Folder::new();
    let row = |cell: u32| format!("{},{},{},0\n", cell % 4, cell / 4, if cell == 6 { "NaN" } else { "1" });
    folder.write("sea.csv", format!("x,y,u,v\n{}", (0..16).map(row).collect::<String>()));
    let run = "run --initial 1 --vx sea.csv:u --vy sea.csv:v --dt 0.25";
    folder.fails(
        2,
        run,
        "y = 1, is NaN or infinite; if a file is missing its values on land, give --mask flow",
    );
    let summary = folder.json(&format!("{run} --mask flow --output end.npy"));
    assert!((number(&summary["mass_final"]) - 15.0).abs() < 1e-13);
    assert_eq!(folder.array("end.npy").iter().position(|value| value.is_nan()), Some(6));
    folder.fails(2, "run --initial 1 --cells 4 --mask flow", "there are none");
}

#[test]
fn what_is_easily_mistaken_is_noted() {
    let winds = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/data/winds.nc");
    let globe = format!("--vx '{winds}:u' --vy '{winds}:v' --initial");
    let gas = "--cells 8 --equation euler --initial '1; 0; 1' --set";
    for (words, doubtful, plain) in [
        ("nothing uses --set gama", &*format!("{gas} gama=1.6"), &*format!("{gas} k=1.6 --set gamma=k")),
        ("the longitude x runs from", &format!("{globe} 'x > 0'"), &format!("{globe} 'y > 0'")),
        ("has no mass", &format!("{globe} 'y > 100'"), &format!("{globe} 'y > 0'")),
    ] {
        let is_noted =
            |options: &str| json(&format!("run --steps 1 {options}"))["notes"].to_string().contains(words);
        assert!(is_noted(doubtful) && !is_noted(plain), "{words}");
    }
}
