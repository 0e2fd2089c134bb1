//! The flow along a batch: as many lines as there are lanes, each with ghost rows at its ends.

use std::ops::Range;

use fearless_simd::Simd;

use super::kernel::FluxKernel;
use super::settings::{LineEnd, SweepKind, SweepSettings};
use crate::base::{Float, Lanes, Real, on_simd};
use crate::engines::transport::faces::FaceRule;

/// A batch's part of each array of the flow.
pub(super) struct BatchFlow<'a, T> {
    pub work: &'a [T],
    pub volumes: &'a [T],
    pub faces: &'a [T],
}

impl<'a, T> BatchFlow<'a, T> {
    pub fn volumes_before(&self, kind: SweepKind) -> &'a [T] {
        if kind.reads_work() { self.work } else { self.volumes }
    }
}

pub(super) struct Batch<'a, T> {
    pub kernel: &'a FluxKernel<T>,
    pub settings: &'a SweepSettings<'a>,
    /// The part of the sweep that is being taken.
    pub kind: SweepKind,
    pub ends: [LineEnd; 2],
    /// How far its first line lies from the settings' place, along `outer` and `line`.
    pub place: [usize; 2],
    /// The rows that hold cells. There are as many ghost rows after them as before.
    pub cells: Range<usize>,
    /// The lanes that hold a line.
    pub used: usize,
}

impl<T: Float> Batch<'_, T> {
    pub fn is_periodic(&self) -> bool {
        self.ends[0] == LineEnd::Periodic
    }

    /// The rows of the two ghosts at this depth, which is 0 for the nearest, each with the row that it copies.
    #[inline(always)]
    fn ghosts_at(&self, depth: usize) -> [[usize; 2]; 2] {
        let Range { start, end } = self.cells;
        let lapped = if depth < end - start { depth } else { depth % (end - start) };
        let [below, above] =
            if self.is_periodic() { [end - 1 - lapped, start + lapped] } else { [start, end - 1] };
        [[start - 1 - depth, below], [end + depth, above]]
    }

    /// Fills so many ghost rows at each end with the other end's rows, or with the nearest.
    pub fn extend(&self, values: &mut [T], ghosts: usize) {
        on_simd!(self.kernel.simd, simd => {
            for depth in 0..ghosts {
                for [ghost, image] in self.ghosts_at(depth) {
                    Lanes::row(simd, values, image).set_row(values, ghost);
                }
            }
        });
    }

    /// Turns the faces as they were given into those that the sweep uses.
    pub fn prepare_faces(&self, faces: &mut [T], expansion: &[T]) {
        let rule = self.settings.face_rule;
        let Range { start, end } = self.cells;
        on_simd!(self.kernel.simd, simd => {
            let zero = Lanes::all(simd, T::default());
            for (kind, face) in self.ends.into_iter().zip([start, end]) {
                match kind {
                    LineEnd::Periodic => Lanes::row(simd, faces, start).set_row(faces, face),
                    LineEnd::Wall => zero.set_row(faces, face),
                    LineEnd::Open | LineEnd::OpenInHalo => {}
                }
            }
            if rule != FaceRule::AsGiven {
                let [[_, below], [_, above]] = self.ghosts_at(0);
                let mut left = Lanes::row(simd, expansion, below);
                for face in start..end + 1 {
                    let right = Lanes::row(simd, expansion, if face < end { face } else { above });
                    rule.apply(Lanes::row(simd, faces, face), [left, right]).set_row(faces, face);
                    left = right;
                }
            }
            // Beyond an open end, a cell gains what the last one inside does.
            let rows = [[start - 1, start, start + 1, end - 1], [end + 1, end, end - 1, start + 1]];
            for (kind, [ghost, last, inner, wrapped]) in self.ends.into_iter().zip(rows) {
                let beyond = match kind {
                    LineEnd::Periodic => Lanes::row(simd, faces, wrapped),
                    LineEnd::Wall => zero,
                    _ => Lanes::row(simd, faces, last) * zero.splat(2.0) - Lanes::row(simd, faces, inner),
                };
                beyond.set_row(faces, ghost);
            }
        });
    }

    /// The ghost cells that the faces read. Departure points never cross, so those of the end faces lie furthest out.
    pub fn ghosts(&self, crossing: &[T], volumes: &[T]) -> usize {
        let whole_cells = on_simd!(self.kernel.simd, simd => self.whole_ghosts(simd, crossing, volumes));
        self.kernel.ghosts(whole_cells)
    }

    #[inline(always)]
    fn whole_ghosts<S: Simd>(&self, simd: S, crossing: &[T], volumes: &[T]) -> usize {
        let zero = Lanes::all(simd, T::default());
        let mut entering =
            [Lanes::row(simd, crossing, self.cells.start), -Lanes::row(simd, crossing, self.cells.end)];
        for depth in 0..self.settings.whole_cells {
            for (rest, [_, image]) in entering.iter_mut().zip(self.ghosts_at(depth)) {
                *rest = zero.if_less(*rest, *rest - Lanes::row(simd, volumes, image), zero);
            }
            if !zero.any_less(entering[0].max(entering[1])) {
                return depth;
            }
        }
        self.settings.whole_cells
    }

    /// The volumes after the sweep.
    pub fn new_volumes(&self, crossing: &[T], volumes: &[T], new: &mut [T]) {
        let lanes = self.kernel.lanes;
        let inside = self.cells.start * lanes..self.cells.end * lanes;
        let faces = crossing[inside.start..].iter().zip(&crossing[inside.start + lanes..]);
        let cells = new[inside.clone()].iter_mut().zip(&volumes[inside]);
        on_simd!(self.kernel.simd, _simd => {
            for ((new, &volume), (&behind, &ahead)) in cells.zip(faces) {
                *new = volume - (ahead - behind);
            }
        });
    }
}
