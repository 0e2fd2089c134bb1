//! Checks what a declaration says about its scheme.

use scheme_algebra::rational::ratio;
use scheme_algebra::{MAX_POINTS, Model};

use super::Derivation;
use super::formula::constant;
use super::points::{self, order};
use crate::error::{Result, SourceError};
use crate::syntax::{Expr, Kind};

fn stencil_of_order(order: usize, model: Model) -> String {
    let points = points::usual(order, model);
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
            let model = self.relation.model();
            let enough = if claimed <= points::highest_order(model) {
                format!(", as in {}", stencil_of_order(claimed, model))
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
                claim.error("`stable` is a range of Courant numbers, or of the equation's first number, such as `0..=1`, `0..1` or `0..`")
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

    /// Names a stable scheme.
    #[doc(hidden)]
    pub fn stable_alternative(&self) -> String {
        let model = self.relation.model();
        let stencil = stencil_of_order(self.relation.order(), model);
        match model {
            Model::Plane => format!("{stencil} along each axis in turn has the same order and is stable"),
            Model::Advection | Model::Diffusion => format!("{stencil} has the same order and is stable"),
            Model::Wave => "`older = [0], old = -1..=1` is stable".into(),
            _ => {
                let reach = model.highest_term().derivative().div_ceil(2);
                format!("`space = -{reach}..={reach}, time = trapezoidal` is stable at any step")
            }
        }
    }

    /// Fails unless the scheme is stable on some interval of positive numbers, or says `allow_unstable`.
    /// One that has a parameter with no value passes.
    pub fn require_stable(&self) -> Result<()> {
        let relation = &self.relation;
        let is_stable_with_diffusion = |c| relation.stable_diffusion(&ratio(c, 4)).first_positive().is_some();
        if self.allows_unstable
            || !self.parameters.is_empty()
            || self.stable_set().first_positive().is_some()
            || relation.model() == Model::Diffusion && (1..=4).any(is_stable_with_diffusion)
            || !relation.model().is_transport()
                && self.stability_cuts().iter().any(|cut| cut.set.first_positive().is_some())
        {
            return Ok(());
        }
        let message = format!(
            "the scheme has no stable interval in {} > 0 (its stable set is {}); {}, or add `allow_unstable`",
            relation.model().leading_term().number().name(),
            self.stable_set(),
            self.stable_alternative()
        );
        Err(SourceError::new(&self.span, message))
    }
}
