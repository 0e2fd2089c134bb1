//! What the classical methods promise, and what they do not.

use std::f64::consts::TAU;

use scheme_core::measures::{Errors, Sum};
use scheme_core::methods::{Split, shapiro, shapiro_grid};
use scheme_core::{Boundary, Float, verify};
use scheme_tests::support::{advanced, assert_close, noise, plan, table};

use crate::common::{BOUNDARIES, carried, method, range, sampled, staircase};

pub const CLASSICAL: [&str; 13] = [
    "phoenical_lpe_shasta",
    "implicit_lpe_shasta",
    "revfct",
    "cn2pos",
    "revpos",
    "van_leer_1",
    "self_adjusting_hybrid",
    "smolarkiewicz",
    "smolarkiewicz_scaled",
    "smolarkiewicz_3_pass",
    "smolarkiewicz_scaled_3_pass",
    "mpdata",
    "mpdata_superbee",
];

fn square() -> Vec<f64> {
    (0..100).map(|cell| f64::from((20..40).contains(&cell))).collect()
}

#[test]
fn each_is_verified() {
    for name in CLASSICAL.into_iter().chain(["cn4_fct", "van_leer_2", "leapfrog + fct", "ns3", "ab3_4"]) {
        let report = verify::method(&method(name)).unwrap();
        assert!(report.passed(), "{name}\n{report}");
    }
}

#[test]
fn mpdata_reproduces_on_the_square() {
    let rows =
        table("hudson").into_iter().filter(|row| row.problem == "square" && row.scheme.starts_with("MPDATA"));
    let check = |row: scheme_tests::support::Row| {
        row.expect(
            Errors::between(&row.run(plan(&row.scheme.replace(' ', "_"), 0.0), square()), &square()).l1,
        );
    };
    assert_eq!(rows.map(check).count(), 2);
}

#[test]
fn bounds_and_signs_hold_where_they_are_promised() {
    let mut rng = fastrand::Rng::with_seed(4);
    let bounded = [
        ("phoenical_lpe_shasta", 0.0, 0.5),
        ("implicit_lpe_shasta", 0.0, 0.5),
        ("cn2pos", 0.0, 2.0),
        ("revpos", 0.0, 1.0),
        ("van_leer_1", 0.34, 0.75),
        ("van_leer_2", 0.0, 1.0),
        ("ns5 + fct", 0.0, 6.0),
        ("ab3 + fct", 0.0, 3.0),
        ("leapfrog + fct", 0.0, 3.0),
    ];
    let positive =
        CLASSICAL[7..].iter().map(|&name| (name, 0.0, 1.0)).chain([("self_adjusting_hybrid", 0.25, 0.85)]);
    for (index, (name, low, high)) in bounded.into_iter().chain(positive).enumerate() {
        let method = method(name);
        for _ in 0..60 {
            let c = (low + (high - low) * rng.f64()) * if rng.bool() { 1.0 } else { -1.0 };
            let before = staircase(41, &mut rng);
            let (least, most) =
                range(&carried(method.clone(), Boundary::Periodic, &[c; 42], &before, rng.u64(1..6)));
            assert!(least >= -1e-13, "{name} at {c}: {least}");
            assert!(index >= bounded.len() || most <= range(&before).1 + 1e-13, "{name} at {c}: {most}");
        }
    }
}

#[test]
fn each_caveat_has_its_counter_example() {
    let after = |name: &str, c: f64, field: &[f64], steps: u64| {
        assert!(method(name).caveat().is_some());
        range(&advanced::<f64>(&plan(name, c), field, steps))
    };
    assert!(after("revfct", 0.4, &square(), 3).0 < -1e-3);
    assert!(after("van_leer_1", 0.1, &[0.0, 0.0, 1.0, 3.0, 3.0, 0.0], 5).0 < -1e-3);
    assert!(after("self_adjusting_hybrid", 0.1, &square(), 20).0 < -1e-3);
    let overshoot = 0.4f64.powi(2) * 0.6f64.powi(2) / 1.4;
    assert!((after("smolarkiewicz", 0.4, &square(), 1).1 - 1.0 - overshoot).abs() < 1e-15);
    assert!((after("mpdata", 0.5, &square(), 200).1 - 1.022).abs() < 5e-4);
    assert!((after("mpdata_superbee", 0.5, &square(), 200).1 - 1.149).abs() < 5e-4);
}

