//! An array in a file, read a record or a block at a time.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use ndarray::{ArrayD, Axis};

use super::meaning::Meaning;
use super::{Coordinate, Fallible, Kind, Placement, Times, printable, reading};
use crate::error::{Result, refuse};
use crate::memory;

/// Blocks of fewer cells are read without asking the system how much memory is free.
const SMALL_BLOCK: usize = 1 << 20;

/// Where a format keeps its values.
pub(super) trait Store: Send + Sync {
    /// The block, whose ranges are x first and in the file's direction, indexed `[z][y][x]`.
    fn read(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>>;
}

impl Store for Arc<ArrayD<f64>> {
    fn read(&self, _: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        Ok(self
            .slice_each_axis(|axis| block[block.len() - 1 - axis.axis.0].clone().into())
            .as_standard_layout()
            .into_owned())
    }
}

struct Held {
    records: Box<dyn Store>,
    record: usize,
    share: f64,
}

impl Store for Held {
    fn read(&self, _: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let mut values = self.records.read(self.record, block)?;
        if self.share > 0.0 {
            let next = self.records.read(self.record + 1, block)?;
            values.zip_mut_with(&next, |value, next| *value += self.share * (next - *value));
        }
        Ok(values)
    }
}

/// Records of one value each.
struct Everywhere(Box<dyn Store>);

impl Store for Everywhere {
    fn read(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let shape: Vec<_> = block.iter().rev().map(Range::len).collect();
        Ok(ArrayD::from_elem(shape, self.0.read(record, &[])?.sum()))
    }
}

/// How one axis of the store is seen.
#[derive(Clone, Copy)]
struct View {
    /// More than the variable shows, if the file repeats its first longitude.
    stored: usize,
    reversed: bool,
    /// Whether `reversed` is known, and does not follow the grid's.
    has_direction: bool,
    /// The cells moved from the start to the end.
    turned: usize,
}

/// A variable that has been found in a file, and whose values can be read.
pub struct Variable {
    /// `None` where the file gives no name.
    pub name: Option<String>,
    /// As the file spells them.
    pub units: Option<String>,
    /// If time was allowed and there are several records.
    pub times: Option<Box<Times>>,
    /// The names in the selection that applied to this variable.
    pub selected: Vec<String>,
    /// What else the file says of it.
    pub meaning: Box<Meaning>,
    path: PathBuf,
    is_file: bool,
    shape: Vec<usize>,
    coordinates: Vec<Option<Coordinate>>,
    views: Vec<View>,
    store: Box<dyn Store>,
}

impl std::fmt::Debug for Variable {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.debug_struct("Variable")
            .field("path", &self.path)
            .field("name", &self.name)
            .field("shape", &self.shape)
            .finish_non_exhaustive()
    }
}

impl Variable {
    /// `axes` has the stored length and the coordinate of each axis, x first.
    pub(super) fn new(
        path: PathBuf,
        axes: Vec<(usize, Option<Coordinate>)>,
        store: impl Store + 'static,
    ) -> Self {
        let (mut shape, mut views, mut coordinates) = (Vec::new(), Vec::new(), Vec::new());
        for (stored, coordinate) in axes {
            shape.push(coordinate.as_ref().map_or(stored, |coordinate| coordinate.cells()));
            views.push(View {
                stored,
                reversed: coordinate.as_ref().is_some_and(|coordinate| coordinate.reversed),
                has_direction: coordinate.is_some(),
                turned: 0,
            });
            coordinates.push(coordinate);
        }
        Self {
            name: None,
            units: None,
            times: None,
            selected: Vec::new(),
            meaning: Box::default(),
            path,
            is_file: true,
            shape,
            coordinates,
            views,
            store: Box::new(store),
        }
    }

    /// An array that is indexed `[z][y][x]`, with the coordinates of its first axes, x first.
    pub(super) fn from_array(
        title: &str,
        array: Arc<ArrayD<f64>>,
        coordinates: Vec<Option<Coordinate>>,
    ) -> Self {
        let coordinates = coordinates.into_iter().chain(std::iter::repeat(None));
        let axes = array.shape().iter().rev().copied().zip(coordinates).collect();
        Self { is_file: false, ..Self::new(title.into(), axes, array) }
    }

    /// Whether it is a file's, and not an array's.
    pub fn is_file(&self) -> bool {
        self.is_file
    }

    /// Whether its cells are stored in falling order along an axis, if it tells.
    pub fn is_reversed(&self, axis: usize) -> Option<bool> {
        self.views.get(axis).filter(|view| view.has_direction).map(|view| view.reversed)
    }

    /// Keeps only the order of the cells along an axis. Without a coordinate, they are taken to rise.
    pub fn forget_positions(&mut self, axis: usize) {
        self.coordinates[axis] = None;
        self.shape[axis] = self.views[axis].stored;
        self.views[axis].has_direction = true;
    }

    /// Gives its coordinate along an axis the unit that another file has for it.
    pub fn lend_unit(&mut self, axis: usize, unit: &str) {
        if let Some(coordinate) = &mut self.coordinates[axis] {
            coordinate.units = Some(unit.into());
        }
    }

    /// A series in time, with the same value in every cell of a grid. Any other variable stays as it is.
    pub fn spread_over(self, grid: &[Coordinate]) -> Self {
        if !self.shape.is_empty() {
            return self;
        }
        let axes = grid.iter().map(|axis| (axis.cells(), None)).collect();
        let spread = Self::new(self.path, axes, Everywhere(self.store));
        Self { name: self.name, units: self.units, times: self.times, meaning: self.meaning, ..spread }
    }

