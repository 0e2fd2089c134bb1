//! One pass over a flow's arrays, in the order in which they are stored.

use arrayvec::ArrayVec;
use fearless_simd::Simd;
use ndarray::ArrayView3;

use super::findings::{Fault, Findings, ROUNDING_UNITS};
use super::rows::{Run, WithEnds};
use crate::base::aligned::Aligned;
use crate::base::threads::share;
use crate::base::{Float, Lanes, Real, Result, SimdLevel, on_simd};
use crate::engines::transport::faces::{FaceRule, sub_steps};

/// The most cells of a run, whose rows of all the arrays fit in the nearest cache.
const RUN_CELLS: usize = 512;
const PIECES_PER_THREAD: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum OnFaces {
    Fluxes,
    /// The same, and each cell's expansion is written down.
    FluxesAndExpansions,
    Conductances,
}

pub(super) struct ScannedAxis<'a, T> {
    pub axis: usize,
    pub faces: WithEnds<'a, T>,
    /// The cells' expansions, unless the faces are taken as given.
    pub cells: Option<WithEnds<'a, T>>,
}

/// The arrays are turned, so that runs are long.
pub(super) struct Scan<'a, T> {
    pub simd: SimdLevel,
    pub subject: OnFaces,
    pub rule: FaceRule,
    pub volumes: ArrayView3<'a, T>,
    /// In the order of the sweeps.
    pub axes: ArrayVec<ScannedAxis<'a, T>, 3>,
    /// The grid's axis that each of the arrays' is.
    pub grid_axes: [usize; 3],
}

/// One thread's room for the rows of a run, and what it has found.
pub(super) struct Scanner<T> {
    room: Aligned<T>,
    found: Findings,
}

const ROWS: usize = 8;

impl<T: Float> Scanner<T> {
    pub fn new() -> Result<Self> {
        Ok(Self { room: Aligned::new(ROWS * RUN_CELLS)?, found: Findings::default() })
    }
}

/// The greatest of each figure in each lane. The shares of volume are those that are lost and gained.
#[derive(Clone, Copy)]
struct Extremes<V> {
    rate: V,
    loss: V,
    gain: V,
    /// It is 0 unless a cell may have a [`Fault`].
    suspicion: V,
}

impl<T: Float> Scan<'_, T> {
    /// `expansion` has room for each cell's, and is turned like the arrays.
    pub fn run(&self, scanners: &mut [Scanner<T>], expansion: &mut [T]) -> Findings {
        let length =
            expansion.len().div_ceil(if scanners.len() > 1 { PIECES_PER_THREAD * scanners.len() } else { 1 });
        let length = length.next_multiple_of(self.volumes.dim().2.min(RUN_CELLS));
        share(scanners, expansion.chunks_mut(length).enumerate(), |scanner, (number, piece)| {
            let found =
                on_simd!(self.simd, simd => self.piece(simd, number * length, piece, &mut scanner.room));
            scanner.found = scanner.found.merged(found);
        });
        scanners
            .iter_mut()
            .map(|scanner| std::mem::take(&mut scanner.found))
            .fold(Findings::default(), Findings::merged)
    }

    #[inline(always)]
    fn piece<S: Simd>(&self, simd: S, mut cell: usize, mut expansion: &mut [T], room: &mut [T]) -> Findings {
        let lanes = Lanes::<S, T>::LEN;
        let zero = Lanes::all(simd, T::default());
        let (_, middles, length) = self.volumes.dim();
        let mut rows = room.chunks_exact_mut(RUN_CELLS);
        let [given_volumes, wet_volumes, outflows, behind, ahead, spare @ ..]: [_; ROWS] =
            std::array::from_fn(|_| rows.next().expect("there are so many"));
        let mut spare = spare;
        let mut extremes = [Extremes { rate: zero, loss: zero, gain: zero, suspicion: zero }; 3];
        let mut found = Findings::default();
        while !expansion.is_empty() {
            let first = [cell / length / middles, cell / length % middles, cell % length];
            let count = RUN_CELLS.min(length - first[2]).min(expansion.len());
            let run = Run { first, count, padded: count.next_multiple_of(lanes) };
            let mut volumes = run.read(self.volumes.reborrow(), given_volumes);
            let outflows = &mut outflows[..run.padded];
            outflows.fill(T::default());
            if let Some(cells) = &self.axes[0].cells {
                // Land may hold any volume, so it is given one.
                let own = cells.read(run, 1, spare[0]);
                for ((wet, &volume), own) in wet_volumes.iter_mut().zip(volumes).zip(own) {
                    *wet = if own.is_nan() { T::from(true) } else { volume };
                }
                volumes = &wet_volumes[..run.padded];
            }
            for (axis, extremes) in self.axes.iter().zip(&mut extremes) {
                let faces = [
                    self.faces(simd, axis, run, 0, behind, &mut spare),
                    self.faces(simd, axis, run, 1, ahead, &mut spare),
                ];
                match self.subject {
                    OnFaces::Conductances => extremes.count_sub_steps(simd, volumes, faces),
                    _ => extremes.add_outflows(simd, volumes, faces, outflows),
                }
                if extremes.is_suspect() {
                    found.fault =
                        found.fault.into_iter().chain(self.fault(run, volumes, faces, outflows)).min();
                }
            }
            let (own, rest) = expansion.split_at_mut(count);
            if self.subject == OnFaces::FluxesAndExpansions {
                for ((share, &outflow), &volume) in own.iter_mut().zip(&*outflows).zip(volumes) {
                    *share = outflow / volume;
                }
            }
            expansion = rest;
            cell += count;
        }
        for (axis, extremes) in self.axes.iter().zip(extremes) {
            found.rates[axis.axis] = extremes.rate.largest();
            found.loss = found.loss.max(extremes.loss.largest());
            // The last axis has the outflow of them all.
            found.divergence = extremes.loss.max(extremes.gain).largest();
            found.strain = found.strain.max(found.divergence);
        }
        found
    }

    /// The faces behind a run's cells, or those that lie one `further` on, as a sweep will use them.
    #[inline(always)]
    fn faces<'r, S: Simd>(
        &self,
        simd: S,
        axis: &'r ScannedAxis<T>,
        run: Run,
        further: usize,
        room: &'r mut [T],
        [for_given, for_left, for_right]: &mut [&mut [T]; 3],
    ) -> &'r [T] {
        let Some(cells) = &axis.cells else { return axis.faces.read(run, further, room) };
        let vectors = |values| <[T]>::chunks_exact(values, Lanes::<S, T>::LEN);
        let given = vectors(axis.faces.read(run, further, for_given));
        let beside =
            vectors(cells.read(run, further, for_left)).zip(vectors(cells.read(run, further + 1, for_right)));
        for (face, (given, (left, right))) in room.chunks_exact_mut(Lanes::<S, T>::LEN).zip(given.zip(beside))
        {
            self.rule
                .apply(Lanes::load(simd, given), [Lanes::load(simd, left), Lanes::load(simd, right)])
                .store(face);
        }
        &room[..run.padded]
    }

    #[cold]
    fn fault(
        &self,
        run: Run,
        volumes: &[T],
        [behind, ahead]: [&[T]; 2],
        outflows: &[T],
    ) -> Option<(Fault, [usize; 3])> {
        let at = |i: usize| {
            let outflow = (self.subject != OnFaces::Conductances).then_some(outflows[i]);
            let mut cell = [0; 3];
            self.grid_axes.into_iter().zip(run.first).for_each(|(axis, index)| cell[axis] = index);
            cell[self.grid_axes[2]] += i;
            Some((Fault::at(volumes[i], [behind[i], ahead[i]], outflow)?, cell))
        };
        (0..run.count).filter_map(at).min()
    }
}

