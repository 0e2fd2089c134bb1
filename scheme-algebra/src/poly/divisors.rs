//! Common divisors, repeated factors and resultants.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::{Poly, Var};
use crate::rational::gcd;

impl Poly {
    /// The greatest integer that divides every coefficient.
    pub(crate) fn integer_content(&self) -> BigInt {
        self.content_shared_with(BigInt::zero())
    }

    fn content_shared_with(&self, integer: BigInt) -> BigInt {
        self.fold_integers(integer, &|common, value| {
            if common.is_one() { common } else { gcd(&common, value) }
        })
    }

    /// The polynomial without its integer content, with a positive leading coefficient.
    pub(crate) fn primitive(&self) -> Self {
        if self.is_zero() {
            return Self::zero();
        }
        let content = self.integer_content();
        self.exact_div(&if self.leads_negative() { -content } else { content }.into())
    }

    /// The factor that is free of `var`.
    pub(crate) fn content(&self, var: Var) -> Self {
        Self::gcd_of(&self.coefficients(var))
    }

    /// The greatest common divisor of them all.
    pub(crate) fn gcd_of<'a>(polys: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut polys: Vec<_> = polys.into_iter().collect();
        polys.sort_by_cached_key(|p| p.words());
        polys.into_iter().fold(Self::zero(), |common, p| common.gcd(p))
    }

    /// The greatest common divisor, with a positive leading coefficient.
    ///
    /// This is the method of Char, Geddes and Gonnet: evaluate at a large power of two, take the
    /// gcd there, and read its digits as coefficients. A candidate that divides both is the answer.
    pub(crate) fn gcd(&self, other: &Self) -> Self {
        let (lesser, greater) =
            if self.main_var() <= other.main_var() { (self, other) } else { (other, self) };
        let content = || Self::from(greater.content_shared_with(lesser.integer_content()));
        if self.is_zero() || other.is_zero() {
            let sum = self + other;
            return if sum.leads_negative() { -sum } else { sum };
        }
        let (Some(_), Some(var)) = (lesser.main_var(), greater.main_var()) else {
            return content();
        };
        if self.is_plainly_coprime(other, var) {
            return Self::gcd_of(self.in_main(var).iter().chain(other.in_main(var)));
        }
        let (a, b) = (self.primitive(), other.primitive());
        let (shorter, longer) = if a.degree(var) <= b.degree(var) { (&a, &b) } else { (&b, &a) };
        if longer.checked_div(shorter).is_some() {
            return shorter * &content();
        }
        let mut bits = a.bits().min(b.bits()) + 8;
        loop {
            let base = Self::from(BigInt::one() << bits);
            let image = a.substitute(var, &base).gcd(&b.substitute(var, &base));
            let candidate = image.digits(var, bits).primitive();
            if candidate.is_one()
                || (a.checked_div(&candidate).is_some() && b.checked_div(&candidate).is_some())
            {
                return candidate * content();
            }
            bits += bits / 2 + 1;
        }
    }

    /// The polynomial in `var` whose coefficients are the signed digits in base `2^bits`.
    fn digits(mut self, var: Var, bits: u64) -> Self {
        let (base, half) = (BigInt::one() << bits, BigInt::one() << (bits - 1));
        let mut digits = Vec::new();
        while !self.is_zero() {
            let digit = self.map_integers(&|value| (value + &half).mod_floor(&base) - &half);
            self = (&self - &digit).map_integers(&|value| value >> bits);
            digits.push(digit);
        }
        Self::powers(var, digits)
    }

    /// Each factor that holds the main variable, once.
    pub(crate) fn square_free(&self) -> Self {
        if self.main_var().is_none() {
            return Self::one();
        }
        self.exact_div(&self.gcd(&self.derivative())).primitive()
    }

    /// The remainder after scaling by the divisor's leading coefficient at every step.
    fn pseudo_remainder(&self, divisor: &Self, var: Var) -> Self {
        let (lead, lower) = divisor.in_main(var).split_last().expect("never empty");
        let mut rest = self.in_main(var).to_vec();
        while rest.len() > lower.len() {
            let minus_top = -rest.pop().expect("longer than the divisor");
            rest.iter_mut().for_each(|entry| *entry = &*entry * lead);
            for (entry, factor) in rest.iter_mut().rev().zip(lower.iter().rev()) {
                entry.add_product(factor, &minus_top);
            }
        }
        Self::powers(var, rest)
    }

    /// A polynomial free of `var` with the roots of the resultant: it vanishes wherever the two
    /// share a root in `var`. This is the end of Collins's subresultant sequence.
    pub(crate) fn eliminate(&self, other: &Self, var: Var) -> Self {
        let (mut a, mut b) = (self.clone(), other.clone());
        if a.degree(var) < b.degree(var) {
            std::mem::swap(&mut a, &mut b);
        }
        let (mut lead, mut scale) = (Self::one(), Self::one());
        while b.degree(var) > 0 {
            let drop = a.degree(var) - b.degree(var);
            let next = a.pseudo_remainder(&b, var).exact_div(&(&lead * &scale.pow(drop)));
            (a, b) = (b, next);
            lead = a.in_main(var)[a.degree(var)].clone();
            if drop > 0 {
                scale = lead.pow(drop).exact_div(&scale.pow(drop - 1));
            }
        }
        b
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random(rng: &mut fastrand::Rng) -> Poly {
        let mut in_c = || Poly::powers(Var::C, (0..3).map(|_| rng.i32(-9..10).into()).collect());
        Poly::powers(Var::S, vec![in_c(), in_c(), Poly::one()])
    }

    #[test]
    fn a_planted_factor_is_found() {
        let mut rng = fastrand::Rng::with_seed(2);
        for _ in 0..100 {
            let (common, a) = (random(&mut rng), random(&mut rng));
            // Consecutive polynomials are coprime.
            let b = &a + &Poly::one();
            assert_eq!((&a * &common).gcd(&(&b * &common)), common);
            assert!((&a * &common).eliminate(&(&b * &common), Var::S).is_zero());
        }
    }

    #[test]
    fn elimination_gives_the_discriminant_of_a_cubic() {
        let (c, d, s) = (Poly::var(Var::C), Poly::var(Var::D), Poly::var(Var::S));
        let cubic = s.pow(3) + &c * &s + d.clone();
        let expected = c.pow(3) * 4.into() + d.pow(2) * 27.into();
        assert_eq!(cubic.eliminate(&cubic.derivative(), Var::S).primitive(), expected);
    }
}
