//! Weights at one Courant number.

use num_traits::{Signed, Zero};
use scheme_algebra::rational::to_f64;
use scheme_algebra::{FluxForm, Point, Rational, RationalFn, Window};

use crate::base::{Error, Extended, Float, Result, refuse};
use crate::space::scheme::Scheme;

impl Scheme {
    fn pole(&self, numbers: &[Rational]) -> Error {
        let step = self.spell(numbers);
        Error::Singular(format!(
            "the scheme is singular at {step} for any number of cells, for its weights have a pole; change the step"
        ))
    }

    /// The coefficients of the flux form.
    pub(crate) fn table(&self, numbers: &[Rational]) -> Result<FluxForm<Extended>> {
        let Some(form) = &self.form else {
            return refuse("this scheme is two-dimensional; run it on a grid with two axes");
        };
        let variables = self.relation().model().variables();
        let derived = form.try_map(|weight| weight.evaluate(variables, numbers).as_ref().map(Extended::from));
        let derived = derived.ok_or_else(|| self.pole(numbers))?;
        let numbers: Vec<_> = numbers.iter().map(Extended::from).collect();
        Ok(self.generated.and_then(|generated| (generated.flux_form)(&numbers)).unwrap_or(derived))
    }

    /// The weights of [`Relation::weights`].
    pub(crate) fn weights(&self, numbers: &[Rational]) -> Result<Vec<(Point, Rational)>> {
        let variables = self.relation().model().variables();
        let value =
            |(point, weight): (Point, RationalFn)| Some((point, weight.evaluate(variables, numbers)?));
        self.relation()
            .weights()
            .into_iter()
            .map(value)
            .collect::<Option<_>>()
            .ok_or_else(|| self.pole(numbers))
    }

    /// The same as floats.
    pub(crate) fn rounded_weights(&self, numbers: &[Rational]) -> Result<Vec<(Point, f64)>> {
        Ok(self.weights(numbers)?.iter().map(|(point, weight)| (*point, to_f64(weight))).collect())
    }

    /// Whether it keeps data that are not negative so, by the test of Steinle (1993), section 5.2.
    pub(crate) fn is_positive_at(&self, numbers: &[Rational]) -> Result<bool> {
        let weights = self.weights(numbers)?;
        Ok(weights.iter().all(|(point, weight)| match (point.level, point.x) {
            (1, 0) => weight.is_positive(),
            (1, _) => !weight.is_positive(),
            _ => !weight.is_negative(),
        }))
    }
}

pub(crate) fn rounded<T: Float>(weight: &Extended) -> T {
    T::from_f64(weight.to_f64())
}

pub(crate) fn rounded_window<T: Float>(window: &Window<Extended>) -> Window<T> {
    Window { first: window.first, weights: window.weights.iter().map(rounded).collect() }
}

/// Rounds the shares so that they still sum to exactly 1, or the field's sum would drift.
pub(crate) fn rounded_shares<T: Float>(shares: &[Extended]) -> Vec<T> {
    let size: f64 = shares.iter().map(|share| share.to_f64().abs()).sum();
    let grain = size.log2().ceil().exp2() * T::EPSILON;
    let mut rounded: Vec<_> = shares.iter().map(|share| (share.to_f64() / grain).round() * grain).collect();
    rounded[0] = 1.0 - rounded[1..].iter().sum::<f64>();
    rounded.into_iter().map(T::from_f64).collect()
}

/// `known + share * new`, on the cells of both.
pub(crate) fn combined(
    known: &Window<Extended>,
    share: &Extended,
    new: &Window<Extended>,
) -> Window<Extended> {
    let first = known.first.min(new.first);
    let mut weights = Vec::new();
    let shared = new.iter().map(|(offset, weight)| (offset, weight.clone() * share.clone()));
    for (offset, weight) in known.iter().map(|(offset, weight)| (offset, weight.clone())).chain(shared) {
        let k = (offset - first) as usize;
        weights.resize_with(weights.len().max(k + 1), Extended::zero);
        weights[k] = weights[k].clone() + weight;
    }
    Window { first, weights }
}
