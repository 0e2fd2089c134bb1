//! The order on refined grids, and the leading term of the error.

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

/// Halves the cells until the order settles.
///
/// A small leading term hides behind the next on coarse grids, so an order above the `derived` one
/// has not settled.
pub(super) fn refine(operator: &Operator, derived: f64) -> Vec<(usize, f64)> {
    let speed = operator.speed.to_f64().abs();
    let coarsest =
        COARSEST.max(2 * operator.reach).max((8.0 * speed.min(256.0)) as usize).next_power_of_two();
    let mut errors = Vec::new();
    for cells in (0..MOST_GRIDS).map(|halvings| coarsest << halvings) {
        let (beta, polynomial) = operator.on_grid(cells);
        errors.push((cells, modulus(&operator.defect(&beta, &polynomial)) * operator.steps_in_period(cells)));
        let order = last_order(&errors);
        let before = last_order(&errors[..errors.len() - 1]);
        if ((order - before).abs() < 0.03 && (order - order.round()).abs() < 0.02 && order.round() <= derived)
            || cells >= 1 << 16
        {
            break;
        }
    }
    errors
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
    let claimed = derivation.relation().diffusive_order();
    let highest = model.highest_term().derivative();
    // The leading term can be slow to lead on this path, so the grids are as fine as their errors can be in f64.
    let halvings = (900 / (claimed.unsigned_abs() as usize + highest)).saturating_sub(5).clamp(2, 24);
    let error = |scale: &Rational, finer: usize| -> Result<(usize, f64)> {
        let shrunk = |(term, number): (Term, &Rational)| {
            number * scale * ratio(1, finer as i64).pow((highest - term.derivative()) as i32)
        };
        let operator =
            Operator::new(verifier, &model.terms().zip(numbers).map(shrunk).collect::<Vec<_>>(), DIRECTION)?;
        let cells = COARSEST * finer;
        let beta = Extended::pi() * (2.0 / cells as f64).into();
        Ok((
            cells,
            modulus(&operator.defect(&beta, &operator.at_one_cell(&beta))) * operator.steps_in_period(cells),
        ))
    };
    let name = format!("order with {} fixed", derivation.held_on_diffusive_path());
    let check = |scale: Rational| -> Result<Check> {
        Ok(Check::of_order(
            &name,
            &[error(&scale, 1 << halvings)?, error(&scale, 2 << halvings)?],
            claimed.into(),
        ))
    };
    // The leading term may vanish at just this step.
    let first = check(ratio(1, 1))?;
    if first.passed() { Ok(first) } else { check(ratio(31, 32)) }
}
