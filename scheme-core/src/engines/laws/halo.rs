//! Ghost cells. A sweep reads nothing beyond the ends of an axis but what is put here.

use std::ops::Range;

use ndarray::{ArrayView3, ArrayViewMut3};

use crate::base::{Float, Result, zeros};
use crate::grid::boundary::{Ghost, Image};
use crate::grid::ranks::route::Route;
use crate::grid::uniform::{SweepShape, UniformAxis, UniformGrid};
use crate::physics::equation::MAX_COMPONENTS;
use crate::physics::system::System;

/// The ghosts of one axis, as `[component][outer][ghost][inner]`: `depth` below and then `depth` above.
pub(super) struct Halo<V> {
    values: Vec<V>,
    depth: usize,
    view: SweepShape,
}

/// Plans to fetch the ghosts of an axis from the ranks that own their images, if it is cut.
pub(super) fn route(grid: &UniformGrid, axis: usize, depth: usize) -> Option<Route> {
    let images = |own: Range<usize>| {
        let [start, end] = [own.start, own.end].map(|cell| cell as isize);
        let depth = depth as isize;
        let axis = &grid.axes[axis];
        (start - depth..start)
            .chain(end..end + depth)
            .map(|j| axis.boundaries.image(j, axis.whole).cell)
            .collect()
    };
    grid.partition.is_cut(axis).then(|| Route::new(grid.partition, axis, &images))
}

impl<V: Copy + Default + Into<f64>> Halo<V> {
    /// Storage that serves any swept axis of the grid.
    pub fn new(grid: &UniformGrid, components: usize, depth: usize) -> Result<Self> {
        let lines =
            grid.swept().into_iter().map(|axis| grid.cells() / grid.axes[axis].cells).max().unwrap_or(0);
        Ok(Self { values: zeros(lines.saturating_mul(components * 2 * depth))?, depth, view: grid.view(0) })
    }

    /// The ghosts of one component.
    fn count(&self) -> usize {
        self.view.outer * 2 * self.depth * self.view.inner
    }

    pub fn component(&self, k: usize) -> &[V] {
        &self.values[k * self.count()..][..self.count()]
    }

    /// The place along the line of ghost number `ghost`.
    fn place(&self, ghost: usize) -> isize {
        (ghost + if ghost < self.depth { 0 } else { self.view.along }) as isize - self.depth as isize
    }

    /// Readies it for an axis.
    pub fn turn(&mut self, grid: &UniformGrid, axis: usize) {
        self.view = grid.view(axis);
    }

    /// The cell of the whole axis that stands in for a ghost.
    fn image(&self, axis: &UniformAxis, ghost: usize) -> Image {
        axis.boundaries.image(axis.first as isize + self.place(ghost), axis.whole)
    }

    /// Copies the ghosts' images from `field`, which holds the whole axis.
    pub fn fill(&mut self, axis: &UniformAxis, field: &[V]) {
        let SweepShape { along, inner, .. } = self.view;
        let ghosts = 2 * self.depth;
        for ghost in 0..ghosts {
            let j = self.image(axis, ghost).cell;
            for (sheet, cells) in field.chunks_exact(along * inner).enumerate() {
                let values = &mut self.values[(sheet * ghosts + ghost) * inner..][..inner];
                values.iter_mut().zip(&cells[j * inner..]).for_each(|(value, &cell)| *value = cell);
            }
        }
    }

    /// Starts to fetch them from other ranks instead. An exchange follows, and then [`Self::unpack`].
    pub fn pack(&self, route: &mut Route, field: &[V]) {
        let SweepShape { along, inner, .. } = self.view;
        route.pack(
            ArrayView3::from_shape([field.len() / (along * inner), along, inner], field).expect("it fits"),
        );
    }

    pub fn unpack(&mut self, route: &mut Route, components: usize, convert: impl Fn(f64) -> V) {
        let shape = [components * self.view.outer, 2 * self.depth, self.view.inner];
        route.unpack(ArrayViewMut3::from_shape(shape, &mut self.values).expect("it fits"), convert);
    }

    /// Copies the places `rows` of some neighbouring lines of component `k`, and `depth` more at each end.
    pub fn gather(
        &self,
        field: &[V],
        k: usize,
        outer: usize,
        rows: &Range<usize>,
        columns: &Range<usize>,
        to: &mut [V],
    ) {
        let SweepShape { along, inner, .. } = self.view;
        let depth = self.depth;
        let width = columns.len();
        let sheet = k * self.view.outer + outer;
        let cells = &field[sheet * along * inner..];
        let ghosts = &self.values[sheet * 2 * depth * inner..];
        let own = rows.start.saturating_sub(depth)..along.min(rows.end + depth);
        let below = rows.start.min(depth)..depth;
        let above = depth..depth + rows.end + depth - own.end;
        let mut done = 0;
        for (from, rows) in [(ghosts, below), (cells, own), (ghosts, above)] {
            if !rows.is_empty() {
                copy_rows(
                    &from[rows.start * inner + columns.start..],
                    inner,
                    &mut to[done..],
                    width,
                    [rows.len(), width],
                );
                done += rows.len() * width;
            }
        }
    }
}

