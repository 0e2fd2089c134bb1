//! What a limiter sees, and the limiters that serve a flux of any order.

use crate::base::{Real, Result, refuse};

/// The jumps that a limiter may read are `du_m` for `m` in `-REACH..REACH`.
pub(crate) const REACH: usize = 3;

/// A face, as seen along the flow: the flow goes from cell `k` to cell `k + 1`.
///
/// The flux through it, times `dt/dx`, is `c u[k] + E`. A limiter chooses the correction `E`.
#[derive(Clone, Copy, Debug)]
pub struct Face<V> {
    pub(crate) courant: V,
    pub(crate) diffusion: Option<V>,
    pub(crate) correction: V,
    pub(crate) jumps: [V; 2 * REACH],
    pub(crate) stays: V,
    pub(crate) leaves: V,
}

impl<V: Real> Face<V> {
    /// A face in a constant flow with no diffusion. `jumps` are `du_-3` to `du_2`.
    #[inline(always)]
    pub fn new(c: V, correction: V, jumps: [V; 2 * REACH]) -> Self {
        Self { courant: c, diffusion: None, correction, jumps, stays: c.splat(1.0) - c, leaves: c }
    }

    /// The Courant number, from 0 to 1. Whole cells of a semi-Lagrangian step are already shifted.
    #[inline(always)]
    pub fn courant(&self) -> V {
        self.courant
    }

    /// The diffusion number, if the weights have one.
    #[inline(always)]
    pub fn diffusion(&self) -> Option<V> {
        self.diffusion
    }

    /// The scheme's own, unlimited `E`.
    #[inline(always)]
    pub fn correction(&self) -> V {
        self.correction
    }

    /// `du_m = u[k+m+1] - u[k+m]`. So `jump(0)` is across the face, and `jump(-1)` upwind of it.
    ///
    /// # Panics
    /// Unless `m` is from -3 to 2.
    #[inline(always)]
    pub fn jump(&self, m: i32) -> V {
        self.jumps[(m + REACH as i32) as usize]
    }

    /// The share of cell `k` that stays behind the face: `1 - c - 2d` in a constant flow.
    #[inline(always)]
    pub fn stays(&self) -> V {
        self.stays
    }

    /// The share of cell `k` that leaves through the face: `c` in a constant flow.
    #[inline(always)]
    pub fn leaves(&self) -> V {
        self.leaves
    }
}

/// Chooses a face's correction to the upwind flux. It is written once, and runs on SIMD vectors.
///
/// ```
/// use scheme_core::limiters::{Face, Limiter, minmod};
/// use scheme_core::{Plan, Real};
///
/// struct Cautious;
///
/// impl Limiter for Cautious {
///     #[inline(always)]
///     fn limit<V: Real>(&self, face: &Face<V>) -> V {
///         let share = face.stays().min(face.leaves());
///         minmod(face.correction(), share * minmod(face.jump(-1), face.jump(0)))
///     }
/// }
///
/// let mut line = [0.0, 0.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0];
/// Plan::new(&"order = 5".parse()?, 0.3).limiter(Cautious).build(8)?.advance(&mut line, 10)?;
/// assert!(line.iter().all(|value| (0.0..=1.0).contains(value)));
/// # Ok::<(), scheme_core::Error>(())
/// ```
pub trait Limiter: Send + Sync + 'static {
    /// Whether it heeds [`Face::diffusion`]. If not, it is refused for weights that have diffusion.
    const COVERS_DIFFUSION: bool = false;
    /// What [`verify::limiter`](crate::verify::limiter) holds it to.
    const PROMISE: Promise = Promise::Variation;
    /// The declarations of the only schemes that it is made for. With none, it fits any explicit flux.
    const STENCILS: &'static [&'static str] = &[];

    /// The jumps that it reads on each side of [`Face::jump`]`(0)`. On a conservation law, further ones
    /// are not filled in.
    const FACES: usize = REACH;

    /// The limited `E`. Mark it `#[inline(always)]`, or it is not compiled for the instruction set.
    fn limit<V: Real>(&self, face: &Face<V>) -> V;
}

/// The one that is nearer to 0 if they share a sign, and otherwise 0.
#[inline(always)]
pub fn minmod<V: Real>(a: V, b: V) -> V {
    a.min(b).max(a.max(b).min(a.splat(0.0)))
}

/// Moves `value` into the range that 0, `a` and `b` span.
#[inline(always)]
fn clip<V: Real>(value: V, a: V, b: V) -> V {
    let zero = value.splat(0.0);
    value.max(a.min(b).min(zero)).min(a.max(b).max(zero))
}

