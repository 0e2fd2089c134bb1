//! The one description of a grid.

use std::ops::Range;
use std::sync::OnceLock;

use super::axis::Axis;
use super::boundary::{Boundaries, Boundary, Side};
use super::metric::{BlockGeometry, Factors, Metric};
use super::ranks::block::Block;
use super::ranks::team::Team;
use crate::base::error::brief;
use crate::base::{Interval, Result, refuse};

const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];

/// Cells in one to three dimensions, with a metric and boundaries. Axes are listed x first, and in a
/// field x varies fastest.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(crate) axes: Vec<Axis>,
    pub(crate) metric: Metric,
    pub(crate) boundaries: Vec<Boundaries>,
    /// The cells that this rank owns. Shapes, places and volumes are of these.
    pub(crate) window: Vec<Range<usize>>,
    /// Which of them are water, if any rank has land.
    pub(crate) wet: Option<Vec<bool>>,
    /// The most threads that work on them.
    pub(crate) threads: Option<usize>,
    /// An unsteady flow needs these in every step.
    faces: [OnceLock<FaceGeometry>; 3],
}

/// The faces across one axis.
#[derive(Clone, Debug)]
pub(crate) struct FaceGeometry {
    pub areas: Factors,
    /// Their middles, along each axis.
    pub places: [Vec<f64>; 3],
}

impl Grid {
    /// A Cartesian, periodic grid.
    pub fn new(axes: impl IntoIterator<Item = Axis>) -> Result<Self> {
        let axes: Vec<_> = axes.into_iter().collect();
        if !(1..=AXIS_NAMES.len()).contains(&axes.len()) {
            return refuse(format!("the grid has {} axes; give one to three", axes.len()));
        }
        axes.iter().zip(AXIS_NAMES).try_for_each(|(axis, name)| axis.check(name))?;
        let shape: Vec<_> = axes.iter().map(Axis::cells).collect();
        if shape.iter().try_fold(64usize, |bytes, &cells| bytes.checked_mul(cells)).is_none() {
            return refuse(format!("{shape:?} cells cannot fit in any memory; use fewer"));
        }
        Ok(Self {
            metric: Metric::default(),
            boundaries: vec![Boundaries::default(); axes.len()],
            window: shape.iter().map(|&cells| 0..cells).collect(),
            wet: None,
            threads: None,
            faces: Default::default(),
            axes,
        })
    }

    /// The same, with so many uniform cells from 0 to 1 along each axis.
    pub fn unit(shape: &[usize]) -> Result<Self> {
        Self::new(shape.iter().map(|&cells| Axis::uniform(0.0, 1.0, cells)))
    }

    /// What lies at the two ends of each axis.
    pub fn boundaries(self, boundaries: &[Boundary]) -> Result<Self> {
        if boundaries.len() != self.axes.len() {
            return refuse(format!(
                "the grid has {} axes and {} boundaries; give one for each",
                self.axes.len(),
                boundaries.len()
            ));
        }
        Ok(Self { boundaries: boundaries.iter().map(|&both| both.into()).collect(), ..self })
    }

    /// What its coordinates mean.
    pub fn metric(self, metric: Metric) -> Result<Self> {
        metric.check(&self.axes).map(|()| Self { metric, faces: Default::default(), ..self })
    }

    /// Shares it among MPI ranks, and keeps this rank's block.
    pub(crate) fn divide(&mut self, ranks: &Team) -> Result<Block> {
        if self.metric.has_poles() && self.boundaries[1].is_periodic() {
            return refuse("latitude cannot be periodic; give it walls or open boundaries");
        }
        let block = Block::weighted(ranks, &self.whole_shape(), self.metric.costs_of_cuts())?;
        self.window = (0..self.axes.len()).map(|axis| block.own(axis)).collect();
        self.faces = Default::default();
        Ok(block)
    }

    /// The cells along each axis that this rank owns.
    pub fn window(&self) -> &[Range<usize>] {
        &self.window
    }

    /// The number of cells that this rank owns.
    pub fn cells(&self) -> usize {
        self.window.iter().map(Range::len).product()
    }

    /// Which of them are water, if any rank has land.
    pub fn wet(&self) -> Option<&[bool]> {
        self.wet.as_deref()
    }

    /// Their centres along each axis.
    pub fn centres(&self) -> Vec<Vec<f64>> {
        let centre = |own: &Axis, cell: usize| {
            if own.is_uniform() { own.at(cell as f64 + 0.5) } else { own.centre(cell) }
        };
        let along =
            |(own, cells): (&Axis, &Range<usize>)| cells.clone().map(|cell| centre(own, cell)).collect();
        self.axes.iter().zip(&self.window).map(along).collect()
    }