/// The usual number of lines in a tile, when they are not along x.
pub(super) const TILE_WIDTH: usize = 16;

/// Copies a block between arrays whose rows start `from_pitch` and `to_pitch` apart.
pub(super) fn copy_rows<V: Copy>(
    from: &[V],
    from_pitch: usize,
    to: &mut [V],
    to_pitch: usize,
    [rows, width]: [usize; 2],
) {
    let mut copy = |width: usize, row: usize| {
        to[row * to_pitch..][..width].copy_from_slice(&from[row * from_pitch..][..width])
    };
    match width {
        _ if from_pitch == to_pitch => copy(rows * width, 0),
        // A length that is known needs no call.
        TILE_WIDTH => (0..rows).for_each(|row| copy(TILE_WIDTH, row)),
        _ => (0..rows).for_each(|row| copy(width, row)),
    }
}

impl<T: Float> Halo<T> {
    /// The runs of each component's ghosts that lie beyond the ends of the whole axis.
    pub fn outside(&self, axis: &UniformAxis) -> impl Iterator<Item = Range<usize>> + use<T> {
        let SweepShape { outer, inner, .. } = self.view;
        let depth = self.depth;
        let [below, above] =
            [axis.first, axis.whole - axis.first - axis.cells].map(|room| depth.saturating_sub(room) * inner);
        let length = 2 * depth * inner;
        (0..outer)
            .flat_map(move |i| [i * length..i * length + below, (i + 1) * length - above..(i + 1) * length])
    }

    /// Makes the ghosts of a state out of their images: by the mirror of a wall, and then as is prescribed.
    pub fn finish(&mut self, system: &System, grid: &UniformGrid, axis: usize, time: f64) {
        let count = self.count();
        let components = system.components();
        let own = &grid.axes[axis];
        let inner = self.view.inner;
        let ghosts = 2 * self.depth;
        for ghost in 0..ghosts {
            let normals = system.vectors.iter().map(|x| x + axis).filter(|&k| k < components);
            for k in self.image(own, ghost).is_mirrored.then_some(normals).into_iter().flatten() {
                let sheets = self.values[k * count..][..count].chunks_exact_mut(ghosts * inner);
                sheets
                    .flat_map(|sheet| &mut sheet[ghost * inner..][..inner])
                    .for_each(|value| *value = -*value);
            }
        }
        let Some(prescribed) = &own.prescribed else { return };
        for index in self.outside(own).flatten() {
            let image = primitive_at(system, &self.values[..count * components], index);
            let mut cell = image;
            prescribed(&self.ghost(grid, axis, index, time), &mut cell[..components]);
            // A ghost that is left alone is not rounded, so a wall stays tight.
            if cell != image {
                system.physics.to_conserved(&mut cell[..components]);
                (0..components).for_each(|k| self.values[k * count + index] = T::from_f64(cell[k]));
            }
        }
    }

    fn ghost(&self, grid: &UniformGrid, axis: usize, index: usize, time: f64) -> Ghost {
        let SweepShape { along, inner, .. } = self.view;
        let ghosts = 2 * self.depth;
        let outer = index / inner / ghosts;
        let ghost = index / inner % ghosts;
        let mut position = grid.centre(outer * along * inner + index % inner);
        position[axis] = grid.axes[axis].centre(self.place(ghost));
        Ghost { position, time, is_upper: ghost >= self.depth }
    }

    /// What is wrong with a ghost.
    pub fn fault(&self, system: &System, grid: &UniformGrid, axis: usize, index: usize) -> String {
        let place = grid.spell(self.ghost(grid, axis, index, 0.0).position);
        let primitive = primitive_at(system, &self.values[..self.count() * system.components()], index);
        format!("the boundary cell at {place} is given {}", system.fault(&primitive, T::LIMIT))
    }
}

/// The primitive variables of one cell of a state.
pub(super) fn primitive_at<T: Float>(system: &System, state: &[T], cell: usize) -> [f64; MAX_COMPONENTS] {
    let mut values = [0.0; MAX_COMPONENTS];
    let components = system.components();
    let cells = state.len() / components;
    (0..components).for_each(|k| values[k] = state[k * cells + cell].to_f64());
    system.physics.to_primitive(&mut values[..components]);
    values
}
