//! The exact solutions conserve what they should, and runs converge to them.

use scheme_core::Boundary;
use scheme_core::laws::System;
use scheme_core::laws::exact::{BurgersBox, DamBreak, ShockTube, burgers_riemann};

use crate::problems::{centres, distance, gas, random_cell, setup, systems, tube};

const SAMPLES: usize = 20_000;

/// The integral from `-reach` to `reach`. Each jump costs up to its size times `reach / SAMPLES`.
fn integral(reach: f64, function: impl Fn(f64) -> f64) -> f64 {
    centres(SAMPLES).map(|x| function(reach * (2.0 * x - 1.0))).sum::<f64>() * 2.0 * reach / SAMPLES as f64
}

#[test]
fn waves_carry_the_jumps() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (system, _) in systems().iter().cycle().take(1000) {
        let [left, right] = [(); 2].map(|()| {
            let mut cell = vec![0.0; system.components()];
            random_cell(system, &mut rng, &mut cell);
            system.cell_to_conserved(&mut cell).unwrap();
            cell
        });
        assert!(system.wave_error(&left, &right).unwrap() < 1e-13, "{system:?}");
    }
}

#[test]
fn a_shock_tube_conserves_mass_momentum_and_energy() {
    let mut rng = fastrand::Rng::with_seed(2);
    for gamma in [1.2, 1.4, 5.0 / 3.0].repeat(4) {
        let [left, right] = [(); 2].map(|()| [0.2 + rng.f64(), 2.0 * rng.f64() - 1.0, 0.2 + rng.f64()]);
        let exact = ShockTube::new(gamma, left, right).unwrap();
        let state = |[rho, u, p]: [f64; 3]| [rho, rho * u, p / (gamma - 1.0) + rho * u * u / 2.0];
        let flux = |side @ [_, u, p]: [f64; 3], k: usize| u * state(side)[k] + [0.0, p, p * u][k];
        for k in 0..3 {
            let expected = 5.0 * (state(left)[k] + state(right)[k]) + flux(left, k) - flux(right, k);
            assert!((integral(5.0, |x| state(exact.at(x))[k]) - expected).abs() < 4e-3, "{exact:?}");
        }
    }
    assert!(
        ShockTube::new(1.4, [1.0, -7.0, 1.0], [1.0, 7.0, 1.0]).unwrap_err().to_string().contains("vacuum")
    );
    assert!(ShockTube::new(1.4, [1.0, f64::NAN, 1.0], [1.0; 3]).is_err());
}

#[test]
fn a_dam_break_conserves_water_and_momentum() {
    for [left, right] in [[1.0, 0.1], [0.3, 2.0], [1.0, 0.0], [0.5, 0.5]] {
        let exact = DamBreak::new(2.0, left, right).unwrap();
        assert!((integral(5.0, |x| exact.at(x)[0]) - 5.0 * (left + right)).abs() < 1e-3);
        assert!(
            (integral(5.0, |x| exact.at(x).iter().product()) - (left * left - right * right)).abs() < 1e-3
        );
    }
    assert!(DamBreak::new(1.0, -1.0, 1.0).is_err());
}

#[test]
fn burgers_runs_meet_the_exact_solutions() {
    // The errors allowed are those of moving each jump by a cell.
    let mut solver = setup(&System::burgers(), "upwind5").boundary(0, Boundary::Open).build(&[400]).unwrap();
    for [left, right] in [[1.0, -0.4], [-1.0, 0.6], [0.2, 0.9]] {
        let mut state = tube(&mut solver, [[left], [right]]);
        solver.advance(&mut state, 0.0, 0.3, 0.8).unwrap();
        let exact: Vec<_> = centres(400).map(|x| burgers_riemann(left, right, (x - 0.5) / 0.3)).collect();
        assert!(distance(&state, &exact) < (left - right).abs() / 400.0);
    }
    // By this time the fan has caught the shock.
    for (inside, outside) in [(1.0, -0.2), (-0.8, 0.2)] {
        let exact = BurgersBox::new([0.45, 0.55], inside, outside).unwrap();
        let [mut state, expected] =
            [0.0, 0.6].map(|time| centres(400).map(|x| exact.at(x, time)).collect::<Vec<_>>());
        solver.advance(&mut state, 0.0, 0.6, 0.8).unwrap();
        assert!(distance(&state, &expected) < 1.0 / 400.0);
    }
}

#[test]
fn hard_tubes_stay_physical_and_converge() {
    // Toro's tests 2 to 5, and a tube whose middle is nearly a vacuum.
    let tubes = [
        ([[1.0, -2.0, 0.4], [1.0, 2.0, 0.4]], 0.15),
        ([[1.0, 0.0, 1000.0], [1.0, 0.0, 0.01]], 0.012),
        ([[1.0, 0.0, 0.01], [1.0, 0.0, 100.0]], 0.035),
        ([[5.99924, 19.5975, 460.894], [5.99242, -6.19633, 46.095]], 0.035),
        ([[1.0, -3.7, 0.4], [1.0, 3.7, 0.4]], 0.1),
    ];
    for (sides, time) in tubes {
        let exact = ShockTube::new(1.4, sides[0], sides[1]).unwrap();
        let [coarse, fine] = [100, 800].map(|cells| {
            let mut solver = setup(&gas(1), "upwind5").boundary(0, Boundary::Open).build(&[cells]).unwrap();
            let mut state = tube(&mut solver, sides);
            solver.advance(&mut state, 0.0, time, 0.8).unwrap();
            distance(&state, &centres(cells).map(|x| exact.at((x - 0.5) / time)[0]).collect::<Vec<_>>())
        });
        // Even the upwind flux converges at order 1/2 on a contact.
        assert!(fine < coarse / 8f64.sqrt(), "{sides:?}: {coarse:e} and {fine:e}");
    }
}

