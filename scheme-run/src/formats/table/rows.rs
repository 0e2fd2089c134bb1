//! The entries of a table's columns.

use super::fields::{Line, Marks, is_total, lines, number};
use super::layout::{Layout, excerpt};
use crate::formats::Fallible;

pub(super) struct Rows {
    pub text: String,
    pub layout: Layout,
}

impl Rows {
    fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        lines(&self.text).skip(self.layout.first_row - 1).filter(|line| line.has_content())
    }

    /// One column, as text.
    pub fn entries(&self, column: usize) -> impl Iterator<Item = &str> {
        let mut fields = Vec::new();
        self.lines().map(move |line| {
            line.split(self.layout.delimiter, &mut fields);
            fields.get(column).copied().unwrap_or_default()
        })
    }

    /// The numbers of the `wanted` columns, of which the first `coordinates` may have none missing.
    pub fn numbers(&self, wanted: &[usize], coordinates: usize) -> Fallible<Vec<Vec<f64>>> {
        let layout = &self.layout;
        let mut columns = vec![Vec::new(); wanted.len()];
        let mut fields = Vec::new();
        let mut marks = Marks::default();
        let width = layout.numeric.len();
        let needed =
            (0..width).rfind(|i| layout.numeric[*i] || wanted.contains(i)).map_or(0, |last| last + 1);
        for line in self.lines() {
            line.split(layout.delimiter, &mut fields);
            if fields.len() < needed || fields.iter().skip(width).any(|field| !field.is_empty()) {
                return Err(format!(
                    "line {} has {} entries where other rows have {width}; correct it",
                    line.number,
                    fields.len()
                )
                .into());
            }
            for (i, (column, &position)) in columns.iter_mut().zip(wanted).enumerate() {
                let field = fields[position];
                let Some(value) = number(field).filter(|value| i >= coordinates || value.is_finite()) else {
                    return Err(format!(
                        "line {} has {:?} in column {}, where a number belongs; correct it",
                        line.number,
                        excerpt(field),
                        position + 1
                    )
                    .into());
                };
                marks.note(line.number, field);
                column.push(value);
            }
        }
        marks.check(layout.delimiter)?;
        Ok(columns)
    }

    /// A warning, if the last row seems to sum the others up.
    pub fn doubt_of_last_row(&self) -> Option<String> {
        let last = self.lines().last()?;
        let label = last.fields(self.layout.delimiter).into_iter().find(|field| is_total(field))?;
        Some(format!("ends with the row `{label}`, which is taken for a cell; remove line {}", last.number))
    }
}

/// The column that a number from 1 stands for.
pub(super) fn numbered(name: &str, width: usize) -> Option<usize> {
    name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width)
}
