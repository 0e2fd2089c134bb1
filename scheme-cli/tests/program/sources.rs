//! Sources are integrated to a tolerance, or are warned of.

use std::f64::consts::PI;

use crate::support::{Folder, number};

/// Each step may err by 1e-6, and these runs take a hundred or so where the source is fast.
const TOLERANCE: f64 = 1e-4;

#[test]
fn a_source_follows_its_exact_solution_whatever_the_step() {
    let folder = Folder::new();
    for (initial, source, exact) in [
        (1.0, "-3*u", (-3f64).exp()),
        (1.0, "20*u", 20f64.exp()),
        (1.0, "-1e9*u", 0.0),
        (1.0, "0.9*u^2", 10.0),
        (1.0, "-1e4*u^2", 1.0 / 10001.0),
        (0.01, "8*u*(1 - u)", 1.0 / (1.0 + 99.0 * (-8f64).exp())),
        (0.501, "1e6*u*(1 - u)*(u - 0.5)", 1.0),
        (0.0, "1e5*(cos(10*t) - u)", 10f64.cos() + 1e-4 * 10f64.sin()),
        // These run out, and must not go on past 0.
        (1.0, "-5*u/(1e-6 + u)", 0.0),
        (1.0, "-5*sqrt(u)", 0.0),
        (1.0, "-5*(u > 0)", 0.0),
        (1.0, "-5*(u > 0.3)", 0.3),
        (1.0, "-5*sign(u)", 0.0),
        (1.0, "if(u < 0.5, 1, -2)", 0.5),
        // These fall between the times that a step would sample.
        (0.0, "1e4*(0.3 < t < 0.3001)", 1.0),
        (0.0, "exp(-((t - 0.37)/1e-5)^2)/1e-5", PI.sqrt()),
        (0.0, "100*(mod(t, 0.01) < 1e-4)", 1.0),
        (0.0, "100*(mod(t, 0.013) < 1e-4)", 0.77),
        (1.0, "-1e4*u*(abs(t - 0.6) < 1e-4)", (-2f64).exp()),
        (0.0, "floor(10*t)", 4.5),
        (0.0, "sin(200*t)^2", 0.5 - 400f64.sin() / 800.0),
    ] {
        for step in ["", "--dt 1", "--dt 0.03"] {
            let run = folder
                .quietly(&format!("run --cells 3 --vx 0 --initial {initial} --source '{source}' {step}"));
            let error = (number(&run["max"]) - exact).abs();
            assert!(error <= TOLERANCE * exact.abs() + 1e-12, "{source} {step}: {}", run["max"]);
        }
    }
}

#[test]
fn a_system_has_the_same_integrator() {
    let folder = Folder::new();
    let value =
        |options: &str, variable: usize| number(&folder.quietly(options)["variables"][variable]["max"]);
    let decay =
        value("run --equation acoustics --initial '1;0' --cells 50 --source '-500*p;0' --time 0.1", 0);
    assert!((decay / (-50f64).exp() - 1.0).abs() < TOLERANCE, "{decay}");

    // An inertial oscillation, of five radians a step.
    let coriolis =
        "run --equation shallow-water --initial '1;0.1;0' --cells 2,2 --source '0;50*hvy;-50*hvx' --dt 0.1";
    assert!((value(coriolis, 1) - 0.1 * 50f64.cos()).abs() < 0.1 * TOLERANCE);
    assert!((value(coriolis, 2) + 0.1 * 50f64.sin()).abs() < 0.1 * TOLERANCE);

    // Quadratic drag, in a primitive variable.
    let drag =
        value("run --equation shallow-water --initial '2;1' --cells 4 --source '0;-900*h*vx*abs(vx)'", 1);
    assert!((drag * 901.0 - 1.0).abs() < TOLERANCE, "{drag}");
}

#[test]
fn a_burst_that_speeds_up_the_waves_shortens_the_step() {
    let blast = "run --equation euler --initial '1;0;1' --cells 100 --time 0.11 \
                 --source '0;0;1e8*(0.1002 < t < 0.1003)*(0.4 < x < 0.6)'";
    let energy = number(&Folder::new().quietly(blast)["variables"][2]["mass_final"]);
    assert!((energy / (2.5 + 2000.0) - 1.0).abs() < TOLERANCE, "{energy}");
}

