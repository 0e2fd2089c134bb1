//! Errors against exact solutions, held to those of a program that shares no code with mepde.

use std::f64::consts::{PI, TAU};

use scheme_core::Boundary::{Open, Periodic, Wall};
use scheme_core::limiters::Bounds;
use scheme_core::measures::Errors;
use scheme_core::transport::tracing::{End, PathTracer, interpolate};
use scheme_core::transport::{Entry, Flow, Form, TransportPlan, Values};
use scheme_tests::support::means;

use crate::flows::{bell, coarsened, of_stream, plan, rotation, swirl};

const ONE: &f64 = &1.0;

/// The tables have three digits. `rounding` is that of the exact solution, theirs and ours.
#[track_caller]
fn expect_within(rounding: f64, found: f64, expected: f64, context: impl std::fmt::Debug) {
    assert!(
        (found - expected).abs() < 0.006 * expected + rounding,
        "{found:e}, not {expected:e}: {context:?}"
    );
}

#[track_caller]
fn expect(found: f64, expected: f64, context: impl std::fmt::Debug) {
    expect_within(1e-13, found, expected, context);
}

type Speed = fn(f64, f64) -> f64;

/// Where the path that is at `x` at time `end` began, by many classical Runge-Kutta steps.
fn origin(w: Speed, mut x: f64, end: f64) -> f64 {
    let (h, mut lost) = (-end / 4000.0, 0.0);
    for t in (0..4000).map(|step| end + h * f64::from(step)) {
        let a = w(x, t);
        let b = w(x + h * a / 2.0, t + h / 2.0);
        let c = w(x + h * b / 2.0, t + h / 2.0);
        // Kahan's sum, for the errors of order 7 are not far above rounding.
        let change = h * (a + 2.0 * (b + c) + w(x + h * c, t + h)) / 6.0 + lost;
        (x, lost) = (x + change, change - ((x + change) - x));
    }
    x
}

/// The error of a density on a line, as a function of the order, the limiter and the steps. Ends
/// that are open have the exact inflow. The velocity may be known only at the faces.
fn on_a_line(
    w: Speed,
    end: f64,
    edges: &[f64],
    boundary: scheme_core::Boundary,
) -> impl Fn(usize, &str, u32, bool) -> f64 {
    let amount = |x: f64| x - (TAU * x).cos() / (2.0 * TAU);
    let widths: Vec<_> = edges.windows(2).map(|pair| pair[1] - pair[0]).collect();
    let at = |t: f64| -> Vec<f64> {
        let amounts: Vec<_> = edges.iter().map(|&x| amount(origin(w, x, t))).collect();
        amounts.windows(2).zip(&widths).map(|(pair, width)| (pair[1] - pair[0]) / width).collect()
    };
    let (start, exact) = (at(0.0), at(end));
    move |order, names, steps, is_sampled| {
        let mut transport = plan(order, &[widths.len()], names).boundaries(&[boundary]).build().unwrap();
        let (mut field, mut fluxes, mut tracer, dt) =
            (start.clone(), edges.to_vec(), PathTracer::new(order), end / f64::from(steps));
        let velocity = |places: &[f64], t: f64, out: &mut [f64]| match is_sampled {
            true => interpolate(&edges[1..], |node| w(edges[1 + node], t), Some(1.0), order + 1, places, out),
            false => out.iter_mut().zip(places).for_each(|(out, &x)| *out = w(x, t)),
        };
        for t in (0..steps).map(|step| f64::from(step) * dt) {
            tracer.distances(&velocity, edges, [t, dt], &mut fluxes).unwrap();
            let mut ghosts = [0.0; 8];
            if boundary == Open {
                // In a steady flow `w u` is constant along a path. Paths are traced coarsely, but smoothly.
                let value = |t: f64| {
                    let x = origin(w, 0.0, t);
                    (1.0 + (TAU * x).sin() / 2.0) * w(x, 0.0) / w(0.0, 0.0)
                };
                tracer.inflow(
                    &velocity,
                    &value,
                    End::new(0.0, -widths[0], fluxes[0], Form::Density),
                    [t, dt],
                    &mut ghosts[..4],
                );
            }
            let inflow = |entry: Entry| ghosts[entry.depth.min(3)];
            transport.step(&mut [&mut field], &widths, &Flow::new([&fluxes]).inflow(&inflow)).unwrap();
        }
        Errors::between(&field, &exact).max
    }
}

