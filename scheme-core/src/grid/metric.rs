//! How coordinates become lengths, areas and volumes. Engines see only the results.

use std::ops::Range;

use super::axis::Axis;
use crate::base::{Result, refuse};

/// What the coordinates of a [`Grid`](super::cells::Grid) mean.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Metric {
    /// They are distances along straight axes.
    Cartesian {
        /// The length of one unit of each coordinate, in the units of the velocity.
        units: [f64; 3],
    },
    /// x is the longitude and y the latitude, in degrees. z is a height in a thin shell.
    Sphere {
        /// In the units of the velocity.
        radius: f64,
        /// The length of one unit of z.
        vertical_unit: f64,
    },
}

impl Default for Metric {
    fn default() -> Self {
        Self::Cartesian { units: [1.0; 3] }
    }
}

/// One list for each axis. The value at a cell or a face is the product of one entry from each.
pub(crate) type Factors = [Vec<f64>; 3];

/// Every product of one factor from each list, with x varying fastest.
pub(crate) fn products([x, y, z]: &Factors) -> impl Iterator<Item = f64> + '_ {
    z.iter().flat_map(move |z| y.iter().flat_map(move |y| x.iter().map(move |x| x * (y * z))))
}

impl Metric {
    /// The length of one unit of a coordinate. On a sphere, at the equator.
    pub(crate) fn unit_length(self, axis: usize) -> f64 {
        match self {
            Self::Cartesian { units } => units[axis],
            Self::Sphere { vertical_unit, .. } if axis == 2 => vertical_unit,
            Self::Sphere { radius, .. } => radius.to_radians(),
        }
    }

    /// Whether cells of one extent in the coordinates are alike.
    pub(crate) fn is_flat(self) -> bool {
        matches!(self, Self::Cartesian { .. })
    }

    /// Whether its cells narrow to a point.
    pub(crate) fn has_poles(self) -> bool {
        matches!(self, Self::Sphere { .. })
    }

    /// What a cut across each axis costs MPI ranks. Near a pole a step crosses many longitudes, so their halos are wide.
    pub(super) fn costs_of_cuts(self) -> &'static [f64] {
        if self.has_poles() { &[16.0] } else { &[] }
    }

    pub(super) fn check(self, axes: &[Axis]) -> Result<()> {
        if !(0..3).map(|axis| self.unit_length(axis)).all(|length| length.is_normal() && length > 0.0) {
            return refuse("a unit of length or a radius is not a finite number above 0; correct it");
        }
        let has_latitude =
            axes.get(1).is_some_and(|own| own.edge(0) >= -90.0 && own.edge(own.cells()) <= 90.0);
        if self.has_poles() && !has_latitude {
            return refuse("a sphere needs a longitude, and then a latitude within -90 to 90 degrees");
        }
        Ok(())
    }
}

/// A block of cells. Its volumes, areas and distances are in units of a cell's that has the mean widths.
#[derive(Clone, Copy)]
pub(crate) struct BlockGeometry<'a> {
    pub metric: Metric,
    pub axes: &'a [Axis],
    pub window: &'a [Range<usize>],
}

impl BlockGeometry<'_> {
    fn width(self, axis: usize, cell: usize) -> f64 {
        let own = &self.axes[axis];
        if own.is_uniform() { 1.0 } else { (own.edge(cell + 1) - own.edge(cell)) / own.mean_width() }
    }

    fn widths(self, axis: usize) -> Vec<f64> {
        self.window
            .get(axis)
            .map_or(vec![1.0], |cells| cells.clone().map(|cell| self.width(axis, cell)).collect())
    }

    pub fn volumes(self) -> Factors {
        let mut factors = [0, 1, 2].map(|axis| self.widths(axis));
        if let Metric::Sphere { radius, .. } = self.metric {
            let sine = |j: usize| self.axes[1].edge(j).to_radians().sin();
            let spacing = self.axes[1].mean_width() * self.metric.unit_length(1);
            factors[1] = self.window[1].clone().map(|j| (sine(j + 1) - sine(j)) * radius / spacing).collect();
        }
        factors
    }

    /// Of the faces across an axis.
    pub fn areas(self, axis: usize) -> Factors {
        let mut factors = self.volumes();
        factors[axis] = vec![1.0; factors[axis].len() + 1];
        let cosine = |latitude: f64| if latitude.abs() < 90.0 { latitude.to_radians().cos() } else { 0.0 };
        match (axis, self.metric) {
            (0, _) => factors[1] = self.widths(1),
            (1, Metric::Sphere { .. }) => {
                factors[1] = (self.window[1].start..=self.window[1].end)
                    .map(|j| cosine(self.axes[1].edge(j)))
                    .collect();
            }
            _ => {}
        }
        factors
    }

    /// A face's area over the distance between the cells beside it.
    pub fn conductances(self, axis: usize) -> Factors {
        let mut factors = self.areas(axis);
        let count = self.axes[axis].cells();
        for (face, factor) in (self.window[axis].start..).zip(&mut factors[axis]) {
            *factor /= self.width(axis, (face + count - 1) % count).midpoint(self.width(axis, face % count));
        }
        if let (0, Metric::Sphere { .. }) = (axis, self.metric) {
            factors[1]
                .iter_mut()
                .zip(&self.volumes()[1])
                .for_each(|(factor, volume)| *factor *= *factor / volume);
        }
        factors
    }
}
