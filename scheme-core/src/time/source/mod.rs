//! The one integrator of sources, for scalars and systems, stiff or not.
//!
//! Each cell is integrated to a tolerance by steps of its own, so the result does not depend on how
//! threads or ranks share the grid. Nothing is allocated.

mod batch;
mod extrapolation;
mod rates;

use ndarray::{ArrayViewMut2, Axis};

use super::history::{BurstSearch, History};
use crate::base::error::brief;
use crate::base::function::TIME;
use crate::base::threads::thread_count;
use crate::base::{Error, Float, Function, Interval, Real, Result, SimdLevel};
use crate::grid::cells::Grid;
use crate::physics::system::System;
use crate::space::limiters::face::Bounds;
use batch::{Batch, Ending, TOLERANCE};
use rates::{BATCH, Reaction, TINY};

/// With fewer cells than this, a thread costs more than it saves.
const CELLS_PER_THREAD: usize = 4096;
/// A maximum is kept in so many parts, so that they can be found at once.
const LANES: usize = 16;
/// A rate below this share of the largest that the source ever has needs no relative accuracy.
const NEGLIGIBLE: f64 = 1e-9;
/// A source is looked at with the state at these values: the first shows a release, the second a sink.
pub(crate) const PROBED_STATES: [f64; 2] = [0.0, 1.0];

/// What was met in some cells.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SourceEffects {
    /// The largest change that the source made to a value.
    pub change: f64,
    /// Whether it was somewhere too rough for the tolerance.
    pub is_rough: bool,
    /// The inverse of its shortest time scale.
    pub rate: f64,
    /// The same, in the cells of a scalar where it is far from linear.
    pub nonlinear_rate: f64,
    /// Whether it amplifies a disturbance in such a cell, and so can drive a front.
    pub drives_front: bool,
}

impl SourceEffects {
    pub fn max(self, other: Self) -> Self {
        Self {
            change: self.change.max(other.change),
            is_rough: self.is_rough || other.is_rough,
            drives_front: self.drives_front || other.drives_front,
            rate: self.rate.max(other.rate),
            nonlinear_rate: self.nonlinear_rate.max(other.nonlinear_rate),
        }
    }
}

/// Work on a batch, which has been given the cells from this number on.
type BatchWork<'a, T> = &'a (dyn Fn(&mut Batch, ArrayViewMut2<T>, usize) -> Result<SourceEffects> + Sync);

pub(crate) struct SourceIntegrator<'a> {
    cells: Cells<'a>,
    reaction: Reaction,
    histories: Vec<History>,
    bounds: Option<Bounds>,
    negligible: f64,
    /// One for each thread.
    batches: Vec<Batch>,
}

/// Where the cells are.
struct Cells<'a> {
    grid: &'a Grid,
    centres: [Vec<f64>; 3],
}

impl<'a> SourceIntegrator<'a> {
    /// For a scalar's one source, or for a source for each variable of a system.
    pub fn new(
        sources: &[Function],
        system: Option<&System>,
        grid: &'a Grid,
        bounds: Option<Bounds>,
        simd: SimdLevel,
    ) -> Self {
        let region = grid.region();
        let probes = sources.iter().flat_map(|source| PROBED_STATES.map(|value| source.at_state(value)));
        let [x, y, z] = region;
        let releases =
            sources.iter().map(|source| source.at_state(0.0)).filter(|release| release.depends_on(TIME));
        let largest = releases.filter_map(|release| {
            Some(release.enclose([x, y, z, Interval::new(0.0, f64::MAX)])?.magnitude())
        });
        let threads = thread_count(grid.threads, grid.cells() / CELLS_PER_THREAD);
        Self {
            cells: Cells { grid, centres: grid.middles() },
            reaction: Reaction::new(sources, system),
            histories: probes.filter_map(|probe| History::of(&probe, region)).collect(),
            bounds,
            negligible: NEGLIGIBLE * largest.filter(|&size| size < 1e30).reduce(f64::min).unwrap_or(0.0),
            batches: (0..threads).map(|_| Batch::new(sources.len(), simd)).collect(),
        }
    }

