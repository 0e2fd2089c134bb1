//! A set found by tests at many points, where proving it would take too long.

use std::cell::Cell;
use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{End, Interval, IntervalSet};
use crate::rational::{Rational, ratio};

/// Roughly the nanoseconds to be spent on exact tests: at the samples, on one end, and on all its ends.
const SAMPLES_BUDGET: u64 = 300_000_000;
const END_BUDGET: u64 = 100_000_000;
const ENDS_BUDGET: u64 = 1_000_000_000;

/// Sixteenths near zero, quarters out to `reach`, and then doublings. Halves would not do: they can
/// all be exact shifts of a three-level scheme that is unstable between them.
pub(super) fn samples(reach: i32, unbounded: bool) -> Vec<Rational> {
    let mut positive: Vec<_> = (1..=32).map(|i| ratio(i, 16)).collect();
    let last_half = 2 * i64::from(reach.max(3)) + 1;
    positive.extend((5..=last_half).flat_map(|i| [ratio(2 * i - 1, 4), ratio(i, 2)]));
    positive.extend(
        (1..=if unbounded { 10 } else { 0 }).map(|doublings| ratio((last_half << doublings) * 2 + 1, 4)),
    );
    let negative = positive.iter().rev().map(|value| -value);
    negative.chain([Rational::zero()]).chain(positive.iter().cloned()).collect()
}

/// A property of numbers.
pub(super) struct Test<'a> {
    may_hold: &'a dyn Fn(&Rational) -> bool,
    confirm: &'a dyn Fn(&Rational) -> bool,
    cost: u64,
    spent: Cell<u64>,
}

impl<'a> Test<'a> {
    /// `may_hold` is quick, and true wherever the property is. There `confirm` decides, in roughly
    /// `cost` nanoseconds.
    pub fn new(
        may_hold: &'a dyn Fn(&Rational) -> bool,
        confirm: &'a dyn Fn(&Rational) -> bool,
        cost: u64,
    ) -> Self {
        Self { may_hold, confirm, cost, spent: Cell::new(0) }
    }

    fn holds(&self, value: &Rational) -> bool {
        (self.may_hold)(value) && {
            self.spent.update(|spent| spent + self.cost);
            (self.confirm)(value)
        }
    }

    /// The set on which it holds, judged at the ascending `samples`, with each change between two of
    /// them located by bisection. A run that reaches the last sample is taken to go on for ever,
    /// and so is one that reaches a negative first sample.
    pub fn sampled(&self, samples: &[Rational]) -> IntervalSet {
        let interval = |&(first, last): &(usize, usize)| {
            // Once the budget is spent, a run ends at its last samples, and so is understated.
            let is_spent = self.spent.get() > ENDS_BUDGET;
            let end = |inside: usize, outside: &Rational| match is_spent {
                true => End::closed(samples[inside].clone()),
                false => self.edge(&samples[inside], outside),
            };
            let min = match first {
                0 => (!samples[0].is_negative()).then(|| End::closed(samples[0].clone())),
                _ => Some(end(first, &samples[first - 1])),
            };
            let max = samples.get(last + 1).map(|next| end(last, next));
            (first, Interval { min, max })
        };
        let found: BTreeMap<_, _> = runs(&self.verdicts(samples), samples).iter().map(interval).collect();
        IntervalSet { intervals: found.into_values().collect(), is_sampled: true }
    }

    /// Where it may hold at more samples than can be afforded, two that are near and agree speak for
    /// those between them.
    fn verdicts(&self, samples: &[Rational]) -> Vec<bool> {
        let mut verdicts: Vec<_> = samples.iter().map(self.may_hold).collect();
        let open = verdicts.iter().filter(|&&may| may).count() as u64;
        let widest_gap = (open * self.cost).div_ceil(SAMPLES_BUDGET).max(1) as usize;
        let whole_runs = runs(&verdicts, samples);
        let mut pending = whole_runs.clone();
        for &(first, last) in &pending {
            verdicts[first] = (self.confirm)(&samples[first]);
            verdicts[last] = if first == last { verdicts[first] } else { (self.confirm)(&samples[last]) };
        }
        while let Some((first, last)) = pending.pop() {
            let (gap, verdict) = (last - first, verdicts[first]);
            // The ends of an open interval fail, and say nothing of what lies between them.
            let may_be_open = !verdict && whole_runs.contains(&(first, last));
            if gap <= widest_gap && verdict == verdicts[last] && !may_be_open {
                verdicts[first..last].fill(verdict);
            } else if gap > 1 {
                let middle = first + gap / 2;
                verdicts[middle] = (self.confirm)(&samples[middle]);
                pending.extend([(first, middle), (middle, last)]);
            }
        }
        verdicts
    }

    /// Where it changes between a point at which it holds and one at which it does not: to seven
    /// decimals, or to four if the test is costly.
    fn edge(&self, inside: &Rational, outside: &Rational) -> End {
        let parts = if 20 * self.cost <= END_BUDGET { 10_000_000 } else { 10_000 };
        let step = ratio(if inside < outside { 1 } else { -1 }, parts);
        let after = |steps: &BigInt| inside + &step * steps;
        let (mut good, mut bad) = (BigInt::one(), ((outside - inside) / &step).to_integer() - 1);
        // Most ends are samples themselves, which one test shows.
        if !self.holds(&after(&good)) {
            return End::closed(inside.clone());
        }
        if self.holds(&after(&bad)) {
            return End { value: outside.clone(), is_exact: true, is_open: true };
        }
        while &good + 1 < bad {
            let middle: BigInt = (&good + &bad) / 2;
            (good, bad) = if self.holds(&after(&middle)) { (middle, bad) } else { (good, middle) };
        }
        End { value: after(&good), is_exact: false, is_open: false }
    }
}

/// The first and last index of each run of `true`. Those nearest zero matter most, and come first.
fn runs(verdicts: &[bool], samples: &[Rational]) -> Vec<(usize, usize)> {
    let mut end = 0;
    let span = |run: &[bool]| {
        end += run.len();
        run[0].then(|| (end - run.len(), end - 1))
    };
    let mut runs: Vec<_> = verdicts.chunk_by(|a, b| a == b).filter_map(span).collect();
    runs.sort_by_cached_key(|&(first, last)| {
        Rational::zero().clamp(samples[first].clone(), samples[last].clone()).abs()
    });
    runs
}
