//! A model that owns its arrays, with halos, calls mepde for one step of its tracers.

use std::f64::consts::TAU;

use scheme_core::limiters::{Bounds, Mp};
use scheme_core::ndarray::{Array2, Slice};
use scheme_core::transport::{Flow, TransportPlan};
use scheme_core::{Boundary, Error};

const NX: usize = 96;
const NY: usize = 48;
const HALO: usize = 2;

fn main() -> Result<(), Error> {
    let mut transport = TransportPlan::new(&"order = 5".parse()?, &[NX, NY])
        .boundaries(&[Boundary::Periodic, Boundary::Wall])
        .limiter(Mp)
        .bounds(Bounds::new(0.0, 1.0)?)
        .build()?;

    // The model's state: the air in each cell, and two mixing ratios.
    let mut air = Array2::from_elem((NY, NX), 1.0);
    let mut smoke =
        Array2::from_shape_fn((NY + 2 * HALO, NX + 2 * HALO), |(j, i)| f64::from(j / 16 == 1 && i / 16 == 1));
    let mut oxygen = Array2::from_elem(smoke.dim(), 0.21);
    let interior = |_| Slice::from(HALO as isize..-(HALO as isize));
    let before = smoke.sum();

    for step in 0..100 {
        // Its dynamics give the air that crosses each face: here, a jet of 2.5 cells a step, and a wave.
        let phase = |i: usize| TAU * (i as f64 / NX as f64 + f64::from(step) / 25.0);
        let along_x = Array2::from_shape_fn((NY, NX + 1), |(_, i)| 2.5 + 0.3 * phase(i).sin());
        let along_y = Array2::from_shape_fn((NY + 1, NX), |(j, i)| {
            0.2 * (TAU * j as f64 / NY as f64).sin() * phase(i).cos()
        });
        let mut tracers = [smoke.slice_each_axis_mut(interior), oxygen.slice_each_axis_mut(interior)];
        transport.step_with_mass(&mut tracers, &mut air, &Flow::new([&along_x, &along_y]))?;
    }

    let after = (&smoke.slice_each_axis(interior) * &air).sum();
    println!("smoke: {before} before, {after} after");
    assert!((after / before - 1.0).abs() < 1e-13 && smoke.iter().all(|ratio| (0.0..=1.0).contains(ratio)));
    assert!(oxygen.iter().all(|ratio| (ratio - 0.21).abs() < 1e-13));
    Ok(())
}