    /// The length of each axis, x first. The components of a system in a `.npy` file come last.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// One for each axis, where the file has it.
    pub fn coordinates(&self) -> &[Option<Coordinate>] {
        &self.coordinates
    }

    /// The same at one time alone, which is `share` of the way from `record` to the next.
    pub fn held_at(self, record: usize, share: f64) -> Self {
        Self { times: None, store: Box::new(Held { records: self.store, record, share }), ..self }
    }

    /// Lays this variable on a grid, and tells where its values then lie along each of the grid's axes.
    ///
    /// Longitudes are turned to start where the grid's do. An axis with no coordinate is taken to run
    /// as the grid's file does. A variable that fits neither the centres nor the faces is refused.
    pub fn align_to(&mut self, grid: &[Coordinate]) -> Result<Vec<Placement>> {
        if self.shape.len() != grid.len() {
            return refuse(format!(
                "{} has the shape {:?}, x first, but the grid has {} axes; pick a slice with --select DIM=INDEX, or give a matching file",
                self.title(),
                self.shape,
                grid.len()
            ));
        }
        grid.iter().enumerate().map(|(axis, cells)| self.align_axis(axis, cells)).collect()
    }

    /// [`align_to`](Self::align_to) for one axis.
    pub fn align_axis(&mut self, axis: usize, cells: &Coordinate) -> Result<Placement> {
        let (view, length, count) = (&mut self.views[axis], self.shape[axis], cells.cells());
        let span = |x: &[f64]| format!(" from {} to {}", x[0], x[x.len() - 1]);
        let (placement, own_span) = match &mut self.coordinates[axis] {
            Some(own) => {
                if own.kind == Kind::Longitude && cells.kind == Kind::Longitude {
                    view.turned = (view.turned + own.turn_to(cells)) % length;
                }
                (own.placement_in(cells), span(own.centres()))
            }
            None => {
                if !view.has_direction {
                    view.reversed = cells.reversed;
                }
                let fits = [(count, Placement::Centres), (count + 1, Placement::Faces)];
                (fits.into_iter().find(|fit| fit.0 == length).map(|fit| fit.1), String::new())
            }
        };
        match placement {
            Some(placement) => Ok(placement),
            None => refuse(format!(
                "{} has the shape {:?} (x first), with {length} values{own_span} along `{}`, where the grid has {count} cells centred{}; resample it to their centres or faces",
                self.title(),
                self.shape,
                printable(&cells.name),
                span(cells.centres())
            )),
        }
    }

    /// The values of one record, which is 0 unless there are [`times`](Self::times).
    #[cfg(test)]
    pub fn read(&self, record: usize) -> Result<Vec<f64>> {
        self.read_block(record, &self.shape.iter().map(|&length| 0..length).collect::<Vec<_>>())
    }

    /// The values within a range of each axis, x first. The record is 0 unless there are [`times`](Self::times).
    pub fn read_block(&self, record: usize, block: &[Range<usize>]) -> Result<Vec<f64>> {
        let fits = block.len() == self.shape.len()
            && block.iter().zip(&self.shape).all(|(range, &length)| range.end <= length);
        if !fits || record >= self.times.as_ref().map_or(1, |times| times.elapsed.len()) {
            return refuse(format!("{} has no block {block:?} in record {record}", self.title()));
        }
        match block.iter().fold(1usize, |cells, range| cells.saturating_mul(range.len())) {
            0 => return Ok(Vec::new()),
            1..SMALL_BLOCK => {}
            cells => memory::available().require::<f64>(cells, 2)?,
        }
        let read = || {
            let values = self.gather(record, block)?;
            Ok(if values.is_standard_layout() {
                values.into_raw_vec_and_offset().0
            } else {
                values.iter().copied().collect()
            })
        };
        if self.is_file {
            reading(&self.path, read)
        } else {
            read().or_else(|problem| refuse(problem.to_string()))
        }
    }

    fn gather(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let array_axis = |axis: usize| Axis(block.len() - 1 - axis);
        let mut stored = Vec::new();
        for (axis, (range, view)) in block.iter().zip(&self.views).enumerate() {
            let seam = self.shape[axis] - view.turned;
            if range.start < seam && seam < range.end {
                let (mut before, mut after) = (block.to_vec(), block.to_vec());
                (before[axis].end, after[axis].start) = (seam, seam);
                let parts = [self.gather(record, &before)?, self.gather(record, &after)?];
                return Ok(ndarray::concatenate(array_axis(axis), &[parts[0].view(), parts[1].view()])?);
            }
            let rising = (range.start + view.turned) % self.shape[axis];
            let start = if view.reversed { view.stored - rising - range.len() } else { rising };
            stored.push(start..start + range.len());
        }
        let mut values = self.store.read(record, &stored)?;
        for (axis, _) in self.views.iter().enumerate().filter(|(_, view)| view.reversed) {
            values.invert_axis(array_axis(axis));
        }
        Ok(values)
    }

    /// Its file and name, for a message.
    pub fn title(&self) -> String {
        let name = self.name.as_ref().map(|name| format!(":{}", printable(name)));
        format!("{}{}", self.path.display(), name.unwrap_or_default())
    }
}
