//! The tuned sweeps against the plain evaluator.

use std::f64::consts::TAU;

use scheme_core::measures::{Errors, Sum};
use scheme_core::{Error, Float, LastStep, Plan, SimdLevel};

use scheme_tests::support::{advanced, assert_close, noise, plain_step, plan, scheme, weights, wrap};

/// Every fused width, the general loop, gaps, and a stencil that leaves out its own cell.
const EXPLICIT: [(&str, f64); 13] = [
    ("order = 1", 0.3),
    ("lax", 0.6),
    ("beam_warming", 1.7),
    ("order = 3", 0.4),
    ("order = 4", 0.9),
    ("order = 5", 0.4),
    ("order = 6", 0.2),
    ("order = 7", 0.5),
    ("order = 8", 0.7),
    ("order = 9", 0.1),
    ("order = 21", 0.4),
    ("old = -5..=-2", 3.5),
    ("space = -2..=2, time = rk3", 1.1),
];

/// A step's rounding is below 8 eps of data of size 1/2, for weights whose sizes sum to 4 or less.
fn tolerance<T: Float>(steps: u64) -> f64 {
    8.0 * T::EPSILON * steps as f64
}

fn check_everywhere(
    declaration: &str,
    c: f64,
    lengths: impl Iterator<Item = usize>,
    steps: u64,
    tune: impl Fn(Plan) -> Plan,
) {
    let scheme = scheme(declaration);
    let both_ways = [c, -c].map(|c| (c, weights(&scheme, &[c])));
    for cells in lengths {
        let field = noise(cells, cells as u64);
        for (c, weights) in &both_ways {
            let expected = (0..steps).fold(field.clone(), |field, _| plain_step(weights, &[field]));
            for level in SimdLevel::available() {
                let (plan, context) = (tune(Plan::new(&scheme, *c).simd(level)), (declaration, c, level));
                assert_close(
                    &advanced::<f64>(&plan, &field, steps),
                    &expected,
                    tolerance::<f64>(steps),
                    context,
                );
                assert_close(
                    &advanced::<f32>(&plan, &field, steps),
                    &expected,
                    tolerance::<f32>(steps),
                    context,
                );
            }
        }
    }
}

#[test]
fn every_level_is_right_at_every_short_length() {
    for (declaration, c) in EXPLICIT {
        check_everywhere(declaration, c, 1..=200, 3, |plan| plan);
    }
}

#[test]
fn every_level_is_right_across_tile_and_thread_seams() {
    for (declaration, c) in EXPLICIT {
        check_everywhere(declaration, c, [5, 63, 64, 65, 129, 1001].into_iter(), 7, |plan| {
            plan.tile_cells(3).threads(7)
        });
        check_everywhere(declaration, c, [700, 1024, 1025].into_iter(), 19, |plan| {
            plan.tile_cells(256).threads(3)
        });
    }
    check_everywhere("upwind5", 0.4, [5121, 40_000].into_iter(), 120, |plan| plan.threads(2));
}

#[test]
fn the_bits_do_not_depend_on_threads_tiles_or_the_grouping_of_steps() {
    let field = noise(60_001, 5);
    for (declaration, c) in [
        ("upwind5", 0.4),
        ("order = 13", -0.4),
        ("ab3_4", -0.4),
        ("ns5", 1.7),
        ("space = -1..=1, time = multistep(y = [4/3, -1/3], f = [2/3])", 2.0),
    ] {
        let expected = advanced::<f64>(&plan(declaration, c).threads(1), &field, 20);
        for (threads, tile) in [(2, 1000), (3, 77), (7, 100_000)] {
            let mut stepper =
                plan(declaration, c).threads(threads).tile_cells(tile).build(field.len()).unwrap();
            let mut found = field.clone();
            [1, 6, 13].into_iter().for_each(|steps| stepper.advance(&mut found, steps).unwrap());
            assert!(found == expected, "{declaration} on {threads} threads");
        }
        // The sum of 6e4 roundings of 1e-16 in each of 20 steps, at random, is about 1e-13.
        assert!((Sum::of(&expected) - Sum::of(&field)).abs() < 1e-12, "{declaration}");
    }
}

#[test]
fn several_levels_follow_their_recurrence() {
    for (declaration, c) in [
        ("leapfrog", 0.8),
        ("asselin", -0.7),
        ("ab3_4", 0.5),
        ("space = -1..=1, time = magazenkov", 0.6),
        ("old = -1..=1, older = [0], new = [-1, 0]", 0.3),
    ] {
        let scheme = scheme(declaration);
        for (cells, level) in (1..=70).zip(SimdLevel::available().into_iter().cycle()) {
            let mut stepper =
                Plan::new(&scheme, c).simd(level).tile_cells(16).allow_unstable(true).build(cells).unwrap();
            let mut levels = vec![noise(cells, 9)];
            for _ in 0..scheme.relation().depth() + 2 {
                levels.insert(0, levels[0].clone());
                stepper.advance(&mut levels[0], 1).unwrap();
            }
            assert_close(
                &levels[0],
                &plain_step(&weights(&scheme, &[c]), &levels[1..]),
                tolerance::<f64>(4),
                declaration,
            );
        }
    }
}

