//! Helpers for exact rational numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// A fraction of unbounded integers.
pub type Rational = num_rational::BigRational;

/// The fraction `numerator / denominator`.
///
/// # Panics
/// If the denominator is zero.
pub fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

/// The nearest `f64`.
pub fn to_f64(value: &Rational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// The nearest `f32`. Going through the nearest `f64` would round twice.
pub fn to_f32(value: &Rational) -> f32 {
    let double = to_f64(value);
    let single = double as f32;
    let other = if f64::from(single) < double { single.next_up() } else { single.next_down() };
    let is_tie = f64::from(single) + f64::from(other) == 2.0 * double;
    match Rational::from_float(double) {
        Some(tie) if is_tie && *value > tie => single.max(other),
        Some(tie) if is_tie && *value < tie => single.min(other),
        _ => single,
    }
}

/// The simplest fraction within a few roundings of `value`, or `None` if that is not finite.
///
/// A Courant number such as `0.1 * 3.0 / 0.3` is meant to be 1, and must be judged as 1.
pub fn snap(value: f64) -> Option<Rational> {
    let exact = Rational::from_float(value)?;
    let slack = exact.abs() / BigInt::from(1u64 << 51);
    Some(simplest_between(&(&exact - &slack), &(&exact + &slack)))
}

/// The fraction of least denominator in `low..=high`.
pub(crate) fn simplest_between(low: &Rational, high: &Rational) -> Rational {
    if high.is_negative() {
        return -simplest_between(&-high, &-low);
    }
    if !low.is_positive() {
        return Rational::zero();
    }
    // The continued fractions of both ends, up to the first term in which they differ.
    let (mut low, mut high) = (low.clone().into_raw(), high.clone().into_raw());
    let (mut last, mut before) = ((BigInt::one(), BigInt::zero()), (BigInt::zero(), BigInt::one()));
    loop {
        let ceiling = Integer::div_ceil(&low.0, &low.1);
        let fits = &ceiling * &high.1 <= high.0;
        let term = if fits { ceiling } else { ceiling - 1 };
        let next = (&term * &last.0 + before.0, &term * &last.1 + before.1);
        if fits {
            return Rational::new_raw(next.0, next.1);
        }
        (before, last) = (last, next);
        (low, high) = ((high.1.clone(), high.0 - &term * high.1), (low.1.clone(), low.0 - &term * low.1));
    }
}

/// A fraction in lowest terms, reduced with [`gcd`].
pub(crate) fn reduced(numerator: BigInt, denominator: BigInt) -> Rational {
    let common = gcd(&numerator, &denominator) * denominator.signum();
    Rational::new_raw(numerator / &common, denominator / common)
}

/// The sum of the products, reduced only once.
pub(crate) fn sum_of_products<'a>(pairs: impl IntoIterator<Item = (Rational, &'a Rational)>) -> Rational {
    let mut top = BigInt::zero();
    let mut bottom = BigInt::one();
    for (a, b) in pairs {
        let denominator = a.denom() * b.denom();
        let common = gcd(&bottom, &denominator);
        let widening = denominator / &common;
        top = top * &widening + a.numer() * b.numer() * (&bottom / common);
        bottom *= widening;
    }
    reduced(top, bottom)
}

/// Lehmer's greatest common divisor. The binary method of `num-bigint` takes one pass over the
/// digits per bit, which is too slow for the numbers that polynomial gcds produce.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs(), b.abs());
    if a < b {
        std::mem::swap(&mut a, &mut b);
    }
    while !b.is_zero() {
        if let (Some(a), Some(b)) = (a.to_u128(), b.to_u128()) {
            return a.gcd(&b).into();
        }
        let shift = a.bits() - 120;
        let leading = |n: &BigInt| (n >> shift).to_i128().unwrap_or(0);
        let (mut x, mut y) = (leading(&a), leading(&b));
        let [mut p, mut q, mut r, mut s] = [1i128, 0, 0, 1];
        while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if q == 0 { (b.clone(), a % b) } else { (&a * p + &b * q, a * r + b * s) };
    }
    a
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lehmer_agrees_with_the_binary_gcd() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut random = || (0..rng.usize(0..12)).fold(BigInt::one(), |n, _| (n << 64) + rng.u64(..));
        for _ in 0..500 {
            let common = random();
            let (a, b) = (random() * &common, -random() * &common);
            assert_eq!(gcd(&a, &b), a.gcd(&b));
        }
    }

    #[test]
    fn snapping_recovers_the_intended_fraction() {
        assert_eq!(snap(0.1 * 3.0 / 0.3), Some(ratio(1, 1)));
        assert_eq!(snap(-0.4), Some(ratio(-2, 5)));
        assert_eq!(snap(0.0), Some(ratio(0, 1)));
        assert!(snap(1.0 + 1e-14).unwrap() > ratio(1, 1));
        assert_eq!(snap(f64::NAN), None);
    }

    #[test]
    fn single_precision_rounds_once() {
        let tie = ratio((1 << 24) + 1, 1 << 24);
        let speck = Rational::new(1.into(), BigInt::one() << 80);
        assert_eq!(to_f32(&(&tie + &speck)), 1f32.next_up());
        assert_eq!(to_f32(&(&tie - &speck)), 1.0);
        assert_eq!(to_f32(&ratio(1, 3)), 1.0 / 3.0);
    }
}
