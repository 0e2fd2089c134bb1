//! Sweeps of a whole grid along one axis, tile by tile.
//!
//! A sweep reads one array and writes another. So a cell's result does not depend on how the grid is
//! cut, and tiles can be done again with the fallback flux.

use std::ops::Range;

use super::discretisation::Options;
use super::halo;
use super::halo::{Halo, TILE_WIDTH, copy_rows, primitive_at};
use super::slabs::{Slab, slabs};
use super::tile::{NumericalFlux, Output, Tile};
use crate::base::error::stopped;
use crate::base::simd::MAX_LANES;
use crate::base::threads::share;
use crate::base::{Float, Result, zeros};
use crate::grid::ranks::route::Route;
use crate::grid::ranks::team::Team;
use crate::grid::uniform::{SweepShape, UniformGrid};
use crate::physics::kernels::Speed;
use crate::physics::system::System;
use crate::space::rows::{Pass, TILE_CELLS};

/// The most cells along each line of a tile. Longer tiles are no faster, and are less often uniform.
const LINE_CELLS: usize = 256;
/// The least work that a thread takes at a time, in cells.
pub(super) const SLAB_CELLS: usize = 2048;

/// How far beyond the largest stable Courant number a sweep may leave a cell.
const RUNAWAY: f64 = 1.5;

struct TileWorker<T> {
    tile: Tile<T>,
    fastest: f64,
    /// The first cell that it found not to be physical.
    fault: Option<usize>,
}

/// The tiles that a pass takes. Inner ones read no ghosts, so they are taken while those travel.
#[derive(Clone, Copy, PartialEq)]
enum Tiles {
    All,
    Inner,
    Outer,
}

/// One sweep of a step.
#[derive(Clone, Copy)]
pub(super) struct SweepStage<'a> {
    pub ranks: &'a Team,
    pub axis: usize,
    /// The time of the ghosts.
    pub time: f64,
    pub dt: f64,
    /// Refuses prescribed ghosts whose rate is too great.
    pub check_rate: &'a dyn Fn(f64) -> Result<()>,
}

/// A sweep that the fallback flux did not keep physical, with the first such cell if this rank has one:
/// its number, or its fault in words.
pub(super) struct Unphysical<Cell = usize>(pub Option<Cell>);

pub(super) struct LawSweeper<T> {
    pub system: System,
    pub grid: UniformGrid,
    pub options: Options,
    pub flux: NumericalFlux<T>,
    halo: Halo<T>,
    /// The cells that take the fallback flux in this sweep.
    marks: Vec<bool>,
    mark_halo: Halo<bool>,
    /// For the axes that ranks share.
    routes: Vec<Option<Route>>,
    workers: Vec<TileWorker<T>>,
    /// How many cells have been marked in all.
    pub fallbacks: u64,
    /// The [rate](Self::rate) along its own axis that the last sweep left, if its check of the tiles has shown that.
    pub rate_after_sweep: Option<f64>,
}

impl<T: Float> LawSweeper<T> {
    pub fn new(
        system: System,
        grid: UniformGrid,
        options: Options,
        flux: NumericalFlux<T>,
        threads: usize,
    ) -> Result<Self> {
        let components = system.components();
        let ghosts = flux.method.ghosts();
        let worker = |_| TileWorker { tile: Tile::new(components, &flux.method), fastest: 0.0, fault: None };
        Ok(Self {
            halo: Halo::new(&grid, components, ghosts)?,
            marks: zeros(grid.cells())?,
            mark_halo: Halo::new(&grid, 1, ghosts)?,
            routes: (0..grid.axes.len()).map(|axis| halo::route(&grid, axis, ghosts)).collect(),
            workers: (0..threads).map(worker).collect(),
            fallbacks: 0,
            rate_after_sweep: None,
            system,
            grid,
            options,
            flux,
        })
    }

    /// What is wrong with a cell.
    pub fn fault(&self, state: &[T], cell: usize) -> String {
        let fault = self.system.fault(&primitive_at(&self.system, state, cell), T::LIMIT);
        format!("{} has {fault}", self.grid.name(cell))
    }

    /// Diffusion shortens a step as a speed of `2 D/dx` would.
    fn speed(&self, axis: usize) -> Speed {
        Speed { viscous: 2.0 * self.options.viscosity / self.grid.axes[axis].spacing(), limit: f64::INFINITY }
    }

    /// What a sweep with this `dt/dx` may leave. A cell that is drained almost dry can be left with
    /// an absurd speed, and needs the fallback as much as one that is overdrawn.
    fn plausible(&self, ratio: f64) -> Speed {
        Speed { viscous: 0.0, limit: RUNAWAY * self.flux.method.max_courant.max(1.0) / ratio }
    }

