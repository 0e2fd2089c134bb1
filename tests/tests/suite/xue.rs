//! Xue's lecture notes: several time levels, time integrators and two dimensions.

use std::f64::consts::TAU;

use scheme_core::algebra::rational::to_f64;
use scheme_core::algebra::{Rational, Var};
use scheme_core::measures::Errors;
use scheme_core::waves::Spectrum;

use scheme_tests::support::{Row, plan, scheme, table};

fn name(row: &Row) -> String {
    match row.scheme.split_once(" time integrator") {
        // With centred differences, the wave of four cells is the oscillation with s = c.
        Some((time, _)) => format!("space = -1..=1, time = {time}"),
        None => row.scheme.replace(" 2-D", "_2d"),
    }
}

fn largest_stable(row: &Row) -> f64 {
    scheme(&name(row)).derivation().stable_set().first_positive().map_or(0.0, |interval| interval.bounds().1)
}

/// The coefficient of `s^power` in the amplitude or the relative phase. The highest power of `c`
/// in each term of the modified equation comes from the time method alone.
fn oscillation(row: &Row) -> f64 {
    let power: usize = row.measure.rsplit('^').next().unwrap().parse().unwrap();
    let is_phase = row.measure.starts_with("phase");
    let q = power + usize::from(is_phase);
    let Some((_, eta)) = scheme(&name(row)).relation().eta(6).into_iter().find(|(found, _)| *found == q)
    else {
        return 0.0;
    };
    let Some(top) = eta.numerator().coefficients(Var::C).get(q - 1).cloned() else { return 0.0 };
    let coefficient = to_f64(&Rational::new(
        top.as_integer().unwrap().clone(),
        eta.denominator().as_integer().unwrap().clone(),
    ));
    let sign = if (q / 2 + usize::from(is_phase)).is_multiple_of(2) { 1.0 } else { -1.0 };
    sign * coefficient / (1..=q).product::<usize>() as f64
}

fn sine_error(row: &Row, axes: usize) -> f64 {
    let (cells, c, steps) = (row.cells.unwrap(), row.courant.unwrap(), row.steps.unwrap());
    let wave = |shift: f64| -> Vec<_> {
        (0..cells.pow(axes as u32))
            .map(|k| (TAU * ((k % cells + k / cells) as f64 - shift) / cells as f64).sin())
            .collect()
    };
    let mut field = wave(0.0);
    let plan =
        plan(&name(row), c).courant_y(if axes == 2 { c } else { 0.0 }).allow_unstable(row.scheme == "ab2");
    plan.build_grid(&vec![cells; axes]).unwrap().advance(&mut field, steps).unwrap();
    Errors::between(&field, &wave(axes as f64 * c * steps as f64)).rms
}

#[test]
fn every_row_reproduces() {
    let rows = table("xue");
    assert_eq!(rows.len(), 95);
    for row in rows {
        let wave = || {
            Spectrum::new(&scheme(&row.scheme), &[row.courant.unwrap()])
                .unwrap()
                .wave(row.problem[..1].parse().unwrap())
                .unwrap()
        };
        row.expect(match (row.problem.as_str(), row.measure.as_str()) {
            ("von Neumann", _) | (_, "largest stable s") => largest_stable(&row),
            ("von Neumann; diagonal flow", _) => largest_stable(&row) * 2f64.sqrt(),
            ("oscillation", _) => oscillation(&row),
            ("sine", _) => sine_error(&row, 1),
            ("sine 2-D", _) => sine_error(&row, 2),
            (_, "amplification modulus") => wave().amplification,
            (_, "relative phase speed") => wave().phase_speed,
            _ => panic!("unknown row {row:?}"),
        });
    }
}
