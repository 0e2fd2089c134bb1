//! The passes that advance one tile.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Simd;

use super::discretisation::Discretisation;
use super::shi;
use super::weights::{WaveWeights, reconstruct};
use crate::base::simd::lanes;
use crate::base::{Float, Lanes, SimdLevel, on_simd};
use crate::physics::kernels::EquationPasses;
use crate::physics::system::System;
use crate::space::limiters::waves::Clip;
use crate::space::rows::{FaceRows, Pass, Row, TILE_CELLS, starts};
use fearless_simd::prelude::*;

/// What a sweep writes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Output {
    State,
    /// The state again, in the tiles that have marked cells.
    Repair,
    /// The change, added to what is there.
    Change,
}

/// One thread's storage.
pub(super) struct Tile<T> {
    /// Each component, turned for the axis.
    pub cells: Vec<Row<T>>,
    /// The cells whose faces take the fallback flux.
    pub marks: Vec<bool>,
    /// The states left and right of each face, for the method of lines.
    lefts: Vec<Row<T>>,
    rights: Vec<Row<T>>,
    faces: FaceRows<T>,
}

impl<T: Float> Tile<T> {
    pub fn new(components: usize, method: &Discretisation) -> Self {
        let sides = vec![Row::new(); if method.lines.is_some() { components } else { 0 }];
        Self {
            cells: vec![Row::new(); components],
            marks: vec![false; TILE_CELLS],
            lefts: sides.clone(),
            rights: sides,
            faces: FaceRows::new(components),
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
    pub fn update(&mut self, pass: &Pass, inside: &Range<usize>, output: Output) {
        let keeps_old = output != Output::Change;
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
        let a = a.chunks_exact(Lanes::<S, T>::LEN);
        let b = b.chunks_exact(Lanes::<S, T>::LEN);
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
pub(super) struct NumericalFlux<T> {
    pub kernels: Arc<dyn EquationPasses<T>>,
    clip: Arc<dyn Clip<T>>,
    pub method: Discretisation,
    pub weights: WaveWeights<T>,
}

impl<T: Float> NumericalFlux<T> {
    pub fn new(system: &System, method: Discretisation, diffusivity: f64) -> Self {
        Self {
            kernels: T::in_precision(system.physics.clone()),
            clip: T::in_precision(method.limiting.clip.clone()),
            weights: WaveWeights::new(&method.correction, diffusivity),
            method,
        }
    }

    /// Splits the jump at each face into waves, and starts its flux as the mean of its two sides'.
    pub fn solve_riemann_problems(&self, pass: &Pass, count: usize, tile: &mut Tile<T>) {
        let Tile { cells, lefts, rights, faces, .. } = tile;
        let Some(lines) = &self.method.lines else {
            return self.kernels.split(pass, [cells, cells], pass.stride, 0..count - pass.stride, faces);
        };
        for (cells, (left, right)) in cells.iter().zip(lefts.iter_mut().zip(rights.iter_mut())) {
            reconstruct(pass, &lines.terms, cells, [left, right]);
        }
        self.kernels.split(pass, [lefts, rights], 0, pass.faces.clone(), faces);
    }

    /// Weighs each wave by the scheme's correction, and limits that.
    pub fn limit_waves(&self, pass: &Pass, tile: &mut Tile<T>) {
        for wave in &mut tile.faces.waves {
            if self.method.lines.is_some() || self.method.limiting.shi.is_some() {
                wave.weight.0[pass.faces.clone()].fill(T::default());
            } else {
                self.weights.correct(pass, wave);
            }
            self.clip.clip(pass, wave);
        }
    }

    pub fn add_waves(&self, pass: &Pass, tile: &mut Tile<T>) {
        self.kernels.add_waves(pass, &mut tile.faces);
        if let Some(limiter) = self.method.limiting.shi {
            shi::add_corrections(limiter, &self.method.correction, pass, &mut tile.faces);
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
