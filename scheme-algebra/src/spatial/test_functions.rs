//! The polynomials on which a stencil is required to be exact.
//!
//! Any basis of `1, x, x^2, ...` gives the same weights. This one is Lagrange's on the values' points or
//! edges, and then Newton's, so most samples of it vanish: the system costs `n^2` operations, not `n^3`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use super::sample::{PointTerm, Sample};
use crate::Rational;
use crate::rational::reduced;

/// Each of `samples` on each polynomial of a basis for the powers below `powers`. The first `values` of
/// them are the stencil's values, and the basis is built on the first of those.
pub(super) fn sample_table(samples: &[&Sample], values: usize, powers: usize) -> Vec<Vec<Rational>> {
    let terms: Vec<_> = samples.iter().map(|sample| sample.point_terms()).collect();
    let scale = terms.iter().flatten().fold(BigInt::one(), |lcm, term| lcm.lcm(term.position.denom()));
    let scaled = |term: &PointTerm| term.position.numer() * (&scale / term.position.denom());
    let positions: Vec<Vec<_>> = terms.iter().map(|terms| terms.iter().map(scaled).collect()).collect();
    // An average vanishes where the antiderivative does at both edges, so for averages the basis is that of
    // the antiderivative, less a constant.
    let level = terms[0][0].level;
    let size = powers + 1 - level;
    let mut nodes = Vec::new();
    for position in positions[..values].iter().flatten() {
        if nodes.len() < size && !nodes.contains(position) {
            nodes.push(position.clone());
        }
    }
    let mut product = nodes.iter().fold(vec![BigInt::one()], times_line);
    let mut basis: Vec<_> =
        nodes.iter().map(|node| (over_line(&product, node), Some(node))).skip(1 - level).collect();
    for further in positions[values..].iter().flatten().cycle().take(size - nodes.len()) {
        basis.push((product.clone(), None));
        product = times_line(product, further);
    }

    let needs_antiderivative = terms.iter().flatten().any(|term| term.level < level);
    let row = |(polynomial, own_node): (Vec<BigInt>, Option<&BigInt>)| {
        let mut function = TestFunction { derivatives: vec![polynomial], lowest_level: level, scale: &scale };
        if needs_antiderivative {
            function.integrate();
        }
        let sample = |(terms, positions): (&Vec<PointTerm>, &Vec<BigInt>)| {
            let mut sum = BigInt::zero();
            // The terms of one sample differ only in their positions and signs.
            for (term, x) in terms.iter().zip(positions) {
                if term.level != level || own_node == Some(x) || !nodes.contains(x) {
                    let value = function.value(term.level, x);
                    sum += if term.factor == terms[0].factor { value } else { -value };
                }
            }
            let factor = &terms[0].factor;
            if sum.is_zero() {
                Rational::zero()
            } else {
                reduced(sum * factor.numer(), factor.denom().clone())
            }
        };
        terms.iter().zip(&positions).map(sample).collect()
    };
    basis.into_iter().map(row).collect()
}

/// The polynomial times `x - root`. Coefficients run from the lowest power.
fn times_line(mut polynomial: Vec<BigInt>, root: &BigInt) -> Vec<BigInt> {
    polynomial.insert(0, BigInt::zero());
    for power in 1..polynomial.len() {
        let product = &polynomial[power] * root;
        polynomial[power - 1] -= product;
    }
    polynomial
}

/// The polynomial over `x - root`, which divides it.
fn over_line(polynomial: &[BigInt], root: &BigInt) -> Vec<BigInt> {
    let mut quotient = polynomial[1..].to_vec();
    for power in (1..quotient.len()).rev() {
        let carried = &quotient[power] * root;
        quotient[power - 1] += carried;
    }
    quotient
}

/// A polynomial in `scale x`, in which every position is a whole number.
struct TestFunction<'a> {
    /// The derivatives of its antiderivative from `lowest_level` on, as many as have been needed.
    derivatives: Vec<Vec<BigInt>>,
    lowest_level: usize,
    scale: &'a BigInt,
}

impl TestFunction<'_> {
    /// Starts one level lower, with a multiple of the function that keeps the coefficients whole.
    fn integrate(&mut self) {
        let polynomial = &self.derivatives[0];
        let multiple = (2..=polynomial.len()).fold(BigInt::one(), |lcm, n| {
            let common = (&lcm % n).gcd(&n.into());
            lcm * n / common
        });
        let terms = polynomial.iter().zip(1usize..).map(|(a, power)| a * (&multiple / power));
        self.derivatives = vec![[BigInt::zero()].into_iter().chain(terms).collect()];
        self.lowest_level -= 1;
    }

    fn value(&mut self, level: usize, x: &BigInt) -> BigInt {
        let index = level - self.lowest_level;
        while self.derivatives.len() <= index {
            let last = self.derivatives[self.derivatives.len() - 1].iter().enumerate().skip(1);
            self.derivatives.push(last.map(|(power, a)| a * power * self.scale).collect());
        }
        self.derivatives[index].iter().rev().fold(BigInt::zero(), |sum, a| sum * x + a)
    }
}
