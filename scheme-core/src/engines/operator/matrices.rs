//! The two sides of an operator, with each weight rounded once.

use std::ops::Range;

use fearless_simd::Simd;

use super::sums::{Sum, Term};
use crate::base::Float;

/// Which targets share a row's pattern, and whether they share its weights too.
#[derive(Clone)]
pub(super) struct Interior {
    pub targets: Range<usize>,
    pub is_uniform: bool,
}

/// The terms of a row, and their weights.
#[derive(Default)]
pub(super) struct Weighted<T> {
    pub terms: Vec<Term>,
    pub weights: Vec<T>,
}

/// The matrix that takes the samples and slopes to the right side.
pub(super) struct RightSide<T> {
    pub targets: usize,
    pub interior: Interior,
    /// The first row of the interior. If that is not uniform, each term has the weights of all its rows in turn.
    pub pattern: Weighted<T>,
    /// The other rows.
    pub edges: Vec<Weighted<T>>,
}

/// The samples and the slopes of a slab, from some column on.
#[derive(Clone, Copy)]
pub(super) struct Slab<'a, T> {
    pub sources: [&'a [T]; 2],
    pub width: usize,
}

impl<T: Float> RightSide<T> {
    #[inline(always)]
    fn sum<'a>(&'a self, slab: Slab<'a, T>, target: usize) -> Sum<'a, T> {
        let Slab { sources, width } = slab;
        let inside = &self.interior.targets;
        if !inside.contains(&target) {
            let Weighted { terms, weights } =
                &self.edges[if target < inside.start { target } else { target - inside.len() }];
            return Sum { terms, weights, weight_stride: 1, sources, width };
        }
        let shift = target - inside.start;
        let (first, weight_stride) = if self.interior.is_uniform { (0, 1) } else { (shift, inside.len()) };
        let shifted = |source: &'a [T]| source.get(shift * width..).unwrap_or_default();
        let Weighted { terms, weights } = &self.pattern;
        Sum {
            terms,
            weights: &weights[first..],
            weight_stride,
            sources: [shifted(sources[0]), shifted(sources[1])],
            width,
        }
    }

    /// Fills the first columns of one row.
    #[inline(always)]
    pub fn fill_row<S: Simd>(&self, simd: S, slab: Slab<T>, target: usize, out: &mut [T]) {
        self.sum(slab, target).fill::<S, false>(simd, out);
    }

    /// Fills whole lines along x, which are as long as those of the sources. The interior's sum runs on from
    /// one line into the next, and then the edges are set right.
    #[inline(always)]
    pub fn fill_lines<S: Simd>(&self, simd: S, sources: [&[T]; 2], out: &mut [T]) {
        let inside = &self.interior.targets;
        if !inside.is_empty() {
            let end = out.len() - self.targets + inside.end;
            self.fill_row(simd, Slab { sources, width: 1 }, inside.start, &mut out[inside.start..end]);
        }
        for (target, Weighted { terms, weights }) in
            (0..inside.start).chain(inside.end..self.targets).zip(&self.edges)
        {
            let sum = Sum { terms, weights, weight_stride: 1, sources, width: 1 };
            sum.fill_strided(self.targets, &mut out[target..]);
        }
    }

    /// Fills whole rows. Those of the interior are one run of values.
    #[inline(always)]
    pub fn fill<S: Simd>(&self, simd: S, slab: Slab<T>, targets: Range<usize>, mut out: &mut [T]) {
        let is_one_run = self.interior.is_uniform || slab.width == 1;
        let mut target = targets.start;
        while target < targets.end {
            let is_inside = self.interior.targets.contains(&target);
            let end =
                if is_inside && is_one_run { targets.end.min(self.interior.targets.end) } else { target + 1 };
            let (run, rest) = out.split_at_mut((end - target) * slab.width);
            let sum = self.sum(slab, target);
            if is_inside && !self.interior.is_uniform && is_one_run {
                sum.fill::<S, true>(simd, run);
            } else {
                sum.fill::<S, false>(simd, run);
            }
            out = rest;
            target = end;
        }
    }
}

/// The banded matrix of a compact stencil.
pub(super) struct LeftSide {
    pub interior: Interior,
    /// The offsets of its diagonals.
    pub diagonals: Range<isize>,
    /// Row after row, with just one for a uniform interior.
    pub entries: Vec<f64>,
}

impl LeftSide {
    /// The offset and value of each entry of a row.
    pub fn row(&self, target: usize) -> impl Iterator<Item = (isize, f64)> {
        let inside = &self.interior.targets;
        let repeats = match self.interior.is_uniform && !inside.is_empty() {
            true => target.clamp(inside.start, inside.end - 1) - inside.start,
            false => 0,
        };
        self.diagonals.clone().zip(self.entries[(target - repeats) * self.diagonals.len()..].iter().copied())
    }

    pub fn reach(&self) -> usize {
        self.diagonals.start.unsigned_abs().max(self.diagonals.end.unsigned_abs() - 1)
    }
}
