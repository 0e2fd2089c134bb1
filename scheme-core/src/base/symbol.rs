//! A number that records what is done to it, so that running a limiter writes it down.

use std::cell::RefCell;
use std::ops::{Add, Div, Mul, Neg, Sub};

use scheme_algebra::Rational;
use scheme_codegen::languages::program::{Builtin, Expr, Operator, Statement};

use super::number::{Constant, Number, Real};

#[derive(Clone, Debug, PartialEq)]
enum Operation {
    Leaf(Expr),
    /// The open end of a range. It drops out of every minimum or maximum, and is never printed.
    Infinite {
        is_positive: bool,
    },
    /// Its operand, under a name.
    Named(String),
    Negative,
    Binary(Operator),
    Builtin(Builtin),
    IfLess,
}

#[derive(Clone, Debug, PartialEq)]
struct Node {
    operation: Operation,
    operands: Vec<usize>,
}

/// The operations so far, each after its operands. Equal ones are recorded once.
#[derive(Debug, Default)]
pub(crate) struct Tape(RefCell<Vec<Node>>);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbol<'a> {
    tape: &'a Tape,
    index: usize,
}

impl Tape {
    pub fn leaf(&self, expr: Expr) -> Symbol<'_> {
        self.record(Operation::Leaf(expr), &[])
    }

    fn record(&self, operation: Operation, operands: &[Symbol]) -> Symbol<'_> {
        let node = Node { operation, operands: operands.iter().map(|symbol| symbol.index).collect() };
        let mut nodes = self.0.borrow_mut();
        let index = nodes.iter().position(|known| *known == node).unwrap_or_else(|| {
            nodes.push(node);
            nodes.len() - 1
        });
        Symbol { tape: self, index }
    }
}

impl<'a> Symbol<'a> {
    /// The same value, which gets a statement of its own if it is used.
    pub fn named(self, name: impl Into<String>) -> Self {
        self.tape.record(Operation::Named(name.into()), &[self])
    }

    fn node(self) -> Node {
        self.tape.0.borrow()[self.index].clone()
    }

    /// Whether it is positive, if it is infinite.
    fn infinity(self) -> Option<bool> {
        if let Operation::Infinite { is_positive } = self.node().operation { Some(is_positive) } else { None }
    }

    fn is_zero(self) -> bool {
        self.index == self.splat(0.0).index
    }

    fn binary(self, operator: Operator, other: Self) -> Self {
        match (operator, self.infinity(), other.infinity()) {
            (_, Some(_), _) => self,
            // What multiplies the room up to a bound is a share of a cell, and so is not negative.
            (Operator::Add | Operator::Multiply, _, Some(_)) => other,
            (Operator::Subtract, _, Some(_)) => -other,
            (Operator::Add | Operator::Subtract, ..) if other.is_zero() => self,
            _ => self.tape.record(Operation::Binary(operator), &[self, other]),
        }
    }

    fn extreme(self, builtin: Builtin, other: Self) -> Self {
        let wins = |is_positive: bool| is_positive == (builtin == Builtin::Max);
        match (self.infinity().map(wins), other.infinity().map(wins)) {
            (Some(true), _) | (_, Some(false)) => self,
            (Some(false), _) | (_, Some(true)) => other,
            _ => self.builtin(builtin, &[self, other]),
        }
    }

    fn builtin(self, builtin: Builtin, operands: &[Self]) -> Self {
        self.tape.record(Operation::Builtin(builtin), operands)
    }

