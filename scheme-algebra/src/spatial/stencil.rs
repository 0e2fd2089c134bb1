//! A derived stencil, and its rows near a boundary.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::design::{StencilDesign, alternating};
use super::error::StencilError;
use super::sample::{Sample, Samples};
use crate::Rational;
use crate::rational::sum_of_products;

/// The right side less the left is `coefficient u^(derivative) dx^(derivative - m)`, and smaller terms.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeadingError {
    /// The first power of `x` on which the stencil is not exact.
    pub derivative: usize,
    /// What multiplies that derivative.
    pub coefficient: Rational,
}

/// `target + sum alpha_k other_k = sum w_i sample_i`, with exact weights.
///
/// Lengths are in cells, so the sum is still to be divided by `dx^m`, and a slope's weight multiplies `dx u_x`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stencil {
    pub(super) design: StencilDesign,
    weights: Vec<Rational>,
    slopes: Vec<(Rational, Rational)>,
    compact: Vec<(Rational, Rational)>,
    error: LeadingError,
    pub(super) order: usize,
    pub(super) closures: Option<Closures>,
}

impl Stencil {
    /// `weights` are those of the values, the slopes and the target's neighbours, in turn.
    /// They are known to be exact on the powers below `exact_below`.
    pub(super) fn new(
        design: &StencilDesign,
        mut weights: Vec<Rational>,
        exact_below: usize,
    ) -> Result<Self, StencilError> {
        let alphas = weights.split_off(weights.len() - design.neighbours.len());
        let neighbours = design.neighbours.iter().map(|(sample, _)| sample.clone()).zip(alphas);
        let left: Vec<_> = neighbours.chain([(design.target.clone(), Rational::one())]).collect();
        if left.iter().map(|(_, alpha)| alpha).sum::<Rational>().is_zero() {
            return Err(StencilError::CompactSumsToZero);
        }
        let right = design.right_side().into_iter().zip(weights.iter().cloned());
        let residual: Vec<_> =
            right.chain(left.iter().map(|(sample, alpha)| (sample.clone(), -alpha))).collect();
        let error = leading_error(&residual, exact_below).ok_or(StencilError::Exact)?;
        let derivative = design.target.derivative();
        if error.derivative <= derivative {
            return Err(StencilError::TooFewSamples { derivative, samples: weights.len() });
        }
        let centre = design.target.centre();
        let mut compact: Vec<_> = left.into_iter().map(|(x, alpha)| (x.centre() - &centre, alpha)).collect();
        compact.sort();
        if design.neighbours.is_empty() {
            compact.clear();
        }
        let slopes = weights.split_off(weights.len() - design.slopes.len());
        Ok(Self {
            design: design.clone(),
            weights,
            slopes: design.slopes.iter().cloned().zip(slopes).collect(),
            compact,
            order: error.derivative - derivative,
            error,
            closures: None,
        })
    }

    /// A single row's image in a mirror at 0.
    pub(super) fn mirrored(&self) -> Self {
        let sign = |derivative: usize| alternating(derivative + self.target().derivative());
        let images = |terms: &[(Rational, Rational)], sign: Rational| {
            terms.iter().rev().map(|(offset, weight)| (-offset, weight * &sign)).collect()
        };
        Self {
            design: self.design.mirrored(&Rational::zero()),
            weights: self.weights.iter().rev().map(|weight| weight * sign(0)).collect(),
            slopes: images(&self.slopes, sign(1)),
            compact: images(&self.compact, Rational::one()),
            error: LeadingError {
                coefficient: &self.error.coefficient * sign(self.error.derivative),
                ..self.error
            },
            order: self.order,
            closures: None,
        }
    }

    /// What it gives.
    pub fn target(&self) -> &Sample {
        &self.design.target
    }

    /// The values that it reads, lowest first.
    pub fn samples(&self) -> &Samples {
        &self.design.samples
    }

    /// The weight of each of the [`samples`](Self::samples), zeros too. If the stencil
    /// [`is_uneven`](Self::is_uneven), all its numbers are those of a uniform grid.
    pub fn weights(&self) -> &[Rational] {
        &self.weights
    }

    /// The offset and weight of each slope that it reads, lowest first.
    pub fn slopes(&self) -> &[(Rational, Rational)] {
        &self.slopes
    }

    /// The left side: each offset from the target and its weight, lowest first, with 1 at 0. It is
    /// empty unless the stencil is compact.
    pub fn compact(&self) -> &[(Rational, Rational)] {
        &self.compact
    }

    /// The weights of the left side that were given, not derived, in the order of [`compact`](Self::compact).
    /// The target's own is among them.
    pub fn given_alphas(&self) -> Vec<Option<Rational>> {
        let mut given: Vec<_> = self.design.neighbours.iter().map(|(_, weight)| weight.clone()).collect();
        if !given.is_empty() {
            given.insert(
                self.compact.partition_point(|(offset, _)| offset.is_negative()),
                Some(Rational::one()),
            );
        }
        given
    }

    /// Each sample of the right side with its weight: the values, and then the slopes.
    pub fn right_side(&self) -> Vec<(Sample, Rational)> {
        let weights = self.weights.iter().chain(self.slopes.iter().map(|(_, weight)| weight));
        self.design.right_side().into_iter().zip(weights.cloned()).collect()
    }