    fn rate_of(&self, axis: usize, fastest: f64) -> f64 {
        let spacing = self.grid.axes[axis].spacing();
        (fastest + 2.0 * self.options.diffusivity / spacing) / spacing
    }

    /// The largest Courant number along `axis` for a step of 1, or else the first cell that is not physical.
    pub fn rate(&mut self, state: &[T], axis: usize) -> std::result::Result<f64, usize> {
        let cells = self.grid.cells();
        let speed = self.speed(axis);
        let Self { system, flux, options, workers, .. } = self;
        workers.iter_mut().for_each(|worker| (worker.fastest, worker.fault) = (0.0, None));
        share(workers, (0..cells).step_by(SLAB_CELLS), |worker, start| {
            let slab = |k| &state[system.turned(k, axis) * cells..][start..cells.min(start + SLAB_CELLS)];
            match flux.kernels.survey(options.simd, axis, &slab, speed) {
                Ok(fastest) => worker.fastest = fastest.max(worker.fastest),
                Err(cell) => worker.fault = worker.fault.or(Some(start + cell)),
            }
        });
        workers
            .iter()
            .filter_map(|worker| worker.fault)
            .min()
            .map_or(Ok(self.rate_of(axis, self.fastest())), Err)
    }

    fn fastest(&self) -> f64 {
        self.workers.iter().fold(0.0, |most, worker| worker.fastest.max(most))
    }

    /// Fills the ghost cells, and gives the rate of those that are prescribed. If they come from
    /// other ranks, `meanwhile` is run.
    pub fn fill_ghosts(
        &mut self,
        ranks: &Team,
        state: &[T],
        axis: usize,
        time: f64,
        meanwhile: &mut dyn FnMut(&mut Self),
    ) -> Result<f64> {
        self.halo.turn(&self.grid, axis);
        if let Some(mut route) = self.routes[axis].take() {
            self.halo.pack(&mut route, state);
            let outcome = route.exchange(ranks, &mut || meanwhile(self));
            let route = self.routes[axis].insert(route);
            outcome.map(|()| self.halo.unpack(route, self.system.components(), T::from_f64))?;
        } else {
            self.halo.fill(&self.grid.axes[axis], state);
        }
        self.halo.finish(&self.system, &self.grid, axis, time);
        if self.grid.axes[axis].prescribed.is_none() {
            return Ok(0.0);
        }
        let mut most = 0.0;
        for run in self.halo.outside(&self.grid.axes[axis]) {
            let ghosts = |k| &self.halo.component(self.system.turned(k, axis))[run.clone()];
            match self.flux.kernels.survey(self.options.simd, axis, &ghosts, self.speed(axis)) {
                Ok(fastest) => most = fastest.max(most),
                Err(i) => {
                    return stopped(time, &self.halo.fault(&self.system, &self.grid, axis, run.start + i));
                }
            }
        }
        Ok(self.rate_of(axis, most))
    }

    /// Fills the ghosts and takes every tile. Gives the first cell of the result that is not physical.
    fn first_pass(
        &mut self,
        stage: SweepStage,
        from: &[T],
        to: &mut [T],
        output: Output,
    ) -> Result<Option<usize>> {
        let mut fault = None;
        let mut rest = Tiles::All;
        let rate = self.fill_ghosts(stage.ranks, from, stage.axis, stage.time, &mut |sweeper| {
            fault = sweeper.sweep(stage, from, to, output, Tiles::Inner);
            rest = Tiles::Outer;
        })?;
        (stage.check_rate)(rate)?;
        Ok(fault.into_iter().chain(self.sweep(stage, from, to, output, rest)).min())
    }

    /// Advances `from` into `to`. Cells that are left unphysical get the fallback flux, for as long as
    /// that helps.
    pub fn advance(&mut self, stage: SweepStage, from: &[T], to: &mut [T]) -> Result<Option<Unphysical>> {
        let SweepStage { ranks, axis, dt, .. } = stage;
        self.rate_after_sweep = None;
        self.workers.iter_mut().for_each(|worker| worker.fastest = 0.0);
        let mut fault = self.first_pass(stage, from, to, Output::State)?;
        if !ranks.any(fault.is_some())? {
            self.rate_after_sweep =
                (self.options.viscosity == 0.0).then(|| self.rate_of(axis, self.fastest()));
            return Ok(None);
        }
        self.marks.fill(false);
        self.mark_halo.turn(&self.grid, axis);
        while ranks.any(fault.is_some_and(|cell| self.mark_faults(to, axis, dt, cell)))? {
            if let Some(route) = &mut self.routes[axis] {
                self.mark_halo.pack(route, &self.marks);
                route.exchange(ranks, &mut || ())?;
                self.mark_halo.unpack(route, 1, |mark| mark > 0.0);
            } else {
                self.mark_halo.fill(&self.grid.axes[axis], &self.marks);
            }
            fault = self.sweep(stage, from, to, Output::Repair, Tiles::All);
        }
        Ok(ranks.any(fault.is_some())?.then_some(Unphysical(fault)))
    }

