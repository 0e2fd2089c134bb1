//! Conservation laws, sources and case files.

use crate::support::{Folder, json, number};

fn case(name: &str) -> String {
    format!("run '{}/../examples/cases/{name}.toml'", env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn the_example_cases_give_their_known_results() {
    // Against cell averages, the errors are a little below the published tables', which use point values.
    for (name, most) in [("sod", 8e-4), ("dam-break", 7e-4), ("hudson-decay", 8e-3)] {
        let error = number(&json(&case(name))["error"]["l1"]);
        assert!(most / 3.0 < error && error < most, "{name}: {error}");
    }
    assert!((number(&json(&case("blast"))["max"]) - 12.969712).abs() < 1e-5);
    let cylinder = json(&case("slotted-cylinder"));
    assert_eq!((number(&cylinder["min"]), number(&cylinder["max"])), (0.0, 1.0));

    let (stiff, mild) = (json(&case("hudson-stiff")), json(&format!("{} --set mu=1", case("hudson-stiff"))));
    assert!(number(&stiff["error"]["l1"]) > 0.05 && number(&mild["error"]["l1"]) < 0.01);
    assert!(
        stiff["warnings"].to_string().contains("front") && !mild["warnings"].to_string().contains("front")
    );
}

#[test]
fn a_system_starts_from_its_own_outputs() {
    let folder = Folder::new();
    let expected = folder.json(&case("sod"));
    for file in ["start.npy", "start.csv", "start.nc"] {
        folder.json(&format!("{} --steps 0 --output {file}", case("sod")));
        let summary =
            folder.json(&format!("run --equation euler --initial {file} --boundary open --time 0.2"));
        assert!(
            (number(&summary["error"]["l1"]) / number(&expected["error"]["l1"]) - 1.0).abs() < 1e-9,
            "{file}"
        );
    }
    assert_eq!(folder.array("start.npy")[400..800], [0.0; 400]);
}

#[test]
fn gravity_accelerates_a_still_gas() {
    let summary =
        json("run --equation euler --initial '1, 0, 1' --cells 8 --source '0; 3*rho; 3*rho*vx' --time 0.5");
    assert!(
        (number(&summary["variables"][1]["max"]) - 1.5).abs() < 1e-12
            && (number(&summary["variables"][2]["min"]) - 1.0).abs() < 1e-12
    );
}

#[test]
fn hudsons_treatments_show_their_orders() {
    let problem =
        "--cells N --initial 'sin(2*pi*x)' --source -2*u --exact 'exp(-2*t)*sin(2*pi*(x - t))' --courant 0.5";
    for (method, expected) in [
        ("lax_wendroff --treatment explicit", 1.0),
        ("lax_wendroff --treatment taylor", 2.0),
        ("maccormack", 2.0),
        ("implicit_upwind_1", 1.0),
    ] {
        let seen = crate::flows::order(&format!("{problem} --scheme {method}"), 400);
        assert!((seen - expected).abs() < 0.15, "{method}: {seen}");
    }
}

#[test]
fn what_cannot_be_physical_is_refused_or_stopped() {
    let folder = Folder::new();
    for (status, options, words) in [
        (2, "--equation euler --initial 'x - 0.5; 0; 1'", "cell 0"),
        (2, "--equation euler --initial '1; 0'", "rho, vx, p"),
        (2, "--equation eular --initial 1", "euler"),
        (2, "--equation burgers --initial x --vx 1", "--vx"),
        (1, "--equation shallow-water --initial 'x < 0.5; 0'", "cell"),
        (1, "--initial 2 --source 'u^2'", "t = "),
    ] {
        folder.fails(status, &format!("run --cells 20 --output out.npy {options}"), words);
        assert!(!folder.path("out.npy").exists());
    }
}

#[test]
fn case_files_are_checked_and_overridden() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("sub")).unwrap();
    folder.write("sub/start.csv", "0\n1\n0\n0\n");
    folder.write("sub/case.toml", "\u{feff}initial = 'start.csv'\r\ncourant = 0.5\r\nsteps = 8\r\ndomain = [0, 2]\r\nallow_unstable = false\r\noutput = 'end.npy'\r\n");
    let summary = folder.json("run sub/case.toml --dt 0.5 --time 1");
    assert_eq!((number(&summary["steps"]), folder.array("sub/end.npy")), (2.0, vec![0.0, 0.0, 0.0, 1.0]));
    folder.write("typo.toml", "corant = 0.5");
    folder.fails(2, "run typo.toml", "courant");
    folder.write("kind.toml", "cells = 'many'");
    folder.fails(2, "run kind.toml", "cells");
}
