//! A declared scheme's flux, ready to be evaluated at any face's Courant number.

use std::ops::RangeInclusive;

use num_traits::Zero;
use scheme_algebra::rational::{ratio, to_f64};
use scheme_algebra::{FluxForm, Poly, Rational, RationalFn, Var, Window};

use crate::base::{Result, refuse};
use crate::space::scheme::Scheme;

/// A rational function of `c`: the coefficients of its top and its bottom.
#[derive(Debug)]
struct Quotient([Vec<f64>; 2]);

impl Quotient {
    fn new(function: &RationalFn, d: &Rational) -> Self {
        let powers = |poly: &Poly| {
            let mut powers: Vec<Rational> = Vec::new();
            for in_c in poly.coefficients(Var::D).iter().rev().map(|part| part.coefficients(Var::C)) {
                powers.resize(powers.len().max(in_c.len()), Rational::zero());
                powers.iter_mut().for_each(|power| *power *= d);
                powers
                    .iter_mut()
                    .zip(in_c.iter().filter_map(Poly::as_integer))
                    .for_each(|(sum, a)| *sum += a);
            }
            powers
        };
        let parts = [function.numerator(), function.denominator()].map(powers);
        // The integers themselves may be beyond an `f64`.
        let unit = parts[1].iter().find(|a| !a.is_zero()).cloned().unwrap_or_else(|| ratio(1, 1));
        Self(parts.map(|part| part.iter().map(|a| to_f64(&(a / &unit))).collect()))
    }

    fn at(&self, c: f64) -> f64 {
        let value = |powers: &[f64]| powers.iter().rfold(0.0, |sum, a| sum * c + a);
        value(&self.0[0]) / value(&self.0[1])
    }
}

/// Level 0 is the new one, level 1 the present one, and so on.
#[derive(Debug)]
pub(crate) struct FaceWeights {
    form: FluxForm<Quotient>,
    /// The cells that the flux reads, counted along the flow from the one before the face.
    pub offsets: RangeInclusive<i32>,
    /// How many cells on each side of a face hold those, whichever way the flow goes.
    pub reach: usize,
    /// Whether what is carried over from earlier levels is the same at every `c`.
    pub has_fixed_carry: bool,
    /// Whether a flow that varies leaves it second order. Only a flux that is centred in time
    /// accounts for the squeezing of the field during the step.
    pub is_centred_in_time: bool,
}

impl FaceWeights {
    pub fn new(scheme: &Scheme, d: &Rational) -> Result<Self> {
        scheme.require_advection("a flow that varies")?;
        let Some(exact) = scheme.relation().flux_form() else {
            return refuse(
                "this scheme is two-dimensional; use a 1-D scheme, which is applied along each axis",
            );
        };
        let windows = || exact.known.iter().chain([&exact.new]);
        let (first, last) = windows()
            .flat_map(Window::iter)
            .fold((0, 0), |(first, last), (k, _)| (k.min(first), k.max(last)));
        let times = |factor: i64, value: &RationalFn| &RationalFn::from(ratio(factor, 1)) * value;
        let total =
            |window: &Window<RationalFn>| window.weights.iter().fold(RationalFn::zero(), |a, b| &a + b);
        let c = RationalFn::from(Poly::var(Var::C));
        let mut defect = &times(2, &total(&exact.new)) - &c;
        for (age, (window, carry)) in (0..).zip(exact.known.iter().zip(&exact.carry)) {
            defect = defect + times(-2 * age, &total(window)) + times(age * age, &(&c * carry));
        }
        let has_fixed_carry = exact.carry.iter().all(|share| share.as_constant().is_some());
        Ok(Self {
            form: exact.map(|weight| Quotient::new(weight, d)),
            offsets: first..=last,
            reach: (1 - first).max(last) as usize,
            has_fixed_carry,
            is_centred_in_time: has_fixed_carry && defect.is_zero(),
        })
    }

    /// Of a declaration with no diffusion.
    pub fn declare(declaration: &str) -> Result<Self> {
        Self::new(&declaration.parse()?, &Rational::zero())
    }

    /// The number of known levels.
    pub fn depth(&self) -> usize {
        self.form.known.len()
    }

    pub fn is_implicit(&self) -> bool {
        !self.form.new.weights.is_empty()
    }

    /// The share of each known level that the new one starts from.
    pub fn carry(&self, speed: f64) -> impl Iterator<Item = f64> {
        self.form.carry.iter().map(move |share| share.at(speed))
    }

    /// The offsets and weights of one level, along the flow.
    pub fn level(&self, level: usize, speed: f64) -> impl Iterator<Item = (i32, f64)> {
        let window = level.checked_sub(1).map_or(&self.form.new, |age| &self.form.known[age]);
        window.iter().map(move |(offset, weight)| (offset, weight.at(speed)))
    }
}
