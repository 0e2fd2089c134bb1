//! Decides which columns are coordinates and which holds the values, and reads them.

use super::fields::{Marks, lines, number};
use super::grid::{AxisColumn, Cells};
use super::layout::{Layout, excerpt};
use crate::formats::coordinate::{axis_named, name_of_axis};
use crate::formats::source::Request;
use crate::formats::{Fallible, Kind, Variable, listed, text, units};

/// In place of a column's name, asks for all of a table with no header as a 2-D field.
const MATRIX: &str = "matrix";

pub(in crate::formats) fn open(request: &Request) -> Fallible<Variable> {
    let text = text::load(request.path)?;
    let layout = Layout::of(&text, request.variable)?;
    match &layout.headings {
        Some(headings) => by_name(request, text, &layout, headings),
        None => by_position(request, text, &layout),
    }
}

/// The numbers of the `wanted` columns, of which the first `coordinates` may have none missing.
fn read(text: String, layout: &Layout, wanted: &[usize], coordinates: usize) -> Fallible<Vec<Vec<f64>>> {
    let (mut columns, mut fields, mut marks) = (vec![Vec::new(); wanted.len()], Vec::new(), Marks::default());
    let width = layout.numeric.len();
    let needed = (0..width).rfind(|i| layout.numeric[*i] || wanted.contains(i)).map_or(0, |last| last + 1);
    for line in lines(&text).skip(layout.first_row - 1).filter(|line| line.has_content()) {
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

/// The column that a number from 1 stands for.
fn numbered(name: &str, width: usize) -> Option<usize> {
    name.parse::<usize>().ok()?.checked_sub(1).filter(|&column| column < width)
}

fn by_name(
    request: &Request,
    text: String,
    layout: &Layout,
    headings: &[(String, Option<String>)],
) -> Fallible<Variable> {
    let columns = || 0..headings.len();
    let name = |column: usize| headings[column].0.as_str();
    let is_time = |column: usize| name(column).eq_ignore_ascii_case("time");
    let is_label =
        |column: usize| axis_named(name(column)).is_some() || is_time(column) || name(column).is_empty();
    let such = |test: &dyn Fn(usize) -> bool| {
        Some(columns().filter(|&column| test(column)).collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    let matching = match request.variable {
        Some(wanted) => such(&|column| name(column) == wanted)
            .or_else(|| such(&|column| name(column).to_lowercase() == wanted.to_lowercase()))
            .or_else(|| Some(vec![numbered(wanted, headings.len())?])),
        None => such(&|column| !is_label(column) && layout.numeric[column])
            .or_else(|| such(&|column| !is_label(column)))
            // As in `x,y` for a curve and `x,y,z` for a surface.
            .or_else(|| Some(vec![columns().rfind(|&column| layout.numeric[column])?])),
    };
    let Some(&[value]) = matching.as_deref() else {
        let names = listed(columns().map(|column| name(column).to_owned()));
        return Err(format!("its columns are {names}; pick one by name or number, as in FILE:COLUMN").into());
    };

    let mut axes: Vec<_> = columns()
        .filter(|&column| column != value)
        .filter_map(|column| Some((axis_named(name(column))?, column)))
        .collect();
    axes.sort_by_key(|((axis, _), _)| *axis);
    if let Some(pair) = axes.windows(2).find(|pair| pair[0].0.0 == pair[1].0.0) {
        return Err(format!(
            "its columns `{}` and `{}` name the same axis; rename one",
            name(pair[0].1),
            name(pair[1].1)
        )
        .into());
    }
    let time = columns()
        .find(|&column| is_time(column) && column != value && layout.numeric[column] && !axes.is_empty());
    let wanted: Vec<_> = axes.iter().map(|axis| axis.1).chain(time).chain([value]).collect();
    let mut numbers = read(text, layout, &wanted, wanted.len() - 1)?;
    let values = numbers.pop().unwrap_or_default();
    let times = time.and_then(|_| numbers.pop());
    let axes = axes.iter().zip(numbers).map(|(&((_, kind), column), positions)| AxisColumn {
        name: name(column).to_lowercase(),
        units: headings[column].1.clone(),
        kind,
        positions,
    });
    let mut cells = Cells::gather(axes.collect(), times, values)?;

    let (mut selected, mut elapsed) = (Vec::new(), None);
    if let Some(column) = time {
        let records = cells.times.len();
        match request.selection("time", records)? {
            Some((name, index)) => {
                selected.push(name);
                cells.first_record = index;
            }
            None if request.allow_time && records > 1 => {
                let times = units::times(&cells.times, headings[column].1.as_deref(), None);
                elapsed = Some(
                    times.map_err(|cause| format!("{cause}; correct that, or use --select time=INDEX"))?,
                );
            }
            None => cells.first_record = records - 1,
        }
    }
    let mut variable = cells.into_variable(request.path);
    variable.name =
        Some(name(value).to_owned()).filter(|name| !name.is_empty() && axis_named(name).is_none());
    (variable.units, variable.times, variable.selected) =
        (headings[value].1.clone(), elapsed.map(Box::new), selected);
    Ok(variable)
}

fn by_position(request: &Request, text: String, layout: &Layout) -> Fallible<Variable> {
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
        });
        Cells::gather(axes.collect(), None, values.to_vec())
    };
    let is_ordered =
        |x: &[f64]| x.len() > 1 && (x.is_sorted_by(|a, b| a < b) || x.is_sorted_by(|a, b| a > b));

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
    let columns = read(text, layout, &wanted, 0)?;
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
        match (chosen, leading.first().is_some_and(|first| is_ordered(first)), width) {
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
    Ok(cells.into_variable(request.path))
}
