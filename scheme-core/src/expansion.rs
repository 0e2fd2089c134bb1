//! What the code that `#[scheme]` generates calls. None of it is for other use.

pub mod stencil;

use std::cell::Cell;
use std::ops::RangeInclusive;

use scheme_algebra::rational::to_f64;
use scheme_algebra::{FluxForm, Term, Window};
use scheme_codegen::MAX_PARAMETERS;

use crate::base::number::{Constant, Fraction, Number};
use crate::base::{Float, Result};
use crate::engines::periodic::once::step_once;
use crate::space::scheme::{Declared, Scheme};
use crate::verify::Verifier;

/// The fractions `numerators / denominator`. All are exact in `f32`, so dividing rounds once.
#[inline(always)]
pub fn over<const N: usize>(denominator: i32, numerators: [i32; N]) -> [Constant; N] {
    let fraction = |top: i32| Constant {
        exact: Fraction::Small(top, denominator),
        double: f64::from(top) / f64::from(denominator),
        single: top as f32 / denominator as f32,
    };
    let mut constants = [fraction(0); N];
    for (constant, top) in constants.iter_mut().zip(numerators) {
        *constant = fraction(top);
    }
    constants
}

/// A fraction of long integers, with its nearest `f64` and `f32`.
#[inline(always)]
pub const fn rounded(fraction: &'static str, double: f64, single: f32) -> Constant {
    Constant { exact: Fraction::Text(fraction), double, single }
}

/// The polynomial with these coefficients, lowest power first.
#[inline(always)]
pub fn polynomial<T: Number, const N: usize>(x: &T, coefficients: [Constant; N]) -> T {
    let mut sum = x.constant(coefficients[N - 1]);
    for &coefficient in coefficients[..N - 1].iter().rev() {
        sum = sum * x.clone() + x.constant(coefficient);
    }
    sum
}

/// The same, for coefficients that are numbers already.
#[inline(always)]
pub fn horner<T: Number, const N: usize>(x: &T, coefficients: [T; N]) -> T {
    let mut sum = coefficients[N - 1].clone();
    for coefficient in coefficients[..N - 1].iter().rev() {
        sum = sum * x.clone() + coefficient.clone();
    }
    sum
}

#[inline(always)]
pub fn dot<T: Number, const N: usize>(weights: &[T; N], window: &[T; N]) -> T {
    let mut sum = weights[0].clone() * window[0].clone();
    for (weight, value) in weights.iter().zip(window).skip(1) {
        sum = sum + weight.clone() * value.clone();
    }
    sum
}

pub fn exactly<T: Clone, const N: usize>(numbers: &[T]) -> Option<[T; N]> {
    <&[T; N]>::try_from(numbers).ok().cloned()
}

pub fn window<T, const N: usize>(first: i32, weights: [T; N]) -> Window<T> {
    Window { first, weights: weights.into() }
}

pub fn general_form<T, const N: usize>(
    new: Window<T>,
    known: [Window<T>; N],
    carry: [T; N],
) -> Option<FluxForm<T>> {
    Some(FluxForm { new, known: known.into(), carry: carry.into() })
}

pub fn explicit_form<T: Number, const N: usize>(first: i32, weights: [T; N]) -> Option<FluxForm<T>> {
    let one = polynomial(weights.first()?, over(1, [1]));
    general_form(window(1, []), [window(first, weights)], [one])
}

