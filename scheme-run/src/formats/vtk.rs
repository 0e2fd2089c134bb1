//! The legacy VTK format: a binary rectilinear grid with data on its cells.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom, Write};

use super::binary::{Binary, Element};
use super::coordinate::{axis_named, name_of_axis};
use super::output::{Encoder, Order};
use super::source::Request;
use super::{Coordinate, Description, Draft, Fallible, Kind, VERSION, Values, Variable, listed};

const FOREIGN: &str =
    "it is cut short, or is not a VTK file that this version of mepde writes; use .nc or .npy";

/// The two highest bits before a string tell how many bytes its length takes.
const LENGTH_IN_FOUR_BYTES: u32 = 1 << 30;

/// VTK ends a name at a space or 255 bytes, and decodes `%XX` in it.
fn escaped(name: &str) -> String {
    let escape = |byte: u8| match byte {
        b'_' | b'-' | b'.' => char::from(byte).into(),
        _ if byte.is_ascii_alphanumeric() => char::from(byte).into(),
        _ => format!("%{byte:02X}"),
    };
    name[..name.floor_char_boundary(80)].bytes().map(escape).collect()
}

pub(super) struct Vtk;

impl Encoder for Vtk {
    fn snapshot(&self, out: &mut Draft, about: &Description, time: f64, fields: &[Values]) -> Fallible<()> {
        let names: Vec<_> =
            about.axes.iter().enumerate().map(|(i, axis)| name_of_axis(i, axis.kind)).collect();
        let edges = [0, 1, 2].map(|i| about.axes.get(i).map_or(1, |axis| axis.cells() + 1));
        writeln!(out, "# vtk DataFile Version 3.0\nmepde format {VERSION} axes {}\nBINARY", names.join(" "))?;
        let arrays = if about.warnings.is_empty() { 1 } else { 2 };
        writeln!(out, "DATASET RECTILINEAR_GRID\nFIELD FieldData {arrays}\nTimeValue 1 1 double")?;
        out.write_all(&time.to_be_bytes())?;
        if !about.warnings.is_empty() {
            writeln!(out, "\nwarnings 1 {} string", about.warnings.len())?;
            for warning in &about.warnings {
                out.write_all(&(LENGTH_IN_FOUR_BYTES | u32::try_from(warning.len())?).to_be_bytes())?;
                out.write_all(warning.as_bytes())?;
            }
        }
        write!(out, "\nDIMENSIONS {} {} {}", edges[0], edges[1], edges[2])?;
        for (i, name) in ["X", "Y", "Z"].into_iter().enumerate() {
            writeln!(out, "\n{name}_COORDINATES {} double", edges[i])?;
            let edge = |index: usize| about.axes.get(i).map_or(0.0, |axis| axis.edge(index));
            (0..edges[i]).try_for_each(|index| out.write_all(&edge(index).to_be_bytes()))?;
        }
        writeln!(out, "\nCELL_DATA {}", about.cells())?;
        let number = if about.value_size() == 4 { "float" } else { "double" };
        for (quantity, field) in about.fields.iter().zip(fields) {
            writeln!(out, "SCALARS {} {number} 1\nLOOKUP_TABLE default", escaped(&quantity.name))?;
            about.write_binary(out, *field, Order::Rising, true)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

/// The words of the next line that has any; none at the end of the file.
fn words(file: &mut BufReader<File>) -> Fallible<Vec<String>> {
    let mut line = String::new();
    while file.by_ref().take(512).read_line(&mut line).or(Err(FOREIGN))? > 0 && line.trim().is_empty() {}
    Ok(line.split_whitespace().map(String::from).collect())
}

/// Reads back what [`Vtk`] wrote.
pub(super) fn open(request: &Request) -> Fallible<Variable> {
    let mut file = BufReader::new(File::open(request.path)?);
    words(&mut file)?;
    let title = words(&mut file)?.join(" ");
    let names: Vec<_> =
        title.strip_prefix(&format!("mepde format {VERSION} axes ")).ok_or(FOREIGN)?.split(' ').collect();
    let (mut axes, mut fields) = (Vec::new(), Vec::new());
    let element = |number: &str| Element::named(if number == "float" { ">f4" } else { ">f8" }).ok_or(FOREIGN);
    loop {
        match words(&mut file)?.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => break,
            ["TimeValue", ..] => file.seek_relative(8)?,
            ["warnings", "1", count, "string"] => {
                for _ in 0..count.parse::<usize>().or(Err(FOREIGN))? {
                    let mut length = [0; 4];
                    file.read_exact(&mut length).or(Err(FOREIGN))?;
                    file.seek_relative((u32::from_be_bytes(length) & !LENGTH_IN_FOUR_BYTES).into())?;
                }
            }
            ["X_COORDINATES" | "Y_COORDINATES" | "Z_COORDINATES", count, number] => {
                let mut edges = Vec::new();
                element(number)?
                    .read(&mut file, count.parse().or(Err(FOREIGN))?, &mut edges)
                    .or(Err(FOREIGN))?;
                if let Some(name) = names.get(axes.len()) {
                    if edges.len() < 2 || !edges.is_sorted_by(|a, b| a < b) {
                        return Err(FOREIGN.into());
                    }
                    let mut axis = Coordinate::from_edges(name, edges);
                    axis.kind = axis_named(name).map_or(Kind::Plain, |(_, kind)| kind);
                    axes.push(axis);
                }
            }
            ["SCALARS", name, number, "1"] if axes.len() == names.len() => {
                words(&mut file)?;
                let bytes = axes
                    .iter()
                    .try_fold(element(number)?.size, |bytes, axis| bytes.checked_mul(axis.cells()));
                fields.push((name.to_owned(), element(number)?, file.stream_position()?));
                file.seek_relative(bytes.ok_or(FOREIGN)?.try_into()?)?;
            }
            _ => {}
        }
    }
    let wanted = request.variable.map(escaped);
    let matching: Vec<_> =
        fields.iter().filter(|field| wanted.as_ref().is_none_or(|name| *name == field.0)).collect();
    let (name, element, start) = match matching[..] {
        [only] => only,
        _ if fields.is_empty() => return Err(FOREIGN.into()),
        _ => {
            let names = listed(fields.iter().map(|field| field.0.clone()));
            return Err(format!("its variables are {names}; pick one, as in FILE:VARIABLE").into());
        }
    };
    file.seek(SeekFrom::Start(*start))?;
    let store = Binary::new(file, *element, axes.iter().map(|axis| axis.cells()).collect(), false)?;
    let axes = axes.into_iter().map(|axis| (axis.cells(), Some(axis))).collect();
    let mut variable = Variable::new(request.path.into(), axes, store);
    variable.name = Some(request.variable.unwrap_or(name).into());
    Ok(variable)
}
