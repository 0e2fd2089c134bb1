use std::ops::Range;

use crate::error::{Result, SourceError};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Number,
    Name,
    Text,
    Symbol,
}

/// Longest first, so that the first match is the right one.
#[rustfmt::skip]
const SYMBOLS: &[&str] = &[
    "..=", "..", "**", "<=", ">=", "==", "!=", "&&", "||",
    "+", "-", "*", "/", "^", "(", ")", "[", "]", ",", ";", "=", "<", ">", "&", "|",
];

fn number_length(text: &str) -> usize {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if text[end..].starts_with('.') && !text[end..].starts_with("..") {
        end = digits(end + 1);
    }
    if text[end..].starts_with(['e', 'E']) {
        let exponent = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        if digits(exponent) > exponent {
            end = digits(exponent);
        }
    }
    end
}

/// The tokens in the bytes `span` of `source`. The last is an empty symbol, which marks the end.
pub(super) fn tokenize(source: &str, span: Range<usize>) -> Result<Vec<(Class, Range<usize>)>> {
    let mut tokens = Vec::new();
    let mut rest = source[span.clone()].trim_start();
    while let Some(first) = rest.chars().next() {
        let start = span.end - rest.len();
        let fail = |message: String| SourceError::new(&(start..start + first.len_utf8()), message);
        let (class, length) =
            if rest.strip_prefix('.').unwrap_or(rest).starts_with(|c: char| c.is_ascii_digit()) {
                (Class::Number, number_length(rest))
            } else if first.is_alphabetic() || first == '_' {
                (Class::Name, rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len()))
            } else if first == '"' || first == '\'' {
                let inside = rest[1..]
                    .find(first)
                    .ok_or_else(|| fail(format!("this text never ends; close it with {first}")))?;
                (Class::Text, inside + 2)
            } else {
                let symbol = SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol));
                let remedy = match first {
                    '{' | '}' | '\\' => {
                        "TeX is not read: use round brackets, and write a grid value as u[n+1,j]"
                    }
                    _ => "the operators are + - * / ^",
                };
                let unknown = || fail(format!("{first:?} has no meaning here; {remedy}"));
                (Class::Symbol, symbol.ok_or_else(unknown)?.len())
            };
        tokens.push((class, start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push((Class::Symbol, span.end..span.end));
    Ok(tokens)
}
