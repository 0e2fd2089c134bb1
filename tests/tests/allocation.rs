//! A step allocates nothing. The allocator counts every thread, so this is a program with one test.

use std::alloc::System;

use scheme_core::laws::{Setup, System as Law};
use scheme_core::limiters::Mp;
use scheme_core::transport::{Flow, TransportPlan, Values};
use scheme_core::{Boundary, Plan};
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

fn varying_flow(shape: &[usize]) {
    let cells: usize = shape.iter().product();
    let plan = TransportPlan::new(&"order = 5".parse().unwrap(), shape)
        .limiter(Mp)
        .wet((0..cells).map(|cell| cell % 97 > 0));
    let mut transport = plan.boundaries(&vec![Boundary::Open; shape.len()]).build().unwrap();
    let (mut tracers, mut mass) =
        ([vec![0.5; cells], vec![0.2; cells]], scheme_core::ndarray::ArrayD::from_elem(shape, 1.0));
    assert_no_allocation("a host's step", || {
        let flow = Flow::new(shape.iter().map(|_| Values::uniform(&0.1)))
            .diffusion(shape.iter().map(|_| Values::uniform(&0.7)));
        transport.step(&mut tracers, Values::uniform(&1.0), &flow).unwrap();
        transport.step_with_mass(&mut tracers, &mut mass, &flow).unwrap();
    });
}

fn whole_operator(declaration: &str) {
    let derivation = scheme_core::StencilDerivation::new(declaration).unwrap();
    let u = vec![0.5; 180_000];
    let mut out = u.clone();
    for (shape, axis) in [(&[180_000][..], 0), (&[300, 600], 0), (&[300, 600], 1), (&[3, 2000, 30], 1)] {
        let mut operator = scheme_core::OperatorPlan::new(derivation.stencil()).build(shape, axis).unwrap();
        assert_no_allocation(declaration, || operator.apply(&u, &mut out).unwrap());
    }
}

/// Fast streams need the fallback.
fn gas(scheme: &str, limiter: &str, speed: f64) {
    let setup = Setup::new(&Law::euler(2, 1.4).unwrap(), &scheme.parse().unwrap()).limiter_named(limiter);
    let mut solver = setup
        .boundary(1, Boundary::Open)
        .prescribe(1, |_, state| state[0] = 1.0)
        .build::<f64>(&[150, 150])
        .unwrap();
    let start = solver
        .state_from(|[x, ..], cell| cell.copy_from_slice(&[1.0, speed.copysign(x - 0.5), 0.0, 0.4]))
        .unwrap();
    let mut state = start.clone();
    assert_no_allocation(scheme, || {
        state.copy_from_slice(&start);
        solver.advance(&mut state, 0.0, 0.005, 0.5).unwrap();
    });
    assert_eq!(solver.fallbacks() > 0, speed > 1.0);
}

/// A run is not stepped from outside, so a long one is set beside a short one.
fn run(options: &str) {
    let allocations = |steps| {
        let mut case = scheme_run::Case::from_toml(&options.replace(" | ", "\n")).unwrap();
        case.steps = Some(steps);
        let region = Region::new(ALLOCATOR);
        scheme_run::run(&case).unwrap();
        region.change().allocations + region.change().reallocations
    };
    let (few, many) = (allocations(100), allocations(1100));
    // One in each step would be 1000 more.
    assert!(many < few + 100, "{options}: {few} allocations, and then {many}");
}

fn runs() {
    let (line, plane) = ("cells = [24] | initial = 'x'", "cells = [16, 24] | initial = ['x', 'y']");
    let winds = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/data/winds.nc");
    run(&format!("{plane} | vx = 'cos(t + y)' | vy = 'if(x < 0.5, t, 1)/9'"));
    run(&format!("{plane} | stream_function = 'cos(t)*sin(pi*x)*sin(pi*y)' | source = '-u'"));
    run(&format!("{plane} | vx = 'cos(t)' | boundary = 'open' | inflow = 'sin(t + y)' | diffusivity = 0.01"));
    run(&format!("{line} | vx = '2 + sin(2*pi*x + t)' | filter = 'shapiro'"));
    run(&format!("{line} | vx = '1 + x*cos(t)/2' | boundary = 'open' | inflow = 'sin(t)'"));
    run(&format!("initial = 'y' | vx = '{winds}:u' | vy = '{winds}:v' | dt = 1"));
    run(
        "cells = [24] | equation = 'euler' | initial = '1; 0; 1' | source = '0; -rho; -rho*vx' | boundary = 'wall'",
    );
}

#[test]
fn steps_allocate_nothing() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    pool.broadcast(|_| rayon::yield_now());
    pool.install(|| {
        let plan = |name: &str| catalogue::find(name).unwrap().plan(0.3).unwrap();
        for name in ["upwind5", "uw5_fct", "fd3a", "order = 13", "ns5", "ab3", "space = -2..=2, time = rk4"] {
            constant_flow(name, plan(name), &[50_000]);
        }
        constant_flow("lw_split", plan("lw_split").courant_y(0.2), &[200, 200]);
        for shape in [&[40_000][..], &[200, 200], &[32, 32, 32]] {
            varying_flow(shape);
        }
        whole_operator("points = -2..=2, derivative = 1, closures");
        whole_operator("points = -2..=2, derivative = 1, compact = -1..=1, closures");
        gas("order = 5", "tvd", 2.0);
        gas("order = 3", "fd3a", 2.0);
        gas("space = -2..=1, time = rk3", "none", 0.1);
        let mut line = vec![1.0; 1000];
        assert_no_allocation("once", || scheme_generated::Upwind5::step_periodic(0.4, &mut line).unwrap());
    });
    runs();
}
