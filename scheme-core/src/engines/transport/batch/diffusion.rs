//! Half a step of diffusion along a batch's lines.

use fearless_simd::Simd;

use super::{BatchArrays, LineBatch, Scratch, extend};
use crate::base::{Float, Lanes, Real, on_simd};
use crate::engines::transport::survey;

impl<T: Float> LineBatch<'_, T> {
    pub(super) fn diffuse(
        &self,
        lines: &BatchArrays<T>,
        sub_steps: Option<f64>,
        tracer: &mut [T],
        scratch: &mut Scratch<T>,
    ) {
        on_simd!(self.kernel.simd, simd => self.diffuse_on(simd, lines, sub_steps, tracer, scratch));
    }

    /// Heun's method is second order, and bounded since it averages steps that are.
    #[inline(always)]
    fn diffuse_on<S: Simd>(
        &self,
        simd: S,
        lines: &BatchArrays<T>,
        sub_steps: Option<f64>,
        tracer: &mut [T],
        scratch: &mut Scratch<T>,
    ) {
        let lanes = Lanes::<S, T>::LEN;
        let rows = self.rows;
        let zero = Lanes::all(simd, T::default());
        let volumes = &if self.settings.kind.reads_work() { &*lines.work } else { &*lines.volumes }[lanes..]
            [..rows * lanes];
        let faces = &lines.faces[lanes..];
        let wet = lines.wet.as_deref();
        let counts = match sub_steps {
            Some(count) => zero.splat(count),
            None => survey::sub_steps(simd, volumes, faces),
        };
        // Diffusion borrows the buffers of advection.
        let Scratch { new_volumes: cells, fluxes: stage, antidiffusive: rates, .. } = scratch;
        self.spread(tracer, wet, 1, cells);
        for row in 0..rows {
            (zero.splat(0.5) / (counts.max(zero.splat(1.0)) * Lanes::row(simd, volumes, row)))
                .set_row(rates, row);
        }
        for done in 0..counts.largest() as u64 {
            let is_active = zero.splat(done as f64).if_less(counts, zero.splat(1.0), zero);
            for is_second in [false, true] {
                let (from, to) =
                    if is_second { (&mut *stage, &mut *cells) } else { (&mut *cells, &mut *stage) };
                extend(from, lanes, rows, 1, self.settings.boundaries);
                for row in 0..rows {
                    let [left, here, right] = Lanes::rows(simd, from, row);
                    let [behind, ahead] = Lanes::rows(simd, faces, row);
                    let new = here
                        + is_active
                            * Lanes::row(simd, rates, row)
                            * (ahead * (right - here) - behind * (here - left));
                    if is_second { (new + Lanes::row(simd, to, row + 1)) * zero.splat(0.5) } else { new }
                        .set_row(to, row + 1);
                }
            }
        }
        for (i, (out, &value)) in
            tracer[..(rows + 1) * lanes].iter_mut().zip(&**cells).enumerate().skip(lanes)
        {
            if wet.is_none_or(|wet| wet[i] > T::default()) {
                *out = self.kernel.bounds.map_or(value, |[low, high]| value.max(low).min(high));
            }
        }
    }
}