fn even(cells: u32) -> Vec<f64> {
    (0..=cells).map(|i| f64::from(i) / f64::from(cells)).collect()
}

const A: Speed = |x, _| 1.0 + (TAU * x).sin() / 2.0;

#[test]
fn a_varying_velocity_keeps_the_full_order() {
    let b: Speed = |x, _| 0.3 + (TAU * x).sin();
    let c: Speed = |x, t| ((TAU * t).cos() + (TAU * (x - t)).sin()) / 2.0;
    let edges = even(320);
    for (w, end, rows) in [
        (A, 1.0, [(600, [2.57e-4, 1.14e-6, 1.00e-8]), (112, [5.27e-5, 2.58e-7, 2.42e-9])]),
        (b, 0.125, [(72, [7.02e-6, 1.41e-8, 5.92e-11]), (16, [3.91e-6, 5.26e-9, 1.87e-11])]),
        (c, 0.5, [(200, [3.53e-5, 1.46e-7, 1.25e-9]), (40, [1.61e-5, 8.39e-8, 8.14e-10])]),
    ] {
        let error = on_a_line(w, end, &edges, Periodic);
        for (steps, errors) in rows {
            for (order, expected) in [3, 5, 7].into_iter().zip(errors) {
                // An exact mean is a difference of amounts near 1, over the width of a cell.
                let rounding = 4.0 * f64::EPSILON * 320.0;
                expect_within(rounding, error(order, "none", steps, false), expected, (steps, order));
                expect_within(
                    rounding,
                    error(order, "mp+positive", steps, steps < 100),
                    expected,
                    (steps, order, "mp"),
                );
            }
        }
    }
}

#[test]
fn even_orders_open_ends_and_stretched_lines_have_the_orders_stated() {
    let gentle: Speed = |x, _| 1.0 + (TAU * x).sin() / 5.0;
    for (order, boundary, stretch, expected) in [
        (4, Periodic, 0.0, 4.0),
        (6, Periodic, 0.0, 6.0),
        (5, Periodic, 0.5, 2.0),
        (3, Open, 0.0, 3.0),
        (5, Open, 0.0, 5.0),
    ] {
        let error = |cells: u32| {
            let edges: Vec<_> = even(cells).iter().map(|x| x + stretch * (TAU * x).sin() / TAU).collect();
            on_a_line(gentle, 0.25, &edges, boundary)(order, "none", cells / 2, false)
        };
        let seen = (error(60) / error(120)).log2();
        assert!((seen - expected).abs() < 0.4, "{order} {boundary:?} {stretch}: {seen}");
    }
}

#[test]
fn inflow_and_outflow_keep_the_full_order() {
    let wave = |t: f64| means(160, |x| (TAU * (x - t) + 0.7).sin());
    let error = |order: usize, c: f64, is_limited: bool| {
        let plan = plan(order, &[160], if is_limited { "mp" } else { "none" }).boundaries(&[Open]);
        let mut transport =
            if is_limited { plan.bounds(Bounds::new(-1.0, 1.0).unwrap()) } else { plan }.build().unwrap();
        let (mut field, dt, mut tracer, mut ghosts) =
            (wave(0.0), c / 160.0, PathTracer::new(order), [0.0; 8]);
        for t in (0..(1.5 / dt).round() as u32).map(|step| f64::from(step) * dt) {
            let end = End::new(0.0, -1.0 / 160.0, dt, Form::Density);
            tracer.inflow(&|_, _, w| w.fill(1.0), &|t| (0.7 - TAU * t).sin(), end, [t, dt], &mut ghosts);
            let inflow = |entry: Entry| ghosts[entry.depth];
            transport
                .step(
                    &mut [&mut field],
                    Values::uniform(ONE),
                    &Flow::new([Values::uniform(&c)]).inflow(&inflow),
                )
                .unwrap();
        }
        Errors::between(&field, &wave(1.5)).max
    };
    for (order, short, long) in [(3, 1.55e-5, 2.53e-6), (5, 4.84e-9, 8.12e-10), (7, 2.85e-12, 4.66e-13)] {
        expect(error(order, 0.4, false), short, order);
        expect(error(order, 0.4, true), short, (order, "mp"));
        expect(error(order, 2.4, false), long, (order, "long"));
    }
}

