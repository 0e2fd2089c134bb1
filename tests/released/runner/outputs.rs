//! Compares an output with a release's, without the program's own readers.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use netcdf_reader::NcFile;

use crate::tolerance::Tolerance;

type Fallible<T> = Result<T, Box<dyn Error>>;
/// A file's arrays, each under a label that gives its name, its type and its shape.
type Arrays = BTreeMap<String, Vec<f64>>;

/// The attributes that give a NetCDF variable its meaning.
const MEANINGS: &[&str] = &["axis", "bounds", "positive", "standard_name", "units"];

/// Every array of the release's must be there, under the same label. Arrays may be added.
pub fn compare(found: &Path, released: &Path, tolerance: Tolerance) -> Fallible<()> {
    let found = arrays(found)?;
    let released = arrays(released)?;
    assert!(!released.is_empty(), "the release's output holds nothing");
    for (label, released) in &released {
        let values = found.get(label).ok_or_else(|| format!("{label} is not among {:?}", found.keys()))?;
        tolerance.compare(values, released).map_err(|difference| format!("{label}: {difference}"))?;
    }
    Ok(())
}

pub fn arrays(path: &Path) -> Fallible<Arrays> {
    match path.extension().and_then(|extension| extension.to_str()) {
        Some("npy") => npy(&fs::read(path)?),
        Some("vtk") => vtk(&fs::read(path)?),
        Some("csv") => table(&fs::read_to_string(path)?, ','),
        Some("tsv" | "txt" | "dat") => table(&fs::read_to_string(path)?, '\t'),
        _ => netcdf(path),
    }
}

fn npy(bytes: &[u8]) -> Fallible<Arrays> {
    let (header, data) = bytes[10..].split_at(u16::from_le_bytes([bytes[8], bytes[9]]).into());
    let label = str::from_utf8(header)?.replace([' ', '\n'], "");
    let values = if label.contains("<f4") {
        data.as_chunks().0.iter().map(|&value| f32::from_le_bytes(value).into()).collect()
    } else {
        data.as_chunks().0.iter().map(|&value| f64::from_le_bytes(value)).collect()
    };
    Ok([(label, values)].into())
}

fn vtk(mut bytes: &[u8]) -> Fallible<Arrays> {
    let mut arrays = Arrays::new();
    let mut cells = 0;
    let mut scalars = "";
    while let Some(end) = bytes.iter().position(|&byte| byte == b'\n') {
        let line = str::from_utf8(&bytes[..end])?;
        bytes = &bytes[end + 1..];
        let (label, count) = match line.split(' ').collect::<Vec<_>>()[..] {
            ["X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES", count, _] => (line, count.parse()?),
            [_, "1", count, "double"] => (line, count.parse()?),
            ["LOOKUP_TABLE", _] => (scalars, cells),
            ["CELL_DATA", count] => {
                cells = count.parse()?;
                continue;
            }
            ["SCALARS", ..] => {
                scalars = line;
                continue;
            }
            _ => continue,
        };
        let width = if label.contains(" float") { 4 } else { 8 };
        let data = bytes.split_off(..count * width).ok_or("it is cut short")?;
        let values = match width {
            4 => data.as_chunks().0.iter().map(|&value| f32::from_be_bytes(value).into()).collect(),
            _ => data.as_chunks().0.iter().map(|&value| f64::from_be_bytes(value)).collect(),
        };
        arrays.insert(label.into(), values);
    }
    Ok(arrays)
}

/// A column's place is part of its label, for scripts pick columns by number.
fn table(text: &str, separator: char) -> Fallible<Arrays> {
    let mut rows = text.lines().filter(|row| !row.starts_with('#'));
    let header = rows.next().ok_or("it is empty")?.split(separator);
    let labels: Vec<String> =
        header.enumerate().map(|(place, name)| format!("column {place}, {name}")).collect();
    let mut arrays = Arrays::new();
    for row in rows {
        for (label, entry) in labels.iter().zip(row.split(separator)) {
            arrays.entry(label.clone()).or_default().push(if entry.is_empty() {
                f64::NAN
            } else {
                entry.parse()?
            });
        }
    }
    Ok(arrays)
}

/// What a restart remembers is left out: it need only be read, and may be written in another way.
fn netcdf(path: &Path) -> Fallible<Arrays> {
    let file = NcFile::from_bytes(&fs::read(path)?)?;
    let mut arrays = Arrays::new();
    for variable in
        file.root_group()?.variables.iter().filter(|variable| !variable.name.starts_with("restart_"))
    {
        let dimensions: Vec<&str> =
            variable.dimensions.iter().map(|dimension| dimension.name.as_str()).collect();
        let label = format!("{:?} {}{dimensions:?}", variable.dtype, variable.name);
        arrays.insert(label, file.read_variable_as_f64(&variable.name)?.into_iter().collect());
        // The units of time may gain a date.
        if variable.name == "time" {
            continue;
        }
        for attribute in variable.attributes.iter().filter(|attribute| MEANINGS.contains(&&*attribute.name)) {
            let text = attribute.value.as_string().unwrap_or_default();
            arrays.insert(format!("{}:{} = {text}", variable.name, attribute.name), Vec::new());
        }
    }
    Ok(arrays)
}
