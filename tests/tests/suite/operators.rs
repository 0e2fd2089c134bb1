//! A stencil as a whole operator, against its rows and against exact derivatives.

use std::f64::consts::TAU;

use scheme_core::algebra::rational::{ratio, to_f64};
use scheme_core::algebra::{Rational, Stencil};
use scheme_core::{Error, Float, OperatorPlan, SimdLevel, StencilDerivation};
use scheme_tests::support::{assert_close, noise};

fn stencil(declaration: &str) -> Stencil {
    StencilDerivation::new(declaration).unwrap().stencil().clone()
}

fn applied<T: Float>(plan: &OperatorPlan, shape: &[usize], axis: usize, u: &[f64]) -> Vec<f64> {
    let mut operator = plan.build::<T>(shape, axis).unwrap();
    let mut out = vec![T::from_f64(f64::NAN); operator.output_shape().iter().product()];
    operator.apply(&u.iter().map(|&value| T::from_f64(value)).collect::<Vec<_>>(), &mut out).unwrap();
    out.into_iter().map(T::to_f64).collect()
}

/// The terms of each side of a row, by index.
type Equation = [Vec<(usize, f64)>; 2];

/// The exact rows on `n` samples. Those of an uneven stencil are for these `widths` of the cells.
fn equations(stencil: &Stencil, n: usize, widths: &[Rational]) -> Vec<Equation> {
    let whole = |value: &Rational| to_f64(value).ceil() as isize;
    let rows: Vec<_> = match stencil.rows(n) {
        Some(rows) => rows.map(|(first, row)| (first as isize, row)).collect(),
        None => (0..n as isize).map(|j| (j + whole(&stencil.samples().offsets()[0]), stencil)).collect(),
    };
    let targets = rows.len() as isize;
    let equation = |(target, (first, row)): (isize, (isize, &Stencil))| {
        let offsets = row.samples().offsets();
        let indices =
            offsets.iter().map(|x| (first + whole(&(x - &offsets[0]))).rem_euclid(n as isize) as usize);
        let moved = row
            .is_uneven()
            .then(|| row.on_grid(&indices.clone().map(|i| widths[i].clone()).collect::<Vec<_>>()).unwrap());
        let exact = moved.as_ref().unwrap_or(row);
        let columns =
            row.compact().iter().map(|(offset, _)| (target + whole(offset)).rem_euclid(targets) as usize);
        let mut left: Vec<_> = columns.zip(exact.compact().iter().map(|(_, alpha)| to_f64(alpha))).collect();
        left.extend(left.is_empty().then_some((target as usize, 1.0)));
        [left, indices.zip(exact.weights().iter().map(to_f64)).collect()]
    };
    (0..).zip(rows).map(equation).collect()
}

/// The worst miss of a row, as a share of the largest sum of the sizes of any row's terms in its line.
fn residual(equations: &[Equation], shape: &[usize], axis: usize, u: &[f64], out: &[f64]) -> f64 {
    let width: usize = shape[..axis].iter().product();
    let of_line = |line: usize| {
        let side = |terms: &[(usize, f64)], values: &[f64], rows: usize| {
            let terms = terms
                .iter()
                .map(|(i, weight)| weight * values[(line / width * rows + i) * width + line % width]);
            terms.fold([0.0; 2], |[sum, size], term| [sum + term, size + term.abs()])
        };
        let [miss, size] = equations.iter().fold([0.0f64; 2], |[miss, size], [left, right]| {
            let [left, right] = [side(left, out, equations.len()), side(right, u, shape[axis])];
            assert!(left[0].is_finite());
            [miss.max((left[0] - right[0]).abs()), size.max(left[1] + right[1])]
        });
        miss / size
    };
    (0..u.len() / shape[axis]).map(of_line).fold(0.0, f64::max)
}

/// With `closures` the axis is bounded, and without them periodic.
const DECLARATIONS: &[&str] = &[
    "points = -3/2..=3/2, derivative = 1",
    "points = [-3, -1, 0, 2], derivative = 2",
    "points = 1..=3, derivative = 1, closures",
    "cells = -2..=2, closures",
    "points = -20..=20, derivative = 1",
    "points = -2..=2, derivative = 1, compact = -1..=1",
    "points = -2..=2, derivative = 1, compact = -1..=1, closures",
    // Its second pivot is zero.
    "points = -1..=1, derivative = 2, compact = -1..=1, closures",
    "points = -3..=3, derivative = 1, compact = -2..=2",
    "points = -3/2..=3/2, derivative = 1, compact = -1..=1, closures = 4",
    // Its diagonal is the smaller entry, so a line cannot be cut.
    "points = 0..=3, derivative = 1, compact = 0..=1",
    "points = -3..=3, filter, compact = -1..=1, alpha = 0.49",
    "cells = -1..=2, uneven, closures",
    "cells = -1..=1, derivative = 1, uneven",
    "cells = -1..=1, compact = -1..=1, uneven",
    "cells = 0..=1, compact = -1..=1, uneven, closures",
];

