//! Steinle (1993): a pulse carried ten times round a periodic line.

use std::collections::HashMap;

use scheme_core::measures::{Errors, Pulse};

use scheme_tests::support::{Row, plan, table};

fn pulse(row: &Row) -> Vec<f64> {
    let cells = row.cells.unwrap();
    let shape = |x: f64| match row.problem.as_str() {
        "gaussian" => (-400.0 * (x - 0.5).powi(2)).exp(),
        _ => 10.0 * (0.01 - (x - 0.5).powi(2)).max(0.0).sqrt(),
    };
    (1..=cells).map(|j| shape(j as f64 / cells as f64)).collect()
}

/// Holds each row to the stated tolerance, and returns how many there were.
fn reproduce(rows: impl Iterator<Item = Row>) -> usize {
    let mut runs = HashMap::new();
    let check = |row: Row| {
        let key = format!("{:?}", (&row.scheme, &row.problem, row.cells, row.courant));
        let (errors, pulse): (Errors, Pulse) = *runs.entry(key).or_insert_with(|| {
            // The extrapolated (2,2) scheme is slightly unstable.
            let field = row.run(plan(&row.scheme, 0.0).allow_unstable(true), pulse(&row));
            (Errors::between(&field, &pulse(&row)), Pulse::measure(&field, &pulse(&row)).unwrap())
        });
        let measured = match row.measure.as_str() {
            "rms_error" => errors.rms,
            "max_error" => errors.max,
            "minimum" => pulse.minimum,
            "sum_negative" => pulse.sum_negative,
            "moment1_error" | "first_moment_error" => pulse.moment1_error,
            "moment2_error" | "second_moment_error" => pulse.moment2_error,
            "moment3_error" | "third_moment_error" => pulse.moment3_error,
            "peak_shift" => pulse.peak_shift,
            "peak_height" => pulse.peak_height,
            other => panic!("unknown measure {other}"),
        };
        row.expect_within(measured, 1e-4 * row.value().abs() + 1e-10);
    };
    rows.map(check).count()
}

#[test]
fn the_periodic_linear_tables_reproduce() {
    assert_eq!(
        reproduce(table("steinle-linear").into_iter().filter(|row| row.problem != "inflow_semi_ellipse")),
        521
    );
}

#[test]
fn the_periodic_tables_of_limited_stencils_reproduce() {
    let is_stencil = |name: &str| {
        name.ends_with("_fct") || ["van_leer_2", "yee_explicit_tvd", "first_order_upwind"].contains(&name)
    };
    let rows = table("steinle-positive")
        .into_iter()
        .filter(|row| is_stencil(&row.scheme) && !row.problem.ends_with("velocity"));
    assert_eq!(reproduce(rows.map(|row| Row { scheme: row.scheme.replace("first_order_", ""), ..row })), 184);
}
