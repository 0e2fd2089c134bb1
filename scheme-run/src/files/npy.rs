//! NumPy's `.npy` format.

use std::fs::File;
use std::io::{BufReader, Read, Seek, Write};

use ndarray::{ArrayD, ArrayViewD, ShapeBuilder};
use ndarray_npy::npy::header::Header;
use ndarray_npy::{ReadDataError, ReadableElement, WriteNpyExt};

use super::{Array, Problem};
use crate::grid::Grid;
use crate::{Field, memory};

/// The data as `f64`, or `None` if they are not of type `T`.
fn read_as<T: ReadableElement>(
    data: impl Read,
    header: &Header,
    count: usize,
    widen: fn(T) -> f64,
) -> Result<Option<Vec<f64>>, ReadDataError> {
    match T::read_to_end_exact_vec(data, &header.type_descriptor, count) {
        Ok(values) => Ok(Some(values.into_iter().map(widen).collect())),
        Err(ReadDataError::WrongDescriptor(_)) => Ok(None),
        Err(error) => Err(error),
    }
}

pub(super) fn read(file: File, variable: Option<&str>) -> Result<Array, Problem> {
    if let Some(variable) = variable {
        return Err(format!("a .npy file has no variables; leave out `:{variable}`").into());
    }
    let size = file.metadata()?.len();
    let mut reader = BufReader::new(file);
    let header = Header::from_reader(&mut reader)
        .map_err(|error| format!("{error}; save the array again with numpy.save"))?;
    let count = header.shape.iter().fold(1usize, |product, &length| product.saturating_mul(length));
    let held = size - reader.stream_position()?;
    if count as u64 > held {
        return Err(format!(
            "its header promises {count} values, but only {held} bytes follow; the file is cut short"
        )
        .into());
    }
    memory::require::<f64>(count, 1)?;

    let mut values = None;
    macro_rules! try_each {
        ($($type:ty)*) => {$(
            if values.is_none() {
                values = read_as(&mut reader, &header, count, |value: $type| value as f64)
                    .map_err(|error| format!("{error}; the file is cut short or damaged"))?;
            }
        )*};
    }
    try_each!(f64 f32 i8 i16 i32 i64 u8 u16 u32 u64);
    let mut values = values.ok_or_else(|| {
        format!("its type {} is not a real number's; save it as float64", header.type_descriptor)
    })?;
    if header.layout.is_fortran() && header.shape.len() > 1 {
        values = ArrayD::from_shape_vec(header.shape.clone().f(), values)?.iter().copied().collect();
    }
    Ok(Array { values, shape: header.shape.into_iter().rev().collect(), extents: Vec::new() })
}

pub(super) fn write(out: &mut dyn Write, grid: &Grid, field: &Field) -> Result<(), Problem> {
    let shape: Vec<_> = grid.shape().into_iter().rev().collect();
    match field {
        Field::F32(values) => ArrayViewD::from_shape(shape, values)?.write_npy(out)?,
        Field::F64(values) => ArrayViewD::from_shape(shape, values)?.write_npy(out)?,
    }
    Ok(())
}
