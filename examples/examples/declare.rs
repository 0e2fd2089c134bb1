//! Declares a stencil, and advects a pulse once round a periodic 1-D grid.

use scheme_core::measures::Errors;
use scheme_core::{Error, Plan, Scheme, scheme};

/// Fifth order, from three cells upwind and two downwind.
#[scheme(old = -3..=2, order = 5, stable = 0..=1)]
struct Upwind5;

fn main() -> Result<(), Error> {
    let cells = 200;
    let c = 0.4;
    let pulse: Vec<f64> =
        (0..cells).map(|j| (-400.0 * (j as f64 / cells as f64 - 0.5).powi(2)).exp()).collect();

    let mut field = pulse.clone();
    Plan::new(&Scheme::of::<Upwind5>()?, c).build(cells)?.advance(&mut field, 500)?;

    let error = Errors::between(&field, &pulse).max;
    println!("order {}, eta_6 = {:.4}, largest error {error:.2e}", Upwind5::ORDER, Upwind5::leading_error(c));
    assert!(error < 3e-4);
    Ok(())
}
