//! Takes a sweep in the way that suits its lines: many, few, or shared among ranks.

use ndarray::Axis;

use super::arrays::Arrays;
use super::dealing::{FEW_LINES, Layout, SPARE_CELLS, deal, reserve};
use super::gathered::FlowStorage;
use super::halos::HaloExchange;
use super::kernel::FluxKernel;
use super::segments::{Segments, USUAL_CELLS};
use super::settings::{FlowSource, InflowOfGroup, LineEnd, SweepKind, SweepSettings};
use super::worker::Worker;
use crate::base::sum::Sum;
use crate::base::{Float, Result};
use crate::engines::transport::faces::SurveyedFlow;
use crate::engines::transport::plan::TransportPlan;
use crate::grid::boundary::{Boundaries, Boundary, Side};
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::team::Team;

/// Halos are doubled, to serve two sweeps, only in blocks that are this many times as long.
const CELLS_PER_HALO: usize = 16;
/// A flow that is kept takes the memory of four to eight fields, so that of a larger plane is not.
const MOST_KEPT_CELLS: usize = 1 << 24;

/// A steady flow along one axis of a plane.
#[derive(Default)]
struct KeptFlow<T> {
    storage: FlowStorage<T>,
    is_filled: bool,
}

impl<T: Float> KeptFlow<T> {
    fn reserve(
        &mut self,
        kernel: &FluxKernel<T>,
        [rows, lines]: [usize; 2],
        whole_cells: usize,
    ) -> Result<()> {
        let length =
            |whole_cells| lines.div_ceil(kernel.lanes) * Layout::new(kernel, rows, whole_cells).stride;
        self.storage.reserve(length(whole_cells), length(whole_cells + SPARE_CELLS.min(rows)))
    }
}

pub(crate) struct Sweeper<T> {
    kernel: FluxKernel<T>,
    boundaries: Vec<Boundaries>,
    partition: Partition,
    flow: SurveyedFlow,
    workers: Vec<Worker<T>>,
    segments: Segments<T>,
    /// For the axes that are cut.
    exchanges: [Option<HaloExchange<T>>; 3],
    /// Whether more steps in this flow are to be expected.
    pub is_steady: bool,
    kept: [KeptFlow<T>; 2],
}

/// The stored axes as `[outer, along, line]`. Lines lie side by side along the fastest axis that is not thin.
fn turning(axis: usize, stored: [usize; 3]) -> [usize; 3] {
    let along = 2 - axis;
    let slow = usize::from(along == 0);
    let fast = if along == 2 { 1 } else { 2 };
    if stored[fast] >= FEW_LINES.min(stored[slow]) { [slow, along, fast] } else { [fast, along, slow] }
}

impl<T: Float> Sweeper<T> {
    /// The plan is that of the whole grid.
    pub fn new(plan: &TransportPlan, partition: Partition) -> Result<Self> {
        let kernel = FluxKernel::new(plan)?;
        let shape = (0..plan.shape.len()).map(|axis| partition.own(axis).len());
        let cells: usize = shape.clone().product();
        let is_segmented = |&rows: &usize| cells / rows < FEW_LINES;
        let mut workers: Vec<_> = (0..plan.machine.threads_for(cells)).map(|_| Worker::default()).collect();
        for rows in shape.clone().map(|rows| if is_segmented(&rows) { USUAL_CELLS.min(rows) } else { rows }) {
            reserve(&mut workers, &kernel, rows, 0)?;
        }
        let mut kept = <[KeptFlow<T>; 2]>::default();
        if plan.shape.len() == 2 && cells <= MOST_KEPT_CELLS && !shape.clone().any(|rows| is_segmented(&rows))
        {
            kept.iter_mut()
                .zip(shape.clone())
                .try_for_each(|(kept, rows)| kept.reserve(&kernel, [rows, cells / rows], 0))?;
        }
        Ok(Self {
            kernel,
            boundaries: plan.boundaries.clone(),
            partition,
            flow: SurveyedFlow::default(),
            workers,
            segments: Segments::new(shape.filter(is_segmented).max().unwrap_or(0))?,
            exchanges: [None, None, None],
            is_steady: false,
            kept,
        })
    }

