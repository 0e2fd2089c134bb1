//! A case as TOML, in which every option is a key.

use std::path::Path;

use clap::{Args, Command, FromArgMatches};
use scheme_codegen::suggestion;
use toml::{Table, Value};

use crate::case::input::entries;
use crate::error::{Result, refuse};
use crate::formats::{Source, read_text};
use crate::{Case, Error};

/// Options that say the same thing in different ways, so that either overrides the other.
const RIVALS: [[&str; 2]; 5] = [
    ["courant", "dt"],
    ["time", "steps"],
    ["stream-function", "vx"],
    ["stream-function", "vy"],
    ["stream-function", "vz"],
];
/// Options whose values are `NAME=VALUE`, and add up.
const NAMED: [&str; 2] = ["set", "select"];

fn texts(key: &str, value: &Value) -> Vec<String> {
    match value {
        Value::String(text) => vec![text.clone()],
        Value::Table(names) => {
            names.iter().map(|(name, value)| format!("{name}={}", texts("", value).join(","))).collect()
        }
        // A range may be a pair of numbers.
        Value::Array(ends)
            if ["bounds", "domain"].contains(&key)
                && ends.len() == 2
                && !ends.iter().any(|end| end.is_str() || end.is_array()) =>
        {
            vec![format!("{}:{}", ends[0], ends[1])]
        }
        Value::Array(items) => items.iter().flat_map(|item| texts(key, item)).collect(),
        Value::Float(number) => vec![number.to_string()],
        other => vec![other.to_string()],
    }
}

impl Case {
    /// Reads a case file. Its paths are relative to itself.
    pub fn read(path: &Path) -> Result<Self> {
        let case = Self::from_toml(&read_text(path)?)
            .map_err(|error| Error::BadInput(format!("{}: {error}", path.display())))?;
        let mut case = case.with_paths(|relative| path.parent().unwrap_or(Path::new("")).join(relative));
        case.file = Some(path.into());
        Ok(case)
    }

    /// The case that this TOML describes.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::from_table(
            &text
                .parse()
                .map_err(|error: toml::de::Error| Error::BadInput(error.to_string().trim_end().into()))?,
        )
    }

    /// The case with these options, each with its values as they would be typed. A flag takes `true` or `false`.
    pub fn from_options(options: impl IntoIterator<Item = (String, Vec<String>)>) -> Result<Self> {
        let command = Self::augment_args(Command::new("run").no_binary_name(true).disable_help_flag(true));
        let mut words = Vec::new();
        for (key, values) in options {
            let name = key.to_lowercase().replace('_', "-");
            let Some(option) = command.get_arguments().find(|option| option.get_long() == Some(&name)) else {
                let known = command.get_arguments().filter_map(|option| option.get_long());
                return refuse(format!("unknown option `{key}`; {}", suggestion(&name, known)));
            };
            words.extend(values.iter().filter_map(|value| {
                match (option.get_action().takes_values(), value.as_str()) {
                    (false, "true") => Some(format!("--{name}")),
                    (false, "false") => None,
                    _ => Some(format!("--{name}={value}")),
                }
            }));
        }
        let parsed = command.try_get_matches_from(words).and_then(|matches| Self::from_arg_matches(&matches));
        parsed.or_else(|error| {
            refuse(
                error
                    .to_string()
                    .trim_start_matches("error: ")
                    .split("\n\n")
                    .next()
                    .unwrap_or_default()
                    .trim_end(),
            )
        })
    }

    fn from_table(table: &Table) -> Result<Self> {
        Self::from_options(table.iter().map(|(key, value)| (key.clone(), texts(key, value))))
    }

    /// The options that are given.
    fn table(&self) -> Result<Table> {
        let mut table = Table::try_from(self)
            .or_else(|error| refuse(format!("an option cannot be kept in a case file: {error}")))?;
        table.retain(|_, value| {
            value.as_bool() != Some(false) && !value.as_array().is_some_and(Vec::is_empty)
        });
        Ok(table)
    }

    /// The case as a case file.
    pub fn to_toml(&self) -> Result<String> {
        Ok(self.table()?.to_string())
    }

    /// This case, with whatever `other` gives in place of its own.
    pub fn overridden_by(&self, other: &Self) -> Result<Self> {
        let mut table = self.table()?;
        let news = other.table()?;
        for [first, second] in RIVALS {
            table.retain(|key, _| {
                !((key == first && news.contains_key(second)) || (key == second && news.contains_key(first)))
            });
        }
        for (key, value) in news {
            match (table.get_mut(&key), value) {
                (Some(Value::Array(own)), Value::Array(more)) if NAMED.contains(&key.as_str()) => {
                    own.extend(more)
                }
                (_, value) => drop(table.insert(key, value)),
            }
        }
        let arrays = self.arrays.clone().into_iter().chain(other.arrays.clone()).collect();
        Ok(Self {
            arrays,
            file: other.file.clone().or_else(|| self.file.clone()),
            ..Self::from_table(&table)?
        })
    }

    /// The same case, with each path changed.
    pub(crate) fn with_paths(mut self, change: impl Fn(&Path) -> std::path::PathBuf) -> Self {
        self.initial = entries(&self.initial)
            .into_iter()
            .map(|(name, text)| name.map_or(text.into(), |name| format!("{name}={text}")))
            .collect();
        let others = [&mut self.mask, &mut self.vx, &mut self.vy, &mut self.vz, &mut self.stream_function];
        for entry in self.initial.iter_mut().chain(others.into_iter().flatten()) {
            let (name, text) = crate::case::input::named(entry);
            if let Ok(Some(source)) = Source::named_by(text) {
                let name = name.map(|name| format!("{name}="));
                let variable = source.variable().map(|variable| format!(":{variable}"));
                *entry = format!(
                    "{}{}{}",
                    name.unwrap_or_default(),
                    change(source.path()).display(),
                    variable.unwrap_or_default()
                );
            }
        }
        [&mut self.output, &mut self.plot, &mut self.restart]
            .into_iter()
            .flatten()
            .for_each(|path| *path = change(path));
        self
    }
}
