//! Puts the rows of a table, in whatever order, on the grid that their coordinates make.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use ndarray::{ArrayD, ArrayViewD, Slice};

use crate::formats::variable::Store;
use crate::formats::{Coordinate, Fallible, Kind, Variable};

pub(super) struct AxisColumn {
    pub name: String,
    pub units: Option<String>,
    pub kind: Kind,
    /// One for each row.
    pub positions: Vec<f64>,
}

pub(super) struct Cells {
    axes: Vec<(usize, Option<Coordinate>)>,
    /// Record after record.
    values: Vec<f64>,
    pub times: Vec<f64>,
    /// The record that is read as record 0.
    pub first_record: usize,
}

/// The distinct entries of a column, and the index among them of each row's.
/// They keep the order in which they first appear, unless that is no order at all.
fn levels(column: Vec<f64>, kind: Kind) -> (Vec<f64>, Vec<usize>) {
    let is_ordered = |x: &[f64]| x.is_sorted_by(|a, b| a < b) || x.is_sorted_by(|a, b| a > b);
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
            times: Vec::new(),
            first_record: 0,
        }
    }

    pub fn gather(columns: Vec<AxisColumn>, times: Option<Vec<f64>>, values: Vec<f64>) -> Fallible<Self> {
        let rows = values.len();
        if columns.is_empty() {
            return Ok(Self::plain(&[rows], values));
        }
        let has_time = times.is_some();
        let time = times.map(|positions| AxisColumn {
            name: "time".into(),
            units: None,
            kind: Kind::Plain,
            positions,
        });
        let mut columns: Vec<_> = columns.into_iter().chain(time).collect();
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
        let times = columns.pop_if(|_| has_time).map(|column| column.positions).unwrap_or_default();
        let axes = columns.into_iter().map(|AxisColumn { name, units, kind, positions }| {
            Ok((positions.len(), Some(Coordinate::new(&name, units, kind, positions, None)?)))
        });
        Ok(Self { axes: axes.collect::<Fallible<_>>()?, values: placed, times, first_record: 0 })
    }

    /// x first.
    pub fn lengths(&self) -> Vec<usize> {
        self.axes.iter().map(|axis| axis.0).collect()
    }

    pub fn into_variable(mut self, path: &Path) -> Variable {
        let axes = self.axes.iter_mut().map(|(length, coordinate)| (*length, coordinate.take())).collect();
        Variable::new(path.into(), axes, self)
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
