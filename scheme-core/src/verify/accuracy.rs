//! The order on refined grids, and the leading term of the error.

use std::borrow::Borrow;

use num_traits::{One, Zero};
use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{Model, Rational, Term};

use super::Verifier;
use super::operator::Operator;
use super::report::{Check, last_order};
use crate::base::extended::{Phasor, modulus};
use crate::base::{Extended, Result};
use crate::space::scheme::Scheme;

/// Two-dimensional waves run obliquely, so that every cross term counts.
pub(super) const DIRECTION: [i32; 2] = [1, 2];
const COARSEST: usize = 32;
const MOST_GRIDS: usize = 12;
const LEADING_ERROR_TOLERANCE: f64 = 0.01;

/// Halves the cells until the order settles. `operator` gives the step on a grid that is so many
/// times finer than the first.
///
/// A small leading term hides behind the next on coarse grids, so an order above the `derived` one
/// has not settled.
pub(super) fn refine<'a, O: Borrow<Operator<'a>>>(
    operator: impl Fn(usize) -> Result<O>,
    derived: f64,
) -> Result<Vec<(usize, f64)>> {
    let first = operator(1)?;
    let speed = first.borrow().speed.to_f64().abs();
    let coarsest =
        COARSEST.max(2 * first.borrow().reach).max((8.0 * speed.min(256.0)) as usize).next_power_of_two();
    let mut errors = Vec::new();
    for finer in (0..MOST_GRIDS).map(|halvings| 1 << halvings) {
        let operator = operator(finer)?;
        let cells = coarsest * finer;
        let (beta, polynomial) = operator.borrow().on_grid(cells);
        let steps = operator.borrow().steps_in_period(cells);
        errors.push((cells, modulus(&operator.borrow().defect(&beta, &polynomial)) * steps));
        let order = last_order(&errors);
        let before = last_order(&errors[..errors.len() - 1]);
        if ((order - before).abs() < 0.03 && (order - order.round()).abs() < 0.02 && order.round() <= derived)
            || cells >= 1 << 16
        {
            break;
        }
    }
    Ok(errors)
}

fn factorial(q: usize) -> f64 {
    (1..=q).map(|k| k as f64).product()
}

/// `eta` of the leading order. In two dimensions it is that of the line along [`DIRECTION`].
pub(super) fn derived_leading_error(scheme: &Scheme, numbers: &[Rational]) -> Option<f64> {
    let relation = scheme.relation();
    let variables = relation.model().variables();
    if numbers[0].is_zero() {
        return None;
    }
    if relation.model() != Model::Plane {
        return relation.eta(1)[0].1.evaluate(variables, numbers).as_ref().map(to_f64);
    }
    let mut sum = Rational::zero();
    for term in relation.plane_terms(1) {
        sum += term.coefficient.evaluate(variables, numbers)?
            * ratio(DIRECTION[1].into(), 1).pow(term.derivatives[1] as i32);
    }
    Some(
        to_f64(&(sum / (&numbers[0] + &numbers[1] * ratio(DIRECTION[1].into(), 1))))
            * factorial(scheme.order() + 1),
    )
}

/// On a very long wave the later terms vanish, and any error of lower order stands out, however
/// small its coefficient.
pub(super) fn leading_error(scheme: &Scheme, operator: &Operator, numbers: &[Rational]) -> Check {
    let model = scheme.relation().model();
    let q = scheme.order() + model.lowest_derivative();
    let derived = derived_leading_error(scheme, numbers).unwrap_or(f64::NAN);
    // The wave is as long as it can be while its error is still a number in f64.
    let room = 1000.0 + (derived.abs() / factorial(q)).log2();
    let halvings = (900 / q).clamp(8, 60).min((room / q as f64).max(4.0) as usize);
    let beta = Extended::from(0.5f64.powi(halvings as i32));
    let defect = operator.defect(&beta, &operator.at_one_cell(&beta));
    let defect = match model {
        // The modified equation is that of the square of the frequency.
        Model::Wave => {
            let direction = f64::from(scheme.relation().wave_direction());
            defect * Phasor::new(Extended::zero(), beta.clone() * (-2.0 * direction).into())
        }
        _ => defect,
    };
    let per_power = Phasor::new(Extended::zero(), -(Extended::one() / beta));
    let term =
        (1..=q).fold(defect, |term, k| term * &per_power * Extended::from(k as f64)) / operator.speed.clone();
    let measured = term.re.to_f64();
    let stray = term.im.to_f64();
    let miss = (measured - derived).hypot(stray) / derived.abs();
    let detail = format!("eta_{q} measured {measured:.6e}, derived {derived:.6e}");
    let passed = miss <= LEADING_ERROR_TOLERANCE;
    Check::new(
        "leading error",
        passed,
        if passed { detail } else { format!("{detail}; they differ by {miss:.1e} of it, phase included") },
    )
}

/// The order when the coefficients and the last number stay fixed, as `mu` and `d` do. The other numbers
/// then shrink with the cells.
pub(super) fn diffusive_order(verifier: &Verifier, numbers: &[Rational]) -> Result<Check> {
    let derivation = verifier.scheme.derivation();
    let model = derivation.relation().model();
    let operator = |finer: usize| {
        let shrunk = |(term, number): (Term, &Rational)| {
            number
                * ratio(1, finer as i64).pow((model.highest_term().derivative() - term.derivative()) as i32)
        };
        Operator::new(verifier, &model.terms().zip(numbers).map(shrunk).collect::<Vec<_>>(), DIRECTION)
    };
    let claimed = derivation.relation().diffusive_order();
    let name = format!("order with {} fixed", derivation.held_on_diffusive_path());
    Ok(Check::of_order(&name, &refine(operator, claimed.into())?, claimed.into()))
}
