//! Xue's two schemes for the wave equation `u_tt = a^2 u_xx`. With `D2` the second difference, both are
//!
//! `u+ - 2u + u- = c^2 D2 (share u+ + (1 - 2 share) u + share u-)`.
//!
//! `share = 0` is explicit, and stable for `c < 1`. `share = 1/4` is stable for every `c`.

use std::f64::consts::TAU;

use scheme_core::measures::Errors;
use scheme_core::{Error, Plan, Scheme, scheme};

#[scheme(
    parameters = [share],
    update = "new = u[n+1,j+1] - 2*u[n+1,j] + u[n+1,j-1];
              old = u[n,j+1] - 2*u[n,j] + u[n,j-1];
              older = u[n-1,j+1] - 2*u[n-1,j] + u[n-1,j-1];
              (u[n+1,j] - 2*u[n,j] + u[n-1,j])/dt^2 = a^2*(share*new + (1 - 2*share)*old + share*older)/dx^2",
    order = 2
)]
struct Wave;

/// The largest error of a standing wave after a period and a quarter.
fn error(scheme: &Scheme, c: f64, cells: usize) -> Result<f64, Error> {
    let beta = TAU / cells as f64;
    let exact = |steps: u64| -> Vec<f64> {
        (0..cells).map(|j| (beta * j as f64).sin() * (beta * c * steps as f64).cos()).collect()
    };
    let steps = (1.25 * cells as f64 / c).round() as u64;
    let mut string = exact(0);
    Plan::new(scheme, c).build(cells)?.advance(&mut string, steps)?;
    Ok(Errors::between(&string, &exact(steps)).max)
}

fn main() -> Result<(), Error> {
    let family = Scheme::of::<Wave>()?;
    for (share, c) in [(0.0, 0.5), (0.25, 2.5)] {
        let scheme = family.with_parameter("share", share)?;
        let order = (error(&scheme, c, 200)? / error(&scheme, c, 400)?).log2();
        println!(
            "share {share} is stable on {}, and at c = {c} has order {order:.2}",
            scheme.derivation().stable_set()
        );
        assert!((order - 2.0).abs() < 0.05);
    }
    let beyond = error(&family.with_parameter("share", 0.0)?, 1.1, 100);
    assert!(matches!(beyond, Err(Error::Unstable(_))));
    Ok(())
}
