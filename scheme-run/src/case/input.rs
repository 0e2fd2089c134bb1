//! What an option that takes a field is given: an expression, a file or an array.

use std::path::PathBuf;

use scheme_core::simulation::Function;

use crate::Case;
use crate::case::expression::{Constants, Expression};
use crate::error::{Result, refuse};
use crate::formats::{Array, Edition, Labels, Source, Variable};

/// `NAME=TEXT` as its two parts, or the text alone.
pub(crate) fn named(entry: &str) -> (Option<&str>, &str) {
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|letter| letter.is_alphanumeric() || letter == '_')
    };
    match entry.split_once('=') {
        Some((name, text))
            if is_name(name.trim()) && !text.starts_with('=') && !std::path::Path::new(entry).exists() =>
        {
            (Some(name.trim()), text.trim())
        }
        _ => (None, entry.trim()),
    }
}

/// The entries of a repeated option, each of which may hold several, parted by `;` or by commas outside brackets.
pub(crate) fn entries(values: &[String]) -> Vec<(Option<&str>, &str)> {
    fn parts(value: &str) -> Vec<&str> {
        if Source::named_by(value).ok().flatten().is_some_and(|source| {
            source.path().exists() && !source.variable().unwrap_or("").contains([';', ','])
        }) {
            return vec![value];
        }
        let mut depth = 0;
        let is_gap = |letter: char| {
            depth += i32::from(letter == '(') - i32::from(letter == ')');
            letter == ';' || (letter == ',' && depth == 0)
        };
        value.trim().trim_end_matches(';').split(is_gap).collect()
    }
    values.iter().flat_map(|value| parts(value)).map(named).collect()
}

pub(crate) enum Input {
    /// It can be read once the grid's axes are known.
    Text(String),
    File(Variable),
}

impl Input {
    /// Whether it is written as 0.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Text(text) if text.trim().parse() == Ok(0.0))
    }

    pub fn file(&self) -> Option<&Variable> {
        if let Self::File(variable) = self { Some(variable) } else { None }
    }
}

/// Opens a case's files, and remembers which they were.
pub(crate) struct Opener<'a> {
    case: &'a Case,
    edition: Edition,
    select: Vec<(String, usize)>,
    used: Vec<String>,
    pub paths: Vec<PathBuf>,
}

impl<'a> Opener<'a> {
    pub fn new(case: &'a Case, edition: Edition) -> Result<Self> {
        let selection = |(name, index): (Option<&str>, &str)| match (name, index.parse()) {
            (Some(name), Ok(index)) => Ok((name.to_owned(), index)),
            _ => refuse(format!("--select cannot use `{index}`; write DIM=INDEX, with an index from 0")),
        };
        let select = entries(&case.select).into_iter().map(selection).collect::<Result<_>>()?;
        Ok(Self {
            case,
            edition,
            select,
            used: Vec::new(),
            paths: case.file.iter().chain(&case.restart).cloned().collect(),
        })
    }

    pub fn open(&mut self, text: &str, allow_time: bool) -> Result<Input> {
        if text.starts_with("<array ") {
            let Some(array) = self.case.arrays.get(text) else {
                return refuse(format!(
                    "the earlier run was given {text}, which its output does not hold; give it again"
                ));
            };
            let values = array.values.clone();
            let bare = Array { values, labels: Labels::default() };
            return Ok(Input::File(if self.edition == Edition::First { &bare } else { array }.open(text)));
        }
        let Some(source) = Source::named_by(text)? else { return Ok(Input::Text(text.into())) };
        self.open_source(&source, allow_time).map(Input::File)
    }

    /// The files that the flow is read from.
    fn flow_sources(&self) -> impl Iterator<Item = Source> {
        let Case { vx, vy, vz, stream_function, .. } = self.case;
        [vx, vy, vz, stream_function].into_iter().flatten().filter_map(|text| Source::named_by(text).ok()?)
    }

    /// Whether the text names a variable in a file of the flow.
    pub fn is_beside_flow(&self, text: &str) -> bool {
        let real = |source: Source| source.path().canonicalize().ok();
        let own = Source::named_by(text).ok().flatten().and_then(real);
        self.edition == Edition::Current && own.is_some() && self.flow_sources().any(|flow| real(flow) == own)
    }