impl<S: Simd, T: Float> Extremes<Lanes<S, T>> {
    /// Adds one sweep's net outflows to those so far.
    #[inline(always)]
    fn add_outflows(&mut self, simd: S, volumes: &[T], faces: [&[T]; 2], outflows: &mut [T]) {
        let lanes = Lanes::<S, T>::LEN;
        let Self { mut rate, mut loss, mut gain, mut suspicion } = *self;
        let one = rate.splat(1.0);
        let mut least_inverse = one;
        let faces = faces[0].chunks_exact(lanes).zip(faces[1].chunks_exact(lanes));
        let outflows = outflows.chunks_exact_mut(lanes);
        for ((volume, (behind, ahead)), outflow) in volumes.chunks_exact(lanes).zip(faces).zip(outflows) {
            let behind = Lanes::load(simd, behind);
            let ahead = Lanes::load(simd, ahead);
            let inverse = one / Lanes::load(simd, volume);
            let net = Lanes::load(simd, outflow) + (ahead - behind);
            let lost = net * inverse;
            rate = rate.max(behind.abs().max(ahead.abs()) * inverse);
            loss = loss.max(lost);
            gain = gain.max(-lost);
            least_inverse = least_inverse.min(inverse);
            // It becomes NaN with any term that is not finite.
            suspicion = lost.times_plus(one.splat(0.0), suspicion);
            net.store(outflow);
        }
        let rounding = (one + rate + rate) * one.splat(4.0 * ROUNDING_UNITS * T::EPSILON);
        suspicion = one.splat(0.0).if_less(least_inverse, rounding.if_less(one - loss, suspicion, one), one);
        *self = Self { rate, loss, gain, suspicion };
    }

    #[inline(always)]
    fn count_sub_steps(&mut self, simd: S, volumes: &[T], faces: [&[T]; 2]) {
        let zero = self.rate.splat(0.0);
        let one = self.rate.splat(1.0);
        for (row, volume) in volumes.chunks_exact(Lanes::<S, T>::LEN).enumerate() {
            let volume = Lanes::load(simd, volume);
            let behind = Lanes::row(simd, faces[0], row);
            let ahead = Lanes::row(simd, faces[1], row);
            self.rate = self.rate.max(sub_steps(volume, [behind, ahead]));
            let so_far = (volume + behind + ahead).times_plus(zero, self.suspicion);
            self.suspicion = behind.min(ahead).if_less(zero, one, zero.if_less(volume, so_far, one));
        }
    }

    #[inline(always)]
    fn is_suspect(&self) -> bool {
        !self.suspicion.is_within(self.suspicion.splat(0.0))
    }
}
