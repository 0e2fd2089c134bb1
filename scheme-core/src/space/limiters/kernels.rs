//! The two passes in which a limiter runs, compiled once for each limiter and not for each scheme.
//!
//! A row holds one cell or face of as many lines as there are lanes.

use fearless_simd::Simd;

use super::face::{Bounds, Face, Limiter, REACH};
use crate::base::simd::MAX_LANES;
use crate::base::{Float, Lanes, Real, SimdLevel, by_precision, on_simd};
use crate::space::line_sweep::{LineSweep, sweep};
use crate::space::weights::newton::COMPILED_REACHES;
use fearless_simd::prelude::*;
use scheme_algebra::MAX_OFFSET;

/// A correction on `du_-2` to `du_1`, as up to fifth order, is formed in the limiter's own pass.
pub(crate) const NARROW: std::ops::Range<i32> = -2..2;

const WIDEST_WINDOW: usize = 2 * (MAX_OFFSET as usize + 1) + 1;

/// A whole step in place, in a constant flow.
pub(crate) struct ConstantPass<'a, T> {
    pub simd: SimdLevel,
    pub courant: T,
    pub diffusion: Option<T>,
    pub bounds: Option<[T; 2]>,
    /// The weights `e_m` of a narrow correction. If there are none, `corrections` has each face's.
    pub narrow: Option<[T; 4]>,
    pub corrections: &'a [T],
    /// The rows to update, with `REACH + 1` before them and `REACH` after.
    pub cells: &'a mut [T],
}

pub(crate) trait LimiterPasses<T> {
    fn constant(&self, pass: ConstantPass<T>);
    fn varying(&self, job: LineSweep<T>);
}

/// A limiter, compiled for both precisions.
pub(crate) trait CompiledLimiter: LimiterPasses<f32> + LimiterPasses<f64> + Send + Sync {
    /// For the methods that are not optimised.
    fn one_face(&self, face: &Face<f64>) -> f64;
}

by_precision!(|limiter: &'a dyn CompiledLimiter| -> &'a dyn LimiterPasses<T> { limiter });

impl<L: Limiter> CompiledLimiter for L {
    fn one_face(&self, face: &Face<f64>) -> f64 {
        self.limit(face)
    }
}

impl CompiledLimiter for LaneByLane {
    fn one_face(&self, face: &Face<f64>) -> f64 {
        (self.0)(face)
    }
}

pub(crate) trait OnLanes: Send + Sync {
    const COVERS_DIFFUSION: bool;
    const FITS_ANY_STENCIL: bool;
    fn on_lanes<S: Simd, T: Float>(&self, face: &Face<Lanes<S, T>>) -> Lanes<S, T>;
}

impl<L: Limiter> OnLanes for L {
    const COVERS_DIFFUSION: bool = L::COVERS_DIFFUSION;
    const FITS_ANY_STENCIL: bool = L::STENCILS.is_empty();

    #[inline(always)]
    fn on_lanes<S: Simd, T: Float>(&self, face: &Face<Lanes<S, T>>) -> Lanes<S, T> {
        self.limit(face)
    }
}

type Scalar = Box<dyn Fn(&Face<f64>) -> f64 + Send + Sync>;

/// A limiter that branches, and so runs one lane at a time.
pub(crate) struct LaneByLane(pub Scalar);

impl OnLanes for LaneByLane {
    const COVERS_DIFFUSION: bool = true;
    const FITS_ANY_STENCIL: bool = false;

    #[inline(never)]
    fn on_lanes<S: Simd, T: Float>(&self, face: &Face<Lanes<S, T>>) -> Lanes<S, T> {
        let mut limited = [T::default(); MAX_LANES];
        for (lane, out) in limited[..Lanes::<S, T>::LEN].iter_mut().enumerate() {
            let of = |vector: Lanes<S, T>| vector.0.as_slice()[lane].to_f64();
            *out = T::from_f64((self.0)(&Face {
                courant: of(face.courant),
                diffusion: face.diffusion.map(of),
                correction: of(face.correction),
                jumps: face.jumps.map(of),
                stays: of(face.stays),
                leaves: of(face.leaves),
            }));
        }
        Lanes::load(face.courant.0.token(), &limited)
    }
}

impl<L: OnLanes, T: Float> LimiterPasses<T> for L {
    fn constant(&self, pass: ConstantPass<T>) {
        let level = pass.simd;
        match (L::COVERS_DIFFUSION && pass.diffusion.is_some(), pass.narrow.is_some()) {
            (true, _) => on_simd!(level, simd => constant::<_, T, L, true, false>(simd, self, pass)),
            (false, true) => on_simd!(level, simd => constant::<_, T, L, false, true>(simd, self, pass)),
            (false, false) => on_simd!(level, simd => constant::<_, T, L, false, false>(simd, self, pass)),
        }
    }

