//! The method in space of a simulation.

use std::sync::Arc;

use crate::base::{Result, refuse};
use crate::classical::balance::recipe::Recipe;
use crate::classical::characteristics::fenton::Fenton;
use crate::engines::periodic::plan::Plan;
use crate::grid::averages::CellValues;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::method::Method;
use crate::space::scheme::Scheme;
use crate::time::step::GOOD_COURANT;

/// What smooths the field after each step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filter {
    /// Shapiro's, which removes the wave of two cells.
    Shapiro,
}

#[derive(Clone, Debug)]
pub(super) enum Family {
    Stencil(Scheme),
    Classical(Arc<dyn Method>),
    Characteristics(Fenton),
    Balance(Recipe),
}

/// A scheme, with any limiter, bounds and filter.
#[derive(Clone, Debug)]
#[must_use]
pub struct SpaceMethod {
    pub(super) family: Family,
    pub(super) limiter: Option<AnyLimiter>,
    /// Whether a conservation law may choose its own limiter.
    pub(super) has_default_limiter: bool,
    pub(super) bounds: Option<Bounds>,
    pub(super) filter: Option<Filter>,
    pub(super) allows_unstable: bool,
}

impl SpaceMethod {
    fn of(family: Family) -> Self {
        Self {
            family,
            limiter: None,
            has_default_limiter: true,
            bounds: None,
            filter: None,
            allows_unstable: false,
        }
    }

    /// A declared scheme.
    pub fn stencil(scheme: &Scheme) -> Self {
        Self::of(Family::Stencil(scheme.clone()))
    }

    /// One of the [classical methods](crate::methods), or your own.
    pub fn classical(method: Arc<dyn Method>) -> Self {
        Self::of(Family::Classical(method))
    }

    /// A method of characteristics.
    pub fn characteristics(method: Fenton) -> Self {
        Self::of(Family::Characteristics(method))
    }

    /// One of Hudson's methods for a scalar law with a source.
    pub fn balance(recipe: Recipe) -> Self {
        Self::of(Family::Balance(recipe))
    }

    /// A limiter. The default is `tvd` for a one-step scheme on a non-linear conservation law, and otherwise none.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Self {
        Self { limiter: Some(limiter.into()), has_default_limiter: false, ..self }
    }

    /// No limiter, whatever the equation.
    pub fn unlimited(self) -> Self {
        Self { limiter: None, has_default_limiter: false, ..self }
    }

    /// A range that the tracers never leave.
    pub fn bounds(self, bounds: Bounds) -> Self {
        Self { bounds: Some(bounds), ..self }
    }

    /// A filter after each step.
    pub fn filter(self, filter: Filter) -> Self {
        Self { filter: Some(filter), ..self }
    }

    /// Runs the scheme as it stands, in place of a refusal or a semi-Lagrangian step, and lets the field grow.
    pub fn allow_unstable(self) -> Self {
        Self { allows_unstable: true, ..self }
    }

    /// The order of accuracy on smooth data at constant speed.
    pub fn order(&self) -> usize {
        match &self.family {
            Family::Stencil(scheme) => scheme.order(),
            Family::Classical(method) => method.order(),
            // The Fourier series has no order, and so has that of its step in time.
            Family::Characteristics(method) => method.order().unwrap_or(method.varying_order()),
            Family::Balance(recipe) => recipe.order(),
        }
    }

    /// The ends of its first stable range of Courant numbers above 0.
    pub fn stable_range(&self) -> Option<(f64, f64)> {
        match &self.family {
            Family::Stencil(scheme) => {
                scheme.derivation().stable_set().first_positive().map(|range| range.bounds())
            }
            Family::Classical(method) => Some(method.stable().into_inner()).filter(|(low, high)| low < high),
            Family::Characteristics(_) => Some((0.0, f64::INFINITY)),
            Family::Balance(recipe) => Some((0.0, recipe.most_courant())),
        }
    }

    /// A Courant number well inside that range, or its first unit.
    pub(super) fn good_courant(&self) -> f64 {
        let (low, high) = self.stable_range().unwrap_or((0.0, 1.0));
        low.max(0.0) + GOOD_COURANT * (high - low.max(0.0)).min(1.0)
    }

    /// What the values of its fields are.
    pub fn cell_values(&self) -> CellValues {
        if matches!(self.family, Family::Characteristics(_)) {
            CellValues::Centres
        } else {
            CellValues::Averages
        }
    }

    /// A run at constant velocity on a periodic grid, at the Courant number `c`.
    pub fn plan(&self, c: f64) -> Result<Plan> {
        let mut plan = match &self.family {
            Family::Stencil(scheme) => Plan::new(scheme, c),
            Family::Classical(method) => Plan::for_method(method.clone(), c),
            _ => {
                return refuse(
                    "this method needs a whole problem, and not a Courant number alone; use it in a run",
                );
            }
        };
        plan = self.limiter.iter().cloned().fold(plan, Plan::limiter);
        plan = self.bounds.into_iter().fold(plan, Plan::bounds);
        Ok(if self.allows_unstable { plan.allow_unstable(true) } else { plan })
    }

    /// The scheme, if it is a declared one.
    pub fn scheme(&self) -> Option<&Scheme> {
        if let Family::Stencil(scheme) = &self.family { Some(scheme) } else { None }
    }

    /// The scheme, if it can take flux-form semi-Lagrangian steps with this limiter.
    pub(super) fn semi_lagrangian(&self) -> Option<&Scheme> {
        let has_own_low_order =
            self.limiter.as_ref().and_then(AnyLimiter::as_fct).is_some_and(|fct| fct.low.is_some());
        self.scheme().filter(|scheme| scheme.takes_long_steps() && !has_own_low_order)
    }
}
