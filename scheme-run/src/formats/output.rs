//! Writing snapshots of fields.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Coordinate, Destination, Draft, Fallible, Restart, format_of, unknown_format};
use crate::Precision;
use crate::error::{Result, refuse};

/// The name and units of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quantity {
    /// Any text: each format keeps as much of it as it safely can.
    pub name: String,
    /// As UDUNITS spells them.
    pub units: Option<String>,
}

/// What an output holds, besides the values.
#[derive(Clone, Debug)]
pub struct Description {
    /// One to three, x first.
    pub axes: Vec<Coordinate>,
    /// One, or the components of a system.
    pub fields: Vec<Quantity>,
    /// The type in which values are stored.
    pub precision: Precision,
    /// Such as `s`.
    pub time_units: Option<String>,
    /// The case, as TOML.
    pub case: String,
    /// 1 for the final field alone, or else an estimate, by which the room on the disk is checked.
    pub snapshots: usize,
    /// What may make the values wrong. A format with attributes keeps them.
    pub warnings: Vec<String>,
}

/// The cells of a field, x fastest and every axis rising. Land is NaN.
#[derive(Clone, Copy)]
pub enum Values<'a> {
    /// In single precision.
    F32(&'a [f32]),
    /// In double precision.
    F64(&'a [f64]),
    /// So many cells, which are held elsewhere. They are best asked for in order, forwards or backwards.
    Fetched(usize, &'a dyn Fn(usize) -> f64),
}

impl std::fmt::Debug for Values<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} values", self.len())
    }
}

impl Values<'_> {
    pub(crate) fn len(self) -> usize {
        match self {
            Self::F32(values) => values.len(),
            Self::F64(values) => values.len(),
            Self::Fetched(cells, _) => cells,
        }
    }

    pub(crate) fn at(self, cell: usize) -> f64 {
        match self {
            Self::F32(values) => values[cell].into(),
            Self::F64(values) => values[cell],
            Self::Fetched(_, fetch) => fetch(cell),
        }
    }
}

/// The direction in which each axis is written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    OfInput,
    Rising,
}

impl Description {
    pub(super) fn cells(&self) -> usize {
        self.axes.iter().map(|axis| axis.cells()).product()
    }

    pub(super) fn value_size(&self) -> usize {
        if matches!(self.precision, Precision::F32) { 4 } else { 8 }
    }

    /// Visits each cell, with its indices along x, y and z, in the order of the file.
    pub(super) fn each_cell(
        &self,
        order: Order,
        mut visit: impl FnMut(usize, [usize; 3]) -> Fallible<()>,
    ) -> Fallible<()> {
        let lengths = [0, 1, 2].map(|i| self.axes.get(i).map_or(1, |axis| axis.cells()));
        let along = |i: usize| {
            let reversed = order == Order::OfInput && self.axes.get(i).is_some_and(|axis| axis.reversed);
            (0..lengths[i]).map(move |step| if reversed { lengths[i] - 1 - step } else { step })
        };
        for z in along(2) {
            for y in along(1) {
                along(0).try_for_each(|x| visit(x + lengths[0] * (y + lengths[1] * z), [x, y, z]))?;
            }
        }
        Ok(())
    }

    pub(super) fn write_binary(
        &self,
        out: &mut Draft,
        field: Values,
        order: Order,
        big_endian: bool,
    ) -> Fallible<()> {
        self.each_cell(order, |cell, _| {
            let value = field.at(cell);
            Ok(match (self.value_size(), big_endian) {
                (4, true) => out.write_all(&(value as f32).to_be_bytes()),
                (4, false) => out.write_all(&(value as f32).to_le_bytes()),
                (_, true) => out.write_all(&value.to_be_bytes()),
                (_, false) => out.write_all(&value.to_le_bytes()),
            }?)
        })
    }
}

/// The writing half of a format.
pub(super) trait Encoder: Sync {
    fn holds_snapshots(&self) -> bool {
        false
    }

    fn holds_restart(&self) -> bool {
        false
    }

    /// About how many bytes the values of the file will take.
    fn size(&self, about: &Description) -> f64 {
        about.snapshots as f64 * about.cells() as f64 * (about.fields.len() * about.value_size()) as f64
    }