    /// Adds to `change` what the fluxes would do to `from`.
    pub fn add_change(&mut self, stage: SweepStage, from: &[T], change: &mut [T]) -> Result<()> {
        self.first_pass(stage, from, change, Output::Change).map(drop)
    }

    /// Marks the unphysical cells from `next` on, and tells whether any had no mark.
    fn mark_faults(&mut self, state: &[T], axis: usize, dt: f64, mut next: usize) -> bool {
        let plausible = self.plausible(dt / self.grid.axes[axis].spacing());
        let cells = self.grid.cells();
        let before = self.fallbacks;
        loop {
            let rest = |k| &state[self.system.turned(k, axis) * cells..][next..cells];
            let Err(offset) = self.flux.kernels.survey(self.options.simd, axis, &rest, plausible) else {
                return self.fallbacks > before;
            };
            self.fallbacks += u64::from(!std::mem::replace(&mut self.marks[next + offset], true));
            next += offset + 1;
        }
    }

    /// Runs `fill` on pieces of `values`, with the place where each starts.
    pub fn in_pieces(&mut self, values: &mut [T], fill: &(dyn Fn(usize, &mut [T]) + Sync)) {
        let length = 4 * SLAB_CELLS;
        share(&mut self.workers, values.chunks_mut(length).enumerate(), |_, (i, piece)| {
            fill(i * length, piece)
        });
    }

    /// Gives the first cell of the result that is not physical.
    fn sweep(
        &mut self,
        SweepStage { axis, dt, .. }: SweepStage,
        from: &[T],
        to: &mut [T],
        output: Output,
        tiles: Tiles,
    ) -> Option<usize> {
        let view = self.grid.view(axis);
        let spacing = self.grid.axes[axis].spacing();
        let pass = Pass {
            simd: self.options.simd,
            axis,
            stride: 0,
            faces: 0..0,
            ratio: dt / spacing,
            diffusion: self.options.diffusivity * dt / (spacing * spacing),
            fixes_entropy: self.options.fixes_entropy,
        };
        self.flux.weights.set_diffusion(pass.diffusion);
        let mut workers = std::mem::take(&mut self.workers);
        workers.iter_mut().for_each(|worker| worker.fault = None);
        let ghosts = self.flux.method.ghosts();
        let [rows, width] = tile_shape(view, ghosts, workers.len());
        let sweep = TiledSweep { sweeper: self, from, view, pass, output, tiles, ghosts, rows, width };
        let slab_rows = rows * SLAB_CELLS.div_ceil(rows * view.inner);
        share(&mut workers, slabs(to, self.grid.cells(), slab_rows * view.inner), |worker, slab| {
            sweep.slab(worker, slab)
        });
        self.workers = workers;
        self.workers.iter().filter_map(|worker| worker.fault).min()
    }
}

/// The cells along each line of a tile, and its number of lines.
fn tile_shape(view: SweepShape, ghosts: usize, threads: usize) -> [usize; 2] {
    let width = view.inner.min(TILE_WIDTH).min(TILE_CELLS / (4 * ghosts));
    let most = (TILE_CELLS / width - 2 * ghosts).min(LINE_CELLS);
    let pieces = view.along.div_ceil(most);
    // A slab spans the inner axes, so along the outermost axis there may be few to share.
    let pieces = if view.outer == 1 && view.inner > 1 { pieces.next_multiple_of(threads) } else { pieces };
    [view.along.div_ceil(pieces), width]
}

struct TiledSweep<'a, T> {
    sweeper: &'a LawSweeper<T>,
    from: &'a [T],
    view: SweepShape,
    pass: Pass,
    output: Output,
    tiles: Tiles,
    ghosts: usize,
    rows: usize,
    width: usize,
}