    /// Each sample of the left side with its weight, lowest first. The target is among them.
    pub fn left_side(&self) -> Vec<(Sample, Rational)> {
        let mut samples: Vec<_> = self.design.left_side().cloned().collect();
        samples.sort_by_key(Sample::centre);
        let weights = self.compact.iter().map(|(_, alpha)| alpha.clone()).chain([Rational::one()]);
        samples.into_iter().zip(weights).collect()
    }

    /// The `dx` of its response to waves: 1, or between edges the mean width of a cell.
    pub fn spacing(&self) -> Rational {
        match self.samples() {
            Samples::Edges(edges) => (&edges[edges.len() - 1] - &edges[0]) / BigInt::from(edges.len() - 1),
            _ => Rational::one(),
        }
    }

    /// The power of `k dx` that its modified wavenumber stands for. That is the derivative, but a face value
    /// of cell averages has 1, for differences of it give a first derivative.
    pub fn wavenumber_power(&self) -> usize {
        let target = self.target();
        let is_face_value = matches!(self.samples(), Samples::Cells(cells)
            if !target.is_mean() && (&cells[0] - target.start()).denom() == &BigInt::from(2));
        target.derivative().max(usize::from(is_face_value))
    }

    /// The order of accuracy. If the stencil [`is_uneven`](Self::is_uneven), it holds for any widths.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The order of [`weights`](Self::weights), which is higher if uniform widths cancel an error.
    pub fn uniform_order(&self) -> usize {
        self.error.derivative - self.target().derivative()
    }

    /// The leading error of [`weights`](Self::weights).
    pub fn error(&self) -> &LeadingError {
        &self.error
    }

    /// Whether it is a filter, which removes the shortest wave.
    pub fn is_filter(&self) -> bool {
        self.design.is_filter
    }

    /// Whether its weights are to be found at run time, from positions or widths.
    pub fn is_uneven(&self) -> bool {
        self.design.is_uneven
    }

    /// The band of `k dx` for which it is optimised.
    pub fn optimised_band(&self) -> Option<&[Rational; 2]> {
        self.design.optimisation.as_ref().map(|optimisation| &optimisation.band)
    }

    /// The rows near the boundaries, if they were asked for.
    pub fn closures(&self) -> Option<&Closures> {
        self.closures.as_ref()
    }

    /// The whole operator on a bounded grid of `samples` values: for each target in turn, the index
    /// of its first sample and its row. `None` if there are no closures, or too few samples.
    pub fn rows(&self, samples: usize) -> Option<impl Iterator<Item = (usize, &Self)>> {
        let closures = self.closures()?;
        let interior = closures.targets(samples)? - closures.lower.len() - closures.upper.len();
        let lower = closures.lower.iter().map(|row| (0, row));
        let interior = (closures.first_window..).take(interior).map(move |first| (first, self));
        let upper = closures.upper.iter().map(move |row| (samples - row.weights.len(), row));
        Some(lower.chain(interior).chain(upper))
    }
}

/// `None` if the terms cancel for every function.
fn leading_error(residual: &[(Sample, Rational)], exact_below: usize) -> Option<LeadingError> {
    let mut merged = BTreeMap::<_, Rational>::new();
    for (sample, weight) in residual {
        for term in sample.point_terms() {
            *merged.entry((term.level, term.position)).or_default() += term.factor * weight;
        }
    }
    if merged.values().all(Zero::is_zero) {
        return None;
    }
    let on_power = |derivative| LeadingError {
        derivative,
        coefficient: sum_of_products(
            residual.iter().map(|(sample, weight)| (sample.moment(derivative), weight)),
        ),
    };
    // Values and derivatives at distinct points are independent on polynomials, so some power fails.
    (exact_below..).map(on_power).find(|error| !error.coefficient.is_zero())
}

/// The one-sided rows that make a stencil a whole operator on a bounded grid.
///
/// The targets are all those within the span of the samples. Each row is a [`Stencil`] on consecutive
/// samples, whose offset 0 is the sample at its own end of the grid.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Closures {
    pub(super) lower: Vec<Stencil>,
    pub(super) upper: Vec<Stencil>,
    pub(super) first_window: usize,
    pub(super) extra_targets: isize,
    pub(super) fewest_samples: usize,
}

impl Closures {
    /// The rows of the first targets, from the boundary inwards. Their offsets are 0, 1, 2, ...
    pub fn lower(&self) -> &[Stencil] {
        &self.lower
    }

    /// The rows of the last targets, from the interior outwards. Their offsets are ..., -2, -1, 0.
    pub fn upper(&self) -> &[Stencil] {
        &self.upper
    }

    /// The index of the first sample that the first interior row reads.
    pub fn first_window(&self) -> usize {
        self.first_window
    }

    /// The targets less the samples: 1 for the faces of cells, and -1 for the midpoints between points.
    pub fn extra_targets(&self) -> isize {
        self.extra_targets
    }

    /// The smallest grid on which all the rows fit.
    pub fn fewest_samples(&self) -> usize {
        self.fewest_samples
    }

    /// How many targets a grid of `samples` values has, unless it is too small.
    pub fn targets(&self, samples: usize) -> Option<usize> {
        samples.checked_add_signed(self.extra_targets).filter(|_| samples >= self.fewest_samples)
    }
}
