//! The `key = value` list of a stencil's declaration.

use std::ops::Range;

use crate::error::{Result, SourceError, suggestion};
use crate::syntax::{Entry, Expr};

/// Whether a key has a value, with one that it might have.
#[derive(Clone, Copy)]
enum Takes {
    Value(&'static str),
    Nothing,
    Either,
}

const KEYS: &[(&str, Takes)] = &[
    ("points", Takes::Value("-2..=2")),
    ("cells", Takes::Value("-2..=2")),
    ("edges", Takes::Value("[0, 1, 3, 7]")),
    ("slopes", Takes::Value("[0]")),
    ("derivative", Takes::Value("1")),
    ("at", Takes::Value("1/2")),
    ("over", Takes::Value("0..1/2")),
    ("compact", Takes::Value("-1..=1")),
    ("alpha", Takes::Value("0.4")),
    ("filter", Takes::Nothing),
    ("order", Takes::Value("4")),
    ("optimise", Takes::Value("0..=1.1")),
    ("uneven", Takes::Nothing),
    ("closures", Takes::Either),
    ("test", Takes::Nothing),
];

/// Keys of which a declaration may have one, and what they give.
const RIVALS: [(&[&str], &str); 2] =
    [(&["points", "cells", "edges"], "samples"), (&["at", "over"], "target")];

/// Whether `name` is a key of stencils.
pub(super) fn is_key(name: &str) -> bool {
    KEYS.iter().any(|(key, _)| *key == name)
}

pub(super) struct Keys<'a> {
    entries: Vec<(&'static str, &'a Entry)>,
    whole: Range<usize>,
}

impl<'a> Keys<'a> {
    pub fn new(entries: &'a [Entry], whole: Range<usize>) -> Result<Self> {
        let mut keys = Self { entries: Vec::new(), whole };
        for entry in entries {
            let key = entry.left.as_ref().unwrap_or(&entry.value);
            let name = key.name().ok_or_else(|| key.error("expected a key, as in `points = -2..=2`"))?;
            let Some(&(name, takes)) = KEYS.iter().find(|(known, _)| *known == name) else {
                let remedy = match name {
                    "time" => "to step a stencil, write `space = stencil(...), time = ...`".into(),
                    _ => suggestion(name, KEYS.iter().map(|key| key.0)),
                };
                return Err(key.error(format!("unknown key `{name}` for a stencil; {remedy}")));
            };
            let rival = RIVALS
                .iter()
                .filter(|(group, _)| group.contains(&name))
                .find_map(|(group, role)| Some((group.iter().find(|other| keys.has(other))?, role)));
            let mistake = match (takes, &entry.left, rival) {
                _ if keys.has(name) => format!("`{name}` is given twice; keep one"),
                (Takes::Value(example), None, _) => {
                    format!("`{name}` needs a value, as in `{name} = {example}`")
                }
                (Takes::Nothing, Some(_), _) => format!("`{name}` takes no value; write it alone"),
                (_, _, Some((rival, role))) => {
                    format!("`{name}` and `{rival}` are two ways to give the {role}; keep one")
                }
                _ => {
                    keys.entries.push((name, entry));
                    continue;
                }
            };
            return Err(SourceError::new(&entry.span(), mistake));
        }
        Ok(keys)
    }

    fn entry(&self, key: &str) -> Option<&'a Entry> {
        self.entries.iter().find(|(name, _)| *name == key).map(|(_, entry)| *entry)
    }

    pub fn has(&self, key: &str) -> bool {
        self.entry(key).is_some()
    }

    /// What stands after the key's `=`.
    pub fn value(&self, key: &str) -> Option<&'a Expr> {
        self.entry(key).filter(|entry| entry.left.is_some()).map(|entry| &entry.value)
    }

    /// An error on the first of `suspects` that is there, or else on the whole declaration.
    pub fn blame(&self, suspects: &[&str], message: impl ToString) -> SourceError {
        let guilty = suspects.iter().find_map(|key| self.entry(key));
        SourceError::new(&guilty.map_or(self.whole.clone(), Entry::span), message)
    }
}
