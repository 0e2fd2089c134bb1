//! Cuts a periodic 1-D grid into cache tiles, and shares them among threads.
//!
//! A tile is taken with a halo on each side and stepped as if it were periodic. What is wrong
//! about that spreads inwards by the scheme's reach at each step, and only ever fills the halos.
//! So a tile takes many steps for one trip to memory, and the line is updated in place.

use std::ops::Range;

use super::advance::Advance;
use super::ring::{Direction, ROW_BLOCK, Ring};
use crate::base::aligned::Aligned;
use crate::base::threads::Machine;
use crate::base::{Float, Result, zeros};

/// What a first-level cache holds with ease.
const TILE_BYTES: usize = 32 * 1024;
/// A tile is this many times its halos, which are work done twice.
const TILE_PER_HALO: usize = 16;
/// The most known time levels that a scheme has.
const MAX_LEVELS: usize = 6;

/// What a [`TileStep`] asks of its tiles.
pub(crate) struct Needs {
    /// Ghost rows before and after: at least 1 before.
    pub ghosts: [usize; 2],
    /// The cells before and after on which a cell's new value depends. `None` is the whole line.
    pub reach: Option<[usize; 2]>,
    /// Whether nothing beyond the reach matters at all. If it matters below rounding, tiles take
    /// one step at a time, so that the bits do not depend on how steps are grouped.
    pub is_exact: bool,
    /// Buffers besides the time levels: at least 1.
    pub scratch: usize,
}

/// A step on a ring, for a flow from lower cells to higher ones.
pub(crate) trait TileStep<T>: Send + Sync {
    fn needs(&self) -> Needs;

    /// Advances `levels`, newest first. Their ghosts and the `scratch` buffers hold anything.
    fn step(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>]);

    fn steps(&self, ring: &Ring, levels: &mut [Aligned<T>], scratch: &mut [Aligned<T>], count: u64) {
        (0..count).for_each(|_| self.step(ring, levels, scratch));
    }
}

struct RingWorker<T> {
    levels: Vec<Aligned<T>>,
    scratch: Vec<Aligned<T>>,
    /// For each level, the old values just below the next tile, and just above the worker's part.
    old_values: Vec<[Vec<T>; 2]>,
}

/// All that the workers share.
struct Layout<T> {
    step: Box<dyn TileStep<T>>,
    ring: Ring,
    is_mirrored: bool,
    /// The cells that a tile updates, and those below and above it that it reads as well.
    tile: usize,
    halos: [usize; 2],
}

pub(crate) struct Tiling<T> {
    layout: Layout<T>,
    steps_per_round: u64,
    cells_per_worker: usize,
    workers: Vec<RingWorker<T>>,
}

impl<T: Float> Tiling<T> {
    pub fn new(
        step: Box<dyn TileStep<T>>,
        depth: usize,
        cells: usize,
        flow: Direction,
        machine: Machine,
    ) -> Result<Self> {
        let is_mirrored = flow == Direction::Backward;
        let needs = step.needs();
        let lanes = machine.simd.lanes::<T>();
        let mut tile = cells;
        let mut halos = [0, 0];
        let mut steps_per_round = u64::MAX;
        if let Some([before, after]) = needs.reach {
            let least = 4 * (before + after).max(lanes * (needs.ghosts[0] + needs.ghosts[1]));
            let span = machine
                .tile_cells
                .filter(|_| needs.is_exact)
                .unwrap_or((TILE_BYTES / size_of::<T>()).max(least));
            if cells > span + span / 4 {
                let steps = if needs.is_exact { (span / TILE_PER_HALO / (before + after)).max(1) } else { 1 };
                halos =
                    if is_mirrored { [after, before] } else { [before, after] }.map(|reach| reach * steps);
                // An odd number of row blocks keeps the lanes' pieces from colliding in the cache.
                let slots =
                    ((span + halos[0] + halos[1]).div_ceil(lanes * ROW_BLOCK) | 1) * lanes * ROW_BLOCK;
                tile = if machine.tile_cells.is_some() && needs.is_exact {
                    span
                } else {
                    slots - halos[0] - halos[1]
                };
                steps_per_round = steps as u64;
            }
        }
        let ring = Ring::new::<T>(machine.simd, halos[0] + tile + halos[1], needs.ghosts);
        let ring = if needs.is_exact { ring } else { ring.padded_throughout() };
        let cells_per_worker = cells.div_ceil(tile).div_ceil(machine.threads_for(cells)) * tile;
        let worker = |_| {
            Ok(RingWorker {
                levels: (0..depth).map(|_| ring.buffer()).collect::<Result<_>>()?,
                scratch: (0..needs.scratch).map(|_| ring.buffer()).collect::<Result<_>>()?,
                old_values: (0..depth)
                    .map(|_| Ok([zeros(halos[0])?, zeros(halos[1])?]))
                    .collect::<Result<_>>()?,
            })
        };
        let workers = (0..cells.div_ceil(cells_per_worker)).map(worker).collect::<Result<_>>()?;
        Ok(Self {
            layout: Layout { step, ring, is_mirrored, tile, halos },
            steps_per_round,
            cells_per_worker,
            workers,
        })
    }
}

/// One slice for each time level, and empty ones after them.
type Levels<'a, T> = [&'a mut [T]; MAX_LEVELS];

