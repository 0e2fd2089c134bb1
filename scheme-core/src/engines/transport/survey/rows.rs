//! Reads a run of values from the caller's arrays, and from the sheets at their ends.

use std::ops::Range;

use ndarray::{ArrayView1, ArrayView3, ArrayViewMut3, Axis, Ix3, ShapeBuilder};

use crate::base::{Float, Result, zeros};
use crate::engines::transport::arrays::copy_line;
use crate::grid::boundary::{Boundaries, Side};
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::route::Route;
use crate::grid::ranks::team::Team;

/// Neighbouring cells along the last axis of the arrays.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub first: [usize; 3],
    pub count: usize,
    /// It fills whole SIMD vectors of so many values, by repeating its last cell.
    pub padded: usize,
}

impl Run {
    fn of<'a, T>(&self, array: ArrayView3<'a, T>) -> ArrayView1<'a, T> {
        let [outer, middle, first] = self.first;
        let row = array.index_axis_move(Axis(0), outer).index_axis_move(Axis(0), middle);
        row.split_at(Axis(0), first).1.split_at(Axis(0), self.count).0
    }

    fn at(mut self, axis: usize, index: usize) -> Self {
        self.first[axis] = index;
        self
    }

    /// Its values: in place if they can be, or else in `room`.
    pub fn read<'a, T: Float>(&self, array: ArrayView3<'a, T>, room: &'a mut [T]) -> &'a [T] {
        let values = self.of(array);
        values.to_slice().filter(|_| self.count == self.padded).unwrap_or_else(|| {
            copy_line(values, (&mut room[..self.count]).into());
            self.pad(room)
        })
    }

    fn pad<'a, T: Float>(&self, room: &'a mut [T]) -> &'a [T] {
        let last = room[self.count - 1];
        room[self.count..self.padded].fill(last);
        &room[..self.padded]
    }
}

/// An array whose first and last sheets along one axis may be kept apart from the others.
#[derive(Clone, Copy)]
pub(super) struct WithEnds<'a, T> {
    inner: ArrayView3<'a, T>,
    ends: Option<[ArrayView3<'a, T>; 2]>,
    axis: usize,
}

impl<'a, T: Float> WithEnds<'a, T> {
    /// The same with its axes in another order.
    pub fn turned(self, axes: [usize; 3]) -> Self {
        let axis = axes.iter().position(|&axis| axis == self.axis).expect("it has every axis");
        Self {
            inner: self.inner.permuted_axes(axes),
            ends: self.ends.map(|ends| ends.map(|sheet| sheet.permuted_axes(axes))),
            axis,
        }
    }

    /// The values of a run that lies so many sheets further on.
    pub fn read<'b>(&'b self, run: Run, further: usize, room: &'b mut [T]) -> &'b [T] {
        let Self { inner, ends, axis } = *self;
        let first = run.first[axis] + further;
        let Some(ends) = ends else { return run.at(axis, first).read(inner.reborrow(), room) };
        let last = inner.len_of(Axis(axis)) + 1;
        let sheets = if axis == 2 { run.count } else { 1 };
        match first {
            _ if first > 0 && first + sheets <= last => run.at(axis, first - 1).read(inner.reborrow(), room),
            _ if sheets == 1 => run.at(axis, 0).read(ends[first.min(1)].reborrow(), room),
            _ => {
                let [lower, upper] = ends.map(|sheet| sheet[run.at(axis, 0).first]);
                room[0] = lower;
                room[run.count - 1] = upper;
                let between = first.max(1)..last.min(first + sheets);
                let values = Run { count: between.len(), ..run.at(axis, between.start - 1) }.of(inner);
                copy_line(values, (&mut room[between.start - first..between.end - first]).into());
                run.pad(room)
            }
        }
    }
}

/// Where the sheet at one end of a block comes from.
#[derive(Clone, Copy)]
enum EndSheet {
    /// This one of the array's own.
    Own(usize),
    Fetched,
    Closed,
}

