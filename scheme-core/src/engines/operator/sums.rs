//! Weighted sums of shifted arrays, on SIMD lanes.

use fearless_simd::prelude::*;

use crate::base::{Float, Lanes, Real};

/// One shifted array of a sum.
#[derive(Clone, Copy)]
pub(super) struct Term {
    /// 0 for the samples, and 1 for the slopes.
    pub source: usize,
    pub row: usize,
}

/// `sum weight[k] sources[source[k]][row[k] width + i]`, for each `i` of a run of values.
#[derive(Clone, Copy)]
pub(super) struct Sum<'a, T> {
    pub terms: &'a [Term],
    /// That of term `k` is at `k weight_stride`.
    pub weights: &'a [T],
    pub weight_stride: usize,
    pub sources: [&'a [T]; 2],
    pub width: usize,
}

/// Enough independent sums to hide the latency of a multiply-add, and to repay the loop over terms.
const MANY_VECTORS: usize = 8;
/// Vectors of this size are permuted in one instruction, while each load of one spans two cache lines.
const PERMUTED_BYTES: usize = 64;

impl<T: Float> Sum<'_, T> {
    /// Fills `out`. If the weights `VARY`, each value has the ones that follow the last value's.
    #[inline(always)]
    pub fn fill<S: Simd, const VARY: bool>(&self, simd: S, out: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        if out.len() < lanes {
            out.iter_mut().enumerate().for_each(|(i, value)| *value = self.one::<VARY>(i));
            return;
        }
        // A last block that does not fit is moved back, and finds some values again.
        let mut done = 0;
        if !VARY && self.width == 1 && size_of::<Lanes<S, T>>() == PERMUTED_BYTES {
            done = self.fill_by_permuting(simd, out);
        }
        while out.len() >= MANY_VECTORS * lanes && out.len() > done + MANY_VECTORS / 2 * lanes {
            done = self.block::<S, VARY, MANY_VECTORS>(simd, done, out);
        }
        while out.len() >= 2 * lanes && out.len() > done + lanes {
            done = self.block::<S, VARY, 2>(simd, done, out);
        }
        while out.len() > done {
            done = self.block::<S, VARY, 1>(simd, done, out);
        }
    }

    #[inline(always)]
    fn one<const VARY: bool>(&self, i: usize) -> T {
        let mut sum = T::default();
        for (k, term) in self.terms.iter().enumerate() {
            let weight = self.weights[at(k, self.weight_stride, if VARY { i } else { 0 })];
            sum += weight * self.sources[term.source & 1][at(term.row, self.width, i)];
        }
        sum
    }

    /// Sets every `stride`th value of `out`, from the sources at the same stride. The weights do not vary.
    #[inline(always)]
    pub fn fill_strided(&self, stride: usize, out: &mut [T]) {
        let count = out.len().div_ceil(stride);
        for first in (0..count - count % MANY_VECTORS).step_by(MANY_VECTORS) {
            let mut sums = [T::default(); MANY_VECTORS];
            for (term, &weight) in self.terms.iter().zip(self.weights) {
                let values = &self.sources[term.source & 1][at(first, stride, term.row)..];
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum += weight * values[at(i, stride, 0)];
                }
            }
            (first..).zip(sums).for_each(|(i, sum)| out[at(i, stride, 0)] = sum);
        }
        for i in count - count % MANY_VECTORS..count {
            out[i * stride] = self.one::<false>(i * stride);
        }
    }

    /// Along x the terms of a narrow stencil lie in two vectors, so each is loaded once and shifted in its register.
    /// It reads past the last term, so it may have to stop short, and gives where.
    #[inline(always)]
    fn fill_by_permuting<S: Simd>(&self, simd: S, out: &mut [T]) -> usize {
        match self.terms.len() {
            2 => self.permuted::<S, 2>(simd, out),
            3 => self.permuted::<S, 3>(simd, out),
            4 => self.permuted::<S, 4>(simd, out),
            5 => self.permuted::<S, 5>(simd, out),
            6 => self.permuted::<S, 6>(simd, out),
            7 => self.permuted::<S, 7>(simd, out),
            8 => self.permuted::<S, 8>(simd, out),
            9 => self.permuted::<S, 9>(simd, out),
            _ => 0,
        }
    }

    #[inline(always)]
    fn permuted<S: Simd, const TERMS: usize>(&self, simd: S, out: &mut [T]) -> usize {
        let lanes = Lanes::<S, T>::LEN;
        let first = self.terms[0];
        let mut weights = [Lanes::all(simd, T::default()); TERMS];
        let mut shifts = [<T::Native<S> as Bytes>::Bytes::from_fn(simd, |byte| byte as u8); TERMS];
        for (k, term) in self.terms[..TERMS].iter().enumerate() {
            let shift = term.row.wrapping_sub(first.row);
            if term.source != first.source || shift > lanes {
                return 0;
            }
            weights[k] = Lanes::all(simd, self.weights[k * self.weight_stride]);
            shifts[k] += (shift * size_of::<T>()) as u8;
        }
        // One ordinary vector comes first, and the stores after it are aligned.
        let start = self.block::<S, false, 1>(simd, 0, out) - out.as_ptr().addr() / size_of::<T>() % lanes;
        let out = &mut out[start..];
        let Some((head, values)) = self.sources[first.source][first.row + start..].split_at_checked(lanes)
        else {
            return start;
        };
        let done = start + out.len().min(values.len()) / lanes * lanes;
        let mut lower = Lanes::<S, T>::load(simd, head);
        for (out, upper) in out.chunks_exact_mut(lanes).zip(values.chunks_exact(lanes)) {
            let upper = Lanes::<S, T>::load(simd, upper);
            let mut sum = lower * weights[0];
            for k in 1..TERMS {
                sum = Lanes(lower.0.concat_swizzle_dyn(upper.0, shifts[k])).times_plus(weights[k], sum);
            }
            sum.store(out);
            lower = upper;
        }
        done
    }

    /// Fills `N` vectors, and gives where they end.
    #[inline(always)]
    fn block<S: Simd, const VARY: bool, const N: usize>(&self, simd: S, from: usize, out: &mut [T]) -> usize {
        let length = N * Lanes::<S, T>::LEN;
        let start = from.min(out.len() - length);
        let mut sums = [Lanes::all(simd, T::default()); N];
        for (k, term) in self.terms.iter().enumerate() {
            let values = &self.sources[term.source & 1][at(term.row, self.width, start)..];
            let values = Lanes::rows::<N>(simd, values, 0);
            let weights = match VARY {
                true => Lanes::rows::<N>(simd, &self.weights[at(k, self.weight_stride, start)..], 0),
                false => [Lanes::all(simd, self.weights[at(k, self.weight_stride, 0)]); N],
            };
            for i in 0..N {
                sums[i] = values[i].times_plus(weights[i], sums[i]);
            }
        }
        let out = &mut out[start..][..length];
        for (i, sum) in sums.into_iter().enumerate() {
            sum.set_row(out, i);
        }
        start + length
    }
}

/// A place in a table. Indexing checks it, so the arithmetic need not.
#[inline(always)]
pub(super) fn at(row: usize, stride: usize, column: usize) -> usize {
    row.wrapping_mul(stride).wrapping_add(column)
}
