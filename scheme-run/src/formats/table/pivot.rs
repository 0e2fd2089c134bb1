//! A pivot table: the positions along one axis head its columns, and those along the other start its rows.

use super::column::{Certainty, Column, Content, is_measure};
use super::coordinates::rising;
use super::fields::{DATE_UNIT, Marks, SPACE, date, heading, is_moment, is_total, lines, number};
use super::grid::{AxisColumn, Cells, is_ordered};
use super::layout::excerpt;
use super::unnamed::MATRIX;
use crate::case::remarks::Remarks;
use crate::formats::source::Request;
use crate::formats::spacing::is_even_but_for_rounding;
use crate::formats::{Edition, Fallible, Kind, Variable, printable};

/// The labels are looked for in so many lines, below any titles.
const TITLE_LINES: usize = 12;

/// The positions along one side of the table.
struct Margin {
    /// What the table calls them.
    column: Column,
    positions: Vec<f64>,
}

pub(super) struct Pivot {
    across: Margin,
    down: Margin,
    /// Row after row.
    values: Vec<f64>,
    remarks: Remarks,
}

/// A label such as `100`, `100 km`, `x=100` or a date: its number, and what it says of its side.
fn label(field: &str) -> Option<(f64, &str, Option<&str>)> {
    if let Some(seconds) = date(field) {
        return Some((seconds, "time", Some(DATE_UNIT)));
    }
    let (name, rest) = field.split_once('=').map_or(("", field), |(name, rest)| (name.trim(), rest.trim()));
    let digits = rest.trim_end_matches(char::is_alphabetic);
    let unit = Some(&rest[digits.len()..]).filter(|unit| !unit.is_empty());
    let value = number(digits.trim()).filter(|value| value.is_finite() && unit.is_none_or(is_measure))?;
    Some((value, name, unit))
}

fn column(title: &str) -> Column {
    let (name, units) = heading(title.trim());
    let mut column = Column::new(&name, units.as_deref(), Edition::Current);
    // Such a side is a coordinate, so its heading is no field's.
    column.certainty = Certainty::Clear;
    column
}

fn is_known(column: &Column) -> bool {
    column.axis().is_some() || column.content == Content::Time
}

impl Margin {
    fn new(title: &str, labels: &[&str]) -> Option<Self> {
        let labels: Vec<_> = labels.iter().map(|field| label(field)).collect::<Option<_>>()?;
        let &(_, name, unit) = labels.first()?;
        let mut column = column(if name.is_empty() { title } else { name });
        if let Some(unit) = unit {
            column = Column {
                certainty: Certainty::Clear,
                ..Column::new(&column.name, Some(unit), Edition::Current)
            };
        }
        let are_alike = labels.iter().all(|label| (label.1, label.2) == (name, unit));
        let positions: Vec<_> = labels.iter().map(|label| label.0).collect();
        (are_alike && is_ordered(&rising(positions.clone()))).then_some(Self { column, positions })
    }

    /// Whether chance would hardly have put these numbers here.
    fn is_regular(&self) -> bool {
        is_ordered(&self.positions)
            || self.positions.len() > 3 && is_even_but_for_rounding(&rising(self.positions.clone()))
    }

    fn counts(&self) -> bool {
        self.positions.iter().zip(0..).all(|(&position, index)| position == f64::from(index))
    }

    fn title(&self) -> String {
        if self.column.content == Content::Time { "time".into() } else { self.column.axis_name() }
    }
}

/// The titles of the rows and the columns, in a corner such as `y`, `y\x` or `depth (m) / distance (km)`.
fn split_corner(corner: &str) -> [&str; 2] {
    let splits = corner.match_indices(['\\', '/', '|']).map(|(at, _)| [&corner[..at], &corner[at + 1..]]);
    let is_title = |title: &&str| is_known(&column(title)) && !is_measure(title.trim());
    splits.into_iter().find(|titles| titles.iter().all(is_title)).unwrap_or([corner, ""])
}

/// The table's lines from its labels on, and the entry above the first label.
struct Sheet<'a> {
    above: &'a str,
    rows: Vec<(usize, Vec<&'a str>)>,
    delimiter: u8,
}

/// Whether the entries after the first are labels, and then perhaps a total.
fn has_labels(fields: &[&str]) -> bool {
    let count = fields.iter().skip(1).take_while(|field| label(field).is_some()).count();
    count > 0 && fields[1 + count..].iter().all(|field| field.is_empty() || is_total(field))
}

/// Whether a line gives each of so many columns a name of its own.
fn is_header(fields: &[&str], width: usize) -> bool {
    let [_, second, rest @ ..] = fields else { return false };
    fields.len() == width && !second.is_empty() && rest.iter().all(|name| !name.is_empty() && name != second)
}

