//! Checks what a declaration says about its scheme.

use num_traits::ToPrimitive;
use scheme_algebra::rational::ratio;
use scheme_algebra::{MAX_POINTS, Model, points_of_order};

use super::Derivation;
use super::formula::constant;
use crate::error::{Result, SourceError};
use crate::syntax::{Expr, Kind};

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

fn stencil_of_order(order: usize) -> String {
    let points = points_of_order(order.min(MAX_POINTS - 1) as u16);
    format!("`old = {}..={}`", points.start(), points.end())
}

impl Derivation {
    pub(super) fn check_order(&self, claim: &Expr, is_stencil: bool) -> Result<()> {
        let (claimed, actual) = (usize::from(order(claim, 5 * MAX_POINTS)?), self.relation.order());
        let message = if claimed == actual {
            return Ok(());
        } else if claimed < actual {
            format!("the order is {actual}, not {claimed}; write `order = {actual}`")
        } else if is_stencil {
            let enough = if claimed < MAX_POINTS {
                format!(", as in {}", stencil_of_order(claimed))
            } else {
                String::new()
            };
            format!(
                "order {claimed} is out of reach: {actual} is the most possible on these points; add points{enough}"
            )
        } else {
            let terms = self
                .modified_equation(1)
                .rows()
                .iter()
                .map(|(name, value)| format!("{name} = {value}"))
                .collect::<Vec<_>>();
            format!(
                "the order is {actual}, not {claimed}: it is spoilt by {}; look for a misprint, or write `order = {actual}`",
                terms.join(", ")
            )
        };
        Err(claim.error(message))
    }

    pub(super) fn check_stable(&self, claim: &Expr) -> Result<()> {
        let Kind::Range(low, high, inclusive) = &claim.kind else {
            return Err(
                claim.error("`stable` is a range of Courant numbers, such as `0..=1`, `0..1` or `0..`")
            );
        };
        let (low, high) =
            (low.as_deref().map(constant).transpose()?, high.as_deref().map(constant).transpose()?);
        if low.is_some() && high.is_some() && low > high {
            return Err(claim.error("this range is empty; put its lower end first"));
        }
        if self.stable_set().covers(low.as_ref(), high.as_ref(), *inclusive) {
            return Ok(());
        }
        Err(claim.error(format!(
            "the scheme is not stable on all of this range: its stable set is {}; narrow the claim",
            self.stable_set()
        )))
    }

    /// Names a stable stencil of the same order.
    #[doc(hidden)]
    pub fn stable_alternative(&self) -> String {
        let split = if self.relation.model() == Model::Plane { " along each axis in turn" } else { "" };
        format!("{}{split} has the same order and is stable", stencil_of_order(self.relation.order()))
    }

    /// Fails unless the scheme is stable on some interval of `c > 0`, or says `allow_unstable`.
    pub fn require_stable(&self) -> Result<()> {
        let relation = &self.relation;
        let is_stable_with_diffusion = |c| relation.stable_diffusion(&ratio(c, 4)).first_positive().is_some();
        if self.allows_unstable
            || self.stable_set().first_positive().is_some()
            || relation.model() == Model::Diffusion && (1..=4).any(is_stable_with_diffusion)
        {
            return Ok(());
        }
        let message = format!(
            "the scheme has no stable interval in c > 0 (its stable set is {}); {}, or add `allow_unstable`",
            self.stable_set(),
            self.stable_alternative()
        );
        Err(SourceError::new(&self.span, message))
    }
}