#[test]
fn start_up_keeps_the_order() {
    for (declaration, c, d) in [
        ("older = [0], old = [-3, -2, -1, 1, 2, 3]", 0.5, 0.0),
        ("ab3_4", 0.5, 0.0),
        ("space = -2..=2, time = ab3, diffusion", 0.25, 0.05),
    ] {
        let error = |cells: usize| {
            let (beta, steps) = (TAU / cells as f64, cells as u64);
            let wave = |n: f64| -> Vec<_> {
                (0..cells).map(|j| (-d * beta * beta * n).exp() * (beta * (j as f64 - c * n)).sin()).collect()
            };
            Errors::between(
                &advanced::<f64>(&plan(declaration, c).diffusion(d), &wave(0.0), steps),
                &wave(steps as f64),
            )
            .rms
        };
        let order = (error(64) / error(128)).log2();
        assert!(order > scheme(declaration).order() as f64 - 0.1, "{declaration} shows order {order}");
    }
}

#[test]
fn two_dimensional_formulas_match_the_plain_sum() {
    let scheme = scheme("lw_cross");
    for (shape, numbers) in
        [([1, 1], [0.3, 0.2]), ([2, 5], [-0.3, 0.2]), ([37, 23], [0.3, -0.2]), ([129, 3], [-0.3, -0.2])]
    {
        let ([nx, ny], weights) = (shape, weights(&scheme, &numbers));
        let field = noise(nx * ny, 4);
        let known = || weights.iter().filter(|(point, _)| point.level == 0);
        let cell = |k: usize| {
            known()
                .map(|(p, weight)| weight * field[wrap(k / nx, p.y, ny) * nx + wrap(k % nx, p.x, nx)])
                .sum()
        };
        for level in SimdLevel::available() {
            let mut found = field.clone();
            let plan =
                Plan::new(&scheme, numbers[0]).courant_y(numbers[1]).simd(level).tile_cells(4).threads(3);
            plan.build_grid(&shape).unwrap().advance(&mut found, 1).unwrap();
            assert_close(&found, &(0..nx * ny).map(cell).collect::<Vec<_>>(), tolerance::<f64>(1), shape);
        }
    }
}

#[test]
fn a_short_last_step_is_stable_and_accurate() {
    let wave =
        |shift: f64| -> Vec<_> { (0..200).map(|j| (TAU * (f64::from(j) - shift) / 200.0).sin()).collect() };
    for (declaration, c, how) in [
        ("upwind3", 0.8, LastStep::Scheme),
        ("old = -3..=0", 1.5, LastStep::Interpolated),
        ("leapfrog", -0.8, LastStep::Interpolated),
    ] {
        let mut field = wave(0.0);
        assert_eq!(plan(declaration, c).build(200).unwrap().finish(&mut field, 0.25), Ok(how));
        // One step of third order errs by about beta^4/24.
        assert_close(&field, &wave(0.25 * c), 1e-7, declaration);
    }
}

#[test]
fn bad_settings_and_data_are_refused() {
    let refusal = |plan: Plan, cells: usize| plan.build::<f32>(cells).unwrap_err().to_string();
    assert!(refusal(plan("upwind5", 0.4), 0).contains("no cells"));
    assert!(refusal(plan("upwind5", f64::NAN), 8).contains("finite"));
    assert!(refusal(plan("old = -3..=0", -2.5), 8).contains("[1, 2]"));
    assert!(refusal(plan("upwind5", 0.4).diffusion(0.1), 8).contains("`diffusion`"));
    assert!(refusal(plan("upwind5", 0.4).threads(0), 8).contains("threads"));
    assert!(refusal(plan("lw_split", 0.4), 8).contains("two-dimensional"));
    assert!(refusal(plan("ftcs", 0.4), 8).contains("`old = -1..=0` has the same order"));
    assert!(refusal(plan("holly_preissmann", 0.4), 8).contains("f64"));

    let mut stepper = plan("upwind5", 0.4).build(3).unwrap();
    assert!(matches!(stepper.advance(&mut [0.0, 0.0, 1e305], 1), Err(Error::Data { cell: 2, .. })));
    assert!(matches!(stepper.advance(&mut [0.0; 4], 1), Err(Error::Setting(_))));
    let mut unstable = plan("ftcs", 1.0).allow_unstable(true).build(40).unwrap();
    assert!(matches!(unstable.advance(&mut noise(40, 1), 5000), Err(Error::BlewUp(_))));
}
