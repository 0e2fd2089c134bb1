//! Half a step of diffusion along a batch.

use fearless_simd::Simd;

use super::advection::Scratch;
use super::batch::{Batch, BatchFlow};
use crate::base::{Float, Lanes, Real, on_simd};
use crate::engines::transport::faces::sub_steps;

impl<T: Float> Batch<'_, T> {
    pub fn diffuse(
        &self,
        flow: &BatchFlow<T>,
        given: Option<f64>,
        values: [&mut [T]; 2],
        scratch: &mut Scratch<T>,
    ) {
        let volumes = flow.volumes_before(self.kind);
        on_simd!(self.kernel.simd, simd => self.heun(simd, [volumes, flow.faces], given, values, &mut scratch.fluxes));
    }

    /// Heun's method is second order, and bounded since it averages steps that are.
    #[inline(always)]
    fn heun<S: Simd>(
        &self,
        simd: S,
        [volumes, faces]: [&[T]; 2],
        given: Option<f64>,
        [values, stage]: [&mut [T]; 2],
        rates: &mut [T],
    ) {
        let zero = Lanes::all(simd, T::default());
        let half = zero.splat(0.5);
        let one = zero.splat(1.0);
        let mut counts = zero.splat(given.unwrap_or_default());
        for row in self.cells.clone().filter(|_| given.is_none()) {
            counts = counts.max(sub_steps(Lanes::row(simd, volumes, row), Lanes::rows(simd, faces, row)));
        }
        let counts = counts.map(f64::ceil);
        for row in self.cells.clone() {
            (half / (counts.max(one) * Lanes::row(simd, volumes, row))).set_row(rates, row);
        }
        for done in 0..counts.largest() as u64 {
            let is_active = zero.splat(done as f64).if_less(counts, one, zero);
            for is_second in [false, true] {
                let (from, to) =
                    if is_second { (&mut *stage, &mut *values) } else { (&mut *values, &mut *stage) };
                self.extend(from, 1);
                for row in self.cells.clone() {
                    let [left, here, right] = Lanes::rows(simd, from, row - 1);
                    let [behind, ahead] = Lanes::rows(simd, faces, row);
                    // Land is NaN.
                    let gain = ahead * (right.if_number(right, here) - here)
                        - behind * (here - left.if_number(left, here));
                    let new = here + is_active * Lanes::row(simd, rates, row) * gain;
                    if is_second { (new + Lanes::row(simd, to, row)) * half } else { new }.set_row(to, row);
                }
            }
        }
        for row in self.cells.clone() {
            let value = Lanes::row(simd, values, row);
            match self.kernel.bounds {
                Some([low, high]) => value.max(zero.like(low)).min(zero.like(high)).set_row(stage, row),
                None => value.set_row(stage, row),
            }
        }
    }
}
