//! `scheme_core::transport`.

use scheme_core::limiters::Bounds;
use scheme_core::ndarray::{Array2, Slice};
use scheme_core::ranks::{Alone, Team};
use scheme_core::transport::tracing::{End, PathTracer, Velocity};
use scheme_core::transport::{Budget, Entry, Field, Flow, Form, Survey, Transport, TransportPlan, Values};
use scheme_core::{Boundary, Error, SimdLevel};

use super::{Outcome, is_prose, limiter, rough, scheme};
use crate::recorded::{ROUNDING_IN_F32, same, same_within};

fn figures(survey: Survey) -> (f64, f64, f64, bool, u64) {
    (survey.courant, survey.divergence, survey.strain, survey.is_divergent, survey.diffusion_sub_steps)
}

#[test]
fn two_tracers_in_a_channel_with_an_island() -> Outcome {
    let plan = TransportPlan::new(&scheme("order = 3"), &[6, 4])
        .boundaries(&[Boundary::Open, Boundary::Wall])
        .limiter(limiter("tvd"))
        .bounds(Bounds::new(0.0, 1.0)?)
        .form(Form::MixingRatio)
        .wet((0..24).map(|cell| cell != 8))
        .threads(2)
        .simd(SimdLevel::best())
        .tile_cells(4096);
    let mut transport: Transport<f64, Alone> = plan.build()?;
    let volumes: Vec<f64> = rough(24).iter().map(|part| 3.0 + part).collect();
    let fluxes = [rough(28), rough(30)];
    let inflow = |Entry { tracer, axis, is_upper, cell, depth, .. }: Entry| {
        assert!(axis == 0 && depth < 100);
        if is_upper { 0.0 } else { 0.1 * (1 + tracer + cell[1]) as f64 }
    };
    let flow = Flow::new(&fluxes).diffusion([Values::uniform(&0.05), Values::uniform(&0.1)]).inflow(&inflow);
    same::<f64>(transport.courant(&volumes, &flow)?);
    same(figures(transport.survey(&volumes[..], &flow)?.max(Survey::default())));

    let mut tracers = [rough(24), vec![0.5; 24]];
    transport.resume_at(1_u64);
    transport.step(&mut tracers, &volumes, &flow)?;
    transport.advance(&mut tracers, &volumes, &flow.unchanged(true), 2_u64)?;
    same(tracers);
    let Budget { inflow, outflow, .. } = transport.budget(1);
    same::<[f64; 2]>([inflow, outflow]);
    Ok(())
}

#[test]
fn a_hosts_arrays_with_halos() -> Outcome {
    let mut transport: Transport<f32> = TransportPlan::new(&scheme("order = 5"), &[5, 3]).build()?;
    let mut air = Array2::from_elem((3, 5), 1.0_f32);
    let mut smoke = Array2::from_shape_fn((5, 7), |(j, i)| ((3 * i + j) % 5) as f32 / 5.0);
    let along_x = Array2::from_shape_fn((3, 6), |(_, i)| 1.5 + 0.05 * (i % 5) as f32);
    let along_y = Array2::from_elem((4, 5), -0.2_f32);
    let flow = Flow::new([Values::from(&along_x), Values::from(along_y.view())]);
    transport.step_with_mass(
        &mut [smoke.slice_each_axis_mut(|_| Slice::new(1, Some(-1), 1))],
        &mut air,
        &flow,
    )?;
    same_within(ROUNDING_IN_F32, (air.as_slice(), smoke.as_slice()));
    Ok(())
}

#[test]
fn refused_flows() -> Outcome {
    fn step(field: &mut (impl Field<f64> + ?Sized), fluxes: &[f64]) -> Result<Survey, Error> {
        let plan = TransportPlan::new(&scheme("order = 1"), &[3]).form(Form::Density);
        plan.build()?.step(&mut [field], Values::uniform(&1.0), &Flow::new([fluxes]))
    }

    let Err(Error::TooLong { cell, place, share, .. }) = step(&mut rough(3), &[0.0, 0.0, 2.0, 0.0]) else {
        panic!("a step that empties a cell must be refused")
    };
    same::<([usize; 3], f64)>((cell, share));
    assert!(!place.is_empty());
    let refusal = step(&mut rough(3)[..], &[0.0, f64::NAN, 0.0, 0.0]).unwrap_err();
    is_prose(&refusal.to_string());
    let Error::Velocity { cell, place, .. } = refusal else { panic!("{refusal}") };
    assert!(matches!(cell, [0 | 1, 0, 0]) && !place.is_empty());
    Ok(())
}

#[test]
fn departure_points() -> Outcome {
    let velocity: Velocity = &|places, time, speeds| {
        speeds.iter_mut().zip(places).for_each(|(speed, x)| *speed = 1.0 + 0.5 * x + 0.1 * time);
    };
    let faces = [0.0, 0.1, 0.2, 0.3];
    let mut tracer = PathTracer::new(5);
    let mut distances = [0.0; 4];
    tracer.distances(velocity, &faces, [0.0, 0.05], &mut distances)?;
    same(distances);
    tracer.distances_among(&Team::default(), velocity, &faces, [1.0, 0.05], &mut distances)?;
    same(distances);

    let mut means = [0.0; 3];
    let end = End::new(0.0, -0.1, distances[0], Form::Density);
    tracer.inflow(velocity, &f64::cos, end, [1.0, 0.05], &mut means);
    same(means);
    Ok(())
}
