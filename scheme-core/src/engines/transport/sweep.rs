//! One sweep along an axis, in the way that suits its lines: many, few, or shared among ranks.

use ndarray::Axis;

use super::handle::Inflow;
use super::job::{Arrays, Job, Task};
use super::place::Place;
use super::rules::Rules;
use super::seams::Seam;
use super::segments::Segments;
use super::survey::Findings;
use super::worker::{FEW_LINES, Worker, deal};
use crate::base::error::Result;
use crate::base::number::Float;
use crate::base::sum::Sum;
use crate::engines::periodic::advance::Machine;
use crate::grid::boundary::Boundary;
use crate::grid::ranks::block::Partition;
use crate::grid::ranks::team::Team;

/// Margins are doubled, to serve two sweeps, only in blocks that are this many times as long.
const CELLS_PER_MARGIN: usize = 16;

pub(super) struct Sweeper<T> {
    rules: Rules<T>,
    boundaries: Vec<Boundary>,
    partition: Partition,
    /// As in a [`Job`], for the present flow.
    is_short: bool,
    workers: Vec<Worker<T>>,
    segments: Segments<T>,
    /// For the axes that are cut.
    seams: [Option<Seam<T>>; 3],
}

/// The tracers of a sweep: the first one's number, and what flows in.
pub(super) type Cargo<'a> = (usize, Option<Inflow<'a>>);

/// The stored axes as `[outer, along, line]`. Lines lie side by side along the fastest axis that is not thin.
fn turning(axis: usize, stored: [usize; 3]) -> [usize; 3] {
    let along = 2 - axis;
    let (slow, fast) = (usize::from(along == 0), if along == 2 { 1 } else { 2 });
    if stored[fast] >= FEW_LINES.min(stored[slow]) { [slow, along, fast] } else { [fast, along, slow] }
}

impl<T: Float> Sweeper<T> {
    pub fn new(
        rules: Rules<T>,
        boundaries: &[Boundary],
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
            .map(|_| Worker::new(&rules, rows.clone()))
            .collect::<Result<_>>()?;
        let (segments, boundaries) = (Segments::new(longest_segmented)?, boundaries.to_vec());
        let mut sweeper = Self {
            rules,
            boundaries,
            partition,
            is_short: false,
            workers,
            segments,
            seams: [None, None, None],
        };
        sweeper.deepen([0.0; 3], false);
        Ok(sweeper)
    }

    /// Widens the margins to the `needed` cells, and tells whether that took more than they had.
    pub fn deepen(&mut self, needed: [f64; 3], is_short: bool) -> bool {
        self.is_short = is_short;
        let Self { rules, boundaries, partition, seams, .. } = self;
        let mut were_narrow = false;
        for axis in (0..boundaries.len()).filter(|&axis| partition.is_cut(axis)) {
            let extrapolated = if boundaries[axis] == Boundary::Open { rules.extrapolated } else { 0 };
            let least = (rules.short_reach() - 1).max(extrapolated).max(needed[axis] as usize);
            let double = 2 * rules.short_reach();
            let is_long = partition.whole[axis] / partition.parts[axis] >= CELLS_PER_MARGIN * double;
            let depth = least.max(if is_short && is_long && boundaries.len() > 1 { double } else { 0 });
            let held = seams[axis].as_ref().map_or(0, |seam| seam.depth);
            if held < depth {
                seams[axis] =
                    Some(Seam::new(*partition, axis, boundaries[axis] == Boundary::Periodic, depth));
            }
            were_narrow |= held < least;
        }
        were_narrow
    }

    /// Whether one visit can take two sweeps, for which margins must last. Every rank finds the same.
    fn can_repeat(&self, axis: usize) -> bool {
        let lasts = |seam: &Seam<T>| self.is_short && seam.depth >= 2 * self.rules.short_reach();
        self.partition.fewest_lines(axis) >= FEW_LINES && self.seams[axis].as_ref().is_none_or(lasts)
    }

    pub fn sweep(
        &mut self,
        team: &Team,
        task: Task,
        axis: usize,
        mut arrays: Arrays<T>,
        cargo: Cargo,
    ) -> Result<Findings> {
        if let Some([first, second]) = task.halves().filter(|_| !self.can_repeat(axis)) {
            self.sweep(team, first, axis, arrays.reborrow(), cargo)?;
            return self.sweep(team, second, axis, arrays, cargo);
        }
        let Self { rules, workers, segments, seams, .. } = self;
        let (axes, seam) = (turning(axis, arrays.work.dim().into()), seams[axis].as_mut());
        let arrays = arrays.turned(axes);
        let (outers, rows, lines) = arrays.work.dim();
        let margins = seam.as_ref().map(|seam| seam.margins).unwrap_or_default();
        let boundary = match self.boundaries[axis] {
            Boundary::Periodic if seam.is_some() => Boundary::Wall,
            boundary => boundary,
        };
        let is_closed = margins.is_cut.map(|is_cut| is_cut || boundary == Boundary::Wall || task.diffuses());
        let place = Place::new(axes.map(|stored| 2 - stored), rows, margins.cells.map(|cells| cells == 0));
        let job = Job {
            task,
            boundary,
            is_closed,
            margins,
            is_short: self.is_short,
            first_tracer: cargo.0,
            inflow: cargo.1,
            place,
        };
        let mut sweep = |job: Job, arrays: Arrays<T>| match outers * lines >= FEW_LINES {
            true => deal(workers, rules, job, arrays),
            false => line_by_line(job, arrays, |job, line| segments.sweep(workers, rules, job, line)),
        };
        match seam {
            Some(seam) => seam.sweep(team, job, arrays, &mut sweep),
            None => sweep(job, arrays),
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
    job: Job,
    mut rest: Arrays<T>,
    mut sweep: impl FnMut(Job, Arrays<T>) -> Result<Findings>,
) -> Result<Findings> {
    let ((outers, _, lines), mut found) = (rest.work.dim(), Findings::default());
    for outer in 0..outers {
        let [mut plane, others] = rest.split_at(Axis(0), 1);
        for line in 0..lines {
            let [one, others] = plane.split_at(Axis(2), 1);
            found.merge(&sweep(Job { place: job.place.moved(0, outer).moved(2, line), ..job }, one)?);
            plane = others;
        }
        rest = others;
    }
    Ok(found)
}