impl<'a> Sheet<'a> {
    /// There is one if the first line with numbers has labels, and no number in its corner.
    fn find(text: &'a str, delimiter: u8) -> Option<Self> {
        let content = lines(text).filter(|line| line.has_content());
        let mut content = content.map(|line| (line.number, line.fields(delimiter)));
        let mut rows: Vec<_> = content.by_ref().take(TITLE_LINES).collect();
        let start = rows.iter().position(|(_, fields)| has_labels(fields) || label(fields[0]).is_some())?;
        let above = rows.drain(..start).next_back().map(|(_, fields)| fields).unwrap_or_default();
        let width = rows.last()?.1.len();
        let labels = &mut rows[0].1;
        if label(labels[0]).is_some() && labels.len() + 1 == width {
            // Between spaces, and from R, an empty corner is no entry at all.
            labels.insert(0, "");
        }
        let has_corner = label(labels[0]).is_none() && !is_moment(labels[0]);
        if !has_corner || !has_labels(labels) || labels.len() != width || is_header(&above, width) {
            return None;
        }
        rows.extend(content);
        Some(Self { above: above.get(1).copied().unwrap_or_default(), rows, delimiter })
    }

    /// Takes off the totals, and any row that only names the rows. Gives the titles of the rows and the columns.
    fn trim(&mut self) -> [&'a str; 2] {
        self.rows.pop_if(|(_, fields)| is_total(fields[0]));
        let Some((_, labels)) = self.rows.first() else { return ["", ""] };
        let corner = labels[0];
        let is_title =
            |fields: &[&str]| label(fields[0]).is_none() && fields[1..].iter().all(|field| field.is_empty());
        if self.rows.get(1).is_some_and(|(_, fields)| is_title(fields)) {
            return [self.rows.remove(1).1[0], corner];
        }
        match split_corner(corner) {
            [down, ""] => [down, self.above],
            both => both,
        }
    }

    fn values(&self, columns: usize) -> Fallible<Vec<f64>> {
        let mut values = Vec::new();
        let mut marks = Marks::default();
        let width = self.rows[0].1.len();
        self.rows[0].1[1..=columns].iter().for_each(|field| marks.note(self.rows[0].0, field));
        for (line, fields) in &self.rows[1..] {
            if fields.len() <= columns || fields.iter().skip(width).any(|field| !field.is_empty()) {
                return Err(format!(
                    "line {line} has {} entries where the labels need {}; correct it",
                    fields.len(),
                    columns + 1
                )
                .into());
            }
            marks.note(*line, fields[0]);
            for field in &fields[1..=columns] {
                let refusal =
                    || format!("line {line} has {:?}, where a number belongs; correct it", excerpt(field));
                values.push(number(field).ok_or_else(refusal)?);
                marks.note(*line, field);
            }
        }
        marks.check(self.delimiter)?;
        Ok(values)
    }
}

impl Pivot {
    /// `wanted` is the column asked for.
    pub fn find(text: &str, wanted: Option<&str>) -> Fallible<Option<Self>> {
        // A tab or a semicolon is never part of a number.
        let middle = lines(text).filter(|line| line.has_content()).take(2 * TITLE_LINES).last();
        let has = |delimiter: &u8| middle.is_some_and(|line| line.text.as_bytes().contains(delimiter));
        let delimiter = [b'\t', b';', b','].into_iter().find(has).unwrap_or(SPACE);
        let Some(mut sheet) = Sheet::find(text, delimiter) else { return Ok(None) };
        let [down_title, across_title] = sheet.trim();
        let Some(((_, header), body)) = sheet.rows.split_first() else { return Ok(None) };
        let labels: Vec<_> = header[1..].iter().copied().take_while(|field| label(field).is_some()).collect();
        let starts: Vec<_> = body.iter().map(|(_, fields)| fields[0]).collect();
        let (Some(across), Some(down)) =
            (Margin::new(across_title, &labels), Margin::new(down_title, &starts))
        else {
            return Ok(None);
        };
        let has_title = number(header[0]).is_none();
        let is_matrix = wanted.is_some_and(|name| name.eq_ignore_ascii_case(MATRIX));
        let is_line = labels.len() == 1;
        let is_pivot = match wanted {
            // A number may head a column, which is then picked as any other.
            Some(_) if has_title && !is_matrix => false,
            _ if has_title => !is_line,
            _ => across.is_regular() && down.is_regular() && (!is_line || across.counts()),
        };
        if !is_pivot || starts.len() < 2 {
            return Ok(None);
        }
        let pivot = Self { values: sheet.values(labels.len())?, across, down, remarks: Remarks::default() };
        if !has_title && pivot.continues_values() {
            return Ok(None);
        }
        if wanted.is_some() && !is_matrix && !is_line {
            return Err("it is a pivot table, whose first row and column are positions; leave out the column's name, or head the first column with x".into());
        }
        Ok(Some(pivot))
    }

