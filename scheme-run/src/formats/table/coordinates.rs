//! Chooses the columns that are coordinates, by their headings and by whether they make a grid.

use std::collections::HashMap;

use super::column::{Certainty, Column, Content};
use super::fields::{is_moment, number};
use super::grid::is_ordered;
use super::rows::Rows;
use crate::formats::Fallible;
use crate::formats::spacing::is_even_but_for_rounding;

/// The rows, grouped by their entries in some columns.
#[derive(Clone)]
struct Groups {
    of_row: Vec<usize>,
    count: usize,
}

impl Groups {
    fn by<Key: std::hash::Hash + Eq>(keys: impl Iterator<Item = Key>) -> Self {
        let mut seen = HashMap::new();
        let group = |key| {
            let next = seen.len();
            *seen.entry(key).or_insert(next)
        };
        let of_row = keys.map(group).collect();
        Self { of_row, count: seen.len() }
    }

    fn of_column(rows: &Rows, column: usize) -> Self {
        Self::by(rows.entries(column).map(|entry| number(entry).map(|x| (x + 0.0).to_bits()).ok_or(entry)))
    }

    fn with(&self, other: &Self) -> Self {
        Self::by(self.of_row.iter().zip(&other.of_row))
    }

    fn tell_rows_apart(&self) -> bool {
        self.count == self.of_row.len()
    }
}

/// The numbers of columns, from 0.
#[derive(Default)]
pub(super) struct CoordinateColumns {
    /// x first.
    pub axes: Vec<usize>,
    pub time: Option<usize>,
    /// Those that are headed as coordinates, and change along a line that has another.
    pub passed_over: Vec<usize>,
}

/// The numbers in a column, if they rise or fall throughout.
pub(super) fn ordered_numbers(rows: &Rows, column: usize) -> Option<Vec<f64>> {
    let numbers: Vec<_> = rows.entries(column).map(number).collect::<Option<_>>()?;
    (numbers.len() > 1 && is_ordered(&numbers)).then_some(numbers)
}

/// Takes columns of dates for times, whatever their headings.
pub(super) fn mark_dates(rows: &Rows, columns: &mut [Column]) {
    for (i, column) in columns.iter_mut().enumerate() {
        if !rows.layout.numeric[i] && rows.entries(i).take(2).all(is_moment) {
            column.content = Content::Time;
            column.certainty = Certainty::Clear;
        }
    }
}

impl CoordinateColumns {
    pub fn contains(&self, column: usize) -> bool {
        self.axes.contains(&column) || self.time == Some(column)
    }

    /// Those that are named as outputs name them.
    pub fn exact(rows: &Rows, columns: &[Column], field: Option<usize>) -> Fallible<Self> {
        let exact =
            || (0..columns.len()).filter(|&i| columns[i].certainty == Certainty::Exact && Some(i) != field);
        let mut axes: Vec<_> = exact().filter(|&i| columns[i].axis().is_some()).collect();
        let place = |i: usize| columns[i].axis().map(|(axis, _)| axis);
        axes.sort_by_key(|&i| place(i));
        if let Some(pair) = axes.windows(2).find(|pair| place(pair[0]) == place(pair[1])) {
            let [first, second] = [0, 1].map(|i| &columns[pair[i]].name);
            return Err(format!("its columns `{first}` and `{second}` name the same axis; rename one").into());
        }
        let time = exact()
            .find(|&i| columns[i].content == Content::Time && rows.layout.numeric[i] && !axes.is_empty());
        Ok(Self { axes, time, passed_over: Vec::new() })
    }

    /// The same, and as many others as are needed to give each row a place of its own.
    pub fn find(rows: &Rows, columns: &[Column], field: Option<usize>) -> Fallible<Self> {
        let mut found = Self::exact(rows, columns, field)?;
        let candidates = found.candidates(rows, columns, field);
        if candidates.is_empty() {
            return Ok(found);
        }
        let mut groups = Groups::by(rows.entries(0).map(|_| ()));
        for &column in found.axes.iter().chain(&found.time) {
            groups = groups.with(&Groups::of_column(rows, column));
        }
        if !found.axes.is_empty() && groups.tell_rows_apart() {
            return Ok(found);
        }
        for candidate in candidates {
            let column = &columns[candidate];
            let own = Groups::of_column(rows, candidate);
            let joint = groups.with(&own);
            let is_doubtful =
                !column.is_coordinate() && groups.count == 1 && !may_stand_alone(rows, columns, candidate);
            if own.count == 1 || is_doubtful {
                continue;
            }
            let makes_grid = joint.count == groups.count * own.count;
            // A grid with holes is refused later, by the names of its axes.
            let is_needed = column.is_coordinate() && joint.count > groups.count;
            if (makes_grid || is_needed) && found.take(columns, candidate) {
                groups = joint;
            } else if column.is_coordinate() {
                found.passed_over.push(candidate);
            }
        }
        Ok(found)
    }

    /// The likeliest first. A time comes before a doubtful length, for a depth may well rise with it.
    fn candidates(&self, rows: &Rows, columns: &[Column], field: Option<usize>) -> Vec<usize> {
        let is_candidate = |&i: &usize| {
            let is_time =
                columns[i].content == Content::Time && (rows.layout.numeric[i] || columns[i].is_coordinate());
            (is_time || columns[i].axis().is_some() && rows.layout.numeric[i])
                && Some(i) != field
                && !self.contains(i)
        };
        let mut candidates: Vec<_> = (0..columns.len()).filter(is_candidate).collect();
        candidates.sort_by_key(|&i| match (columns[i].content, columns[i].is_coordinate()) {
            (Content::Distance, true) => 0,
            (Content::Time, _) => 2,
            (_, true) => 1,
            (_, false) => 3,
        });
        candidates
    }

    /// Whether there was room for it.
    fn take(&mut self, columns: &[Column], column: usize) -> bool {
        let place = |i: usize| columns[i].axis().map(|(axis, _)| axis);
        if place(column).is_none() {
            return *self.time.get_or_insert(column) == column;
        }
        let is_free = self.axes.iter().all(|&axis| place(axis) != place(column));
        if is_free {
            self.axes.push(column);
            self.axes.sort_by_key(|&i| place(i));
        }
        is_free
    }
}

/// Whether a column whose heading may be a field's is a coordinate: it leads the others, and runs as one does.
fn may_stand_alone(rows: &Rows, columns: &[Column], column: usize) -> bool {
    let mut numeric =
        (0..columns.len()).filter(|&i| rows.layout.numeric[i] && columns[i].content != Content::Index);
    let leads = numeric.next() == Some(column) && numeric.next().is_some();
    // Depths are often uneven. An unknown length has only its spacing to speak for it.
    let runs_so = |x: Vec<f64>| {
        x[0] < x[1] && columns[column].content != Content::Distance || is_even_but_for_rounding(&rising(x))
    };
    leads && ordered_numbers(rows, column).is_some_and(runs_so)
}

pub(super) fn rising(mut numbers: Vec<f64>) -> Vec<f64> {
    numbers.sort_by(f64::total_cmp);
    numbers
}
