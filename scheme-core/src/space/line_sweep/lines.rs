//! The lines of a batch. A row holds one cell of each, or the face before it.

use std::ops::Range;

use fearless_simd::Simd;

use crate::base::{Float, Lanes, Real, SimdLevel, on_simd};
use crate::space::weights::newton::FaceWeights;

/// Cell and face 0 are row `margin` of each array, and ghost rows lie on both sides.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a, T> {
    pub simd: SimdLevel,
    pub weights: &'a FaceWeights<T>,
    pub bounds: Option<[T; 2]>,
    pub cells: usize,
    pub margin: usize,
    /// The ghost cells that are filled at each end. So is one ghost face.
    pub ghosts: usize,
    /// The signed volume that crosses each face.
    pub crossing: &'a [T],
    pub volumes: &'a [T],
    /// The volumes in which the new amounts are given, unless they are those that the sweep leaves.
    pub final_volumes: Option<&'a [T]>,
    /// Land holds NaN, before the sweep and after it.
    pub values: &'a [T],
    pub has_land: bool,
}

/// A direction along the lines.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Forward,
    Backward,
}

impl Way {
    #[inline(always)]
    pub fn pick<U>(self, forward: U, backward: U) -> U {
        if self == Self::Forward { forward } else { backward }
    }
}

impl<T: Float> Lines<'_, T> {
    /// Gives these rows their values after the `fluxes`, within any bounds.
    #[inline(never)]
    pub fn update(&self, rows: Range<usize>, fluxes: &[T], new_values: &mut [T]) {
        on_simd!(self.simd, simd => self.update_on(simd, rows, fluxes, new_values));
    }

    #[inline(always)]
    fn update_on<S: Simd>(self, simd: S, rows: Range<usize>, fluxes: &[T], new_values: &mut [T]) {
        let cells = |array| Lanes::<S, T>::chunks(array, rows.start, rows.len());
        let faces_ahead = |array| Lanes::<S, T>::chunks(array, rows.start + 1, rows.len());
        let [low, high] = self.bounds.unwrap_or_default();
        let mut crossing_behind = Lanes::row(simd, self.crossing, rows.start);
        let mut flux_behind = Lanes::row(simd, fluxes, rows.start);
        let volumes = cells(self.volumes).zip(cells(self.final_volumes.unwrap_or(self.volumes)));
        let faces = faces_ahead(self.crossing).zip(faces_ahead(fluxes));
        let values = cells(self.values).zip(Lanes::<S, T>::chunks_mut(new_values, rows.start, rows.len()));
        for (((volume, final_volume), (crossing, flux)), (value, new_value)) in volumes.zip(faces).zip(values)
        {
            let volume = Lanes::load(simd, volume);
            let crossing = Lanes::load(simd, crossing);
            let flux = Lanes::load(simd, flux);
            let value = Lanes::load(simd, value);
            let new_volume = match self.final_volumes {
                Some(_) => Lanes::load(simd, final_volume),
                None => volume - (crossing - crossing_behind),
            };
            let mut new = volume.times_plus(value, flux_behind - flux) / new_volume;
            if self.bounds.is_some() {
                new = new.max(new.like(low)).min(new.like(high));
                if self.has_land {
                    new = value.if_number(new, value);
                }
            }
            new.store(new_value);
            crossing_behind = crossing;
            flux_behind = flux;
        }
    }
}
