//! An expression as a tree, and its value on a block of points.

use scheme_codegen::syntax::Operator;
use scheme_core::simulation::Interval;

use super::enclosures;
use super::functions::{BinaryFunction, Combine, UnaryFunction, of_operator};

/// Each extracted part takes memory for a block of cells.
const MOST_PARTS: usize = 64;

#[derive(Clone, Debug)]
pub(super) enum Node {
    Number(f64),
    Variable(usize),
    Unary(UnaryFunction, Box<Node>),
    Binary(BinaryFunction, Box<[Node; 2]>),
    /// Operations from left to right. Being flat, a long sum nests no deeper.
    Chain(Box<Node>, Vec<(Operator, Node)>),
    If(Box<[Node; 3]>),
}

/// Applies `function` to the first `length` values of `left`, and returns how many it then has.
fn combine(function: Combine, left: &mut [f64], length: usize, right: &[f64]) -> usize {
    let first = left[0];
    let longer = length.max(right.len());
    left[length..longer].fill(first);
    function(&mut left[..longer], right);
    longer
}

fn is_comparison(operator: Operator) -> bool {
    use Operator::*;
    matches!(operator, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | Unequal)
}

impl Node {
    /// Fills `out` with the values at the points from `start` on, and returns how many it wrote. A
    /// single value stands for all, so what does not vary along a line is worked out once.
    /// `spare` has [`height`](Self::height) times the room of `out`.
    pub fn evaluate(&self, inputs: &[&[f64]], start: usize, out: &mut [f64], spare: &mut [f64]) -> usize {
        let of = |node: &Self, out: &mut [f64], spare: &mut [f64]| node.evaluate(inputs, start, out, spare);
        match self {
            Self::Number(value) => {
                out[0] = *value;
                1
            }
            Self::Variable(index) => {
                let all = inputs[*index];
                let values = if all.len() == 1 { all } else { &all[start..start + out.len()] };
                out[..values.len()].copy_from_slice(values);
                values.len()
            }
            Self::Unary(function, argument) => {
                let length = of(argument, out, spare);
                (function.apply)(&mut out[..length]);
                length
            }
            Self::Binary(function, pair) => {
                let (right, spare) = spare.split_at_mut(out.len());
                let lengths = [of(&pair[0], out, spare), of(&pair[1], right, spare)];
                combine(function.apply, out, lengths[0], &right[..lengths[1]])
            }
            Self::If(parts) => {
                let (own, spare) = spare.split_at_mut(2 * out.len());
                let (yes, no) = own.split_at_mut(out.len());
                let lengths =
                    [of(&parts[0], out, spare), of(&parts[1], yes, spare), of(&parts[2], no, spare)];
                let choose = |test: f64, i: usize| match test {
                    _ if test.is_nan() => test,
                    0.0 => no[i.min(lengths[2] - 1)],
                    _ => yes[i.min(lengths[1] - 1)],
                };
                let length = lengths.into_iter().fold(1, usize::max);
                (0..length).rev().for_each(|i| out[i] = choose(out[i.min(lengths[0] - 1)], i));
                length
            }
            Self::Chain(first, rest) => {
                let (own, spare) = spare.split_at_mut(2 * out.len());
                let (mut right, mut before) = own.split_at_mut(out.len());
                let mut length = of(first, out, spare);
                let mut before_length = None;
                for (operator, operand) in rest {
                    let count = of(operand, right, spare);
                    let function = of_operator(*operator);
                    length = match before_length {
                        None => combine(function, out, length, &right[..count]),
                        // `a < x < b` means that both comparisons hold.
                        Some(known) => {
                            let known = combine(function, before, known, &right[..count]);
                            combine(of_operator(Operator::Multiply), out, length, &before[..known])
                        }
                    };
                    before_length = is_comparison(*operator).then_some(count);
                    std::mem::swap(&mut right, &mut before);
                }
                length
            }
        }
    }

    fn children(&self) -> impl Iterator<Item = &Self> {
        let (own, rest): (&[Self], &[_]) = match self {
            Self::Number(_) | Self::Variable(_) => (&[], &[]),
            Self::Unary(_, argument) => (std::slice::from_ref(argument), &[]),
            Self::Binary(_, pair) => (&pair[..], &[]),
            Self::If(parts) => (&parts[..], &[]),
            Self::Chain(first, rest) => (std::slice::from_ref(first), rest),
        };
        own.iter().chain(rest.iter().map(|(_, node)| node))
    }

    /// The blocks of working storage that are enough: two for each level of the tree.
    pub fn height(&self) -> usize {
        self.children().map(|child| 2 + child.height()).max().unwrap_or(0)
    }

    pub fn uses(&self, variable: usize) -> bool {
        matches!(self, Self::Variable(index) if *index == variable)
            || self.children().any(|child| child.uses(variable))
    }

    /// What it can be while each variable stays within its range.
    pub fn enclose(&self, ranges: &[Interval]) -> Interval {
        match self {
            Self::Number(value) => (*value).into(),
            Self::Variable(index) => ranges[*index],
            Self::Unary(function, argument) => (function.enclose)(argument.enclose(ranges)),
            Self::Binary(function, pair) => {
                (function.enclose)(pair[0].enclose(ranges), pair[1].enclose(ranges))
            }
            Self::If(parts) => match parts[0].enclose(ranges) {
                test if !test.contains(0.0) => parts[1].enclose(ranges),
                test if test.magnitude() == 0.0 => parts[2].enclose(ranges),
                _ => parts[1].enclose(ranges).union(parts[2].enclose(ranges)),
            },
            Self::Chain(first, rest) => {
                let mut range = first.enclose(ranges);
                let mut compared = None;
                for (operator, operand) in rest {
                    let right = operand.enclose(ranges);
                    range = match compared {
                        None => enclosures::of_operator(*operator, range, right),
                        Some(left) => {
                            enclosures::multiply(range, enclosures::of_operator(*operator, left, right))
                        }
                    };
                    compared = is_comparison(*operator).then_some(right);
                }
                range
            }
        }
    }

    fn for_each_child(&mut self, mut visit: impl FnMut(&mut Self)) {
        match self {
            Self::Number(_) | Self::Variable(_) => {}
            Self::Unary(_, argument) => visit(argument),
            Self::Binary(_, pair) => pair.iter_mut().for_each(visit),
            Self::If(branches) => branches.iter_mut().for_each(visit),
            Self::Chain(head, rest) => {
                visit(head);
                rest.iter_mut().for_each(|(_, node)| visit(node));
            }
        }
    }

    /// Moves out the largest branches that use none of `others`, and leaves variables numbered from `first`.
    pub fn extract(&mut self, others: &[usize], first: usize, parts: &mut Vec<Self>) {
        let is_free = !others.iter().any(|&other| self.uses(other));
        match self {
            Self::Number(_) | Self::Variable(_) => {}
            _ if !is_free => self.for_each_child(|child| child.extract(others, first, parts)),
            _ if parts.len() < MOST_PARTS => {
                parts.push(std::mem::replace(self, Self::Variable(first + parts.len())));
            }
            _ => {}
        }
    }
}
