//! One expression syntax for declarations, scheme formulas and fields.
//!
//! `^` is the power; it binds tighter than a leading minus and groups to the right.

mod lexer;
mod parser;

use std::ops::Range;

use crate::SourceError;
use parser::Parser;

/// The longest formula, in bytes.
pub(crate) const MAX_LENGTH: usize = 64 * 1024;
/// The deepest nesting.
const MAX_DEPTH: usize = 100;

/// A parsed expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expr {
    /// What it is.
    pub kind: Kind,
    /// Its bytes in the source.
    pub span: Range<usize>,
}

/// The forms of an [`Expr`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A decimal number, as written.
    Number(String),
    /// A name.
    Name(String),
    /// Quoted text. Its content is the span without its first and last byte.
    Text,
    /// `-a`.
    Negated(Box<Expr>),
    /// `a ^ b`.
    Power(Box<Expr>, Box<Expr>),
    /// Operators of one precedence, from left to right. Being flat, a long sum nests no deeper.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    /// `name(a, key = b)`.
    Call(String, Vec<Entry>),
    /// `name[a, b]`.
    Index(String, Vec<Expr>),
    /// `[a, b]`.
    List(Vec<Expr>),
    /// `a..b`, or `a..=b` if the flag is set.
    Range(Option<Box<Expr>>, Option<Box<Expr>>, bool),
}

/// A binary operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    And,
    Or,
}

/// `left = value`, or a value alone.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// What stands before `=`.
    pub left: Option<Expr>,
    /// What stands after it, or alone.
    pub value: Expr,
}

impl Entry {
    /// Its bytes in the source.
    pub fn span(&self) -> Range<usize> {
        self.left.as_ref().unwrap_or(&self.value).span.start..self.value.span.end
    }
}

impl Expr {
    /// The name, if that is all it is.
    pub fn name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// An error that points at this expression.
    pub fn error(&self, message: impl ToString) -> SourceError {
        SourceError::new(&self.span, message)
    }
}

/// Reads a whole text as one expression.
pub fn parse_expression(source: &str) -> Result<Expr, SourceError> {
    check_length(0..source.len())?;
    let mut parser = Parser::new(source, 0..source.len())?;
    let expression = parser.expression()?;
    parser.expect("", "an operator")?;
    Ok(expression)
}

/// Reads the bytes `span` of `source` as entries with `separator` between them.
pub(crate) fn parse_entries(
    source: &str,
    span: Range<usize>,
    separator: &str,
) -> Result<Vec<Entry>, SourceError> {
    Parser::new(source, span)?.separated(separator, "", Parser::entry)
}

pub(crate) fn check_length(span: Range<usize>) -> Result<(), SourceError> {
    if span.len() > MAX_LENGTH {
        return Err(SourceError::new(&span, "this is past the limit of 64 kB; shorten it"));
    }
    Ok(())
}
