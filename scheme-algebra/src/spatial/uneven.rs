//! Stencils on a non-uniform grid.
//!
//! The grid's nodes are the points, or the cells' edges. An offset that lies some fraction of the way from
//! one node to the next keeps that fraction, whatever the widths.

use num_traits::{Signed, Zero};

use super::design::StencilDesign;
use super::error::StencilError;
use super::sample::{Sample, Samples};
use super::stencil::Stencil;
use crate::Rational;
use crate::rational::ratio;

/// The position `x[node] + fraction (x[node + 1] - x[node])`, where `x` are the points or the cells' edges.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Location {
    /// Counted from the lowest of the window.
    pub node: usize,
    /// At least 0 and below 1. At the last node it is 0.
    pub fraction: Rational,
}

/// A slope, or a sample of the left side, as the code that finds the weights at run time needs it.
/// A place is a node, with the fraction of the way to the next unless that is 0.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Probe<C> {
    pub derivative: usize,
    pub start: (usize, Option<C>),
    /// Only a mean has one.
    pub end: Option<(usize, Option<C>)>,
    pub role: Role<C>,
}

/// Which side a [`Probe`] is on, and whether its weight is to be found.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub enum Role<C> {
    Slope,
    Compact,
    Given(C),
}

impl StencilDesign {
    fn nodes(&self) -> Vec<Rational> {
        let samples = self.samples.list();
        let last_edge = samples.last().filter(|last| last.is_mean()).map(Sample::end);
        samples.iter().map(Sample::start).chain(last_edge).cloned().collect()
    }

    fn locate(&self, offset: &Rational) -> Option<Location> {
        let nodes = self.nodes();
        let node = nodes.partition_point(|node| node <= offset).checked_sub(1)?;
        let beyond = offset - &nodes[node];
        let fraction = if beyond.is_zero() { beyond } else { beyond / (nodes.get(node + 1)? - &nodes[node]) };
        Some(Location { node, fraction })
    }

    /// The same request with its nodes moved to `nodes`.
    fn moved(&self, nodes: Vec<Rational>) -> Result<Self, StencilError> {
        let position = |offset: &Rational| match self.locate(offset) {
            Some(Location { node, fraction }) if fraction.is_zero() => Ok(nodes[node].clone()),
            Some(Location { node, fraction }) => {
                Ok(&nodes[node] + fraction * (&nodes[node + 1] - &nodes[node]))
            }
            None => Err(StencilError::Uneven(
                "with `uneven`, only the samples' own positions are known, so the target, the slopes and the compact side must lie within their span; widen the samples",
            )),
        };
        let moved = |sample: &Sample| -> Result<_, StencilError> {
            Ok(Sample::over(position(sample.start())?, position(sample.end())?)
                .of_derivative(sample.derivative()))
        };
        let neighbours = self.neighbours.iter().map(|(sample, alpha)| Ok((moved(sample)?, alpha.clone())));
        Ok(Self {
            target: moved(&self.target)?,
            slopes: self.slopes.iter().map(position).collect::<Result<_, _>>()?,
            neighbours: neighbours.collect::<Result<_, StencilError>>()?,
            samples: if self.samples.are_averages() { Samples::Edges(nodes) } else { Samples::Points(nodes) },
            is_filter: self.is_filter,
            is_uneven: false,
            optimisation: None,
            closures: None,
        })
    }

    /// [`solve`](Self::solve), with the order that holds on any grid if the stencil is uneven.
    pub(super) fn solve_for_any_widths(&self) -> Result<Stencil, StencilError> {
        if !self.is_uneven {
            return self.solve();
        }
        if let Some(problem) = self.obstacle_to_uneven() {
            return Err(StencilError::Uneven(problem));
        }
        // Widths that grow steadily have no symmetry to cancel an error.
        let stretched =
            self.moved((0..self.nodes().len() as i64).map(|j| ratio(j * (j + 41) / 2, 1)).collect())?;
        let mut stencil = self.solve()?;
        if stencil.error().derivative > self.unknowns() - usize::from(self.is_filter) {
            stencil.order = stencil.order.min(stretched.solve()?.order);
        }
        Ok(stencil)
    }

    fn obstacle_to_uneven(&self) -> Option<&'static str> {
        match &self.samples {
            Samples::Edges(_) => Some(
                "`edges` fixes the widths, and `uneven` takes them at run time; keep one, or use `cells`",
            ),
            Samples::Cells(_) if !self.samples.are_consecutive() => {
                Some("with `uneven`, the cells must be neighbours, for a gap has no width; use a range")
            }
            _ if self.optimisation.is_some() => Some(
                "`optimise` needs one dx for its band, which an `uneven` grid has not; remove one of them",
            ),
            _ => None,
        }
    }
}

impl Stencil {
    /// Where an offset lies on any grid. `None` outside the span of the samples, which in an uneven stencil
    /// holds the target, the slopes and the compact side.
    pub fn locate(&self, offset: &Rational) -> Option<Location> {
        self.design.locate(offset)
    }

    /// The slopes and then the left side of an uneven stencil.
    #[doc(hidden)]
    pub fn probes(&self) -> Vec<Probe<Rational>> {
        let place = |offset: &Rational| {
            let Location { node, fraction } = self.locate(offset)?;
            Some((node, Some(fraction).filter(|fraction| !fraction.is_zero())))
        };
        let probe = |((sample, _), role): ((Sample, Rational), Role<Rational>)| {
            let end = sample.is_mean().then(|| place(sample.end())).flatten();
            Some(Probe { derivative: sample.derivative(), start: place(sample.start())?, end, role })
        };
        let slopes =
            self.right_side().into_iter().skip(self.weights().len()).map(|slope| (slope, Role::Slope));
        let given = self.given_alphas().into_iter().chain([Some(ratio(1, 1))]);
        let left =
            self.left_side().into_iter().zip(given.map(|alpha| alpha.map_or(Role::Compact, Role::Given)));
        slopes.chain(left).filter_map(probe).collect()
    }

    /// The numbers of working storage that finding its weights at run time takes.
    #[doc(hidden)]
    pub fn scratch_length(&self) -> usize {
        let probes = self.slopes().len() + self.compact().len().max(1);
        let polynomials = self.weights().len() + probes + 1;
        (probes + 3) * polynomials + (probes + 1) * probes
    }

    /// The exact stencil, in physical units, for these positions of the points or widths of the cells.
    /// The first cell starts at 0.
    pub fn on_grid(&self, sizes: &[Rational]) -> Result<Self, StencilError> {
        if let Some(problem) = self.design.obstacle_to_uneven() {
            return Err(StencilError::Uneven(problem));
        }
        let mut nodes = sizes.to_vec();
        if self.samples().are_averages() {
            nodes.insert(0, Rational::zero());
            (1..nodes.len()).for_each(|i| nodes[i] = &nodes[i - 1] + &nodes[i]);
        }
        if sizes.len() != self.weights().len() || !nodes.windows(2).all(|x| (&x[1] - &x[0]).is_positive()) {
            return Err(StencilError::Uneven(
                "give each sample a positive width, or a position above the last",
            ));
        }
        self.design.moved(nodes)?.solve()
    }
}
