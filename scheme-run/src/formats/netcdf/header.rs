//! The header of the classic 64-bit-offset format, after Unidata's "File Format Specifications".

use crate::formats::Fallible;

const DIMENSIONS: usize = 10;
const VARIABLES: usize = 11;
const ATTRIBUTES: usize = 12;

/// The most bytes in a variable, or in one record of it.
pub(super) const LARGEST_VARIABLE: usize = u32::MAX as usize - 3;

#[derive(Clone)]
pub(super) enum Value {
    Text(String),
    Int(i32),
    Float(f32),
    Double(f64),
    Doubles(Vec<f64>),
}

pub(super) type Attributes = Vec<(String, Value)>;

pub(super) struct Entry {
    pub name: String,
    /// The slowest first.
    pub dimensions: Vec<usize>,
    pub attributes: Attributes,
    /// 4 for `float`, 8 for `double`.
    pub value_size: usize,
}

#[derive(Default)]
pub(super) struct Header {
    pub records: usize,
    /// The length of the unlimited one is 0.
    pub dimensions: Vec<(String, usize)>,
    pub attributes: Attributes,
    /// In the order of their data: those along the unlimited dimension last.
    pub variables: Vec<Entry>,
}

impl Header {
    pub fn encode(&self) -> Fallible<Vec<u8>> {
        // The offsets of the data depend on the header's length, but not the other way round.
        self.encode_with_data_at(self.encode_with_data_at(0)?.len())
    }

    fn encode_with_data_at(&self, mut offset: usize) -> Fallible<Vec<u8>> {
        let mut out = Bytes(b"CDF\x02".to_vec());
        out.count(self.records)?;
        out.list(DIMENSIONS, self.dimensions.len())?;
        for (name, length) in &self.dimensions {
            out.text(name)?;
            out.count(*length)?;
        }
        out.attributes(&self.attributes)?;
        out.list(VARIABLES, self.variables.len())?;
        for variable in &self.variables {
            out.text(&variable.name)?;
            out.count(variable.dimensions.len())?;
            variable.dimensions.iter().try_for_each(|&id| out.count(id))?;
            out.attributes(&variable.attributes)?;
            let size = variable.value_size
                * variable.dimensions.iter().map(|&id| self.dimensions[id].1.max(1)).product::<usize>();
            out.count(if variable.value_size == 4 { FLOAT } else { DOUBLE })?;
            out.count(size)?;
            out.0.extend((offset as u64).to_be_bytes());
            offset += size;
        }
        Ok(out.0)
    }
}

const CHAR: usize = 2;
const INT: usize = 4;
const FLOAT: usize = 5;
const DOUBLE: usize = 6;

struct Bytes(Vec<u8>);

impl Bytes {
    fn count(&mut self, count: usize) -> Fallible<()> {
        self.0.extend(
            u32::try_from(count).or(Err("a variable is past the format's limit of 4 GiB"))?.to_be_bytes(),
        );
        Ok(())
    }

    fn list(&mut self, tag: usize, length: usize) -> Fallible<()> {
        self.count(if length == 0 { 0 } else { tag })?;
        self.count(length)
    }

    fn text(&mut self, text: &str) -> Fallible<()> {
        self.count(text.len())?;
        self.0.extend(text.bytes());
        self.0.resize(self.0.len().next_multiple_of(4), 0);
        Ok(())
    }

    fn number(&mut self, code: usize, bytes: &[u8]) -> Fallible<()> {
        self.count(code)?;
        self.count(1)?;
        self.0.extend(bytes);
        Ok(())
    }

    fn attributes(&mut self, attributes: &Attributes) -> Fallible<()> {
        self.list(ATTRIBUTES, attributes.len())?;
        attributes.iter().try_for_each(|(name, value)| {
            self.text(name)?;
            match value {
                Value::Text(text) => self.count(CHAR).and_then(|()| self.text(text)),
                Value::Int(number) => self.number(INT, &number.to_be_bytes()),
                Value::Float(number) => self.number(FLOAT, &number.to_be_bytes()),
                Value::Double(number) => self.number(DOUBLE, &number.to_be_bytes()),
                Value::Doubles(numbers) => {
                    self.count(DOUBLE)?;
                    self.count(numbers.len())?;
                    self.0.extend(numbers.iter().flat_map(|number| number.to_be_bytes()));
                    Ok(())
                }
            }
        })
    }
}
