//! How a function that a user gave changes in time, and how well steps sample it.

use crate::base::function::TIME;
use crate::base::{Function, Interval};

/// A span of time is examined in so many parts.
const PARTS: usize = 8;
/// A value stands out if it passes the samples by these shares of their spread and of their size.
const MARGINS: [f64; 2] = [0.25, 0.01];
/// The most spans that are examined in one call.
const BUDGET: usize = 20_000;
/// A span that is this share of the time at its end cannot be halved to any purpose.
const SHORTEST: f64 = 1e-13;
/// Simpson's rule has settled if halving its step changes the mean by this share of the size.
const SETTLED: f64 = 1e-4;
/// A span is halved this often, at most, for Simpson's rule to settle.
const MOST_HALVINGS: u32 = 16;

/// A function of time that follows one of place and time over a region: its range there.
pub(crate) struct History {
    function: Function,
    region: [Interval; 3],
}

/// One number that follows both ends of a range. It is lopsided, so that a pattern of both signs shows.
fn level(range: Interval) -> f64 {
    Some(0.75 * range.high() + 0.25 * range.low()).filter(|level| level.is_finite()).unwrap_or(0.0)
}

/// The search of a span of time for bursts that samples would miss.
pub(crate) struct BurstSearch {
    /// The greatest size that has been met.
    size: f64,
    budget: usize,
}

impl BurstSearch {
    pub fn new() -> Self {
        Self { size: 0.0, budget: BUDGET }
    }

    /// Whether it gave up, and so may have missed something.
    pub fn is_spent(&self) -> bool {
        self.budget == 0
    }

    /// Whether the function rises and falls within the span, or jumps more than once, so that samples might miss what it does.
    pub fn finds_burst(&mut self, history: &History, span: Interval) -> bool {
        if self.is_spent() || span.width() <= SHORTEST * span.magnitude() {
            return false;
        }
        self.budget -= 1;
        let times: [f64; PARTS + 1] = std::array::from_fn(|i| span.at(i as f64 / PARTS as f64));
        let samples = times.map(|time| history.over(time.into()));
        let levels = samples.map(level);
        let spread = levels.into_iter().map(Interval::from).fold(levels[0].into(), Interval::union);
        self.size = self.size.max(spread.magnitude());
        let margin = MARGINS[0] * spread.width() + MARGINS[1] * self.size;
        let variation: f64 = levels.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        let hides_peak = |part: usize| {
            let range = history.over(Interval::new(times[part], times[part + 1]));
            range.magnitude().is_finite()
                && range.excess_over(samples[part].union(samples[part + 1])) > margin
        };
        let rises = levels.windows(2).filter(|pair| pair[1] != pair[0]).count();
        let is_staircase = (2..PARTS).contains(&rises) && spread.width() > MARGINS[1] * self.size;
        is_staircase || variation - (levels[PARTS] - levels[0]).abs() > margin || (0..PARTS).any(hides_peak)
    }

    /// Cuts a span into pieces that hide no burst of any of the functions, and visits them in order.
    pub fn pieces<E>(
        &mut self,
        histories: &[History],
        span: Interval,
        visit: &mut dyn FnMut(Interval) -> Result<(), E>,
    ) -> Result<(), E> {
        if !histories.iter().any(|history| self.finds_burst(history, span)) {
            return visit(span);
        }
        span.halves().into_iter().try_for_each(|half| self.pieces(histories, half, visit))
    }
}

/// How the midpoint rule compares with the integral, over some steps.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sampled {
    /// The sum of the sizes of the steps' errors.
    pub error: f64,
    /// The integral of the function's size.
    pub size: f64,
    /// The same, of its departure from its value at t = 0.
    pub departure: f64,
}

impl std::ops::Add for Sampled {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            error: self.error + other.error,
            size: self.size + other.size,
            departure: self.departure + other.departure,
        }
    }
}