#[test]
fn none_depends_on_the_units_or_overflows() {
    let mut rng = fastrand::Rng::with_seed(5);
    for name in CLASSICAL.into_iter().chain(["cn4_fct", "van_leer_2", "holly_preissmann"]) {
        let method = method(name);
        for boundary in BOUNDARIES {
            let run =
                |field: &[f64]| carried(method.clone(), boundary, &vec![0.4; field.len() + 1], field, 3);
            let field = staircase(30, &mut rng);
            for scale in [(-200f64).exp2(), 200f64.exp2(), (f64::LIMIT / 8.0).log2().floor().exp2()] {
                let scaled = |field: &[f64]| field.iter().map(|value| value * scale).collect::<Vec<_>>();
                assert_eq!(run(&scaled(&field)), scaled(&run(&field)), "{name}");
            }
            assert!(run(&[1600.0, 1600.0, 0.0, -1.36e-307, 0.0, 0.0]).iter().all(|value| value.is_finite()));
        }
    }
}

#[test]
fn smolarkiewicz_refuses_negative_data() {
    let mut split = Split::new(method("smolarkiewicz"), &[3], &[Boundary::Open]).unwrap();
    let mut refusal = |mut field: [f64; 3], inflow: f64| {
        split.step(&mut field, &[&[0.4; 4]], &|_, _, _| inflow).unwrap_err().to_string()
    };
    assert!(refusal([1.0, 0.0, -0.5], 0.0).starts_with("cell 2 holds -5e-1"));
    assert!(refusal([1.0; 3], -1.0).contains("inflow"));
}

#[test]
fn the_shapiro_filter_has_its_weights_and_response() {
    let mut spike = [0.0f32; 9];
    spike[4] = 256.0;
    shapiro(&mut spike, Boundary::Periodic);
    assert_eq!(spike, [-1.0, 8.0, -28.0, 56.0, 186.0, 56.0, -28.0, 8.0, -1.0]);
    for cells in 1..12 {
        // A cosine is a wave of a line between walls too.
        for (boundary, turn) in
            [(Boundary::Periodic, TAU), (Boundary::Wall, TAU / 2.0), (Boundary::Open, TAU)]
        {
            let wave = |size: f64| sampled(cells, cells, 0.5, |x| size * (turn * x).cos());
            let mut line = wave(1.0);
            shapiro(&mut line, boundary);
            assert_close(&line, &wave(1.0 - (turn / cells as f64 / 2.0).sin().powi(8)), 1e-14, boundary);
        }
    }
}

#[test]
fn the_shapiro_filter_acts_along_each_axis() {
    let (mut across, mut down) = (noise(7, 1), noise(5, 2));
    let product = |across: &[f64], down: &[f64]| {
        down.iter().flat_map(|y| across.iter().map(move |x| x * y)).collect::<Vec<_>>()
    };
    let mut field = product(&across, &down);
    let mass = Sum::of(&field);
    shapiro_grid(&mut field, &[7, 5], &[Boundary::Periodic, Boundary::Wall]).unwrap();
    shapiro(&mut across, Boundary::Periodic);
    shapiro(&mut down, Boundary::Wall);
    assert_close(&field, &product(&across, &down), 1e-15, "grid");
    assert!((Sum::of(&field) - mass).abs() < 1e-15);
    assert!(shapiro_grid(&mut field, &[7, 4], &[Boundary::Wall; 2]).is_err());
}
