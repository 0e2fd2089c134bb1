use std::f64::consts::TAU;

use serde_json::json;

use crate::support::{Folder, json, number};

const LELE6: &str = "stencil(points = -2..=2, derivative = 1, compact = -1..=1)";

#[test]
fn derive_gives_a_stencil_in_exact_strings() {
    let compact = json("derive lele6");
    assert_eq!(compact["weights"], json!({"-2": "-1/36", "-1": "-7/9", "0": "0", "1": "7/9", "2": "1/36"}));
    assert_eq!(compact["compact"], json!({"-1": "1/3", "0": "1", "1": "1/3"}));
    assert_eq!(compact["error"], json!({"derivative": 7, "coefficient": "1/1260"}));
    assert_eq!(compact["order"], 6);
    assert_eq!(json(&format!("derive '{LELE6}'"))["weights"], compact["weights"]);

    let stepped = |space: &str| json(&format!("derive 'space = {space}, time = rk3'"))["weights"].clone();
    assert_eq!([stepped("lele6"), stepped("stencil(lele6)")], [stepped(LELE6), stepped(LELE6)]);

    let ghost = json("derive 'points = 0..=2, slopes = [0], at = -1'");
    assert_eq!(ghost["slopes"], json!({"0": "-3"}));
    assert!(ghost.get("compact").is_none());
    assert_eq!(json("derive 'edges = [0, 1, 3, 7, 15], at = 3'")["weights"]["3"], "-1/105");
    let closed = json("derive 'staggered4, closures'");
    assert_eq!(closed["weights"]["-3/2"], "1/24");
    assert_eq!(closed["closures"]["lower"][0]["weights"]["0"], "-11/12");
}

#[test]
fn a_stencil_is_listed_verified_and_reported() {
    let folder = Folder::new();
    let listed = json("list");
    for stencil in listed["stencils"].as_array().unwrap() {
        assert!(listed["schemes"].as_array().unwrap().iter().all(|scheme| scheme["name"] != stencil["name"]));
    }
    assert_eq!(json("verify 'cells = -2..=2, uneven, closures'")["passed"], true);
    assert_eq!(folder.mepde("verify lele6 --order 7").status, 1);
    for (subjects, with_schemes) in [("lele6 shapiro4", false), ("upwind3 lele6 shapiro4", true)] {
        folder.json(&format!("report {subjects} --output page.html"));
        let page = String::from_utf8(folder.read("page.html")).unwrap();
        assert!(
            page.contains("id=\"wavenumber\"") && page.contains("id=\"transfer\"") && !page.contains("NaN")
        );
        assert_eq!(page.contains("id=\"pulse\""), with_schemes);
    }
}

#[test]
fn what_needs_a_step_in_time_refuses_a_stencil() {
    let folder = Folder::new();
    folder.fails(2, "run --scheme lele6 --initial x --cells 8", "space = stencil(points");
    folder.fails(2, "derive lele6 --courant 0.5", "no Courant number");
    folder.fails(2, "verify lele6 --limiter fct", "leave out");
}

/// A sine is multiplied in each step by the time method's polynomial in `-i c k* dx`.
#[test]
fn a_compact_scheme_advects_a_wave_as_its_stages_would() {
    let folder = Folder::new();
    let (cells, steps, c) = (24, 50, 1.25);
    let wave = format!("--initial 'sin(8*pi*x)' --cells {cells} --courant {c} --steps");
    let run = |steps: usize| {
        folder.json(&format!("run --scheme 'space = {LELE6}, time = rk4' {wave} {steps} --output u.npy"));
        let field = folder.array("u.npy");
        (field.iter().map(|u| u * u).sum::<f64>() / cells as f64).sqrt()
    };
    let k = 4.0 * TAU / cells as f64;
    let y = c * (14.0 / 9.0 * k.sin() + (2.0 * k).sin() / 18.0) / (1.0 + 2.0 / 3.0 * k.cos());
    let gain = (1.0 - y * y / 2.0 + y.powi(4) / 24.0).hypot(y - y.powi(3) / 6.0);
    // Rounding, in 200 solves.
    assert!((run(steps + 1) / run(1) / gain.powi(steps as i32) - 1.0).abs() < 1e-12);
    let limit = number(&json(&format!("derive 'space = {LELE6}, time = rk4'"))["stable"][0]["max"]);
    assert!((limit - 1.421719).abs() < 1e-6);
}

/// With the four stages multiplied out, this band would be singular in `f32`.
#[test]
fn a_pentadiagonal_scheme_keeps_single_precision_on_any_tiles() {
    let scheme = "space = stencil(points = -3..=3, derivative = 1, compact = -2..=2), time = rk4";
    for cells in [100, 40_000] {
        let case = format!("--initial '1 + sin(4*pi*x)' --cells {cells} --vx -1 --courant 0.5 --steps 40");
        let summary = json(&format!("run --scheme '{scheme}' {case} --precision f32"));
        // Each of 40 steps rounds by 1e-7, which the band's condition number of 21 may magnify.
        assert!(number(&summary["error"]["max"]) < 40.0 * 21.0 * 1e-7, "{cells}: {}", summary["error"]);
    }
}