impl History {
    /// `None` if the function is steady.
    pub fn of(function: &Function, region: [Interval; 3]) -> Option<Self> {
        function.depends_on(TIME).then(|| Self { function: function.clone(), region })
    }

    /// What the function can be during a span of time.
    pub fn over(&self, span: Interval) -> Interval {
        let [x, y, z] = self.region;
        self.function.estimate([x, y, z, span])
    }

    /// When to look at its shape: at its peak, and at other times when it is not far less.
    pub fn active_times(&self, span: Interval) -> Vec<f64> {
        let peak = self.peak(span);
        let size = |time: f64| self.over(time.into()).magnitude();
        // No period divides these shares.
        let others = [0.37, 0.83].map(|share| span.at(share));
        [peak].into_iter().chain(others.into_iter().filter(|&time| size(time) >= 0.1 * size(peak))).collect()
    }

    fn level_at(&self, time: f64) -> f64 {
        level(self.over(time.into()))
    }

    /// A time at which the function is at its largest, or nearly.
    pub fn peak(&self, span: Interval) -> f64 {
        let mut peak = span.low();
        let mut largest = 0.0;
        let mut visit = |piece: Interval| {
            for time in (0..=PARTS).map(|i| piece.at(i as f64 / PARTS as f64)) {
                let size = self.over(time.into()).magnitude();
                if size > largest && size.is_finite() {
                    peak = time;
                    largest = size;
                }
            }
            Ok::<(), std::convert::Infallible>(())
        };
        let Ok(()) = BurstSearch::new().pieces(std::slice::from_ref(self), span, &mut visit);
        peak
    }

    /// The mean over a span by Simpson's rule, and whether that has settled.
    fn simpson(&self, span: Interval, size: f64) -> (f64, bool) {
        let [a, b, c, d, e] = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| self.level_at(span.at(share)));
        let coarse = (a + 4.0 * c + e) / 6.0;
        let fine = (a + 4.0 * (b + d) + 2.0 * c + e) / 12.0;
        (fine, (fine - coarse).abs() <= SETTLED * size)
    }

    /// Visits the pieces of a span, each with the function's mean there.
    fn integrate(
        &self,
        span: Interval,
        halvings: u32,
        search: &mut BurstSearch,
        visit: &mut dyn FnMut(Interval, f64),
    ) {
        let has_burst = search.finds_burst(self, span);
        let (mean, is_settled) = self.simpson(span, search.size);
        if !has_burst && (is_settled || halvings == MOST_HALVINGS || search.is_spent()) {
            return visit(span, mean);
        }
        let halvings = if has_burst { 0 } else { halvings + 1 };
        span.halves().into_iter().for_each(|half| self.integrate(half, halvings, search, visit));
    }

    /// How well it is sampled at the middles of `count` steps of `dt` from `start`.
    pub fn sampled(&self, start: f64, dt: f64, count: u64) -> Sampled {
        self.sampled_within(start, dt, count, &mut BurstSearch::new())
    }

    fn sampled_within(&self, start: f64, dt: f64, count: u64, search: &mut BurstSearch) -> Sampled {
        let span = Interval::new(start, start + dt * count as f64);
        // What is smooth over many steps is well sampled by each.
        let is_smooth = count >= PARTS as u64
            && !search.finds_burst(self, span)
            && (self.simpson(span, search.size).1 || search.is_spent());
        if count > 1 && !is_smooth {
            let first = count / 2;
            return self.sampled_within(start, dt, first, search)
                + self.sampled_within(start + dt * first as f64, dt, count - first, search);
        }
        let initial = self.level_at(0.0);
        let mut integral = 0.0;
        let mut sampled = Sampled::default();
        self.integrate(span, 0, search, &mut |piece, mean| {
            integral += piece.width() * mean;
            sampled.size += piece.width() * mean.abs();
            sampled.departure += piece.width() * (mean - initial).abs();
        });
        if !is_smooth && !search.is_spent() {
            sampled.error = (dt * self.level_at(span.middle()) - integral).abs();
        }
        sampled
    }
}
