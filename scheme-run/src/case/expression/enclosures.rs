//! Interval arithmetic: what a function can be while its arguments stay within ranges.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use scheme_codegen::syntax::Operator;
use scheme_core::simulation::Interval;

/// Of a function that only rises, or only falls.
pub(super) fn monotone(x: Interval, function: fn(f64) -> f64) -> Interval {
    Interval::new(function(x.low()), function(x.high()))
}

/// The same, where the function is defined only from `low` to `high`.
pub(super) fn monotone_within(x: Interval, [low, high]: [f64; 2], function: fn(f64) -> f64) -> Interval {
    Interval::new(function(x.low().clamp(low, high)), function(x.high().clamp(low, high)))
}

pub(super) fn abs(x: Interval) -> Interval {
    if x.contains(0.0) { Interval::new(0.0, x.magnitude()) } else { monotone(x, f64::abs) }
}

/// Whether it holds `phase` plus a whole number of periods.
fn meets(x: Interval, phase: f64, period: f64) -> bool {
    ((x.low() - phase) / period).ceil() * period + phase <= x.high()
}

/// Of a sine or a cosine, which has a crest at `crest`.
pub(super) fn wave(x: Interval, crest: f64, function: fn(f64) -> f64) -> Interval {
    let ends = monotone(x, function);
    let low = if meets(x, crest + PI, TAU) { -1.0 } else { ends.low() };
    let high = if meets(x, crest, TAU) { 1.0 } else { ends.high() };
    Interval::new(low, high)
}

pub(super) fn tan(x: Interval) -> Interval {
    if meets(x, FRAC_PI_2, PI) { Interval::ALL } else { monotone(x, f64::tan) }
}

/// Of a function that is monotone in each argument while the other is held.
pub(super) fn at_corners(a: Interval, b: Interval, function: fn(f64, f64) -> f64) -> Interval {
    let along = |a: f64| Interval::new(function(a, b.low()), function(a, b.high()));
    along(a.low()).union(along(a.high()))
}

pub(super) fn multiply(a: Interval, b: Interval) -> Interval {
    // An infinite end stands for a number that is not known, and 0 times that is 0.
    at_corners(a, b, |a, b| if a == 0.0 || b == 0.0 { 0.0 } else { a * b })
}

pub(super) fn power(base: Interval, exponent: Interval) -> Interval {
    let mut range = at_corners(base, exponent, f64::powf);
    if base.contains(0.0) {
        range = range.union(at_corners(Interval::new(-0.0, 0.0), exponent, f64::powf));
    }
    if base.low() < 0.0 && exponent.low() < 0.0 && base.contains(0.0) { Interval::ALL } else { range }
}

pub(super) fn atan2(y: Interval, x: Interval) -> Interval {
    if y.contains(0.0) && x.low() <= 0.0 { Interval::new(-PI, PI) } else { at_corners(y, x, f64::atan2) }
}

pub(super) fn modulo(x: Interval, period: Interval) -> Interval {
    let ends = [x.low(), x.high()].map(|end| end.rem_euclid(period.low()));
    let is_in_one_turn =
        period.low() == period.high() && x.high() - x.low() < period.magnitude() && ends[0] <= ends[1];
    if is_in_one_turn { Interval::new(ends[0], ends[1]) } else { Interval::new(0.0, period.magnitude()) }
}

fn equal(a: Interval, b: Interval) -> Interval {
    let is_possible = a.low() <= b.high() && b.low() <= a.high();
    let is_sure = a == b && a.low() == a.high();
    Interval::new(is_sure.into(), is_possible.into())
}

pub(super) fn not(x: Interval) -> Interval {
    equal(x, 0.0.into())
}

pub(super) fn of_operator(operator: Operator, a: Interval, b: Interval) -> Interval {
    match operator {
        Operator::Add => Interval::new(a.low() + b.low(), a.high() + b.high()),
        Operator::Subtract => Interval::new(a.low() - b.high(), a.high() - b.low()),
        Operator::Multiply => multiply(a, b),
        Operator::Divide if b.contains(0.0) => Interval::ALL,
        Operator::Divide => at_corners(a, b, |a, b| a / b),
        Operator::Less => at_corners(a, b, |a, b| (a < b).into()),
        Operator::LessOrEqual => at_corners(a, b, |a, b| (a <= b).into()),
        Operator::Greater => at_corners(a, b, |a, b| (a > b).into()),
        Operator::GreaterOrEqual => at_corners(a, b, |a, b| (a >= b).into()),
        Operator::Equal => equal(a, b),
        Operator::Unequal => not(equal(a, b)),
        Operator::And => multiply(not(not(a)), not(not(b))),
        Operator::Or => not(multiply(not(a), not(b))),
    }
}
