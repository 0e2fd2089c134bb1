//! The part of a figure's data that a picture can show.

use super::Figure;
use super::axis::{Range, caption, label, range_of};
use crate::error::{Result, refuse};
use crate::formats::Kind;

/// No map is wider or taller than this many points.
pub(super) const MAP_SIDE: f64 = 560.0;

/// A longer line is drawn through the extremes of runs of cells, which looks the same.
const LINE_CELLS: usize = 1 << 14;

/// The lowest and the highest of each run of `2 skip` values, in their order.
fn extremes(count: usize, skip: usize, value: impl Fn(usize) -> f64) -> Vec<f64> {
    let pair = |first: usize| {
        let run = (first..count.min(first + 2 * skip)).map(|cell| (cell, value(cell)));
        let [low, high] =
            run.filter(|(_, value)| !value.is_nan()).fold([(first, f64::NAN); 2], |[low, high], new| {
                [if low.1 <= new.1 { low } else { new }, if high.1 >= new.1 { high } else { new }]
            });
        if low.0 <= high.0 { [low.1, high.1] } else { [high.1, low.1] }
    };
    match skip {
        1 => (0..count).map(&value).collect(),
        _ => (0..count).step_by(2 * skip).flat_map(pair).take(count.div_ceil(skip)).collect(),
    }
}

pub(super) struct Side {
    pub caption: String,
    pub kind: Kind,
    pub centres: Vec<f64>,
    pub edges: Vec<f64>,
}

impl Side {
    pub fn range(&self) -> Range {
        [self.edges[0], self.edges[self.centres.len()]]
    }
}

pub(super) struct Layer {
    pub caption: String,
    pub values: Vec<f64>,
    /// Empty if it is not known.
    pub exact: Vec<f64>,
    /// Of all the cells in the plane, shown or not.
    range: Range,
}

pub(super) struct PlotView {
    pub title: String,
    /// One for lines, two for maps.
    pub sides: Vec<Side>,
    pub layers: Vec<Layer>,
}

impl PlotView {
    /// `scale` is the pixels to a point. A map keeps about as many cells as it will have pixels.
    pub fn of(figure: &Figure, scale: f64) -> Result<Self> {
        let lengths: Vec<_> = figure.axes.iter().map(|axis| axis.cells()).collect();
        let cells: usize = lengths.iter().product();
        let fits = figure
            .panels
            .iter()
            .all(|panel| panel.values.len() == cells && panel.exact.is_none_or(|exact| exact.len() == cells));
        if !fits || cells == 0 || figure.panels.is_empty() || !(1..=3).contains(&lengths.len()) {
            return refuse(
                "a picture needs one to three axes, and fields with a value for each of their cells",
            );
        }
        let stride = |axis: usize| lengths[..axis].iter().product::<usize>();
        let mut shown: Vec<_> = (0..lengths.len()).filter(|&axis| lengths[axis] > 1).collect();
        let mut title = figure.title.clone();
        let mut origin = 0;
        if shown.len() == 3 {
            let (axis, index) = figure.slice.unwrap_or((2, lengths[2] / 2));
            if lengths.get(axis).is_none_or(|&length| index >= length) {
                return refuse(format!(
                    "a grid of {lengths:?} cells has no slice {index} along axis {axis}; count both from 0"
                ));
            }
            shown.remove(axis);
            origin = index * stride(axis);
            let fixed = &figure.axes[axis];
            let x = fixed.centres()[index];
            let edges = fixed.edges();
            let place = label(x, (edges[index + 1] - edges[index]) / 10.0, x.abs(), fixed.kind);
            let units = fixed.units.as_deref().filter(|_| fixed.kind == Kind::Plain).unwrap_or_default();
            title = format!(
                "{title}{}{} = {place} {units}",
                if title.is_empty() { "" } else { ", " },
                fixed.name
            )
            .trim_end()
            .into();
        } else if shown.is_empty() {
            shown.push(0);
        }

        let is_map = shown.len() == 2;
        let skip = |axis: usize| {
            (lengths[axis] / if is_map { (MAP_SIDE * scale) as usize } else { LINE_CELLS }).max(1)
        };
        let sides = shown.iter().map(|&i| {
            let axis = &figure.axes[i];
            let thinned = || (0..lengths[i]).step_by(skip(i));
            let caption = match axis.kind {
                Kind::Plain => caption(&axis.name, axis.units.as_deref()),
                Kind::Longitude => "longitude".into(),
                Kind::Latitude => "latitude".into(),
            };
            let edges = thinned().chain([lengths[i]]).map(|index| axis.edge(index)).collect();
            Side {
                caption,
                kind: axis.kind,
                centres: thinned().map(|cell| axis.centre(cell)).collect(),
                edges,
            }
        });
        let cells_in_plane = |skip: &dyn Fn(usize) -> usize| {
            let along = |axis: usize| (0..lengths[axis] * stride(axis)).step_by(stride(axis) * skip(axis));
            let row = along(shown[0]);
            let rows = shown.get(1).map_or((0..1).step_by(1), |&axis| along(axis));
            rows.flat_map(move |start| row.clone().map(move |step| origin + start + step))
        };
        let layers = figure.panels.iter().map(|panel| {
            let exact = panel.exact.filter(|_| !is_map).unwrap_or_default();
            let exact = extremes(exact.len(), skip(shown[0]), |cell| exact[cell]);
            Layer {
                caption: caption(&panel.quantity.name, panel.quantity.units.as_deref()),
                values: match is_map {
                    true => cells_in_plane(&skip).map(|cell| panel.values.at(cell)).collect(),
                    false => extremes(cells, skip(shown[0]), |cell| panel.values.at(cell)),
                },
                range: range_of(
                    cells_in_plane(&|_| 1).map(|cell| panel.values.at(cell)).chain(exact.iter().copied()),
                ),
                exact,
            }
        });
        Ok(Self { title, sides: sides.collect(), layers: layers.collect() })
    }

    pub fn ranges(&self) -> Vec<Range> {
        self.layers.iter().map(|layer| layer.range).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_thinned_line_keeps_every_spike_and_gap() {
        let line =
            [0.0, 9.0, -1.0, 0.0, f64::NAN, f64::NAN, f64::NAN, f64::NAN, f64::NAN, 2.0, 3.0, 2.5, 7.0];
        let kept = super::extremes(line.len(), 2, |cell| line[cell]);
        assert_eq!(format!("{kept:?}"), "[9.0, -1.0, NaN, NaN, 2.0, 3.0, 7.0]");
    }
}
