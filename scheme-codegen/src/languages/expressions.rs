//! Numbers, places and calls, in any language.

use std::ops::Range;

use num_traits::Signed;
use scheme_algebra::Rational;
use scheme_algebra::rational::{to_f32, to_f64};

use super::page::{GLUE, glued};
use super::program::{Condition, Expr, Index, Operator, Program, Routine, Shape};
use super::syntax::{Binding, Outputs, Syntax, fill};

/// Spells the expressions of one routine.
#[derive(Clone, Copy)]
pub(super) struct Speller<'a> {
    pub syntax: &'a Syntax,
    pub program: &'a Program,
    pub routine: &'a Routine,
    /// The values of `j`, where it stands for all of them at once.
    pub across: Option<&'a Range<Index>>,
}

/// Such as `n + 2`.
pub(super) fn plus(name: &str, offset: i32) -> String {
    match offset {
        0 => name.into(),
        ..0 => format!("{name}{GLUE}-{GLUE}{}", -offset),
        _ => format!("{name}{GLUE}+{GLUE}{offset}"),
    }
}

/// The number of elements.
pub(super) fn length(shape: Shape) -> Index {
    match shape {
        Shape::Number | Shape::Cell => Index::At(1),
        Shape::Fixed(length) | Shape::Window(length) => Index::At(length as i32),
        Shape::Line(more) => Index::End(more),
    }
}

/// A count, which is the same wherever arrays start.
pub(super) fn count(index: Index) -> String {
    match index {
        Index::At(count) => count.to_string(),
        Index::Cell(offset) => plus("j", offset),
        Index::End(offset) => plus("n", offset),
        Index::Wrapped(back) => plus("j", -(back as i32)),
    }
}

/// The fewest digits that read back as the floating-point number nearest to `value`.
fn digits(value: &Rational, is_single: bool) -> String {
    if !is_single {
        return format!("{:?}", to_f64(value));
    }
    // The shortest spelling of the least `f32` lies below it, which gfortran takes for an underflow.
    let text = format!("{:?}", to_f32(value));
    if text.trim_start_matches('-') == "1e-45" { text.replace("1e", "1.5e") } else { text }
}

impl Syntax {
    /// A template of this language, with its words replaced.
    pub fn fill(&self, program: &Program, template: &str, words: &[(&str, &str)]) -> String {
        let common = [
            ("N", program.name.as_str()),
            ("real", self.reals[usize::from(program.is_single)]),
            ("f", if program.is_single { "f" } else { "" }),
        ];
        fill(template, &[&common, words].concat())
    }
}