    fn begin(&self, _: &mut Draft, _: &Description) -> Fallible<()> {
        Ok(())
    }

    fn snapshot(&self, out: &mut Draft, about: &Description, time: f64, fields: &[Values]) -> Fallible<()>;

    fn finish(&self, _: &mut Draft, _: &Description, _records: usize, _: Option<&Restart>) -> Fallible<()> {
        Ok(())
    }
}

/// A file of fields that will appear whole or not at all.
pub struct Output {
    destination: Destination,
    encoder: &'static dyn Encoder,
}

impl Output {
    /// Checks that the format is known, that the file can be made, and that it is none of `inputs`.
    pub fn new(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        let Some(format) = format_of(path) else { return unknown_format(path) };
        Ok(Self { destination: Destination::new(path, inputs)?, encoder: format.encoder })
    }

    /// The file that is written, at the end of any links.
    pub fn path(&self) -> &Path {
        self.destination.path()
    }

    /// Whether the format takes more than one snapshot.
    pub fn holds_snapshots(&self) -> bool {
        self.encoder.holds_snapshots()
    }

    /// Whether the format keeps a [`Restart`].
    pub fn holds_restart(&self) -> bool {
        self.encoder.holds_restart()
    }

    /// Starts the file, if the format and the disk can hold it. Call this before the run.
    pub fn begin(self, about: Description) -> Result<Writer> {
        let shown = self.destination.path().display();
        if !(1..=3).contains(&about.axes.len()) || about.cells() == 0 || about.fields.is_empty() {
            return refuse(format!("{shown} needs one to three axes of cells, and a field"));
        }
        if about.snapshots > 1 && !self.holds_snapshots() {
            return refuse(format!(
                "{shown} can hold only one snapshot; write .nc or .csv, or leave out --every"
            ));
        }
        const HEADER: u64 = 4096;
        self.destination.require_room((self.encoder.size(&about) as u64).saturating_add(HEADER))?;
        let mut draft = self.destination.draft()?;
        self.encoder
            .begin(&mut draft, &about)
            .or_else(|problem| refuse(format!("cannot write {shown}: {problem}")))?;
        Ok(Writer { output: self, about, draft, records: 0 })
    }
}

/// An output under way. Dropped unfinished, it leaves nothing behind and an earlier file as it was.
pub struct Writer {
    output: Output,
    about: Description,
    draft: Draft,
    records: usize,
}

impl Writer {
    /// Adds the fields at one time. After an error, drop the writer.
    pub fn snapshot(&mut self, time: f64, fields: &[Values]) -> Result<()> {
        self.output.destination.writing(|| {
            let about = &self.about;
            if fields.len() != about.fields.len() || fields.iter().any(|field| field.len() != about.cells()) {
                return Err("the fields do not match their description".into());
            }
            if self.records > 0 && about.snapshots <= 1 {
                return Err("it was begun for one snapshot".into());
            }
            self.output.encoder.snapshot(&mut self.draft, about, time, fields)
        })?;
        self.records += 1;
        Ok(())
    }

    /// Replaces the description's warnings, for some are known only at the end.
    pub fn set_warnings(&mut self, warnings: &[String]) {
        self.about.warnings = warnings.into();
    }

    fn complete(&mut self, restart: Option<&Restart>) -> Result<()> {
        self.output.destination.writing(|| match self.records {
            0 => Err("it has no snapshot".into()),
            records => self.output.encoder.finish(&mut self.draft, &self.about, records, restart),
        })
    }

    /// Puts the file in its place. `restart` is kept if the format [holds one](Output::holds_restart).
    pub fn finish(mut self, restart: Option<&Restart>) -> Result<()> {
        self.complete(restart)?;
        self.output.destination.commit(self.draft)
    }

    /// The same, but replacing nothing: the file takes the first of `names`, in its own folder, that is free.
    pub fn finish_anew(
        mut self,
        restart: Option<&Restart>,
        names: impl Iterator<Item = PathBuf>,
    ) -> Result<PathBuf> {
        self.complete(restart)?;
        self.output.destination.commit_anew(self.draft, names)
    }
}
