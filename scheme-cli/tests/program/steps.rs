//! A step that is chosen respects what comes later, and one that is given is warned of if it does not.

use crate::support::{Folder, number};

#[test]
fn an_inflow_that_starts_later_brings_its_mass() {
    let folder = Folder::new();
    // Burgers' flux is half the square of the inflow.
    for (options, mass) in [
        ("--equation burgers --cells 70 --inflow '0.13 < t < 0.377'", 0.1235),
        ("--equation burgers --cells 100 --inflow 'exp(-((t - 0.3)/0.03)^2)'", 0.018800),
        ("--cells 100 --inflow '0.5 < t < 0.5013'", 0.0013),
        ("--cells 20,4 --inflow '0.51 < t < 0.523'", 0.013),
        ("--cells 40 --inflow '0.51 < t < 0.523' --scheme mpdata", 0.013),
    ] {
        let run = folder.quietly(&format!("run --initial 0 --boundary open --time 0.7 {options}"));
        // A step may misjudge an inflow by 0.2%, and a wave's speed is the inflow's only as the cells get fine.
        assert!((number(&run["mass_final"]) / mass - 1.0).abs() < 0.02, "{options}: {}", run["mass_final"]);
    }
}

#[test]
fn a_velocity_that_changes_later_sets_the_step() {
    let folder = Folder::new();
    for (speed, distance) in [
        ("t", "t^2/2"),
        ("0.001 + sin(pi*t)", "0.001*t - (cos(pi*t) - 1)/pi"),
        ("1 + sin(300*t)", "t - (cos(300*t) - 1)/300"),
        ("0.1 + 20*(0.41 < t < 0.43)", "0.1*t + 0.4"),
    ] {
        for grid in ["50", "50,2"] {
            let run = folder.quietly(&format!(
                "run --cells {grid} --initial 'sin(2*pi*x)' --vx '{speed}' --exact 'sin(2*pi*(x - ({distance})))'"
            ));
            // A step may misjudge the distance by 0.2%, which is this much of a wave's phase.
            assert!(number(&run["error"]["max"]) < 0.02, "{speed} on {grid}: {}", run["error"]);
        }
    }
    // This method cannot take steps past its CFL limit.
    assert!(
        number(&folder.quietly("run --cells 50 --initial 1 --vx '1 + t' --scheme mpdata")["courant"]) <= 1.0
    );
}

#[test]
fn a_fast_source_shortens_a_chosen_step_alone() {
    let folder = Folder::new();
    let dt = |options: &str| number(&folder.quietly(&format!("run --cells 10 --initial 1 {options}"))["dt"]);
    assert_eq!(dt("--source -u"), dt(""));
    assert_eq!(dt("--source -50*u"), 0.01);
    assert_eq!(dt("--source -50*u --courant 0.8"), dt(""));
    assert_eq!(dt("--source -1e9*u"), 0.001);
}

#[test]
fn a_chosen_step_follows_a_source_that_moves_or_diffuses() {
    let folder = Folder::new();
    let ship = "run --cells 200 --vx 0.001 --initial 0 --source 'abs(x - 0.1 - 0.72*t) < 0.01'";
    let wake = folder.quietly(ship);
    assert!((number(&wake["mass_final"]) / 0.02 - 1.0).abs() < 1e-3, "{}", wake["mass_final"]);
    folder.warns(&format!("{ship} --dt 0.2"), "the source moves");

    // Steady states: of a wave that diffusion damps, and of settling onto a bed, whose lowest cell has 50 (1 - exp(-0.2)).
    let wave = "run --cells 100 --vx 0.001 --diffusivity 0.01 --initial 0 --source 'cos(2*pi*x)' --time 50";
    let bed =
        "run --cells 50 --domain 0:10 --vx -0.01 --diffusivity 0.01 --boundary wall --initial 1 --time 8640";
    for (options, exact) in [(wave, 2.5330), (bed, 9.0639)] {
        let highest = number(&folder.quietly(options)["max"]);
        assert!((highest / exact - 1.0).abs() < 0.015, "{options}: {highest}");
    }
    folder.warns(&format!("{wave} --dt 8"), "or diffuses");
}

