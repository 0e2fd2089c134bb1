//! The warnings that a source, an inflow or an initial field is too narrow for the grid.

use super::problem::Problem;
use crate::base::{Float, Function, Interval, Result};
use crate::grid::averages::CellValues;
use crate::grid::boundary::Side;
use crate::grid::cells::Grid;
use crate::time::history::History;
use crate::time::source::PROBED_STATES;

/// The share of a source's mass that the cells' centres may misjudge.
const MOST_SOURCE_ERROR: f64 = 0.01;
/// The same for an inflow, and the middles of the faces.
const MOST_INFLOW_ERROR: f64 = 0.03;
/// A peak is missed if it passes the range of the samples by this many times their spread.
const MISSED_PEAK: f64 = 2.0;
/// A spread below this share of the size is rounding.
const LEAST_SPREAD: f64 = 1e-5;
/// The most boxes in which such a peak is sought.
const BUDGET: usize = 2000;

/// A search, by halving boxes, for a value of a function outside a range.
struct PeakSearch<'a> {
    function: &'a Function,
    grid: &'a Grid,
    usual: Interval,
    budget: usize,
}

impl PeakSearch<'_> {
    fn finds_in(&mut self, region: [Interval; 4]) -> bool {
        if self.budget == 0 || self.function.estimate(region).excess_over(self.usual) == 0.0 {
            return false;
        }
        self.budget -= 1;
        let [x, y, z, time] = region.map(Interval::middle);
        let value = self.function.at([x, y, z], time);
        if value.is_finite() && !self.usual.contains(value) {
            return true;
        }
        let cells = |axis: &usize| region[*axis].width() / self.grid.axes[*axis].mean_width();
        let axes = (0..self.grid.axes.len()).filter(|&axis| self.function.depends_on(axis));
        let Some(longest) = axes.max_by(|a, b| cells(a).total_cmp(&cells(b))) else { return false };
        region[longest].halves().into_iter().any(|half| {
            let mut part = region;
            part[longest] = half;
            self.finds_in(part)
        })
    }
}

/// Whether a function goes far outside the range of its samples.
fn misses_peak(grid: &Grid, function: &Function, time: f64, sampled: Interval) -> bool {
    let margin = MISSED_PEAK * sampled.width().max(LEAST_SPREAD * sampled.magnitude());
    let usual = Interval::new(sampled.low() - margin, sampled.high() + margin);
    let [x, y, z] = grid.region();
    PeakSearch { function, grid, usual, budget: BUDGET }.finds_in([x, y, z, time.into()])
}

impl Problem {
    /// A warning if `field`, which has the [cell values](Self::cell_values) of `function` at t = 0, misses a
    /// part of it that is narrower than a cell.
    pub fn resolution_warning<T: Float>(&self, function: &Function, field: &[T]) -> Result<Option<String>> {
        let has_neighbours = (0..self.grid.axes.len())
            .all(|axis| self.grid.axes[axis].cells() > 3 || !function.depends_on(axis));
        let is_missed = has_neighbours
            && !function.reads_state()
            && misses_peak(&self.grid, function, 0.0, self.range(field)?);
        Ok(is_missed.then(|| {
            "the initial field has a peak that is narrower than a cell, so its mass is misjudged or lost; give more --cells, or widen it".into()
        }))
    }

    /// A function on the cells, with NaN on land and where it is infinite.
    pub(super) fn in_water(&self, function: &Function, time: f64, values: CellValues) -> Result<Vec<f64>> {
        let mut field: Vec<f64> = self.sample(function, time, values)?;
        let unused = field
            .iter_mut()
            .enumerate()
            .filter(|(cell, value)| !self.grid.is_wet(*cell) || value.is_infinite());
        unused.for_each(|(_, value)| *value = f64::NAN);
        Ok(field)
    }

