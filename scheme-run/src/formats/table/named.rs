//! A table with a header: which column holds the field, and where its rows lie.

use super::column::{Certainty, Column, Content};
use super::coordinates::{CoordinateColumns, mark_dates, ordered_numbers};
use super::fields::{DATE_UNIT, date};
use super::grid::{AxisColumn, Cells, series_refusal};
use super::layout::excerpt;
use super::rows::{Rows, numbered};
use crate::case::remarks::Remarks;
use crate::formats::coordinate::axis_named;
use crate::formats::source::Request;
use crate::formats::{Edition, Fallible, Variable, listed, printable};

struct Table<'a> {
    rows: &'a Rows,
    columns: Vec<Column>,
}

pub(super) fn open(
    request: &Request,
    rows: &Rows,
    headings: &[(String, Option<String>)],
) -> Fallible<Variable> {
    let columns = headings.iter().map(|(name, units)| Column::new(name, units.as_deref(), request.edition));
    let mut table = Table { rows, columns: columns.collect() };
    let asked = request.variable.map(|name| table.column_named(name)).transpose()?;
    if request.edition == Edition::First {
        let field = asked.map_or_else(|| table.field_in_first_edition(), Ok)?;
        return table.read(request, field, &CoordinateColumns::exact(rows, &table.columns, Some(field))?);
    }
    mark_dates(rows, &mut table.columns);
    // Anywhere else, it is more often a temperature.
    if let Some(first) = table.columns.iter_mut().find(|column| column.content != Content::Index)
        && first.name == "t"
        && first.content == Content::Time
    {
        first.certainty = Certainty::Clear;
    }
    let known = asked.or_else(|| table.ordinate());
    let coordinates = CoordinateColumns::find(rows, &table.columns, known)?;
    let field = known.map_or_else(|| table.field_beside(&coordinates), Ok)?;
    let mut variable = table.read(request, field, &coordinates)?;
    variable.meaning.remarks.extend(table.remarks(request, field, &coordinates));
    variable.meaning.unread_positions = table.unread_positions(field, &coordinates);
    Ok(variable)
}

