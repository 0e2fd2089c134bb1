//! Bad input is refused by name, and a run that cannot go on stops cleanly.

use std::fmt::Debug;

use scheme_core::laws::{Setup, System};
use scheme_core::{Boundary, Error};

use crate::problems::{SOD, gas, setup, tube};

#[track_caller]
fn assert_says<T: Debug>(result: Result<T, Error>, words: &[&str]) -> Error {
    let error = result.unwrap_err();
    assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
    error
}

#[test]
fn settings_that_cannot_work() {
    let euler = |text: &str| setup(&gas(1), text);
    let cases: [(Setup, &[&str]); 16] = [
        (euler("crank_nicolson"), &["trapezoidal", "Runge-Kutta"]),
        (euler("ab3"), &["ab3", "multistep"]),
        (euler("ns5"), &["implicit", "upwind5"]),
        (euler("lw_split"), &["two-dimensional"]),
        (euler("old = -3..=0"), &["unstable for slow waves"]),
        (euler("upwind5").limiter_named("fd3a"), &["`fd3a`", "old = -2..=1", "tvd, mp, tight, none"]),
        (euler("order = 3").limiter_named("fct"), &["`fct`", "fd3a, fd3b"]),
        (euler("space = -2..=1, time = rk3").limiter_named("tvd"), &["unlimited", "use none"]),
        (euler("upwind5").diffusivity(0.1), &["diffusion"]),
        (euler("order = 2, diffusion").diffusivity(0.1).limiter_named("mc"), &["use tvd, none"]),
        (euler("upwind5").viscosity(-1.0), &["viscosity is -1"]),
        (euler("upwind5").boundary(1, Boundary::Wall), &["axis 1"]),
        (euler("upwind5").domain(0, 1.0, f64::NAN), &["domain along x"]),
        (euler("upwind5").prescribe(0, |_, _| ()), &["periodic"]),
        (euler("upwind5").threads(0), &["threads"]),
        (setup(&System::burgers(), "upwind5").boundary(0, Boundary::Wall), &["burgers", "wall"]),
    ];
    for (setup, words) in cases {
        assert_says(setup.build::<f64>(&[10]), words);
    }
    assert_says(euler("upwind5").build::<f32>(&[4, 4]), &["2 axes"]);
    assert_says(euler("upwind5").build::<f32>(&[0]), &["no cells"]);
    assert_says(setup(&gas(3), "upwind5").build::<f32>(&[1 << 30; 3]), &["memory"]);
    assert_says(setup(&gas(2), "upwind5").viscosity(0.1).build::<f32>(&[4, 4]), &["viscous", "1-D"]);
    assert_says(System::named("mhd", 1, &|_| None), &["`mhd`", "euler"]);
    assert_says(System::named("shallow-water", 3, &|_| None), &["3 dimensions"]);
    assert_says(System::euler(1, 1.0), &["gamma is 1"]);
}

#[test]
fn bad_initial_data_name_the_cell() {
    let mut solver = setup(&gas(2), "upwind5").build::<f64>(&[10, 5]).unwrap();
    for (k, value, words) in
        [(0, -1.0, "rho = -1"), (3, -0.5, "p = -0.5"), (1, f64::NAN, "finite"), (0, 0.0, "vacuum")]
    {
        let mut values = vec![1.0; 200];
        values[50 * k + 23] = value;
        let error =
            assert_says(solver.to_conserved(&mut values), &["cell (3, 2) at x = 0.35, y = 0.5", words]);
        assert_eq!(matches!(error, Error::Stopped(_)), value == 0.0);
    }
    let mut state = solver.state_from(|_, cell| cell.fill(1.0)).unwrap();
    state[199] = 0.5;
    assert_says(solver.check(&state), &["cell (9, 4)", "p = -0.2"]);
    assert!(matches!(
        assert_says(solver.step(&mut state, 2.5, 0.01), &["t = 2.5", "cell (9, 4)"]),
        Error::Stopped(_)
    ));
    assert_says(solver.check(&state[1..]), &["199 values"]);

    let mut single = setup(&gas(1), "upwind5").build::<f32>(&[3]).unwrap();
    assert_says(
        single.state_from(|_, cell| cell.copy_from_slice(&[1.0, 1024.0, 1e-6])),
        &["rounding", "f64"],
    );
}

#[test]
fn bad_steps_leave_the_state_alone() {
    let mut solver = setup(&gas(1), "upwind5").build(&[100]).unwrap();
    let start = tube(&mut solver, SOD);
    let mut state = start.clone();
    assert_says(solver.step(&mut state, 0.0, 0.01), &["Courant number of 1.18322", "0.00845154"]);
    assert_says(solver.step(&mut state, 0.0, f64::NAN), &["finite"]);
    assert_says(solver.step(&mut state, 0.0, -1e-3), &["negative"]);
    assert_says(solver.sweep(&mut state, 1, 0.0, 1e-3), &["no axis 1"]);
    assert_says(solver.advance(&mut state, 0.0, 1.0, 1.5), &["stable up to 1"]);
    assert_says(solver.advance(&mut state, 0.0, 1.0, 0.0), &["above 0"]);
    assert_says(solver.advance(&mut state, 1.0, 0.0, 0.5), &["no earlier"]);
    assert_says(solver.advance(&mut state, 1e20, 2e20, 0.5), &["no longer changes the time"]);
    assert_eq!(state, start);

    let mut still = setup(&System::burgers(), "upwind5").build(&[4]).unwrap();
    assert_says(still.step_towards(&mut [0.0; 4], 0.0, f64::INFINITY, 0.8), &["nothing moves"]);
    assert_eq!(still.advance(&mut [0.0; 4], 0.0, 1.0, 0.8), Ok(1));
}

#[test]
fn a_run_that_cannot_stay_physical_stops_with_a_physical_state() {
    let vacuum = [[1.0, -20.0, 0.4], [1.0, 20.0, 0.4]];
    let emptying = |ghost: &scheme_core::laws::Ghost, state: &mut [f64]| state[2] = 0.05 - ghost.time;
    let runs = [
        (setup(&gas(1), "space = -3..=2, time = rk3"), vacuum, 0.8, "unlimited"),
        (setup(&gas(1), "order = 5, allow_unstable"), vacuum, 3000.0, "vacuum"),
        (setup(&gas(1), "upwind5").prescribe(0, emptying), SOD, 0.8, "boundary cell at x = -0.025"),
    ];
    for (setup, sides, courant, words) in runs {
        let mut solver = setup.boundary(0, Boundary::Open).build(&[100]).unwrap();
        let mut state = tube(&mut solver, sides);
        let error =
            assert_says(solver.advance(&mut state, 0.0, 20.0, courant), &["stopped at t = ", "cell", words]);
        assert!(matches!(error, Error::Stopped(_)));
        solver.check(&state).unwrap();
    }
    // The second sweep, which writes the caller's array, fails.
    let mut solver = setup(&gas(2), "order = 5, allow_unstable").build::<f64>(&[4, 20]).unwrap();
    let parting = |[_, y, _]: [f64; 3], cell: &mut [f64]| {
        cell.copy_from_slice(&[1.0, 0.0, 20f64.copysign(y - 0.5), 0.4])
    };
    let mut state = solver.state_from(parting).unwrap();
    assert_says(solver.advance(&mut state, 0.0, 20.0, 3000.0), &["cell (0, "]);
    solver.check(&state).unwrap();
}
