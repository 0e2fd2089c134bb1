//! The settings of a run, and their checking.

use std::sync::Arc;

use super::discretisation::{Discretisation, LimiterChoice, Options};
use super::engine::{LawEngine, LawStepping};
use super::solver::{Facts, Solver};
use super::sweeper::{LawSweeper, SLAB_CELLS};
use super::tile::NumericalFlux;
use crate::base::threads::{check_threads, thread_count};
use crate::base::{Error, Float, Result, SimdLevel, by_precision, debug_by_fields, refuse, zeros};
use crate::grid::boundary::{Boundary, Ghost};
use crate::grid::cells::Grid;
use crate::grid::ranks::block::Block;
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::team::{Alone, Team};
use crate::grid::uniform::{UniformAxis, UniformGrid};
use crate::physics::equation::MAX_COMPONENTS;
use crate::physics::system::System;
use crate::space::limiters::any::AnyLimiter;
use crate::space::scheme::Scheme;
use crate::time::order::{Cause, Order};
use crate::time::runge_kutta::Tableau;

/// With fewer cells than this, a thread costs more than it saves.
const MIN_CELLS_PER_THREAD: usize = 4 * SLAB_CELLS;

/// The settings from which a [`Solver`] is built.
///
/// By default each axis is periodic and spans 0 to 1, the entropy fix is on, and the limiter is `tvd`
/// for a one-step scheme on a non-linear equation and `none` otherwise.
#[derive(Clone)]
#[must_use]
pub struct Setup {
    system: System,
    scheme: Scheme,
    limiter: LimiterChoice,
    axes: [UniformAxis; 3],
    /// The highest axis that a setting named.
    last_axis: usize,
    options: Options,
    threads: Option<usize>,
}

debug_by_fields!(Setup: system, scheme);

impl Setup {
    /// A run of an explicit one-step scheme, or of `space = ..., time = ...` with an explicit
    /// Runge-Kutta method.
    pub fn new(system: &System, scheme: &Scheme) -> Self {
        Self {
            system: system.clone(),
            scheme: scheme.clone(),
            limiter: LimiterChoice::Default,
            axes: Default::default(),
            last_axis: 0,
            options: Options {
                viscosity: 0.0,
                diffusivity: 0.0,
                fixes_entropy: true,
                simd: SimdLevel::best(),
            },
            threads: None,
        }
    }

