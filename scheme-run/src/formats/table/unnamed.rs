//! A table with no header: a line of cells, a list of points, or a matrix.

use super::coordinates::{ordered_numbers, rising};
use super::fields::{is_moment, number};
use super::grid::{AxisColumn, Cells, is_ordered, series_refusal};
use super::rows::{Rows, numbered};
use crate::formats::coordinate::name_of_axis;
use crate::formats::source::Request;
use crate::formats::spacing::is_even_but_for_rounding;
use crate::formats::{Edition, Fallible, Kind, Variable};

/// In place of a column's name, asks for all of a table with no header as a 2-D field.
pub(super) const MATRIX: &str = "matrix";

pub(super) fn open(request: &Request, rows: &Rows) -> Fallible<Variable> {
    if request.edition == Edition::First {
        return cells(request, rows)?.into_variable(request);
    }
    let numeric = &rows.layout.numeric;
    let has_moments = |&column: &usize| {
        let first = rows.entries(column).next().unwrap_or_default();
        !numeric[column] && is_moment(first) && rows.entries(column).any(|entry| entry != first)
    };
    if let Some(column) = (0..numeric.len()).find(has_moments) {
        let refusal = series_refusal(&format!("column {}", column + 1));
        return Err(
            format!("{refusal}. A velocity that is one needs a header, such as `time,v (m/s)`").into()
        );
    }
    let mut variable = cells(request, rows)?.into_variable(request)?;
    let doubts = [
        doubt_of_labels(rows, &variable),
        doubt_of_edges(request, rows, &variable),
        doubt_of_first_column(request, rows),
        rows.doubt_of_last_row(),
    ];
    variable.meaning.remarks.warnings.extend(doubts.into_iter().flatten());
    Ok(variable)
}

/// A warning, if the first row may be a header of numbers, as pandas writes one.
fn doubt_of_labels(rows: &Rows, variable: &Variable) -> Option<String> {
    let width = rows.layout.numeric.len();
    let is_label = match *variable.shape() {
        [length] if width == 1 && length > 3 => {
            let entries: Vec<_> = rows.entries(0).collect();
            let start: Vec<_> = entries[..4].iter().map(|entry| number(entry)).collect::<Option<_>>()?;
            let size = start.iter().fold(0.0, |size, x| x.abs().max(size));
            let is_rough = start.windows(3).any(|x| (x[0] - 2.0 * x[1] + x[2]).abs() > 0.25 * size);
            // A program that writes 1.0 does not write a value as 0.
            entries[0] == "0"
                && entries[1..].iter().all(|entry| entry.contains('.'))
                && (is_rough || entries.iter().any(|entry| entry.ends_with(".0")))
        }
        [columns, _] if columns == width && width > 3 => {
            let is_even = |row: usize| {
                let numbers = (0..width).map(|column| number(rows.entries(column).nth(row)?));
                numbers
                    .collect::<Option<Vec<_>>>()
                    .is_some_and(|x| is_ordered(&x) && is_even_but_for_rounding(&rising(x)))
            };
            is_even(0) && !is_even(1)
        }
        _ => false,
    };
    is_label.then(|| {
        format!(
            "starts with a row that may be a header of numbers, and is taken for values; remove line {} if it is one, and else give the field with its coordinates",
            rows.layout.first_row
        )
    })
}

/// A warning, if the first row and column of a matrix run as the labels of a pivot table do.
fn doubt_of_edges(request: &Request, rows: &Rows, variable: &Variable) -> Option<String> {
    let width = rows.layout.numeric.len();
    if request.variable.is_some() || variable.shape().len() != 2 || variable.shape()[0] != width {
        return None;
    }
    let across: Vec<_> =
        (1..width).map(|column| number(rows.entries(column).next()?)).collect::<Option<_>>()?;
    let down: Vec<_> = rows.entries(0).skip(1).map(number).collect::<Option<_>>()?;
    (down.len() > 1 && is_ordered(&across) && is_ordered(&down)).then(|| {
        format!("has a first row and column that run as positions do, and they are taken for values; write `y\\x` in the corner of a pivot table, or FILE:{MATRIX} for a matrix")
    })
}

/// A warning, if the column that was picked may be the positions of the others.
fn doubt_of_first_column(request: &Request, rows: &Rows) -> Option<String> {
    let is_first = request.variable == Some("1") && rows.layout.numeric.len() > 1;
    (is_first && ordered_numbers(rows, 0).is_some_and(|x| x.len() > 2)).then(|| {
        "has its field taken from column 1, which runs as a coordinate does; columns count from 1, so pick another as in FILE:2, or add a header".into()
    })
}

fn cells(request: &Request, rows: &Rows) -> Fallible<Cells> {
    let layout = &rows.layout;
    let width = layout.numeric.iter().rposition(|&numeric| numeric).map_or(0, |last| last + 1);
    let unclear = |doubt: &str| {
        format!(
            "it has {width} columns from line {} and no header{doubt}; add a header, pick a column as in FILE:{width}, or write FILE:{MATRIX} for a 2-D field",
            layout.first_row
        )
    };
    let long_form = |columns: &[Vec<f64>], values: &[f64]| {
        let axes = columns.iter().enumerate().map(|(axis, positions)| AxisColumn {
            name: name_of_axis(axis, Kind::Plain).into(),
            units: None,
            kind: Kind::Plain,
            positions: positions.clone(),
            is_advisory: false,
        });
        Cells::gather(axes.collect(), None, values.to_vec())
    };

    let is_matrix = request.variable.is_some_and(|name| name.eq_ignore_ascii_case(MATRIX));
    let chosen = request
        .variable
        .filter(|_| !is_matrix)
        .map(|name| numbered(name, width).ok_or_else(|| unclear("")))
        .transpose()?;
    let wanted: Vec<_> = match chosen {
        Some(column) => {
            (0..column.min(3)).take_while(|&before| layout.numeric[before]).chain([column]).collect()
        }
        None => (0..width).collect(),
    };
    let columns = rows.numbers(&wanted, 0)?;
    let (values, leading) = columns.split_last().ok_or_else(|| unclear(""))?;
    // Leading columns that list each point of a grid once are coordinates: chance does not do that.
    let is_grid = |cells: &Cells| cells.lengths().iter().all(|&length| length > 1);
    let grid = |axes: usize| long_form(leading.get(..axes)?, values).ok().filter(is_grid);
    let matrix = |shape: &[usize]| {
        Cells::plain(
            shape,
            (0..values.len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect(),
        )
    };
    let cells = if is_matrix {
        matrix(&[width, values.len()])
    } else if chosen.is_none() && (width == 1 || values.len() == 1) {
        matrix(&[width * values.len()])
    } else if let Some((axes, cells)) = [2, 3].into_iter().find_map(|axes| Some((axes, grid(axes)?))) {
        if chosen.is_none() && width > axes + 1 {
            return Err(unclear(", and several follow the coordinates").into());
        }
        cells
    } else {
        match (chosen, leading.first().is_some_and(|first| first.len() > 1 && is_ordered(first)), width) {
            (Some(_), true, _) | (None, true, 2) => long_form(&leading[..1], values)?,
            (Some(_), false, _) => Cells::plain(&[values.len()], values.clone()),
            (None, true, _) => return Err(unclear(", and the first may be x or a part of a matrix").into()),
            // So narrow a table is as likely to be a list of cells with a fault in it.
            (None, false, ..=4) => {
                return Err(unclear(", and the first are not the coordinates of a grid").into());
            }
            (None, false, _) => matrix(&[width, values.len()]),
        }
    };
    Ok(cells)
}