    fn varying(&self, job: LineSweep<T>) {
        let level = job.lines.simd;
        macro_rules! with_reach {
            ($reach:expr) => {
                on_simd!(level, simd => varying::<_, T, L, { 2 * $reach }, { 2 * $reach + 1 }>(simd, self, job))
            };
        }
        match COMPILED_REACHES.iter().position(|&reach| reach == job.lines.weights.reach) {
            Some(0) => with_reach!(COMPILED_REACHES[0]),
            Some(1) if L::FITS_ANY_STENCIL => with_reach!(COMPILED_REACHES[1]),
            Some(2) if L::FITS_ANY_STENCIL => with_reach!(COMPILED_REACHES[2]),
            _ => on_simd!(level, simd => varying::<_, T, L, 0, WIDEST_WINDOW>(simd, self, job)),
        }
    }
}

/// With no `JUMPS`, the window's width is known only at run time.
#[inline(always)]
fn varying<S: Simd, T: Float, L: OnLanes, const JUMPS: usize, const ROOM: usize>(
    simd: S,
    limiter: &L,
    job: LineSweep<T>,
) {
    let mut room = [Lanes::all(simd, T::default()); ROOM];
    let width = if JUMPS > 0 { ROOM } else { 2 * job.lines.weights.reach + 1 };
    sweep::<S, T, JUMPS>(
        simd,
        job,
        &mut room[..width],
        #[inline(always)]
        |face| limiter.on_lanes(face),
    );
}

#[inline(always)]
fn spread<S: Simd, T: Float, const N: usize>(simd: S, values: [T; N]) -> [Lanes<S, T>; N] {
    let mut vectors = [Lanes::all(simd, T::default()); N];
    for i in 0..N {
        vectors[i] = Lanes::all(simd, values[i]);
    }
    vectors
}

#[inline(always)]
fn narrow_correction<V: Real>(weights: &[V; 4], jumps: &[V; 2 * REACH]) -> V {
    let outer = weights[0].times_plus(jumps[1], weights[3] * jumps[4]);
    weights[1].times_plus(jumps[2], weights[2].times_plus(jumps[3], outer))
}

#[inline(always)]
fn constant<S: Simd, T: Float, L: OnLanes, const DIFFUSES: bool, const IS_NARROW: bool>(
    simd: S,
    limiter: &L,
    pass: ConstantPass<T>,
) {
    // Two copies of the loop, so that the usual one has no test for bounds.
    match pass.bounds {
        None => slide::<S, T, L, DIFFUSES, IS_NARROW>(simd, limiter, pass, None),
        Some(ends) => slide::<S, T, L, DIFFUSES, IS_NARROW>(simd, limiter, pass, Some(spread(simd, ends))),
    }
}

/// The jumps slide along in registers, so a row is overwritten only after its last use.
#[inline(always)]
fn slide<S: Simd, T: Float, L: OnLanes, const DIFFUSES: bool, const IS_NARROW: bool>(
    simd: S,
    limiter: &L,
    pass: ConstantPass<T>,
    bounds: Option<[Lanes<S, T>; 2]>,
) {
    let lanes = Lanes::<S, T>::LEN;
    let [c, d, zero] = spread(simd, [pass.courant, pass.diffusion.unwrap_or_default(), T::default()]);
    let weights = spread(simd, pass.narrow.unwrap_or_default());
    let mut face = Face::new(c, zero, [zero; 2 * REACH]);
    if DIFFUSES {
        (face.diffusion, face.stays) = (Some(d), (face.stays - d - d).max(zero));
    }
    for m in 1..2 * REACH {
        face.jumps[m] = Lanes::row(simd, pass.cells, m) - Lanes::row(simd, pass.cells, m - 1);
    }
    // The first turn only finds the flux behind the first cell: what it writes is a ghost.
    let mut behind = zero;
    for row in 0..pass.cells.len() / lanes - 2 * REACH {
        let cells = &mut pass.cells[(row + REACH) * lanes..][..(REACH + 1) * lanes];
        for m in 1..2 * REACH {
            face.jumps[m - 1] = face.jumps[m];
        }
        face.jumps[2 * REACH - 1] = Lanes::row(simd, cells, REACH) - Lanes::row(simd, cells, REACH - 1);
        face.correction = match IS_NARROW {
            true => narrow_correction(&weights, &face.jumps),
            false => Lanes::row(simd, pass.corrections, row),
        };
        face.correction = limiter.on_lanes(&face);
        let value = Lanes::load(simd, cells);
        if let Some(ends) = bounds {
            face.correction = Bounds::limit(&face, value, ends);
        }
        let ahead = c.times_plus(value, face.correction);
        let new = value - (ahead - behind);
        match bounds {
            Some([low, high]) => new.max(low).min(high).store(cells),
            None => new.store(cells),
        }
        behind = ahead;
    }
}
