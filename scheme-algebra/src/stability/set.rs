//! Sets of real numbers, and how they are found from a test at rational points.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::Poly;
use crate::poly::real_roots;
use crate::rational::{Rational, simplest_between, to_f64};

/// An end of an [`Interval`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct End {
    pub(super) value: Rational,
    pub(super) is_exact: bool,
    pub(super) is_open: bool,
}

impl End {
    pub(crate) fn closed(value: Rational) -> Self {
        Self { value, is_exact: true, is_open: false }
    }

    /// The nearest `f64`.
    pub fn value(&self) -> f64 {
        to_f64(&self.value)
    }

    /// The value, if it is rational and known exactly.
    pub fn exact(&self) -> Option<&Rational> {
        self.is_exact.then_some(&self.value)
    }

    /// Whether the end itself is left out.
    pub fn is_open(&self) -> bool {
        self.is_open
    }
}

impl fmt::Display for End {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.exact() {
            Some(value) => write!(f, "{value}"),
            None => write!(f, "{:.6}", self.value()),
        }
    }
}

/// An interval of real numbers, or a single one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    pub(crate) min: Option<End>,
    pub(crate) max: Option<End>,
}

impl Interval {
    /// The lower end, unless it is unbounded.
    pub fn min(&self) -> Option<&End> {
        self.min.as_ref()
    }

    /// The upper end, unless it is unbounded.
    pub fn max(&self) -> Option<&End> {
        self.max.as_ref()
    }

    /// Both ends as numbers, which may be infinite.
    pub fn bounds(&self) -> (f64, f64) {
        (self.min().map_or(f64::NEG_INFINITY, End::value), self.max().map_or(f64::INFINITY, End::value))
    }

    /// Whether it is a single number.
    pub fn is_point(&self) -> bool {
        self.min.is_some() && self.min == self.max
    }

    /// Whether it holds everything between `low` and `high`, and each of those that is closed.
    /// An end is a number and whether it is closed; `None` is unbounded.
    fn covers(&self, low: Option<(&Rational, bool)>, high: Option<(&Rational, bool)>) -> bool {
        let reaches =
            |end: &Option<End>, wanted: Option<(&Rational, bool)>, outwards: std::cmp::Ordering| match (
                end, wanted,
            ) {
                (None, _) => true,
                (Some(_), None) => false,
                (Some(end), Some((value, closed))) => {
                    end.value.cmp(value) == outwards || (end.value == *value && !(closed && end.is_open))
                }
            };
        reaches(&self.min, low, std::cmp::Ordering::Less)
            && reaches(&self.max, high, std::cmp::Ordering::Greater)
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.min {
            Some(end) if self.is_point() => return write!(f, "{end}"),
            Some(end) => write!(f, "{}{end}", if end.is_open { '(' } else { '[' })?,
            None => f.write_str("(-inf")?,
        }
        match &self.max {
            Some(end) => write!(f, ", {end}{}", if end.is_open { ')' } else { ']' }),
            None => f.write_str(", inf)"),
        }
    }
}

/// Disjoint intervals and single points, ascending.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IntervalSet {
    pub(crate) intervals: Vec<Interval>,
    pub(crate) is_sampled: bool,
}

impl IntervalSet {
    /// The intervals and points.
    pub fn intervals(&self) -> &[Interval] {
        &self.intervals
    }

    /// Whether the set was found by tests at many points, and not proved between them.
    pub fn is_sampled(&self) -> bool {
        self.is_sampled
    }

    /// The first interval that has more than a point above zero.
    pub fn first_positive(&self) -> Option<&Interval> {
        self.intervals
            .iter()
            .find(|interval| !interval.is_point() && interval.max().is_none_or(|end| end.value.is_positive()))
    }

    /// Whether the set holds everything from `low` to `high`. `None` is unbounded.
    pub fn covers(&self, low: Option<&Rational>, high: Option<&Rational>, with_high: bool) -> bool {
        self.intervals
            .iter()
            .any(|interval| interval.covers(low.map(|low| (low, true)), high.map(|high| (high, with_high))))
    }

    /// The set on which `holds` is true, given that it changes only at real roots of `critical`.
    /// At a root that is not rational, `at_irrational` decides, from a number very near it and
    /// whether the set lies to either side.
    pub(crate) fn between_roots(
        critical: &[Poly],
        holds: impl Fn(&Rational) -> bool,
        at_irrational: impl Fn(&Rational, bool) -> bool,
    ) -> Self {
        let roots = real_roots(critical);
        let within = |low: &Rational, high: &Rational| {
            let margin = (high - low) / BigInt::from(4);
            simplest_between(&(low + &margin), &(high - &margin))
        };
        let mut inside =
            holds(&roots.first().map_or_else(Rational::one, |root| root.low.floor() - BigInt::one()));
        let (mut intervals, mut min) = (Vec::new(), None);
        for (i, root) in roots.iter().enumerate() {
            let beyond = roots
                .get(i + 1)
                .map_or_else(|| root.high.ceil() + BigInt::one(), |next| within(&root.high, &next.low));
            let after = holds(&beyond);
            let here = root.exact().map_or_else(|| at_irrational(&root.low, inside || after), &holds);
            let end = Some(End { value: root.low.clone(), is_exact: root.exact().is_some(), is_open: !here });
            if !inside {
                min = end.clone();
            }
            if (inside || here) && !(here && after) {
                intervals.push(Interval { min: min.take(), max: end.clone() });
                min = end;
            }
            inside = after;
        }
        intervals.extend(inside.then_some(Interval { min, max: None }));
        Self { intervals, is_sampled: false }
    }
}

impl fmt::Display for IntervalSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (points, ranges): (Vec<_>, Vec<_>) =
            self.intervals.iter().partition(|interval| interval.is_point());
        let mut parts: Vec<_> = ranges.iter().map(ToString::to_string).collect();
        if !points.is_empty() {
            parts.push(format!(
                "{{{}}}",
                points.iter().map(ToString::to_string).collect::<Vec<_>>().join(", ")
            ));
        }
        let text = if parts.is_empty() { "none".to_owned() } else { parts.join(" and ") };
        f.pad(&if self.is_sampled { text + " (sampled)" } else { text })
    }
}
