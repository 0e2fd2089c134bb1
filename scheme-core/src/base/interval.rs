//! Ranges of numbers, by which a function is bounded over a whole region.

/// The numbers from `low` to `high`. It is not rounded outwards, so it guides a search and proves nothing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    low: f64,
    high: f64,
}

impl From<f64> for Interval {
    fn from(value: f64) -> Self {
        Self::new(value, value)
    }
}

impl Interval {
    /// Every number.
    pub const ALL: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// Between two numbers, in either order. If one is NaN, nothing is known, and it is [`Self::ALL`].
    pub fn new(one: f64, other: f64) -> Self {
        if one.is_nan() || other.is_nan() {
            return Self::ALL;
        }
        Self { low: one.min(other), high: one.max(other) }
    }

    /// The least number.
    pub fn low(self) -> f64 {
        self.low
    }

    /// The greatest number.
    pub fn high(self) -> f64 {
        self.high
    }

    /// Whether a number is within it.
    pub fn contains(self, value: f64) -> bool {
        (self.low..=self.high).contains(&value)
    }

    /// The least that holds both.
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The greatest size.
    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub(crate) fn width(self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn middle(self) -> f64 {
        self.low.midpoint(self.high)
    }

    pub(crate) fn halves(self) -> [Self; 2] {
        [Self::new(self.low, self.middle()), Self::new(self.middle(), self.high)]
    }

    /// The number that is this share of the way along.
    pub(crate) fn at(self, share: f64) -> f64 {
        if share == 1.0 { self.high } else { self.low + share * self.width() }
    }

    /// How far it reaches beyond another, or 0.
    pub(crate) fn excess_over(self, other: Self) -> f64 {
        (self.high - other.high).max(other.low - self.low).max(0.0)
    }
}
