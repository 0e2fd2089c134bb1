//! Checks that take real steps, in `f64`, with a [`Stepper`](crate::Stepper).

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;
use scheme_algebra::{Model, Point, Rational};

use super::Verifier;
use super::accuracy::DIRECTION;
use super::operator::Operator;
use super::report::{Check, Report};
use crate::base::extended::{modulus, to_complex};
use crate::base::sum::Sum;
use crate::base::{Error, Result};
use crate::engines::periodic::plan::Plan;
use crate::grid::norms::Errors;
use crate::space::method::Method;

/// Prime, so that no wave on it makes a common implicit scheme singular.
const CELLS: usize = 101;
const STEPS: u64 = 50;
/// An unstable scheme soon magnifies rounding past any tolerance.
const UNSTABLE_STEPS: u64 = 6;
/// A solve that loses more than this is of no use, however well its conditioning explains it.
const MOST_SOLVE_ERROR: f64 = 1e-6;

fn noise(cells: usize) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(1993);
    (0..cells).map(|_| rng.f64()).collect()
}

/// Each step rounds each cell a few times, and nothing else may change the sum.
fn conservation(plan: &Plan, shape: &[usize], steps: u64) -> Result<Check> {
    let mut field = noise(shape.iter().product());
    let before = Sum::of(&field);
    plan.build_grid(shape)?.advance(&mut field, steps)?;
    let size = field.iter().map(|value| value.abs()).sum::<f64>().max(before);
    let drift = (Sum::of(&field) - before).abs() / size;
    let detail = format!("the sum of random data changes by {drift:.1e} of itself in {steps} steps");
    Ok(Check::new("conservation", drift <= 8.0 * f64::EPSILON * steps as f64, detail))
}

/// How much the solve for the new level can magnify rounding in 1-D.
fn magnification(weights: &[(Point, f64)]) -> f64 {
    let symbol = |wave: usize| {
        let beta = TAU * wave as f64 / CELLS as f64;
        let new = weights.iter().filter(|(point, _)| point.level == 1);
        new.map(|(point, weight)| Complex64::cis(beta * f64::from(point.x)) * weight).sum::<Complex64>()
    };
    symbol(0).norm() / (0..CELLS).map(|wave| symbol(wave).norm()).fold(f64::INFINITY, f64::min)
}

/// Holds the optimised sweep, with its start-up, to what the flux did in extended numbers.
pub(super) fn sweep(verifier: &Verifier, floats: &[f64], numbers: &[Rational]) -> Result<Vec<Check>> {
    let scheme = verifier.scheme;
    let relation = verifier.scheme.relation();
    let plan = Plan::new(scheme, 0.0).at(floats).allow_unstable(true);
    let shape = vec![CELLS; if relation.model() == Model::Plane { 2 } else { 1 }];
    let operator = Operator::new(verifier, numbers, DIRECTION)?;
    let (beta, polynomial) = operator.on_grid(CELLS);
    // From rest, the wave equation has two modes that travel opposite ways.
    let exact = operator.exact_factor(&beta);
    let exact = if relation.model() == Model::Wave { vec![exact.conj(), exact] } else { vec![exact] };
    let defects: Vec<_> =
        exact.iter().map(|exact| Operator::defect_from(exact.clone(), &polynomial)).collect();
    let factors: Vec<_> = exact
        .iter()
        .zip(&defects)
        .map(|(exact, defect)| to_complex(exact) * (1.0 + to_complex(defect)))
        .collect();
    let mut defect = defects.iter().map(modulus).fold(0.0, f64::max);
    let mut shares = [Complex64::ONE; 2];
    if let [left, right] = factors[..] {
        // The first step is exact, and that sets the share of each.
        let share = (to_complex(&exact[0]).re - right) / (left - right);
        shares = [share, 1.0 - share];
        defect = if relation.depth() > 2 { defect / (left - right).norm() } else { 0.0 };
    }
    let mode = |cell: usize| {
        Complex64::cis(beta.to_f64() * ((cell % CELLS + cell / CELLS * DIRECTION[1] as usize) % CELLS) as f64)
    };

    let is_stable = relation.is_stable_at(numbers);
    let steps = if is_stable { STEPS } else { UNSTABLE_STEPS };
    let mut field: Vec<_> = (0..shape.iter().product()).map(|cell| mode(cell).re).collect();
    match plan.build_grid(&shape) {
        Err(Error::Singular(reason)) => {
            return Ok(vec![Check::new("tuned sweep", false, format!("in f64, {reason}"))]);
        }
        stepper => stepper?.advance(&mut field, steps)?,
    }
    let amplitude: Complex64 =
        factors.iter().zip(shares).map(|(factor, share)| share * factor.powu(steps as u32)).sum();
    let expected: Vec<_> = (0..field.len()).map(|cell| (mode(cell) * amplitude).re).collect();
    let miss = Errors::between(&field, &expected).max;

    // Rounding scales with the weights, and compounds where the scheme is unstable. Starting
    // from exact levels differs from the physical mode by a few steps' error, not by the run's.
    let weights = scheme.rounded_weights(numbers)?;
    let weight: f64 = weights.iter().map(|(_, weight)| weight.abs()).sum();
    let solving =
        (f64::EPSILON * steps as f64 * weight * (magnification(&weights) - 1.0)).min(MOST_SOLVE_ERROR);
    let gain =
        if is_stable { weight } else { (weight * magnification(&weights).max(1.0)).powi(steps as i32) };
    let start_up = 4.0 * (relation.depth() - 1) as f64 * defect * if is_stable { 1.0 } else { gain };
    let detail = format!("{steps} steps in f64 are within {miss:.1e} of the measured flux");
    Ok(vec![
        Check::new(
            "tuned sweep",
            miss <= 64.0 * f64::EPSILON * steps as f64 * gain + start_up + solving,
            detail,
        ),
        conservation(&plan, &shape, steps)?,
    ])
}