/// Leaves the flux as it is.
pub(crate) struct Unlimited;

impl Limiter for Unlimited {
    const FACES: usize = 0;
    const COVERS_DIFFUSION: bool = true;

    #[inline(always)]
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        face.correction
    }
}

/// Never raises the total variation, and so flattens extrema. With diffusion it needs `c + 2d <= 1`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tvd;

impl Limiter for Tvd {
    const FACES: usize = 1;
    const COVERS_DIFFUSION: bool = true;

    #[inline(always)]
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        let e = face.correction;
        let ahead = face.leaves * face.jump(0);
        let behind = face.stays * face.jump(-1);
        match face.diffusion {
            None => e.min(ahead.min(behind)).max(e.max(ahead.max(behind)).min(e.splat(0.0))),
            Some(d) => clip(e, minmod(ahead, behind), -d * face.jump(0)),
        }
    }
}

/// [`Tvd`], except at an extremum whose five second differences share a sign and lie within a
/// factor of 2. So it keeps the full order there. A narrow pulse can overshoot by 3%.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mp;

impl Limiter for Mp {
    const PROMISE: Promise = Promise::Mass;

    #[inline(always)]
    fn limit<V: Real>(&self, face: &Face<V>) -> V {
        let zero = face.courant.splat(0.0);
        let half = face.courant.splat(0.5);
        let two = face.courant.splat(2.0);
        let mut least = face.jump(-2) - face.jump(-3);
        let mut most = least;
        for m in -1..=2 {
            let bend = face.jump(m) - face.jump(m - 1);
            least = least.min(bend);
            most = most.max(bend);
        }
        let bend = least.times_plus(two, -most).max(most.times_plus(two, -least).min(zero));
        let ahead = face.jump(0);
        let behind = face.jump(-1);
        let across = [face.leaves * ahead, (face.leaves * half) * (ahead - bend)];
        let upwind = [face.stays * behind, (face.stays * half) * (behind + bend)];
        // The correction must lie in the range that each pair spans with 0.
        let top = across[0].max(across[1]).min(upwind[0].max(upwind[1]));
        let bottom = across[0].min(across[1]).max(upwind[0].min(upwind[1]));
        face.correction.min(top).max(face.correction.max(bottom).min(zero))
    }
}

/// A range that a field never leaves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    low: f64,
    high: f64,
}

impl Bounds {
    /// From `low` to `high`. Either may be infinite.
    pub fn new(low: f64, high: f64) -> Result<Self> {
        if low <= high && low < f64::INFINITY && high > f64::NEG_INFINITY {
            return Ok(Self { low, high });
        }
        refuse(format!("the bounds {low} and {high} hold no value; give two numbers, the lower one first"))
    }

    /// The lower end.
    pub fn low(&self) -> f64 {
        self.low
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.high
    }

    pub(crate) fn broken_by(&self, cell: impl std::fmt::Display, value: f64) -> crate::base::error::Error {
        let Self { low, high } = self;
        crate::base::error::Error::Setting(format!(
            "cell {cell} holds {value}, which is outside the bounds {low}:{high}; widen the bounds, or mend the data"
        ))
    }

    /// The ends as numbers of a field. An open end is one that no field reaches.
    pub(crate) fn ends<T: crate::base::number::Float>(&self) -> [T; 2] {
        let far = T::LIMIT * 1024.0;
        [self.low, self.high].map(|end| T::from_f64(end.clamp(-far, far)))
    }

    /// Limits `face`'s correction so that both parts of cell `k`, which holds `value`, stay within `ends`.
    #[inline(always)]
    pub fn limit<V: Real>(face: &Face<V>, value: V, [low, high]: [V; 2]) -> V {
        let zero = value.splat(0.0);
        Self::limit_to_room(face, (value - low).max(zero), (high - value).max(zero))
    }

    /// The same, from how far cell `k` lies above the lower end and below the upper one.
    #[inline(always)]
    pub(crate) fn limit_to_room<V: Real>(face: &Face<V>, below: V, above: V) -> V {
        let most = (face.stays * below).min(face.leaves * above);
        let least = -(face.leaves * below).min(face.stays * above);
        match face.diffusion {
            None => face.correction.max(least).min(most),
            Some(d) => face.correction.max(least - d * face.jump(0)).min(most - d * face.jump(0)),
        }
    }
}

/// What a limiter is said to keep, in a constant flow. Each promise includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Promise {
    /// The sum of the field.
    Mass,
    /// The range of the initial data.
    Range,
    /// The total variation never grows.
    Variation,
}
