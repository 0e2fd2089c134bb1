//! What holds for every equation, on random data.

use scheme_core::laws::{Setup, System};
use scheme_core::limiters::{Face, Limiter, Tvd};
use scheme_core::{Boundary, Real, SimdLevel};
use scheme_tests::support::assert_close;

use crate::problems::{SOD, gas, random_state, setup, systems, take_steps, tube};

const METHODS: [(&str, &str); 8] = [
    ("upwind5", "tvd"),
    ("centred8", "tight"),
    ("upwind7", "mp"),
    ("order = 3", "none"),
    ("order = 2", "superbee"),
    ("order = 3", "fd3a"),
    ("order = 2", "fd2b"),
    ("space = -1..=0, time = ssprk3", "none"),
];

fn bounded(setup: Setup, axes: usize, boundary: Boundary) -> Setup {
    (0..axes).fold(setup, |setup, axis| setup.boundary(axis, boundary))
}

/// Every equation with every method, on a grid of random shape. Some are viscous.
fn cases(seed: u64) -> Vec<(System, Setup, Vec<usize>)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut cases = Vec::new();
    for (system, axes) in systems() {
        for (text, limiter) in METHODS {
            let is_viscous = rng.bool() && (axes == 1 || system.name() != "euler");
            let setup =
                setup(&system, text).limiter_named(limiter).viscosity(if is_viscous { 0.01 } else { 0.0 });
            let shape = (0..axes).map(|_| rng.usize(2..[300, 40, 10][axes - 1])).collect();
            cases.push((system.clone(), setup, shape));
        }
    }
    cases
}

#[test]
fn periodic_grids_conserve_everything_and_walls_all_but_momentum() {
    for (seed, (system, setup, shape)) in (0..).zip(cases(1)) {
        for boundary in [Boundary::Periodic, Boundary::Wall].into_iter().take(system.components()) {
            let mut solver = bounded(setup.clone(), shape.len(), boundary).build::<f64>(&shape).unwrap();
            let (before, cells) = (random_state(&mut solver, seed), shape.iter().product());
            let mut after = before.clone();
            take_steps(&mut solver, &mut after, 4);
            assert_ne!(before, after);
            for ((before, after), name) in
                before.chunks(cells).zip(after.chunks(cells)).zip(system.primitive_names())
            {
                let change = before.iter().zip(after).map(|(a, b)| a - b).sum::<f64>() / cells as f64;
                let is_pushed = boundary == Boundary::Wall && name.starts_with('v');
                assert!(
                    is_pushed || change.abs() < 4e-15,
                    "{setup:?} on {shape:?}: {name} changed by {change:e}"
                );
            }
        }
    }
}

/// The state in a mirror across `axis`. Burgers's `u` is a velocity along every axis at once.
fn mirrored(system: &System, shape: &[usize], axis: usize, state: &[f64]) -> Vec<f64> {
    let (cells, inner): (usize, usize) = (shape.iter().product(), shape[..axis].iter().product());
    if system.components() == 1 {
        return state.iter().rev().map(|u| -u).collect();
    }
    let value = |i: usize| {
        let j = i / inner % shape[axis];
        let value = state[i - j * inner + (shape[axis] - 1 - j) * inner];
        if i / cells == 1 + axis { -value } else { value }
    };
    (0..state.len()).map(value).collect()
}

#[test]
fn mirrored_data_give_mirrored_results() {
    for (seed, (system, setup, shape)) in (0..).zip(cases(2)) {
        for boundary in
            [Boundary::Periodic, Boundary::Open, Boundary::Wall].into_iter().take(system.components() + 1)
        {
            let mut solver = bounded(setup.clone(), shape.len(), boundary).build(&shape).unwrap();
            let (mut state, axis) = (random_state(&mut solver, seed), seed as usize % shape.len());
            let mut image = mirrored(&system, &shape, axis, &state);
            take_steps(&mut solver, &mut state, 3);
            take_steps(&mut solver, &mut image, 3);
            // Shi's limiters add their waves in one order, so they are symmetric only to rounding.
            let tolerance = if solver.limiter().starts_with("fd") { 1e-11 } else { 0.0 };
            assert_close(
                &image,
                &mirrored(&system, &shape, axis, &state),
                tolerance,
                (&setup, &shape, boundary),
            );
        }
    }
}

