//! Flows and fields on the unit square, in units of a cell.

use std::f64::consts::PI;

use scheme_core::limiters::{AnyLimiter, Bounds};
use scheme_core::transport::TransportPlan;
use scheme_tests::support::{mean, scheme};

/// A plan of this order with `mp+bounds` or the like. The bounds are 0 and 1.
pub fn plan(order: usize, shape: &[usize], names: &str) -> TransportPlan {
    let plan = TransportPlan::new(&scheme(&format!("order = {order}")), shape);
    names.split('+').fold(plan, |plan, name| match name {
        "none" => plan,
        "bounds" => plan.bounds(Bounds::new(0.0, 1.0).unwrap()),
        "positive" => plan.bounds(Bounds::new(0.0, f64::INFINITY).unwrap()),
        _ => plan.limiter(name.parse::<AnyLimiter>().unwrap()),
    })
}

/// The differences of a stream function that is given at the corners of the cells. It is rounded
/// so that they are exact, in f32 too.
pub fn differenced([nx, ny]: [usize; 2], grain: f64, stream: impl Fn(usize, usize) -> f64) -> [Vec<f64>; 2] {
    let at = |i, j| (stream(i, j) / grain).round() * grain;
    [
        (0..ny).flat_map(|j| (0..=nx).map(move |i| (i, j))).map(|(i, j)| at(i, j + 1) - at(i, j)).collect(),
        (0..=ny).flat_map(|j| (0..nx).map(move |i| (i, j))).map(|(i, j)| at(i, j) - at(i + 1, j)).collect(),
    ]
}

pub fn of_stream(n: usize, dt: f64, stream: impl Fn(f64, f64) -> f64) -> [Vec<f64>; 2] {
    let cells = n as f64;
    differenced([n; 2], 2f64.powi(-40), |i, j| {
        stream(i as f64 / cells, j as f64 / cells) * dt * cells * cells
    })
}

pub fn swirl(n: usize, dt: f64) -> [Vec<f64>; 2] {
    of_stream(n, dt, |x, y| ((PI * x).sin() * (PI * y).sin()).powi(2) / PI)
}

pub fn rotation(n: usize, dt: f64) -> [Vec<f64>; 2] {
    of_stream(n, dt, |x, y| -PI * ((x - 0.5).powi(2) + (y - 0.5).powi(2)))
}

/// The cell means of a Gaussian.
pub fn bell(n: usize, sharpness: f64, centre: [f64; 2]) -> Vec<f64> {
    let along = |middle: f64| -> Vec<f64> {
        (0..n)
            .map(|i| {
                mean(i as f64 / n as f64, (i + 1) as f64 / n as f64, |x| {
                    (-sharpness * (x - middle).powi(2)).exp()
                })
            })
            .collect()
    };
    let [x, y] = centre.map(along);
    y.iter().flat_map(|y| x.iter().map(move |x| x * y)).collect()
}

/// The means of blocks of 2 x 2 cells.
pub fn coarsened(n: usize, field: &[f64]) -> Vec<f64> {
    let block = |cell: usize| {
        [0, 1, n, n + 1]
            .iter()
            .map(|k| field[2 * (cell / (n / 2)) * n + 2 * (cell % (n / 2)) + k])
            .sum::<f64>()
            / 4.0
    };
    (0..n * n / 4).map(block).collect()
}
