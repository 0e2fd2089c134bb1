//! A step allocates nothing. The allocator counts every thread, so this is a program with one test.

use std::alloc::System;

use scheme_core::Plan;
use scheme_run::catalogue;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[track_caller]
fn assert_no_allocation(name: &str, mut steps: impl FnMut()) {
    // The first call lets the threads set themselves up.
    steps();
    let region = Region::new(ALLOCATOR);
    steps();
    let change = region.change();
    assert_eq!(change.allocations + change.reallocations, 0, "{name}");
}

fn constant_flow(name: &str, plan: Plan, shape: &[usize]) {
    let mut field = vec![0.5; shape.iter().product()];
    let mut stepper = plan.build_grid(shape).unwrap();
    assert_no_allocation(name, || stepper.advance(&mut field, 7).unwrap());
}

#[test]
fn steps_allocate_nothing() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.broadcast(|_| rayon::yield_now());
    pool.install(|| {
        let plan = |name: &str| catalogue::find(name).unwrap().plan(0.3);
        for name in ["upwind5", "order = 13", "ns5", "ab3", "space = -2..=2, time = rk4"] {
            constant_flow(name, plan(name), &[50_000]);
        }
        constant_flow("lw_split", plan("lw_split").courant_y(0.2), &[200, 200]);
        let mut line = vec![1.0; 1000];
        assert_no_allocation("once", || scheme_generated::Upwind5::step_periodic(0.4, &mut line).unwrap());
    });
}
