//! The conditions on a stencil's weights, as a linear system.
//!
//! Being exact on `1, x, x^2, ...` is being exact on Newton's polynomials, each of which vanishes on
//! the samples before it. In them the system is nearly triangular, and costs `n^2` operations, not `n^3`.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use super::design::{StencilDesign, alternating};
use super::error::StencilError;
use super::sample::{PointTerm, Sample};
use crate::linear_system::LinearSystem;
use crate::rational::reduced;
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
        if self.system.require(row)? { Ok(()) } else { Err(StencilError::Singular) }
    }

    fn polynomial_rows(&self, powers: usize) -> Vec<(Vec<Rational>, Rational)> {
        let all = self.unknowns.iter().map(|x| &x.sample).chain(self.known.iter().map(|(sample, _)| sample));
        let terms: Vec<_> = all.map(Sample::point_terms).collect();
        let scale = terms.iter().flatten().fold(BigInt::one(), |lcm, term| lcm.lcm(term.position.denom()));
        let are_averages = self.design.samples.are_averages();
        let mut nodes = self.nodes(&terms, &scale).into_iter();
        let mut newton = vec![BigInt::one()];
        let mut extend = |polynomial: &mut Vec<BigInt>| {
            let node = nodes.next().unwrap_or_default();
            polynomial.insert(0, BigInt::zero());
            for power in 1..polynomial.len() {
                let product = &polynomial[power] * &node;
                polynomial[power - 1] -= product;
            }
        };
        let mut rows = Vec::new();
        for _ in 0..powers {
            // An average vanishes where the antiderivative does at both edges.
            let from_points = (!are_averages).then(|| antiderivative(&newton));
            extend(&mut newton);
            let mut test = TestFunction {
                derivatives: vec![from_points.unwrap_or_else(|| newton.clone())],
                scale: &scale,
            };
            let mut values = terms.iter().map(|terms| test.sample(terms));
            let signed = |(x, value): (&Unknown, Rational)| if x.is_on_left { -value } else { value };
            let row = self.unknowns.iter().zip(&mut values).map(signed).collect();
            rows.push((
                row,
                -self.known.iter().zip(values).map(|((_, alpha), value)| alpha * value).sum::<Rational>(),
            ));
        }
        rows
    }

    /// The points or edges of the values, each once, and then the places of the other unknowns.
    fn nodes(&self, terms: &[Vec<PointTerm>], scale: &BigInt) -> Vec<BigInt> {
        let mut nodes = Vec::new();
        for (unknown, terms) in self.unknowns.iter().zip(terms) {
            for node in terms.iter().map(|term| scaled(&term.position, scale)) {
                if !unknown.sample.is_mean() || !nodes.contains(&node) {
                    nodes.push(node);
                }
            }
        }
        nodes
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
                    self.system.require(row)?;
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

fn scaled(position: &Rational, scale: &BigInt) -> BigInt {
    position.numer() * (scale / position.denom())
}

/// A whole multiple of the antiderivative.
fn antiderivative(polynomial: &[BigInt]) -> Vec<BigInt> {
    let multiple = (2..=polynomial.len()).fold(BigInt::one(), |lcm, n| {
        let common = (&lcm % n).gcd(&n.into());
        lcm * n / common
    });
    let terms = polynomial.iter().zip(1usize..).map(|(a, power)| a * (&multiple / power));
    [BigInt::zero()].into_iter().chain(terms).collect()
}

/// A polynomial in `scale x`, in which every position is a whole number.
struct TestFunction<'a> {
    /// The antiderivative, and as many derivatives of that as have been needed.
    derivatives: Vec<Vec<BigInt>>,
    scale: &'a BigInt,
}

impl TestFunction<'_> {
    /// The terms of one sample differ only in their positions and signs.
    fn sample(&mut self, terms: &[PointTerm]) -> Rational {
        let first = &terms[0];
        while self.derivatives.len() <= first.level {
            let last = self.derivatives[self.derivatives.len() - 1].iter().enumerate().skip(1);
            self.derivatives.push(last.map(|(power, a)| a * power * self.scale).collect());
        }
        let mut sum = BigInt::zero();
        for term in terms {
            let x = scaled(&term.position, self.scale);
            let value =
                self.derivatives[first.level].iter().rev().fold(BigInt::zero(), |sum, a| sum * &x + a);
            sum += if term.factor == first.factor { value } else { -value };
        }
        reduced(sum * first.factor.numer(), first.factor.denom().clone())
    }
}
