//! The one representation of a linear scheme.

use std::collections::BTreeMap;

use num_traits::{One, Zero};

use crate::model::Heading;
use crate::{Error, MAX_OFFSET, MAX_POINTS, Model, Poly, Rational, RationalFn, Var};

/// The grid value `u[n + level, i + x, j + y]`. On a line `y` is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Point {
    /// 1 is the new time level, 0 the old one, -1 the one before.
    pub level: i32,
    /// The offset along the line, or along x.
    pub x: i32,
    /// The offset along y.
    pub y: i32,
}

impl Point {
    /// A point of a one-dimensional scheme.
    pub const fn new(level: i32, offset: i32) -> Self {
        Self::in_plane(level, offset, 0)
    }

    /// A point of a two-dimensional scheme.
    pub const fn in_plane(level: i32, x: i32, y: i32) -> Self {
        Self { level, x, y }
    }

    /// What its time level is called: `new`, `old`, `older`, `older2` and so on.
    pub fn level_name(self) -> String {
        match self.level {
            1 => "new".into(),
            0 => "old".into(),
            -1 => "older".into(),
            level => format!("older{}", -level),
        }
    }
}

/// A linear combination of grid values.
pub type Terms = BTreeMap<Point, RationalFn>;

/// A consistent linear scheme: a sum of grid values, times coprime polynomials, that is zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub(crate) model: Model,
    pub(crate) coefficients: BTreeMap<Point, Poly>,
    order: usize,
    /// That of the waves whose error leads.
    pub(crate) heading: Heading,
}

pub(crate) fn check_size<'a>(points: impl Iterator<Item = &'a Point>) -> Result<(), Error> {
    let mut counts = BTreeMap::<i32, usize>::new();
    for point in points {
        if let Some(far) =
            [point.x, point.y].into_iter().find(|offset| offset.unsigned_abs() > MAX_OFFSET as u32)
        {
            return Err(Error::OffsetTooFar(far.into()));
        }
        *counts.entry(point.level).or_default() += 1;
    }
    match counts.into_values().max() {
        Some(count) if count > MAX_POINTS => Err(Error::TooManyPoints(count)),
        _ => Ok(()),
    }
}

impl Relation {
    /// The scheme that says that `terms` sum to zero. Their levels are 1 or less.
    pub fn new(terms: &Terms, model: Model) -> Result<Self, Error> {
        let denominator = RationalFn::common_denominator(terms.values());
        Self::from_polys(
            terms.iter().map(|(point, term)| (*point, term.cleared(&denominator))).collect(),
            model,
        )
    }

    pub(crate) fn from_polys(mut coefficients: BTreeMap<Point, Poly>, model: Model) -> Result<Self, Error> {
        coefficients.retain(|_, coefficient| !coefficient.is_zero());
        check_size(coefficients.keys())?;
        let common = Poly::gcd_of(coefficients.values());
        coefficients.values_mut().for_each(|coefficient| *coefficient = coefficient.exact_div(&common));
        let mut relation = Self { model, coefficients, order: 0, heading: Heading::Right };
        if relation.level_sum(1).is_zero() {
            return Err(Error::NoNewLevel);
        }
        (relation.order, relation.heading) = relation.derive_order()?;
        if matches!(model, Model::Evolution(_)) {
            relation.check_each_term()?;
        }
        Ok(relation)
    }

    /// The equation that the scheme solves.
    pub fn model(&self) -> Model {
        self.model
    }

    /// The order of accuracy when the grid is refined with the weights held fixed.
    pub fn order(&self) -> usize {
        self.order
    }

    /// Whether the weights hold a [`Var::Parameter`]. Nothing is known of stability until
    /// each has a value.
    pub fn has_parameters(&self) -> bool {
        self.coefficients.values().any(Poly::has_parameter)
    }

    /// The scheme with a value in the place of a parameter.
    pub fn with_value(&self, parameter: Var, value: &Rational) -> Result<Self, Error> {
        let degree = self.coefficients.values().map(|a| a.degree(parameter)).max().unwrap_or(0);
        let coefficients =
            self.coefficients.iter().map(|(point, a)| (*point, a.at(parameter, value, degree)));
        Self::from_polys(coefficients.collect(), self.model)
    }

    /// The sign of the speed of the waves that the modified equation is for. It is -1 only in a scheme for the
    /// wave equation whose waves to the left are the less accurate.
    pub fn wave_direction(&self) -> i32 {
        self.heading.sign()
    }

    /// How many known time levels a step reads: 1 for a two-level scheme.
    pub fn depth(&self) -> usize {
        self.coefficients.keys().next().map_or(0, |oldest| (1 - oldest.level) as usize)
    }

    /// Whether a step needs no linear solve.
    pub fn is_explicit(&self) -> bool {
        self.level(1).all(|(point, _)| *point == Point::new(1, 0))
    }

    /// The points that have a weight, oldest level first.
    pub fn points(&self) -> impl Iterator<Item = Point> + '_ {
        self.coefficients.keys().copied()
    }

    pub(crate) fn level(&self, level: i32) -> impl Iterator<Item = (&Point, &Poly)> {
        self.coefficients.iter().filter(move |(point, _)| point.level == level)
    }

    pub(crate) fn level_sum(&self, level: i32) -> Poly {
        self.level(level).map(|(_, coefficient)| coefficient.clone()).sum()
    }

    /// The weights of `sum new u^(n+1) = sum old u^n + sum older u^(n-1) + ...`, where those of
    /// the new level sum to 1.
    pub fn weights(&self) -> Terms {
        let sum = self.level_sum(1);
        let minus_sum = -&sum;
        let divisor = |point: &Point| if point.level == 1 { &sum } else { &minus_sum };
        self.coefficients.iter().map(|(point, a)| (*point, RationalFn::new(a, divisor(point)))).collect()
    }

    /// The scheme with the Robert-Asselin filter of the given strength on its middle level.
    ///
    /// The filtered values are eliminated. What is left is again a scheme of three levels, which
    /// the newest, unfiltered values satisfy.
    pub fn with_asselin_filter(&self, strength: &Rational) -> Result<Self, Error> {
        if self.depth() != 2 {
            return Err(Error::NotThreeLevels);
        }
        let (e, one) = (RationalFn::from(strength.clone()), RationalFn::one());
        let mut terms = Terms::new();
        for (point, coefficient) in &self.coefficients {
            let shares = match point.level {
                -1 => [(0, e.clone()), (-1, &one - &(&e + &e))],
                level => [(level, one.clone()), (level - 1, -&e)],
            };
            for (level, share) in shares {
                let entry = terms.entry(Point { level, ..*point }).or_insert_with(RationalFn::zero);
                *entry = &*entry + &(share * coefficient.clone().into());
            }
        }
        Self::new(&terms, self.model)
    }
}
