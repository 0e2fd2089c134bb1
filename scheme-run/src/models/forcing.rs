//! What is done around a step: half of the source and of any split diffusion before it, and half and any filter after.

use std::sync::Arc;

use scheme_core::Float;
use scheme_core::laws::System;
use scheme_core::methods::shapiro_grid;
use scheme_core::sources::{Points, Source, Stiffness, Strang};

use super::diffusion::Diffusion;
use crate::Summary;
use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::problem::Problem;

const CELLS_AT_A_TIME: usize = 1024;

impl Source for Expression {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        let [x, y, z] = at.position;
        self.evaluate_into(&[x, y, z, &[at.time], u], rates);
    }
}

pub(super) struct Forcing<'a> {
    problem: &'a Problem,
    /// One for each variable, unless they form a system.
    halves: Vec<Strang>,
    system: Option<&'a System>,
    diffusion: Option<Diffusion<'a>>,
    is_filtered: bool,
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
        let system = problem.system.as_ref().filter(|system| system.components() > 1 && !sources.is_empty());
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
        Ok(Self { problem, halves, system, diffusion, is_filtered, stiffness: Stiffness::default() })
    }

    pub fn is_idle(&self) -> bool {
        self.halves.is_empty() && self.system.is_none() && self.diffusion.is_none() && !self.is_filtered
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
        if let Some(system) = self.system {
            return self.force_system(system, fields, time + if is_after { dt / 2.0 } else { 0.0 }, dt / 2.0);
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
            if is_after && self.is_filtered {
                shapiro_grid(field, &grid.shape(), &grid.boundaries)?;
            }
        }
        Ok(())
    }

    /// The explicit midpoint rule, on the conserved variables.
    fn force_system<T: Float>(&self, system: &System, state: &mut [T], time: f64, dt: f64) -> Result<()> {
        let (grid, count) = (&self.problem.grid, system.components());
        let (cells, places) = (grid.cells(), grid.places(&[]));
        for first in (0..cells).step_by(CELLS_AT_A_TIME) {
            let range = first..cells.min(first + CELLS_AT_A_TIME);
            let along = |axis: usize| {
                range
                    .clone()
                    .map(|cell| {
                        if axis < grid.axes.len() {
                            places[axis][grid.index(cell, axis) - grid.window[axis].start]
                        } else {
                            0.0
                        }
                    })
                    .collect()
            };
            let position: [Vec<f64>; 3] = [0, 1, 2].map(along);
            let start: Vec<Vec<f64>> = state
                .chunks(cells)
                .map(|field| field[range.clone()].iter().map(|value| value.to_f64()).collect())
                .collect();
            let mut now = start.clone();
            for (time, dt) in [(time, dt / 2.0), (time + dt / 2.0, dt)] {
                let (mut primitive, mut cell) = (now.clone(), vec![0.0; count]);
                for i in 0..range.len() {
                    (0..count).for_each(|k| cell[k] = now[k][i]);
                    system.cell_to_primitive(&mut cell)?;
                    (0..count).for_each(|k| primitive[k][i] = cell[k]);
                }
                let time = vec![time];
                let inputs: Vec<_> =
                    position.iter().chain([&time]).chain(&now).chain(&primitive).map(Vec::as_slice).collect();
                let moved = |(source, start): (&Expression, &Vec<f64>)| {
                    source
                        .evaluate(&inputs, range.len())
                        .iter()
                        .zip(start)
                        .map(|(rate, start)| start + dt * rate)
                        .collect()
                };
                now = self.problem.sources.iter().zip(&start).map(moved).collect();
            }
            for (field, now) in state.chunks_mut(cells).zip(now) {
                field[range.clone()].iter_mut().zip(now).for_each(|(value, now)| *value = T::from_f64(now));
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
