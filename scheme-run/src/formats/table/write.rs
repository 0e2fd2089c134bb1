//! Tables as we write them: a header, and a row for each cell with x varying fastest.

use std::io::Write;

use super::fields::guarded;
use crate::formats::coordinate::{axis_named, name_of_axis};
use crate::formats::output::{Encoder, Order};
use crate::formats::{Description, Draft, Fallible, Values, printable};

/// A table with this delimiter.
pub(in crate::formats) struct Delimited(pub u8);

impl Encoder for Delimited {
    fn holds_snapshots(&self) -> bool {
        true
    }

    fn size(&self, about: &Description) -> f64 {
        const BYTES_PER_NUMBER: usize = 20;
        about.snapshots as f64
            * about.cells() as f64
            * (BYTES_PER_NUMBER * (about.axes.len() + about.fields.len())) as f64
    }

    fn begin(&self, out: &mut Draft, about: &Description) -> Fallible<()> {
        let time = (about.snapshots > 1).then_some("time");
        let axes = about.axes.iter().enumerate().map(|(i, axis)| name_of_axis(i, axis.kind));
        let fields = about.fields.iter().map(|field| {
            // A spreadsheet may split at any delimiter, whichever was meant, and so start a formula.
            let name = printable(&field.name).replace([',', ';'], " ");
            let is_taken = axis_named(name.trim()).is_some() || name.trim().eq_ignore_ascii_case("time");
            format!("{}{}", guarded(name.trim()), if is_taken { "_" } else { "" })
        });
        let mut header = csv::WriterBuilder::new().delimiter(self.0).from_writer(Vec::new());
        header.write_record(time.into_iter().chain(axes).map(String::from).chain(fields))?;
        Ok(out.write_all(&header.into_inner()?)?)
    }

    /// `Debug` prints the fewest digits that read back to the same bits.
    fn snapshot(&self, out: &mut Draft, about: &Description, time: f64, fields: &[Values]) -> Fallible<()> {
        let delimiter = char::from(self.0);
        let time = if about.snapshots > 1 { format!("{time:?}{delimiter}") } else { String::new() };
        about.each_cell(Order::OfInput, |cell, indices| {
            out.write_all(time.as_bytes())?;
            for (axis, index) in about.axes.iter().zip(indices) {
                write!(out, "{:?}{delimiter}", axis.as_given(index).0)?;
            }
            for (i, field) in fields.iter().enumerate() {
                write!(out, "{:?}{}", field.at(cell), if i + 1 < fields.len() { delimiter } else { '\n' })?;
            }
            Ok(())
        })
    }
}