/// The mean error of a sine wave after about one period, on each of several grids.
pub(super) fn convergence(plan: &Plan, c: f64, mean: f64) -> Result<Vec<(usize, f64)>> {
    let error = |cells: usize| {
        let steps = 2 * (cells as f64 / c / 2.0).ceil() as u64;
        let beta = TAU / cells as f64;
        let wave =
            |steps: u64| (0..cells).map(move |j| mean + (beta * (j as f64 + 0.5 - c * steps as f64)).sin());
        let mut field: Vec<_> = wave(0).collect();
        plan.build(cells)?.advance(&mut field, steps)?;
        Ok((cells, Errors::between(&field, &wave(steps).collect::<Vec<_>>()).l1))
    };
    [50, 100, 200, 400].into_iter().map(error).collect()
}

/// The growth of random data, once the damped part of it has gone. A method that is not linear may
/// sharpen its data, so it is held only to the sum of their sizes.
fn growth(plan: &Plan, method: &dyn Method) -> Result<f64> {
    const LONG_RUN: u64 = 2000;
    let mut field = noise(CELLS);
    let mean = Sum::of(&field) / CELLS as f64;
    let mut stepper = plan.build(CELLS)?;
    let mut size = || {
        stepper.advance(&mut field, LONG_RUN).map(|()| match method.least_order().is_none() {
            true => field.iter().map(|value| (value - mean).powi(2)).sum::<f64>().sqrt() + 1e-6,
            false => field.iter().map(|value| value.abs()).sum(),
        })
    };
    match (size(), size()) {
        (Ok(before), Ok(after)) => Ok((after / before).powf(1.0 / LONG_RUN as f64) - 1.0),
        (Err(Error::BlewUp(_)), _) | (_, Err(Error::BlewUp(_))) => Ok(f64::INFINITY),
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}

/// Measures a hand-written method's order, conservation and stable range. It runs in `f64`, so it
/// can confirm only low orders, and growth of more than 1e-9 a step.
pub fn method(method: &Arc<dyn Method>) -> Result<Report> {
    const VISIBLE_GROWTH: f64 = 1e-9;
    let limit = *method.stable().end();
    let c = if limit > 0.0 { 0.4 * limit.min(1.0) } else { 0.2 };
    let plan = Plan::for_method(method.clone(), c).allow_unstable(true);
    // Some methods that are not linear need data of one sign.
    let is_linear = method.least_order().is_none();
    let mean = if is_linear { 0.0 } else { 2.0 };
    let mut report = Report::new(format!("c = {c}"), convergence(&plan, c, mean)?);
    match (method.least_order(), report.observed_order()) {
        (None, _) => report.check_order(method.order()),
        (Some(least), seen) => {
            report.push(Check::new(
                "order",
                seen >= least,
                format!("measured {seen:.3}, claimed at least {least:.1}"),
            ));
        }
    }
    report.push(conservation(&plan, &[CELLS], STEPS)?);
    let inside = (limit > 0.0).then(|| (0.95 * limit.min(10.0), true));
    // Beyond its range, a method that is not linear may only lose its bounds.
    let outside =
        (is_linear && limit.is_finite()).then_some((if limit > 0.0 { 1.05 * limit } else { 1.0 }, false));
    for (c, is_stable) in inside.into_iter().chain(outside) {
        let growth = growth(&plan.clone().courant(c), &**method)?;
        let name = format!("{} at c = {c}", if is_stable { "stable" } else { "unstable" });
        report.push(Check::new(
            name,
            is_stable == (growth <= VISIBLE_GROWTH),
            format!("random data grow by {growth:.2e} a step"),
        ));
    }
    Ok(report)
}
