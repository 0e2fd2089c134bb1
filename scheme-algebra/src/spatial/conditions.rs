//! The conditions on a stencil's weights, as a linear system.

use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::design::{StencilDesign, alternating};
use super::error::StencilError;
use super::sample::Sample;
use super::test_functions::sample_table;
use crate::linear_system::LinearSystem;
use crate::rational::sum_of_products;
use crate::{Rational, RationalFn};

/// A sample whose weight is to be found.
struct Unknown {
    sample: Sample,
    /// Its place among the values, the slopes and the target's neighbours.
    index: usize,
    is_on_left: bool,
}

pub(super) struct Conditions<'a> {
    design: &'a StencilDesign,
    /// The values come first, from the target outwards, so the weights that stay free are the farthest.
    unknowns: Vec<Unknown>,
    /// The part of the left side whose weights are known.
    known: Vec<(Sample, Rational)>,
    /// The columns that follow the unknowns': a constant, and then a parameter for each free weight.
    rest: usize,
    system: LinearSystem,
}

impl<'a> Conditions<'a> {
    /// Exactness on the powers below `powers`, and a filter's own condition.
    pub fn new(design: &'a StencilDesign, powers: usize) -> Result<Self, StencilError> {
        let right = design.right_side().into_iter().enumerate();
        let mut unknowns: Vec<_> =
            right.map(|(index, sample)| Unknown { sample, index, is_on_left: false }).collect();
        let centre = design.target.centre();
        unknowns.sort_by_cached_key(|x| (x.sample.derivative(), (x.sample.centre() - &centre).abs()));
        let mut known = vec![(design.target.clone(), Rational::one())];
        for (index, (sample, weight)) in (unknowns.len()..).zip(design.neighbours.iter().cloned()) {
            match weight {
                Some(weight) => known.push((sample, weight)),
                None => unknowns.push(Unknown { sample, index, is_on_left: true }),
            }
        }
        let rest = 1 + unknowns.len().saturating_sub(powers + usize::from(design.is_filter));
        let mut conditions =
            Self { design, system: LinearSystem::new(unknowns.len()), unknowns, known, rest };
        // From the last, each row meets only rows that are already solved.
        for (row, constant) in conditions.polynomial_rows(powers).into_iter().rev() {
            conditions.require(row, constant)?;
        }
        if design.is_filter {
            let row = conditions.unknowns.iter().map(|x| alternating(x.index)).collect();
            conditions.require(row, Rational::zero())?;
        }
        Ok(conditions)
    }

    fn require(&mut self, row: Vec<Rational>, constant: Rational) -> Result<(), StencilError> {
        let mut row: Vec<_> = row.into_iter().chain([constant]).map(RationalFn::from).collect();
        row.resize(self.unknowns.len() + self.rest, RationalFn::zero());
        if self.system.require(row).map_err(|_| StencilError::TooMuchWork)? {
            Ok(())
        } else {
            Err(StencilError::Singular)
        }
    }

    fn polynomial_rows(&self, powers: usize) -> Vec<(Vec<Rational>, Rational)> {
        let all = self.unknowns.iter().map(|x| &x.sample).chain(self.known.iter().map(|(sample, _)| sample));
        let values = self.design.samples.offsets().len();
        let equation = |mut row: Vec<Rational>| {
            let known = row.split_off(self.unknowns.len()).into_iter();
            let signed = |(x, value): (&Unknown, Rational)| if x.is_on_left { -value } else { value };
            let constant = -sum_of_products(known.zip(self.known.iter().map(|(_, alpha)| alpha)));
            (self.unknowns.iter().zip(row).map(signed).collect(), constant)
        };
        sample_table(&all.collect::<Vec<_>>(), values, powers).into_iter().map(equation).collect()
    }

    /// Each weight is that of its mirror image, but for its sign.
    pub fn require_symmetry(&mut self) -> Result<(), StencilError> {
        let centre = self.design.target.centre();
        for column in 0..self.unknowns.len() {
            let own = &self.unknowns[column];
            let mirrored = own.sample.mirrored(&centre);
            let is_image = |other: &Unknown| other.is_on_left == own.is_on_left && other.sample == mirrored;
            let Some(image) = self.unknowns.iter().position(is_image) else { continue };
            let parity = own.sample.derivative() + self.design.target.derivative();
            let mut row = vec![Rational::zero(); self.unknowns.len()];
            row[column] += Rational::one();
            row[image] += if parity.is_even() { -Rational::one() } else { Rational::one() };
            self.require(row, Rational::zero())?;
        }
        Ok(())
    }

    /// All the weights, in the order of the values, the slopes and the target's neighbours. Each is a
    /// constant, followed by its coefficient on each weight that is left free.
    pub fn solve(mut self) -> Result<Vec<Vec<Rational>>, StencilError> {
        let mut columns = 1;
        let solution = loop {
            match self.system.solution() {
                Ok(solution) => break solution,
                Err(_) if columns == self.rest => return Err(StencilError::Singular),
                Err(free) => {
                    let mut row = vec![RationalFn::zero(); self.unknowns.len() + self.rest];
                    row[free] = RationalFn::one();
                    row[self.unknowns.len() + columns] = -RationalFn::one();
                    self.system.require(row).map_err(|_| StencilError::TooMuchWork)?;
                    columns += 1;
                }
            }
        };
        let mut weights = vec![vec![Rational::zero(); columns]; self.unknowns.len() + self.known.len() - 1];
        for (weight, (_, given)) in weights.iter_mut().rev().zip(self.design.neighbours.iter().rev()) {
            weight[0] = given.clone().unwrap_or_default();
        }
        for (unknown, row) in self.unknowns.iter().zip(solution) {
            weights[unknown.index] = row[..columns].iter().filter_map(RationalFn::as_constant).collect();
        }
        Ok(weights)
    }
}
