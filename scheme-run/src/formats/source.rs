//! The name of a variable in a file.

use std::path::{Path, PathBuf};

use super::{Edition, Fallible, Variable, format_of, reading, unknown_format};
use crate::error::Result;

/// A file, and perhaps one of its variables or columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    path: PathBuf,
    variable: Option<String>,
    edition: Edition,
}

/// What a reader is asked for.
pub(super) struct Request<'a> {
    pub path: &'a Path,
    pub variable: Option<&'a str>,
    pub select: &'a [(String, usize)],
    pub allow_time: bool,
    pub edition: Edition,
}

impl Request<'_> {
    /// The index chosen along a dimension, with the dimension's name as the user spelt it.
    pub fn selection(&self, dimension: &str, length: usize) -> Fallible<Option<(String, usize)>> {
        match self.select.iter().rfind(|(name, _)| name.eq_ignore_ascii_case(dimension)) {
            Some((name, index)) if *index >= length => Err(format!(
                "--select {name}={index} is out of range: `{dimension}` has {length} entries, so give an index from 0 to {}",
                length.saturating_sub(1)
            )
            .into()),
            found => Ok(found.cloned()),
        }
    }
}

impl Source {
    /// The file that `FILE[:VARIABLE]` names. `None` if the text is not a file's name.
    pub fn named_by(text: &str) -> Result<Option<Self>> {
        let splits = text.match_indices(':').map(|(at, _)| (&text[..at], Some(&text[at + 1..])));
        let splits: Vec<_> = [(text, None)].into_iter().chain(splits).collect();
        if let Some(&(path, variable)) = splits.iter().find(|(path, _)| format_of(Path::new(path)).is_some())
        {
            return Ok(Some(Self {
                path: path.into(),
                variable: variable.map(String::from),
                edition: Edition::Current,
            }));
        }
        // In an expression, only a digit or an exponent follows a full stop.
        let is_word = |end: &str| {
            end.starts_with(char::is_alphabetic)
                && end.chars().all(char::is_alphanumeric)
                && format!("1{end}").parse::<f64>().is_err()
        };
        match splits.iter().find(|(path, _)| path.rsplit_once('.').is_some_and(|(_, end)| is_word(end))) {
            Some((path, _)) => unknown_format(Path::new(path)),
            None => Ok(None),
        }
    }

    /// The file.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The variable, if one was named.
    pub fn variable(&self) -> Option<&str> {
        self.variable.as_deref()
    }

    /// Another variable of the same file, such as one component of a system.
    pub fn with_variable(&self, name: &str) -> Self {
        Self { variable: Some(name.into()), ..self.clone() }
    }

    /// The same, to be read by these rules.
    pub fn in_edition(&self, edition: Edition) -> Self {
        Self { edition, ..self.clone() }
    }

    /// Finds the variable and its coordinates, taking the slice that `select` gives by dimension and index.
    ///
    /// Dimensions that the variable lacks are passed over: see [`Variable::selected`]. Without `allow_time`,
    /// a table or one of our own outputs gives its last record, and other files need a selection.
    pub fn open(&self, select: &[(String, usize)], allow_time: bool) -> Result<Variable> {
        let Some(format) = format_of(&self.path) else { return unknown_format(&self.path) };
        let request = Request {
            path: &self.path,
            variable: self.variable(),
            select,
            allow_time,
            edition: self.edition,
        };
        let mut variable = reading(&self.path, || (format.open)(&request))?;
        if let (Some(times), Edition::First) = (&mut variable.times, self.edition) {
            times.first = times.first_in_first_edition.clone();
        }
        Ok(variable)
    }
}
