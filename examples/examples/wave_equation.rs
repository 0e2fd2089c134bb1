//! Xue's two schemes for the wave equation `u_tt = a^2 u_xx`, which is second order in time and
//! so has no declaration. With `D2` the second difference, both are
//!
//! `u+ - 2u + u- = c^2 D2 (share u+ + (1 - 2 share) u + share u-)`.
//!
//! `share = 0` is explicit, and stable for `c < 1`. `share = 1/4` is stable for every `c`.

use std::f64::consts::TAU;

use scheme_core::measures::Errors;

/// The implicit step is Jacobi's iteration, which converges for every `c`.
const SWEEPS: usize = 400;

fn second_difference(u: &[f64], j: usize) -> f64 {
    u[(j + 1) % u.len()] - 2.0 * u[j] + u[(j + u.len() - 1) % u.len()]
}

/// The largest error of a standing wave after a period and a quarter.
fn error(share: f64, c: f64, cells: usize) -> f64 {
    let beta = TAU / cells as f64;
    let exact = |n: usize| -> Vec<f64> {
        (0..cells).map(|j| (beta * j as f64).sin() * (beta * c * n as f64).cos()).collect()
    };
    let steps = (1.25 * cells as f64 / c).round() as usize;
    let mut before = exact(0);
    let mut now = exact(1);
    for _ in 1..steps {
        // In the unknown `bend = u+ - 2u + u-` the scheme is `bend = c^2 D2 (u + share bend)`.
        let mut bend = vec![0.0; cells];
        for _ in 0..if share > 0.0 { SWEEPS } else { 1 } {
            let relaxed = |j| {
                c * c * (second_difference(&now, j) + share * (second_difference(&bend, j) + 2.0 * bend[j]))
            };
            bend = (0..cells).map(|j| relaxed(j) / (1.0 + 2.0 * share * c * c)).collect();
        }
        let next = (0..cells).map(|j| 2.0 * now[j] - before[j] + bend[j]).collect();
        before = std::mem::replace(&mut now, next);
    }
    Errors::between(&now, &exact(steps)).max
}

fn main() {
    for (name, share, c) in [("explicit", 0.0, 0.5), ("implicit", 0.25, 2.5)] {
        let order = (error(share, c, 100) / error(share, c, 200)).log2();
        println!("{name} at c = {c}: order {order:.2}");
        assert!((order - 2.0).abs() < 0.05);
    }
    let beyond = error(0.0, 1.1, 100);
    println!("explicit at c = 1.1: error {beyond:.1e}");
    assert!(beyond > 1.0);
}
