//! What the tests of conservation laws share.

use std::f64::consts::TAU;

use scheme_core::laws::{Setup, Solver, System};
use scheme_tests::support::scheme;

pub const SOD: [[f64; 3]; 2] = [[1.0, 0.0, 1.0], [0.125, 0.0, 0.1]];

pub fn gas(dimensions: usize) -> System {
    System::euler(dimensions, 1.4).unwrap()
}

pub fn setup(system: &System, text: &str) -> Setup {
    Setup::new(system, &scheme(text))
}

/// Every built-in equation, in every dimension that it has.
pub fn systems() -> Vec<(System, usize)> {
    let constant = |name: &str| ["bulk", "gravity"].contains(&name).then_some(2.5);
    let forms =
        |name| (1..=3).filter_map(move |axes| Some((System::named(name, axes, &constant).ok()?, axes)));
    let all: Vec<_> = System::built_in().map(|one| one.name()).flat_map(forms).collect();
    assert_eq!(all.len(), 11);
    all
}

/// Primitive variables with jumps everywhere, and flow both ways at up to about the speed of sound.
pub fn random_cell(system: &System, rng: &mut fastrand::Rng, cell: &mut [f64]) {
    for (value, name) in cell.iter_mut().zip(system.primitive_names()) {
        *value = if name.starts_with(['u', 'v']) { 3.0 * rng.f64() - 1.5 } else { 0.5 + rng.f64() };
    }
}

pub fn random_state<T: scheme_core::Float>(solver: &mut Solver<T>, seed: u64) -> Vec<T> {
    let (system, mut rng) = (solver.system().clone(), fastrand::Rng::with_seed(seed));
    solver.state_from(|_, cell| random_cell(&system, &mut rng, cell)).unwrap()
}

/// Takes steps at the default Courant number.
pub fn take_steps<T: scheme_core::Float>(solver: &mut Solver<T>, state: &mut [T], steps: usize) -> f64 {
    let courant = solver.default_courant();
    (0..steps).fold(0.0, |time, _| solver.step_towards(state, time, f64::INFINITY, courant).unwrap())
}

/// A jump at `x = 1/2`.
pub fn tube<const N: usize>(solver: &mut Solver<f64>, [left, right]: [[f64; N]; 2]) -> Vec<f64> {
    solver.state_from(|[x, ..], cell| cell.copy_from_slice(if x < 0.5 { &left } else { &right })).unwrap()
}

pub fn centres(cells: usize) -> impl Iterator<Item = f64> {
    (0..cells).map(move |j| (j as f64 + 0.5) / cells as f64)
}

/// The mean distance over the length of `expected`.
pub fn distance(found: &[f64], expected: &[f64]) -> f64 {
    found.iter().zip(expected).map(|(a, b)| (a - b).abs()).sum::<f64>() / expected.len() as f64
}

/// The conserved variables' cell averages on a unit line, by Gauss's rule of five points.
pub fn averages(system: &System, cells: usize, primitive: impl Fn(f64) -> Vec<f64>) -> Vec<f64> {
    let node = |sign: f64| (5.0 + sign * 2.0 * (10.0f64 / 7.0).sqrt()).sqrt() / 6.0;
    let weight = |sign: f64| (322.0 - sign * 13.0 * 70f64.sqrt()) / 1800.0;
    let pairs =
        [-1.0, 1.0].into_iter().flat_map(|sign| [(-node(sign), weight(sign)), (node(sign), weight(sign))]);
    let mut state = vec![0.0; system.components() * cells];
    for (offset, weight) in pairs.chain([(0.0, 64.0 / 225.0)]) {
        for (j, x) in centres(cells).enumerate() {
            let mut cell = primitive(x + offset / cells as f64);
            system.cell_to_conserved(&mut cell).unwrap();
            cell.iter().enumerate().for_each(|(k, value)| state[k * cells + j] += weight * value);
        }
    }
    state
}

/// The `u` that solves `u = size sin(2 pi (x - (1 + steepening u) t))`, before it breaks.
pub fn steepened(size: f64, steepening: f64, x: f64, time: f64) -> f64 {
    (0..60).fold(0.0, |u, _| size * (TAU * (x - (1.0 + steepening * u) * time)).sin())
}

pub fn simple_wave(cells: usize, time: f64) -> Vec<f64> {
    averages(&gas(1), cells, |x| {
        let u = steepened(0.1, 1.2, x, time);
        let rho = (1.0 + 0.2 * u).powi(5);
        vec![rho, u, rho.powf(1.4) / 1.4]
    })
}

/// A standing wave of a medium whose speed of sound is 2: its pressure, with no velocity.
pub fn standing_wave(solver: &mut Solver<f64>, axes: usize, time: f64) -> Vec<f64> {
    let swing = (2.0 * TAU * (axes as f64).sqrt() * time).cos();
    let pressure = |position: [f64; 3]| position[..axes].iter().map(|x| (TAU * x).sin()).product::<f64>();
    solver.state_from(|position, cell| cell[0] = swing * pressure(position)).unwrap()
}
