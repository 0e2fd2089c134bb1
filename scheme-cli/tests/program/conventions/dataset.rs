//! Writes small files in NetCDF's classic format, after Unidata's "File Format Specifications".

use crate::support::Folder;

/// The types of the format, by their codes.
#[derive(Clone, Copy)]
pub enum Type {
    Byte = 1,
    Char = 2,
    Short = 3,
    Float = 5,
    Double = 6,
}

#[derive(Clone)]
struct Variable {
    name: String,
    stored: Type,
    dimensions: Vec<usize>,
    values: Vec<f64>,
    attributes: String,
}

/// Attributes are written as `units=m; valid_range=0b,9b`. Numbers have CDL's suffixes, and `units` is always text.
#[derive(Clone, Default)]
pub struct Dataset {
    dimensions: Vec<(String, usize)>,
    variables: Vec<Variable>,
}

fn count(number: usize) -> Vec<u8> {
    u32::try_from(number).unwrap().to_be_bytes().into()
}

fn padded(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes
}

fn text(text: &str) -> Vec<u8> {
    [count(text.len()), padded(text.into())].concat()
}

fn numbers(stored: Type, values: &[f64]) -> Vec<u8> {
    let encode = |&value: &f64| match stored {
        Type::Byte | Type::Char => (value as i8).to_be_bytes().to_vec(),
        Type::Short => (value as i16).to_be_bytes().to_vec(),
        Type::Float => (value as f32).to_be_bytes().to_vec(),
        Type::Double => value.to_be_bytes().to_vec(),
    };
    padded(values.iter().flat_map(encode).collect())
}

fn list(tag: usize, entries: Vec<Vec<u8>>) -> Vec<u8> {
    [count(if entries.is_empty() { 0 } else { tag }), count(entries.len()), entries.concat()].concat()
}

fn attribute(entry: &str) -> Vec<u8> {
    let (name, value) = entry.trim().split_once('=').unwrap();
    let stored = match value.chars().last() {
        Some('b') => Type::Byte,
        Some('s') => Type::Short,
        Some('f') => Type::Float,
        _ => Type::Double,
    };
    let values: Option<Vec<f64>> =
        value.split(',').map(|part| part.trim_end_matches(['b', 's', 'f']).parse().ok()).collect();
    match values.filter(|_| name != "units") {
        Some(values) => {
            [text(name), count(stored as usize), count(values.len()), numbers(stored, &values)].concat()
        }
        None => [text(name), count(Type::Char as usize), text(value)].concat(),
    }
}

impl Dataset {
    pub fn dimension(mut self, name: &str, length: usize) -> Self {
        self.dimensions.push((name.into(), length));
        self
    }

    /// A dimension and its coordinate.
    pub fn axis(self, name: &str, values: &[f64], attributes: &str) -> Self {
        self.dimension(name, values.len()).field(name, name, values, attributes)
    }

    /// Too few values are each repeated, so that they may be one for all cells, or one for each record or level.
    pub fn field(self, name: &str, dimensions: &str, values: &[f64], attributes: &str) -> Self {
        self.stored_as(Type::Double, name, dimensions, values, attributes)
    }

    pub fn stored_as(
        mut self,
        stored: Type,
        name: &str,
        dimensions: &str,
        values: &[f64],
        attributes: &str,
    ) -> Self {
        let find = |name| self.dimensions.iter().position(|(own, _)| own == name).unwrap();
        let dimensions: Vec<_> = dimensions.split_whitespace().map(find).collect();
        let cells: usize = dimensions.iter().map(|&id| self.dimensions[id].1).product();
        let values = (0..cells).map(|cell| values[cell * values.len() / cells]).collect();
        self.variables.push(Variable {
            name: name.into(),
            stored,
            dimensions,
            values,
            attributes: attributes.into(),
        });
        self
    }

    fn header(&self, mut offset: usize) -> Vec<u8> {
        let dimensions = self.dimensions.iter().map(|(name, length)| [text(name), count(*length)].concat());
        let variables = self.variables.iter().map(|own| {
            let size = numbers(own.stored, &own.values).len();
            offset += size;
            [
                text(&own.name),
                count(own.dimensions.len()),
                own.dimensions.iter().copied().flat_map(count).collect(),
                list(12, own.attributes.split_terminator(';').map(attribute).collect()),
                count(own.stored as usize),
                count(size),
                count(offset - size),
            ]
            .concat()
        });
        let lists = [list(10, dimensions.collect()), list(12, Vec::new()), list(11, variables.collect())];
        [b"CDF\x01".to_vec(), count(0), lists.concat()].concat()
    }

    pub fn save(&self, folder: &Folder, name: &str) {
        let data = self.variables.iter().flat_map(|own| numbers(own.stored, &own.values));
        folder.write(name, [self.header(self.header(0).len()), data.collect()].concat());
    }

    /// A new folder that has this as `a.nc`.
    pub fn in_folder(&self) -> Folder {
        let folder = Folder::new();
        self.save(&folder, "a.nc");
        folder
    }
}