#[test]
fn threads_do_not_change_a_stiff_source() {
    let folder = Folder::new();
    let run = "run --cells 120,110 --initial 'x*y' --source '900*u*(1 - u)*(u - 0.4) + (t > x/100)' --steps 3 --dt 0.005";
    for threads in [1, 3] {
        folder.json(&format!("{run} --threads {threads} --output {threads}.npy"));
    }
    assert_eq!(folder.read("1.npy"), folder.read("3.npy"));
}

#[test]
fn a_source_that_the_grid_misjudges_is_warned_of() {
    let folder = Folder::new();
    for narrow in [
        "--cells 20 --source 'exp(-((x - 0.525)/0.005)^2)'",
        "--cells 20 --source 'abs(x - 0.5123) < 1e-6'",
        "--cells 64 --source '0.3 < x < 0.4'",
        "--cells 20 --source '-u*1e3*(abs(x - 0.31) < 1e-3)'",
        "--cells 20,20 --source 'exp(-((x - 0.31)^2 + (y - 0.7)^2)/1e-7)*(0.5 < t < 0.501)'",
        "--cells 20 --source '288 - u + (abs(x - 0.31) < 1e-3)'",
        "--cells 20 --equation burgers --source 'abs(x - 0.5) < 0.01'",
    ] {
        folder.warns(&format!("run --initial 1 {narrow}"), "--cells");
    }
    for resolved in [
        "--cells 100 --source '0.3 < x < 0.4'",
        "--cells 32,32 --source 'exp(-100*((x - 0.5)^2 + (y - 0.5)^2)) - u'",
        "--cells 10 --source 'sin(2*pi*(x - t))'",
        "--cells 50 --source '-50*(x > 0.9)*u'",
    ] {
        folder.quietly(&format!("run --initial 1 {resolved}"));
    }
}

#[test]
fn what_cannot_be_integrated_stops_or_is_warned_of() {
    let folder = Folder::new();
    folder.fails(1, "run --cells 3 --initial 1 --source 'u^2' --time 2", "at t = 1 the source blew up");
    folder.fails(1, "run --cells 3 --initial 1 --source 'sqrt(0.5 - t)'", "not a number");
    folder.fails(1, "run --cells 3 --initial 1 --source 1 --bounds 0:1", "outside the bounds");
    folder.fails(1, "run --cells 3 --initial -5 --source '-0.01*sqrt(u)'", "not a number");
    folder.warns(
        "run --cells 3 --equation acoustics --initial '1;0' --source 'if(p < 0.5, 1, -1);p' --dt 0.1",
        "--dt",
    );
    folder.warns("run --cells 10 --initial 400 --source 1e-4 --time 2000 --precision f32", "--precision f64");
    folder.quietly("run --cells 10 --initial 400 --source -u --precision f32");
}

#[test]
fn only_a_source_that_drives_a_front_is_called_stiff() {
    let folder = Folder::new();
    let river = "run --cells 50 --boundary open --inflow 1 --limiter mp --time 0.3";
    folder.warns(&format!("{river} --initial 'x < 0.3' --source '1000*u*(1 - u)*(u - 0.5)'"), "front");
    folder.quietly(&format!("{river} --initial 0 --source '-2*u/(0.01 + u)'"));
    folder.quietly("run --cells 50 --vx 0.01 --initial 0.1 --source 'u*(1 - u)' --time 5");
}

#[test]
fn an_inflow_or_an_initial_field_that_the_grid_misjudges_is_warned_of() {
    let folder = Folder::new();
    let channel = "run --cells 10,20 --boundary open,wall --initial 0 --inflow";
    folder.warns(&format!("{channel} 'abs(y - 0.5) < 0.01'"), "the inflow is too narrow");
    folder.warns(&format!("{channel} 'y < 0.07'"), "the inflow is too narrow");
    folder.quietly(&format!("{channel} 'y*(1 - y)'"));
    folder.warns("run --cells 100 --initial '1000*(abs(x - 0.203) < 5e-4)'", "narrower than a cell");
    folder.warns(
        "run --cells 20,20 --initial '15 + (hypot(x - 0.31, y - 0.52) < 0.005)'",
        "narrower than a cell",
    );
    folder.quietly("run --cells 100 --initial '0.2 < x < 0.21'");
}