    /// Advances the variables, which lie one after another, over a span of time.
    pub fn advance<T: Float>(&mut self, state: &mut [T], span: Interval) -> Result<SourceEffects> {
        let Self { cells, reaction, histories, bounds, negligible, batches } = self;
        let mut effects = SourceEffects::default();
        let mut search = BurstSearch::new();
        search.pieces(histories, span, &mut |piece| {
            let found = cells.share(batches, cells.view(state), 0, &|batch, values, first| {
                let ending = batch.integrate(reaction, piece, *negligible);
                if let Ending::Lost { cell, time } = ending {
                    return Err(cells.lost(first + cell, time));
                }
                let change = cells.store(batch, values, first, *bounds, piece.high())?;
                Ok(SourceEffects { change, is_rough: ending == Ending::Rough, ..SourceEffects::default() })
            })?;
            effects = SourceEffects { change: effects.change + found.change, ..effects.max(found) };
            Ok::<(), Error>(())
        })?;
        Ok(SourceEffects { is_rough: effects.is_rough || search.is_spent(), ..effects })
    }

    /// Finds how fast the source acts on a state, which is left as it is, at the start of a step. A scalar's
    /// source is no faster than it changes a value of this `size`.
    pub fn survey<T: Float>(&mut self, state: &mut [T], step: Interval, size: f64) -> Result<SourceEffects> {
        let Self { cells, reaction, batches, .. } = self;
        if !reaction.reads_state {
            return Ok(SourceEffects::default());
        }
        cells.share(batches, cells.view(state), 0, &|batch, _, _| Ok(survey(batch, reaction, step, size)))
    }
}

fn survey(batch: &mut Batch, reaction: &Reaction, step: Interval, size: f64) -> SourceEffects {
    let count = reaction.sources.len();
    let is_wet = batch.is_wet;
    let water = (0..batch.cells).filter(|&cell| is_wet[cell]);
    let mut effects = SourceEffects::default();
    let here = batch.linearised(reaction, 1.0, step);
    let [slopes] = here.jacobian[..] else {
        // Unlike a norm, this does not depend on the variables' units.
        for (i, j) in (0..count).flat_map(|i| (0..=i).map(move |j| (i, j))) {
            let square =
                |cell: usize| (here.jacobian[i * count + j][cell] * here.jacobian[j * count + i][cell]).abs();
            effects.rate = effects.rate.max(water.clone().map(square).fold(0.0, f64::max).sqrt());
        }
        return effects;
    };
    let rate = |cell: usize| slopes[cell].abs().min(here.start_rates[0][cell].abs() / size.max(TINY));
    effects.rate = water.clone().map(rate).fold(0.0, f64::max);
    let at_half = &batch.linearised(reaction, 0.5, step).jacobian[0];
    for cell in water.filter(|&cell| (slopes[cell] - at_half[cell]).abs() > 0.25 * slopes[cell].abs()) {
        effects.nonlinear_rate = effects.nonlinear_rate.max(slopes[cell].abs());
        effects.drives_front |= slopes[cell] > 0.0 || at_half[cell] > 0.0;
    }
    effects
}

