//! An explicit flux as the upwind flux plus a correction: `F = c u[j] + sum e_m du_m`, where
//! `du_m = u[j+m+1] - u[j+m]`. Limiters, varying flows and systems are all built on this form.

use num_traits::Zero;
use scheme_algebra::rational::to_f64;
use scheme_algebra::{Poly, Rational, RationalFn, Var};

use crate::base::{Float, Real, Result, refuse};
use crate::space::scheme::Scheme;

/// The weights `e_m` of an explicit scheme of two levels, as polynomials.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Correction {
    /// The first `m`.
    pub first: i32,
    pub exact: Vec<RationalFn>,
    /// `coefficients[m - first][power of d][power of c]`.
    coefficients: Vec<Vec<Vec<f64>>>,
}

/// The coefficients of `top / bottom` in powers of `c`, for a `top` in `c` alone.
fn powers_of_c(top: &Poly, bottom: &Poly) -> Option<Vec<Rational>> {
    let over = |a: &Poly| Some(Rational::new(a.as_integer()?.clone(), bottom.as_integer()?.clone()));
    top.coefficients(Var::C).iter().map(over).collect()
}

/// The same for a quotient, each rounded, if it is a polynomial.
pub(super) fn rounded_powers<T: Float>(polynomial: &RationalFn) -> Option<Vec<T>> {
    let powers = powers_of_c(polynomial.numerator(), polynomial.denominator())?;
    Some(powers.iter().map(|power| T::from_f64(to_f64(power))).collect())
}

impl Correction {
    pub fn of(scheme: &Scheme) -> Result<Self> {
        scheme.require_advection("a limiter, a conservation law or a treatment of a source")?;
        let Some(form) = scheme.relation().flux_form().filter(|_| scheme.is_one_step()) else {
            return refuse(
                "this needs an explicit one-dimensional scheme of two time levels, such as upwind5",
            );
        };
        let flux = &form.known[0];
        let sum = |keep: &dyn Fn(i32) -> bool| {
            flux.iter()
                .filter(|(k, _)| keep(*k))
                .fold(RationalFn::zero(), |sum, (_, weight)| sum + weight.clone())
        };
        let first = flux.first.min(0);
        let last = (flux.first + flux.weights.len() as i32 - 1).max(0);
        let exact: Vec<_> =
            (first..last).map(|m| if m < 0 { -sum(&|k| k <= m) } else { sum(&|k| k > m) }).collect();
        let rounded = |weight: &RationalFn| {
            let in_c =
                |top: &Poly| Some(powers_of_c(top, weight.denominator())?.iter().map(to_f64).collect());
            weight.numerator().coefficients(Var::D).iter().map(in_c).collect::<Option<_>>()
        };
        match exact.iter().map(rounded).collect() {
            Some(coefficients) => Ok(Self { first, exact, coefficients }),
            None => refuse("this needs weights that are polynomials in c; use a stencil such as upwind5"),
        }
    }

    /// The `m` that have a weight.
    pub fn offsets(&self) -> std::ops::Range<i32> {
        self.first..self.first + self.exact.len() as i32
    }

    /// The coefficients of `e_m`, by power of `d` and then of `c`. There are none outside the stencil.
    pub fn coefficients(&self, m: i32) -> &[Vec<f64>] {
        self.coefficients.get((m - self.first) as usize).map_or(&[], Vec::as_slice)
    }

    /// The same without diffusion.
    pub fn inviscid(&self, m: i32) -> &[f64] {
        self.coefficients(m).first().map_or(&[], Vec::as_slice)
    }

    /// The exact `e_m` without diffusion.
    pub fn exact_inviscid(&self, m: i32) -> RationalFn {
        let weight = self.exact.get((m - self.first) as usize);
        let inviscid = weight.and_then(|weight| {
            let top = weight.numerator().coefficients(Var::D).into_iter().next()?;
            Some(RationalFn::from(top) * RationalFn::from(weight.denominator().clone()).inverse()?)
        });
        inviscid.unwrap_or_else(RationalFn::zero)
    }

    /// The coefficient of this power of `c` in `e_m`, at the diffusion number `d`.
    pub fn coefficient_at(&self, m: i32, power: usize, d: f64) -> f64 {
        self.coefficients(m).iter().rfold(0.0, |sum, in_c| sum * d + in_c.get(power).unwrap_or(&0.0))
    }

    /// For each `m`, the coefficients of `e_m/(c (1 - c))` without diffusion, if those are polynomials.
    pub fn factored<T: Float>(&self) -> Option<Vec<Vec<T>>> {
        let quotient = |weight: &RationalFn| {
            let Some(inviscid) = weight.numerator().coefficients(Var::D).into_iter().next() else {
                return Some(Vec::new());
            };
            // To divide by 1 - c is to take partial sums.
            let mut sums = powers_of_c(&inviscid, weight.denominator())?;
            (1..sums.len()).for_each(|power| sums[power] = &sums[power] + &sums[power - 1]);
            let divides = [sums.first(), sums.last()].into_iter().flatten().all(Rational::is_zero);
            sums.pop();
            divides.then(|| sums.iter().skip(1).map(|sum| T::from_f64(to_f64(sum))).collect())
        };
        self.exact.iter().map(quotient).collect()
    }

    /// The value of `e_m(c, d)`.
    pub fn weight(&self, m: i32, c: f64, d: f64) -> f64 {
        let in_c = |powers: &Vec<f64>| powers.iter().rfold(0.0, |sum: f64, &a| sum.times_plus(c, a));
        self.coefficients(m).iter().map(in_c).rfold(0.0, |sum, a| sum * d + a)
    }
}
