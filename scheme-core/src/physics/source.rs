//! What a source is, and how stiff.

use crate::base::Error;

/// A source is asked for at most this many points at once.
pub(crate) const CHUNK: usize = 256;
/// A denominator `1 - theta dt R_u` below this has vanished, for all that a difference can tell.
pub(crate) const LEAST_DENOMINATOR: f64 = 1e-6;
/// The cube root of the rounding unit: the best relative step for a centred difference.
const NUDGE: f64 = 6e-6;
/// On Hudson's stiff test a front is already five cells out at twice this stiffness.
const MOST_STIFFNESS: f64 = 0.25;

/// Some places, at one time. The slices have one length. An axis that the grid lacks is 0.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Points<'a> {
    /// `x`, `y` and `z`.
    pub position: [&'a [f64]; 3],
    /// `t`.
    pub time: f64,
}

/// `R(x, t, u)`, over whole slices. Any closure `|[x, y, z], t, u| ...` is one.
pub trait Source: Send + Sync {
    /// Writes `R` for each point.
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]);

    /// Writes `dR/du` and returns `true`, if it is known. Otherwise it is found by differences.
    fn slopes(&self, _at: &Points<'_>, _u: &[f64], _slopes: &mut [f64]) -> bool {
        false
    }
}

impl<F: Fn([f64; 3], f64, f64) -> f64 + Send + Sync> Source for F {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        let [x, y, z] = at.position;
        for ((rate, &u), ((&x, &y), &z)) in rates.iter_mut().zip(u).zip(x.iter().zip(y).zip(z)) {
            *rate = self([x, y, z], at.time, u);
        }
    }
}

/// A source, and its derivative with respect to `u`.
#[derive(Clone, Copy, Debug)]
pub struct WithSlope<R, S>(pub R, pub S);

impl<R: Source, S: Source> Source for WithSlope<R, S> {
    fn rates(&self, at: &Points<'_>, u: &[f64], rates: &mut [f64]) {
        self.0.rates(at, u, rates);
    }

    fn slopes(&self, at: &Points<'_>, u: &[f64], slopes: &mut [f64]) -> bool {
        self.1.rates(at, u, slopes);
        true
    }
}

/// `dR/du` at one chunk of points, where `R` is `rates`. `change(i)` is about how far `u[i]` will move.
pub(crate) fn find_slopes(
    source: &dyn Source,
    at: &Points<'_>,
    u: &[f64],
    rates: &[f64],
    change: impl Fn(usize) -> f64,
    slopes: &mut [f64],
) {
    if source.slopes(at, u, slopes) {
        return;
    }
    let count = u.len();
    let [mut above, mut below, mut falls] = [[0.0; CHUNK]; 3];
    for i in 0..count {
        // A value near 0 has no scale of its own. The floor keeps subnormal numbers out.
        let nudge = (NUDGE * u[i].abs().max(1e-3 * change(i).abs())).max(1e-280);
        (above[i], below[i]) = (u[i] + nudge, u[i] - nudge);
    }
    source.rates(at, &above[..count], slopes);
    source.rates(at, &below[..count], &mut falls[..count]);
    for (i, slope) in slopes.iter_mut().enumerate() {
        let up = (*slope - rates[i]) / (above[i] - u[i]);
        let down = (rates[i] - falls[i]) / (u[i] - below[i]);
        *slope = trusted_slope(up, down);
    }
}

/// The mean of the slopes on two sides. At a jump, or at the edge of the source's domain, only the
/// gentler one can be trusted.
#[inline(always)]
pub(crate) fn trusted_slope(above: f64, below: f64) -> f64 {
    let gentler = if (above.abs() < below.abs()) | below.is_nan() { above } else { below };
    let chosen = if (above - below).abs() <= 4.0 * gentler.abs() { (above + below) / 2.0 } else { gentler };
    if chosen.is_finite() { chosen } else { 0.0 }
}

pub(crate) fn outrun(time: f64, cell: usize) -> Error {
    Error::Stopped(format!(
        "at t = {time} the source grows too fast for the step in cell {cell}; use a shorter step, or stop before the solution blows up"
    ))
}

pub(crate) fn lost(time: f64, cell: usize) -> Error {
    Error::Stopped(format!(
        "at t = {time} the source blew up or was not a number in cell {cell}; check it for the values reached, or use a shorter step"
    ))
}

/// The largest `dt |dR/du|` that a step met.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Stiffness(pub(crate) f64);

impl Stiffness {
    /// The number itself.
    pub fn per_step(self) -> f64 {
        self.0
    }

    /// The greater of two.
    #[must_use]
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// A warning if the source acts while a flow with this Courant number crosses one cell. It then
    /// pulls a smeared front to the wrong place (LeVeque and Yee 1990), however short the step.
    pub fn warning(self, courant: f64) -> Option<String> {
        let per_cell = self.0 / courant.abs();
        (courant != 0.0 && per_cell > MOST_STIFFNESS).then(|| {
            format!(
                "the source is stiff on this grid (|dR/du| dx/|v| reaches {per_cell:.2}), so a front may move at the wrong speed; give about {} times as many --cells along the flow, for a shorter step does not help",
                (per_cell / MOST_STIFFNESS).ceil()
            )
        })
    }
}
