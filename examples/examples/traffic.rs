//! Your own equation: traffic on a road, after Lighthill, Whitham and Richards.
//!
//! A light at `x = 0` turns green. The queue behind it thins out in a fan, while cars that arrive
//! from the left brake in a shock.

use scheme_core::laws::{Equation, Setup, System, Wave};
use scheme_core::{Boundary, Error, Real};

/// The density of cars is 1 in a jam, and their speed is `top_speed (1 - density)`.
#[derive(Clone)]
struct Traffic {
    top_speed: f64,
}

impl Equation<1> for Traffic {
    fn names(&self) -> [&'static str; 1] {
        ["density"]
    }

    #[inline(always)]
    fn flux<V: Real>(&self, [u]: [V; 1]) -> [V; 1] {
        [u.splat(self.top_speed) * (u - u * u)]
    }

    #[inline(always)]
    fn speeds<V: Real>(&self, [u]: [V; 1]) -> [V; 2] {
        [u.splat(self.top_speed) * (u.splat(1.0) - u - u); 2]
    }

    #[inline(always)]
    fn waves<V: Real>(&self, [left]: [V; 1], [right]: [V; 1]) -> [Wave<V, 1>; 1] {
        let one = left.splat(1.0);
        [Wave::new(left.splat(self.top_speed) * (one - left - right), right - left, [one])]
    }
}

const ARRIVING: f64 = 0.25;

/// The density until the fan reaches the back of the queue, for a top speed of 1.
fn exact(x: f64, time: f64) -> f64 {
    if x < -1.0 - ARRIVING * time { ARRIVING } else { (0.5 - 0.5 * x / time).clamp(0.0, 1.0) }
}

fn main() -> Result<(), Error> {
    let cells = 400;
    let time = 0.8;
    let system = System::new("traffic", Traffic { top_speed: 1.0 });
    let setup = Setup::new(&system, &"order = 5".parse()?).domain(0, -2.0, 2.0).boundary(0, Boundary::Open);
    let mut solver = setup.build::<f64>(&[cells])?;
    let mut road = solver.state_from(|[x, ..], cell| cell[0] = exact(x, 0.0))?;
    let steps = solver.advance(&mut road, 0.0, time, 0.8)?;

    let expected = solver.state_from(|[x, ..], cell| cell[0] = exact(x, time))?;
    let error = road.iter().zip(&expected).map(|(a, b)| (a - b).abs()).sum::<f64>() / cells as f64;
    let passed = road[cells / 2..].iter().sum::<f64>() * 4.0 / cells as f64;
    println!("{steps} steps; {passed:.4} cars passed the light; mean error {error:.2e}");
    // The light lets through the road's capacity, a quarter, to within half a cell of cars. The error
    // is within that of moving the shock by a cell.
    assert!((passed - time / 4.0).abs() < 2.0 / cells as f64);
    assert!(error < (1.0 - ARRIVING) / cells as f64);
    assert!(road.iter().all(|density| (-1e-14..=1.0 + 1e-14).contains(density)));
    Ok(())
}
