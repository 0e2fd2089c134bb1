//! Complex roots of polynomials, by the simultaneous iteration of Aberth and Ehrlich.
//!
//! An eigenvalue routine would stop at `f64`, which cannot tell weak growth from rounding, and
//! loses half its digits at a double root.

use num_complex::{Complex, Complex64};
use num_traits::{Num, One, Zero};

use super::extended::{Phasor, modulus, to_complex};

/// The value and the derivative of the polynomial with these coefficients, lowest power first.
pub(crate) fn evaluate<T: Num + Clone>(
    coefficients: &[Complex<T>],
    z: &Complex<T>,
) -> (Complex<T>, Complex<T>) {
    let start = (Complex::zero(), Complex::zero());
    coefficients.iter().rev().fold(start, |(value, slope), a| (&value * z + a, slope * z + value))
}

fn iterate<T: Num + Clone>(
    coefficients: &[Complex<T>],
    roots: &mut [Complex<T>],
    rounds: usize,
    is_small: impl Fn(&Complex<T>) -> bool,
) {
    let quotient = |top: Complex<T>, bottom: Complex<T>| {
        if bottom.norm_sqr().is_zero() { Complex::zero() } else { top / bottom }
    };
    for _ in 0..rounds {
        let mut is_settled = true;
        for i in 0..roots.len() {
            let (value, slope) = evaluate(coefficients, &roots[i]);
            // A root does not repel itself: that quotient is taken as zero.
            let repulsion = roots
                .iter()
                .fold(Complex::zero(), |sum, other| sum + quotient(Complex::one(), &roots[i] - other));
            let step = quotient(value.clone(), slope - value * repulsion);
            is_settled &= is_small(&step);
            roots[i] = &roots[i] - step;
        }
        if is_settled {
            return;
        }
    }
}

/// The roots, in `f64`, of a polynomial whose last coefficient is not zero.
pub(crate) fn rough_roots(coefficients: &[Complex64]) -> Vec<Complex64> {
    let degree = coefficients.len() - 1;
    // The starting points avoid every symmetry that the roots may have.
    let start = |k: usize| Complex64::from_polar(1.1, 0.7 + std::f64::consts::TAU * k as f64 / degree as f64);
    let mut roots: Vec<_> = (0..degree).map(start).collect();
    iterate(coefficients, &mut roots, 500, |step| step.norm() < 1e-14);
    roots
}

/// The roots, polished until they move by less than `tolerance`.
pub(crate) fn roots(coefficients: &[Phasor], tolerance: f64) -> Vec<Phasor> {
    let rough = rough_roots(&coefficients.iter().map(to_complex).collect::<Vec<_>>());
    let mut roots: Vec<_> = rough.iter().map(|root| Phasor::new(root.re.into(), root.im.into())).collect();
    iterate(coefficients, &mut roots, 100, |step| modulus(step) < tolerance);
    roots
}
