//! Sums that do not depend on their order.

use num_bigint::BigInt;
use scheme_algebra::Rational;
use scheme_algebra::rational::to_f64;

use super::number::Float;

const MANTISSA_BITS: u32 = 52;
const EXPONENTS: usize = 2048;

/// An exact sum of floating-point numbers, rounded once at the end. So it is the same in any order.
#[derive(Clone, Debug)]
pub struct Sum {
    /// The sum of the mantissas that have each exponent.
    bins: Box<[i128]>,
    not_finite: f64,
}

impl Default for Sum {
    fn default() -> Self {
        Self { bins: vec![0; EXPONENTS].into(), not_finite: 0.0 }
    }
}

impl Sum {
    /// The sum of a field.
    pub fn of<T: Float>(values: &[T]) -> f64 {
        values.iter().map(|value| value.to_f64()).collect::<Self>().value()
    }

    /// Adds a term.
    pub fn add(&mut self, term: f64) {
        if !term.is_finite() {
            self.not_finite += term;
            return;
        }
        let exponent = (term.to_bits() >> MANTISSA_BITS) as usize % EXPONENTS;
        let mantissa =
            i128::from(term.to_bits() % (1 << MANTISSA_BITS) + (u64::from(exponent > 0) << MANTISSA_BITS));
        self.bins[exponent.max(1)] += if term < 0.0 { -mantissa } else { mantissa };
    }

    /// Adds the terms of another sum.
    pub fn merge(&mut self, other: &Self) {
        self.bins.iter_mut().zip(&other.bins).for_each(|(bin, more)| *bin += more);
        self.not_finite += other.not_finite;
    }

    /// The nearest `f64`.
    pub fn value(&self) -> f64 {
        let used = self.bins.iter().enumerate().filter(|(_, bin)| **bin != 0);
        let total: BigInt = used.map(|(exponent, &bin)| BigInt::from(bin) << exponent).sum();
        to_f64(&Rational::new_raw(total, BigInt::from(1) << (1023 + MANTISSA_BITS))) + self.not_finite
    }
}

impl FromIterator<f64> for Sum {
    fn from_iter<I: IntoIterator<Item = f64>>(terms: I) -> Self {
        let mut sum = Self::default();
        terms.into_iter().for_each(|term| sum.add(term));
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_are_exact() {
        assert_eq!(Sum::of(&[1e300, 1.0, -1e300, 5e-324, -1.0]), 5e-324);
        assert_eq!(Sum::of(&[0.1; 10]), 1.0);
        assert!(Sum::of(&[1.0, f64::NAN]).is_nan());
    }
}
