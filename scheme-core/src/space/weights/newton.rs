//! A correction in the form that is cheapest when each face has a Courant number of its own.
//!
//! Newton's nested form is `E = g(c) (D_1 + r_1(c) (D_2 + r_2(c) (D_3 + ...)))`. Here `D_1` is the jump across the face, and each further
//! difference takes in one more cell, upwind and downwind in turn. For a scheme that interpolates, each factor `r`
//! is linear. So a term costs two multiply-adds, where a weight would cost a polynomial.

use fearless_simd::Simd;
use num_traits::{One, Zero};
use scheme_algebra::{Rational, RationalFn};

use super::correction::{Correction, rounded_powers};
use crate::base::{Float, Lanes, Real};
use crate::space::limiters::face::REACH;

/// The cells on each side of cell k for which sweeps are compiled. Wider windows do not fit in registers.
pub(crate) const COMPILED_REACHES: [usize; 3] = [REACH, 4, 6];
const MOST_TERMS: usize = 2 * COMPILED_REACHES[2];
/// So many polynomials are evaluated together, for each waits for its own last value.
const TOGETHER: usize = 8;
/// Up to fifth order, the outermost jumps of a limiter's window have no weight.
const FEW_TERMS: usize = 4;

/// The weights of a correction without diffusion, as functions of a face's Courant number.
pub(crate) struct FaceWeights<T> {
    /// The cells on each side of cell k that a face reads.
    pub reach: usize,
    form: WeightsForm<T>,
}

enum WeightsForm<T> {
    Newton(Newton<T>),
    /// For each few jumps of the window, the powers of `c` in their weights, highest first.
    Polynomials(Vec<Vec<[T; TOGETHER]>>),
}

/// The powers of `c` in `g`, and in each factor `r`. They are lowest first.
pub(crate) struct Newton<T> {
    terms: usize,
    leading: [T; 3],
    factors: [[T; 2]; MOST_TERMS],
}

impl<T: Float> FaceWeights<T> {
    pub fn newton(&self) -> Option<&Newton<T>> {
        if let WeightsForm::Newton(newton) = &self.form { Some(newton) } else { None }
    }

    /// The correction for a window's jumps, which it overwrites.
    #[inline(always)]
    pub fn correction<S: Simd>(&self, c: Lanes<S, T>, jumps: &mut [Lanes<S, T>]) -> Lanes<S, T> {
        let weights = match &self.form {
            WeightsForm::Newton(newton) => return newton.correction(c, jumps),
            WeightsForm::Polynomials(weights) => weights,
        };
        let mut sum = c.splat(0.0);
        for (first, powers) in (0..jumps.len()).step_by(TOGETHER).zip(weights) {
            let mut few = [c.splat(0.0); TOGETHER];
            for powers in powers {
                for (weight, &power) in few.iter_mut().zip(powers) {
                    *weight = weight.times_plus(c, c.like(power));
                }
            }
            for (i, weight) in few.into_iter().enumerate() {
                sum = if first + i < jumps.len() { weight.times_plus(jumps[first + i], sum) } else { sum };
            }
        }
        sum
    }
}

impl<T: Float> Newton<T> {
    /// The correction for a window's jumps, which it overwrites.
    #[inline(always)]
    pub fn correction<S: Simd>(&self, c: Lanes<S, T>, jumps: &mut [Lanes<S, T>]) -> Lanes<S, T> {
        if jumps.len() == 2 * REACH && self.terms <= FEW_TERMS {
            self.sum(c, &mut jumps[1..=FEW_TERMS])
        } else {
            self.sum(c, jumps)
        }
    }