    pub(crate) fn whole_shape(&self) -> Vec<usize> {
        self.axes.iter().map(Axis::cells).collect()
    }

    pub(crate) fn shape(&self) -> Vec<usize> {
        self.window.iter().map(Range::len).collect()
    }

    pub(crate) fn is_one_dimensional(&self) -> bool {
        self.axes.len() == 1
    }

    /// Whether all cells are alike.
    pub(crate) fn is_uniform(&self) -> bool {
        self.metric.is_flat() && self.axes.iter().all(Axis::is_uniform)
    }

    pub(crate) fn is_periodic(&self) -> bool {
        self.boundaries.iter().all(|ends| ends.is_periodic())
    }

    pub(crate) fn has_boundary(&self, holds: fn(Boundary) -> bool) -> bool {
        self.boundaries.iter().any(|ends| ends.any(holds))
    }

    /// The boundary of each axis, for the classical methods, which take one for both ends.
    pub(crate) fn symmetric_boundaries(&self) -> Result<Vec<Boundary>> {
        self.boundaries.iter().map(|ends| ends.both()).collect()
    }

    pub(crate) fn is_wet(&self, cell: usize) -> bool {
        self.wet.as_ref().is_none_or(|wet| wet[cell])
    }

    /// The span of each whole axis. One that is lacking has 0.
    pub(crate) fn region(&self) -> [Interval; 3] {
        let span = |own: &Axis| Interval::new(own.edge(0), own.edge(own.cells()));
        [0, 1, 2].map(|axis| self.axes.get(axis).map_or(0.0.into(), span))
    }

    /// The mean length of a cell along an axis.
    pub(crate) fn spacing(&self, axis: usize) -> f64 {
        self.axes[axis].mean_width() * self.metric.unit_length(axis)
    }

    /// The volume of a cell of the mean lengths.
    pub(crate) fn unit_volume(&self) -> f64 {
        (0..self.axes.len()).map(|axis| self.spacing(axis)).product()
    }

    pub(crate) fn geometry(&self) -> BlockGeometry<'_> {
        BlockGeometry { metric: self.metric, axes: &self.axes, window: &self.window }
    }

    pub(crate) fn faces(&self, axis: usize) -> &FaceGeometry {
        self.faces[axis].get_or_init(|| {
            let mut places = self.middles();
            places[axis] =
                (self.window[axis].start..=self.window[axis].end).map(|i| self.axes[axis].edge(i)).collect();
            FaceGeometry { areas: self.geometry().areas(axis), places }
        })
    }

    /// The middles of the cells along each axis. One that is lacking has 0.
    pub(crate) fn middles(&self) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| match self.axes.get(axis) {
            None => vec![0.0],
            Some(own) => self.window[axis].clone().map(|i| own.at(i as f64 + 0.5)).collect(),
        })
    }

    /// The x, y and z of the middle of each face at one end of an axis.
    pub(crate) fn boundary_faces(&self, axis: usize, side: Side) -> [Vec<f64>; 3] {
        let mut places = self.middles();
        places[axis] = vec![self.axes[axis].edge(side.pick(0, self.axes[axis].cells()))];
        let [x, y, z] = &places;
        let all = || z.iter().flat_map(|&z| y.iter().flat_map(move |&y| x.iter().map(move |&x| [x, y, z])));
        [0, 1, 2].map(|other| all().map(|place| place[other]).collect())
    }

    /// The index along one whole axis of a cell of the window.
    pub(crate) fn index(&self, cell: usize, axis: usize) -> usize {
        let row = self.window[..axis].iter().fold(cell, |rest, inner| rest / inner.len());
        self.window[axis].start + row % self.window[axis].len()
    }

    /// A cell of the window in words, by its indices in the whole grid.
    pub(crate) fn name(&self, cell: usize) -> String {
        let indices = [0, 1, 2].map(|axis| if axis < self.axes.len() { self.index(cell, axis) } else { 0 });
        let listed =
            indices[..self.axes.len()].iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        let listed = if self.is_one_dimensional() { listed } else { format!("({listed})") };
        format!("cell {listed} at {}", self.spell(indices))
    }

    /// Such as `x = 0.5, y = 0.25`.
    pub(crate) fn spell(&self, cell: [usize; 3]) -> String {
        let along = |(axis, own): (usize, &Axis)| {
            format!("{} = {}", AXIS_NAMES[axis], brief(own.at(cell[axis] as f64 + 0.5)))
        };
        self.axes.iter().enumerate().map(along).collect::<Vec<_>>().join(", ")
    }
}
