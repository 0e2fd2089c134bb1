//! The points of a scheme that is declared by them, or by its order alone.

use std::ops::{Range, RangeInclusive};

use num_traits::ToPrimitive;
use scheme_algebra::{MAX_POINTS, Model, Point, Term, points_of_order};

use super::formula::constant;
use super::options::{self, Options};
use crate::error::{Result, SourceError};
use crate::syntax::Expr;

/// A whole number from 1 to `most`.
pub(super) fn order(expr: &Expr, most: usize) -> Result<u16> {
    let value = constant(expr)?;
    let order = value
        .is_integer()
        .then(|| value.to_u16())
        .flatten()
        .filter(|&order| (1..=most).contains(&order.into()));
    order.ok_or_else(|| {
        expr.error(format!(
            "an order is a whole number from 1 to {most}, the limit for {MAX_POINTS} points a level"
        ))
    })
}

/// The highest order that the usual points give within the limit.
pub(super) fn highest_order(model: Model) -> usize {
    MAX_POINTS + usize::from(model.is_symmetric()) - model.lowest_derivative()
}

/// The usual points of level n for an explicit scheme of an order. If they cannot be centred, they lean upwind.
pub(super) fn usual(order: usize, model: Model) -> RangeInclusive<i32> {
    let degree = order.min(highest_order(model)) + model.lowest_derivative() - 1;
    let degree = if model.is_transport() { degree } else { degree.max(model.highest_term().derivative()) };
    let points = points_of_order(if model.is_symmetric() { degree / 2 * 2 } else { degree } as u16);
    // With b > 0, dispersion sends packets to the left.
    if model.leading_term() == Term::Dispersion { -points.end()..=-points.start() } else { points }
}

pub(super) fn given(options: &Options, model: Model, span: &Range<usize>) -> Result<Vec<Point>> {
    let stencil = |key: &str| options.get(key).map(options::stencil).transpose();
    let (old, older) = match (stencil("old")?, options.get("order")) {
        (Some(old), _) => (old, stencil("older")?),
        (None, Some(claim)) if options.scheme_span().is_none() => (
            usual(order(claim, highest_order(model))?.into(), model).collect(),
            (model == Model::Wave).then(|| vec![0]),
        ),
        _ => {
            return Err(SourceError::new(
                span,
                "the points of level n are missing; give `old = -2..=1`, or `order = 3` alone",
            ));
        }
    };
    let levels = [(1, stencil("new")?.unwrap_or(vec![0])), (0, old), (-1, older.unwrap_or_default())];
    Ok(levels
        .into_iter()
        .flat_map(|(level, offsets)| offsets.into_iter().map(move |x| Point::new(level, x)))
        .collect())
}