/// Refuses an unstable step, and gives the `|c|` for the weights and the whole cells of a semi-Lagrangian
/// step. Within a `proved` interval that takes two comparisons; elsewhere it takes an exact test, whose
/// last success is remembered.
#[inline]
pub fn split_step<D: Declared>(numbers: &[f64], proved: &[RangeInclusive<f64>]) -> Result<(f64, f64)> {
    type Accepted = ((&'static str, [f64; 2]), f64);
    thread_local!(static ACCEPTED: Cell<Accepted> = const { Cell::new((("", [f64::NAN; 2]), 0.0)) });
    let step = (D::DECLARATION, [numbers[0].abs(), numbers.get(1).copied().unwrap_or(0.0)]);
    let [c, d] = step.1;
    if d == 0.0 && proved.iter().any(|interval| interval.contains(&c)) {
        return Ok((c, 0.0));
    }
    if ACCEPTED.get().0 != step {
        let scheme = Scheme::of::<D>()?;
        let mut whole = 0.0;
        let mut exact = scheme.exact_numbers(numbers)?;
        if !scheme.allows_unstable {
            (whole, exact) = scheme.split_step(&exact);
            scheme.require_stable_at(&exact)?;
        }
        scheme.table(&exact)?;
        ACCEPTED.set((step, whole));
    }
    let whole = ACCEPTED.get().1;
    Ok(((c - whole).max(0.0), whole))
}

/// Refuses an unstable step of any other scheme, whose `values` are its numbers and then its parameters. Gives
/// the sign of its direction and the values for its weights, which differ where the stencil is mirrored.
#[inline]
pub fn checked_step<D: Declared, const N: usize>(
    values: [f64; N],
    proved: &[RangeInclusive<f64>],
) -> Result<(f64, [f64; N])> {
    type Values = [f64; Term::ALL.len() + MAX_PARAMETERS];
    type Accepted = ((&'static str, Values), (f64, Values));
    const NONE: Values = [0.0; _];
    thread_local!(static ACCEPTED: Cell<Accepted> = const { Cell::new((("", NONE), (0.0, NONE))) });
    let is_alone = values[1..].iter().all(|value| *value == 0.0);
    if is_alone && values[0] >= 0.0 && proved.iter().any(|interval| interval.contains(&values[0])) {
        return Ok((1.0, values));
    }
    let mut given = NONE;
    given[..N].copy_from_slice(&values);
    if ACCEPTED.get().0 != (D::DECLARATION, given) {
        let declared = Scheme::of::<D>()?;
        let (numbers, settings) = values.split_at(declared.relation().model().variables().len());
        let mut settings = declared.derivation().parameters().iter().zip(settings);
        let scheme = settings
            .try_fold(declared.clone(), |scheme, (var, &value)| scheme.with_parameter(var.name(), value))?;
        let exact = scheme.exact_numbers(numbers)?;
        if !scheme.allows_unstable {
            scheme.require_stable_at(&exact)?;
        }
        scheme.table(&exact)?;
        let mut mirrored = given;
        mirrored.iter_mut().zip(&exact).for_each(|(value, exact)| *value = to_f64(exact));
        let direction = if scheme.is_mirrored(numbers) { -1.0 } else { 1.0 };
        ACCEPTED.set(((D::DECLARATION, given), (direction, mirrored)));
    }
    let (direction, mirrored) = ACCEPTED.get().1;
    Ok((direction, std::array::from_fn(|i| mirrored[i])))
}

/// One step in the direction of `c`: `whole` cells, and the flux whose `weights` start at offset `first`.
#[inline]
pub fn step_periodic<T: Float, const N: usize>(
    c: f64,
    whole: f64,
    first: i32,
    weights: [f64; N],
    line: &mut [T],
) -> Result<()> {
    if c >= 0.0 {
        step_once(first, weights.map(T::from_f64), line)?;
    } else {
        let mirrored = std::array::from_fn::<_, N, _>(|k| T::from_f64(-weights[N - 1 - k]));
        step_once(2 - first - N as i32, mirrored, line)?;
    }
    line.rotate_right(whole.copysign(c).rem_euclid(line.len() as f64) as usize);
    Ok(())
}

pub fn assert_verified<D: Declared>() {
    match Scheme::of::<D>().and_then(|scheme| Verifier::new(&scheme).run()) {
        Ok(report) => assert!(report.passed(), "{report}"),
        Err(error) => panic!("{error}"),
    }
}
