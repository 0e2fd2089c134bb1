//! Reference tables, and a slow and plain evaluator.

use nalgebra::{DMatrix, DVector};
use scheme_core::algebra::rational::{snap, to_f64};
use scheme_core::algebra::{Point, RationalFn};
use scheme_core::{Plan, Scheme};
use scheme_run::catalogue::{self, Choice};

#[derive(Debug, serde::Deserialize)]
pub struct Row {
    pub scheme: String,
    pub problem: String,
    pub cells: Option<usize>,
    pub courant: Option<f64>,
    pub steps: Option<u64>,
    pub measure: String,
    pub published: String,
    pub recomputed: String,
}

impl Row {
    pub fn value(&self) -> f64 {
        self.recomputed.parse().unwrap()
    }

    /// Half a unit in the last digit shown, and a little for the table's own rounding.
    pub fn digits_shown(&self) -> f64 {
        let (mantissa, exponent) = self.recomputed.split_once('e').unwrap_or((&self.recomputed, "0"));
        let decimals = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
        // A value such as 0.5 has lost its trailing zeros.
        (0.51 * 10f64.powi(exponent.parse::<i32>().unwrap() - decimals)).min(1e-4)
    }

    #[track_caller]
    pub fn expect_within(&self, measured: f64, tolerance: f64) {
        assert!(
            measured == self.value() || (measured - self.value()).abs() <= tolerance,
            "measured {measured:e} for {self:?}"
        );
    }

    #[track_caller]
    pub fn expect(&self, measured: f64) {
        self.expect_within(measured, self.digits_shown());
    }

    /// The field after the row's steps.
    pub fn run(&self, plan: Plan, mut field: Vec<f64>) -> Vec<f64> {
        let mut stepper = plan.courant(self.courant.unwrap()).build(field.len()).unwrap();
        stepper.advance(&mut field, self.steps.unwrap()).unwrap();
        field
    }
}

pub fn table(name: &str) -> Vec<Row> {
    let path = format!("{}/reference/{name}.csv", env!("CARGO_MANIFEST_DIR"));
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

/// A catalogue name or a declaration.
#[track_caller]
pub fn scheme(text: &str) -> Scheme {
    match catalogue::find(text).unwrap() {
        Choice::Scheme(scheme) => scheme,
        other => panic!("{other:?} is not a declared scheme"),
    }
}

pub fn plan(text: &str, c: f64) -> Plan {
    catalogue::find(text).unwrap().plan(c).unwrap()
}

pub fn value(scheme: &Scheme, function: &RationalFn, numbers: &[f64]) -> f64 {
    let exact: Vec<_> = numbers.iter().map(|&number| snap(number).unwrap()).collect();
    to_f64(&function.evaluate(scheme.relation().model().variables(), &exact).unwrap())
}

/// The weights at `numbers`, mirrored if the first is negative.
pub fn weights(scheme: &Scheme, numbers: &[f64]) -> Vec<(Point, f64)> {
    let sizes: Vec<_> = numbers.iter().map(|number| number.abs()).collect();
    let sign = |axis: usize| if numbers.get(axis).is_some_and(|&c| c < 0.0) { -1 } else { 1 };
    let mirrored = |point: Point| Point::in_plane(point.level, point.x * sign(0), point.y * sign(1));
    scheme
        .relation()
        .weights()
        .into_iter()
        .map(|(point, weight)| (mirrored(point), value(scheme, &weight, &sizes)))
        .collect()
}

pub fn wrap(cell: usize, offset: i32, cells: usize) -> usize {
    (cell as i64 + i64::from(offset)).rem_euclid(cells as i64) as usize
}

/// One step from the weights alone, with no flux form. `levels` are n, n-1 and so on. An implicit
/// scheme is solved by dense LU.
pub fn plain_step(weights: &[(Point, f64)], levels: &[Vec<f64>]) -> Vec<f64> {
    let cells = levels[0].len();
    let (new, known): (Vec<(Point, f64)>, Vec<_>) = weights.iter().partition(|(point, _)| point.level == 1);
    let sum = |j| {
        known
            .iter()
            .map(|(point, weight)| weight * levels[-point.level as usize][wrap(j, point.x, cells)])
            .sum()
    };
    let right: Vec<f64> = (0..cells).map(sum).collect();
    if new == [(Point::new(1, 0), 1.0)] {
        return right;
    }
    let mut matrix = DMatrix::zeros(cells, cells);
    for j in 0..cells {
        new.iter().for_each(|(point, weight)| matrix[(j, wrap(j, point.x, cells))] += weight);
    }
    matrix.lu().solve(&DVector::from_vec(right)).unwrap().as_slice().to_vec()
}

pub fn noise(cells: usize, seed: u64) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    // Exact in f32 too, so that both precisions start alike.
    (0..cells).map(|_| f64::from(rng.f32()) - 0.5).collect()
}

pub fn advanced<T: scheme_core::Float>(plan: &Plan, field: &[f64], steps: u64) -> Vec<f64> {
    let mut field: Vec<T> = field.iter().map(|&value| T::from_f64(value)).collect();
    plan.build(field.len()).unwrap().advance(&mut field, steps).unwrap();
    field.into_iter().map(T::to_f64).collect()
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64, context: impl std::fmt::Debug) {
    assert_eq!(found.len(), expected.len());
    for (cell, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!(
            (a - b).abs() <= tolerance,
            "cell {cell} of {} is {a:e}, not {b:e}: {context:?}",
            found.len()
        );
    }
}

/// The total variation of a periodic line.
pub fn variation(field: &[f64]) -> f64 {
    (0..field.len()).map(|j| (field[wrap(j, 1, field.len())] - field[j]).abs()).sum()
}

/// The mean of `function` from `low` to `high`, by Romberg's rule: exact to degree 9.
pub fn mean(low: f64, high: f64, function: impl Fn(f64) -> f64) -> f64 {
    let midpoints = |n: u32| {
        (0..n).map(|i| function(low + (high - low) * (f64::from(i) + 0.5) / f64::from(n))).sum::<f64>()
            / f64::from(n)
    };
    let mut row = [1, 2, 4, 8, 16].map(midpoints);
    for level in 1..row.len() {
        for i in 0..row.len() - level {
            row[i] = row[i + 1] + (row[i + 1] - row[i]) / (4f64.powi(level as i32) - 1.0);
        }
    }
    row[0]
}

/// Cell means on the unit line.
pub fn means(cells: usize, function: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..cells).map(|j| mean(j as f64 / cells as f64, (j + 1) as f64 / cells as f64, &function)).collect()
}
