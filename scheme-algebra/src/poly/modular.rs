//! Quick proofs that polynomials lack a root or a common factor, from their images modulo a prime.

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Poly, Repr, Var};

/// Two products of residues fit in a `u64` together.
const PRIME: u64 = (1 << 31) - 1;

fn residue(value: &BigInt) -> u64 {
    let size = value.iter_u32_digits().rev().fold(0, |high, digit| (high << 32 | u64::from(digit)) % PRIME);
    if value.is_negative() { (PRIME - size) % PRIME } else { size }
}

impl Poly {
    /// The value modulo the prime, where each variable is an arbitrary number of its own.
    fn image(&self) -> u64 {
        match &self.0 {
            Repr::Integer(value) => residue(value),
            Repr::Powers(var, powers) => {
                let at = (1_234_567 + var.index()).pow(3) % PRIME;
                powers.iter().rev().fold(0, |sum, a| (sum * at + a.image()) % PRIME)
            }
        }
    }

    /// Those of the `candidates` that may be roots in `var`, the main variable. The others are not.
    pub(super) fn possible_roots(&self, var: Var, candidates: impl Iterator<Item = i32>) -> Vec<i32> {
        let images: Vec<_> = self.in_main(var).iter().map(Self::image).collect();
        let vanishes = |root: &i32| {
            let at = i64::from(*root).rem_euclid(PRIME as i64) as u64;
            images.iter().rev().fold(0, |sum, a| (sum * at + a) % PRIME) == 0
        };
        candidates.filter(vanishes).collect()
    }

    /// Whether they certainly share no factor that holds `var`, the greatest variable of either.
    /// While the leading coefficients survive, such a factor would divide the images too.
    pub(super) fn is_plainly_coprime(&self, other: &Self, var: Var) -> bool {
        let [mut a, mut b] =
            [self, other].map(|p| p.in_main(var).iter().map(Self::image).collect::<Vec<_>>());
        if a.last() == Some(&0) || b.last() == Some(&0) {
            return false;
        }
        while let Some((&lead, lower)) = b.split_last() {
            while let Some(top) = (a.len() > lower.len()).then(|| a.pop()).flatten() {
                let factors = lower.iter().rev().chain(std::iter::repeat(&0));
                for (entry, factor) in a.iter_mut().rev().zip(factors) {
                    *entry = (*entry * lead + (PRIME - top) * factor) % PRIME;
                }
            }
            while a.pop_if(|top| *top == 0).is_some() {}
            std::mem::swap(&mut a, &mut b);
        }
        a.len() == 1
    }
}