    /// How far a new value depends on other cells.
    fn dependence(&self, kind: SweepKind, axis: usize) -> usize {
        match kind {
            SweepKind::Advect { .. } => {
                kind.parts().count() * self.kernel.dependence(self.flow.whole_cells[axis])
            }
            // Each of Heun's two stages reads one cell further.
            SweepKind::Diffuse { .. } => 2 * self.flow.sub_steps[axis] as usize,
        }
    }

    /// Prepares for a new flow, and widens the halos to what it needs.
    pub fn prepare(&mut self, flow: SurveyedFlow) {
        self.flow = flow;
        self.kept.iter_mut().for_each(|kept| kept.is_filled = false);
        let Self { kernel, boundaries, partition, exchanges, .. } = self;
        for axis in (0..boundaries.len()).filter(|&axis| partition.is_cut(axis)) {
            let single = kernel.dependence(flow.whole_cells[axis]);
            let is_long = partition.whole[axis] / partition.parts[axis] >= CELLS_PER_HALO * 2 * single;
            let advected = if is_long && boundaries.len() > 1 { 2 * single } else { single };
            let extrapolated = if boundaries[axis].any(Boundary::is_open) { kernel.extrapolated } else { 0 };
            let depth = advected.max(extrapolated).max(2 * flow.sub_steps[axis] as usize);
            if exchanges[axis].as_ref().is_none_or(|exchange| exchange.depth < depth) {
                exchanges[axis] = Some(HaloExchange::new(*partition, axis, boundaries[axis], depth));
            }
        }
    }

    fn line_end(&self, kind: SweepKind, axis: usize, side: Side) -> LineEnd {
        let exchange = self.exchanges[axis].as_ref();
        match self.boundaries[axis].at(side) {
            _ if exchange.is_some_and(|exchange| exchange.is_cut[side as usize]) => LineEnd::Wall,
            Boundary::Periodic => LineEnd::Periodic,
            boundary if boundary.is_closed() || kind.diffuses() => LineEnd::Wall,
            _ if exchange.is_some_and(|exchange| exchange.widths[side as usize] > 0) => LineEnd::OpenInHalo,
            _ => LineEnd::Open,
        }
    }

    /// Every rank finds the same, for a flow that is kept has no halos to send.
    fn source(&self, kind: SweepKind, axis: usize) -> FlowSource {
        let Partition { whole, parts, .. } = self.partition;
        let block = [0, 1].map(|axis| whole[axis] / parts[axis]);
        let is_plane = self.boundaries.len() == 2 && !kind.diffuses();
        // The ghosts of very long steps would take more memory than the cells.
        let suits = |axis: usize| block[axis] >= FEW_LINES.max(self.flow.whole_cells[axis]);
        let is_worth_keeping =
            self.is_steady && suits(0) && suits(1) && block[0] * block[1] <= MOST_KEPT_CELLS;
        match is_plane {
            true if self.kept[axis].is_filled => FlowSource::Kept,
            true if is_worth_keeping && kind.reads_work() => FlowSource::ArraysToKeep,
            _ => FlowSource::Arrays,
        }
    }

    /// Whether one pass can take two sweeps. Every rank finds the same.
    fn halos_last(&self, kind: SweepKind, axis: usize) -> bool {
        let dependence = self.dependence(kind, axis);
        let needed = dependence.max(dependence / 2 + self.kernel.extrapolated);
        self.exchanges[axis].as_ref().is_none_or(|exchange| exchange.depth >= needed)
    }

