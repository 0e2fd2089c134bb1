//! Shi (1994): fully discrete schemes of any order.

use std::f64::consts::{PI, TAU};

use num_traits::{One, Signed, Zero};
use scheme_core::algebra::rational::{ratio, snap, to_f64};
use scheme_core::algebra::{Point, Rational, RationalFn, Var};
use scheme_core::measures::Errors;
use scheme_core::{Extended, Plan, Scheme};

use scheme_tests::support::{Row, scheme, table, weights};

/// The scheme of a row such as `stencil -2..1`.
fn stencil(row: &Row) -> Scheme {
    let has_diffusion = row.problem.ends_with("diffusion") || row.problem.ends_with("viscous");
    let range = row.scheme.rsplit(' ').next().unwrap().replace("..", "..=");
    scheme(&format!("old = {range}{}", if has_diffusion { ", diffusion" } else { "" }))
}

fn rows(wanted: impl Fn(&Row) -> bool, count: usize) -> Vec<Row> {
    let rows: Vec<_> = table("shi-scalar").into_iter().filter(wanted).collect();
    assert_eq!(rows.len(), count);
    rows
}

fn odd_sum(scheme: &Scheme) -> RationalFn {
    scheme
        .relation()
        .weights()
        .into_iter()
        .filter(|(point, _)| point.x % 2 != 0)
        .map(|(_, weight)| weight)
        .sum()
}

#[test]
fn stable_intervals_reproduce() {
    for row in rows(|row| row.measure == "stable interval of c", 15) {
        let scheme = stencil(&row);
        let bounds: Vec<_> =
            scheme.derivation().stable_set().intervals().iter().map(|interval| interval.bounds()).collect();
        let found = match row.published.split_once("..").filter(|_| row.recomputed.starts_with("none")) {
            Some((low, high)) => {
                let within: Vec<_> = bounds
                    .iter()
                    .filter(|(min, max)| *max >= low.parse().unwrap() && *min <= high.parse().unwrap())
                    .collect();
                assert!(matches!(within[..], [(min, max)] if min == max));
                format!("none (only c = {})", within[0].0)
            }
            None => bounds
                .iter()
                .filter(|(min, max)| min < max)
                .map(|(min, max)| format!("{min}..{max}"))
                .collect(),
        };
        assert_eq!(found, row.recomputed, "{row:?}");
    }
}

#[test]
fn the_shortest_wave_and_the_worst_wave_reproduce() {
    for row in rows(|row| row.measure.starts_with("lower end of a band"), 3) {
        let sum = odd_sum(&stencil(&row));
        let passes = |c: f64| {
            (Rational::one() - sum.evaluate(&[Var::C], &[snap(c).unwrap()]).unwrap() * ratio(2, 1)).abs()
                <= Rational::one()
        };
        assert!(
            !passes(row.value() - row.digits_shown()) && passes(row.value() + row.digits_shown()),
            "{row:?}"
        );
    }
    for row in rows(|row| row.measure.starts_with("max abs(lambda)"), 4) {
        let old: Vec<_> = weights(&stencil(&row), &[row.courant.unwrap()])
            .into_iter()
            .filter(|(point, _)| point.level == 0)
            .collect();
        let part = |wave: fn(f64) -> f64, angle: f64| {
            old.iter().map(|(point, weight)| weight * wave(angle * f64::from(point.x))).sum::<f64>()
        };
        let angles = (0..=5000).map(|k| PI * f64::from(k) / 5000.0);
        row.expect(
            angles.map(|angle| part(f64::cos, angle).hypot(part(f64::sin, angle))).fold(0.0, f64::max),
        );
    }
}

