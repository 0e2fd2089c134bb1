//! Methods by name, and runs on a line.

use std::sync::Arc;

use scheme_core::Boundary;
use scheme_core::limiters::{Fct, VanLeer};
use scheme_core::methods::{ByFace, Method, Split};
use scheme_run::catalogue::{self, Choice};
use scheme_tests::support::scheme;

pub const BOUNDARIES: [Boundary; 3] = [Boundary::Periodic, Boundary::Wall, Boundary::Open];

pub fn by_face(name: &str) -> ByFace {
    ByFace::new(&scheme(name)).unwrap()
}

/// A catalogue name or a declaration, perhaps followed by ` + fct`.
pub fn method(name: &str) -> Arc<dyn Method> {
    let name = match name {
        "van_leer_2" => return Arc::new(by_face("lax_wendroff").limiter(VanLeer).unwrap()),
        "first_order_upwind" => "upwind1",
        "lw_fct" => "lax_wendroff + fct",
        "uw5_fct" => "upwind5 + fct",
        "cn4_fct" => "ctcs4 + fct",
        other => other,
    };
    if let Some(high) = name.strip_suffix(" + fct") {
        return Arc::new(by_face(high).limiter(Fct::default()).unwrap());
    }
    match catalogue::find(name).unwrap() {
        Choice::Method(method) => method,
        _ => Arc::new(by_face(name)),
    }
}

/// The field after `steps` steps in a steady flow, with nothing flowing in.
pub fn carried(
    method: Arc<dyn Method>,
    boundary: Boundary,
    courant: &[f64],
    field: &[f64],
    steps: u64,
) -> Vec<f64> {
    let (mut split, mut field) = (Split::new(method, &[field.len()], &[boundary]).unwrap(), field.to_vec());
    (0..steps).for_each(|_| _ = split.step(&mut field, &[courant], &|_, _, _| 0.0).unwrap());
    field
}

/// The values of `shape` at `x = (j + shift)/cells`, for `j` in `0..count`.
pub fn sampled(count: usize, cells: usize, shift: f64, shape: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..count).map(|j| shape((j as f64 + shift) / cells as f64)).collect()
}

pub fn gaussian(x: f64) -> f64 {
    (-400.0 * x * x).exp()
}

pub fn semi_ellipse(x: f64) -> f64 {
    10.0 * (0.01 - x * x).max(0.0).sqrt()
}

pub fn range(field: &[f64]) -> (f64, f64) {
    field
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// Levels that span decades, with flat stretches and zeros.
pub fn staircase(cells: usize, rng: &mut fastrand::Rng) -> Vec<f64> {
    let mut level = 1.0;
    let next = |_| {
        level = [level, 0.0, rng.f64(), rng.f64().powi(6)][rng.usize(..4)];
        level
    };
    (0..cells).map(next).collect()
}