    /// Statements that return this value, or `None` if it needs a number that is not finite.
    /// What is used twice, or nested deeply, is given a name.
    pub fn statements(self) -> Option<Vec<Statement>> {
        const DEEPEST: usize = 3;
        let nodes = self.tape.0.borrow();
        let mut uses = vec![0; self.index + 1];
        uses[self.index] = 1;
        for index in (0..=self.index).rev() {
            if uses[index] > 0 {
                nodes[index].operands.iter().for_each(|&operand| uses[operand] += 1);
            }
        }
        let mut statements = Vec::new();
        let mut temporaries = 0;
        let mut values: Vec<(Expr, usize)> = Vec::new();
        for (node, &uses) in nodes.iter().zip(&uses) {
            if uses == 0 {
                values.push((Expr::name(""), 0));
                continue;
            }
            let parts: Vec<_> = node.operands.iter().map(|&operand| values[operand].0.clone()).collect();
            let is_call = matches!(node.operation, Operation::Builtin(_) | Operation::IfLess);
            let depth = node.operands.iter().map(|&operand| values[operand].1).max().unwrap_or(0)
                + usize::from(is_call);
            let will_be_named = |user: &Node| {
                matches!(user.operation, Operation::Named(_)) && user.operands == [values.len()]
            };
            let value = match &node.operation {
                Operation::Leaf(expr) => expr.clone(),
                Operation::Infinite { .. } => return None,
                Operation::Named(_) => parts[0].clone(),
                Operation::Negative => -parts[0].clone(),
                Operation::Binary(operator) => Expr::Binary(*operator, parts.try_into().ok()?),
                Operation::Builtin(builtin) => Expr::Builtin(*builtin, parts),
                Operation::IfLess => Expr::IfLess(parts.try_into().ok()?),
            };
            let name = match &node.operation {
                Operation::Named(name) => Some(name.clone()),
                Operation::Leaf(_) => None,
                _ => (uses > 1 || depth >= DEEPEST && !nodes.iter().any(will_be_named)).then(|| {
                    temporaries += 1;
                    format!("t{temporaries}")
                }),
            };
            values.push(match name {
                Some(name) => {
                    statements.push(Statement::Let(name.clone(), value));
                    (Expr::name(name), 0)
                }
                None => (value, depth),
            });
        }
        statements.push(Statement::Return(values.pop()?.0));
        Some(statements)
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $operator:ident),*) => {$(
        impl $trait for Symbol<'_> {
            type Output = Self;
            fn $method(self, other: Self) -> Self {
                self.binary(Operator::$operator, other)
            }
        }
    )*};
}

operators!(Add add Add, Sub sub Subtract, Mul mul Multiply, Div div Divide);

impl Neg for Symbol<'_> {
    type Output = Self;
    fn neg(self) -> Self {
        match self.infinity() {
            Some(is_positive) => self.tape.record(Operation::Infinite { is_positive: !is_positive }, &[]),
            None => self.tape.record(Operation::Negative, &[self]),
        }
    }
}

impl Number for Symbol<'_> {
    fn constant(&self, value: Constant) -> Self {
        self.tape.leaf(Expr::Constant(value.exact()))
    }
}

impl Real for Symbol<'_> {
    fn splat(self, value: f64) -> Self {
        match Rational::from_float(value) {
            Some(exact) => self.tape.leaf(Expr::Constant(exact)),
            None => self.tape.record(Operation::Infinite { is_positive: value > 0.0 }, &[]),
        }
    }

    fn min(self, other: Self) -> Self {
        self.extreme(Builtin::Min, other)
    }

    fn max(self, other: Self) -> Self {
        self.extreme(Builtin::Max, other)
    }

    fn abs(self) -> Self {
        self.builtin(Builtin::Abs, &[self])
    }

    fn sqrt(self) -> Self {
        self.builtin(Builtin::Sqrt, &[self])
    }

    /// The code that is written must serve all data, so it takes no shortcut.
    fn any_less(self, _: Self) -> bool {
        true
    }

    fn copysign(self, sign: Self) -> Self {
        self.builtin(Builtin::CopySign, &[self, sign])
    }

    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    fn if_less(self, other: Self, then: Self, otherwise: Self) -> Self {
        let tape = self.tape;
        let one = self.splat(1.0);
        let choose = |then, otherwise| tape.record(Operation::IfLess, &[self, other, then, otherwise]);
        // Fortran and NumPy work out both choices, and would trap or warn at 0/0 in the unused one.
        let then = match then.node() {
            Node { operation: Operation::Binary(Operator::Divide), operands } => {
                let [top, bottom] = [0, 1].map(|i| Symbol { tape, index: operands[i] });
                top / choose(bottom, one)
            }
            _ => then,
        };
        choose(then, otherwise)
    }
}
