//! The functions and operators. Each works on a block of values, so that simple ones use SIMD.

use std::f64::consts::FRAC_PI_2;

use scheme_codegen::syntax::Operator;
use scheme_core::simulation::Interval;

use super::enclosures::{self, abs, at_corners, monotone, monotone_within, wave};

/// Replaces each value on the left. The right has as many values, or one for all.
pub(super) type Combine = fn(&mut [f64], &[f64]);

#[derive(Clone, Copy, Debug)]
pub(super) struct UnaryFunction {
    /// Replaces each value by its image.
    pub apply: fn(&mut [f64]),
    pub enclose: fn(Interval) -> Interval,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct BinaryFunction {
    pub apply: Combine,
    pub enclose: fn(Interval, Interval) -> Interval,
}

#[inline(always)]
fn map(values: &mut [f64], function: impl Fn(f64) -> f64) {
    values.iter_mut().for_each(|value| *value = function(*value));
}

#[inline(always)]
fn zip(left: &mut [f64], right: &[f64], function: impl Fn(f64, f64) -> f64) {
    match *right {
        [b] => map(left, |a| function(a, b)),
        _ => left.iter_mut().zip(right).for_each(|(a, &b)| *a = function(*a, b)),
    }
}

/// 1 or 0, but that no NaN slips by.
#[inline(always)]
fn test(left: &mut [f64], right: &[f64], holds: impl Fn(f64, f64) -> bool) {
    zip(left, right, |a, b| if a.is_nan() || b.is_nan() { f64::NAN } else { holds(a, b).into() });
}

/// The library's is several times slower, and is needed only where the squares leave the range.
fn hypot(a: f64, b: f64) -> f64 {
    let sum = a * a + b * b;
    if (1e-290..1e290).contains(&sum) { sum.sqrt() } else { a.hypot(b) }
}

fn square(x: f64) -> f64 {
    x * x
}

fn fourth_power(x: f64) -> f64 {
    square(square(x))
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

/// A function of one number, and how it is enclosed. With no more said, it is monotone.
macro_rules! unary {
    ($function:expr) => {
        unary!($function, |x| monotone(x, $function))
    };
    ($function:expr, within $domain:expr) => {
        unary!($function, |x| monotone_within(x, $domain, $function))
    };
    ($function:expr, $enclose:expr) => {
        UnaryFunction { apply: |values| map(values, $function), enclose: $enclose }
    };
}

macro_rules! binary {
    ($function:expr, $enclose:expr) => {
        BinaryFunction { apply: |left, right| zip(left, right, $function), enclose: $enclose }
    };
}

const POSITIVE: [f64; 2] = [0.0, f64::INFINITY];

pub(super) const UNARY: &[(&str, UnaryFunction)] = &[
    ("sin", unary!(f64::sin, |x| wave(x, FRAC_PI_2, f64::sin))),
    ("cos", unary!(f64::cos, |x| wave(x, 0.0, f64::cos))),
    ("tan", unary!(f64::tan, enclosures::tan)),
    ("asin", unary!(f64::asin, within [-1.0, 1.0])),
    ("acos", unary!(f64::acos, within [-1.0, 1.0])),
    ("atan", unary!(f64::atan)),
    ("sinh", unary!(f64::sinh)),
    ("cosh", unary!(f64::cosh, |x| monotone(abs(x), f64::cosh))),
    ("tanh", unary!(f64::tanh)),
    ("exp", unary!(f64::exp)),
    ("ln", unary!(f64::ln, within POSITIVE)),
    ("log10", unary!(f64::log10, within POSITIVE)),
    ("sqrt", unary!(f64::sqrt, within POSITIVE)),
    ("abs", unary!(f64::abs, abs)),
    ("floor", unary!(f64::floor)),
    ("ceil", unary!(f64::ceil)),
    ("log", unary!(f64::ln, within POSITIVE)),
    ("sign", unary!(sign)),
    (
        "not",
        UnaryFunction { apply: |values| test(values, &[0.0], |x, zero| x == zero), enclose: enclosures::not },
    ),
];

pub(super) const NEGATIVE: UnaryFunction = unary!(|x| -x);
pub(super) const SQUARE: UnaryFunction = unary!(square, |x| monotone(abs(x), square));
pub(super) const CUBE: UnaryFunction = unary!(|x| x * x * x);
pub(super) const FOURTH_POWER: UnaryFunction = unary!(fourth_power, |x| monotone(abs(x), fourth_power));
pub(super) const POWER: BinaryFunction = binary!(f64::powf, enclosures::power);

/// Unlike `f64::min` and `f64::max`, these let no NaN slip by.
pub(super) const BINARY: &[(&str, BinaryFunction)] = &[
    ("min", binary!(|a, b| if a < b || a.is_nan() { a } else { b }, |a, b| at_corners(a, b, f64::min))),
    ("max", binary!(|a, b| if a > b || a.is_nan() { a } else { b }, |a, b| at_corners(a, b, f64::max))),
    ("atan2", binary!(f64::atan2, enclosures::atan2)),
    ("hypot", binary!(hypot, |a, b| at_corners(abs(a), abs(b), hypot))),
    ("mod", binary!(f64::rem_euclid, enclosures::modulo)),
    ("pow", POWER),
];

pub(super) fn of_operator(operator: Operator) -> Combine {
    match operator {
        Operator::Add => |left, right| zip(left, right, |a, b| a + b),
        Operator::Subtract => |left, right| zip(left, right, |a, b| a - b),
        Operator::Multiply => |left, right| zip(left, right, |a, b| a * b),
        Operator::Divide => |left, right| zip(left, right, |a, b| a / b),
        Operator::Less => |left, right| test(left, right, |a, b| a < b),
        Operator::LessOrEqual => |left, right| test(left, right, |a, b| a <= b),
        Operator::Greater => |left, right| test(left, right, |a, b| a > b),
        Operator::GreaterOrEqual => |left, right| test(left, right, |a, b| a >= b),
        Operator::Equal => |left, right| test(left, right, |a, b| a == b),
        Operator::Unequal => |left, right| test(left, right, |a, b| a != b),
        Operator::And => |left, right| test(left, right, |a, b| a != 0.0 && b != 0.0),
        Operator::Or => |left, right| test(left, right, |a, b| a != 0.0 || b != 0.0),
    }
}
