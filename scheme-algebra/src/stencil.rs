//! The scheme of highest order on given points.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::model::Heading;
use crate::moments::Moments;
use crate::relation::check_size;
use crate::{Error, Model, Point, Poly, RationalFn, Relation, Template, Terms, Var};

/// Without a closed form the order conditions are solved by elimination, whose cost grows fast.
const MAX_ELIMINATED_POINTS: usize = 10;
/// The same for weights in one number.
const MAX_ELIMINATED_POINTS_IN_ONE_NUMBER: usize = 22;
/// And for those in three or four.
const MAX_ELIMINATED_POINTS_IN_MANY_NUMBERS: usize = 8;
/// The weights of a wider explicit stencil in three or four numbers have many thousands of terms.
const MAX_POINTS_IN_MANY_NUMBERS: usize = 21;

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
            return Err(Error::TooFewPoints(if model.is_transport() {
                "advection needs three points or more, on two time levels or more"
            } else {
                "a scheme needs three points or more, on two time levels or more"
            }));
        }
        let (old, older): (Vec<Point>, Vec<Point>) = known.iter().partition(|point| point.level == 0);
        let has_closed_form = match model {
            Model::Wave => new == [Point::new(1, 0)] && older == [Point::new(-1, 0)],
            _ => new.len() == 1 && older.is_empty(),
        };
        let numbers = model.variables().len();
        match model {
            Model::Advection => Self::from_polys(divided_difference(points)?, model),
            Model::Plane => Err(Error::TooFewPoints("a two-dimensional scheme needs a formula")),
            Model::Diffusion if points.len() < 4 => {
                Err(Error::TooFewPoints("two points cannot represent diffusion"))
            }
            Model::Wave if older.is_empty() => {
                Err(Error::TooFewPoints("the wave equation needs level n-1 too, as in `older = [0]`"))
            }
            _ if has_closed_form && numbers > 2 && old.len() > MAX_POINTS_IN_MANY_NUMBERS => {
                Err(Error::TooLarge("a stencil for an equation of three or four terms is limited to 21 points"))
            }
            _ if has_closed_form => Self::new(&interpolated(&[new, older].concat(), &old, model), model),
            Model::Diffusion if points.len() > MAX_ELIMINATED_POINTS => Err(Error::TooLarge(
                "an implicit or multi-level stencil with diffusion is limited to 10 points in all",
            )),
            _ if numbers > 2 && points.len() > MAX_ELIMINATED_POINTS_IN_MANY_NUMBERS => Err(Error::TooLarge(
                "an implicit or multi-level stencil for an equation of three or four terms is limited to 8 points in all",
            )),
            _ if numbers > 1 && points.len() > MAX_ELIMINATED_POINTS => Err(Error::TooLarge(
                "an implicit or multi-level stencil for an equation of two terms is limited to 10 points in all",
            )),
            _ if points.len() > MAX_ELIMINATED_POINTS_IN_ONE_NUMBER => Err(Error::TooLarge(
                "an implicit or multi-level stencil for this equation is limited to 22 points in all",
            )),
            _ => eliminated(&new, &known, model),
        }
        .map_err(|error| match error {
            Error::Inconsistent(_) | Error::NoNewLevel | Error::NoTimeDerivative if !model.is_transport() => {
                Error::TooFewPoints("the scheme of highest order on these points does not solve this equation")
            }
            Error::Undetermined(_) => {
                Error::TooFewPoints("no one scheme has the highest order on these points")
            }
            error => error,
        })
    }
}

/// Solves the order conditions, with the weight of a point of the new level held at 1.
fn eliminated(new: &[Point], known: &[Point], model: Model) -> Result<Relation, Error> {
    let alone = |point: &Point| Terms::from([(*point, RationalFn::one())]);
    let solve = |fixed: &Point| {
        let unknown = new.iter().chain(known).filter(|point| *point != fixed).map(alone).collect();
        Ok(Template::new(alone(fixed), unknown).solve(model)?.0)
    };
    // The best scheme may have no use for the point that is held.
    new[1..].iter().fold(solve(&new[0]), |found, fixed| match found {
        Err(Error::Undetermined(_)) => solve(fixed),
        found => found,
    })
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

/// The sum of the `targets` from the `old` points: Lagrange's weights, with each power of the departure point
/// replaced by that moment of the exact solution's kernel.
fn interpolated(targets: &[Point], old: &[Point], model: Model) -> Terms {
    let mut series: Vec<_> =
        targets.iter().map(|&point| Moments::new(point, model, Heading::Right)).collect();
    let moments: Vec<Poly> = old.iter().map(|_| series.iter_mut().map(Moments::next_term).sum()).collect();
    let offsets: Vec<_> = old.iter().map(|point| point.x).collect();
    let mut terms: Terms = targets.iter().map(|&point| (point, -RationalFn::one())).collect();
    for (offset, powers, bottom) in lagrange_basis(&offsets) {
        let top = powers.iter().zip(&moments).fold(Poly::zero(), |sum, (a, moment)| sum + moment * a);
        terms.insert(Point::new(0, offset), RationalFn::new(&top, &bottom));
    }
    terms
}