#[test]
fn a_wall_is_a_mirror() {
    for (system, _) in systems().iter().filter(|(system, axes)| *axes == 1 && system.components() > 1) {
        for cells in [1, 2, 3, 20] {
            let setup = setup(system, "upwind9").limiter_named("tvd");
            let mut walled = setup.clone().boundary(0, Boundary::Wall).build(&[cells]).unwrap();
            let doubled = |state: &[f64]| -> Vec<f64> {
                let image = mirrored(system, &[cells], 0, state);
                state.chunks(cells).zip(image.chunks(cells)).flat_map(|(a, b)| [a, b].concat()).collect()
            };
            let mut state = random_state(&mut walled, 3);
            let mut ring = doubled(&state);
            take_steps(&mut walled, &mut state, 5);
            take_steps(&mut setup.domain(0, 0.0, 2.0).build(&[2 * cells]).unwrap(), &mut ring, 5);
            assert_eq!(ring, doubled(&state));
        }
    }
}

#[test]
fn the_default_clip_never_raises_the_variation_of_burgers() {
    let variation = |u: &[f64]| (0..u.len()).map(|j| (u[(j + 1) % u.len()] - u[j]).abs()).sum::<f64>();
    for text in ["order = 2", "order = 3", "upwind5", "centred8"] {
        let mut solver = setup(&System::burgers(), text).build(&[12]).unwrap();
        for seed in 0..2000 {
            let mut state = random_state(&mut solver, seed);
            let before = variation(&state);
            solver.step_towards(&mut state, 0.0, 1.0, [1.0, 0.8, 0.3][seed as usize % 3]).unwrap();
            assert!(variation(&state) <= before + 1e-14, "{text}, seed {seed}");
        }
    }
}

/// Gas at rest, but for a block of violent noise, which needs the fallback.
fn explosion(setup: &Setup, shape: &[usize]) -> (Vec<u64>, u64) {
    let (mut solver, mut rng) = (setup.build::<f64>(shape).unwrap(), fastrand::Rng::with_seed(4));
    let noise = |position: [f64; 3], cell: &mut [f64]| {
        let (size, last) = (if position.iter().all(|&x| x < 0.6) { 1.0 } else { 0.0 }, cell.len() - 1);
        cell.fill_with(|| size * (4.0 * rng.f64() - 2.0));
        (cell[0], cell[last]) = (cell[0].exp(), 0.1 * cell[last].exp());
    };
    let mut state = solver.state_from(noise).unwrap();
    take_steps(&mut solver, &mut state, 3);
    (state.into_iter().map(f64::to_bits).collect(), solver.fallbacks())
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    for shape in [&[60_001][..], &[257, 231], &[37, 41, 39], &[3, 20_000]] {
        for boundary in [Boundary::Periodic, Boundary::Wall] {
            let setup = bounded(setup(&gas(shape.len()), "upwind5"), shape.len(), boundary);
            let alone = explosion(&setup.clone().threads(1), shape);
            assert!(alone.1 > 0);
            for threads in [2, 3, 7] {
                assert!(explosion(&setup.clone().threads(threads), shape) == alone, "{shape:?} on {threads}");
            }
        }
    }
}

#[test]
fn the_fallback_conserves_across_tiles_and_periodic_ends() {
    for shape in [&[3000][..], &[300, 90]] {
        let mut solver = setup(&gas(shape.len()), "upwind5").build::<f64>(shape).unwrap();
        let mut rng = fastrand::Rng::with_seed(5);
        let streams = |_, cell: &mut [f64]| {
            cell.fill_with(|| 8.0 * rng.f64() - 4.0);
            (cell[0], cell[shape.len() + 1]) = (1.0, 0.1);
        };
        let (before, cells) = (solver.state_from(streams).unwrap(), shape.iter().product());
        let mut after = before.clone();
        take_steps(&mut solver, &mut after, 3);
        assert!(solver.fallbacks() > cells as u64 / 100);
        for (before, after) in before.chunks(cells).zip(after.chunks(cells)) {
            assert!(before.iter().zip(after).map(|(a, b)| a - b).sum::<f64>().abs() < 1e-15 * cells as f64);
        }
    }
}