#[test]
fn a_source_is_judged_on_what_flows_in_and_not_where_nothing_is() {
    let folder = Folder::new();
    // The steady mass is the inflow times the speed, over the rate of decay.
    let river = folder.quietly("run --cells 20 --boundary open --initial 0 --inflow 1 --source -100*u");
    assert!((number(&river["mass_final"]) / 0.01 - 1.0).abs() < 0.015, "{}", river["mass_final"]);
    let sponge =
        folder.quietly("run --cells 100 --initial '0.1 < x < 0.2' --source '-1000*(x > 0.9)*u' --time 0.4");
    assert_eq!(sponge["steps"], 50);
}

#[test]
fn an_inflow_that_stops_as_the_run_ends_is_steady() {
    let run =
        Folder::new().quietly("run --cells 40 --boundary open --initial 0 --inflow 't < 0.5' --time 0.5");
    assert_eq!(run["steps"], 25);
}

#[test]
fn decay_that_starts_later_sets_the_step_and_a_longer_one_is_warned_of() {
    let folder = Folder::new();
    let river = "run --cells 20 --boundary open --initial 0 --inflow 1 --source '-200*u*(t > 0.5)' --time 2";
    // The steady mass is 1/200, and a step of half an e-folding time misjudges it by 1%.
    let mass = number(&folder.quietly(river)["mass_final"]);
    assert!((mass * 200.0 - 1.0).abs() < 0.015, "{mass}");
    folder.warns(&format!("{river} --courant 0.8"), "changes what flows in");
}

#[test]
fn a_late_spill_is_not_lost_in_a_long_record() {
    let folder = Folder::new();
    let river = "run --cells 20 --boundary open --initial 0 --time 100 --inflow";
    let mass = |inflow: &str| number(&folder.quietly(&format!("{river} '{inflow}'"))["mass_final"]);
    let spill = mass("1 + sin(t) + 100*(99.5 < t < 99.503)") - mass("1 + sin(t)");
    assert!((spill / 0.3 - 1.0).abs() < 0.02, "{spill}");
}

#[test]
fn a_given_step_that_misses_a_change_is_warned_of() {
    let folder = Folder::new();
    let pulse = "--initial 0 --boundary open --inflow '0.51 < t < 0.512'";
    folder.warns(&format!("run --cells 20,2 {pulse} --dt 0.04"), "the inflow changes too fast");
    folder.warns(
        &format!("run --cells 20 {pulse} --dt 0.04 --equation burgers"),
        "the inflow changes too fast",
    );
    folder.quietly(&format!("run --cells 20,2 {pulse} --dt 0.002"));
    folder.warns("run --cells 20,2 --initial x --vx 'cos(100*t)' --dt 0.04", "the velocity changes too fast");
    folder.warns("run --cells 20,2 --initial x --vx '(0.1 + t)*(1 + y)' --courant 0.5", "times as fast");
    folder.quietly("run --cells 20,2 --initial 0 --boundary open --inflow 'sin(2*pi*t)' --vx '1 + t'");
}

#[test]
fn a_restart_keeps_a_shortened_step() {
    let folder = Folder::new();
    for options in ["--cells 10 --source '-25*u^2'", "--cells 10 --equation burgers --source '-25*u^2'"] {
        let run = format!("run --initial '1 + sin(2*pi*x)' {options}");
        folder.json(&format!("{run} --steps 20 --output whole.npy"));
        folder.json(&format!("{run} --steps 9 --output half.nc"));
        folder.json("run --restart half.nc --steps 20 --output rest.npy");
        assert_eq!(folder.read("whole.npy"), folder.read("rest.npy"), "{options}");
    }
}
