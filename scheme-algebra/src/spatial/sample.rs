//! What a stencil reads, and what it gives.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::Rational;
use crate::rational::ratio;

/// A derivative of `u`, which may be the zeroth, at a point or averaged over an interval.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    derivative: usize,
    start: Rational,
    end: Rational,
}

/// `factor` times derivative number `level` of the antiderivative of `u`, at `position`.
#[doc(hidden)]
pub struct PointTerm {
    pub factor: Rational,
    pub level: usize,
    pub position: Rational,
}

impl Sample {
    /// The value at a point.
    pub fn at(position: Rational) -> Self {
        Self::over(position.clone(), position)
    }

    /// The mean between two positions.
    pub fn over(start: Rational, end: Rational) -> Self {
        Self { derivative: 0, start: start.clone().min(end.clone()), end: start.max(end) }
    }

    /// The same sample of a derivative of `u`.
    pub fn of_derivative(self, derivative: usize) -> Self {
        Self { derivative, ..self }
    }

    /// Which derivative is sampled.
    pub fn derivative(&self) -> usize {
        self.derivative
    }

    /// The point, or the lower end of the interval.
    pub fn start(&self) -> &Rational {
        &self.start
    }

    /// The point, or the upper end of the interval.
    pub fn end(&self) -> &Rational {
        &self.end
    }

    /// The point, or the middle of the interval.
    pub fn centre(&self) -> Rational {
        (&self.start + &self.end) / BigInt::from(2)
    }

    /// Whether it is a mean over an interval.
    pub fn is_mean(&self) -> bool {
        self.start != self.end
    }

    /// The same kind of sample, `offset` further on.
    pub fn shifted(&self, offset: &Rational) -> Self {
        Self { derivative: self.derivative, start: &self.start + offset, end: &self.end + offset }
    }

    /// What it makes of `x^power / power!`.
    pub fn moment(&self, power: usize) -> Rational {
        let value = |term: PointTerm| match (power + 1).checked_sub(term.level) {
            Some(left) => {
                term.factor * term.position.pow(left as i32)
                    / (1..=left).map(BigInt::from).product::<BigInt>()
            }
            None => Rational::zero(),
        };
        self.point_terms().into_iter().map(value).sum()
    }

    /// A mean is a difference of the antiderivative, so every sample is a sum of its point values.
    #[doc(hidden)]
    pub fn point_terms(&self) -> Vec<PointTerm> {
        let term =
            |factor, level, position: &Rational| PointTerm { factor, level, position: position.clone() };
        if !self.is_mean() {
            return vec![term(Rational::one(), self.derivative + 1, &self.start)];
        }
        let factor = (&self.end - &self.start).recip();
        vec![term(-&factor, self.derivative, &self.start), term(factor, self.derivative, &self.end)]
    }

    /// Its image in a mirror at `centre`, but for the sign of an odd derivative.
    pub(super) fn mirrored(&self, centre: &Rational) -> Self {
        let twice = centre + centre;
        Self { derivative: self.derivative, start: &twice - &self.end, end: twice - &self.start }
    }
}

/// As in `u_xx(1/2)` or `mean u(0..1)`.
impl fmt::Display for Sample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self.derivative {
            0 => "u".into(),
            few @ 1..=4 => format!("u_{}", "x".repeat(few)),
            many => format!("u^({many})"),
        };
        if self.is_mean() {
            write!(f, "mean {name}({}..{})", self.start, self.end)
        } else {
            write!(f, "{name}({})", self.start)
        }
    }
}

/// The values of `u` that a stencil reads.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Samples {
    /// Point values at these offsets.
    Points(Vec<Rational>),
    /// The averages of the unit cells that are centred on these offsets.
    Cells(Vec<Rational>),
    /// The averages of the cells between these edges.
    Edges(Vec<Rational>),
}

impl Samples {
    /// Each one.
    pub fn list(&self) -> Vec<Sample> {
        let half = ratio(1, 2);
        match self {
            Self::Points(offsets) => offsets.iter().cloned().map(Sample::at).collect(),
            Self::Cells(offsets) => offsets.iter().map(|x| Sample::over(x - &half, x + &half)).collect(),
            Self::Edges(edges) => {
                edges.windows(2).map(|x| Sample::over(x[0].clone(), x[1].clone())).collect()
            }
        }
    }

    /// The offset of each; or between edges, each cell's number from 0.
    pub fn offsets(&self) -> Vec<Rational> {
        match self {
            Self::Points(offsets) | Self::Cells(offsets) => offsets.clone(),
            Self::Edges(edges) => (1..edges.len() as i64).map(|edge| ratio(edge - 1, 1)).collect(),
        }
    }

    /// Whether they are cell averages.
    pub fn are_averages(&self) -> bool {
        !matches!(self, Self::Points(_))
    }

    /// Whether they are neighbours on a uniform grid, with none left out.
    pub fn are_consecutive(&self) -> bool {
        !matches!(self, Self::Edges(_)) && self.offsets().windows(2).all(|x| (&x[1] - &x[0]).is_one())
    }
}