impl Table<'_> {
    fn such(&self, test: impl Fn(usize, &Column) -> bool) -> Option<Vec<usize>> {
        let found: Vec<_> = (0..self.columns.len()).filter(|&i| test(i, &self.columns[i])).collect();
        (!found.is_empty()).then_some(found)
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.layout.numeric[column]
    }

    fn names(&self) -> String {
        listed(self.columns.iter().map(|column| column.name.clone()))
    }

    /// A column, for a message.
    fn title(&self, column: usize) -> String {
        match self.columns[column].name.as_str() {
            "" => format!("column {}", column + 1),
            name => format!("column `{}`", printable(name)),
        }
    }

    fn only(&self, matching: Option<Vec<usize>>) -> Fallible<usize> {
        match matching.as_deref() {
            Some(&[column]) => Ok(column),
            _ => Err(format!(
                "its columns are {}; pick one by name or number, as in FILE:COLUMN",
                self.names()
            )
            .into()),
        }
    }

    fn column_named(&self, wanted: &str) -> Fallible<usize> {
        let matching = self
            .such(|_, column| column.name == wanted)
            .or_else(|| self.such(|_, column| column.name.to_lowercase() == wanted.to_lowercase()))
            .or_else(|| Some(vec![numbered(wanted, self.columns.len())?]));
        self.only(matching)
    }

    fn last_numeric(&self) -> Option<usize> {
        (0..self.columns.len()).rfind(|&i| self.is_numeric(i))
    }

    fn field_in_first_edition(&self) -> Fallible<usize> {
        let matching = self
            .such(|i, column| column.content == Content::Values && self.is_numeric(i))
            .or_else(|| self.such(|_, column| column.content == Content::Values))
            .or_else(|| Some(vec![self.last_numeric()?]));
        self.only(matching)
    }

    /// The last column of `x,y` for a curve, or of `x,y,z` for a surface.
    fn ordinate(&self) -> Option<usize> {
        let last = self.last_numeric().filter(|&last| self.columns[last].may_be_ordinate())?;
        let has_values =
            self.such(|_, column| !column.is_coordinate() && column.content != Content::Index).is_some();
        let has_abscissa = self.such(|i, column| i != last && column.is_coordinate()).is_some();
        (has_abscissa && !has_values).then_some(last)
    }

    fn field_beside(&self, coordinates: &CoordinateColumns) -> Fallible<usize> {
        let is_free =
            |i: usize, column: &Column| column.certainty != Certainty::Exact && !coordinates.contains(i);
        let is_plain = |i: usize, column: &Column| is_free(i, column) && !column.is_coordinate();
        let is_last = |i: usize| Some(i) == self.last_numeric();
        let has_exact_axis = coordinates.axes.iter().any(|&i| self.columns[i].certainty == Certainty::Exact);
        let matching = self
            .such(|i, column| is_plain(i, column) && self.is_numeric(i) && column.content != Content::Index)
            .or_else(|| self.such(|i, column| is_plain(i, column) && is_last(i)))
            .or_else(|| self.such(|i, column| is_free(i, column) && self.is_numeric(i) && has_exact_axis))
            .or_else(|| self.such(|i, column| is_plain(i, column) && column.content != Content::Index));
        if matching.is_none() {
            return Err(format!(
                "it has only coordinates ({}); add a column of values or, if one of these is the field, name it as in FILE:COLUMN",
                self.names()
            )
            .into());
        }
        self.only(matching)
    }

    fn times(&self, column: usize, coordinates: &CoordinateColumns) -> Fallible<AxisColumn> {
        let own = &self.columns[column];
        let is_series = coordinates.axes.is_empty();
        let unusable = |cause: String| {
            let remedy = "give one column of times, as numbers with a unit such as `time (h)`, or as dates such as 2020-01-31 18:00";
            let what = if is_series { "it is a series in time, and " } else { "" };
            format!("{what}{cause}; {remedy}")
        };
        if let Some(&other) = coordinates.passed_over.iter().find(|_| is_series && self.is_date_split(column))
        {
            return Err(unusable(format!(
                "{} and {} both tell the time",
                self.title(column),
                self.title(other)
            ))
            .into());
        }
        if !self.is_numeric(column) {
            let read = |entry| {
                date(entry).ok_or_else(|| {
                    unusable(format!("{:?} is no date that starts with its year", excerpt(entry)))
                })
            };
            return Ok(AxisColumn::times(
                self.rows.entries(column).map(read).collect::<Result<_, _>>()?,
                Some(DATE_UNIT.into()),
            ));
        }
        // Such as 20200131, or a spreadsheet's count of days.
        if is_series && own.units.is_none() && own.name.to_lowercase().starts_with("dat") {
            return Err(unusable(format!("the numbers of {} have no unit", self.title(column))).into());
        }
        Ok(AxisColumn::times(self.rows.numbers(&[column], 1)?.remove(0), own.units.clone()))
    }

    /// Whether a column holds only a part of the time, such as the day.
    fn is_date_split(&self, column: usize) -> bool {
        !self.is_numeric(column) || ordered_numbers(self.rows, column).is_none_or(|times| times[0] > times[1])
    }

    fn read(&self, request: &Request, field: usize, coordinates: &CoordinateColumns) -> Fallible<Variable> {
        if let (Some(time), [], false) = (coordinates.time, &coordinates.axes[..], request.allow_time) {
            return Err(series_refusal(&self.title(time)).into());
        }
        let times = coordinates.time.map(|column| self.times(column, coordinates)).transpose()?;
        let wanted = [&coordinates.axes[..], &[field]].concat();
        let mut numbers = self.rows.numbers(&wanted, coordinates.axes.len())?;
        let values = numbers.pop().unwrap_or_default();
        let axes = coordinates.axes.iter().zip(numbers);
        let axes = axes.map(|(&column, positions)| AxisColumn::of(&self.columns[column], positions));
        let mut variable = Cells::gather(axes.collect(), times, values)?.into_variable(request)?;
        let own = &self.columns[field];
        variable.name = Some(own.name.clone()).filter(|name| !name.is_empty() && axis_named(name).is_none());
        variable.units.clone_from(&own.units);
        variable.meaning.has_advisory_units = own.has_unit_in_name;
        Ok(variable)
    }

    fn remarks(&self, request: &Request, field: usize, coordinates: &CoordinateColumns) -> Remarks {
        let mut remarks = Remarks::default();
        let own = &self.columns[field];
        let is_named = request.variable.is_some_and(|name| name.to_lowercase() == own.name.to_lowercase());
        let is_position = own.is_coordinate() && !own.may_be_ordinate();
        let is_count = own.content == Content::Index && counts_rows(ordered_numbers(self.rows, field));
        if (is_position || is_count) && !is_named {
            remarks.warn(format!(
                "has its field taken from {}, which seems to be a coordinate; name the field's column, as in FILE:COLUMN",
                self.title(field)
            ));
        }
        let is_along_distance =
            matches!(coordinates.axes[..], [only] if self.columns[only].content == Content::Distance);
        for &other in coordinates.passed_over.iter().filter(|&&other| other != field) {
            let Some(&axis) = coordinates.axes.first() else { break };
            if self.columns[other].content == Content::Time {
                remarks.warn(format!(
                    "has its rows laid along {} as at one time, though {} changes too; remove the one that is no coordinate",
                    self.title(axis),
                    self.title(other)
                ));
            } else if !is_along_distance && self.columns[other].content != self.columns[axis].content {
                remarks.warn(format!(
                    "has its rows laid along {} alone, though {} changes too; add a column named distance",
                    self.title(axis),
                    self.title(other)
                ));
            }
        }
        for &axis in coordinates.axes.iter().filter(|&&axis| !self.columns[axis].is_coordinate()) {
            remarks.note(format!("has its {} taken for a coordinate", self.title(axis)));
        }
        let is_unread = |i: usize, column: &Column| {
            column.is_coordinate() && column.content != Content::Time && !self.is_numeric(i)
        };
        if let Some(unread) = self.such(is_unread).filter(|_| coordinates.axes.is_empty()) {
            remarks.warn(format!(
                "has text in {}, so its positions are not used; write plain numbers there, with any unit in the heading",
                self.title(unread[0])
            ));
        }
        remarks.warnings.extend(self.rows.doubt_of_last_row());
        remarks
    }

    /// The first column of a table with no coordinates, if it runs as one does.
    fn unread_positions(&self, field: usize, coordinates: &CoordinateColumns) -> Option<String> {
        let is_plain = coordinates.axes.is_empty() && coordinates.time.is_none();
        let numbers = |i: usize| ordered_numbers(self.rows, i);
        let mut leading = (0..field).filter(|&i| is_plain && self.is_numeric(i));
        let first =
            leading.find(|&i| self.columns[i].content != Content::Index || !counts_rows(numbers(i)))?;
        numbers(first).filter(|numbers| numbers.len() > 2).map(|_| self.title(first))
    }
}

fn counts_rows(numbers: Option<Vec<f64>>) -> bool {
    numbers.is_some_and(|x| x[0].fract() == 0.0 && x.windows(2).all(|pair| pair[1] == pair[0] + 1.0))
}