impl Cells<'_> {
    fn view<'s, T>(&self, state: &'s mut [T]) -> ArrayViewMut2<'s, T> {
        let cells = self.grid.cells();
        ArrayViewMut2::from_shape([state.len() / cells, cells], state).expect("each variable has every cell")
    }

    /// Works on the cells from number `first` on, with a thread for each batch.
    fn share<T: Float>(
        &self,
        batches: &mut [Batch],
        mut state: ArrayViewMut2<T>,
        first: usize,
        work: BatchWork<T>,
    ) -> Result<SourceEffects> {
        if let [batch] = batches {
            let mut blocks = (first..).step_by(BATCH).zip(state.axis_chunks_iter_mut(Axis(1), BATCH));
            return blocks.try_fold(SourceEffects::default(), |effects, (first, block)| {
                self.load(batch, &block, first);
                Ok(effects.max(work(batch, block, first)?))
            });
        }
        let cells = state.ncols() / batches.len() * (batches.len() / 2);
        let (some, others) = batches.split_at_mut(batches.len() / 2);
        let (lower, upper) = state.split_at(Axis(1), cells);
        let (lower, upper) = rayon::join(
            || self.share(some, lower, first, work),
            || self.share(others, upper, first + cells, work),
        );
        Ok(lower?.max(upper?))
    }

    fn load<T: Float>(&self, batch: &mut Batch, state: &ArrayViewMut2<T>, first: usize) {
        let [x, y, z] = &self.centres;
        batch.cells = state.ncols();
        let mut done = 0;
        while done < batch.cells {
            let line = (first + done) / x.len();
            let column = (first + done) % x.len();
            let run = done..batch.cells.min(done + x.len() - column);
            batch.position[0][run.clone()].copy_from_slice(&x[column..][..run.len()]);
            batch.position[1][run.clone()].fill(y[line % y.len()]);
            batch.position[2][run.clone()].fill(z[line / y.len()]);
            done = run.end;
        }
        if let Some(wet) = &self.grid.wet {
            batch.is_wet[..batch.cells].copy_from_slice(&wet[first..][..batch.cells]);
        }
        for (row, values) in batch.values.iter_mut().zip(state.rows()) {
            let values = values.to_slice().expect("a row is contiguous");
            row.iter_mut().zip(values).for_each(|(to, from)| *to = from.to_f64());
        }
    }

    /// Puts a batch's values back, and gives the largest change.
    fn store<T: Float>(
        &self,
        batch: &mut Batch,
        mut state: ArrayViewMut2<T>,
        first: usize,
        bounds: Option<Bounds>,
        time: f64,
    ) -> Result<f64> {
        let low = bounds.map_or(-T::LIMIT, |bounds| bounds.low().max(-T::LIMIT));
        let high = bounds.map_or(T::LIMIT, |bounds| bounds.high().min(T::LIMIT));
        let mut changes = [0.0; LANES];
        for ((row, scales), values) in batch.values.iter_mut().zip(&batch.scales).zip(state.rows_mut()) {
            let values = values.into_slice().expect("a row is contiguous");
            let row = &mut row[..values.len()];
            // Land is NaN, and stays so.
            if row.iter().fold(false, |is_outside, &value| is_outside | (value < low) | (value > high)) {
                for (cell, value) in row.iter_mut().enumerate() {
                    if value.abs() > T::LIMIT {
                        return Err(self.lost(first + cell, time));
                    } else if (*value - value.clamp(low, high)).abs() > TOLERANCE * scales[cell] {
                        return Err(self.out_of_bounds(first + cell, *value, time));
                    }
                    *value = value.clamp(low, high);
                }
            }
            for (values, row) in values.chunks_mut(LANES).zip(row.chunks(LANES)) {
                for ((value, &new), change) in values.iter_mut().zip(row).zip(&mut changes) {
                    *change = Real::max((new - value.to_f64()).abs(), *change);
                    *value = T::from_f64(new);
                }
            }
        }
        Ok(changes.into_iter().fold(0.0, f64::max))
    }

    fn out_of_bounds(&self, cell: usize, value: f64, time: f64) -> Error {
        Error::Stopped(format!(
            "at t = {} the source takes {} to {value:e}, outside the bounds; widen them",
            brief(time),
            self.grid.name(cell)
        ))
    }

    fn lost(&self, cell: usize, time: f64) -> Error {
        Error::Stopped(format!(
            "at t = {} the source blew up or was not a number in {}; check it for the values reached, stop sooner, or keep them in range with --limiter mp --bounds",
            brief(time),
            self.grid.name(cell)
        ))
    }
}
