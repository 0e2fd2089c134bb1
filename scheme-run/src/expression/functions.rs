//! The functions and operators. Each works on a block of values, so that simple ones use SIMD.

use scheme_codegen::syntax::Operator;

/// Replaces each value by its image.
pub(super) type Unary = fn(&mut [f64]);
/// Replaces each value on the left. The right has as many values, or one for all.
pub(super) type Binary = fn(&mut [f64], &[f64]);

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

macro_rules! methods {
    ($($name:ident)*; $($more:expr),* $(,)?) => {
        &[$((stringify!($name), |values| map(values, f64::$name)),)* $($more),*]
    };
}

pub(super) const UNARY: &[(&str, Unary)] = methods![
    sin cos tan asin acos atan sinh cosh tanh exp ln log10 sqrt abs floor ceil;
    ("log", |values| map(values, f64::ln)),
    ("sign", |values| map(values, |x| if x == 0.0 { 0.0 } else { x.signum() })),
    ("not", |values| test(values, &[0.0], |x, zero| x == zero)),
];

pub(super) const NEGATIVE: Unary = |values| map(values, |x| -x);
pub(super) const SQUARE: Unary = |values| map(values, |x| x * x);
pub(super) const CUBE: Unary = |values| map(values, |x| x * x * x);
pub(super) const FOURTH_POWER: Unary = |values| map(values, |x| (x * x) * (x * x));
pub(super) const POWER: Binary = |left, right| zip(left, right, f64::powf);

/// Unlike `f64::min` and `f64::max`, these let no NaN slip by.
pub(super) const BINARY: &[(&str, Binary)] = &[
    ("min", |left, right| zip(left, right, |a, b| if a < b || a.is_nan() { a } else { b })),
    ("max", |left, right| zip(left, right, |a, b| if a > b || a.is_nan() { a } else { b })),
    ("atan2", |left, right| zip(left, right, f64::atan2)),
    ("hypot", |left, right| zip(left, right, hypot)),
    ("mod", |left, right| zip(left, right, f64::rem_euclid)),
    ("pow", POWER),
];

pub(super) fn of_operator(operator: Operator) -> Binary {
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
