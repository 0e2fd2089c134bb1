//! The choice of instruction set, and vectors of the chosen width.

use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::slice::{ChunksExact, ChunksExactMut};

use fearless_simd::prelude::*;
use fearless_simd::{Level, Simd};

use super::number::{Constant, Float, Number, Real};

/// An instruction set that this machine has. Results on different levels differ by rounding only.
#[derive(Clone, Copy, Debug)]
pub struct SimdLevel(pub(crate) Level);

/// Runs `$body` compiled for the level, with `$simd` as its token. Whatever it calls must be
/// `#[inline(always)]`. SSE4.2 adds nothing that is used here, so it shares the SSE2 code.
macro_rules! on_simd {
    ($level:expr, $simd:ident => $body:expr) => {{
        let level: fearless_simd::Level = $level.0;
        #[cfg(target_arch = "x86_64")]
        let result = if let Some($simd) = level.as_avx512() {
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
        } else if let Some($simd) = level.as_avx2() {
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
        } else {
            let $simd = level.as_sse2().expect("every x86-64 processor has SSE2");
            fearless_simd::Simd::vectorize($simd, #[inline(always)] || $body)
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
pub(crate) use on_simd;

impl SimdLevel {
    /// The widest level.
    pub fn best() -> Self {
        Self(Level::new())
    }

    /// Every level, the widest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(target_arch = "x86_64")]
        let levels = [
            best.as_avx512().map(Level::Avx512),
            best.as_avx2().map(Level::Avx2),
            best.as_sse2().map(Level::Sse2),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let levels = [Some(best)];
        levels.into_iter().flatten().map(Self).collect()
    }

    /// How many values of `T` a vector holds.
    pub fn lanes<T: Float>(self) -> usize {
        on_simd!(self, simd => lanes::<_, T>(simd))
    }
}

/// `avx512`, `avx2`, `sse2`, `neon` or `portable`.
impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self.lanes::<f64>() {
            8 => "avx512",
            4 => "avx2",
            _ if cfg!(target_arch = "x86_64") => "sse2",
            _ if cfg!(target_arch = "aarch64") => "neon",
            _ => "portable",
        })
    }
}

/// The most values that a vector holds.
pub(crate) const MAX_LANES: usize = 16;

/// One SIMD vector.
#[derive(Clone, Copy)]
pub(crate) struct Lanes<S: Simd, T: Float>(pub T::Native<S>);

impl<S: Simd, T: Float> Lanes<S, T> {
    pub const LEN: usize = T::Native::<S>::LEN;

    #[inline(always)]
    pub fn all(simd: S, value: T) -> Self {
        Self(T::Native::<S>::splat(simd, value))
    }

    /// The vector at the start of `values`.
    #[inline(always)]
    pub fn load(simd: S, values: &[T]) -> Self {
        Self(T::Native::<S>::from_slice(simd, &values[..Self::LEN]))
    }

    #[inline(always)]
    pub fn store(self, values: &mut [T]) {
        self.0.store_slice(&mut values[..Self::LEN]);
    }

    /// Vector number `row` of `values`.
    #[inline(always)]
    pub fn row(simd: S, values: &[T], row: usize) -> Self {
        Self::load(simd, &values[row * Self::LEN..])
    }

    /// `N` vectors of `values`, from number `first` on.
    #[inline(always)]
    pub fn rows<const N: usize>(simd: S, values: &[T], first: usize) -> [Self; N] {
        let values = &values[first * Self::LEN..][..N * Self::LEN];
        let mut rows = [Self::load(simd, values); N];
        for (i, row) in rows.iter_mut().enumerate() {
            *row = Self::row(simd, values, i);
        }
        rows
    }

    /// A vector of this value, on the same instruction set.
    #[inline(always)]
    pub fn like(self, value: T) -> Self {
        Self::all(self.0.token(), value)
    }

    /// The values of `count` vectors, from number `first` on.
    #[inline(always)]
    pub fn chunks(values: &[T], first: usize, count: usize) -> ChunksExact<'_, T> {
        values[first * Self::LEN..][..count * Self::LEN].chunks_exact(Self::LEN)
    }

    #[inline(always)]
    pub fn chunks_mut(values: &mut [T], first: usize, count: usize) -> ChunksExactMut<'_, T> {
        values[first * Self::LEN..][..count * Self::LEN].chunks_exact_mut(Self::LEN)
    }

    /// Whether any of `count` vectors, from number `first` on, holds NaN.
    #[inline(always)]
    pub fn any_nan(simd: S, values: &[T], first: usize, count: usize) -> bool {
        let zero = Self::all(simd, T::default()).0;
        let mut are_numbers = zero.simd_eq(zero);
        for row in Self::chunks(values, first, count) {
            let row = Self::load(simd, row).0;
            are_numbers &= row.simd_eq(row);
        }
        !are_numbers.all_true()
    }

    /// Whether every lane is from 0 to `most`.
    #[inline(always)]
    pub fn is_within(self, most: Self) -> bool {
        (self.0.simd_ge(T::default()) & self.0.simd_le(most.0)).all_true()
    }

    /// `then` where `self` is not NaN, and `otherwise` where it is.
    #[inline(always)]
    pub fn if_number(self, then: Self, otherwise: Self) -> Self {
        Self(self.0.simd_eq(self.0).select(then.0, otherwise.0))
    }

    /// The greatest lane.
    #[inline(always)]
    pub fn largest(self) -> f64 {
        self.0.as_slice().iter().fold(f64::NEG_INFINITY, |most, lane| most.max(lane.to_f64()))
    }

    /// Applies a function to one lane after another.
    #[inline(always)]
    pub fn map(mut self, function: impl Fn(f64) -> f64) -> Self {
        self.0.as_mut_slice().iter_mut().for_each(|lane| *lane = T::from_f64(function(lane.to_f64())));
        self
    }

    /// Transposes the square that the first [`Self::LEN`] vectors form.
    #[inline(always)]
    fn transpose(square: &mut [Self; MAX_LANES]) {
        for _ in 0..Self::LEN.ilog2() {
            let previous = *square;
            for i in 0..Self::LEN / 2 {
                // Either shuffle serves. Each compiles to the fewest instructions for its precision.
                if size_of::<T>() == size_of::<f64>() {
                    (square[i].0, square[i + Self::LEN / 2].0) =
                        previous[2 * i].0.deinterleave(previous[2 * i + 1].0);
                } else {
                    (square[2 * i].0, square[2 * i + 1].0) =
                        previous[i].0.interleave(previous[i + Self::LEN / 2].0);
                }
            }
        }
    }

    /// Fills `rows` with a line in each lane, as far as whole squares go, and gives the rows filled.
    #[inline(always)]
    pub fn interleave(simd: S, lines: &[&[T]; MAX_LANES], rows: &mut [T]) -> usize {
        let mut lines = *lines;
        let length = rows.len() / Self::LEN.pow(2) * Self::LEN;
        for line in &mut lines[..Self::LEN] {
            *line = &line[..length];
        }
        for (i, block) in rows.chunks_exact_mut(Self::LEN.pow(2)).enumerate() {
            let mut square = [Self::all(simd, T::default()); MAX_LANES];
            for lane in 0..Self::LEN {
                square[lane] = Self::row(simd, lines[lane], i);
            }
            Self::transpose(&mut square);
            for (row, vector) in square[..Self::LEN].iter().enumerate() {
                vector.set_row(block, row);
            }
        }
        length
    }

    /// The inverse of [`Self::interleave`].
    #[inline(always)]
    pub fn deinterleave(simd: S, rows: &[T], lines: &mut [&mut [T]; MAX_LANES]) -> usize {
        let length = rows.len() / Self::LEN.pow(2) * Self::LEN;
        for line in &mut lines[..Self::LEN] {
            *line = &mut std::mem::take(line)[..length];
        }
        for (i, block) in rows.chunks_exact(Self::LEN.pow(2)).enumerate() {
            let mut square = [Self::load(simd, block); MAX_LANES];
            for (row, vector) in square[..Self::LEN].iter_mut().enumerate() {
                *vector = Self::row(simd, block, row);
            }
            Self::transpose(&mut square);
            for lane in 0..Self::LEN {
                square[lane].set_row(lines[lane], i);
            }
        }
        length
    }

    #[inline(always)]
    pub fn set_row(self, values: &mut [T], row: usize) {
        self.store(&mut values[row * Self::LEN..]);
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd, T: Float> $operator for Lanes<S, T> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl<S: Simd, T: Float> Neg for Lanes<S, T> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl<S: Simd, T: Float> Number for Lanes<S, T> {
    #[inline(always)]
    fn constant(&self, value: Constant) -> Self {
        Self::all(self.0.token(), T::from_constant(value))
    }
}

impl<S: Simd, T: Float> Real for Lanes<S, T> {
    #[inline(always)]
    fn splat(self, value: f64) -> Self {
        Self::all(self.0.token(), T::from_f64(value))
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.abs())
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
    #[inline(always)]
    fn any_less(self, other: Self) -> bool {
        self.0.simd_lt(other.0).any_true()
    }
    #[inline(always)]
    fn copysign(self, sign: Self) -> Self {
        Self(self.0.copysign(sign.0))
    }
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }
    #[inline(always)]
    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.simd_lt(other.0).select(then.0, otherwise.0))
    }
}

#[inline(always)]
pub(crate) fn lanes<S: Simd, T: Float>(_: S) -> usize {
    Lanes::<S, T>::LEN
}

/// Asks for the cache line at an address, which is not read and need not be valid.
#[inline(always)]
pub(crate) fn prefetch<S: Simd, T>(simd: S, address: *const T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        fearless_simd::kernel!(
            #[inline(always)]
            fn request(_sse2: Sse2, address: *const i8) {
                _mm_prefetch::<_MM_HINT_T1>(address);
            }
        );
        if let Some(sse2) = simd.level().as_sse2() {
            request(sse2, address.cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (simd, address);
}