#[test]
fn every_row_holds_along_every_axis() {
    let lines = (1..20).chain([63, 64, 65, 130, 700, 5003]).map(|n| (vec![n], 0));
    let cubes = (0..3).flat_map(|axis| [(vec![41, 17, 13], axis), (vec![3, 300, 12], axis)]);
    let shapes: Vec<_> =
        lines.chain(cubes).chain([(vec![2500, 19], 0), (vec![900, 3], 0), (vec![150, 700], 1)]).collect();
    for declaration in DECLARATIONS {
        let stencil = stencil(declaration);
        let fewest = stencil.closures().map_or(1, |closures| closures.fewest_samples());
        let most = if stencil.is_uneven() { 130 } else { usize::MAX };
        for (shape, axis) in shapes.iter().filter(|(shape, axis)| (fewest..=most).contains(&shape[*axis])) {
            let n = shape[*axis];
            let widths: Vec<_> = (0..n as i64).map(|j| ratio(8 + j * j % 7, 8)).collect();
            let mut plan = OperatorPlan::new(&stencil);
            if stencil.closures().is_none() {
                plan = plan.periodic();
            }
            if stencil.is_uneven() {
                plan = plan.grid(widths.iter().map(to_f64).collect::<Vec<_>>());
            }
            let u = noise(shape.iter().product(), 5);
            let equations = equations(&stencil, n, &widths);
            for plan in SimdLevel::available().into_iter().map(|level| plan.clone().simd(level)) {
                let results = [
                    (applied::<f64>(&plan, shape, *axis, &u), f64::EPSILON),
                    (applied::<f32>(&plan, shape, *axis, &u), f32::EPSILON.into()),
                ];
                for (out, epsilon) in results {
                    // Each term and each step of a pivoted solve rounds once, and uneven weights a few times.
                    let roundings = residual(&equations, shape, *axis, &u, &out) / epsilon;
                    // On the shortest rings the terms of a row cancel one another, and leave nothing to measure by.
                    assert!(
                        roundings < 16.0 || n < 4 && out.iter().all(|x| x.abs() < 16.0 * epsilon),
                        "{declaration} {shape:?} {axis}: {roundings}"
                    );
                }
            }
        }
    }
}

#[test]
fn a_compact_derivative_of_a_wave_has_leles_wavenumber() {
    let n = 4096;
    let [dx, k] = [0.5, TAU * 700.0 / n as f64];
    let u: Vec<_> = (0..n).map(|j| (TAU * (700 * j % n) as f64 / n as f64).sin()).collect();
    let stencil = stencil("points = -2..=2, derivative = 1, compact = -1..=1");
    let found = applied::<f64>(&OperatorPlan::new(&stencil).periodic().spacing(dx), &[n], 0, &u);
    let modified = (14.0 / 9.0 * k.sin() + (2.0 * k).sin() / 18.0) / (1.0 + 2.0 / 3.0 * k.cos());
    let exact: Vec<_> =
        (0..n).map(|j| modified / dx * (TAU * (700 * j % n) as f64 / n as f64).cos()).collect();
    assert_close(&found, &exact, 64.0 * f64::EPSILON, "a sine");
}

#[test]
fn slopes_and_positions_give_exact_cubics() {
    let x: Vec<_> = (0..9).map(|j| f64::from(j * (j + 5)) / 32.0).collect();
    let uniform: Vec<_> = (0..9).map(|j| f64::from(j) / 4.0).collect();
    let hermite = "points = 0..=1, slopes = 0..=1, at = 1/2, derivative = 1, closures";
    let [even, uneven] = [hermite.into(), format!("{hermite}, uneven")].map(|text| stencil(&text));
    for (plan, x) in
        [(OperatorPlan::new(&even).spacing(0.25), &uniform), (OperatorPlan::new(&uneven).grid(&x[..]), &x)]
    {
        let mut operator = plan.build::<f64>(&[9], 0).unwrap();
        assert_eq!(
            (operator.output_shape(), operator.slopes_shape(), operator.first_target()),
            (&[8][..], Some(&[9][..]), 0.5)
        );
        let (u, slopes): (Vec<_>, Vec<_>) = x.iter().map(|x| (x.powi(3), 3.0 * x * x)).unzip();
        let mut out = [0.0; 8];
        operator.apply_with_slopes(&u, &slopes, &mut out).unwrap();
        let exact: Vec<_> = x.windows(2).map(|x| 0.75 * (x[0] + x[1]).powi(2)).collect();
        // Values of 30 are divided by spacings of 0.2.
        assert_close(&out, &exact, 1000.0 * f64::EPSILON, x);
    }
}