    /// The integral of how far a field is from 0, or from its mean if that is less. A uniform part must not
    /// hide a narrow one.
    fn amount(&self, field: &[f64]) -> Result<f64> {
        let volume = self.integral_of(field, |value| if value.is_nan() { value } else { 1.0 })?;
        let mean = self.integral(field)? / volume;
        let size = self.integral_of(field, f64::abs)?;
        Ok(self.integral_of(field, |value| (value - mean).abs())?.max(LEAST_SPREAD * size).min(size))
    }

    /// The sources as functions of place and time, if they vary in space.
    pub(super) fn source_patterns(&self) -> Vec<Function> {
        let [x, y, z] = self.grid.region();
        let mut patterns = Vec::new();
        for source in self.pde.sources.iter().filter(|source| source.varies_in_space()) {
            let [release, sink] = PROBED_STATES.map(|state| source.at_state(state));
            patterns.push(release);
            // A term such as v/r is infinite only at a state that the solution does not have.
            if source.reads_state() && sink.estimate([x, y, z, 0.0.into()]).magnitude().is_finite() {
                patterns.push(sink);
            }
        }
        patterns
    }

    /// When to look at a pattern.
    pub(super) fn active_times(&self, pattern: &Function, horizon: Interval) -> Vec<f64> {
        History::of(pattern, self.grid.region())
            .map_or(vec![horizon.low()], |history| history.active_times(horizon))
    }
}

/// How the cells' centres misjudge any of these functions, in words, if they do by more than `allowed`.
fn misjudgement(
    problem: &Problem,
    patterns: &[Function],
    horizon: Interval,
    allowed: f64,
) -> Result<Option<String>> {
    for pattern in patterns {
        for time in problem.active_times(pattern, horizon) {
            let sampled = problem.range(&problem.sample::<f64>(pattern, time, CellValues::Centres)?)?;
            let at_centres = problem.integral(&problem.in_water(pattern, time, CellValues::Centres)?)?;
            let averages = problem.in_water(pattern, time, CellValues::Averages)?;
            let error = (at_centres - problem.integral(&averages)?).abs();
            let size = problem.integral_of(&averages, f64::abs)?;
            // What has no uniform part is judged against its whole size.
            let has_background = !sampled.contains(0.0) && sampled.width() < 0.5 * sampled.magnitude();
            let share = error / if has_background { problem.amount(&averages)? } else { size };
            if allowed < share && share < 0.5 {
                return Ok(Some(format!("misjudge its mass by about {:.0}%", 100.0 * share)));
            } else if share > allowed || misses_peak(&problem.grid, pattern, time, sampled) {
                return Ok(Some("misjudge its mass, or miss it".into()));
            }
        }
    }
    Ok(None)
}

/// Each inflow on each open boundary along which it varies, drawn out across the grid.
fn inflow_patterns(problem: &Problem) -> Vec<Function> {
    let grid = &problem.grid;
    let mut patterns = Vec::new();
    for (axis, own) in grid.axes.iter().enumerate() {
        for side in Side::BOTH.into_iter().filter(|&side| grid.boundaries[axis].at(side).is_open()) {
            let inflows =
                problem.pde.inflows.iter().filter(|inflow| side == Side::Lower || inflow.depends_on(axis));
            patterns.extend(
                inflows.map(|inflow| inflow.at_coordinate(axis, own.edge(side.pick(0, own.cells())))),
            );
        }
    }
    patterns.retain(|pattern| (0..grid.axes.len()).any(|axis| pattern.depends_on(axis)));
    patterns
}

/// Every rank must call it.
pub(super) fn warnings(problem: &Problem, horizon: Interval) -> Result<Vec<String>> {
    let checks = [
        ("source", "the cells' centres", problem.source_patterns(), MOST_SOURCE_ERROR),
        ("inflow", "the middles of the faces", inflow_patterns(problem), MOST_INFLOW_ERROR),
    ];
    let mut warnings = Vec::new();
    for (name, places, patterns, allowed) in checks {
        warnings.extend(misjudgement(problem, &patterns, horizon, allowed)?.map(|fault| format!(
            "the {name} is too narrow or sharp for the grid: it acts at {places}, which {fault}; give more --cells, widen it, or put its edges on the cells' edges"
        )));
    }
    Ok(warnings)
}
