//! The warning that a source, which acts at the cells' centres, is too narrow for the grid.

use super::problem::Problem;
use crate::base::function::TIME;
use crate::base::{Function, Interval, Result};
use crate::grid::averages::CellValues;
use crate::time::history::History;
use crate::time::source::PROBED_STATES;

/// The share of a source's mass that the centres may misjudge.
const MOST_ERROR: f64 = 0.01;
/// A peak is missed if it is this many times as high as the source at any centre.
const MISSED_PEAK: f64 = 2.0;
/// The most boxes in which such a peak is sought.
const BUDGET: usize = 2000;
/// A source that changes is looked at at its peak, and at these shares of the run, which no period divides.
const TIMES: [f64; 2] = [0.37, 0.83];

/// Whether a function exceeds `height`, in size, somewhere in a box. `cells` are the sizes of a cell.
fn has_peak(
    function: &Function,
    region: [Interval; 4],
    cells: [f64; 3],
    height: f64,
    budget: &mut usize,
) -> bool {
    if *budget == 0 || function.estimate(region).magnitude() <= height {
        return false;
    }
    *budget -= 1;
    let at_middle = function.estimate(region.map(|range| range.middle().into())).magnitude();
    if at_middle > height && at_middle.is_finite() {
        return true;
    }
    let length =
        |axis: &usize| if function.depends_on(*axis) { region[*axis].width() / cells[*axis] } else { 0.0 };
    let longest = (0..3).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
    region[longest].halves().into_iter().any(|half| {
        let mut part = region;
        part[longest] = half;
        has_peak(function, part, cells, height, budget)
    })
}

/// How the centres misjudge a function of place at one time, in words, if they do.
fn misjudgement(problem: &Problem, function: &Function, time: f64) -> Result<Option<String>> {
    let grid = &problem.grid;
    let in_water = |values| -> Result<Vec<f64>> {
        let mut field = problem.sample(function, time, values)?;
        let unused = field
            .iter_mut()
            .enumerate()
            .filter(|(cell, value): &(_, &mut f64)| !grid.is_wet(*cell) || value.is_infinite());
        unused.for_each(|(_, value)| *value = f64::NAN);
        Ok(field)
    };
    let highest = problem.range(&problem.sample::<f64>(function, time, CellValues::Centres)?)?.magnitude();
    let at_centres = problem.integral(&in_water(CellValues::Centres)?)?;
    let averages = in_water(CellValues::Averages)?;
    let error = (at_centres - problem.integral(&averages)?).abs();
    let size = problem.integral_of(&averages, f64::abs)?;

    let [x, y, z] = grid.region();
    let cells = [0, 1, 2].map(|axis| grid.axes.get(axis).map_or(1.0, |own| own.mean_width()));
    let is_missed =
        || has_peak(function, [x, y, z, time.into()], cells, MISSED_PEAK * highest, &mut { BUDGET });
    Ok(if error > MOST_ERROR * size && error < size {
        Some(format!("misjudge its mass by about {:.0}%", 100.0 * error / size))
    } else {
        (error > MOST_ERROR * size || is_missed()).then(|| "misjudge its mass, or miss it".into())
    })
}

/// Every rank must call it.
pub(super) fn warning(problem: &Problem, horizon: Interval) -> Result<Option<String>> {
    for source in problem.pde.sources.iter().filter(|source| (0..TIME).any(|axis| source.depends_on(axis))) {
        for &state in &PROBED_STATES[..if source.reads_state() { 2 } else { 1 }] {
            let function = source.at_state(state);
            let history = History::of(&function, problem.grid.region());
            let peak = history.as_ref().map_or(0.0, |history| history.peak(horizon));
            // The tail of a burst says nothing of its mass.
            let matters = |time: &f64| {
                let size = |own: &History, time: f64| own.over(time.into()).magnitude();
                history.as_ref().is_some_and(|own| size(own, *time) >= 0.1 * size(own, peak))
            };
            for time in
                [peak].into_iter().chain(TIMES.map(|share| horizon.at(share)).into_iter().filter(matters))
            {
                if let Some(fault) = misjudgement(problem, &function, time)? {
                    return Ok(Some(format!(
                        "the source is too narrow or sharp for the grid: it acts at the cells' centres, which {fault}; give more --cells, widen it, or put its edges on the cells' faces"
                    )));
                }
            }
        }
    }
    Ok(None)
}