#[test]
fn instruction_sets_and_precisions_differ_by_rounding() {
    for (system, axes) in systems() {
        let (setup, shape) = (setup(&system, "upwind5").limiter_named("tvd"), &[21, 19, 5][..axes]);
        let mut solver = setup.build::<f64>(shape).unwrap();
        let start = random_state(&mut solver, 6);
        let mut expected = start.clone();
        solver.step(&mut expected, 0.0, 0.005).unwrap();
        for level in SimdLevel::available() {
            let (mut double, mut single): (_, Vec<f32>) =
                (start.clone(), start.iter().map(|&value| value as f32).collect());
            setup.clone().simd(level).build(shape).unwrap().step(&mut double, 0.0, 0.005).unwrap();
            setup.clone().simd(level).build(shape).unwrap().step(&mut single, 0.0, 0.005).unwrap();
            assert_close(&double, &expected, 100.0 * f64::EPSILON, (&system, level));
            let single: Vec<_> = single.into_iter().map(f64::from).collect();
            assert_close(&single, &expected, 100.0 * f64::from(f32::EPSILON), (&system, level));
        }
    }
}

#[test]
fn a_tube_is_the_same_along_every_axis() {
    let run = |shape: [usize; 3], axis: usize| {
        let mut solver =
            setup(&gas(3), "upwind5").boundary(axis, Boundary::Open).build::<f64>(&shape).unwrap();
        let sod = |position: [f64; 3], cell: &mut [f64]| {
            [cell[0], _, cell[4]] = SOD[usize::from(position[axis] > 0.5)]
        };
        let mut state = solver.state_from(sod).unwrap();
        solver.advance(&mut state, 0.0, 0.2, 0.8).unwrap();
        let (cells, inner) = (shape.iter().product::<usize>(), shape[..axis].iter().product::<usize>());
        [0, 1 + axis, 4]
            .iter()
            .flat_map(|k| (0..100).map(|j| state[k * cells + j * inner]).collect::<Vec<_>>())
            .collect::<Vec<_>>()
    };
    let mut solver = setup(&gas(1), "upwind5").boundary(0, Boundary::Open).build(&[100]).unwrap();
    let mut line = tube(&mut solver, SOD);
    solver.advance(&mut line, 0.0, 0.2, 0.8).unwrap();
    // The last axis that has more than one cell takes whole steps.
    for (shape, axis) in [([100, 1, 1], 0), ([1, 100, 1], 1), ([19, 100, 1], 1), ([3, 7, 100], 2)] {
        assert_close(&run(shape, axis), &line, 1e-12, shape);
    }
}

#[test]
fn a_restart_and_a_step_in_two_calls_change_nothing() {
    let setup = setup(&gas(2), "upwind5");
    let mut whole = random_state(&mut setup.build::<f64>(&[17, 9]).unwrap(), 7);
    let (mut parts, mut time) = (whole.clone(), 0.0);
    take_steps(&mut setup.build(&[17, 9]).unwrap(), &mut whole, 6);
    for _ in 0..6 {
        let mut solver = setup.build(&[17, 9]).unwrap();
        let dt = solver.stable_dt(&parts, time, 1.0, 0.8).unwrap();
        solver.step(&mut parts, time, dt).unwrap();
        time += dt;
    }
    assert_eq!(parts, whole);
}

#[test]
fn scaled_data_give_scaled_results() {
    let mut solver = setup(&gas(1), "upwind5").build(&[50]).unwrap();
    let start: Vec<f64> = random_state(&mut solver, 8);
    let [small, plain, large] = [-200, 0, 200].map(|power| {
        let mut state: Vec<_> = start.iter().map(|value| value * 2f64.powi(power)).collect();
        take_steps(&mut solver, &mut state, 5);
        state.iter().map(|value| value / 2f64.powi(power)).collect::<Vec<_>>()
    });
    assert!(small == plain && large == plain);
}

#[test]
fn a_limiter_of_ones_own_sees_each_wave() {
    struct Borrowed;
    impl Limiter for Borrowed {
        #[inline(always)]
        fn limit<V: Real>(&self, face: &Face<V>) -> V {
            Tvd.limit(face)
        }
    }
    let [own, built_in] =
        [setup(&gas(1), "order = 3").limiter(Borrowed), setup(&gas(1), "order = 3")].map(|setup| {
            let mut solver = setup.build::<f64>(&[40]).unwrap();
            let mut state = random_state(&mut solver, 9);
            take_steps(&mut solver, &mut state, 5);
            state
        });
    assert_eq!(own, built_in);
}
