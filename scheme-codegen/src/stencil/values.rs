//! The numbers, lists and ranges in a stencil's declaration.

use num_traits::{One, Signed, ToPrimitive};
use scheme_algebra::rational::ratio;
use scheme_algebra::{Error, MAX_OFFSET, MAX_POINTS, Rational, StencilError};

use crate::declaration::formula::constant;
use crate::error::Result;
use crate::syntax::{Expr, Kind, Operator};

/// Enough for any `f64` that is written out, and few enough that the work stays bounded.
const MOST_BITS: u64 = 192;
/// Pi to more digits than an optimised weight keeps.
const PI: &str = "3.1415926535897932384626433832795028841972";

pub(super) fn number(expr: &Expr) -> Result<Rational> {
    let value = constant(expr)?;
    if value.numer().bits().max(value.denom().bits()) > MOST_BITS {
        return Err(expr.error("this number is past the limit of 57 digits; round it"));
    }
    Ok(value)
}

/// A position in cells.
pub(super) fn offset(expr: &Expr) -> Result<Rational> {
    let value = number(expr)?;
    if value.abs() > ratio(MAX_OFFSET.into(), 1) {
        return Err(expr.error(format!(
            "this offset is past the limit; keep offsets within -{MAX_OFFSET}..={MAX_OFFSET}"
        )));
    }
    Ok(value)
}

/// A whole number from `least` to `most`.
pub(super) fn whole(expr: &Expr, what: &str, least: usize, most: usize) -> Result<usize> {
    let value = Some(constant(expr)?).filter(Rational::is_integer).and_then(|value| value.to_usize());
    value
        .filter(|value| (least..=most).contains(value))
        .ok_or_else(|| expr.error(format!("{what} is a whole number from {least} to the limit of {most}")))
}

/// The positions of a list, or of a range in steps of 1. `read` reads one, and there may be `most`.
pub(super) fn positions(
    expr: &Expr,
    read: fn(&Expr) -> Result<Rational>,
    most: usize,
) -> Result<Vec<Rational>> {
    let too_many = |count: usize| expr.error(Error::TooManyPoints(count - (most - MAX_POINTS)));
    let mut positions = Vec::new();
    match &expr.kind {
        Kind::Range(Some(low), Some(high), true) => {
            let first = read(low)?;
            let length = read(high)? - &first;
            if !length.is_integer() {
                return Err(expr.error("a range goes in steps of 1, which miss this upper end; use a list"));
            }
            let count = (length + Rational::one()).max(ratio(0, 1)).to_usize().unwrap_or(usize::MAX);
            if count > most {
                return Err(too_many(count));
            }
            positions.extend((0..count as i64).map(|step| &first + ratio(step, 1)));
        }
        // Papers include the end of `-2..2`, and Rust does not: neither reading is safe.
        Kind::Range(..) => {
            return Err(expr.error("a stencil includes both its ends; write it as in `-2..=2`"));
        }
        Kind::List(items) if items.len() > most => return Err(too_many(items.len())),
        Kind::List(items) => {
            for item in items {
                let next = read(item)?;
                if positions.contains(&next) {
                    return Err(item.error(StencilError::Repeated(next)));
                }
                positions.push(next);
            }
        }
        _ => return Err(expr.error("this must be a range such as `-2..=2`, or a list such as `[-1/2, 1/2]`")),
    }
    if positions.is_empty() {
        return Err(expr.error("this is empty; give offsets from low to high, as in `-2..=2`"));
    }
    Ok(positions)
}

/// The ends of `a..b` or `a..=b`, which are the same interval.
pub(super) fn interval(
    expr: &Expr,
    read: fn(&Expr) -> Result<Rational>,
    example: &str,
) -> Result<[Rational; 2]> {
    let Kind::Range(Some(low), Some(high), _) = &expr.kind else {
        return Err(expr.error(format!("this must be an interval with both its ends, such as `{example}`")));
    };
    let ends = [read(low)?, read(high)?];
    if ends[0] >= ends[1] {
        return Err(expr.error("this interval is empty; put its lower end first"));
    }
    Ok(ends)
}

/// A value of `k dx`, in which `pi` may stand.
pub(super) fn wavenumber(expr: &Expr) -> Result<Rational> {
    number(&with_pi(expr))
}

fn with_pi(expr: &Expr) -> Expr {
    let operand = |(operator, expr): &(Operator, Expr)| (*operator, with_pi(expr));
    let kind = match &expr.kind {
        Kind::Name(name) if name == "pi" => Kind::Number(PI.into()),
        Kind::Negated(inner) => Kind::Negated(with_pi(inner).into()),
        Kind::Chain(first, rest) => Kind::Chain(with_pi(first).into(), rest.iter().map(operand).collect()),
        other => other.clone(),
    };
    Expr { kind, span: expr.span.clone() }
}