    #[inline(always)]
    fn sum<S: Simd>(&self, c: Lanes<S, T>, table: &mut [Lanes<S, T>]) -> Lanes<S, T> {
        let terms = table.len();
        let mut differences = [c; MOST_TERMS];
        for term in 0..terms {
            differences[term] = table[(terms - term) / 2];
            for i in 1..terms - term {
                table[i - 1] = table[i] - table[i - 1];
            }
        }
        let mut sum = differences[terms - 1];
        for term in (0..terms - 1).rev() {
            let [constant, linear] = self.factors[term];
            sum = c.times_plus(c.like(linear), c.like(constant)).times_plus(sum, differences[term]);
        }
        let [constant, linear, square] = self.leading;
        c.times_plus(c.like(square), c.like(linear)).times_plus(c, c.like(constant)) * sum
    }
}

impl<T: Float> FaceWeights<T> {
    pub fn of(correction: &Correction) -> Self {
        let own_reach = (-correction.first).max(correction.offsets().end) as usize;
        let reach = COMPILED_REACHES.into_iter().find(|&reach| reach >= own_reach).unwrap_or(own_reach);
        let exact = |reach: usize| {
            (-(reach as i32)..reach as i32).map(|m| correction.exact_inviscid(m)).collect::<Vec<_>>()
        };
        let form = match Newton::of(exact(own_reach)) {
            Some(newton) => WeightsForm::Newton(newton),
            None => WeightsForm::Polynomials(exact(reach).chunks(TOGETHER).map(side_by_side).collect()),
        };
        Self { reach, form }
    }

    /// No correction, in the narrowest window.
    pub fn upwind() -> Self {
        Self { reach: REACH, form: WeightsForm::Newton(Newton::zero()) }
    }
}

/// The powers of `c` in a few polynomials, highest first.
fn side_by_side<T: Float>(polynomials: &[RationalFn]) -> Vec<[T; TOGETHER]> {
    let mut powers = Vec::new();
    for (i, polynomial) in polynomials.iter().enumerate() {
        let own = rounded_powers(polynomial).expect("a correction's weights are polynomials");
        powers.resize(powers.len().max(own.len()), [T::default(); TOGETHER]);
        powers.iter_mut().zip(own).for_each(|(few, power)| few[i] = power);
    }
    powers.reverse();
    powers
}

/// The powers of `c` in a polynomial that has no more than `N`.
fn few_powers<T: Float, const N: usize>(polynomial: &RationalFn) -> Option<[T; N]> {
    let powers = rounded_powers(polynomial)?;
    let mut few = [T::default(); N];
    few.get_mut(..powers.len())?.copy_from_slice(&powers);
    Some(few)
}

/// The weights of Newton's differences, from those of a centred window's jumps.
fn of_differences(mut of_jumps: Vec<RationalFn>) -> Vec<RationalFn> {
    let terms = of_jumps.len();
    let mut weights = vec![RationalFn::zero(); terms];
    // Only the highest difference that is left reads its newest jump.
    for term in (0..terms).rev() {
        let lowest = (terms - term) / 2;
        weights[term] = if term % 2 == 0 { of_jumps[lowest + term].clone() } else { -&of_jumps[lowest] };
        let mut binomial = Rational::one();
        for i in 0..=term {
            let jump = lowest + term - i;
            of_jumps[jump] = &of_jumps[jump] - &(&weights[term] * &binomial.clone().into());
            binomial *= -Rational::new((term - i).into(), (i + 1).into());
        }
    }
    weights
}

impl<T: Float> Newton<T> {
    fn zero() -> Self {
        Self { terms: 0, leading: Default::default(), factors: Default::default() }
    }

    fn of(of_jumps: Vec<RationalFn>) -> Option<Self> {
        if of_jumps.len() > MOST_TERMS {
            return None;
        }
        let weights = of_differences(of_jumps);
        let Some(first) = weights.first() else { return Some(Self::zero()) };
        let mut newton = Self { terms: weights.len(), leading: few_powers(first)?, ..Self::zero() };
        for (factor, pair) in newton.factors.iter_mut().zip(weights.windows(2)) {
            if !pair[1].is_zero() {
                *factor = few_powers(&(&pair[1] * &pair[0].inverse()?))?;
            }
        }
        Some(newton)
    }
}
