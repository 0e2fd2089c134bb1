//! One sweep along an axis, in the way that suits its lines: many, few, or shared among ranks.

use ndarray::Axis;

use super::halos::HaloExchange;
use super::kernel::FluxKernel;
use super::place::Place;
use super::segments::Segments;
use super::settings::{Arrays, InflowOfGroup, SweepKind, SweepSettings};
use super::survey::Findings;
use super::worker::{FEW_LINES, PanelWorker, deal};
use crate::base::sum::Sum;
use crate::base::threads::Machine;
use crate::base::{Float, Result};
use crate::grid::boundary::{Boundaries, Boundary, Side};
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::team::Team;

/// Halos are doubled, to serve two sweeps, only in blocks that are this many times as long.
const CELLS_PER_HALO: usize = 16;

pub(super) struct AxisSweeper<T> {
    kernel: FluxKernel<T>,
    boundaries: Vec<Boundaries>,
    partition: Partition,
    /// As in a [`SweepSettings`], for the present flow.
    pub is_short: bool,
    workers: Vec<PanelWorker<T>>,
    segments: Segments<T>,
    /// For the axes that are cut.
    exchanges: [Option<HaloExchange<T>>; 3],
}

/// The stored axes as `[outer, along, line]`. Lines lie side by side along the fastest axis that is not thin.
fn turning(axis: usize, stored: [usize; 3]) -> [usize; 3] {
    let along = 2 - axis;
    let slow = usize::from(along == 0);
    let fast = if along == 2 { 1 } else { 2 };
    if stored[fast] >= FEW_LINES.min(stored[slow]) { [slow, along, fast] } else { [fast, along, slow] }
}

impl<T: Float> AxisSweeper<T> {
    pub fn new(
        kernel: FluxKernel<T>,
        boundaries: &[Boundaries],
        partition: Partition,
        machine: Machine,
    ) -> Result<Self> {
        let shape = (0..boundaries.len()).map(|axis| partition.own(axis).len());
        let cells: usize = shape.clone().product();
        let is_segmented = |&rows: &usize| cells / rows < FEW_LINES;
        let longest_segmented = shape.clone().filter(is_segmented).max().unwrap_or(0);
        let rows =
            shape.map(|rows| if is_segmented(&rows) { Segments::<T>::USUAL_ROWS.min(rows) } else { rows });
        let workers = (0..machine.threads_for(cells))
            .map(|_| PanelWorker::new(&kernel, rows.clone()))
            .collect::<Result<_>>()?;
        let segments = Segments::new(longest_segmented)?;
        let boundaries = boundaries.to_vec();
        let mut sweeper = Self {
            kernel,
            boundaries,
            partition,
            is_short: false,
            workers,
            segments,
            exchanges: [None, None, None],
        };
        sweeper.deepen([0.0; 3]);
        Ok(sweeper)
    }

    /// Widens the halos to the `needed` cells, and tells whether that took more than they had.
    pub fn deepen(&mut self, needed: [f64; 3]) -> bool {
        let Self { kernel, boundaries, partition, exchanges, .. } = self;
        let mut were_narrow = false;
        for axis in (0..boundaries.len()).filter(|&axis| partition.is_cut(axis)) {
            let extrapolated = if boundaries[axis].any(Boundary::is_open) { kernel.extrapolated } else { 0 };
            let least = (kernel.short_reach() - 1).max(extrapolated).max(needed[axis] as usize);
            let double = 2 * kernel.short_reach();
            let is_long = partition.whole[axis] / partition.parts[axis] >= CELLS_PER_HALO * double;
            let depth = least.max(if self.is_short && is_long && boundaries.len() > 1 { double } else { 0 });
            let held = exchanges[axis].as_ref().map_or(0, |exchange| exchange.depth);
            if held < depth {
                exchanges[axis] = Some(HaloExchange::new(*partition, axis, boundaries[axis], depth));
            }
            were_narrow |= held < least;
        }
        were_narrow
    }

    /// Whether one pass can take two sweeps, for which halos must last. Every rank finds the same.
    fn can_repeat(&self, axis: usize) -> bool {
        let lasts =
            |exchange: &HaloExchange<T>| self.is_short && exchange.depth >= 2 * self.kernel.short_reach();
        self.partition.fewest_lines(axis) >= FEW_LINES && self.exchanges[axis].as_ref().is_none_or(lasts)
    }

    pub fn sweep(
        &mut self,
        ranks: &Team,
        kind: SweepKind,
        axis: usize,
        mut arrays: Arrays<T>,
        inflow: InflowOfGroup,
    ) -> Result<Findings> {
        if let Some([first, second]) = kind.halves().filter(|_| !self.can_repeat(axis)) {
            self.sweep(ranks, first, axis, arrays.reborrow(), inflow)?;
            return self.sweep(ranks, second, axis, arrays, inflow);
        }
        let Self { kernel, workers, segments, exchanges, .. } = self;
        let axes = turning(axis, arrays.work.dim().into());
        let exchange = exchanges[axis].as_mut();
        let arrays = arrays.turned(axes);
        let (outers, rows, lines) = arrays.work.dim();
        let halos = exchange.as_ref().map(|exchange| exchange.halos).unwrap_or_default();
        let boundaries = match self.boundaries[axis] {
            own if own.is_periodic() && exchange.is_some() => Boundary::Wall.into(),
            own => own,
        };
        let is_closed = Side::BOTH
            .map(|side| halos.is_cut[side as usize] || boundaries.at(side).is_closed() || kind.diffuses());
        let place = Place::new(axes.map(|stored| 2 - stored), rows, halos.cells.map(|cells| cells == 0));
        let settings = SweepSettings {
            kind,
            boundaries,
            is_closed,
            halos,
            is_short: self.is_short,
            first_tracer: inflow.first_tracer,
            inflow: inflow.values,
            place,
        };
        let mut sweep = |settings: SweepSettings, arrays: Arrays<T>| match outers * lines >= FEW_LINES {
            true => deal(workers, kernel, settings, arrays),
            false => line_by_line(settings, arrays, |settings, line| {
                segments.sweep(workers, kernel, settings, line)
            }),
        };
        match exchange {
            Some(exchange) => exchange.sweep(ranks, settings, arrays, &mut sweep),
            None => sweep(settings, arrays),
        }
    }

    /// What has come in and gone out.
    pub fn budget(&self, tracer: usize) -> [Sum; 2] {
        [0, 1].map(|way| {
            let mut total = Sum::default();
            self.workers
                .iter()
                .filter_map(|worker| worker.scratch.budgets.get(tracer))
                .for_each(|sums| total.merge(&sums[way]));
            total
        })
    }
}

fn line_by_line<T>(
    settings: SweepSettings,
    mut rest: Arrays<T>,
    mut sweep: impl FnMut(SweepSettings, Arrays<T>) -> Result<Findings>,
) -> Result<Findings> {
    let (outers, _, lines) = rest.work.dim();
    let mut found = Findings::default();
    for outer in 0..outers {
        let [mut plane, others] = rest.split_at(Axis(0), 1);
        for line in 0..lines {
            let [one, others] = plane.split_at(Axis(2), 1);
            found.merge(&sweep(
                SweepSettings { place: settings.place.moved(0, outer).moved(2, line), ..settings },
                one,
            )?);
            plane = others;
        }
        rest = others;
    }
    Ok(found)
}
