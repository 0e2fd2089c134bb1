//! CF NetCDF output.
//!
//! The format puts fixed variables before the records, and the restart's are known only at the end.
//! So records are written as they come, and at the finish are moved up to make room for the rest.

use std::collections::HashSet;
use std::fs::File;
use std::io::{Read, Seek, SeekFrom, Write};

use super::header::{Attributes, Entry, Header, LARGEST_VARIABLE, Value};
use super::restart::{KEY_ATTRIBUTE, PREFIX};
use super::{CASE_ATTRIBUTE, Restart, VERSION_ATTRIBUTE};
use crate::formats::output::{Encoder, Order};
use crate::formats::{Coordinate, Description, Draft, Fallible, Kind, Mapping, VERSION, Values};

pub(in crate::formats) struct Classic;

impl Encoder for Classic {
    fn holds_snapshots(&self) -> bool {
        true
    }

    fn holds_restart(&self) -> bool {
        true
    }

    fn size(&self, about: &Description) -> f64 {
        let restart = 2.0 * size_of::<f64>() as f64;
        let coordinates = about.axes.iter().map(|axis| 3 * size_of::<f64>() * axis.cells()).sum::<usize>();
        (about.cells() * about.fields.len()) as f64
            * (about.snapshots as f64 * about.value_size() as f64 + restart)
            + coordinates as f64
    }

    fn begin(&self, _: &mut Draft, about: &Description) -> Fallible<()> {
        let longest = about.axes.iter().map(|axis| 2 * axis.cells()).fold(about.cells(), usize::max);
        if longest > LARGEST_VARIABLE / size_of::<f64>() {
            return Err(
                "a field or an axis of this size is past the format's limit of 4 GiB; write .npy".into()
            );
        }
        Ok(())
    }

    fn snapshot(&self, out: &mut Draft, about: &Description, time: f64, fields: &[Values]) -> Fallible<()> {
        out.write_all(&time.to_be_bytes())?;
        fields.iter().try_for_each(|field| about.write_binary(out, *field, Order::OfInput, true))
    }

    fn finish(
        &self,
        out: &mut Draft,
        about: &Description,
        records: usize,
        restart: Option<&Restart>,
    ) -> Fallible<()> {
        let mut contents = Contents::new(about, records, restart);
        contents.header.attributes.extend(restart.into_iter().flat_map(restart_attributes));
        let header = contents.header.encode()?;
        out.flush()?;
        let fixed = contents.fixed.iter().map(|values| values.len() * size_of::<f64>()).sum::<usize>();
        move_up(out.get_mut().as_file_mut(), (header.len() + fixed) as u64)?;
        out.rewind()?;
        out.write_all(&header)?;
        for value in contents.fixed.into_iter().flatten() {
            out.write_all(&value.to_be_bytes())?;
        }
        Ok(())
    }
}