/// The field half way through the reversing swirl, and at its end.
fn swirled(order: usize, n: usize, courant: usize) -> [Vec<f64>; 2] {
    let steps = 3 * n / 2 / courant;
    let (mut transport, mut field) =
        (plan(order, &[n, n], "none").boundaries(&[Wall; 2]).build().unwrap(), bell(n, 40.0, [0.5, 0.7]));
    let unit = swirl(n, 1.0);
    [0..steps / 2, steps / 2..steps].map(|half| {
        for step in half {
            let elapsed = |step: usize| 1.5 / PI * (PI * step as f64 / steps as f64).sin();
            let dt = elapsed(step + 1) - elapsed(step);
            let fluxes = unit.each_ref().map(|faces| faces.iter().map(|flux| flux * dt).collect::<Vec<_>>());
            transport.step(&mut [&mut field], Values::uniform(ONE), &Flow::new(&fluxes)).unwrap();
        }
        field.clone()
    })
}

#[test]
fn splitting_is_second_order() {
    for (order, courant, back, half_way, turned) in [
        (3, 1, 1.12e-5, 5.32e-5, 7.68e-6),
        (5, 1, 8.93e-8, 3.63e-5, 1.97e-6),
        (7, 1, 2.30e-8, 3.60e-5, 1.97e-6),
        (5, 4, 5.41e-8, 3.05e-4, 3.42e-5),
    ] {
        let ([middle, end], [coarse, _]) = (swirled(order, 256, courant), swirled(order, 128, courant));
        expect(Errors::between(&end, &bell(256, 40.0, [0.5, 0.7])).l1, back, (order, courant));
        expect(Errors::between(&coarsened(256, &middle), &coarse).l1, half_way, (order, courant));

        let (steps, mut field) = (if courant == 1 { 200 } else { 48 }, bell(256, 200.0, [0.5, 0.72]));
        let fluxes = rotation(256, 0.25 / steps as f64);
        plan(order, &[256; 2], "none")
            .build()
            .unwrap()
            .advance(&mut [&mut field], Values::uniform(ONE), &Flow::new(&fluxes), steps)
            .unwrap();
        expect(Errors::between(&field, &bell(256, 200.0, [0.28, 0.5])).l1, turned, (order, courant));
    }
}

#[test]
fn the_slotted_cylinder_reproduces() {
    let is_inside =
        |x: f64, y: f64| (x - 0.5).hypot(y - 0.75) < 0.15 && !((x - 0.5).abs() < 0.025 && y < 0.85);
    let place = |cell: usize, sample: usize| ((8 * cell + sample) as f64 + 0.5) / 800.0;
    let cylinder: Vec<_> = (0..10000)
        .map(|cell| {
            (0..64).filter(|k| is_inside(place(cell % 100, k % 8), place(cell / 100, k / 8))).count() as f64
                / 64.0
        })
        .collect();
    for (names, short, long) in [
        ("none", [0.01876, 0.01120, 0.00960], [0.01121, 0.00868, 0.00762]),
        ("tvd", [0.01644, 0.00975, 0.00775], [0.00924, 0.00634, 0.00541]),
        ("mp", [0.01644, 0.00972, 0.00775], [0.00924, 0.00634, 0.00541]),
        ("mp+bounds", [0.01641, 0.00972, 0.00775], [0.00924, 0.00634, 0.00541]),
        ("bounds", [0.01598, 0.00904, 0.00721], [0.00916, 0.00626, 0.00531]),
    ] {
        for (steps, errors) in [(315, short), (79, long)] {
            for (order, expected) in [3, 5, 7].into_iter().zip(errors) {
                let (mut field, fluxes) = (cylinder.clone(), rotation(100, 1.0 / steps as f64));
                plan(order, &[100; 2], names)
                    .build()
                    .unwrap()
                    .advance(&mut [&mut field], Values::uniform(ONE), &Flow::new(&fluxes), steps)
                    .unwrap();
                let error = Errors::between(&field, &cylinder).l1;
                assert!((error - expected).abs() < 0.51e-5, "{names} {order} {steps}: {error}");
            }
        }
    }
}