    /// The names that [`Self::limiter_named`] knows.
    pub fn limiter_names() -> Vec<&'static str> {
        System::limiter_names().collect()
    }

    /// A built-in limiter. `tvd`, `tight`, `mp` and `none` fit any one-step scheme. `minmod`,
    /// `superbee`, `van-leer`, `mc`, `fd2a` and `fd2b` fit `order = 2`; `fd3a` and `fd3b` fit
    /// `order = 3`; `fd4a` and `fd4b` fit `order = 4`.
    pub fn limiter_named(self, name: &str) -> Self {
        Self { limiter: LimiterChoice::Named(name.into()), ..self }
    }

    /// A [`Limiter`](crate::limiters::Limiter), such as your own. It is applied to each wave, whose
    /// strengths are its jumps.
    pub fn limiter(self, limiter: impl Into<AnyLimiter>) -> Self {
        Self { limiter: LimiterChoice::Given(limiter.into()), ..self }
    }

    fn axis(&mut self, axis: usize) -> &mut UniformAxis {
        self.last_axis = self.last_axis.max(axis);
        &mut self.axes[axis.min(2)]
    }

    /// Takes the extent, the boundaries and the threads of a uniform grid.
    pub(crate) fn on_grid(mut self, grid: &Grid) -> Self {
        for (axis, own) in grid.axes.iter().enumerate() {
            self.axis(axis).boundaries = grid.boundaries[axis];
            self = self.domain(axis, own.edge(0), own.edge(own.cells()));
        }
        Self { threads: grid.threads, ..self }
    }

    /// Where an axis starts and ends.
    pub fn domain(mut self, axis: usize, low: f64, high: f64) -> Self {
        self.axis(axis).ends = [low, high];
        self
    }

    /// What lies at both ends of an axis. An open boundary repeats the last cell. A wall mirrors the
    /// cells, and the flow slips along it.
    pub fn boundary(mut self, axis: usize, boundary: Boundary) -> Self {
        self.axis(axis).boundaries = boundary.into();
        self
    }

    /// Prescribes the ghost cells of an axis that is open or has walls. `state` is given the primitive
    /// variables that the axis's [`Self::boundary`] puts in a ghost, and may change them. So one end,
    /// or a part of one, can be an inflow while the rest stays open or a wall.
    pub fn prescribe(
        mut self,
        axis: usize,
        state: impl Fn(&Ghost, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        self.axis(axis).prescribed = Some(Arc::new(state));
        self
    }

    /// The factor of the equation's [viscous flux](crate::physics::equation::Equation::viscous_flux). It
    /// is the dynamic viscosity, or one over the Reynolds number, for Euler and acoustics, and the
    /// kinematic one for Burgers and shallow water.
    pub fn viscosity(mut self, viscosity: f64) -> Self {
        self.options.viscosity = viscosity;
        self
    }

    /// Has every conserved variable diffuse, by the weights of a scheme that says `diffusion`.
    pub fn diffusivity(mut self, diffusivity: f64) -> Self {
        self.options.diffusivity = diffusivity;
        self
    }

    /// Whether the first and last waves get the entropy fix of Harten and Hyman. Without it a
    /// rarefaction through the speed of sound keeps a false jump.
    pub fn entropy_fix(mut self, is_on: bool) -> Self {
        self.options.fixes_entropy = is_on;
        self
    }

    /// The most threads to use. The default is those of rayon's current pool. The result is the
    /// same, bit for bit, for any number.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// The instruction set. The default is the widest.
    pub fn simd(mut self, level: SimdLevel) -> Self {
        self.options.simd = level;
        self
    }

    /// The memory that a run needs on a large grid, in copies of the state, the state included. One
    /// byte a cell comes on top.
    pub fn state_copies(&self) -> usize {
        let tableau = self.scheme.derivation().method_of_lines().and_then(|(_, time)| Tableau::of(time));
        1 + tableau.map_or(1, |tableau| tableau.work_arrays())
    }

    /// A solver for a grid with these numbers of cells, x first.
    pub fn build<T: Float>(&self, shape: &[usize]) -> Result<Solver<T>> {
        self.build_for(shape, Partition::uncut(shape), Alone)
    }

    /// The same for one rank's block of a grid. Its state holds that block's cells.
    pub fn build_on<T: Float>(&self, block: &Block) -> Result<Solver<T, Team>> {
        self.build_for(block.whole_shape(), block.partition, block.team().clone())
    }

    fn build_for<T: Float, S>(
        &self,
        shape: &[usize],
        partition: Partition,
        sharing: S,
    ) -> Result<Solver<T, S>> {
        let (facts, method) = self.discretise(shape, partition)?;
        let engine = T::in_precision(EngineRequest { setup: self, facts: &facts, method })?;
        Ok(Solver { spare: zeros(engine.spare_length())?, facts, engine, sharing })
    }

    fn discretise(&self, shape: &[usize], partition: Partition) -> Result<(Facts, Discretisation)> {
        let grid = self.grid(shape, partition)?;
        self.check_options(&grid)?;
        let method =
            Discretisation::new(&self.system, &self.scheme, &self.limiter, self.options.diffusivity)?;
        // The method of lines is not split, so the Courant numbers of its axes add up.
        let max_courant =
            method.max_courant / if method.lines.is_some() { grid.swept().len() as f64 } else { 1.0 };
        let (order, order_note) = self.order(&method, grid.swept().len());
        let limiter = method.limiter.name();
        Ok((Facts { system: self.system.clone(), grid, limiter, max_courant, order, order_note }, method))
    }

    fn grid(&self, shape: &[usize], partition: Partition) -> Result<UniformGrid> {
        let name = self.system.name();
        let most = self.system.dimensions;
        let count = shape.len();
        if !(1..=most).contains(&count) {
            return refuse(format!(
                "the grid has {count} axes, and this form of {name} takes 1 to {most}; change one of them"
            ));
        }
        if self.last_axis >= count {
            return refuse(format!(
                "axis {} has a setting, but the grid's axes are 0 to {}; remove it",
                self.last_axis,
                count - 1
            ));
        }
        match shape.iter().try_fold(1usize, |product, &cells| product.checked_mul(cells)) {
            Some(0) => return refuse("there are no cells; give at least one along each axis"),
            Some(cells) if cells <= isize::MAX as usize / 64 / MAX_COMPONENTS => {}
            cells => return Err(Error::Memory(cells.unwrap_or(usize::MAX))),
        }
        let part = |i: usize| UniformAxis {
            cells: partition.own(i).len(),
            first: partition.own(i).start,
            whole: shape[i],
            ..self.axes[i].clone()
        };
        let axes: Vec<_> = (0..count).map(part).collect();
        for (axis, letter) in axes.iter().zip(["x", "y", "z"]) {
            let [low, high] = axis.ends;
            if !(axis.spacing().is_normal() && low < high) {
                return refuse(format!(
                    "the domain along {letter} is {low} to {high}; give two finite numbers, the lower one first"
                ));
            }
            if axis.prescribed.is_some() && axis.boundaries.is_periodic() {
                return refuse(format!(
                    "the {letter} axis is periodic, so it has no ends to prescribe; make it open or a wall"
                ));
            }
            if axis.boundaries.any(Boundary::is_closed) && self.system.vectors.is_empty() {
                return refuse(format!(
                    "{name} has no momentum for a wall to reflect; use open, periodic or prescribed ends"
                ));
            }
        }
        Ok(UniformGrid { axes, partition })
    }

    fn check_options(&self, grid: &UniformGrid) -> Result<()> {
        for (name, value) in
            [("viscosity", self.options.viscosity), ("diffusivity", self.options.diffusivity)]
        {
            if !(value >= 0.0 && value.is_finite()) {
                return refuse(format!("the {name} is {value}; it must be a finite number, 0 or more"));
            }
        }
        let name = self.system.name();
        let most = self.system.viscous_dimensions;
        if self.options.viscosity > 0.0 && grid.swept().len() > most {
            return refuse(format!(
                "the viscous terms of {name} are complete only in {most}-D; use fewer axes, or no viscosity"
            ));
        }
        check_threads(self.threads)
    }

    /// The order on smooth flow away from the boundaries, and the reason for it.
    fn order(&self, method: &Discretisation, dimensions: usize) -> (usize, String) {
        let own = self.scheme.order();
        let is_linear = self.system.is_linear;
        let time_order = method.lines.as_ref().map(|lines| lines.tableau.order);
        let is_lines = time_order.is_some();
        let is_limited = !method.limiter.keeps_order;
        let causes = [
            (!is_lines && !is_linear, Cause::FrozenWaveSpeed),
            (!is_lines && dimensions > 1, Cause::SplitAxes),
            (is_lines && !is_linear && dimensions > 1, Cause::MeanFaceState),
            (!is_linear, Cause::TimeMethod(time_order.unwrap_or(own))),
            (is_limited, Cause::Limiter),
            (self.options.viscosity > 0.0, Cause::ViscousFlux),
            (self.options.diffusivity > 0.0, Cause::Diffusivity(own)),
        ];
        let fallback = match is_lines {
            true => "that is the lesser of the orders in space and in time",
            false if is_linear => "that is the scheme's own, and the equation is linear",
            false => "that is the scheme's own",
        };
        let Order { value, reason } = Order::of(own, causes);
        (value, format!("The order on smooth flow is {value}: {}.", reason.unwrap_or(fallback)))
    }
}

struct EngineRequest<'a> {
    setup: &'a Setup,
    facts: &'a Facts,
    method: Discretisation,
}

by_precision!(
    #[inline(never)]
    |request: EngineRequest<'a>| -> Result<Box<dyn LawStepping<T>>> { request.build() }
);

impl EngineRequest<'_> {
    fn build<T: Float>(self) -> Result<Box<dyn LawStepping<T>>> {
        let Self { setup, facts, method } = self;
        let threads = thread_count(setup.threads, facts.grid.cells() / MIN_CELLS_PER_THREAD);
        let flux = NumericalFlux::new(&facts.system, method, setup.options.diffusivity);
        let sweeper =
            LawSweeper::new(facts.system.clone(), facts.grid.clone(), setup.options, flux, threads)?;
        Ok(Box::new(LawEngine::new(sweeper, facts.max_courant)?))
    }
}