impl<T: Float> Advance<T> for Tiling<T> {
    fn advance(&mut self, field: &mut [T], earlier: &mut [Vec<T>], mut steps: u64) {
        let cells = field.len();
        let mut lines = [field].into_iter().chain(earlier.iter_mut().map(Vec::as_mut_slice));
        let mut levels: Levels<T> = std::array::from_fn(|_| lines.next().unwrap_or_default());
        while steps > 0 {
            let round = steps.div_ceil(steps.div_ceil(self.steps_per_round));
            steps -= round;
            for (worker, start) in self.workers.iter_mut().zip((0..).step_by(self.cells_per_worker)) {
                let end = cells.min(start + self.cells_per_worker);
                for ([below, above], level) in worker.old_values.iter_mut().zip(&levels) {
                    below
                        .iter_mut()
                        .rev()
                        .enumerate()
                        .for_each(|(k, value)| *value = level[(start + cells - 1 - k % cells) % cells]);
                    above.iter_mut().enumerate().for_each(|(k, value)| *value = level[(end + k) % cells]);
                }
            }
            let whole = (&mut self.workers[..], levels.each_mut().map(|level| &mut **level));
            let run = |(workers, part): (&mut [RingWorker<T>], Levels<T>)| {
                self.layout.run(&mut workers[0], part, round)
            };
            if whole.0.len() == 1 {
                run(whole);
            } else {
                share_parts(whole, self.cells_per_worker, &run);
            }
        }
    }
}

/// Runs each worker on its own part of the levels, in parallel.
fn share_parts<'a, T: Send>(
    (workers, levels): (&'a mut [RingWorker<T>], Levels<'a, T>),
    part: usize,
    run: &(impl Fn((&mut [RingWorker<T>], Levels<T>)) + Sync),
) {
    if workers.len() == 1 {
        return run((workers, levels));
    }
    let (first, second) = workers.split_at_mut(workers.len() / 2);
    let mut upper = Levels::default();
    let mut rest = upper.iter_mut();
    let lower = levels.map(|level| {
        let (lower, upper) = level.split_at_mut(level.len().min(first.len() * part));
        *rest.next().expect("as many slices") = upper;
        lower
    });
    rayon::join(|| share_parts((first, lower), part, run), || share_parts((second, upper), part, run));
}

impl<T: Float> Layout<T> {
    fn run(&self, worker: &mut RingWorker<T>, mut part: Levels<T>, steps: u64) {
        let cells = part[0].len();
        for start in (0..cells).step_by(self.tile) {
            let own = start..cells.min(start + self.tile);
            for ((rows, old_values), level) in
                worker.levels.iter_mut().zip(&mut worker.old_values).zip(&mut part)
            {
                self.read(level, own.clone(), old_values, &mut worker.scratch[0], rows);
            }
            self.step.steps(&self.ring, &mut worker.levels, &mut worker.scratch, steps);
            for (rows, level) in worker.levels.iter().zip(&mut part) {
                self.write(rows, &mut worker.scratch[0], level, own.clone());
            }
        }
    }

    /// The tile with its halos, if they can be laid out straight from a part of `cells` cells.
    fn in_place(&self, own: &Range<usize>, cells: usize) -> Option<Range<usize>> {
        let [below, above] = self.halos;
        let whole = own.start.checked_sub(below)?..own.end + above;
        let fits =
            whole.end <= cells && whole.len() == self.ring.rows * self.ring.lanes && below <= own.len();
        (fits && !self.is_mirrored).then_some(whole)
    }

    /// Lays out a tile and its halos, and leaves in `lower` the halo of the next.
    fn read(
        &self,
        level: &mut [T],
        own: Range<usize>,
        [lower, upper]: &mut [Vec<T>; 2],
        line: &mut [T],
        rows: &mut [T],
    ) {
        let ring = &self.ring;
        let [below, above] = self.halos;
        if let Some(whole) = self.in_place(&own, level.len()) {
            // The last tile's old values take the place of its new ones for a moment.
            let whole = &mut level[whole];
            whole[..below].swap_with_slice(lower);
            ring.gather(whole, rows);
            whole[..below].copy_from_slice(lower);
            return lower.copy_from_slice(&whole[own.len()..][..below]);
        }
        let length = below + own.len() + above;
        let known = &level[own.start..level.len().min(own.end + above)];
        line[..below].copy_from_slice(lower);
        line[below..][..known.len()].copy_from_slice(known);
        line[below + known.len()..length].copy_from_slice(&upper[..length - below - known.len()]);
        line[length..ring.cells].fill(T::default());
        lower.copy_from_slice(&line[own.len()..][..below]);
        if self.is_mirrored {
            line[..length].reverse();
        }
        ring.gather(line, rows);
    }

    /// Puts back a tile, without its halos.
    fn write(&self, rows: &[T], line: &mut [T], level: &mut [T], own: Range<usize>) {
        let [below, above] = self.halos;
        if let Some(whole) = self.in_place(&own, level.len()) {
            let whole = &mut level[whole];
            let halos = [0..below, below + own.len()..below + own.len() + above];
            halos.iter().for_each(|halo| line[halo.clone()].copy_from_slice(&whole[halo.clone()]));
            self.ring.scatter(rows, whole);
            return halos.into_iter().for_each(|halo| whole[halo.clone()].copy_from_slice(&line[halo]));
        }
        self.ring.scatter(rows, line);
        if self.is_mirrored {
            line[..below + own.len() + above].reverse();
        }
        level[own.clone()].copy_from_slice(&line[below..][..own.len()]);
    }
}
