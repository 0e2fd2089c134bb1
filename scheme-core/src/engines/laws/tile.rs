//! The passes that advance one tile.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Simd;
use fearless_simd::prelude::*;

use super::method::Method;
use super::shi;
use super::weights::{Weights, reconstruct};
use crate::base::number::Float;
use crate::base::simd::{Lanes, SimdLevel, on_simd};
use crate::physics::kernels::{Kernels, lanes};
use crate::space::limiters::waves::Clip;
use crate::space::rows::{Faces, Pass, Row, TILE_CELLS, starts};

/// One thread's storage.
pub(super) struct Tile<T> {
    /// Each component, turned for the axis.
    pub cells: Vec<Row<T>>,
    /// The cells whose faces take the fallback flux.
    pub marks: Vec<bool>,
    /// The states left and right of each face, for the method of lines.
    sides: [Vec<Row<T>>; 2],
    faces: Faces<T>,
}

impl<T: Float> Tile<T> {
    pub fn new(components: usize, method: &Method) -> Self {
        let sides = vec![Row::new(); if method.lines.is_some() { components } else { 0 }];
        Self {
            cells: vec![Row::new(); components],
            marks: vec![false; TILE_CELLS],
            sides: [sides.clone(), sides],
            faces: Faces::new(components),
        }
    }

    /// Whether the first `count` cells do not vary along their lines. Nothing then changes, so gas
    /// or water that no wave has reached costs little.
    pub fn is_uniform(&self, pass: &Pass, count: usize) -> bool {
        let is_level =
            |row: &Row<T>| are_equal(pass.simd, &row.0[..count - pass.stride], &row.0[pass.stride..count]);
        self.cells.iter().all(is_level)
    }

    /// Replaces the `inside` cells with their new values, or with their changes alone.
    pub fn update(&mut self, pass: &Pass, inside: &Range<usize>, keeps_old: bool) {
        for (cells, fluxes) in self.cells.iter_mut().zip(&self.faces.fluxes) {
            let stride = pass.stride;
            on_simd!(pass.simd, simd => for i in starts(inside, lanes::<_, T>(simd)) {
                let zero = Lanes::all(simd, T::default());
                // Adding 0 drops the sign of a zero, so the bits are those of a tile that was skipped.
                let loss = fluxes.at(simd, i) - fluxes.at(simd, i - stride) + zero;
                cells.put(i, if keeps_old { cells.at(simd, i) - loss } else { -loss });
            });
        }
    }
}

fn are_equal<T: Float>(level: SimdLevel, a: &[T], b: &[T]) -> bool {
    #[inline(always)]
    fn on<S: Simd, T: Float>(simd: S, a: &[T], b: &[T]) -> bool {
        let (a, b) = (a.chunks_exact(Lanes::<S, T>::LEN), b.chunks_exact(Lanes::<S, T>::LEN));
        let rest_is_equal = a.remainder() == b.remainder();
        for (a, b) in a.zip(b) {
            if !Lanes::load(simd, a).0.simd_eq(Lanes::load(simd, b).0).all_true() {
                return false;
            }
        }
        rest_is_equal
    }
    on_simd!(level, simd => on(simd, a, b))
}

/// The numerical flux of an equation, a scheme and a limiter.
pub(super) struct Flux<T> {
    pub kernels: Arc<dyn Kernels<T>>,
    pub clip: Arc<dyn Clip<T>>,
    pub method: Method,
    pub weights: Weights<T>,
}

impl<T: Float> Flux<T> {
    /// The inviscid flux at the faces of a tile that holds `count` cells.
    pub fn inviscid(&self, pass: &Pass, count: usize, tile: &mut Tile<T>) {
        let Tile { cells, sides: [lefts, rights], faces, .. } = tile;
        let Method { lines, limiting, correction, .. } = &self.method;
        if let Some(lines) = lines {
            for (cells, (left, right)) in cells.iter().zip(lefts.iter_mut().zip(rights.iter_mut())) {
                reconstruct(pass, &lines.terms, cells, [left, right]);
            }
            self.kernels.split(pass, [lefts, rights], 0, pass.faces.clone(), faces);
        } else {
            self.kernels.split(pass, [cells, cells], pass.stride, 0..count - pass.stride, faces);
        }
        for wave in &mut faces.waves {
            if lines.is_some() || limiting.shi.is_some() {
                wave.weight.0[pass.faces.clone()].fill(T::default());
            } else {
                self.weights.correct(pass, wave);
            }
            self.clip.clip(pass, wave);
        }
        self.kernels.add_waves(pass, faces);
        if let Some(limiter) = limiting.shi {
            shi::add_corrections(limiter, correction, pass, faces);
        }
    }

    /// Replaces the flux at both faces of each marked cell.
    pub fn fall_back(&self, pass: &Pass, tile: &mut Tile<T>) {
        for face in pass.faces.clone().filter(|&face| tile.marks[face] || tile.marks[face + pass.stride]) {
            self.kernels.fall_back(pass, face, &tile.cells, &mut tile.faces.fluxes);
        }
    }

    pub fn add_viscous(&self, pass: &Pass, scale: f64, tile: &mut Tile<T>) {
        self.kernels.add_viscous(pass, scale, &tile.cells, &mut tile.faces.fluxes);
    }
}
