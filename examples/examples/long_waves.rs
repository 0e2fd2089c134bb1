//! Long waves in shallow water, along characteristics (Fenton 1982, section 7).
//!
//! With `c = sqrt(g depth)`, `u + 2c` is advected at the speed `u + c`, and `u - 2c` at `u - c`.

use std::f64::consts::TAU;

use scheme_core::Error;
use scheme_core::characteristics::Characteristics;
use scheme_core::measures::Errors;

const END: f64 = 0.3;

/// `c` in a simple wave, in which `u - 2c = -2` everywhere. Each value travels at `3c - 2`.
fn exact(x: f64, t: f64) -> f64 {
    (0..100).fold(1.0, |c, _| 1.0 + 0.05 * (TAU * (x - (3.0 * c - 2.0) * t)).sin())
}

/// The largest error in `c`.
fn error(steps: u32) -> Result<f64, Error> {
    let nodes: Vec<f64> = (0..200).map(|node| f64::from(node) / 200.0).collect();
    let at = |t: f64| nodes.iter().map(|&x| exact(x, t)).collect::<Vec<_>>();
    let mut line = Characteristics::new("convective_spline".parse()?, &nodes, Some(1.0))?;
    let mut forward: Vec<f64> = at(0.0).iter().map(|c| 4.0 * c - 2.0).collect();
    let mut backward = vec![-2.0; nodes.len()];
    let dt = END / f64::from(steps);
    for step in 0..steps {
        let others = [backward.clone(), forward.clone()];
        for (invariant, other) in [&mut forward, &mut backward].into_iter().zip(others) {
            line.step_by_line(invariant, f64::from(step) * dt, dt, &mut |_, _, own, speeds| {
                (0..speeds.len()).for_each(|node| speeds[node] = (3.0 * own[node] + other[node]) / 4.0);
            })?;
        }
    }
    let c: Vec<f64> =
        forward.iter().zip(&backward).map(|(forward, backward)| (forward - backward) / 4.0).collect();
    Ok(Errors::between(&c, &at(END)).max)
}

/// Halves the step, from a Courant number above 3, and checks that the error halves.
pub fn main() -> Result<(), Error> {
    let coarse = error(20)?;
    let fine = error(40)?;
    let order = (coarse / fine).log2();
    println!("error {coarse:.3e} in 20 steps and {fine:.3e} in 40: order {order:.2}");
    assert!(fine < 1.1e-3 && (order - 1.0).abs() < 0.1);
    Ok(())
}