    /// Whether the labels go on as smoothly from the values as the edges of a matrix would.
    fn continues_values(&self) -> bool {
        let width = self.across.positions.len();
        let value = |row: usize, column: usize| self.values[row * width + column];
        let continues = |edge: f64, next: f64, third: f64| {
            (next + third).is_nan() || (edge - 2.0 * next + third).abs() < 0.5 * (next - third).abs()
        };
        let mut above = self.across.positions.iter().enumerate();
        let mut beside = self.down.positions.iter().enumerate();
        width > 1
            && above.all(|(i, &edge)| continues(edge, value(0, i), value(1, i)))
            && beside.all(|(j, &edge)| continues(edge, value(j, 0), value(j, 1)))
    }

    /// Gives a side that says nothing the axis that the other leaves. By default the columns lie along x.
    fn name_sides(&mut self) {
        let partner = |known: &Column| {
            let content = match known.axis() {
                Some((0, Kind::Longitude)) => Content::Axis(1, Kind::Latitude),
                Some((1, Kind::Latitude)) => Content::Axis(0, Kind::Longitude),
                Some((0, _)) => Content::Axis(1, Kind::Plain),
                _ => Content::Axis(0, Kind::Plain),
            };
            let units =
                known.units.clone().filter(|_| matches!(known.content, Content::Axis(0 | 1, Kind::Plain)));
            Column { content, units, ..column("") }
        };
        let [across, down] = [&mut self.across.column, &mut self.down.column];
        let place = |column: &Column| column.axis().map(|(axis, _)| axis);
        if is_known(down) && !is_known(across) && !matches!(down.content, Content::Axis(..)) {
            self.remarks.warn(format!(
                "does not say what its columns are, and they are taken for positions; name both sides in its corner, as in `{}\\{}`, or pick a column as in FILE:2",
                printable(&down.name),
                if down.content == Content::Time { "x" } else { "y" }
            ));
        }
        if !is_known(down) && !is_known(across) {
            across.content = Content::Axis(0, Kind::Plain);
            across.name.clear();
        }
        let [unknown, known] = if !is_known(across) { [across, down] } else { [down, across] };
        if !is_known(unknown) || place(unknown) == place(known) {
            let guess = partner(known);
            *unknown = Column { units: unknown.units.take().or(guess.units.clone()), ..guess };
        }
    }

    pub fn into_variable(mut self, request: &Request) -> Fallible<Variable> {
        let [columns, rows] = [&self.across, &self.down].map(|side| side.positions.len());
        if columns == 1 {
            return self.into_line(request);
        }
        if self.across.counts() && columns < 4 && !is_known(&self.down.column) {
            self.remarks.warn(format!(
                "has numbers for headings, and is taken for a field of {columns} by {rows} cells; if it lists cells, name its columns, and if not, write `y\\x` in its corner"
            ));
        }
        self.name_sides();
        self.remarks.note(format!(
            "is read as a pivot table, with {} across and {} down",
            self.across.title(),
            self.down.title()
        ));
        let across = (self.across.column, self.across.positions.repeat(rows));
        let down = (self.down.column, self.down.positions.iter().flat_map(|&y| vec![y; columns]).collect());
        let mut sides = [across, down];
        sides.sort_by_key(|(column, _)| column.axis().map_or(usize::MAX, |(axis, _)| axis));
        let has_time = sides[1].0.content == Content::Time;
        let mut axes: Vec<_> =
            sides.into_iter().map(|(column, positions)| AxisColumn::of(&column, positions)).collect();
        let times = axes.pop_if(|_| has_time).map(|own| AxisColumn::times(own.positions, own.units));
        let mut variable = Cells::gather(axes, times, self.values)?.into_variable(request)?;
        variable.meaning.remarks.extend(self.remarks);
        Ok(variable)
    }

    /// As pandas saves a series that has no name.
    fn into_line(self, request: &Request) -> Fallible<Variable> {
        let cells = if self.down.counts() {
            Cells::plain(&[self.values.len()], self.values)
        } else if self.down.column.content == Content::Time {
            let times = AxisColumn::times(self.down.positions, self.down.column.units);
            Cells::gather(Vec::new(), Some(times), self.values)?
        } else {
            Cells::gather(vec![AxisColumn::of(&self.down.column, self.down.positions)], None, self.values)?
        };
        cells.into_variable(request)
    }
}
