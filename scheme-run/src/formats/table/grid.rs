//! Puts the rows of a table, in whatever order, on the grid that their coordinates make.

use std::collections::HashMap;
use std::ops::Range;

use ndarray::{ArrayD, ArrayViewD, Slice};

use super::column::{Certainty, Column};
use crate::formats::source::Request;
use crate::formats::variable::Store;
use crate::formats::{Coordinate, Fallible, Kind, Variable, units};

/// What programs write where they have no value.
const FILL_VALUES: [f64; 8] = [-999.0, -999.9, -999.99, -9999.0, -99999.0, -32768.0, 9999.0, 1e20];

pub(super) struct AxisColumn {
    pub name: String,
    pub units: Option<String>,
    pub kind: Kind,
    /// One for each row.
    pub positions: Vec<f64>,
    /// As [`Coordinate::is_advisory`].
    pub is_advisory: bool,
}

impl AxisColumn {
    pub fn of(column: &Column, positions: Vec<f64>) -> Self {
        Self {
            name: column.axis_name(),
            units: column.units.clone(),
            kind: column.axis().map_or(Kind::Plain, |(_, kind)| kind),
            positions,
            is_advisory: column.certainty != Certainty::Exact,
        }
    }

    pub fn times(positions: Vec<f64>, units: Option<String>) -> Self {
        Self { name: "time".into(), units, kind: Kind::Plain, positions, is_advisory: false }
    }
}

/// Whether the numbers rise or fall throughout.
pub(super) fn is_ordered(numbers: &[f64]) -> bool {
    numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b)
}

/// Why a series cannot be a field, given the column of its times.
pub(super) fn series_refusal(column: &str) -> String {
    format!(
        "by its {column} it is a series in time, and no field in space; give a table with a column of positions, such as x"
    )
}

pub(super) struct Cells {
    axes: Vec<(usize, Option<Coordinate>)>,
    /// Record after record.
    values: Vec<f64>,
    times: Option<AxisColumn>,
    /// The record that is read as record 0.
    first_record: usize,
}

/// The distinct entries of a column, and the index among them of each row's.
/// They keep the order in which they first appear, unless that is no order at all.
fn levels(column: Vec<f64>, kind: Kind) -> (Vec<f64>, Vec<usize>) {
    if is_ordered(&column) {
        let indices = (0..column.len()).collect();
        return (column, indices);
    }
    let (mut levels, mut seen, mut previous) = (Vec::new(), HashMap::new(), 0);
    let index_of = |x: f64| {
        // Most rows repeat the last entry or take the next, which spares the look-up.
        previous =
            [previous, previous + 1].into_iter().find(|&i| levels.get(i) == Some(&x)).unwrap_or_else(|| {
                *seen.entry((x + 0.0).to_bits()).or_insert_with(|| {
                    levels.push(x);
                    levels.len() - 1
                })
            });
        previous
    };
    let mut indices: Vec<_> = column.into_iter().map(index_of).collect();
    let crosses_seam = || {
        let eastward: Vec<_> = levels.iter().map(|x| (x - levels[0]).rem_euclid(360.0)).collect();
        kind == Kind::Longitude
            && is_ordered(&eastward)
            && eastward.windows(2).all(|pair| pair[1] - pair[0] < 180.0)
    };
    if !is_ordered(&levels) && !crosses_seam() {
        let unsorted = levels.clone();
        levels.sort_by(f64::total_cmp);
        let ranks: Vec<_> = unsorted.iter().map(|x| levels.partition_point(|level| level < x)).collect();
        indices.iter_mut().for_each(|index| *index = ranks[*index]);
    }
    (levels, indices)
}

impl Cells {
    /// Values with no coordinates. `shape` has x first.
    pub fn plain(shape: &[usize], values: Vec<f64>) -> Self {
        Self {
            axes: shape.iter().map(|&length| (length, None)).collect(),
            values,
            times: None,
            first_record: 0,
        }
    }

