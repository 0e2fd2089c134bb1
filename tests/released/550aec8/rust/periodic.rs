//! `Plan` and `Stepper`, and the library's errors.

use scheme_core::limiters::Bounds;
use scheme_core::{Error, LastStep, Plan, SimdLevel, Stepper};

use super::{Outcome, is_prose, limiter, rough, scheme};
use crate::recorded::{ROUNDING_IN_F32, same, same_within};

#[test]
fn a_limited_run_with_long_steps() -> Outcome {
    let plan = Plan::new(&scheme("order = 5"), 0.1).courant(-2.4).threads(2).simd(SimdLevel::best());
    let plan = plan.tile_cells(4096).limiter(limiter("mp")).bounds(Bounds::new(0.0, 1.0)?);
    same::<(bool, bool)>((plan.is_long_step(), plan.is_stable()));
    assert!(plan.field_copies() >= 1_usize);
    let mut field = rough(16);
    let mut stepper: Stepper<f64> = plan.build(16)?;
    stepper.advance(&mut field, 5_u64)?;
    assert_eq!(stepper.finish(&mut field, 0.5)?, LastStep::Scheme);
    same(field);
    Ok(())
}

#[test]
fn diffusion_in_single_precision() -> Outcome {
    let mut field = [0.0_f32, 1.0, 0.5, 0.0, 0.25, 0.0];
    Plan::new(&scheme("old = -1..=1, diffusion"), 0.3).diffusion(0.1).build(6)?.advance(&mut field, 4)?;
    same_within(ROUNDING_IN_F32, field);
    Ok(())
}

#[test]
fn a_formula_in_a_plane() -> Outcome {
    let upwind = scheme("update = \"u[n+1,i,j] = (1 - cx - cy)*u[n,i,j] + cx*u[n,i-1,j] + cy*u[n,i,j-1]\"");
    let mut field = rough(12);
    Plan::new(&upwind, 0.3).courant_y(-0.2).build_grid(&[4, 3])?.advance(&mut field, 3)?;
    same(field);
    Ok(())
}

#[test]
fn earlier_levels_are_saved_and_restored() -> Outcome {
    let plan = Plan::new(&scheme("older = [0], old = [-1, 1]"), 0.4);
    let mut field = rough(10);
    let mut first = plan.build(10)?;
    first.advance(&mut field, 3)?;
    let state: Vec<Vec<f64>> = first.state();
    let mut second = plan.build(10)?;
    second.restore(&state)?;
    second.advance(&mut field, 3)?;
    assert_eq!(second.finish(&mut field, 0.5)?, LastStep::Interpolated);
    same(field);
    Ok(())
}

#[test]
fn errors() -> Outcome {
    let unstable = Plan::new(&scheme("space = -1..=1, time = forward"), 0.5);
    assert!(matches!(unstable.build::<f64>(8), Err(Error::Unstable(_))));
    let blown = unstable.allow_unstable(true).build(8)?.advance(&mut rough(8), 100_000);
    assert!(matches!(blown, Err(Error::BlewUp(_))));

    let mut stepper = Plan::new(&scheme("order = 3"), 0.5).build(3)?;
    assert!(matches!(stepper.advance(&mut [1.0], 1), Err(Error::Setting(_))));
    let Err(Error::Data { cell, value, limit, .. }) = stepper.advance(&mut [0.0, f64::INFINITY, 0.0], 1)
    else {
        panic!("an infinite value must be refused")
    };
    same::<(usize, f64, f64)>((cell, value, limit));

    let with_text = [Error::Declaration, Error::Unstable, Error::Singular, Error::Setting, Error::Stopped];
    with_text.into_iter().for_each(|error| is_prose(&error(String::from("a cause")).to_string()));
    [Error::BlewUp(1_usize), Error::Memory(1_usize)].iter().for_each(|error| is_prose(&error.to_string()));
    Ok(())
}