/// Moves all that is in the file further from its start.
fn move_up(file: &mut File, distance: u64) -> std::io::Result<()> {
    let mut buffer = vec![0; 1 << 20];
    let mut end = file.metadata()?.len();
    while end > 0 {
        let start = end.saturating_sub(buffer.len() as u64);
        let piece = &mut buffer[..(end - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(piece)?;
        file.seek(SeekFrom::Start(start + distance))?;
        file.write_all(piece)?;
        end = start;
    }
    Ok(())
}

fn texts<const N: usize>(pairs: [(&str, Option<&str>); N]) -> Attributes {
    pairs.into_iter().filter_map(|(name, text)| Some((name.into(), Value::Text(text?.into())))).collect()
}

fn restart_attributes(restart: &Restart) -> Attributes {
    let scalars = restart.scalars.iter().map(|(name, number)| (name, Value::Double(*number)));
    let texts = restart.texts.iter().map(|(name, text)| (name, Value::Text(text.clone())));
    scalars.chain(texts).map(|(name, value)| (format!("{PREFIX}{name}"), value)).collect()
}

/// All of a file but its records.
#[derive(Default)]
struct Contents<'a> {
    header: Header,
    /// The values of each variable that does not vary in time. A long line's are never all in memory.
    fixed: Vec<Box<dyn ExactSizeIterator<Item = f64> + 'a>>,
    names: HashSet<String>,
}

impl<'a> Contents<'a> {
    fn new(about: &'a Description, records: usize, restart: Option<&'a Restart>) -> Self {
        let mut contents = Self::default();
        contents.header.records = records;
        let warnings = (!about.warnings.is_empty()).then(|| about.warnings.join("\n"));
        contents.header.attributes = texts([
            ("Conventions", Some("CF-1.8")),
            ("source", Some(concat!("mepde ", env!("CARGO_PKG_VERSION")))),
            (CASE_ATTRIBUTE, Some(&about.case)),
            ("warnings", warnings.as_deref()),
        ]);
        contents.header.attributes.push((VERSION_ATTRIBUTE.into(), Value::Int(VERSION)));

        let (time_name, time) = contents.dimension("time", 0);
        let axes: Vec<_> =
            about.axes.iter().map(|axis| contents.dimension(&axis.name, axis.cells())).collect();
        let field_names: Vec<_> = about.fields.iter().map(|field| contents.claim(&field.name)).collect();
        let (_, ends) = contents.dimension("bnds", 2);
        // A section, such as of latitude and depth, skips a letter.
        let mut free = 0;
        for (axis, (name, id)) in about.axes.iter().zip(&axes) {
            let own = if axis.points_down.is_some() { 2 } else { usize::from(axis.kind == Kind::Latitude) };
            let place = own.max(free).min(2);
            contents.add_axis(axis, ["X", "Y", "Z"][place], name, [*id, ends]);
            free = place + 1;
        }
        let mapping = about.axes[0].mapping.as_ref().map(|mapping| contents.add_mapping(mapping));
        for (key, values) in restart.iter().flat_map(|restart| &restart.arrays) {
            contents.add_restart_array(key, values);
        }

        // CF keeps `axis = "T"` for times since a date, and a run has none.
        let attributes = texts([("long_name", Some("time")), ("units", about.time_units.as_deref())]);
        contents.header.variables.push(Entry {
            name: time_name,
            dimensions: vec![time],
            attributes,
            value_size: 8,
        });
        let dimensions: Vec<_> = [time].into_iter().chain(axes.iter().rev().map(|axis| axis.1)).collect();
        let value_size = about.value_size();
        for (field, name) in about.fields.iter().zip(field_names) {
            let mut attributes = texts([
                ("long_name", Some(&field.name)),
                ("units", field.units.as_deref()),
                ("grid_mapping", mapping.as_deref()),
            ]);
            // No value of a field can be mistaken for this one.
            let fill = if value_size == 4 { Value::Float(f32::NAN) } else { Value::Double(f64::NAN) };
            attributes.push(("_FillValue".into(), fill));
            contents.header.variables.push(Entry {
                name,
                dimensions: dimensions.clone(),
                attributes,
                value_size,
            });
        }
        contents
    }

    /// The nearest name that NetCDF allows and that is still free.
    fn claim(&mut self, wanted: &str) -> String {
        let wanted = wanted[..wanted.floor_char_boundary(200)].trim();
        let mut name = wanted.replace(|letter: char| letter == '/' || letter.is_control(), "_");
        if !name.starts_with(|letter: char| letter.is_alphanumeric() || letter == '_') {
            name.insert(0, '_');
        }
        while !self.names.insert(name.clone()) {
            name.push('_');
        }
        name
    }

    fn dimension(&mut self, wanted: &str, length: usize) -> (String, usize) {
        let name = self.claim(wanted);
        self.header.dimensions.push((name.clone(), length));
        (name, self.header.dimensions.len() - 1)
    }

    fn add_fixed(
        &mut self,
        name: String,
        dimensions: &[usize],
        attributes: Attributes,
        values: impl ExactSizeIterator<Item = f64> + 'a,
    ) {
        self.header.variables.push(Entry { name, dimensions: dimensions.into(), attributes, value_size: 8 });
        self.fixed.push(Box::new(values));
    }

    fn add_axis(&mut self, axis: &'a Coordinate, letter: &str, name: &str, dimensions: [usize; 2]) {
        // The angles of a rotated pole must not pass for true ones.
        let angle = |name, units| {
            if axis.is_rotated() { (axis.standard_name, Some("degrees")) } else { (Some(name), Some(units)) }
        };
        let (standard_name, units) = match axis.kind {
            Kind::Longitude => angle("longitude", "degrees_east"),
            Kind::Latitude => angle("latitude", "degrees_north"),
            Kind::Plain => (axis.standard_name, axis.units.as_deref()),
        };
        let points_down = axis.points_down.or((letter == "Z" && axis.name == "z").then_some(false));
        let in_order = |count: usize| (0..count).map(move |i| if axis.reversed { count - 1 - i } else { i });
        let centres = in_order(axis.cells()).map(|cell| axis.as_given(cell).0);
        let bounds = in_order(2 * axis.cells()).map(|i| axis.as_given(i / 2).1[i % 2]);
        let bounds_name = self.claim(&format!("{name}_bnds"));
        let attributes = texts([
            ("standard_name", standard_name),
            ("units", units),
            ("axis", Some(letter)),
            ("positive", points_down.map(|down| if down { "down" } else { "up" })),
            ("bounds", Some(&bounds_name)),
        ]);
        self.add_fixed(name.into(), &dimensions[..1], attributes, centres);
        self.add_fixed(bounds_name, &dimensions, Vec::new(), bounds);
    }

    /// Gives the name of its variable.
    fn add_mapping(&mut self, mapping: &Mapping) -> String {
        let texts = mapping.texts.iter().map(|(name, text)| (name.clone(), Value::Text(text.clone())));
        let numbers = mapping.numbers.iter().map(|(name, all)| (name.clone(), Value::Doubles(all.clone())));
        let name = self.claim(&mapping.variable.replace([' ', ':'], "_"));
        self.add_fixed(name.clone(), &[], texts.chain(numbers).collect(), [0.0].into_iter());
        name
    }

    fn add_restart_array(&mut self, key: &str, values: &'a [f64]) {
        let (name, attributes) = (self.claim(&format!("{PREFIX}{key}")), texts([(KEY_ATTRIBUTE, Some(key))]));
        if values.is_empty() {
            // No fixed dimension can have length 0, so a scalar stands for the empty array.
            self.add_fixed(name, &[], attributes, [0.0].into_iter());
        } else {
            let (_, id) = self.dimension(&format!("{name}_index"), values.len());
            self.add_fixed(name, &[id], attributes, values.iter().copied());
        }
    }
}