/// The sheets of faces at the two ends of a block, or those of cells just beyond them.
pub(super) struct EndSheets<T> {
    sources: [EndSheet; 2],
    /// The stored axis.
    axis: usize,
    /// The sheets of the array itself that they replace at each end.
    replaced: usize,
    /// If the axis is cut.
    route: Option<Route>,
    fetched: Vec<T>,
    zero: [T; 1],
}

impl<T: Float> EndSheets<T> {
    /// A face between two blocks is the upper one's to give, and the last of a periodic axis is the first.
    pub fn of_faces(
        partition: Partition,
        axis: usize,
        boundaries: Boundaries,
        is_closed: impl Fn(Side) -> bool,
    ) -> Result<Self> {
        let whole = partition.whole[axis];
        let upper = |end: usize| if boundaries.is_periodic() { end % whole } else { end };
        let mut sheets = Self::new(partition, axis, &|own| vec![own.start, upper(own.end)])?;
        let own = partition.own(axis);
        for side in Side::BOTH
            .into_iter()
            .filter(|&side| is_closed(side) && side.pick(own.start == 0, own.end == whole))
        {
            sheets.sources[side as usize] = EndSheet::Closed;
        }
        Ok(Self { replaced: 1, ..sheets })
    }

    pub fn of_cells(partition: Partition, axis: usize, boundaries: Boundaries) -> Result<Self> {
        let image = |cell: isize| boundaries.image(cell, partition.whole[axis]).cell;
        Self::new(partition, axis, &|own| vec![image(own.start as isize - 1), image(own.end as isize)])
    }

    /// `wanted` gives the two sheets of a block that has these cells.
    fn new(partition: Partition, axis: usize, wanted: &dyn Fn(Range<usize>) -> Vec<usize>) -> Result<Self> {
        let is_cut = partition.is_cut(axis);
        let own = wanted(partition.own(axis));
        let lines: usize =
            (0..3).filter(|&other| other != axis).map(|other| partition.own(other).len()).product();
        Ok(Self {
            sources: [0, 1].map(|end| if is_cut { EndSheet::Fetched } else { EndSheet::Own(own[end]) }),
            axis: 2 - axis,
            replaced: 0,
            route: is_cut.then(|| Route::new(partition, axis, wanted)),
            fetched: zeros(if is_cut { 2 * lines } else { 0 })?,
            zero: [T::default()],
        })
    }

    /// Every rank calls it.
    pub fn attach<'a>(&'a mut self, ranks: &Team, array: ArrayView3<'a, T>) -> Result<WithEnds<'a, T>> {
        let axis = self.axis;
        let with_sheets = |count: usize| {
            let mut shape = array.raw_dim();
            shape[axis] = count;
            shape
        };
        if let Some(route) = &mut self.route {
            let in_middle = [usize::from(axis == 0), axis, if axis == 2 { 1 } else { 2 }];
            let fetched = ArrayViewMut3::from_shape(with_sheets(2), &mut self.fetched).expect("it fits");
            route.pack(array.permuted_axes(in_middle));
            route.exchange(ranks, &mut || ())?;
            route.unpack(fetched.permuted_axes(in_middle), T::from_f64);
        }
        let sheet = |array: ArrayView3<'a, T>, index: usize| {
            array.slice_axis_move(Axis(axis), (index..index + 1).into())
        };
        let ends = [0, 1].map(|end| match self.sources[end] {
            EndSheet::Own(index) => sheet(array, index),
            EndSheet::Fetched => {
                sheet(ArrayView3::from_shape(with_sheets(2), &self.fetched).expect("it fits"), end)
            }
            EndSheet::Closed => {
                ArrayView3::from_shape(with_sheets(1).strides(Ix3(0, 0, 0)), &self.zero).expect("it fits")
            }
        });
        // Faces that were given as they are used can be read in place.
        let length = array.len_of(Axis(axis));
        if self.replaced > 0 && ends == [sheet(array, 0), sheet(array, length - 1)] {
            return Ok(WithEnds { inner: array, ends: None, axis });
        }
        let inner = array.slice_axis_move(Axis(axis), (self.replaced..length - self.replaced).into());
        Ok(WithEnds { inner, ends: Some(ends), axis })
    }
}
