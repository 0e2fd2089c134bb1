//! The `key = value` list of a declaration.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use scheme_algebra::{Error, MAX_POINTS};

use super::formula::offset;
use crate::error::{Result, SourceError, suggestion};
use crate::syntax::{Entry, Expr, Kind, MAX_LENGTH, check_length, parse_entries};

/// Each key, with a value that it might have. Flags have none.
const KEYS: &[(&str, Option<&str>)] = &[
    ("old", Some("-2..=1")),
    ("new", Some("-1..=1")),
    ("older", Some("[0]")),
    ("order", Some("5")),
    ("stable", Some("0..=1")),
    ("space", Some("-2..=2")),
    ("time", Some("rk3")),
    ("update", Some("\"u[n+1,j] = ...\"")),
    ("flux", Some("\"c*u[n,j]\"")),
    ("unknowns", Some("[a, b]")),
    ("equation", Some("\"u_t = mu*u_xx\"")),
    ("parameters", Some("[theta]")),
    ("asselin", Some("0.1")),
    ("diffusion", None),
    ("allow_unstable", None),
    ("test", None),
];

/// The ways to give a scheme, of which a declaration may use one.
const WAYS: [&[&str]; 4] = [&["old", "new", "older"], &["space", "time"], &["update"], &["flux", "time"]];

pub(super) struct Options {
    keys: BTreeMap<&'static str, Entry>,
    /// The values of parameters, as in `theta = 1/2`.
    settings: BTreeMap<String, Entry>,
}

pub(super) fn is_key(name: &str) -> bool {
    KEYS.iter().any(|(key, _)| *key == name)
}

impl Options {
    pub fn parse(source: &str) -> Result<Self> {
        // A formula of the greatest length must leave room for the keys around it.
        check_length(0..source.len().saturating_sub(MAX_LENGTH / 16))?;
        let mut options = Self { keys: BTreeMap::new(), settings: BTreeMap::new() };
        let entries = parse_entries(source, 0..source.len(), ",")?;
        let lists =
            entries.iter().filter(|entry| entry.left.as_ref().and_then(Expr::name) == Some("parameters"));
        let parameters: BTreeSet<_> = lists
            .flat_map(|entry| list(&entry.value))
            .flatten()
            .filter_map(Expr::name)
            .map(String::from)
            .collect();
        for entry in entries {
            let key = entry.left.as_ref().unwrap_or(&entry.value);
            let name = key
                .name()
                .ok_or_else(|| key.error("expected a key, as in `old = -2..=1` or `old = [-1, 1]`"))?;
            if entry.left.is_some() && parameters.contains(name) && !is_key(name) {
                if options.settings.contains_key(name) {
                    return Err(key.error(format!("`{name}` is given twice; keep one")));
                }
                options.settings.insert(name.into(), entry);
                continue;
            }
            let Some(&(name, example)) = KEYS.iter().find(|(known, _)| *known == name) else {
                return Err(key.error(format!(
                    "unknown key `{name}`; {}",
                    suggestion(name, KEYS.iter().map(|key| key.0))
                )));
            };
            let shares_a_way =
                |other: &&str| WAYS.iter().any(|way| way.contains(&name) && way.contains(other));
            let rival = WAYS
                .into_iter()
                .flatten()
                .filter(|other| shares_a_way(&name) && !shares_a_way(other))
                .find(|rival| options.has(rival));
            let mistake = match (example, &entry.left, rival) {
                _ if options.has(name) => format!("`{name}` is given twice; keep one"),
                (Some(example), None, _) => format!("`{name}` needs a value, as in `{name} = {example}`"),
                (None, Some(_), _) => format!("`{name}` takes no value; write it alone"),
                (_, _, Some(rival)) => {
                    format!("`{name}` and `{rival}` are two ways to give the scheme; keep one")
                }
                _ => {
                    options.keys.insert(name, entry);
                    continue;
                }
            };
            return Err(SourceError::new(&entry.span(), mistake));
        }
        Ok(options)
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.contains_key(key)
    }

    pub fn get(&self, key: &str) -> Option<&Expr> {
        self.keys.get(key).map(|entry| &entry.value)
    }

    /// The entry that gives a parameter its value.
    pub fn setting(&self, parameter: &str) -> Option<&Entry> {
        self.settings.get(parameter)
    }

    /// The entries that give the scheme, from the first to the last.
    pub fn scheme_span(&self) -> Option<Range<usize>> {
        let spans = WAYS.into_iter().flatten().filter_map(|key| self.keys.get(key)).map(Entry::span);
        spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }
}

pub(super) fn list(expr: &Expr) -> Result<&[Expr]> {
    match &expr.kind {
        Kind::List(items) => Ok(items),
        _ => Err(expr.error("this must be a list in square brackets")),
    }
}

/// The offsets of a range or a list.
pub(super) fn stencil(expr: &Expr) -> Result<Vec<i32>> {
    let mut offsets = Vec::new();
    match &expr.kind {
        Kind::Range(Some(low), Some(high), true) => offsets.extend(offset(low)?..=offset(high)?),
        // Papers include the end of `-2..1`, and Rust does not: neither reading is safe.
        Kind::Range(..) => {
            return Err(expr.error("a stencil includes both its ends; write it as in `-2..=1`"));
        }
        Kind::List(items) => {
            for item in items {
                let next = offset(item)?;
                if offsets.contains(&next) {
                    return Err(item.error(Error::RepeatedOffset(next)));
                }
                offsets.push(next);
            }
        }
        _ => return Err(expr.error("a stencil is a range such as `-2..=1`, or a list such as `[-1, 1]`")),
    }
    match offsets.len() {
        0 => Err(expr.error("this stencil is empty; give its offsets from low to high, as in `-2..=1`")),
        count if count > MAX_POINTS => Err(expr.error(Error::TooManyPoints(count))),
        _ => Ok(offsets),
    }
}
