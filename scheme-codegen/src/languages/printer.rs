//! What the printers of code share: expressions, comments, indentation and the folding of lines.

use num_traits::Signed;
use scheme_algebra::Rational;
use scheme_algebra::rational::{to_f32, to_f64};

use super::program::{Builtin, Expr, Index, Operator, Program};

const WIDTH: usize = 100;
const INDENT: &str = "    ";
/// Stands for a space at which a line is not folded.
pub(super) const GLUE: char = '\u{a0}';

/// How tightly the text of an expression holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Binding {
    Choice,
    /// Fortran allows no sign after an operator, so a negative number is no tighter than a sum.
    Sum,
    Product,
    Atom,
}

/// How a language spells the parts of an expression.
pub(super) trait Syntax {
    fn program(&self) -> &Program;
    fn builtin(&self, builtin: Builtin) -> String;
    fn choice(&self, condition: &str, then: &str, otherwise: &str) -> (String, Binding);

    /// What follows the digits of a constant.
    fn suffix(&self) -> &'static str {
        ""
    }

    fn element(&self, array: &str, index: Index) -> String {
        format!("{array}[{}]", place(index))
    }

    fn call(&self, routine: &str, arguments: &[Expr]) -> String {
        format!("{}_{routine}({})", self.program().name, self.list(arguments))
    }

    fn list(&self, items: &[Expr]) -> String {
        items.iter().map(|item| self.text(item)).collect::<Vec<_>>().join(", ")
    }

    fn text(&self, expr: &Expr) -> String {
        self.operand(expr, Binding::Choice)
    }

    /// The text, in brackets unless it binds at least so tightly.
    fn operand(&self, expr: &Expr, least: Binding) -> String {
        let (text, binding) = match expr {
            Expr::Constant(value) => (
                digits(value, self.program().is_single) + self.suffix(),
                if value.is_negative() { Binding::Sum } else { Binding::Atom },
            ),
            Expr::Name(name) => (name.clone(), Binding::Atom),
            Expr::Element(array, index) => (self.element(array, *index), Binding::Atom),
            Expr::Negative(inner) => (format!("-{}", self.operand(inner, Binding::Atom)), Binding::Sum),
            Expr::Binary(operator, parts) => {
                let (sign, binding, right) = match operator {
                    Operator::Add => (format!(" +{GLUE}"), Binding::Sum, Binding::Product),
                    Operator::Subtract => (format!(" -{GLUE}"), Binding::Sum, Binding::Product),
                    Operator::Multiply => (format!("{GLUE}*{GLUE}"), Binding::Product, Binding::Atom),
                    Operator::Divide => (format!(" /{GLUE}"), Binding::Product, Binding::Atom),
                };
                (self.operand(&parts[0], binding) + &sign + &self.operand(&parts[1], right), binding)
            }
            Expr::Builtin(builtin, arguments) => {
                (format!("{}({})", self.builtin(*builtin), self.list(arguments)), Binding::Atom)
            }
            Expr::IfLess(parts) => {
                let [left, right, then, otherwise] =
                    parts.each_ref().map(|part| self.operand(part, Binding::Sum));
                self.choice(&format!("{left} < {right}"), &then, &otherwise)
            }
            Expr::Call(routine, arguments) => (self.call(routine, arguments), Binding::Atom),
        };
        if binding < least { format!("({text})") } else { text }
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

/// Such as `n + 2`.
pub(super) fn plus(name: &str, offset: i32) -> String {
    match offset {
        0 => name.into(),
        ..0 => format!("{name}{GLUE}-{GLUE}{}", -offset),
        _ => format!("{name}{GLUE}+{GLUE}{offset}"),
    }
}

pub(super) fn place(index: Index) -> String {
    match index {
        Index::At(place) => place.to_string(),
        Index::Cell(offset) => plus("j", offset),
        Index::End(offset) => plus("n", offset),
    }
}

/// A file, as it is written.
pub(super) struct Page {
    text: String,
    depth: usize,
    comment: &'static str,
    /// What ends a line that goes on.
    continuation: &'static str,
}

impl Page {
    /// A file that starts with the program's header.
    pub fn new(program: &Program, comment: &'static str, continuation: &'static str) -> Self {
        let mut page = Self { text: String::new(), depth: 0, comment, continuation };
        program.header.iter().for_each(|paragraph| page.comment(paragraph));
        page.blank();
        page
    }

    pub fn blank(&mut self) {
        self.text.push('\n');
    }

    pub fn fits(&self, line: &str) -> bool {
        self.depth * INDENT.len() + line.chars().count() + self.continuation.len() <= WIDTH
    }

    /// Adds lines of code, and folds any that is too long.
    pub fn code(&mut self, lines: &str) {
        for line in lines.lines() {
            let words = line.trim_start();
            let margin = INDENT.repeat(self.depth) + &line[..line.len() - words.len()];
            let rest = margin.clone() + INDENT;
            self.fold(words.split(' '), [&margin, &rest], self.continuation);
        }
    }

    pub fn comment(&mut self, text: &str) {
        self.prose(&format!("{} ", self.comment), text);
    }

    /// Adds text with `mark` before each line. Nothing in it can end a line or join two.
    pub fn prose(&mut self, mark: &str, text: &str) {
        const LONGEST_WORD: usize = 80;
        let tame = |c: char| if c.is_ascii_graphic() && !"\\?".contains(c) { c } else { ' ' };
        let text: Vec<_> = text.chars().map(tame).collect();
        let words = text.split(|&c| c == ' ').flat_map(|word| word.chunks(LONGEST_WORD));
        let margin = INDENT.repeat(self.depth) + mark;
        self.fold(words.map(String::from_iter), [&margin, &margin], "");
    }

    fn fold(&mut self, words: impl Iterator<Item = impl AsRef<str>>, margins: [&str; 2], ending: &str) {
        let mut line = margins[0].to_owned();
        for (i, word) in words.enumerate() {
            let word = word.as_ref().replace(GLUE, " ");
            if i > 0 && line.len() + 1 + word.len() + ending.len() > WIDTH {
                self.text += &format!("{line}{ending}\n");
                line = margins[1].into();
            } else if i > 0 {
                line.push(' ');
            }
            line += &word;
        }
        self.text += line.trim_end();
        self.blank();
    }

    /// Adds `opening`, and then what `body` writes, indented.
    pub fn block(&mut self, opening: &str, body: impl FnOnce(&mut Self)) {
        self.code(opening);
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    pub fn finish(self) -> String {
        self.text.trim_end().to_owned() + "\n"
    }
}
