//! The unlimited correction `E = sum e_m(c) a_m` of a wave, and the states on the two sides of a face.

use fearless_simd::Simd;

use crate::base::pair::Pair;
use crate::base::simd::lanes;
use crate::base::{Float, Lanes, Real, on_simd};
use crate::space::rows::{Pass, Row, WaveRows, starts};
use crate::space::weights::correction::Correction;

/// The vectors that go through Horner's rule together, which hides its latency.
const TOGETHER: usize = 4;

/// The polynomials `e_m` at one diffusion number.
pub(super) struct WaveWeights<T> {
    correction: Correction,
    /// Whether every `e_m` has the factor `c (1 - c)`, which `terms` then leave out.
    is_factored: bool,
    /// Each `m`, with its coefficients from the highest power down.
    terms: Vec<(isize, Vec<T>)>,
}

impl<T: Float> WaveWeights<T> {
    pub fn new(correction: &Correction, diffusivity: f64) -> Self {
        let factored = correction.factored::<T>().filter(|_| diffusivity == 0.0);
        let term = |m: i32| {
            let powers = match &factored {
                Some(all) => all[(m - correction.first) as usize].iter().rev().copied().collect(),
                None => {
                    vec![T::default(); correction.coefficients(m).iter().map(Vec::len).max().unwrap_or(0)]
                }
            };
            (!powers.is_empty()).then_some((m as isize, powers))
        };
        let terms = correction.offsets().filter_map(term).collect();
        Self { correction: correction.clone(), is_factored: factored.is_some(), terms }
    }

    /// Must come before each sweep.
    pub fn set_diffusion(&mut self, d: f64) {
        for (m, powers) in self.terms.iter_mut().filter(|_| !self.is_factored) {
            for (power, a) in powers.iter_mut().rev().enumerate() {
                *a = T::from_f64(self.correction.coefficient_at(*m as i32, power, d));
            }
        }
    }

    /// Puts `E` in the wave's `weight`.
    pub fn correct(&self, pass: &Pass, wave: &mut WaveRows<T>) {
        let width = self.terms.len();
        let is_square = self.is_factored && self.terms.iter().all(|(_, powers)| powers.len() == width);
        match width {
            1 if is_square => on_simd!(pass.simd, simd => self.correct_narrow::<_, 1>(simd, pass, wave)),
            2 if is_square => on_simd!(pass.simd, simd => self.correct_narrow::<_, 2>(simd, pass, wave)),
            3 if is_square => on_simd!(pass.simd, simd => self.correct_narrow::<_, 3>(simd, pass, wave)),
            4 if is_square => on_simd!(pass.simd, simd => self.correct_narrow::<_, 4>(simd, pass, wave)),
            _ => on_simd!(pass.simd, simd => self.correct_any(simd, pass, wave)),
        }
    }

    /// Unrolled, for the usual stencils of order `WIDTH + 1`.
    #[inline(always)]
    fn correct_narrow<S: Simd, const WIDTH: usize>(&self, simd: S, pass: &Pass, wave: &mut WaveRows<T>) {
        let zero = Lanes::all(simd, T::default());
        let mut powers = [[zero; WIDTH]; WIDTH];
        let mut reaches = [0; WIDTH];
        for (term, (m, coefficients)) in self.terms[..WIDTH].iter().enumerate() {
            reaches[term] = m * pass.stride as isize;
            for power in 0..WIDTH {
                powers[term][power] = Lanes::all(simd, coefficients[power]);
            }
        }
        for i in starts(&pass.faces, 2 * Lanes::<S, T>::LEN) {
            let signed = wave.courant.pair_at(simd, i);
            let c = signed.abs();
            let zero = signed.splat(0.0);
            // Where all the waves go one way, only that side's strengths are read.
            let goes_left = signed.any_less(zero);
            let goes_right = zero.any_less(signed.if_less(zero, zero, zero.splat(1.0)));
            let mut sum = zero;
            for (powers, &reach) in powers.iter().zip(&reaches) {
                let mut e = Pair(powers[0], powers[0]);
                for &a in &powers[1..] {
                    e = e.times_plus(c, Pair(a, a));
                }
                let mut strength = wave
                    .strength
                    .pair_at(simd, i.wrapping_add_signed(if goes_right { reach } else { -reach }));
                if goes_left && goes_right {
                    strength = signed.if_less(
                        zero,
                        wave.strength.pair_at(simd, i.wrapping_add_signed(-reach)),
                        strength,
                    );
                }
                sum = e.times_plus(strength, sum);
            }
            wave.weight.put_pair(i, c * (c.splat(1.0) - c) * sum);
        }
    }

    #[inline(always)]
    fn correct_any<S: Simd>(&self, simd: S, pass: &Pass, wave: &mut WaveRows<T>) {
        let zero = Lanes::all(simd, T::default());
        let lanes = Lanes::<S, T>::LEN;
        for i in starts(&pass.faces, TOGETHER * lanes) {
            let mut c = [zero; TOGETHER];
            let mut sum = [zero; TOGETHER];
            let signed = &wave.courant.0[i..][..TOGETHER * lanes];
            for (v, c) in c.iter_mut().enumerate() {
                *c = Lanes::row(simd, signed, v).abs();
            }
            for (m, powers) in &self.terms {
                let mut e = [Lanes::all(simd, powers[0]); TOGETHER];
                for &a in &powers[1..] {
                    for v in 0..TOGETHER {
                        e[v] = e[v].times_plus(c[v], Lanes::all(simd, a));
                    }
                }
                let reach = m * pass.stride as isize;
                let rightward = &wave.strength.0[i.wrapping_add_signed(reach)..][..TOGETHER * lanes];
                let leftward = &wave.strength.0[i.wrapping_add_signed(-reach)..][..TOGETHER * lanes];
                for v in 0..TOGETHER {
                    let left = Lanes::row(simd, leftward, v);
                    let right = Lanes::row(simd, rightward, v);
                    sum[v] = e[v].times_plus(Lanes::row(simd, signed, v).if_less(zero, left, right), sum[v]);
                }
            }
            for v in 0..TOGETHER {
                let factor = if self.is_factored { c[v] * (zero.splat(1.0) - c[v]) } else { zero.splat(1.0) };
                wave.weight.put(i + v * lanes, factor * sum[v]);
            }
        }
    }
}

/// The value on each side of every face, from cell averages. On the left it is `u[j] + sum e_m du_m`,
/// for the pairs `(m, e_m)` of `terms`, and on the right the mirror image of that.
pub(super) fn reconstruct<T: Float>(
    pass: &Pass,
    terms: &[(isize, f64)],
    cells: &Row<T>,
    [lefts, rights]: [&mut Row<T>; 2],
) {
    let stride = pass.stride;
    on_simd!(pass.simd, simd => for i in starts(&pass.faces, lanes::<_, T>(simd)) {
        let zero = Lanes::all(simd, T::default());
        let mut left = zero;
        let mut right = zero;
        for &(m, e) in terms {
            let ahead = i.wrapping_add_signed(m * stride as isize);
            let behind = i.wrapping_add_signed(-m * stride as isize);
            left = zero.splat(e).times_plus(cells.at(simd, ahead + stride) - cells.at(simd, ahead), left);
            right = zero.splat(e).times_plus(cells.at(simd, behind) - cells.at(simd, behind + stride), right);
        }
        lefts.put(i, cells.at(simd, i) + left);
        rights.put(i, cells.at(simd, i + stride) + right);
    });
}
