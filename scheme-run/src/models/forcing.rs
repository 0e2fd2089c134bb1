//! What is done around a step: half of the source and of any split diffusion before it, and half and any filter after.

use std::sync::Arc;

use scheme_core::Float;
use scheme_core::methods::shapiro_grid;
use scheme_core::sources::{Points, Source, Stiffness, Strang};

use super::diffusion::Diffusion;
use super::system_source::SystemSource;
use crate::Summary;
use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::problem::Problem;

impl Source for Expression {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        let [x, y, z] = at.position;
        self.evaluate_into(&[x, y, z, &[at.time], u], rates);
    }

    /// A release that does not depend on `u` is spared two more evaluations.
    fn slopes(&self, _: &Points<'_>, _: &[f64], slopes: &mut [f64]) -> bool {
        slopes.fill(0.0);
        !self.uses(4)
    }
}

pub(super) struct Forcing<'a> {
    problem: &'a Problem,
    /// One for each variable, unless they form a system.
    halves: Vec<Strang>,
    system: Option<SystemSource<'a>>,
    diffusion: Option<Diffusion<'a>>,
    /// The grid's shape, if the field is filtered.
    filtered: Option<Vec<usize>>,
    stiffness: Stiffness,
}

impl<'a> Forcing<'a> {
    pub fn new(problem: &'a Problem, splits_source: bool) -> Result<Self> {
        let is_filtered = match problem.case.filter.as_deref() {
            None | Some("none") => false,
            Some("shapiro")
                if problem.bounds.is_none() && problem.wet.is_none() && problem.grid.is_uniform() =>
            {
                true
            }
            Some("shapiro") => {
                return refuse(
                    "the Shapiro filter keeps no bounds, and needs even cells with no land; use --limiter mp in its place",
                );
            }
            Some(other) => return refuse(format!("unknown filter `{other}`; use shapiro or none")),
        };
        if is_filtered {
            problem.require_one_rank("the Shapiro filter")?;
        }
        let sources = if splits_source { &problem.sources[..] } else { &[] };
        let system = problem
            .system
            .as_ref()
            .filter(|system| system.components() > 1 && !sources.is_empty())
            .map(|system| SystemSource::new(problem, system));
        let half = |source: &Expression| {
            let places = problem.grid.places(&[]);
            let centres: Vec<_> = places[..problem.grid.axes.len()].iter().map(Vec::as_slice).collect();
            let strang = problem
                .case
                .threads
                .into_iter()
                .fold(Strang::new(Arc::new(source.clone()), &centres)?, Strang::threads);
            Ok(problem.wet.iter().try_fold(strang, |strang, wet| strang.mask(wet))?)
        };
        let halves = sources.iter().filter(|_| system.is_none()).map(half).collect::<Result<_>>()?;
        let diffusion = problem.splits_diffusion().then(|| Diffusion::new(problem)).transpose()?;
        Ok(Self {
            problem,
            halves,
            system,
            diffusion,
            filtered: is_filtered.then(|| problem.grid.shape()),
            stiffness: Stiffness::default(),
        })
    }

    pub fn is_idle(&self) -> bool {
        self.halves.is_empty() && self.system.is_none() && self.diffusion.is_none() && self.filtered.is_none()
    }

    /// `fields` are the variables from number `first` on.
    pub fn half_step<T: Float>(
        &mut self,
        fields: &mut [T],
        first: usize,
        time: f64,
        dt: f64,
        is_after: bool,
    ) -> Result<()> {
        let grid = &self.problem.grid;
        if let Some(system) = &mut self.system {
            return system.advance(fields, time + if is_after { dt / 2.0 } else { 0.0 }, dt / 2.0);
        }
        for (variable, field) in (first..).zip(fields.chunks_mut(grid.cells())) {
            self.diffusion
                .iter_mut()
                .filter(|_| is_after)
                .try_for_each(|diffusion| diffusion.apply(field, dt / 2.0))?;
            if let Some(strang) = self.halves.get(variable) {
                self.stiffness = self.stiffness.max(if is_after {
                    strang.after(field, time, dt)
                } else {
                    strang.before(field, time, dt)
                }?);
                if let Some(bounds) = self.problem.bounds {
                    let [low, high] = [bounds.low(), bounds.high()].map(T::from_f64);
                    if let Some(cell) = field.iter().position(|&value| value < low || value > high) {
                        let (value, cell) = (field[cell].to_f64(), grid.name(cell));
                        return Err(crate::Error::Failed(format!(
                            "at t = {time} the source takes {cell} to {value:e}, outside the bounds; widen them, or use a shorter step"
                        )));
                    }
                }
            }
            self.diffusion
                .iter_mut()
                .filter(|_| !is_after)
                .try_for_each(|diffusion| diffusion.apply(field, dt / 2.0))?;
            if is_after && let Some(shape) = &self.filtered {
                shapiro_grid(field, shape, &grid.boundaries)?;
            }
        }
        Ok(())
    }

    pub fn report(&self, summary: &mut Summary) {
        if self.diffusion.is_some() {
            summary.lower_order((2, "diffusion is split from the flow"));
        }
        if !self.halves.is_empty() || self.system.is_some() {
            summary.lower_order((2, "the source is split from the flow"));
            summary.notes.extend(self.stiffness.warning(summary.courant));
        }
    }
}
