//! The choice of engine, and the combinations that are refused. Nothing is built here.

use scheme_algebra::Model;

use super::problem::Problem;
use super::space_method::Family;
use crate::base::{Result, refuse};
use crate::classical::balance::recipe::{Recipe, Treatment};
use crate::engines::laws::discretisation::check_scheme;
use crate::engines::transport::plan::Form;
use crate::grid::boundary::Boundary;
use crate::grid::metric::Metric;
use crate::physics::system::KnownLaw;

/// What takes a problem's steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Constant velocity on a uniform, periodic grid, by a [`Stepper`](crate::Stepper). It is the fastest.
    Periodic,
    /// An explicit stencil in any flow, on any grid, by a [`Transport`](crate::transport::Transport).
    Transport,
    /// A conservation law, by a [`Solver`](crate::laws::Solver).
    Laws,
    /// Any other scheme in any flow, by the reference implementation, [`Split`](crate::methods::Split).
    Reference,
    /// One of Hudson's treatments of a source, by a [`Balance`](crate::sources::Balance).
    Balance,
    /// One of Fenton's methods, by [`Characteristics`](crate::characteristics::Characteristics).
    Characteristics,
}

/// Something that a problem may have, and an engine may lack.
#[derive(Clone, Copy)]
enum Feature {
    Ranks,
    SeveralAxes,
    NonUniformGrid,
    Land,
    Walls,
    VaryingVelocity,
    VelocityOfField,
    System,
    OwnLaw,
    ScaledUnits,
    MixingRatio,
    Density,
    Diffusion,
    Limiter,
    Bounds,
    Filter,
}

impl Feature {
    /// Whether the problem has it, and its name.
    fn of(self, problem: &Problem) -> (bool, &'static str) {
        let Problem { grid, pde, space, .. } = problem;
        let varies = !pde.velocity.is_constant();
        match self {
            Self::Ranks => (problem.ranks().count() > 1, "several ranks"),
            Self::SeveralAxes => (!grid.is_one_dimensional(), "more than one axis"),
            Self::NonUniformGrid => (!grid.is_uniform(), "a non-uniform grid or a sphere"),
            Self::Land => (grid.wet.is_some(), "land or missing values"),
            Self::Walls => (grid.has_boundary(Boundary::is_closed), "walls"),
            Self::VaryingVelocity => (varies, "a velocity that varies"),
            Self::VelocityOfField => (pde.velocity.reads_state(), "a velocity that depends on the field"),
            Self::System => (pde.coupled() > 1, "a system of equations"),
            Self::OwnLaw => (
                pde.system.as_ref().is_some_and(|law| law.known != Some(KnownLaw::Burgers)),
                "an equation of your own",
            ),
            Self::ScaledUnits => (
                pde.system.is_some() && grid.metric != Metric::default(),
                "coordinates in other units than the speeds'",
            ),
            Self::MixingRatio => (varies && pde.form == Some(Form::MixingRatio), "the mixing-ratio form"),
            Self::Density => (varies && pde.form == Some(Form::Density), "the density form"),
            Self::Diffusion => (problem.held_diffusivity() > 0.0 || pde.viscosity.is_some(), "diffusion"),
            Self::Limiter => (space.limiter.is_some(), "a limiter"),
            Self::Bounds => (space.bounds.is_some(), "--bounds"),
            Self::Filter => (space.filter.is_some(), "a filter"),
        }
    }
}

impl Engine {
    fn lacks(self) -> &'static [Feature] {
        use Feature::*;
        match self {
            Self::Periodic => &[],
            Self::Transport => &[VelocityOfField],
            Self::Laws => &[NonUniformGrid, ScaledUnits, Land, Bounds, Filter],
            Self::Reference => &[Ranks, Land, NonUniformGrid, Bounds, MixingRatio, VelocityOfField],
            Self::Balance => &[
                Ranks,
                SeveralAxes,
                System,
                OwnLaw,
                ScaledUnits,
                Land,
                Bounds,
                Diffusion,
                NonUniformGrid,
                VaryingVelocity,
            ],
            Self::Characteristics => &[
                Ranks,
                SeveralAxes,
                System,
                OwnLaw,
                ScaledUnits,
                Land,
                Bounds,
                Diffusion,
                Limiter,
                Walls,
                Density,
            ],
        }
    }

    /// What a refusal calls it, and the remedy.
    fn wording(self) -> [&'static str; 2] {
        match self {
            Self::Periodic | Self::Transport => ["an explicit stencil", "use a method of characteristics"],
            Self::Laws => {
                ["a conservation law", "leave that out, or resample the initial data on a uniform plane"]
            }
            Self::Reference => {
                ["this scheme", "use an explicit stencil that is stable for c from 0 to 1, such as upwind5"]
            }
            Self::Balance | Self::Characteristics => [
                "this method or treatment of the source",
                "use a scheme such as upwind5, with Strang splitting",
            ],
        }
    }
}

