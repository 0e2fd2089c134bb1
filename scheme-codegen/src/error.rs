//! Errors that point into the user's text.

use std::ops::Range;

/// A mistake in a declaration or an expression.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct SourceError {
    message: String,
    span: Range<usize>,
}

pub(crate) type Result<T> = std::result::Result<T, SourceError>;

impl SourceError {
    /// An error about the bytes `span` of some text.
    #[doc(hidden)]
    pub fn new(span: &Range<usize>, message: impl ToString) -> Self {
        Self { message: message.to_string(), span: span.clone() }
    }

    /// The guilty bytes.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The message, followed by the guilty part of `source`, underlined.
    pub fn render(&self, source: &str) -> String {
        const CONTEXT: usize = 36;
        let part = |range: Range<usize>| -> Vec<char> {
            source.get(range).unwrap_or("").chars().map(|c| if c.is_control() { ' ' } else { c }).collect()
        };
        let (before, guilty) = (part(0..self.span.start), part(self.span()));
        let before = &before[before.len().saturating_sub(CONTEXT)..];
        let rest = part(self.span.start..source.len()).into_iter().take(2 * CONTEXT);
        let line: String = before.iter().copied().chain(rest).collect();
        let carets = "^".repeat(guilty.len().clamp(1, 2 * CONTEXT));
        format!("{}\n    {}\n    {}{carets}", self.message, line.trim_end(), " ".repeat(before.len()))
    }
}

/// The remedy for a name that is not among `known`: the nearest of them, or else all of them.
pub fn suggestion<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 40;
    const FEW: usize = 7;
    let known: Vec<_> = known.into_iter().collect();
    let name: String = name.chars().take(64).flat_map(char::to_lowercase).collect();
    let nearest =
        known.iter().map(|candidate| (strsim::damerau_levenshtein(&name, candidate), candidate)).min();
    match nearest {
        Some((distance, nearest)) if 2 * distance <= name.len() => format!("did you mean `{nearest}`?"),
        _ if known.len() > MOST_LISTED => format!("use a known one, such as {}.", known[..FEW].join(", ")),
        _ => format!("use one of {}", known.join(", ")),
    }
}