#[test]
fn a_vacuum_that_opens_is_held_as_thin_gas() {
    for speed in [7.0, 20.0, 200.0] {
        let mut solver = setup(&gas(1), "upwind5").boundary(0, Boundary::Open).build(&[200]).unwrap();
        let mut state = tube(&mut solver, [[1.0, -speed, 0.4], [1.0, speed, 0.4]]);
        // The streams alone would need 75 to 84 steps.
        assert!(solver.advance(&mut state, 0.0, 0.3 / speed, 0.8).unwrap() < 200);
        solver.check(&state).unwrap();
        assert!(state[100] < 0.01 && solver.fallbacks() > 0);
    }
}

#[test]
fn a_dam_breaks_onto_a_thin_layer() {
    let system = System::shallow_water(1, 1.0).unwrap();
    let mut solver = setup(&system, "upwind5").boundary(0, Boundary::Open).build(&[400]).unwrap();
    let mut state = tube(&mut solver, [[1.0, 0.0], [1e-6, 0.0]]);
    assert!(solver.advance(&mut state, 0.0, 0.2, 0.8).unwrap() < 400);
    let dry = DamBreak::new(1.0, 1.0, 0.0).unwrap();
    assert!(
        distance(&state, &centres(400).map(|x| dry.at((x - 0.5) / 0.2)[0]).collect::<Vec<_>>()) < 1.0 / 400.0
    );
}

#[test]
fn violent_flows_in_a_box_stay_physical() {
    let water = System::shallow_water(2, 1.0).unwrap();
    let runs: [(_, &[f64], &[f64], _); 2] = [
        (water, &[1.0, 0.0, 0.0], &[1e-6, 0.0, 0.0], 1.0),
        (gas(2), &[1.0, 0.0, 0.0, 1e4], &[1e-3, 0.0, 0.0, 1e-6], 5e-3),
    ];
    for (system, inside, outside, time) in runs {
        let setup = setup(&system, "upwind5").boundary(0, Boundary::Wall).boundary(1, Boundary::Wall);
        let mut solver = setup.build::<f64>(&[40, 40]).unwrap();
        let disc = |[x, y, _]: [f64; 3], cell: &mut [f64]| {
            cell.copy_from_slice(if (x - 0.4).hypot(y - 0.3) < 0.2 { inside } else { outside })
        };
        let mut state = solver.state_from(disc).unwrap();
        let mass = state[..1600].iter().sum::<f64>();
        let steps = solver.advance(&mut state, 0.0, time, 0.8).unwrap();

        assert!(
            steps < 1000 && (state[..1600].iter().sum::<f64>() / mass - 1.0).abs() < 1e-13,
            "{system:?}: {steps}"
        );
        solver.check(&state).unwrap();
    }
}

#[test]
fn a_viscous_shock_keeps_its_profile() {
    let profile =
        |time: f64| centres(400).map(|x| 0.3 - ((x - 0.4 - 0.3 * time) / 0.02).tanh()).collect::<Vec<_>>();
    for text in ["upwind5", "space = -3..=2, time = rk3"] {
        let setup = setup(&System::burgers(), text).boundary(0, Boundary::Open).viscosity(0.01);
        let mut state = profile(0.0);
        setup.build(&[400]).unwrap().advance(&mut state, 0.0, 0.5, 0.8).unwrap();
        // A viscosity that was 2% off would move it by 5e-4.
        assert!(distance(&state, &profile(0.5)) < 5e-4, "{text}");
    }
}

#[test]
fn shear_decays_at_the_viscous_rate() {
    for (system, rate) in
        [(System::shallow_water(2, 1.0), 0.01), (System::acoustics(2, 1.0, 4.0), 0.0025), (Ok(gas(2)), 0.005)]
    {
        let mut solver = setup(&system.unwrap(), "upwind5").viscosity(0.01).build::<f64>(&[64, 1]).unwrap();
        let wave = |[x, ..]: [f64; 3], cell: &mut [f64]| {
            cell.fill(2.0);
            (cell[1], cell[2]) = (0.0, 1e-3 * (std::f64::consts::TAU * x).sin());
        };
        let mut state = solver.state_from(wave).unwrap();
        let before = state[128 + 16];
        solver.advance(&mut state, 0.0, 1.0, 0.8).unwrap();
        let measured = (before / state[128 + 16]).ln() / std::f64::consts::TAU.powi(2);
        assert!((measured / rate - 1.0).abs() < 5e-3, "{:?}: {measured}", solver.system());
    }
}

#[test]
fn an_inflow_into_still_fluid_sets_the_step() {
    let setup =
        setup(&System::burgers(), "upwind5").boundary(0, Boundary::Open).prescribe(0, |ghost, state| {
            if !ghost.is_upper {
                state[0] = ghost.time;
            }
        });
    let mut state = vec![0.0; 400];
    setup.build(&[400]).unwrap().advance(&mut state, 0.0, 1.0, 0.8).unwrap();
    // The integral of t^2/2 comes in. The ghost's centre is half a cell away, a first-order error.
    assert!((state.iter().sum::<f64>() / 400.0 - 1.0 / 6.0).abs() < 2.0 / 400.0);
}
