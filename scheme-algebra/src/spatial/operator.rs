//! A stencil as a derivative on a periodic grid, for the method of lines.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::error::StencilError;
use super::sample::Samples;
use super::stencil::Stencil;
use crate::rational::ratio;
use crate::{Error, MAX_OFFSET, Poly, Rational, RationalFn, Term, Var};

/// The derivative that a stencil gives at the grid's own points or cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GridDerivative {
    term: Term,
    is_difference: bool,
    /// The weights by offset, of the right side and of the left.
    sides: [Vec<(i32, Rational)>; 2],
}

impl Stencil {
    /// The stencil as a term of an equation. A target at a face is a flux, whose difference is taken.
    pub fn grid_derivative(&self) -> Result<GridDerivative, StencilError> {
        let refuse = |reason| Err(StencilError::Lines(reason));
        if self.is_uneven() || matches!(self.samples(), Samples::Edges(_)) {
            return refuse("a time method needs a uniform grid; use `points` or `cells`, without `uneven`");
        } else if self.closures().is_some() {
            return refuse("a time method steps a periodic grid, which has no boundary; remove `closures`");
        } else if !self.slopes().is_empty() {
            return refuse(
                "a time method steps the values alone, so nothing would give these slopes; remove `slopes`",
            );
        }
        let centre = self.target().centre();
        let offsets: Vec<_> = self.samples().offsets().iter().map(|offset| offset - &centre).collect();
        let is_difference = offsets[0].denom() == &BigInt::from(2);
        let shift = if is_difference { ratio(1, 2) } else { Rational::zero() };
        let whole = |offset: Rational, weight: &Rational| {
            Some((offset.to_i32().filter(|_| offset.is_integer())?, weight.clone()))
        };
        let right = offsets.iter().zip(self.weights()).map(|(offset, weight)| whole(offset + &shift, weight));
        let left =
            self.left_side().into_iter().map(|(sample, alpha)| whole(sample.centre() - &centre, &alpha));
        let (Some(mut right), Some(left)) = (right.collect::<Option<Vec<_>>>(), left.collect()) else {
            return refuse(
                "for a time method, the samples and the compact side must be whole cells apart, and the target at a grid point or a face",
            );
        };
        if let Some((far, _)) = right.iter().find(|(offset, _)| offset.abs() > MAX_OFFSET) {
            return Err(Error::OffsetTooFar((*far).into()).into());
        }
        if is_difference {
            let behind: Vec<_> = right.iter().map(|(offset, weight)| (offset - 1, -weight)).collect();
            right.extend(behind);
        }
        let derivative = self.target().derivative() + usize::from(is_difference);
        match Term::ALL.iter().find(|term| term.derivative() == derivative) {
            Some(&term) => Ok(GridDerivative { term, is_difference, sides: [right, left] }),
            None => refuse(
                "a time method needs a first to fourth derivative, or a face value; add `derivative = 1`, or use `cells`",
            ),
        }
    }
}

impl GridDerivative {
    /// The term that it approximates.
    pub fn term(&self) -> Term {
        self.term
    }

    /// Whether it is the difference of the stencil's targets at two faces.
    pub fn is_difference(&self) -> bool {
        self.is_difference
    }

    /// The offsets that it reads.
    pub fn offsets(&self) -> Vec<i32> {
        let mut offsets: Vec<_> = self.sides[0].iter().map(|(offset, _)| *offset).collect();
        offsets.sort_unstable();
        offsets.dedup();
        offsets
    }

    /// Its part of `dt u_t`, as a function of the shift by one cell, [`Var::Z`].
    pub(crate) fn increment(&self) -> RationalFn {
        let lowest = self.sides.iter().flatten().map(|(offset, _)| *offset).min().unwrap_or(0);
        let term = |(offset, weight): &(i32, Rational)| {
            RationalFn::from(weight.clone()) * Poly::var(Var::Z).pow((offset - lowest) as usize).into()
        };
        let [right, left] = self.sides.each_ref().map(|side| side.iter().map(term).sum::<RationalFn>());
        let number = Poly::var(self.term.number()) * self.term.sign().into();
        right * left.inverse().unwrap_or_else(RationalFn::one) * number.into()
    }
}
