//! A limited tracer in a flow that a closure gives. A disc is wound into a filament, and stays within 0 to 1.

use std::f64::consts::PI;

use scheme_core::limiters::{Bounds, Mp};
use scheme_core::simulation::*;

fn main() -> Result<(), scheme_core::Error> {
    let swirl = |[x, y, _]: [f64; 3], t: f64| ((PI * x).sin() * (PI * y).sin()).powi(2) * t.cos() / PI;
    let pde = Pde::advection(Velocity::stream_function(Function::of_place_and_time(swirl)));
    let method = SpaceMethod::stencil(&"order = 5".parse()?).limiter(Mp).bounds(Bounds::new(0.0, 1.0)?);
    let problem = Problem::new(Grid::unit(&[128, 128])?, pde, method, TimeStepping::until(PI))?;

    let disc = Function::of_place(|[x, y, _]| f64::from((x - 0.5).hypot(y - 0.75) < 0.15));
    let start: Vec<f64> = problem.cell_values(&disc, 0.0)?;
    let mut simulation = Simulation::new(&problem, start.clone())?;
    simulation.run()?;
    println!("It comes back with an L1 error of {:.1e}", problem.errors(simulation.state(), &start)?.l1);
    Ok(())
}
