//! The tables of Steinle (1993), chapters 3 to 6.

use std::collections::HashMap;
use std::f64::consts::TAU;

use scheme_core::Boundary;
use scheme_core::measures::{Errors, Pulse};
use scheme_core::methods::Split;
use scheme_tests::support::{Row, plan, table};

use crate::classical::CLASSICAL;
use crate::common::{carried, gaussian, method, range, sampled, semi_ellipse};

fn pulse(problem: &str, cells: usize) -> Vec<f64> {
    sampled(
        cells,
        cells,
        1.0,
        |x| if problem == "gaussian" { gaussian(x - 0.5) } else { semi_ellipse(x - 0.5) },
    )
}

/// Returns how many rows there were.
fn periodic_rows(has_size: impl Fn(usize) -> bool) -> usize {
    // On a plateau, rounding decides which point is the peak.
    let is_tied = |row: &Row| {
        ["implicit_lpe_shasta", "revpos"].contains(&&*row.scheme)
            && ["peak_shift", "second_moment_error", "third_moment_error"].contains(&&*row.measure)
    };
    let is_ours = |row: &Row| CLASSICAL.contains(&&*row.scheme) && !row.problem.ends_with("velocity");
    let mut runs = HashMap::new();
    let check = |row: Row| {
        let exact = pulse(&row.problem, row.cells.unwrap());
        let key = (row.scheme.clone(), row.problem.clone(), row.cells);
        let field = runs.entry(key).or_insert_with(|| row.run(plan(&row.scheme, 0.0), exact.clone()));
        let (errors, pulse) = (Errors::between(field, &exact), Pulse::measure(field, &exact).unwrap());
        let measured = match &*row.measure {
            "rms_error" => errors.rms,
            "max_error" => errors.max,
            "first_moment_error" => pulse.moment1_error,
            "second_moment_error" => pulse.moment2_error,
            "third_moment_error" => pulse.moment3_error,
            "peak_shift" => pulse.peak_shift,
            "peak_height" => {
                // Of the points that tie for the peak, any may have been taken.
                let is_top = |u: &&[f64]| u[1] >= range(field).1 - 1e-12;
                let height = |u: &[f64]| u[1] - (u[0] - u[2]).powi(2) / (8.0 * (u[0] - 2.0 * u[1] + u[2]));
                let miss = |height: &f64| (height - row.value()).abs();
                field
                    .windows(3)
                    .filter(is_top)
                    .map(height)
                    .min_by(|a, b| miss(a).total_cmp(&miss(b)))
                    .unwrap()
            }
            other => panic!("unknown measure {other}"),
        };
        row.expect_within(measured, 1e-4 * row.value().abs() + 1e-10);
    };
    let rows = table("steinle-positive").into_iter();
    rows.filter(|row| is_ours(row) && !is_tied(row) && has_size(row.cells.unwrap())).map(check).count()
}

#[test]
fn the_periodic_rows_reproduce() {
    assert_eq!(periodic_rows(|cells| cells <= 200), 208);
}

#[test]
#[ignore = "slow"]
fn the_periodic_rows_on_fine_grids_reproduce() {
    assert_eq!(periodic_rows(|cells| cells > 200), 52);
}

#[test]
fn the_variable_velocity_rows_reproduce() {
    let check = |row: Row| {
        let (cells, steps, is_slowing) =
            (row.cells.unwrap(), row.steps.unwrap(), row.problem == "decreasing_velocity");
        let ratio = row.courant.unwrap() / (if is_slowing { 1.01 } else { 1.0 } + 0.5 / cells as f64);
        let courant = sampled(cells + 1, cells, 0.5, |x| ratio * if is_slowing { 1.01 - x } else { x });
        let exact = |t: f64| {
            sampled(cells, cells, 1.0, |x| match is_slowing {
                true => t.exp() * semi_ellipse((x - 1.01) * t.exp() + 1.01 - 0.2),
                false => (-t).exp() * gaussian(x * (-t).exp() - 0.6),
            })
        };
        let field = carried(method(&row.scheme), Boundary::Open, &courant, &exact(0.0), steps);
        let rms = Errors::between(&field, &exact(steps as f64 * ratio / cells as f64)).rms;
        let measured = rms * if is_slowing { 100.0 } else { 1.0 };
        row.expect_within(measured, 1e-4 * row.value().abs() + 1e-10);
    };
    assert_eq!(
        table("steinle-positive")
            .into_iter()
            .filter(|row| row.problem.ends_with("velocity"))
            .map(check)
            .count(),
        59
    );
}

#[test]
fn the_inflow_closure_reproduces() {
    let mut split = Split::new(method("upwind5"), &[100], &[Boundary::Open]).unwrap();
    let mut field = [0.0; 100];
    for step in 0..200 {
        split
            .step(&mut field, &[&[0.4; 101]], &|_, _, _| semi_ellipse(0.5 - 0.004 * f64::from(step)))
            .unwrap();
    }
    let errors = Errors::between(&field[..18], &[0.0; 18]);
    let first = 1 + field.iter().position(|value| value.abs() > 1e-4).unwrap();
    let rows: Vec<_> =
        table("steinle-linear").into_iter().filter(|row| row.scheme == "upwind5_bc_upwind1").collect();
    assert_eq!(rows.len(), 3);
    rows.iter().zip([errors.rms, errors.max, first as f64]).for_each(|(row, measured)| row.expect(measured));
}

#[test]
fn fct_runs_beyond_a_courant_number_of_one() {
    let published = [
        (0.8, 0.0133, 0.0341),
        (1.25, 0.0311, 0.0357),
        (2.0, 0.0176, 0.00587),
        (2.5, 0.0522, 0.0401),
        (5.0, 0.118, 0.0982),
    ];
    for (c, smooth, sharp) in published {
        for (problem, expected) in [("gaussian", smooth), ("semi_ellipse", sharp)] {
            let exact = pulse(problem, 100);
            let field =
                carried(method("cn4_fct"), Boundary::Periodic, &[c; 101], &exact, (1000.0 / c) as u64);
            let rms = Errors::between(&field, &exact).rms;
            // The figures have three digits.
            assert!(
                (rms / expected - 1.0).abs() < 5e-3 && range(&field).0 > -1e-13,
                "{problem} at {c}: {rms}"
            );
        }
    }
}

#[test]
fn fct_is_accurate_where_only_part_of_the_flow_is_fast() {
    let exact = pulse("gaussian", 400);
    // One circuit takes 2/sqrt(3).
    let courant = sampled(401, 400, 0.5, |x| (1.0 + (TAU * x).sin() / 2.0) * 2.0 / 3f64.sqrt());
    let rms =
        |name| Errors::between(&carried(method(name), Boundary::Periodic, &courant, &exact, 400), &exact).rms;
    assert!((rms("cn4_fct") - 0.0070).abs() < 5e-5, "{}", rms("cn4_fct"));
    assert!(rms("ns4 + fct") < 0.0070 && rms("ns5 + fct") < 0.0070);
    // Unlimited, one circuit is accurate, but noise grows in a long run.
    let split = || Split::new(method("ctcs4"), &[400], &[Boundary::Periodic]).unwrap();
    let (mut careful, mut bold, mut field) = (split(), split().allow_unstable(true), exact.clone());
    assert!(
        careful.step(&mut field, &[&courant], &|_, _, _| 0.0).unwrap_err().to_string().contains("use fct")
    );
    (0..400).for_each(|_| _ = bold.step(&mut field, &[&courant], &|_, _, _| 0.0).unwrap());
    assert!(Errors::between(&field, &exact).rms < 1e-4);
}
