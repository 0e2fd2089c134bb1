//! The working storage of one tile.
//!
//! A tile is some neighbouring lines of cells, with their ghosts. Each quantity has a [`Row`], in
//! which the lines are interleaved, so the next cell along a line is `stride` places on. Face `i` lies
//! between cells `i` and `i + stride`. Every pass is then a flat loop, whatever the axis. It runs on
//! past the end in whole vectors, over values that nothing reads.

use std::ops::Range;

use fearless_simd::Simd;

use crate::base::pair::Pair;
use crate::base::{Float, Lanes, SimdLevel};

/// The cells that a tile may hold, ghosts included.
pub(crate) const TILE_CELLS: usize = 1152;
/// Room for a pass to run past the end. The sum is an odd multiple of 16, so that rows do not
/// collide in the cache.
const SLACK: usize = 80;

#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Row<T>(pub [T; TILE_CELLS + SLACK]);

impl<T: Float> Row<T> {
    pub fn new() -> Self {
        Self([T::default(); TILE_CELLS + SLACK])
    }

    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, i: usize) -> Lanes<S, T> {
        Lanes::load(simd, &self.0[i..i + Lanes::<S, T>::LEN])
    }

    #[inline(always)]
    pub fn put<S: Simd>(&mut self, i: usize, value: Lanes<S, T>) {
        value.store(&mut self.0[i..i + Lanes::<S, T>::LEN]);
    }

    #[inline(always)]
    pub(crate) fn pair_at<S: Simd>(&self, simd: S, i: usize) -> Pair<Lanes<S, T>> {
        let values = &self.0[i..i + 2 * Lanes::<S, T>::LEN];
        Pair(Lanes::row(simd, values, 0), Lanes::row(simd, values, 1))
    }

    #[inline(always)]
    pub(crate) fn put_pair<S: Simd>(&mut self, i: usize, Pair(first, second): Pair<Lanes<S, T>>) {
        let values = &mut self.0[i..i + 2 * Lanes::<S, T>::LEN];
        first.set_row(values, 0);
        second.set_row(values, 1);
    }
}

/// One family of waves, at every face of a tile.
#[derive(Clone)]
pub(crate) struct WaveRows<T> {
    /// The speed times `dt/dx`, with its sign.
    pub courant: Row<T>,
    /// The size of that, raised by the entropy fix.
    pub viscosity: Row<T>,
    pub strength: Row<T>,
    /// The multiple of the wave's vector that is added to the mean flux.
    pub weight: Row<T>,
}

/// What is known at the faces of a tile. Fluxes are times `dt/dx`.
pub(crate) struct FaceRows<T> {
    pub waves: Vec<WaveRows<T>>,
    /// `[wave][component]`.
    pub vectors: Vec<Row<T>>,
    pub fluxes: Vec<Row<T>>,
}

impl<T: Float> FaceRows<T> {
    pub fn new(components: usize) -> Self {
        let wave =
            WaveRows { courant: Row::new(), viscosity: Row::new(), strength: Row::new(), weight: Row::new() };
        Self {
            waves: vec![wave; components],
            vectors: vec![Row::new(); components * components],
            fluxes: vec![Row::new(); components],
        }
    }
}

/// What the passes over a tile share.
#[derive(Clone, Debug)]
pub(crate) struct Pass {
    pub simd: SimdLevel,
    pub axis: usize,
    pub stride: usize,
    /// The faces of the cells that are not ghosts.
    pub faces: Range<usize>,
    /// `dt/dx`.
    pub ratio: f64,
    /// The diffusion number of the scheme's weights.
    pub diffusion: f64,
    pub fixes_entropy: bool,
}

/// Where the vectors of `count` values start. The bound lets the compiler drop its own checks.
#[inline(always)]
pub(crate) fn starts(places: &Range<usize>, count: usize) -> impl Iterator<Item = usize> + use<> {
    let mut next = places.start;
    let end = places.end.min(TILE_CELLS);
    std::iter::from_fn(move || (next < end).then(|| (next, next += count).0))
}
