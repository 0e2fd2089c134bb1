//! NumPy's `.npy` format.

use std::fs::File;
use std::io::{BufReader, Read, Seek};

use ndarray_npy::npy::header::{Header, Layout};

use super::binary::{Binary, Element};
use super::output::{Encoder, Order};
use super::source::Request;
use super::{Description, Draft, Fallible, Values, Variable};

/// NumPy's own limit on a header's length.
const LONGEST_HEADER: u32 = 10_000;

fn read_header(file: &mut BufReader<File>) -> Fallible<Header> {
    // From version 2 the length has four bytes, and the parser would allocate whatever they say.
    let mut start = [0; 12];
    file.read_exact(&mut start)?;
    if start.starts_with(b"\x93NUMPY")
        && start[6] > 1
        && u32::from_le_bytes(start[8..].try_into()?) > LONGEST_HEADER
    {
        return Err("it is too long".into());
    }
    file.rewind()?;
    Ok(Header::from_reader(file)?)
}

pub(super) fn open(request: &Request) -> Fallible<Variable> {
    if let Some(variable) = request.variable {
        return Err(format!("a .npy file has no variables; leave out `:{variable}`").into());
    }
    let mut file = BufReader::new(File::open(request.path)?);
    let header = read_header(&mut file).map_err(|error| {
        format!("its header is cut short or damaged ({error}); save the array again with numpy.save")
    })?;
    let Some(element) = header.type_descriptor.as_string().and_then(|code| Element::named(code)) else {
        return Err(format!(
            "its type {} is not a real number of up to 64 bits; save it as float64",
            header.type_descriptor
        )
        .into());
    };
    if !(1..=4).contains(&header.shape.len()) || header.shape.contains(&0) {
        return Err(format!(
            "its shape is {:?}; give it 1 to 3 axes of cells, after one of components for a system",
            header.shape
        )
        .into());
    }
    let shape: Vec<_> = header.shape.into_iter().rev().collect();
    let axes = shape.iter().map(|&length| (length, None)).collect();
    Ok(Variable::new(
        request.path.into(),
        axes,
        Binary::new(file, element, shape, header.layout.is_fortran())?,
    ))
}

pub(super) struct Npy;

impl Encoder for Npy {
    fn snapshot(&self, out: &mut Draft, about: &Description, _: f64, fields: &[Values]) -> Fallible<()> {
        let components = (fields.len() > 1).then_some(fields.len());
        let shape = components.into_iter().chain(about.axes.iter().rev().map(|axis| axis.cells())).collect();
        let type_descriptor = format!("'<f{}'", about.value_size()).parse()?;
        Header { type_descriptor, layout: Layout::Standard, shape }.write(&mut *out)?;
        fields.iter().try_for_each(|field| about.write_binary(out, *field, Order::OfInput, false))
    }
}