impl<T: Float> TiledSweep<'_, T> {
    fn slab(&self, worker: &mut TileWorker<T>, mut slab: Slab<'_, T>) {
        let SweepShape { along, inner, .. } = self.view;
        let mut row = slab.start / inner;
        let end = (slab.start + slab.components[0].len()) / inner;
        while row < end {
            let outer = row / along;
            let first = row % along;
            let rows = first..along.min(first + self.rows).min(first + end - row);
            let is_inner = rows.start >= self.ghosts && rows.end + self.ghosts <= along;
            let is_taken = self.tiles == Tiles::All || is_inner == (self.tiles == Tiles::Inner);
            for column in (0..if is_taken { inner } else { 0 }).step_by(self.width) {
                let columns = column..inner.min(column + self.width);
                let found = self.tile(&mut worker.tile, outer, &rows, &columns, &mut slab);
                worker.fastest = worker.fastest.max(found.unwrap_or(0.0));
                let fault =
                    found.err().map(|i| (row + i / columns.len()) * inner + column + i % columns.len());
                worker.fault = worker.fault.into_iter().chain(fault).min();
            }
            row += rows.len();
        }
    }

    /// The stages of a sweep, on a tile of `count` cells.
    fn advance_tile(&self, pass: &Pass, count: usize, inside: &Range<usize>, tile: &mut Tile<T>) {
        let LawSweeper { grid, options, flux, .. } = self.sweeper;
        flux.solve_riemann_problems(pass, count, tile);
        flux.limit_waves(pass, tile);
        flux.add_waves(pass, tile);
        if self.output == Output::Repair {
            flux.fall_back(pass, tile);
        }
        if options.viscosity > 0.0 {
            flux.add_viscous(pass, options.viscosity * pass.ratio / grid.axes[pass.axis].spacing(), tile);
        }
        tile.update(pass, inside, self.output);
    }

    /// The fastest speed in these cells of a tile, or else the first of them that is not physical.
    fn survey(&self, tile: &Tile<T>, cells: Range<usize>, speed: Speed) -> std::result::Result<f64, usize> {
        self.sweeper.flux.kernels.survey(
            self.pass.simd,
            self.pass.axis,
            &|k| &tile.cells[k].0[cells.clone()],
            speed,
        )
    }

    /// Gathers a tile, advances it, puts it back, and gives what a [survey](Self::survey) of it finds.
    fn tile(
        &self,
        tile: &mut Tile<T>,
        outer: usize,
        rows: &Range<usize>,
        columns: &Range<usize>,
        slab: &mut Slab<'_, T>,
    ) -> std::result::Result<f64, usize> {
        let LawSweeper { system, halo, marks, mark_halo, .. } = self.sweeper;
        let SweepShape { along, inner, .. } = self.view;
        let stride = columns.len();
        let axis = self.pass.axis;
        let inside = self.ghosts * stride..(self.ghosts + rows.len()) * stride;
        let count = inside.end + inside.start;
        let faces = inside.start - stride..inside.end;
        let pass = Pass { stride, faces, ..self.pass.clone() };
        if self.output == Output::Repair {
            mark_halo.gather(marks, 0, outer, rows, columns, &mut tile.marks);
            if !tile.marks[..count].contains(&true) {
                return Ok(0.0);
            }
        }
        for (k, row) in tile.cells.iter_mut().enumerate() {
            halo.gather(self.from, system.turned(k, axis), outer, rows, columns, &mut row.0);
        }

        // The fallback flux is rounded otherwise, so with it even a uniform tile may change.
        let changes = self.output == Output::Repair || !tile.is_uniform(&pass, count);
        if changes {
            self.advance_tile(&pass, count, &inside, tile);
        }
        let found = match self.output {
            Output::Change if !changes => return Ok(0.0),
            Output::Change => Ok(0.0),
            _ if changes => self.survey(tile, inside.clone(), self.sweeper.plausible(pass.ratio)),
            _ => self.survey(
                tile,
                0..stride.max(MAX_LANES).min(count),
                Speed { viscous: 0.0, limit: f64::INFINITY },
            ),
        };

        let start = (outer * along + rows.start) * inner + columns.start - slab.start;
        for (k, row) in tile.cells.iter().enumerate() {
            let from = &row.0[inside.clone()];
            let to = &mut slab.components[system.turned(k, axis)][start..];
            if self.output == Output::Change {
                let length = if stride == inner { from.len() } else { stride };
                for (to, from) in to.chunks_mut(length.max(inner)).zip(from.chunks(length)) {
                    to.iter_mut().zip(from).for_each(|(sum, &change)| *sum += change);
                }
            } else {
                copy_rows(from, stride, to, inner, [rows.len(), stride]);
            }
        }
        found
    }
}
