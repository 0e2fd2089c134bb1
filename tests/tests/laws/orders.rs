//! A run has the order that its solver states.

use std::f64::consts::TAU;

use scheme_core::laws::{Setup, System};

use crate::problems::{averages, distance, gas, setup, simple_wave, standing_wave, steepened};

/// The order that is stated and the one that is seen, between `cells` and twice as many.
fn orders(setup: &Setup, cells: usize, time: f64, exact: impl Fn(usize, f64) -> Vec<f64>) -> (usize, f64) {
    let [(stated, coarse), (_, fine)] = [cells, 2 * cells].map(|cells| {
        let (mut solver, mut state) = (setup.build(&[cells]).unwrap(), exact(cells, 0.0));
        solver.advance(&mut state, 0.0, time, solver.default_courant()).unwrap();
        assert!(solver.order_note().contains(&format!("is {}:", solver.order())));
        (solver.order(), distance(&state, &exact(cells, time)[..cells]))
    });
    (stated, (coarse / fine).log2())
}

fn burgers_wave(cells: usize, time: f64) -> Vec<f64> {
    averages(&System::burgers(), cells, |x| vec![1.0 + steepened(0.2, 1.0, x, time)])
}

#[test]
fn non_linear_runs_on_a_line() {
    let schemes = [
        ("upwind5", 2),
        ("space = -1..=0, time = forward", 1),
        ("space = -1..=1, time = matsuno", 1),
        ("space = -2..=1, time = rk2", 2),
        ("space = [-1, 1], time = rk4", 2),
        ("space = -2..=1, time = rk4", 3),
        ("space = -3..=2, time = ssprk3", 3),
        ("space = -2..=2, time = rk4", 4),
        ("space = -4..=3, time = rk4", 4),
        // Third order on a linear equation only.
        ("space = -3..=2, time = tableau(a = [[], [1/3], [0, 1/2]], b = [0, 0, 1])", 2),
        // Butcher's method of fifth order.
        (
            "space = -3..=2, time = tableau(a = [[], [1/4], [1/8, 1/8], [0, -1/2, 1], [3/16, 0, 0, 9/16], \
             [-3/7, 2/7, 12/7, -12/7, 8/7]], b = [7/90, 0, 32/90, 12/90, 32/90, 7/90])",
            5,
        ),
    ];
    for (text, order) in schemes {
        let cells = if order > 3 { 200 } else { 800 };
        let burgers =
            orders(&setup(&System::burgers(), text).limiter_named("none"), cells, 0.3, burgers_wave);
        let euler = orders(&setup(&gas(1), text).limiter_named("none"), cells, 0.5, simple_wave);
        for (stated, seen) in [burgers, euler] {
            assert!(stated == order && (seen - order as f64).abs() < 0.15, "{text}: {stated} and {seen}");
        }
    }
}

#[test]
fn limited_runs_are_second_order() {
    for (text, limiter) in
        [("upwind5", "tvd"), ("upwind5", "mp"), ("order = 2", "mc"), ("order = 2", "van-leer")]
    {
        let (stated, seen) = orders(&setup(&gas(1), text).limiter_named(limiter), 400, 0.5, simple_wave);
        assert!(stated == 2 && (seen - 2.0).abs() < 0.2, "{limiter}: {seen}");
    }
}

#[test]
fn acoustics_keeps_its_order_unless_it_is_split() {
    let runs =
        [("centred6", 1, 6), ("upwind5", 2, 2), ("upwind5", 3, 2), ("space = -2..=2, time = rk4", 2, 4)];
    for (text, axes, order) in runs {
        let setup = setup(&System::acoustics(axes, 4.0, 1.0).unwrap(), text);
        let [coarse, fine] = [20, 40].map(|cells| {
            let mut solver = setup.build(&vec![cells; axes]).unwrap();
            assert_eq!(solver.order(), order);
            let [mut state, exact] = [0.0, 0.4].map(|time| standing_wave(&mut solver, axes, time));
            solver.advance(&mut state, 0.0, 0.4, 0.8).unwrap();
            distance(&state, &exact[..cells.pow(axes as u32)])
        });
        assert!(
            ((coarse / fine).log2() - order as f64).abs() < 0.2,
            "{text} in {axes}-D: {coarse:e}, {fine:e}"
        );
    }
}

#[test]
fn the_method_of_lines_is_second_order_on_a_non_linear_plane() {
    // A wave along the diagonal, averaged over squares by averaging a line's averages.
    let exact = |cells: usize, time: f64| -> Vec<f64> {
        let h = 1.0 / cells as f64;
        let point = |s: f64| 1.0 + steepened(0.2, 1.0, s, 2.0 * time);
        let offset = h * 0.6f64.sqrt() / 2.0;
        let line = averages(&System::burgers(), cells, |x| {
            vec![
                [(-offset, 5.0), (0.0, 8.0), (offset, 5.0)]
                    .iter()
                    .map(|(y, w)| w * point(x + h / 2.0 + y) / 18.0)
                    .sum(),
            ]
        });
        (0..cells * cells).map(|i| line[(i % cells + i / cells) % cells]).collect()
    };
    let [coarse, fine] = [100, 200].map(|cells| {
        let mut solver = setup(&System::burgers(), "space = -3..=2, time = rk4").build(&[cells; 2]).unwrap();
        assert_eq!(solver.order(), 2);
        let mut state = exact(cells, 0.0);
        solver.advance(&mut state, 0.0, 0.5 / TAU, 0.8).unwrap();
        distance(&state, &exact(cells, 0.5 / TAU))
    });
    assert!(((coarse / fine).log2() - 2.0).abs() < 0.1, "{coarse:e}, {fine:e}");
}