impl Problem {
    /// The fastest engine that can solve it.
    ///
    /// # Errors
    /// A combination that no engine has is refused by name.
    pub fn engine(&self) -> Result<Engine> {
        self.space.scheme().map_or(Ok(()), |scheme| scheme.require_values())?;
        self.check_linear_equation()?;
        self.check_terms()?;
        let engine = self.fastest_engine()?;
        let [subject, remedy] = engine.wording();
        match engine.lacks().iter().find(|feature| feature.of(self).0) {
            Some(Feature::Ranks) => self.require_one_rank(subject)?,
            Some(feature) => {
                refuse(format!("{subject} cannot be used with {}; {remedy}", feature.of(self).1))?
            }
            None => {}
        }
        if self.space.filter.is_some() {
            if [Feature::Bounds, Feature::Land, Feature::NonUniformGrid]
                .iter()
                .any(|feature| feature.of(self).0)
            {
                return refuse(
                    "the Shapiro filter is not bounded, and needs a uniform grid with no land; use --limiter mp in its place",
                );
            }
            self.require_one_rank("the Shapiro filter")?;
        }
        if self.splits_diffusion() || (engine == Engine::Periodic && self.space.semi_lagrangian().is_none()) {
            self.require_one_rank(
                "a scheme that is not an explicit stencil of two time levels, stable for c from 0 to 1,",
            )?;
        }
        Ok(engine)
    }

    /// Refuses what a scheme for an equation other than advection cannot have. It runs only on the periodic engine.
    fn check_linear_equation(&self) -> Result<()> {
        use Feature::*;
        let Some(scheme) = self.space.scheme().filter(|_| !self.model().is_transport()) else {
            return Ok(());
        };
        let has_stages = !self.pde.sources.is_empty() || self.space.filter.is_some();
        let others = [
            (self.pde.system.is_some(), "a conservation law"),
            (!self.grid.is_periodic(), "a boundary that is not periodic"),
            (self.time.treatment.is_some_and(|treatment| treatment != Treatment::Strang), "--treatment"),
            (
                has_stages && scheme.relation().depth() > 1,
                "a source or a filter, for it has more than two time levels",
            ),
        ];
        let features = [SeveralAxes, NonUniformGrid, Land, VaryingVelocity, Limiter, Bounds, Ranks];
        match others
            .into_iter()
            .chain(features.map(|feature| feature.of(self)))
            .find(|(is_present, _)| *is_present)
        {
            Some((_, feature)) => refuse(format!(
                "a scheme for {} cannot be used with {feature}; run it on a uniform, periodic 1-D grid, or use a scheme such as upwind5, with --diffusivity",
                scheme.derivation().equation()
            )),
            None => Ok(()),
        }
    }

    /// Whether it is a linear scheme alone, which takes many steps on each cache tile. It reaches its speed only
    /// if it is advanced by hundreds of steps at a time.
    pub fn takes_steps_in_tiles(&self) -> bool {
        let is_linear =
            self.space.limiter.is_none() && self.space.scheme().is_some_and(|scheme| scheme.is_one_step());
        let is_forced =
            !self.pde.sources.is_empty() || self.pde.diffusivity > 0.0 && self.model().is_transport();
        is_linear && !is_forced && self.grid.is_one_dimensional() && self.engine() == Ok(Engine::Periodic)
    }

    fn fastest_engine(&self) -> Result<Engine> {
        let Self { grid, pde, space, .. } = self;
        let is_simple = self.constant_rates().is_some() && grid.is_periodic() && grid.wet.is_none();
        let is_split = !pde.sources.is_empty() || self.splits_diffusion() || space.filter.is_some();
        let scheme = match &space.family {
            _ if self.recipe()?.is_some() => return Ok(Engine::Balance),
            Family::Characteristics(_) => return Ok(Engine::Characteristics),
            Family::Stencil(scheme) if pde.system.is_some() => {
                return check_scheme(scheme).map(|()| Engine::Laws);
            }
            Family::Stencil(scheme) => scheme,
            _ if pde.system.is_some() => {
                return refuse("this method solves only advection; use a scheme such as upwind5");
            }
            _ if is_simple && grid.is_one_dimensional() && !is_split => return Ok(Engine::Periodic),
            _ => return Ok(Engine::Reference),
        };
        // The periodic engine cannot apply a stage to a scheme's earlier time levels.
        let suits_periodic = is_simple && !(is_split && scheme.relation().depth() > 1);
        let transport_diffuses = pde.diffusivity > 0.0
            && scheme.relation().model() != Model::Diffusion
            && scheme.takes_long_steps();
        match scheme.relation().model() {
            Model::Plane if suits_periodic => Ok(Engine::Periodic),
            Model::Plane => refuse(
                "a two-dimensional formula needs a constant velocity on a uniform, periodic grid with no land, and with a source or diffusion two time levels; use a scheme such as upwind5",
            ),
            _ if suits_periodic && grid.is_one_dimensional() && !transport_diffuses => Ok(Engine::Periodic),
            _ if space.semi_lagrangian().is_some() => Ok(Engine::Transport),
            _ => Ok(Engine::Reference),
        }
    }

    /// One of Hudson's methods, if one is asked for.
    pub(super) fn recipe(&self) -> Result<Option<Recipe>> {
        let treatment = self.time.treatment;
        if treatment.is_some() && self.pde.sources.is_empty() {
            return refuse("--treatment says how a source enters a step; give --source, or leave it out");
        }
        let recipe = match &self.space.family {
            Family::Balance(recipe) => recipe.clone(),
            _ if treatment.is_none_or(|treatment| treatment == Treatment::Strang) => return Ok(None),
            Family::Stencil(scheme) => Recipe::stencil(scheme)?,
            _ => return refuse("this method takes a source only by Strang splitting; leave out --treatment"),
        };
        treatment.into_iter().try_fold(recipe, Recipe::treatment).map(Some)
    }
}
