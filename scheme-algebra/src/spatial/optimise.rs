//! The free weights that minimise the squared error in wavenumber over a band.
//!
//! The error is the right side less the left, on the wave `exp(i k x)`. Its integrals are not rational and
//! the normal equations are ill-conditioned, so they are solved in fixed point, with more bits until
//! the rounded answer no longer changes.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::design::StencilDesign;
use super::error::StencilError;
use super::sample::{PointTerm, Sample};
use crate::Rational;
use crate::rational::{sum_of_products, to_f64};

/// The significant digits of a free weight, and the most decimal places.
const DIGITS: i32 = 24;
const MOST_PLACES: i32 = 72;
const PRECISIONS: [u64; 7] = [256, 384, 576, 896, 1344, 2048, 3072];
/// The most radians by which a wave of the band may turn across the stencil. The series cost its square.
const MOST_PHASE: f64 = 1000.0;

/// `family` has, for each weight, a constant and its coefficients on the free weights.
pub(super) fn best_weights(
    design: &StencilDesign,
    family: &[Vec<Rational>],
    band: &[Rational; 2],
) -> Result<Vec<Rational>, StencilError> {
    let mut samples = design.right_side();
    let mut residual = family.to_vec();
    residual[samples.len()..].iter_mut().flatten().for_each(|entry| *entry = -&*entry);
    samples.extend(design.neighbours.iter().map(|(sample, _)| sample.clone()));
    samples.push(design.target.clone());
    residual.push(vec![Rational::zero(); family[0].len()]);
    residual[family.len()][0] = -Rational::one();

    let ends = samples.iter().flat_map(|sample| [sample.start(), sample.end()]).map(to_f64);
    let width = ends.clone().fold(f64::MIN, f64::max) - ends.fold(f64::MAX, f64::min);
    let phase = width * to_f64(&band[1]);
    if phase > MOST_PHASE {
        return Err(StencilError::Optimise(
            "the band's waves are too short for these samples; lower its upper end",
        ));
    }
    let mut previous = None;
    for bits in PRECISIONS {
        // The terms of a series grow to exp(phase) before they cancel.
        let integrals =
            Integrals { band, bits, guard_bits: (1.5 * phase) as u64 + 32, known: BTreeMap::new() };
        let free = least_squares(&integrals.gram_matrix(&samples), &residual, bits);
        if let Some(free) = free.as_ref().filter(|_| free == previous) {
            let weight = |row: &Vec<Rational>| &row[0] + sum_of_products(free.iter().cloned().zip(&row[1..]));
            return Ok(family.iter().map(weight).collect());
        }
        previous = free;
    }
    Err(StencilError::Optimise(
        "this band does not determine so many free weights; widen it, or keep a higher order",
    ))
}

fn fixed_point(value: &Rational, bits: u64) -> BigInt {
    (value.numer() << bits) / value.denom()
}

struct Integrals<'a> {
    band: &'a [Rational; 2],
    bits: u64,
    guard_bits: u64,
    known: BTreeMap<(i32, Rational), BigInt>,
}

impl Integrals<'_> {
    fn gram_matrix(mut self, samples: &[Sample]) -> Vec<Vec<BigInt>> {
        let terms: Vec<_> = samples.iter().map(Sample::point_terms).collect();
        let mut matrix = vec![vec![BigInt::zero(); samples.len()]; samples.len()];
        for (i, j) in (0..samples.len()).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let pairs = terms[i].iter().flat_map(|a| terms[j].iter().map(move |b| (a, b)));
            matrix[i][j] = pairs.map(|(a, b)| self.inner_product(a, b)).sum();
            matrix[j][i] = matrix[i][j].clone();
        }
        matrix
    }

    /// On the wave, a term is `factor (i k)^(level - 1) exp(i k position)`.
    fn inner_product(&mut self, a: &PointTerm, b: &PointTerm) -> BigInt {
        let power = (a.level + b.level) as i32 - 2;
        let key = (power, &a.position - &b.position);
        if !self.known.contains_key(&key) {
            let [low, high] = self.band.each_ref().map(|end| self.series(power, &key.1, end));
            self.known.insert(key.clone(), high - low);
        }
        let factor = &a.factor * &b.factor;
        let product = &self.known[&key] * factor.numer() / factor.denom();
        if b.level.is_multiple_of(2) { -product } else { product }
    }

    /// The real part of the integral of `(i k)^power exp(i k distance)`, up to `end`. The terms that
    /// diverge at 0 are left out, for they cancel between the two ends of a mean.
    fn series(&self, power: i32, distance: &Rational, end: &Rational) -> BigInt {
        if end.is_zero() {
            return BigInt::zero();
        }
        let phase = distance * end;
        let mut term = fixed_point(&end.pow(power + 1), self.bits + self.guard_bits);
        let mut sum = BigInt::zero();
        let mut n = 0;
        while !term.is_zero() {
            match power + n {
                degree if degree >= 0 && degree % 4 == 0 => sum += &term / (degree + 1),
                degree if degree >= 0 && degree % 4 == 2 => sum -= &term / (degree + 1),
                _ => {}
            }
            n += 1;
            term = term * phase.numer() / (phase.denom() * n);
        }
        sum >> self.guard_bits
    }
}

/// The rounded free weights, or `None` if a pivot is lost at this precision.
fn least_squares(gram: &[Vec<BigInt>], residual: &[Vec<Rational>], bits: u64) -> Option<Vec<Rational>> {
    let column = |j: usize| residual.iter().map(|row| fixed_point(&row[j], bits)).collect::<Vec<_>>();
    let dot = |a: &[BigInt], b: &[BigInt]| a.iter().zip(b).map(|(a, b)| a * b).sum::<BigInt>() >> bits;
    // The constant goes last, as the right side.
    let count = residual[0].len() - 1;
    let columns: Vec<_> = (1..=count).chain([0]).map(column).collect();
    let normal_row = |free: &Vec<BigInt>| {
        let image: Vec<_> = gram.iter().map(|row| dot(row, free)).collect();
        columns.iter().map(|other| dot(&image, other)).collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = columns[..count].iter().map(normal_row).collect();
    for i in 0..count {
        let (done, below) = rows.split_at_mut(i + 1);
        let pivot = &done[i];
        if !pivot[i].is_positive() {
            return None;
        }
        for row in below {
            let factor = (&row[i] << bits) / &pivot[i];
            row.iter_mut().zip(pivot).skip(i).for_each(|(entry, term)| *entry -= (&factor * term) >> bits);
        }
    }
    let mut free = vec![BigInt::zero(); count];
    for (i, row) in rows.iter().enumerate().rev() {
        free[i] = -((dot(&row[i + 1..count], &free[i + 1..]) + &row[count]) << bits) / &row[i];
    }
    Some(free.iter().map(|value| rounded(value, bits)).collect())
}

fn rounded(value: &BigInt, bits: u64) -> Rational {
    let magnitude = ((value.bits() as f64 - bits as f64) * std::f64::consts::LOG10_2).floor() as i32;
    let unit = BigInt::from(10).pow((DIGITS - magnitude).clamp(DIGITS, MOST_PLACES) as u32);
    Rational::new((value * &unit + (BigInt::one() << (bits - 1))) >> bits, unit)
}
