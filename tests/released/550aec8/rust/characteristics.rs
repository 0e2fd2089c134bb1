//! `scheme_core::characteristics`.

use scheme_core::characteristics::{Characteristics, Fenton, Interpolation, Stepping};

use super::{Outcome, is_prose, rough};
use crate::recorded::same;

const NODES: [f64; 8] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

#[test]
fn every_pair_on_a_periodic_grid() -> Outcome {
    for stepping in [Stepping::Convective, Stepping::Leapfrog, Stepping::Midpoint] {
        for interpolation in [Interpolation::Linear, Interpolation::Spline, Interpolation::Fourier] {
            let method = Fenton::new(stepping, interpolation);
            assert!(Fenton::all().any(|known| known == method));
            assert_eq!(method.to_string().parse::<Fenton>()?, method);
            same::<(String, Option<usize>, usize)>((
                method.to_string(),
                method.order(),
                method.varying_order(),
            ));
            is_prose(method.caveat());

            let speed = |x: f64, time: f64, theta: f64| 1.0 + 0.1 * (x + time).sin() + 0.1 * theta;
            let mut field = rough(8);
            let mut first = Characteristics::new(method, &NODES, Some(8.0))?;
            first.step(&mut field, 0.0, 0.5, speed)?;
            let state: Vec<f64> = first.state();
            let mut second = Characteristics::new(method, &NODES, Some(8.0))?;
            second.restore(&state)?;
            second.step(&mut field, 0.5, 0.5, speed)?;
            same(field);
        }
    }
    Ok(())
}

#[test]
fn an_inflow() -> Outcome {
    let mut stepper = Characteristics::new("midpoint_spline".parse()?, &NODES, None)?;
    stepper.set_inflow([Some(0.25), None])?;
    let mut field = rough(8);
    stepper.step_by_line(&mut field, 0.0, 1.5, &mut |_places, _time, _values, speeds| speeds.fill(1.0))?;
    same(field);
    Ok(())
}