/// The order seen between three grids, each compared with the next.
fn self_convergence(run: impl Fn(usize) -> Vec<f64>) -> f64 {
    let [coarse, middle, fine] = [32, 64, 128].map(run);
    (Errors::between(&coarsened(64, &middle), &coarse).l1
        / Errors::between(&coarsened(128, &fine), &middle).l1)
        .log2()
}

#[test]
fn divergent_flows_diffusion_and_open_ends_are_second_order() {
    let divergent = |n: usize| -> [Vec<f64>; 2] {
        let w = |along: f64, across: f64| {
            0.6 + 0.4 * (TAU * along / n as f64).sin() * (TAU * across / n as f64).cos()
        };
        [
            (0..n * (n + 1)).map(|face| w((face % (n + 1)) as f64, (face / (n + 1)) as f64 + 0.5)).collect(),
            (0..n * (n + 1)).map(|face| 0.5 * w((face / n) as f64, (face % n) as f64 + 0.5)).collect(),
        ]
    };
    let run = |plan: TransportPlan, n: usize, flow: Flow<f64>| {
        let mut field = bell(n, 80.0, [0.5, 0.5]);
        plan.build().unwrap().advance(&mut [&mut field], Values::uniform(ONE), &flow, n as u64 / 2).unwrap();
        field
    };
    let with_mass = |n: usize| {
        // The host's mass fluxes are steady, so the mass changes linearly.
        let (mut field, mut mass, fluxes) = (bell(n, 80.0, [0.5, 0.5]), vec![2.5; n * n], divergent(n));
        let mut transport = plan(5, &[n, n], "none").build().unwrap();
        (0..n / 4).for_each(|_| {
            _ = transport.step_with_mass(&mut [&mut field], &mut mass, &Flow::new(&fluxes)).unwrap()
        });
        field
    };
    let diffusing = |n: usize| {
        let conductance = 0.02 * n as f64;
        run(
            plan(5, &[n, n], "none"),
            n,
            Flow::new(&swirl(n, 1.0 / n as f64))
                .diffusion([Values::uniform(&conductance), Values::uniform(&conductance)]),
        )
    };
    let leaving = |n: usize| of_stream(n, 1.0 / n as f64, |x, y| y - 0.5 * x + 0.05 * (TAU * x).sin());
    for (name, seen) in [
        ("density", self_convergence(|n| run(plan(5, &[n, n], "none"), n, Flow::new(&divergent(n))))),
        (
            "mixing ratio",
            self_convergence(|n| {
                run(plan(5, &[n, n], "none").form(Form::MixingRatio), n, Flow::new(&divergent(n)))
            }),
        ),
        ("host's mass", self_convergence(with_mass)),
        ("diffusion", self_convergence(diffusing)),
        (
            "open",
            self_convergence(|n| {
                run(plan(5, &[n, n], "none").boundaries(&[Open; 2]), n, Flow::new(&leaving(n)))
            }),
        ),
    ] {
        assert!(seen > 1.85, "{name}: {seen}");
    }
}

#[test]
fn diffusion_damps_a_wave_at_the_exact_rate() {
    for (cells, conductance, steps) in [(100, 0.1, 400), (3000, 300.0, 40)] {
        let wave = |height: f64| means(cells, |x| height * (TAU * x).sin());
        let (mut field, flow) =
            (wave(1.0), Flow::new([Values::uniform(&0.0)]).diffusion([Values::uniform(&conductance)]));
        let survey = plan(5, &[cells], "none")
            .build()
            .unwrap()
            .advance(&mut [&mut field], Values::uniform(ONE), &flow, steps)
            .unwrap();
        let rate = conductance * (2.0 * (PI / cells as f64).sin()).powi(2);
        assert!(Errors::between(&field, &wave((-rate * steps as f64).exp())).max < 1e-8);
        assert_eq!(survey.diffusion_sub_steps, (2.0 * conductance).ceil() as u64);
    }
}
