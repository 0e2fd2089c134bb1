//! Fenton's (1982) methods of characteristics.

use std::f64::consts::TAU;

use scheme_core::Error;
use scheme_core::characteristics::{Characteristics, Fenton};
use scheme_core::measures::Errors;
use scheme_tests::support::{Row, assert_close, noise, table};

use crate::common::sampled;

fn line(name: &str, nodes: &[f64], period: Option<f64>) -> Characteristics {
    Characteristics::new(name.parse().unwrap(), nodes, period).unwrap()
}

/// The solution of `theta = start(x - t theta)`, by bisection.
fn steepened(start: impl Fn(f64) -> f64, x: f64, t: f64) -> f64 {
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if middle == start(x - t * middle) {
            (middle, middle)
        } else if middle < start(x - t * middle) {
            (middle, high)
        } else {
            (low, middle)
        }
    };
    (0..60).fold((-2.0, 2.0), halve).0
}

fn measure(row: &Row) -> f64 {
    let (cells, steps) = (row.cells.unwrap(), row.steps.unwrap());
    let even = || sampled(cells, cells, 0.0, |x| x);
    let (nodes, period, dt) = match &*row.problem {
        "F2" => (sampled(21, 20, 0.0, |q| 8.0 * q - 4.0), None, 0.1),
        "F2 clustered" => (sampled(21, 20, 0.0, |q| 4.0 * (2.0 * q - 1.0).powi(3)), None, 0.1),
        "F3" => (even(), Some(1.0), 0.3 / steps as f64),
        _ => (even(), Some(1.0), row.courant.unwrap() / cells as f64),
    };
    let exact = |x: f64, t: f64| match &*row.problem {
        "F1" => (1.0 - (20.0 * (x - t) - 8.0).abs() / 2.0).max(0.0),
        "sine" => (TAU * (x - t)).sin(),
        "F3" => steepened(|x| 1.0 + 0.2 * (TAU * x).sin(), x, t),
        _ => steepened(|x| -x.tanh(), x, t),
    };
    let at = |step: u64| nodes.iter().map(|&x| exact(x, step as f64 * dt)).collect::<Vec<_>>();
    let words: Vec<_> = row.scheme.split(' ').collect();
    let name = format!("{}_{}", words[usize::from(words.len() > 2)], words[words.len() - 1]);
    let (mut line, first) = (line(&name, &nodes, period), u64::from(name.starts_with("leapfrog")));
    if first > 0 {
        line.restore(&[vec![dt], at(0)].concat()).unwrap();
    }
    let (mut field, is_constant) = (at(first), ["F1", "sine"].contains(&&*row.problem));
    for step in first..steps {
        line.step(&mut field, step as f64 * dt, dt, |_, _, theta| if is_constant { 1.0 } else { theta })
            .unwrap();
    }
    Errors::between(&field, &at(steps)).max
}

#[test]
fn the_convective_rows_reproduce() {
    let is_ours = |row: &Row| row.scheme.starts_with("convective") && !row.scheme.contains("five-level");
    let check = |row: Row| row.expect_within(measure(&row), 5e-6 * row.value() + 1e-14);
    assert_eq!(table("fenton").into_iter().filter(is_ours).map(check).count(), 19);
}

#[test]
fn each_has_its_orders() {
    for method in Fenton::all() {
        let error = |cells: usize, swing: f64| {
            let (nodes, dt) = (sampled(cells, cells, 0.0, |x| x), 0.4 / cells as f64);
            // The field is constant along the paths on which this is.
            let phase = |x: f64, t: f64| TAU * x + swing * (TAU * x).sin() - TAU * (t + swing * t * t);
            let speed = |x: f64, t: f64, _| (1.0 + 2.0 * swing * t) / (1.0 + swing * (TAU * x).cos());
            let at = |t: f64| nodes.iter().map(|&x| phase(x, t).sin()).collect::<Vec<_>>();
            let (mut line, mut field) = (line(&method.to_string(), &nodes, Some(1.0)), at(0.0));
            (0..cells).for_each(|step| line.step(&mut field, step as f64 * dt, dt, speed).unwrap());
            Errors::between(&field, &at(0.4)).l1
        };
        let seen = |swing: f64| (error(45, swing) / error(90, swing)).log2();
        // These grids are coarse, so higher terms still add a little.
        let is_seen = |swing: f64, order: usize| (-0.1..0.5).contains(&(seen(swing) - order as f64));
        assert!(method.order().map_or(error(8, 0.0) < 1e-14, |order| is_seen(0.0, order)), "{method}");
        assert!(is_seen(0.3, method.varying_order()), "{method}");
    }
}

