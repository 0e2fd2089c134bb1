use std::ops::Range;

use super::lexer::{Class, tokenize};
use super::{Entry, Expr, Kind, MAX_DEPTH, Operator};
use crate::error::{Result, SourceError};

/// From the loosest to the tightest.
const PRECEDENCE: [&[(&str, Operator)]; 5] = [
    &[("or", Operator::Or), ("||", Operator::Or), ("|", Operator::Or)],
    &[("and", Operator::And), ("&&", Operator::And), ("&", Operator::And)],
    &[
        ("<", Operator::Less),
        ("<=", Operator::LessOrEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterOrEqual),
        ("==", Operator::Equal),
        ("!=", Operator::Unequal),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide)],
];

pub(super) struct Parser<'a> {
    source: &'a str,
    tokens: Vec<(Class, Range<usize>)>,
    position: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a str, span: Range<usize>) -> Result<Self> {
        Ok(Self { source, tokens: tokenize(source, span)?, position: 0, depth: 0 })
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.position].1.clone()
    }

    fn peek(&self) -> &'a str {
        &self.source[self.span()]
    }

    fn take(&mut self, symbol: &str) -> bool {
        let found = self.peek() == symbol;
        self.position += usize::from(found && !symbol.is_empty());
        found
    }

    fn unexpected(&self, wanted: &str) -> SourceError {
        let hint = match self.tokens[self.position].0 {
            _ if wanted == "a value" => "",
            Class::Symbol if self.peek() == "=" && wanted == "an operator" => "; to compare, write `==`",
            Class::Symbol if self.peek() != "(" => "",
            _ => "; a product needs `*`",
        };
        let found = if self.peek().is_empty() { "the text ends" } else { "this stands" };
        SourceError::new(&self.span(), format!("{found} where {wanted} is expected{hint}"))
    }

    pub fn expect(&mut self, symbol: &str, wanted: &str) -> Result<()> {
        if self.take(symbol) { Ok(()) } else { Err(self.unexpected(wanted)) }
    }

    fn since(&self, start: usize, kind: Kind) -> Expr {
        Expr { kind, span: start..self.tokens[self.position - 1].1.end }
    }

    pub fn separated<T>(
        &mut self,
        separator: &str,
        close: &str,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.take(close) {
            items.push(item(self)?);
            if self.peek() != close && !self.take(separator) {
                let or_close = if close.is_empty() { String::new() } else { format!(" or `{close}`") };
                return Err(self.unexpected(&format!("`{separator}`{or_close}")));
            }
        }
        Ok(items)
    }

    pub fn entry(&mut self) -> Result<Entry> {
        let first = self.range()?;
        Ok(if self.take("=") {
            Entry { left: Some(first), value: self.range()? }
        } else {
            Entry { left: None, value: first }
        })
    }

    fn range(&mut self) -> Result<Expr> {
        let start = self.span().start;
        let low = if self.peek().starts_with("..") { None } else { Some(self.expression()?) };
        let inclusive = self.take("..=");
        match low {
            Some(value) if !inclusive && self.peek() != ".." => Ok(value),
            _ => {
                let is_unbounded = !inclusive && self.take("..") && ["", ",", ")"].contains(&self.peek());
                let high = if is_unbounded { None } else { Some(Box::new(self.expression()?)) };
                Ok(self.since(start, Kind::Range(low.map(Box::new), high, inclusive)))
            }
        }
    }

    pub fn expression(&mut self) -> Result<Expr> {
        self.chain(0)
    }

    fn chain(&mut self, level: usize) -> Result<Expr> {
        let Some(operators) = PRECEDENCE.get(level) else {
            return self.signed();
        };
        let first = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while let Some(&(_, operator)) = operators.iter().find(|(symbol, _)| self.take(symbol)) {
            rest.push((operator, self.chain(level + 1)?));
        }
        Ok(if rest.is_empty() {
            first
        } else {
            self.since(first.span.start, Kind::Chain(Box::new(first), rest))
        })
    }

    /// Every cycle of the grammar passes through here, so this is where depth is counted.
    fn signed(&mut self) -> Result<Expr> {
        if self.depth > MAX_DEPTH {
            let message = format!("this is nested past the limit of {MAX_DEPTH} deep; flatten it");
            return Err(SourceError::new(&self.span(), message));
        }
        self.depth += 1;
        let start = self.span().start;
        let expression = if self.take("-") {
            let inner = self.signed()?;
            self.since(start, Kind::Negated(Box::new(inner)))
        } else if self.take("+") {
            self.signed()?
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(expression)
    }

    fn power(&mut self) -> Result<Expr> {
        let base = self.atom()?;
        if !(self.take("^") || self.take("**")) {
            return Ok(base);
        }
        let exponent = self.signed()?;
        Ok(self.since(base.span.start, Kind::Power(Box::new(base), Box::new(exponent))))
    }

    fn atom(&mut self) -> Result<Expr> {
        let (class, start, text) = (self.tokens[self.position].0, self.span().start, self.peek());
        if class == Class::Symbol && text != "(" && text != "[" {
            return Err(self.unexpected("a value"));
        }
        self.position += 1;
        let kind = match class {
            Class::Number => Kind::Number(text.into()),
            Class::Text => Kind::Text,
            Class::Name if self.take("(") => Kind::Call(text.into(), self.separated(",", ")", Self::entry)?),
            Class::Name if self.take("[") => {
                Kind::Index(text.into(), self.separated(",", "]", Self::expression)?)
            }
            Class::Name => Kind::Name(text.into()),
            Class::Symbol if text == "[" => Kind::List(self.separated(",", "]", Self::expression)?),
            Class::Symbol => {
                let inner = self.expression()?;
                self.expect(")", "`)`")?;
                match inner.kind {
                    Kind::Text => return Ok(inner),
                    kind => kind,
                }
            }
        };
        Ok(self.since(start, kind))
    }
}
