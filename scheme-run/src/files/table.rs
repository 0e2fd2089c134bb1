//! Comma-separated tables: a row for each cell, with x varying fastest.

use std::fmt::Debug;
use std::fs::File;
use std::io::Write;

use super::{Array, Problem};
use crate::Field;
use crate::grid::{AXES, Grid};

/// Coordinates may be this share of a cell from even spacing, as when printed to a few digits.
const UNEVENNESS: f64 = 0.01;

struct Column {
    name: String,
    /// The numbers, or what is wrong with the first entry that is none.
    values: Result<Vec<f64>, String>,
}

fn columns(file: File) -> Result<Vec<Column>, Problem> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .comment(Some(b'#'))
        .trim(csv::Trim::All)
        .from_reader(file);
    let (mut columns, mut record) = (Vec::new(), csv::StringRecord::new());
    while reader.read_record(&mut record)? {
        if columns.is_empty() {
            let is_header = record.iter().all(|entry| entry.parse::<f64>().is_err());
            let name = |(i, entry): (usize, &str)| {
                if is_header { entry.to_lowercase() } else { (i + 1).to_string() }
            };
            columns = record
                .iter()
                .enumerate()
                .map(|entry| Column { name: name(entry), values: Ok(Vec::new()) })
                .collect();
            if is_header {
                continue;
            }
        }
        for (column, entry) in columns.iter_mut().zip(&record) {
            match (&mut column.values, entry.parse()) {
                (Ok(values), Ok(value)) => values.push(value),
                (Ok(_), Err(_)) => {
                    let line = record.position().map_or(0, csv::Position::line);
                    column.values =
                        Err(format!("line {line} has {entry:?} where a number belongs; correct it"));
                }
                (Err(_), _) => {}
            }
        }
    }
    Ok(columns)
}

/// The ends of an axis whose cells have these centres.
fn extent(name: &str, centres: &[f64]) -> Result<Option<(f64, f64)>, Problem> {
    let [first, .., last] = centres[..] else { return Ok(None) };
    let width = (last - first) / (centres.len() - 1) as f64;
    if width > 0.0
        && centres.iter().enumerate().all(|(i, x)| (x - first - i as f64 * width).abs() <= UNEVENNESS * width)
    {
        return Ok(Some((first - width / 2.0, last + width / 2.0)));
    }
    Err(format!("its column `{name}` does not rise evenly; resample the data, or remove that column").into())
}

pub(super) fn read(file: File, variable: Option<&str>) -> Result<Array, Problem> {
    let mut columns = columns(file)?;
    let names = columns.iter().map(|column| column.name.clone()).collect::<Vec<_>>().join(", ");
    let is_wanted = |column: &Column| match variable {
        Some(name) => column.name == name.to_lowercase(),
        None => columns.len() == 1 || !AXES.contains(&column.name.as_str()),
    };
    let values = match (0..columns.len()).filter(|&i| is_wanted(&columns[i])).collect::<Vec<_>>()[..] {
        [only] => columns.remove(only).values?,
        _ if columns.is_empty() => return Err("it is empty; give it a row for each cell".into()),
        _ => return Err(format!("its columns are {names}; pick one, as in FILE:COLUMN").into()),
    };
    let mut coordinate = |name: &str| {
        columns.iter().position(|column| column.name == name).map(|i| columns.remove(i).values).transpose()
    };
    let (shape, extents) = match (coordinate("x")?, coordinate("y")?) {
        (Some(x), Some(y)) if !y.is_empty() => {
            let row = y.iter().take_while(|value| **value == y[0]).count().max(1);
            if y.len() % row != 0 || (0..y.len()).any(|i| x[i] != x[i % row] || y[i] != y[i - i % row]) {
                return Err("its x and y do not form a grid; list every cell, with x varying fastest".into());
            }
            let rows: Vec<_> = y.into_iter().step_by(row).collect();
            (vec![row, rows.len()], vec![extent("x", &x[..row])?, extent("y", &rows)?])
        }
        (Some(x), _) => (vec![values.len()], vec![extent("x", &x)?]),
        _ => (vec![values.len()], Vec::new()),
    };
    Ok(Array { values, shape, extents })
}

/// `Debug` prints the fewest digits that read back to the same bits.
fn write_rows(out: &mut dyn Write, grid: &Grid, values: &[impl Debug]) -> Result<(), Problem> {
    writeln!(out, "{},tracer", AXES[..grid.axes.len()].join(","))?;
    for (cell, value) in values.iter().enumerate() {
        for (i, axis) in grid.axes.iter().enumerate() {
            write!(out, "{:?},", axis.at(grid.index(cell, i) as f64 + 0.5))?;
        }
        writeln!(out, "{value:?}")?;
    }
    Ok(())
}

pub(super) fn write(out: &mut dyn Write, grid: &Grid, field: &Field) -> Result<(), Problem> {
    match field {
        Field::F32(values) => write_rows(out, grid, values),
        Field::F64(values) => write_rows(out, grid, values),
    }
}
