//! The macro's arguments as text, and the way back from a place in that text to tokens.

use std::ops::Range;

use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};

use crate::SourceError;

#[derive(Default)]
pub(super) struct Source {
    text: String,
    tokens: Vec<(Range<usize>, Span)>,
}

impl Source {
    pub fn new(tokens: TokenStream) -> Self {
        let mut source = Self::default();
        source.append(tokens);
        source
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    fn append(&mut self, tokens: TokenStream) {
        for token in tokens {
            match &token {
                TokenTree::Group(group) => {
                    let (open, close) = match group.delimiter() {
                        Delimiter::Parenthesis => ("(", ")"),
                        Delimiter::Bracket => ("[", "]"),
                        Delimiter::Brace => ("{", "}"),
                        Delimiter::None => ("", ""),
                    };
                    self.push(open, group.span_open());
                    self.append(group.stream());
                    self.push(close, group.span_close());
                }
                TokenTree::Literal(literal) => match syn::Lit::new(literal.clone()) {
                    syn::Lit::Str(text) => {
                        let one_line = text.value().split_whitespace().collect::<Vec<_>>().join(" ");
                        self.push(&format!("\"{one_line}\""), literal.span());
                    }
                    _ => self.push(&literal.to_string(), literal.span()),
                },
                _ => self.push(&token.to_string(), token.span()),
            }
        }
    }

    /// Spaces the text as a person would, for it is shown in the type's documentation.
    fn push(&mut self, token: &str, span: Span) {
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        let follows_word = self.text.ends_with(is_word) && token.starts_with(is_word);
        let is_assignment = token == "=" && !self.text.ends_with('.');
        if follows_word || is_assignment || self.text.ends_with(',') || self.text.ends_with(" =") {
            self.text.push(' ');
        }
        self.tokens.push((self.text.len()..self.text.len() + token.len(), span));
        self.text.push_str(token);
    }

    /// The error on its guilty tokens. Stable Rust cannot point inside a string, so there the
    /// message shows the place itself.
    pub fn locate(&self, error: &SourceError) -> syn::Error {
        let span = error.span();
        let overlaps =
            |range: &Range<usize>| range.start < span.end.max(span.start + 1) && span.start < range.end;
        let guilty: Vec<_> = self.tokens.iter().filter(|(range, _)| overlaps(range)).collect();
        let is_inside_token =
            guilty.iter().any(|(range, _)| range.start < span.start || span.end < range.end);
        let message = if is_inside_token { error.render(&self.text) } else { error.to_string() };
        let markers: TokenStream =
            guilty.iter().map(|(_, span)| TokenTree::from(Ident::new("guilty", *span))).collect();
        syn::Error::new_spanned(markers, message)
    }
}
