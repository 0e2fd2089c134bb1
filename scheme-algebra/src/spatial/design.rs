//! What is asked of a stencil.

use num_traits::{One, Signed, Zero};

use super::error::StencilError;
use super::sample::{Sample, Samples};
use crate::{Error, MAX_POINTS, Rational};

/// The order of the rows near a boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ClosureOrder {
    /// That of the interior.
    Interior,
    /// This one.
    Stated(usize),
}

/// The order that is kept, and the band of `k dx` over which the error is least.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Optimisation {
    pub order: usize,
    pub band: [Rational; 2],
}

/// A request for a [`Stencil`](super::Stencil). Lengths are in cells.
///
/// ```
/// use scheme_algebra::rational::ratio;
/// use scheme_algebra::{Sample, Samples, StencilDesign};
///
/// let points = Samples::Points([-3, -1, 1, 3].map(|x| ratio(x, 2)).into());
/// let staggered = StencilDesign::new(points, Sample::at(ratio(0, 1)).of_derivative(1)).derive()?;
/// assert_eq!(staggered.weights(), [1, -27, 27, -1].map(|w| ratio(w, 24)));
/// assert_eq!(staggered.order(), 4);
/// # Ok::<(), scheme_algebra::StencilError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StencilDesign {
    pub(super) samples: Samples,
    pub(super) target: Sample,
    pub(super) slopes: Vec<Rational>,
    /// The compact side but for the target: each sample, and its weight if that is given.
    pub(super) neighbours: Vec<(Sample, Option<Rational>)>,
    pub(super) is_filter: bool,
    pub(super) is_uneven: bool,
    pub(super) optimisation: Option<Optimisation>,
    pub(super) closures: Option<ClosureOrder>,
}

impl StencilDesign {
    /// The stencil of highest order that gives `target` from `samples`.
    pub fn new(mut samples: Samples, target: Sample) -> Self {
        if let Samples::Points(offsets) | Samples::Cells(offsets) = &mut samples {
            offsets.sort();
        }
        Self {
            samples,
            target,
            slopes: Vec::new(),
            neighbours: Vec::new(),
            is_filter: false,
            is_uneven: false,
            optimisation: None,
            closures: None,
        }
    }

    /// First derivatives are given at these offsets too.
    pub fn slopes(mut self, mut offsets: Vec<Rational>) -> Self {
        offsets.sort();
        self.slopes = offsets;
        self
    }

    /// The target's kind of sample at these offsets from it joins the left side.
    pub fn compact(mut self, mut offsets: Vec<Rational>) -> Self {
        offsets.sort();
        let others = offsets.iter().filter(|offset| !offset.is_zero());
        self.neighbours = others.map(|offset| (self.target.shifted(offset), None)).collect();
        self
    }

    /// Gives the weights of the compact side, by distance from the target, nearest first.
    pub fn alpha(mut self, weights: &[Rational]) -> Result<Self, StencilError> {
        let centre = self.target.centre();
        let distance = |sample: &Sample| (sample.centre() - &centre).abs();
        let mut distances: Vec<_> = self.neighbours.iter().map(|(sample, _)| distance(sample)).collect();
        distances.sort();
        distances.dedup();
        if weights.len() > distances.len() || weights.is_empty() {
            return Err(StencilError::Alpha(
                "`alpha` has a weight for each distance in `compact`, as in `compact = -1..=1, alpha = 0.4` or `compact = -2..=2, alpha = [0.5, 0.05]`",
            ));
        }
        for (sample, weight) in &mut self.neighbours {
            *weight = weights.get(distances.partition_point(|nearer| *nearer < distance(sample))).cloned();
        }
        Ok(self)
    }

    /// The last condition is that the shortest wave is removed.
    pub fn filter(self) -> Self {
        Self { is_filter: true, ..self }
    }

    /// Only `order` is kept, and the other weights minimise the squared error over a band of `k dx`.
    pub fn optimised(self, order: usize, band: [Rational; 2]) -> Self {
        Self { optimisation: Some(Optimisation { order, band }), ..self }
    }

    /// The grid is not uniform, and is known only at run time.
    pub fn uneven(self) -> Self {
        Self { is_uneven: true, ..self }
    }

    /// Adds the one-sided rows near each boundary.
    pub fn closures(self, order: ClosureOrder) -> Self {
        Self { closures: Some(order), ..self }
    }

    /// The samples of the right side: the values, and then the slopes.
    pub(super) fn right_side(&self) -> Vec<Sample> {
        let slopes = self.slopes.iter().map(|offset| Sample::at(offset.clone()).of_derivative(1));
        self.samples.list().into_iter().chain(slopes).collect()
    }

    /// The target's neighbours, and then the target.
    pub(super) fn left_side(&self) -> impl Iterator<Item = &Sample> {
        self.neighbours.iter().map(|(sample, _)| sample).chain([&self.target])
    }

    /// How many weights are to be found.
    pub(super) fn unknowns(&self) -> usize {
        self.right_side().len() + self.neighbours.iter().filter(|(_, weight)| weight.is_none()).count()
    }

    /// Its image in a mirror at `centre`.
    pub(super) fn mirrored(&self, centre: &Rational) -> Self {
        let images = |list: &[Rational]| list.iter().rev().map(|x| centre + centre - x).collect();
        Self {
            samples: match &self.samples {
                Samples::Points(offsets) => Samples::Points(images(offsets)),
                Samples::Cells(offsets) => Samples::Cells(images(offsets)),
                Samples::Edges(edges) => Samples::Edges(images(edges)),
            },
            target: self.target.mirrored(centre),
            slopes: images(&self.slopes),
            neighbours: self
                .neighbours
                .iter()
                .rev()
                .map(|(x, alpha)| (x.mirrored(centre), alpha.clone()))
                .collect(),
            ..self.clone()
        }
    }

    pub(super) fn is_symmetric(&self) -> bool {
        self.mirrored(&self.target.centre()) == *self
    }

    /// Refuses what is malformed, and what does not combine.
    pub(super) fn check(&self) -> Result<(), StencilError> {
        let offsets = self.samples.offsets();
        let neighbours = self.neighbours.iter().map(|(sample, _)| sample.centre() - self.target.centre());
        for list in [&offsets, &self.slopes, &neighbours.collect()] {
            if list.len() > MAX_POINTS {
                return Err(Error::TooManyPoints(list.len()).into());
            }
            if let Some(pair) = list.windows(2).find(|pair| pair[0] == pair[1]) {
                return Err(StencilError::Repeated(pair[0].clone()));
            }
        }
        if matches!(&self.samples, Samples::Edges(edges) if !edges.is_sorted_by(|a, b| a < b)) {
            return Err(StencilError::Malformed("edges must increase; list them from low to high"));
        }
        if offsets.is_empty() {
            return Err(StencilError::Malformed("there is no sample; give a point, a cell, or two edges"));
        }
        let samples = self.right_side();
        if self.is_filter {
            Ok(())
        } else if samples.contains(&self.target) {
            Err(StencilError::TargetIsSample)
        } else if samples.len() <= self.target.derivative() {
            Err(StencilError::TooFewSamples { derivative: self.target.derivative(), samples: samples.len() })
        } else {
            Ok(())
        }
    }
}

/// The shortest wave, `(-1)^j`.
pub(super) fn alternating(j: usize) -> Rational {
    if j.is_multiple_of(2) { Rational::one() } else { -Rational::one() }
}