#[test]
fn the_coefficients_of_order_twenty_reproduce() {
    let scheme = scheme("old = -10..=10");
    let (weights, odd_sum) = (scheme.relation().weights(), odd_sum(&scheme));
    for row in rows(|row| row.measure.starts_with("coefficient of c^"), 440) {
        let (power, place) = row.measure["coefficient of c^".len()..].split_once(" in ").unwrap();
        let function = place.strip_prefix("B(").map_or(&odd_sum, |offset| {
            &weights[&Point::new(0, offset.trim_end_matches(')').parse().unwrap())]
        });
        let top = function.numerator().coefficients(Var::C)[power.parse::<usize>().unwrap()]
            .as_integer()
            .unwrap()
            .clone();
        row.expect_within(
            to_f64(&Rational::new(top, function.denominator().as_integer().unwrap().clone())),
            0.0,
        );
    }
}

#[test]
fn limits_on_diffusion_reproduce() {
    for row in rows(|row| row.problem == "advection-diffusion", 12) {
        let (scheme, c) = (stencil(&row), snap(row.courant.unwrap()).unwrap());
        if row.measure == "largest stable d" {
            row.expect(scheme.relation().stable_diffusion(&c).first_positive().unwrap().bounds().1);
        } else {
            // No limiter is needed while the downwind weight is not negative. It is linear in d.
            let downwind = |d| {
                scheme.relation().weights()[&Point::new(0, 1)]
                    .evaluate(&[Var::C, Var::D], &[c.clone(), ratio(d, 1)])
                    .unwrap()
            };
            row.expect(to_f64(&(&c * (downwind(0) - downwind(1)) / downwind(0))));
        }
    }
}

/// The error of a sine on 40 cells, from the amplification factor in extended numbers.
fn exact_sine_error(scheme: &Scheme, numbers: &[Rational], steps: u64) -> f64 {
    type Pair = (Extended, Extended);
    let times = |a: &Pair, b: &Pair| {
        (
            a.0.clone() * b.0.clone() - a.1.clone() * b.1.clone(),
            a.0.clone() * b.1.clone() + a.1.clone() * b.0.clone(),
        )
    };
    let beta = Extended::pi() / 20.0.into();
    let turn = |cells: Extended, size: Extended| {
        let (sine, cosine) = (beta.clone() * cells).sin_cos();
        (cosine * size.clone(), sine * size)
    };
    let old = scheme.relation().weights().into_iter().filter(|(point, _)| point.level == 0);
    let terms = old.map(|(point, weight)| {
        turn(f64::from(point.x).into(), (&weight.evaluate(&[Var::C, Var::D], numbers).unwrap()).into())
    });
    let factor =
        terms.fold((Extended::zero(), Extended::zero()), |sum, term| (sum.0 + term.0, sum.1 + term.1));
    let computed =
        (0..steps).fold((Extended::one(), Extended::zero()), |amplitude, _| times(&amplitude, &factor));
    let [travel, spread] = [0, 1].map(|i| Extended::from(&numbers[i]) * (steps as f64).into());
    let exact = turn(-travel, (-(spread * beta.clone() * beta.clone())).exp());
    let error = (computed.0 - exact.0, computed.1 - exact.1);
    (0..40)
        .map(|j| times(&error, &turn(f64::from(j).into(), Extended::one())).1.to_f64().abs())
        .fold(0.0, f64::max)
}

#[test]
fn sine_errors_reproduce() {
    for row in rows(|row| row.problem == "sine" || row.problem == "sine-viscous", 12) {
        let (scheme, steps) = (stencil(&row), row.steps.unwrap());
        let d = if row.problem == "sine" { 0.0 } else { 0.007 };
        row.expect(exact_sine_error(&scheme, &[ratio(7, 10), snap(d).unwrap()], steps));

        let beta = TAU / 40.0;
        let wave = |n: u64| -> Vec<_> {
            (0..40)
                .map(|j| {
                    (-d * beta * beta * n as f64).exp()
                        * (beta * ((10 * j + 393 * n) % 400) as f64 / 10.0).sin()
                })
                .collect()
        };
        let field = row.run(Plan::new(&scheme, 0.0).diffusion(d), wave(0));
        // At order 20, f64 shows only its own rounding, of at most eps a step.
        row.expect_within(
            Errors::between(&field, &wave(steps)).max,
            row.digits_shown() + f64::EPSILON * steps as f64,
        );
    }
}