#[test]
fn a_spline_on_uneven_nodes_is_exact_for_polynomials() {
    for count in 1..9 {
        let nodes = sampled(count, 1, 0.0, |j| j + 0.3 * (j * j).sin());
        let polynomial = |x: f64| (0..count.min(4)).map(|power| (x - 1.0).powi(power as i32)).sum::<f64>();
        let (mut line, mut field) = (
            line("convective_spline", &nodes, None),
            nodes.iter().map(|&x| polynomial(x)).collect::<Vec<_>>(),
        );
        line.set_inflow([Some(9.0), Some(-9.0)]).unwrap();
        line.step(&mut field, 0.0, 0.25, |_, _, _| 1.0).unwrap();
        let expected: Vec<_> =
            nodes.iter().map(|&x| if x < 0.25 { 9.0 } else { polynomial(x - 0.25) }).collect();
        assert_close(&field, &expected, 1e-12, count);
    }
}

#[test]
fn a_wave_leaves_an_open_line() {
    for method in Fenton::all().map(|method| method.to_string()).filter(|name| !name.ends_with("fourier")) {
        for c in [0.4, 0.9, 1.4, 2.3] {
            let nodes = sampled(30, 1, 0.0, |x| x);
            let (mut line, mut field) =
                (line(&method, &nodes, None), sampled(30, 30, 0.0, |x| (-60.0 * (x - 0.5).powi(2)).exp()));
            line.set_inflow([Some(0.0); 2]).unwrap();
            let mut left = || {
                (0..3000).for_each(|_| line.step(&mut field, 0.0, c, |_, _, _| -1.0).unwrap());
                Errors::between(&field, &[0.0; 30]).rms
            };
            let (early, late) = (left(), left());
            assert!(early < 0.02 && late < early + 1e-12, "{method} at {c}: {early}, then {late}");
        }
    }
}

#[test]
fn a_restart_changes_no_bit() {
    for (method, cells) in Fenton::all().flat_map(|method| [1, 2, 11].map(|cells| (method, cells))) {
        let fresh = || line(&method.to_string(), &sampled(cells, cells, 0.5, |x| x), Some(1.0));
        let run = |restart: u8| {
            let (mut line, mut field) = (fresh(), noise(cells, 2));
            for step in 0..6 {
                if step == restart {
                    let state = std::mem::replace(&mut line, fresh()).state();
                    line.restore(&state).unwrap();
                }
                line.step(&mut field, f64::from(step), 0.1, |x, t, theta| theta + (x + t).cos()).unwrap();
            }
            field
        };
        assert_eq!(run(3), run(0), "{method}");
    }
}

#[test]
fn bad_input_is_refused() {
    let refusal = |name: &str, nodes: &[f64], period| {
        Characteristics::new(name.parse().unwrap(), nodes, period).unwrap_err().to_string()
    };
    assert!(refusal("convective_spline", &[0.0, 1.0, 1.0], None).contains("node 1"));
    assert!(refusal("convective_spline", &[0.0, 1.0], Some(1.0)).contains("period"));
    assert!(refusal("convective_linear", &[], None).contains("at least one"));
    assert!(refusal("midpoint_fourier", &[0.0, 0.4], Some(1.0)).contains("spline"));
    assert!("five_level".parse::<Fenton>().is_err());
    let mut field = [1.0, 2.0];
    let outcome =
        line("midpoint_linear", &[0.0, 1.0], None).step(&mut field, 0.0, 1.0, |_, t, _| (0.25 - t).sqrt());
    assert!(matches!(outcome, Err(Error::Stopped(_))) && field == [1.0, 2.0]);
}