    /// Keeps a tracer's records if the flow's times can choose among them: in the flow's own file, or
    /// where both have dates and nothing else would choose.
    pub fn open_tracer(&mut self, text: &str) -> Result<Input> {
        let has_dates =
            |variable: &Variable| variable.times.as_ref().is_some_and(|own| !own.first.reckoning.is_empty());
        self.open(text, self.is_beside_flow(text)).or_else(|refusal| {
            let is_flow_dated = self
                .flow_sources()
                .any(|flow| flow.open(&self.select, true).is_ok_and(|own| has_dates(&own)));
            let dated =
                self.open(text, true).ok().filter(|own| is_flow_dated && own.file().is_some_and(has_dates));
            dated.ok_or(refusal)
        })
    }

    pub fn open_source(&mut self, source: &Source, allow_time: bool) -> Result<Variable> {
        let variable = source.in_edition(self.edition).open(&self.select, allow_time)?;
        self.used.extend(variable.selected.iter().cloned());
        self.paths.push(source.path().into());
        Ok(variable)
    }

    /// The same, but choosing no slices: an earlier output has only those that were chosen.
    pub fn without_selections(&self) -> Self {
        Self { select: Vec::new(), used: Vec::new(), paths: Vec::new(), ..*self }
    }

    /// Refuses a selection that no file had a use for.
    pub fn check_selections(&self) -> Result<()> {
        let is_used = |name: &String| self.used.iter().any(|used| used.eq_ignore_ascii_case(name));
        match self.select.iter().find(|(name, _)| !is_used(name)) {
            Some((name, _)) if self.case.restart.is_none() => {
                refuse(format!("no input has the dimension `{name}`; leave out that --select"))
            }
            _ => Ok(()),
        }
    }
}

/// Whether an option that has an entry for each variable may have a single one.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Entries {
    OneForEach,
    OneMayServeAll,
}

/// Reads expressions on a grid. Their inputs are always x, y, z, t and then any further names.
pub(crate) struct Reader<'a> {
    pub constants: &'a Constants,
    pub axes: usize,
}

impl Reader<'_> {
    /// `more` starts with `t`, if the expression may vary in time.
    pub fn read(&self, option: &str, text: &str, more: &[&str]) -> Result<Function> {
        let names = (0..3).map(|axis| if axis < self.axes { crate::case::AXES[axis] } else { "" });
        Expression::parse(
            option,
            text,
            &names.chain(more.iter().copied()).collect::<Vec<_>>(),
            self.constants,
        )
        .map(Function::new)
    }

    /// One expression for each of `variables`: in order, by name, or perhaps one for all.
    /// Named entries leave the others at 0.
    pub fn read_each(
        &self,
        option: &str,
        values: &[String],
        variables: &[&str],
        sharing: Entries,
        more: &[&str],
    ) -> Result<Vec<Function>> {
        match entries(values)[..] {
            [] => Ok(Vec::new()),
            [(None, text)] if sharing == Entries::OneMayServeAll => {
                Ok(vec![self.read(option, text, more)?; variables.len()])
            }
            ref given => in_order(option, given, variables)?
                .into_iter()
                .map(|text| self.read(option, text, more))
                .collect(),
        }
    }
}

/// Whether an option has an entry for this variable, by its name or its place.
pub(crate) fn is_given(values: &[String], variable: &str) -> bool {
    entries(values).iter().any(|(name, _)| name.is_none_or(|name| name == variable))
}

/// The entries in the order of `variables`.
pub(crate) fn in_order<'a>(
    option: &str,
    given: &[(Option<&str>, &'a str)],
    variables: &[&str],
) -> Result<Vec<&'a str>> {
    let is_once = |name: &str| {
        variables.contains(&name) && given.iter().filter(|other| other.0 == Some(name)).count() == 1
    };
    if given.iter().all(|(name, _)| name.is_some_and(is_once)) {
        return Ok(variables
            .iter()
            .map(|&variable| {
                given.iter().find(|(name, _)| *name == Some(variable)).map_or("0", |entry| entry.1)
            })
            .collect());
    }
    if given.len() == variables.len() && given.iter().all(|(name, _)| name.is_none()) {
        return Ok(given.iter().map(|entry| entry.1).collect());
    }
    refuse(format!(
        "{option} needs one entry for each of {}; give them in that order, parted by `;`, or each as NAME=VALUE",
        variables.join(", ")
    ))
}
