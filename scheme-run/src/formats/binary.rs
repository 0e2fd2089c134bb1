//! Arrays that lie in a file as plain numbers, one after another.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::sync::Mutex;

use ndarray::{ArrayD, Dimension};

use super::Fallible;
use super::variable::Store;

/// Values are decoded this many at a time.
const BATCH: usize = 8192;

/// A type of number.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub size: usize,
    big_endian: bool,
    from_bits: fn(u64) -> f64,
}

impl Element {
    /// From NumPy's code for it, such as `<f8`.
    pub fn named(code: &str) -> Option<Self> {
        let name = code.trim_start_matches(['<', '>', '|', '=']);
        let from_bits: fn(u64) -> f64 = match name {
            "f8" => f64::from_bits,
            "f4" => |bits| f32::from_bits(bits as u32).into(),
            "f2" => from_half,
            "i8" => |bits| bits as i64 as f64,
            "i4" => |bits| (bits as i32).into(),
            "i2" => |bits| (bits as i16).into(),
            "i1" => |bits| (bits as i8).into(),
            "u8" | "u4" | "u2" | "u1" | "b1" => |bits| bits as f64,
            _ => return None,
        };
        Some(Self { size: name[1..].parse().ok()?, big_endian: code.starts_with('>'), from_bits })
    }

    /// Appends the next `count` numbers to `values`.
    pub fn read(self, from: &mut impl Read, count: usize, values: &mut Vec<f64>) -> std::io::Result<()> {
        let mut buffer = vec![0; count.min(BATCH) * self.size];
        for done in (0..count).step_by(BATCH) {
            let bytes = &mut buffer[..(count - done).min(BATCH) * self.size];
            from.read_exact(bytes)?;
            let push = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
            values.extend(bytes.chunks_exact(self.size).map(|number| {
                (self.from_bits)(if self.big_endian {
                    number.iter().fold(0, push)
                } else {
                    number.iter().rfold(0, push)
                })
            }));
        }
        Ok(())
    }
}

/// IEEE 754 binary16.
fn from_half(bits: u64) -> f64 {
    let fraction = (bits & 0x3ff) as f64;
    let size = match (bits >> 10 & 0x1f) as i32 {
        0 => fraction * 2f64.powi(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        exponent => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}

pub(super) struct Binary {
    file: Mutex<BufReader<File>>,
    start: u64,
    element: Element,
    /// x first.
    shape: Vec<usize>,
    x_is_slowest: bool,
}

impl Binary {
    /// The array that starts where `file` stands.
    pub fn new(
        mut file: BufReader<File>,
        element: Element,
        shape: Vec<usize>,
        x_is_slowest: bool,
    ) -> Fallible<Self> {
        let start = file.stream_position()?;
        let held = file.get_ref().metadata()?.len().saturating_sub(start);
        let promised =
            shape.iter().fold(element.size as u64, |bytes, &length| bytes.saturating_mul(length as u64));
        if promised > held {
            return Err(format!("its header promises {promised} bytes of data, but {held} follow; it is cut short, so copy or save it again").into());
        }
        Ok(Self { file: Mutex::new(file), start, element, shape, x_is_slowest })
    }
}

impl Store for Binary {
    fn read(&self, _: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        // The slowest axis first.
        let mut axes: Vec<_> = block.iter().zip(&self.shape).collect();
        if !self.x_is_slowest {
            axes.reverse();
        }
        let shape: Vec<_> = axes.iter().map(|(range, _)| range.len()).collect();
        let (outer, line) = (&shape[..shape.len() - 1], shape[shape.len() - 1]);
        let mut values = Vec::with_capacity(shape.iter().product());
        let mut file = self.file.lock().map_err(|error| error.to_string())?;
        file.seek(SeekFrom::Start(self.start))?;
        let mut next = 0;
        for index in ndarray::indices(outer) {
            let steps = index.slice().iter().chain(&[0]);
            let first = axes
                .iter()
                .zip(steps)
                .fold(0, |cell, ((range, length), step)| cell * **length + range.start + step);
            file.seek_relative(((first - next) * self.element.size) as i64)?;
            self.element.read(&mut *file, line, &mut values)?;
            next = first + line;
        }
        let values = ArrayD::from_shape_vec(shape, values)?;
        Ok(if self.x_is_slowest { values.reversed_axes() } else { values })
    }
}