#[test]
fn periodic_positions_wrap_round() {
    let error = |n: usize| {
        let x: Vec<_> = (0..=n).map(|j| TAU * j as f64 / n as f64).map(|s| 7.0 + s + 0.3 * s.sin()).collect();
        let u: Vec<_> = x[..n].iter().map(|x| x.sin()).collect();
        let stencil = stencil("points = -2..=2, derivative = 1, uneven");
        let found = applied::<f64>(&OperatorPlan::new(&stencil).periodic().grid(&x[..]), &[n], 0, &u);
        found.iter().zip(&x).map(|(found, x)| (found - x.cos()).abs()).fold(0.0, f64::max)
    };
    assert!(((error(64) / error(128)).log2() - 4.0).abs() < 0.1);
}

#[test]
fn threads_change_no_bit() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap();
    let u = noise(300_000, 9);
    for declaration in [
        "points = -3..=3, derivative = 1, closures",
        "points = -2..=2, derivative = 1, compact = -1..=1, closures",
    ] {
        let stencil = stencil(declaration);
        for (shape, axis) in [(&[300_000][..], 0), (&[500, 600], 0), (&[500, 600], 1), (&[3, 1000, 100], 1)] {
            let on = |threads| applied::<f64>(&OperatorPlan::new(&stencil).threads(threads), shape, axis, &u);
            assert!(on(1) == pool.install(|| on(3)), "{declaration} {shape:?}");
        }
    }
}

#[test]
fn what_cannot_work_is_refused() {
    let refusal = |declaration: &str, settings: fn(OperatorPlan) -> OperatorPlan, shape: &[usize]| {
        settings(OperatorPlan::new(&stencil(declaration))).build::<f32>(shape, 0).unwrap_err().to_string()
    };
    let closed = "points = -2..=2, derivative = 2, closures";
    let levels = "cells = 0..=1, uneven, closures";
    for (found, words) in [
        (refusal("points = -1..=1, derivative = 1", |plan| plan, &[9]), "add `closures`"),
        (refusal(closed, |plan| plan, &[5]), "at least 6"),
        (refusal(closed, |plan| plan, &[]), "no axis 0"),
        (refusal(closed, |plan| plan, &[9, 0]), "no cells"),
        (refusal(closed, |plan| plan.spacing(f64::NAN), &[9]), "spacing is NaN"),
        (refusal(closed, |plan| plan.spacing(1e-20), &[9]), "use f64"),
        (refusal(closed, |plan| plan.spacing(1e30), &[9]), "use f64"),
        (refusal(closed, |plan| plan.threads(0), &[9]), "threads"),
        (refusal(closed, |plan| plan.grid([1.0; 9]), &[9]), "add `uneven`"),
        (refusal(levels, |plan| plan, &[3]), "give the widths"),
        (refusal(levels, |plan| plan.grid([1.0; 4]), &[3]), "give 3 widths"),
        (refusal(levels, |plan| plan.grid([1.0, 0.0, 1.0]), &[3]), "width 1 is 0"),
        (
            refusal("points = 0..=1, at = 1/2, uneven, closures", |plan| plan.grid([2.0, 1.0]), &[2]),
            "reverse",
        ),
        (refusal("edges = [0, 1, 3], at = 1", |plan| plan.periodic(), &[9]), "one window"),
        (refusal("points = [-1, 1/2, 1]", |plan| plan.periodic(), &[9]), "whole cells apart"),
        // The box scheme's left side vanishes on the shortest wave.
        (
            refusal("points = 0..=1, derivative = 1, compact = 0..=1", |plan| plan.periodic(), &[8]),
            "singular",
        ),
    ] {
        assert!(found.contains(words), "{found}");
    }
    let mut operator = OperatorPlan::new(&stencil(closed)).build::<f64>(&[9], 0).unwrap();
    assert!(matches!(operator.apply(&[0.0; 8], &mut [0.0; 9]), Err(Error::Setting(_))));
    assert!(matches!(operator.apply(&[0.0; 9], &mut [0.0; 10]), Err(Error::Setting(_))));
    assert!(matches!(
        operator.apply_with_slopes(&[0.0; 9], &[0.0; 9], &mut [0.0; 9]),
        Err(Error::Setting(_))
    ));
}
