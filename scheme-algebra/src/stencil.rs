//! The scheme of highest order on given points.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::expansion::Moments;
use crate::relation::check_size;
use crate::{Error, Model, Point, Poly, RationalFn, Relation, Template, Terms, Var};

/// Without a closed form the order conditions are solved by elimination, whose cost grows fast.
const MAX_ELIMINATED_POINTS: usize = 10;

/// The degree in `c` of the weights' common denominator. Two full levels of consecutive points reach 129.
const MAX_DEGREE: usize = 200;

/// The explicit stencil of an order: centred if it is even, with one more point upwind if odd.
pub fn points_of_order(order: u16) -> RangeInclusive<i32> {
    -i32::from(order.div_ceil(2))..=i32::from(order / 2)
}

/// The polynomials in [`Var::Z`] that are 1 at one offset and 0 at the others.
pub(crate) fn lagrange_basis(offsets: &[i32]) -> impl Iterator<Item = (i32, Vec<Poly>, Poly)> {
    let line = |offset: i32| Poly::var(Var::Z) - offset.into();
    let all: Poly = offsets.iter().map(|&offset| line(offset)).product();
    offsets.iter().map(move |&offset| {
        let top = all.exact_div(&line(offset));
        (offset, top.coefficients(Var::Z), top.substitute(Var::Z, &offset.into()))
    })
}

pub(crate) fn check_points(points: &[Point]) -> Result<(), Error> {
    let mut seen = BTreeSet::new();
    match points.iter().find(|point| !seen.insert(**point)) {
        Some(point) => Err(Error::RepeatedOffset(point.x)),
        None => check_size(points.iter()),
    }
}

impl Relation {
    /// The one-dimensional scheme of highest order on `points`.
    pub fn highest_order(points: &[Point], model: Model) -> Result<Self, Error> {
        check_points(points)?;
        let (new, known): (Vec<Point>, Vec<Point>) = points.iter().partition(|point| point.level == 1);
        if new.is_empty() || known.is_empty() || points.len() < 3 {
            return Err(Error::TooFewPoints(
                "advection needs three points or more, on two time levels or more",
            ));
        }
        match model {
            Model::Advection => Self::from_polys(divided_difference(points)?, model),
            Model::Plane => Err(Error::TooFewPoints("a two-dimensional scheme needs a formula")),
            Model::Diffusion if points.len() < 4 => {
                Err(Error::TooFewPoints("two points cannot represent diffusion"))
            }
            Model::Diffusion if new.len() == 1 && known.iter().all(|point| point.level == 0) => {
                Self::new(&explicit_with_diffusion(new[0], &known), model)
            }
            Model::Diffusion if points.len() > MAX_ELIMINATED_POINTS => Err(Error::TooLarge(
                "an implicit or multi-level stencil with diffusion is limited to 10 points in all",
            )),
            Model::Diffusion => {
                let alone = |point: &Point| Terms::from([(*point, RationalFn::one())]);
                let unknown = new[1..].iter().chain(&known).map(alone).collect();
                Ok(Template::new(alone(&new[0]), unknown).solve(model)?.0)
            }
        }
    }
}

/// The closed-form solution of the Vandermonde order conditions. Carried along its characteristic
/// to level n, a point lies at `z = offset - level c`, and its weight is `1/prod (z - z_other)`.
/// The products are kept as lists of linear factors, so that they cancel with no polynomial gcd.
fn divided_difference(points: &[Point]) -> Result<BTreeMap<Point, Poly>, Error> {
    type Lines = BTreeMap<(i32, i32), usize>;
    let factors_of = |point: &Point| {
        let (mut constant, mut lines) = (BigInt::one(), Lines::new());
        for other in points.iter().filter(|other| *other != point) {
            let (intercept, slope) = (point.x - other.x, other.level - point.level);
            let common = if slope == 0 { intercept } else { intercept.gcd(&slope) * slope.signum() };
            constant *= common;
            if slope != 0 {
                *lines.entry((intercept / common, slope / common)).or_default() += 1;
            }
        }
        (constant, lines)
    };
    let product = |lines: &Lines| -> Poly {
        let line =
            |&(intercept, slope): &(i32, i32)| Poly::powers(Var::C, vec![intercept.into(), slope.into()]);
        lines.iter().map(|(factor, &power)| line(factor).pow(power)).product()
    };
    let factored: Vec<_> = points.iter().map(factors_of).collect();
    let (mut all_constants, mut all_lines) = (BigInt::one(), Lines::new());
    for (constant, lines) in &factored {
        all_constants = all_constants.lcm(constant);
        for (line, &power) in lines {
            all_lines.entry(*line).and_modify(|most| *most = power.max(*most)).or_insert(power);
        }
    }
    if all_lines.values().sum::<usize>() > MAX_DEGREE {
        return Err(Error::TooLarge(
            "these weights are past the limit of degree 200 in c, which gaps in a stencil raise",
        ));
    }
    let whole = product(&all_lines);
    let weight = |(constant, lines): &(BigInt, Lines)| {
        whole.exact_div(&product(lines)) * (&all_constants / constant).into()
    };
    Ok(points.iter().copied().zip(factored.iter().map(weight)).collect())
}

/// Lagrange's weights, with each power of the departure point replaced by that moment of the
/// exact solution's kernel.
fn explicit_with_diffusion(new: Point, old: &[Point]) -> Terms {
    let mut series = Moments::new(new, Model::Diffusion);
    let moments: Vec<_> = old.iter().map(|_| series.next_term()).collect();
    let offsets: Vec<_> = old.iter().map(|point| point.x).collect();
    let mut terms = Terms::from([(new, -RationalFn::one())]);
    for (offset, powers, bottom) in lagrange_basis(&offsets) {
        let top = powers.iter().zip(&moments).fold(Poly::zero(), |sum, (a, moment)| sum + moment * a);
        terms.insert(Point::new(0, offset), RationalFn::new(&top, &bottom));
    }
    terms
}
