//! A search for growing waves in floating point, which spares most unstable samples the exact test.

use std::f64::consts::PI;

use num_complex::Complex64;
use num_integer::binomial;
use num_traits::{ToPrimitive, Zero};

use crate::{Poly, Var};

/// Bounds the error of a level's value, over the sum of the sizes of its terms. The phase of the
/// farthest term is rounded by a twentieth of this.
const ROUNDING: f64 = 1e-11;
/// A root on the unit circle leaves the recursion undecided, so it is also run for wider circles.
const RADII: [f64; 3] = [1.0, 1.0 + 1e-4, 1.02];
const WAVES_PER_CELL: usize = 8;
const FEWEST_WAVES: usize = 37;
const MOST_WAVES: usize = 1024;

/// Whether `sum levels[l] r^l` certainly has a root outside the unit circle for some wave.
pub(super) fn plainly_grows(levels: &[Poly]) -> bool {
    let excess_bits = levels.iter().map(Poly::bits).max().unwrap_or(0).saturating_sub(64);
    let rounded = |level: &Poly| -> Vec<(f64, f64)> {
        let terms = level.in_main(Var::Z).iter().zip(0u32..).filter(|(a, _)| !a.is_zero());
        terms
            .filter_map(|(a, power)| Some(((a.as_integer()? >> excess_bits).to_f64()?, power.into())))
            .collect()
    };
    let terms: Vec<_> = levels.iter().map(rounded).collect();
    let error = ROUNDING * terms.iter().flatten().map(|(a, _)| a.abs()).sum::<f64>();
    let width = levels.iter().map(|level| level.degree(Var::Z)).max().unwrap_or(0);
    // Steps of the golden ratio spread the first few waves evenly, and growth is mostly found by them.
    let golden = (5f64.sqrt() - 1.0) / 2.0;
    (0..(WAVES_PER_CELL * width).clamp(FEWEST_WAVES, MOST_WAVES)).any(|wave| {
        let beta = PI * (1.0 - (wave as f64 * golden).fract());
        let value =
            |terms: &Vec<(f64, f64)>| terms.iter().map(|(a, power)| a * Complex64::cis(power * beta)).sum();
        let values: Vec<Complex64> = terms.iter().map(value).collect();
        RADII.iter().take(if levels.len() > 2 { RADII.len() } else { 1 }).any(|radius| {
            let scaled = values.iter().zip(0..).map(|(a, power)| a * radius.powi(power));
            has_outer_root(scaled.collect(), error)
        })
    })
}

/// Schur's recursion, with a running bound on the `error` of the coefficients.
fn has_outer_root(mut coefficients: Vec<Complex64>, mut error: f64) -> bool {
    while let [first, .., lead] = coefficients[..] {
        let degree = coefficients.len() - 1;
        let sizes: Vec<_> = coefficients.iter().map(|a| a.norm_sqr().sqrt()).collect();
        // Each coefficient is the leading one times a sum of products of roots.
        if (0..degree).any(|l| sizes[l] - error > binomial(degree, l) as f64 * (sizes[degree] + error)) {
            return true;
        }
        if degree == 1 || sizes[degree] - sizes[0] <= 2.0 * error {
            break;
        }
        let largest = sizes.into_iter().fold(error, f64::max);
        let transformed =
            |l: usize| (lead.conj() * coefficients[l] - first * coefficients[degree - l].conj()) / largest;
        (coefficients, error) = ((1..=degree).map(transformed).collect(), 6.0 * error);
    }
    false
}