    /// A sweep of so many lines, with what the flow lets it know or leave out.
    fn fitted(&self, kind: SweepKind, axis: usize, lines: usize) -> SweepKind {
        match kind {
            SweepKind::Diffuse { reads_work, .. } => {
                // Both sides of a cut must take the same sub-steps.
                let most = self.flow.sub_steps[axis];
                let are_alike = self.partition.is_cut(axis) || lines == 1 || most <= 1.0;
                SweepKind::Diffuse { reads_work, sub_steps: are_alike.then_some(most) }
            }
            // In a plane the work array is read only by the other axis, which needs it no more once its flow is kept.
            _ if axis < 2 && self.kept[1 - axis].is_filled => kind.without_writing_work(),
            _ => kind,
        }
    }

    pub fn sweep(
        &mut self,
        ranks: &Team,
        kind: SweepKind,
        axis: usize,
        mut arrays: Arrays<T>,
        inflow: InflowOfGroup,
    ) -> Result<()> {
        if kind.repeats() && !self.halos_last(kind, axis) {
            return kind
                .parts()
                .try_for_each(|part| self.sweep(ranks, part, axis, arrays.reborrow(), inflow));
        }
        let axes = turning(axis, arrays.work.dim().into());
        let arrays = arrays.turned(axes);
        let (outers, rows, lines) = arrays.work.dim();
        let kind = self.fitted(kind, axis, outers * lines);
        let is_segmented = outers * lines < FEW_LINES && !kind.needs_whole_lines();
        let source = self.source(kind, axis);
        let settings = SweepSettings {
            kind,
            source,
            uniform_volume: self.flow.uniform_volume,
            face_rule: kind.face_rule(&self.flow),
            whole_cells: self.flow.whole_cells[axis],
            dependence: self.dependence(kind, axis),
            ends: Side::BOTH.map(|side| self.line_end(kind, axis, side)),
            halos: self.exchanges[axis].as_ref().map_or([0; 2], |exchange| exchange.widths),
            has_land: self.flow.has_land,
            inflow,
            axes: axes.map(|stored| 2 - stored),
            place: [0, rows - 1, 0],
        };
        let Self { kernel, workers, segments, exchanges, .. } = self;
        let mut kept = self.kept.get_mut(axis).filter(|_| source != FlowSource::Arrays);
        if let Some(kept) = &mut kept {
            kept.reserve(
                kernel,
                [settings.halos[0] + rows + settings.halos[1], lines],
                settings.whole_cells,
            )?;
        }
        let mut sweep = |settings: SweepSettings, arrays: Arrays<T>| match is_segmented {
            false => deal(workers, kernel, settings, arrays, kept.as_mut().map(|kept| &mut kept.storage)),
            true => line_by_line(settings, arrays, |settings, line| {
                segments.sweep(workers, kernel, settings, line)
            }),
        };
        match &mut exchanges[axis] {
            Some(exchange) => exchange.sweep(ranks, settings, arrays, &mut sweep)?,
            None => sweep(settings, arrays)?,
        }
        kept.into_iter().for_each(|kept| kept.is_filled = true);
        Ok(())
    }

    /// What has come in and gone out.
    pub fn budget(&self, tracer: usize) -> [Sum; 2] {
        let mut totals = <[Sum; 2]>::default();
        for sums in self.workers.iter().filter_map(|worker| worker.scratch.budgets.get(tracer)) {
            totals.iter_mut().zip(sums).for_each(|(total, sum)| total.merge(sum));
        }
        totals
    }
}

fn line_by_line<T>(
    settings: SweepSettings,
    mut rest: Arrays<T>,
    mut sweep: impl FnMut(SweepSettings, Arrays<T>) -> Result<()>,
) -> Result<()> {
    let (outers, _, lines) = rest.work.dim();
    for outer in 0..outers {
        let [mut plane, others] = rest.split_at(Axis(0), 1);
        for line in 0..lines {
            let [one, others] = plane.split_at(Axis(2), 1);
            sweep(settings.moved(0, outer).moved(2, line), one)?;
            plane = others;
        }
        rest = others;
    }
    Ok(())
}