    pub fn gather(columns: Vec<AxisColumn>, times: Option<AxisColumn>, values: Vec<f64>) -> Fallible<Self> {
        let rows = values.len();
        if columns.is_empty() && times.is_none() {
            return Ok(Self::plain(&[rows], values));
        }
        let has_time = times.is_some();
        let mut columns: Vec<_> = columns.into_iter().chain(times).collect();
        let (mut cell_of_row, mut cells) = (vec![0usize; rows], 1usize);
        for column in &mut columns {
            let indices;
            (column.positions, indices) = levels(std::mem::take(&mut column.positions), column.kind);
            cell_of_row
                .iter_mut()
                .zip(indices)
                .for_each(|(cell, index)| *cell = cell.saturating_add(index.saturating_mul(cells)));
            cells = cells.saturating_mul(column.positions.len());
        }
        if cells > rows {
            let counts: Vec<_> = columns
                .iter()
                .map(|column| format!("{} values of {}", column.positions.len(), column.name))
                .collect();
            return Err(format!(
                "its {rows} rows do not fill the grid of {}; give every cell a row, with an empty value for land",
                counts.join(" by ")
            )
            .into());
        }
        let (mut placed, mut is_filled) = (vec![0.0; cells], vec![false; cells]);
        for (mut cell, value) in cell_of_row.into_iter().zip(values) {
            if std::mem::replace(&mut is_filled[cell], true) {
                let place = columns.iter().map(|column| {
                    let position = column.positions[cell % column.positions.len()];
                    cell /= column.positions.len();
                    format!("{} = {position}", column.name)
                });
                let place = place.collect::<Vec<_>>().join(", ");
                return Err(format!(
                    "more than one row has {place}; give each cell one row, and its coordinates enough digits"
                )
                .into());
            }
            placed[cell] = value;
        }
        let times = columns.pop_if(|_| has_time);
        let axes = columns.into_iter().map(|AxisColumn { name, units, kind, positions, is_advisory }| {
            let length = positions.len();
            let mut coordinate = Coordinate::new(&name, units, kind, positions, None)?;
            coordinate.is_advisory = is_advisory;
            Ok((length, Some(coordinate)))
        });
        Ok(Self { axes: axes.collect::<Fallible<_>>()?, values: placed, times, first_record: 0 })
    }

    /// x first.
    pub fn lengths(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.0).collect()
    }

    /// A warning, if a value that stands far from all others is a usual mark for a missing one.
    fn doubt_of_fill_value(&self) -> Option<String> {
        let mark = self.values.iter().find(|value| FILL_VALUES.contains(value))?;
        let stands_apart = !self.values.iter().any(|value| value != mark && value.abs() > 0.1 * mark.abs());
        stands_apart.then(|| {
            format!("has the value {mark}, which is taken for a number; if it marks missing values, leave those entries empty")
        })
    }

    /// The records that are asked for. A series in time has no axes.
    pub fn into_variable(mut self, request: &Request) -> Fallible<Variable> {
        let is_series = self.axes.is_empty();
        if is_series && !request.allow_time {
            return Err(series_refusal("dates").into());
        }
        let mut selected = Vec::new();
        let mut elapsed = None;
        if let Some(AxisColumn { positions, units, .. }) = self.times.take() {
            match request.selection("time", positions.len())? {
                Some((name, index)) => {
                    selected.push(name);
                    self.first_record = index;
                }
                None if request.allow_time && positions.len() > 1 => {
                    let times = units::times(&positions, units.as_deref(), None);
                    elapsed = Some(
                        times
                            .map_err(|cause| format!("{cause}; correct that, or use --select time=INDEX"))?,
                    );
                }
                None => self.first_record = positions.len() - 1,
            }
        }
        let doubt = self.doubt_of_fill_value();
        let axes = self.axes.iter_mut().map(|(length, coordinate)| (*length, coordinate.take())).collect();
        let mut variable = Variable::new(request.path.into(), axes, self);
        variable.times = elapsed.map(Box::new);
        variable.selected = selected;
        variable.meaning.should_have_units = is_series;
        variable.meaning.remarks.warnings.extend(doubt);
        Ok(variable)
    }
}

impl Store for Cells {
    fn read(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let shape: Vec<_> = self.lengths().into_iter().rev().collect();
        let cells: usize = shape.iter().product();
        let all =
            ArrayViewD::from_shape(shape, &self.values[(self.first_record + record) * cells..][..cells])?;
        let part =
            all.slice_each_axis(|axis| Slice::from(block[block.len() - 1 - axis.axis.index()].clone()));
        Ok(part.to_owned())
    }
}
