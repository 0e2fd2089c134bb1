//! The caller's arrays, as views with three axes: `[z][y][x]`.

use std::fmt;

use arrayvec::ArrayVec;
use ndarray::{
    ArrayBase, ArrayView, ArrayView1, ArrayView3, ArrayViewMut1, ArrayViewMut3, Axis, Data, DataMut,
    Dimension, Ix3, ShapeBuilder,
};

use crate::base::{Result, refuse};

/// A shape, given x first, as it is stored.
pub(super) fn stored(shape: &[usize]) -> [usize; 3] {
    [2, 1, 0].map(|axis| shape.get(axis).copied().unwrap_or(1))
}

pub(super) fn view<'a, T>(values: &'a [T], shape: &[usize]) -> ArrayView3<'a, T> {
    ArrayView3::from_shape(stored(shape), values).expect("it has a value for each cell")
}

pub(super) fn view_mut<'a, T>(values: &'a mut [T], shape: &[usize]) -> ArrayViewMut3<'a, T> {
    ArrayViewMut3::from_shape(stored(shape), values).expect("it has a value for each cell")
}

/// It is quicker than `assign` for short lines.
#[inline]
pub(super) fn copy_line<T: Copy>(from: ArrayView1<T>, mut to: ArrayViewMut1<T>) {
    match (from.to_slice(), to.as_slice_mut()) {
        (Some(from), Some(to)) => to.copy_from_slice(from),
        (None, Some(to)) if from.strides() == [0] => to.fill(from[0]),
        _ => to.assign(&from),
    }
}

/// The faces of one axis.
pub(super) fn faces<'a, T>(
    arrays: &[Values<'a, T>],
    shape: &[usize],
    axis: usize,
) -> Result<ArrayView3<'a, T>> {
    if arrays.len() != shape.len() {
        return refuse(format!(
            "the flow has {} arrays and the grid {} axes; give one for each",
            arrays.len(),
            shape.len()
        ));
    }
    let longer: ArrayVec<_, 3> =
        (0..shape.len()).map(|other| shape[other] + usize::from(other == axis)).collect();
    arrays[axis].view(["the faces along x", "the faces along y", "the faces along z"][axis], &longer)
}

pub(super) enum Volumes<'a, T> {
    Fixed(ArrayView3<'a, T>),
    Moving(ArrayViewMut3<'a, T>),
}

impl<T> Volumes<'_, T> {
    pub fn view(&self) -> ArrayView3<'_, T> {
        match self {
            Self::Fixed(volumes) => volumes.view(),
            Self::Moving(volumes) => volumes.view(),
        }
    }
}

fn misfit<U>(what: &str, found: &[usize], shape: &[usize]) -> Result<U> {
    let needed = &stored(shape)[3 - shape.len()..];
    refuse(format!(
        "the shape of {what} is {found:?}, but the grid needs {needed:?} ({} values, x last)",
        shape.iter().product::<usize>()
    ))
}

/// `None` if it has more than three axes. Up to four axes, `IxDyn` does not allocate.
fn with_three_axes<S: Data, D: Dimension>(array: ArrayBase<S, D>) -> Option<ArrayBase<S, Ix3>> {
    let mut array = array.into_dyn();
    while array.ndim() < 3 {
        array.insert_axis_inplace(Axis(0));
    }
    array.into_dimensionality().ok()
}

enum Storage<'a, T> {
    Flat(&'a [T]),
    Uniform(&'a T),
    Shaped(ArrayView3<'a, T>, usize),
    TooManyAxes(usize),
}

impl<T> Clone for Storage<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Storage<'_, T> {}

/// Values that are only read: a slice with x varying fastest, or an `ndarray` with x last and any strides.
#[derive(Clone)]
pub struct Values<'a, T>(Storage<'a, T>);

impl<T> fmt::Debug for Values<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values").finish_non_exhaustive()
    }
}

impl<'a, T> Values<'a, T> {
    /// The same value everywhere.
    pub fn uniform(value: &'a T) -> Self {
        Self(Storage::Uniform(value))
    }

    pub(super) fn view(&self, what: &str, shape: &[usize]) -> Result<ArrayView3<'a, T>> {
        let needed = stored(shape);
        match self.0 {
            Storage::Flat(values) if values.len() == shape.iter().product() => {
                Ok(ArrayView3::from_shape(needed, values).expect("it fits"))
            }
            Storage::Flat(values) => misfit(what, &[values.len()], shape),
            Storage::Uniform(value) => {
                Ok(ArrayView3::from_shape(needed.strides([0; 3]), std::slice::from_ref(value))
                    .expect("it fits"))
            }
            Storage::Shaped(view, _) if view.shape() == needed => Ok(view),
            Storage::Shaped(view, axes) => misfit(what, &view.shape()[3 - axes..], shape),
            Storage::TooManyAxes(axes) => refuse(format!("{what} have {axes} axes; give at most three")),
        }
    }
}

impl<'a, T> From<&'a [T]> for Values<'a, T> {
    fn from(values: &'a [T]) -> Self {
        Self(Storage::Flat(values))
    }
}

impl<'a, T> From<&'a Vec<T>> for Values<'a, T> {
    fn from(values: &'a Vec<T>) -> Self {
        Self(Storage::Flat(values))
    }
}

impl<'a, T, D: Dimension> From<ArrayView<'a, T, D>> for Values<'a, T> {
    fn from(view: ArrayView<'a, T, D>) -> Self {
        let axes = view.ndim();
        Self(with_three_axes(view).map_or(Storage::TooManyAxes(axes), |view| Storage::Shaped(view, axes)))
    }
}

impl<'a, T, S: Data<Elem = T>, D: Dimension> From<&'a ArrayBase<S, D>> for Values<'a, T> {
    fn from(array: &'a ArrayBase<S, D>) -> Self {
        array.view().into()
    }
}

/// Values that are changed in place: a slice or `Vec` with x varying fastest, or an `ndarray`
/// with x last and any strides, such as the interior of an array that has a halo.
///
/// It is not for implementing outside this crate.
pub trait Field<T> {
    #[doc(hidden)]
    fn cells(&mut self, what: &str, shape: &[usize]) -> Result<ArrayViewMut3<'_, T>>;
}

impl<T> Field<T> for [T] {
    fn cells(&mut self, what: &str, shape: &[usize]) -> Result<ArrayViewMut3<'_, T>> {
        Values::from(&*self).view(what, shape)?;
        Ok(ArrayViewMut3::from_shape(stored(shape), self).expect("it fits"))
    }
}

impl<T> Field<T> for Vec<T> {
    fn cells(&mut self, what: &str, shape: &[usize]) -> Result<ArrayViewMut3<'_, T>> {
        self[..].cells(what, shape)
    }
}

impl<T, F: Field<T> + ?Sized> Field<T> for &mut F {
    fn cells(&mut self, what: &str, shape: &[usize]) -> Result<ArrayViewMut3<'_, T>> {
        (**self).cells(what, shape)
    }
}

impl<T, S: DataMut<Elem = T>, D: Dimension> Field<T> for ArrayBase<S, D> {
    fn cells(&mut self, what: &str, shape: &[usize]) -> Result<ArrayViewMut3<'_, T>> {
        Values::from(&*self).view(what, shape)?;
        Ok(with_three_axes((**self).view_mut()).expect("it fits"))
    }
}
