//! The grammar of UDUNITS-2: products, quotients and powers of names, numbers and bracketed units.

use super::names::unit_named;
use super::unit::{NUMBER, Unit};

/// No unit is longer, and the limit bounds the depth of brackets.
const LONGEST: usize = 200;
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";

/// The unit, and what follows `since` or one of its synonyms.
pub(super) fn split_origin(text: &str) -> (&str, Option<&str>) {
    if let Some((unit, origin)) = text.split_once('@') {
        return (unit.trim(), Some(origin.trim()));
    }
    let lower = text.to_ascii_lowercase();
    let is_word = |&(at, word): &(usize, &str)| {
        lower[..at].ends_with([' ', '\t', ')']) && !lower[at + word.len()..].starts_with(char::is_alphabetic)
    };
    match ["since", "after", "from", "ref"]
        .into_iter()
        .find_map(|word| lower.match_indices(word).find(is_word))
    {
        Some((at, word)) => (text[..at].trim(), Some(text[at + word.len()..].trim())),
        None => (text.trim(), None),
    }
}

/// With `^` for every way of raising to a power.
pub(super) fn with_plain_powers(text: &str) -> String {
    let mut plain = String::new();
    let mut is_raised = false;
    for letter in text.trim().chars() {
        let lowered = SUPERSCRIPTS.chars().zip("0123456789+-".chars()).find(|pair| pair.0 == letter);
        if lowered.is_some() && !is_raised {
            plain.push('^');
        }
        is_raised = lowered.is_some();
        plain.push(lowered.map_or(letter, |pair| pair.1));
    }
    plain.replace("**", "^").replace(['{', '}'], "").replace('−', "-").replace(" -", "-")
}

pub(super) fn parse(text: &str) -> Option<Unit> {
    if text.len() > LONGEST {
        return None;
    }
    let plain = with_plain_powers(text);
    let mut parser = UnitParser { rest: &plain };
    parser.product().filter(|unit| parser.rest.is_empty() && unit.size().is_normal())
}

struct UnitParser<'a> {
    rest: &'a str,
}

impl<'a> UnitParser<'a> {
    fn skip(&mut self, start: &str) -> bool {
        let found = self.rest.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
        if found {
            self.take(start.len());
        }
        found
    }

    fn take(&mut self, bytes: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(bytes);
        self.rest = rest;
        taken
    }

    fn product(&mut self) -> Option<Unit> {
        let mut unit = self.power()?;
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with(')') {
                return Some(unit);
            }
            if self.skip("/") || self.skip("per ") {
                unit = unit.times(self.power()?.raised(-1));
            } else {
                self.rest = self.rest.strip_prefix(['*', '.', '-', '·', '⋅', '×']).unwrap_or(self.rest);
                unit = unit.times(self.power()?);
            }
        }
    }

    fn power(&mut self) -> Option<Unit> {
        let base = self.base()?;
        let is_bracketed = self.skip("^(");
        let is_marked = is_bracketed || self.skip("^");
        let unsigned = self.rest.strip_prefix(['+', '-']).unwrap_or(self.rest);
        let after = unsigned.trim_start_matches(|letter: char| letter.is_ascii_digit());
        if after.len() == unsigned.len() {
            return (!is_marked).then_some(base);
        }
        let exponent = self.take(self.rest.len() - after.len()).parse().ok()?;
        (!is_bracketed || self.skip(")")).then(|| base.raised(exponent))
    }

    fn base(&mut self) -> Option<Unit> {
        self.rest = self.rest.trim_start();
        if self.skip("(") {
            return self.product().filter(|_| self.skip(")"));
        }
        if self.rest.starts_with(|letter: char| letter.is_ascii_digit() || letter == '.') {
            let number = |length: usize| Some((length, self.rest.get(..length)?.parse().ok()?));
            let (length, size) = (1..=self.rest.len()).rev().find_map(number)?;
            self.take(length);
            return Some(Unit::new(size, NUMBER));
        }
        let is_of_word = |letter: char| letter.is_alphabetic() || "_°%'′\"″".contains(letter);
        unit_named(self.take(self.rest.len() - self.rest.trim_start_matches(is_of_word).len()))
    }
}