impl Speller<'_> {
    pub fn fill(&self, template: &str, words: &[(&str, &str)]) -> String {
        self.syntax.fill(self.program, template, words)
    }

    /// The routine's name, after the program's.
    pub fn name(&self) -> String {
        format!("{}_{}", self.program.name, self.routine.name)
    }

    /// An index. Where arrays start from 1, so does `j`.
    pub fn place(&self, index: Index) -> String {
        match index {
            Index::Cell(_) => count(index),
            Index::Wrapped(back) => glued(&self.fill(self.syntax.wrapped, &[("back", &back.to_string())])),
            _ => count(index + self.syntax.first_index),
        }
    }

    /// A template that has the words of a range.
    pub fn over(&self, template: &str, array: &str, range: &Range<Index>) -> String {
        let [first, last, end] = [range.start, range.end + -1, range.end].map(|index| self.place(index));
        self.fill(template, &[("array", array), ("first", &first), ("last", &last), ("end", &end)])
    }

    pub fn element(&self, array: &str, index: Index) -> String {
        match (index, self.across) {
            (Index::Cell(offset), Some(range)) => {
                self.over(self.syntax.slice, array, &(range.start + offset..range.end + offset))
            }
            (Index::At(_), _) if self.is_tuple(array) => format!("{array}_{}", self.place(index)),
            _ => self.fill(self.syntax.element, &[("array", array), ("index", &self.place(index))]),
        }
    }

    /// Whether this is an output that is held in one variable for each element, until it is returned.
    pub fn is_tuple(&self, array: &str) -> bool {
        self.syntax.outputs == Outputs::LinesFirst
            && !self.routine.has_line()
            && self.routine.outputs.iter().any(|(name, _)| name == array)
    }

    pub fn condition(&self, condition: &Condition) -> String {
        match condition {
            Condition::NotNegative(value) => {
                format!("{} >= {}", self.text(value), self.text(&Expr::Constant(Rational::default())))
            }
            Condition::Less(left, right) => format!("{} < {}", self.text(left), self.text(right)),
            Condition::Before(left @ Index::Cell(_), right) if self.syntax.first_index == 1 => {
                format!("{} <= {}", count(*left), count(*right))
            }
            Condition::Before(left @ Index::At(_), right) => format!("{} > {}", count(*right), count(*left)),
            Condition::Before(left, right) => format!("{} < {}", count(*left), count(*right)),
        }
    }

    /// The arguments of a call, as far as they are given: the inputs, and then the outputs.
    pub fn arguments(&self, callee: &Routine, arguments: &[Expr]) -> Vec<String> {
        let inputs = callee.inputs.iter().map(|(_, shape)| if let Shape::Line(_) = shape { 0 } else { 2 });
        let is_own = |array: &str| {
            self.routine.inputs.iter().chain(&self.routine.outputs).all(|(name, _)| name != array)
        };
        let spell = |(argument, role): (&Expr, usize)| match argument {
            Expr::Slice(array, range) => {
                let slice = self.over(self.syntax.slice, array, range);
                let slice = slice.strip_suffix(" + 0").unwrap_or(&slice);
                glued(&self.fill(self.syntax.borrowed[role], &[("slice", slice)]))
            }
            Expr::Name(array) if is_own(array) => {
                glued(&self.fill(self.syntax.lent[role], &[("array", array)]))
            }
            _ => self.text(argument),
        };
        arguments.iter().zip(inputs.chain(std::iter::repeat(1))).map(spell).collect()
    }

    pub fn text(&self, expr: &Expr) -> String {
        self.operand(expr, Binding::Choice)
    }

    fn constant(&self, value: &Rational) -> String {
        let digits = digits(&value.abs(), self.program.is_single);
        let (mantissa, exponent) = digits.split_once('e').unwrap_or((&digits, "0"));
        let template = self.syntax.constants[usize::from(self.program.is_single)];
        let size =
            self.fill(template, &[("digits", &digits), ("mantissa", mantissa), ("exponent", exponent)]);
        if value.is_negative() { format!("-{size}") } else { size }
    }

    /// The text, in brackets unless it binds at least so tightly.
    fn operand(&self, expr: &Expr, least: Binding) -> String {
        let (text, binding) = match expr {
            Expr::Constant(value) => {
                (self.constant(value), if value.is_negative() { Binding::Sum } else { Binding::Atom })
            }
            Expr::Name(name) => (name.clone(), Binding::Atom),
            Expr::Element(array, index) => (self.element(array, *index), Binding::Atom),
            Expr::Slice(array, range) => (self.over(self.syntax.slice, array, range), Binding::Atom),
            Expr::Negative(inner) => (format!("-{}", self.operand(inner, Binding::Product)), Binding::Sum),
            Expr::Binary(operator, parts) => {
                let [times, over] = self.syntax.products;
                let (sign, binding, right) = match operator {
                    Operator::Add => (format!(" +{GLUE}"), Binding::Sum, Binding::Product),
                    Operator::Subtract => (format!(" -{GLUE}"), Binding::Sum, Binding::Product),
                    Operator::Multiply => (format!("{GLUE}{times}{GLUE}"), Binding::Product, Binding::Atom),
                    Operator::Divide => (format!(" {over}{GLUE}"), Binding::Product, Binding::Atom),
                };
                (self.operand(&parts[0], binding) + &sign + &self.operand(&parts[1], right), binding)
            }
            Expr::Builtin(builtin, arguments) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.text(argument)).collect();
                let function = self.fill((self.syntax.builtin)(*builtin), &[]);
                (format!("{function}({})", arguments.join(", ")), Binding::Atom)
            }
            Expr::IfLess(parts) => {
                let [left, right, then, otherwise] =
                    parts.each_ref().map(|part| self.operand(part, Binding::Sum));
                let words =
                    [("test", &*format!("{left} < {right}")), ("then", &then), ("otherwise", &otherwise)];
                (self.fill(self.syntax.choice.0, &words), self.syntax.choice.1)
            }
            Expr::Call(routine, arguments) => {
                let arguments = self.arguments(self.program.routine(routine), arguments);
                (format!("{}_{routine}({})", self.program.name, arguments.join(", ")), Binding::Atom)
            }
        };
        if binding < least { format!("({text})") } else { text }
    }
}
