//! Expressions as a person would write them: no term of zero, no factor of one, and signs between the terms.

use num_traits::{One, Signed, Zero};
use scheme_algebra::Rational;
use scheme_codegen::languages::program::{Expr, Statement};

pub(super) fn integer(value: i32) -> Expr {
    Expr::Constant(Rational::from_integer(value.into()))
}

/// Such as `m2` for -2.
pub(super) fn offset_name(offset: i32) -> String {
    match offset {
        0 => "0".into(),
        ..0 => format!("m{}", -offset),
        _ => format!("p{offset}"),
    }
}

/// Whether it has a minus sign, and the rest.
fn unsigned(value: Expr) -> (bool, Expr) {
    match value {
        Expr::Constant(value) => (value.is_negative(), Expr::Constant(value.abs())),
        Expr::Negative(size) => (true, *size),
        other => (false, other),
    }
}

pub(super) fn negated(value: Expr) -> Expr {
    match value {
        Expr::Constant(value) => Expr::Constant(-value),
        Expr::Negative(size) => *size,
        other => -other,
    }
}

fn signed(is_negative: bool, size: Expr) -> Expr {
    if is_negative { negated(size) } else { size }
}

pub(super) fn product(left: Expr, right: Expr) -> Expr {
    let (is_left_negative, left) = unsigned(left);
    let (is_right_negative, right) = unsigned(right);
    let size = match (left, right) {
        (Expr::Constant(left), Expr::Constant(right)) => Expr::Constant(left * right),
        (Expr::Constant(zero), _) | (_, Expr::Constant(zero)) if zero.is_zero() => integer(0),
        (Expr::Constant(one), other) | (other, Expr::Constant(one)) if one.is_one() => other,
        (left, right) => left * right,
    };
    signed(is_left_negative != is_right_negative, size)
}

pub(super) fn quotient(top: Expr, bottom: Expr) -> Expr {
    let (is_top_negative, top) = unsigned(top);
    let (is_bottom_negative, bottom) = unsigned(bottom);
    let size = if top == integer(0) || bottom == integer(1) { top } else { top / bottom };
    signed(is_top_negative != is_bottom_negative, size)
}

pub(super) fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
    let add = |sum: Expr, term: Expr| match unsigned(term) {
        (true, size) => sum - size,
        (false, size) => sum + size,
    };
    terms.into_iter().filter(|term| *term != integer(0)).reduce(add).unwrap_or_else(|| integer(0))
}

pub(super) fn difference(left: Expr, right: Expr) -> Expr {
    sum([left, negated(right)])
}

/// The sum of values times their exact weights.
pub(super) fn weighted<'a>(terms: impl IntoIterator<Item = (&'a Rational, Expr)>) -> Expr {
    sum(terms.into_iter().map(|(weight, value)| product(Expr::Constant(weight.clone()), value)))
}

/// Statements that name the values on the way to a result.
#[derive(Default)]
pub(super) struct Working(Vec<Statement>);

impl Working {
    pub fn push(&mut self, statement: Statement) {
        self.0.push(statement);
    }

    pub fn comment(&mut self, text: &str) {
        self.push(Statement::Comment(text.into()));
    }

    /// The value under this name, unless it is as short as that already.
    pub fn named(&mut self, name: impl Into<String>, value: Expr) -> Expr {
        let (is_negative, size) = unsigned(value);
        if matches!(size, Expr::Constant(_) | Expr::Name(_) | Expr::Element(..)) {
            return signed(is_negative, size);
        }
        let name = name.into();
        self.push(Statement::Let(name.clone(), signed(is_negative, size)));
        Expr::Name(name)
    }

    /// The statements, but for the names that nothing reads and the comments that are left with nothing.
    pub fn finish(self) -> Vec<Statement> {
        let read = std::cell::RefCell::new(std::collections::HashSet::new());
        let mut kept = Vec::new();
        for statement in self.0.into_iter().rev() {
            let is_needed = match &statement {
                Statement::Let(name, _) => read.borrow().contains(name),
                Statement::Comment(_) => !matches!(kept.last(), None | Some(Statement::Comment(_))),
                _ => true,
            };
            if is_needed {
                statement.any(&|expr| {
                    read.borrow_mut().extend(expr.variable().map(String::from));
                    false
                });
                kept.push(statement);
            }
        }
        kept.reverse();
        kept
    }
}
