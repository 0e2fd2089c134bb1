//! Reads a run of values from the caller's arrays, and from the sheets at their ends.

use ndarray::{ArrayView1, ArrayView3, ArrayViewMut3, Axis};

use crate::base::{Float, Result, zeros};
use crate::engines::transport::arrays::{copy_line, stored};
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
    ends: Option<ArrayView3<'a, T>>,
    axis: usize,
}

impl<'a, T: Float> WithEnds<'a, T> {
    /// The same with its axes in another order.
    pub fn turned(self, axes: [usize; 3]) -> Self {
        let axis = axes.iter().position(|&axis| axis == self.axis).expect("it has every axis");
        Self {
            inner: self.inner.permuted_axes(axes),
            ends: self.ends.map(|ends| ends.permuted_axes(axes)),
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
            _ if sheets == 1 => run.at(axis, first.min(1)).read(ends.reborrow(), room),
            _ => {
                let [lower, upper] = [0, 1].map(|end| ends[run.at(axis, end).first]);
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

/// The sheets of faces at the two ends of a block, or those of cells just beyond them.
pub(super) struct EndSheets<T> {
    route: Route,
    is_cut: bool,
    /// The stored axis, and the shape of the two sheets.
    axis: usize,
    shape: [usize; 3],
    /// Whether each is a wall's faces.
    are_closed: [bool; 2],
    /// The sheets of the array itself that they replace at each end.
    replaced: usize,
    values: Vec<T>,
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
        let route = Route::new(partition, axis, &|own| vec![own.start, upper(own.end)]);
        let own = partition.own(axis);
        let are_closed =
            Side::BOTH.map(|side| is_closed(side) && side.pick(own.start == 0, own.end == whole));
        Ok(Self { are_closed, replaced: 1, ..Self::new(partition, axis, route)? })
    }

    pub fn of_cells(partition: Partition, axis: usize, boundaries: Boundaries) -> Result<Self> {
        let image = |cell: isize| boundaries.image(cell, partition.whole[axis]).cell;
        Self::new(
            partition,
            axis,
            Route::new(partition, axis, &|own| vec![image(own.start as isize - 1), image(own.end as isize)]),
        )
    }

    fn new(partition: Partition, axis: usize, route: Route) -> Result<Self> {
        let shape =
            stored(&[0, 1, 2].map(|other| if other == axis { 2 } else { partition.own(other).len() }));
        let values = zeros(shape.iter().product())?;
        Ok(Self {
            route,
            is_cut: partition.is_cut(axis),
            axis: 2 - axis,
            shape,
            are_closed: [false; 2],
            replaced: 0,
            values,
        })
    }

    /// Every rank calls it.
    pub fn attach<'a>(&'a mut self, ranks: &Team, array: ArrayView3<'a, T>) -> Result<WithEnds<'a, T>> {
        let Self { route, axis, .. } = self;
        let in_middle = [usize::from(*axis == 0), *axis, if *axis == 2 { 1 } else { 2 }];
        let mut ends = ArrayViewMut3::from_shape(self.shape, &mut self.values).expect("it fits");
        route.pack(array.permuted_axes(in_middle));
        route.exchange(&if self.is_cut { ranks.clone() } else { Team::default() }, &mut || ())?;
        route.unpack(ends.view_mut().permuted_axes(in_middle), T::from_f64);
        for end in (0..2).filter(|&end| self.are_closed[end]) {
            ends.index_axis_mut(Axis(*axis), end).fill(T::default());
        }
        let axis = *axis;
        let length = array.len_of(Axis(axis));
        let ends = ArrayView3::from_shape(self.shape, &self.values).expect("it fits");
        // Faces that were given as they are used can be read in place.
        let is_given =
            |end: usize| ends.index_axis(Axis(axis), end) == array.index_axis(Axis(axis), end * (length - 1));
        if self.replaced > 0 && is_given(0) && is_given(1) {
            return Ok(WithEnds { inner: array, ends: None, axis });
        }
        let inner = array.slice_axis_move(Axis(axis), (self.replaced..length - self.replaced).into());
        Ok(WithEnds { inner, ends: Some(ends), axis })
    }
}
