//! Choosing a variable and a slice of it.

use std::ops::Range;

use ndarray::ArrayD;
use netcdf_reader::{NcSliceInfoElem, NcVariable};

use super::dimensions::{Dimension, Role};
use super::file::{File, text};
use super::packing::Packing;
use super::restart;
use crate::formats::source::Request;
use crate::formats::variable::Store;
use crate::formats::{Fallible, Variable, listed};

/// The attributes by which CF names the variables that only describe another.
const REFERENCES: [&str; 6] =
    ["bounds", "climatology", "coordinates", "cell_measures", "ancillary_variables", "formula_terms"];

/// What becomes of a dimension.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    Fixed(usize),
    Record,
    Axis(usize),
}

struct Slice {
    file: File,
    variable: NcVariable,
    packing: Packing,
    /// In the order of the file's dimensions.
    uses: Vec<Use>,
}

impl Store for Slice {
    fn read(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let selections = self.uses.iter().map(|&usage| match usage {
            Use::Fixed(index) => NcSliceInfoElem::Index(index as u64),
            Use::Record => NcSliceInfoElem::Index(record as u64),
            Use::Axis(axis) => NcSliceInfoElem::Slice {
                start: block[axis].start as u64,
                end: block[axis].end as u64,
                step: 1,
            },
        });
        let mut values = self.file.slice(&self.variable, selections.collect())?;
        values.mapv_inplace(|stored| self.packing.unpack(stored));
        let kept: Vec<_> = self.uses.iter().filter(|usage| matches!(usage, Use::Axis(_))).collect();
        let order = (0..block.len())
            .rev()
            .filter_map(|axis| kept.iter().position(|&&usage| usage == Use::Axis(axis)));
        Ok(values.permuted_axes(order.collect::<Vec<_>>()))
    }
}

/// Such as `u(time=4, y=2, x=3)`.
fn signature(variable: &NcVariable) -> String {
    let dimensions =
        variable.dimensions.iter().map(|dimension| format!("{}={}", dimension.name, dimension.size));
    format!("{}({})", variable.name, listed(dimensions))
}

fn choose<'a>(file: &'a File, name: Option<&str>) -> Fallible<&'a NcVariable> {
    let mentions = file.variables.iter().flat_map(|variable| REFERENCES.map(|name| text(variable, name)));
    let mentions = mentions.flatten().collect::<Vec<_>>().join(" ");
    let is_field = |variable: &&NcVariable| {
        let own_name = variable.name.rsplit('/').next().unwrap_or_default();
        let is_coordinate = matches!(variable.dimensions(), [only] if only.name == own_name);
        variable.ndim() > 0
            && !is_coordinate
            && !mentions.split(' ').any(|name| name == own_name)
            && restart::key(variable).is_none()
    };
    let fields: Vec<_> = file.variables.iter().filter(is_field).collect();
    // Our writer renames a field that has an axis's name, or one that NetCDF forbids.
    let is_meant = |field: &&&NcVariable| file.is_ours && text(field, "long_name").as_deref() == name;
    if let Some(renamed) = name.and_then(|_| fields.iter().find(is_meant)) {
        return Ok(renamed);
    }
    let matching: Vec<_> = match name {
        Some(name) => {
            match file.variables.iter().find(|variable| variable.name == name.trim_start_matches('/')) {
                Some(exact) => vec![exact],
                None => fields
                    .iter()
                    .copied()
                    .filter(|variable| variable.name.eq_ignore_ascii_case(name))
                    .collect(),
            }
        }
        None => fields.clone(),
    };
    match matching[..] {
        [only] => Ok(only),
        _ if fields.is_empty() => {
            Err("it holds no array of numbers but coordinates; check that it is the right file".into())
        }
        _ => {
            let lacks = name.map(|name| format!("it has no variable `{name}`: ")).unwrap_or_default();
            Err(format!(
                "{lacks}its variables are {}; pick one, as in FILE:VARIABLE",
                listed(fields.into_iter().map(signature))
            )
            .into())
        }
    }
}

/// The positions of the dimensions that are left over, in the order x, y, z.
fn arrange(dimensions: &[Dimension], uses: &[Option<Use>]) -> Fallible<Vec<usize>> {
    let left: Vec<_> = (0..uses.len()).rev().filter(|&i| uses[i].is_none()).collect();
    let mut slots = [None; 3];
    let mut excess = Vec::new();
    let (unknown, known): (Vec<_>, Vec<_>) = left.iter().partition(|&&i| dimensions[i].role == Role::Unknown);
    // Dimensions that say nothing of themselves take the free axes, the fastest first.
    for &i in known.into_iter().chain(unknown) {
        let slot = match dimensions[i].role {
            Role::Space(axis) => Some(&mut slots[axis]).filter(|slot| slot.is_none()),
            Role::Unknown => slots.iter_mut().find(|slot| slot.is_none()),
            Role::Time | Role::Other => None,
        };
        match slot {
            Some(slot) => *slot = Some(i),
            None => excess.push(format!("--select {}=INDEX", dimensions[i].name)),
        }
    }
    match (left.is_empty(), excess.is_empty()) {
        (true, _) => Err("no axis of cells is left; select less, or pick another variable".into()),
        (_, false) => Err(format!(
            "only x, y and z can remain; pick a slice with {}, counting from 0",
            excess.join(" ")
        )
        .into()),
        _ => Ok(slots.into_iter().flatten().collect()),
    }
}

pub(in crate::formats) fn open(request: &Request) -> Fallible<Variable> {
    let file = File::open(request.path)?;
    let variable = choose(&file, request.variable)?.clone();
    let signature = signature(&variable);
    slice(file, variable, request).map_err(|problem| format!("in {signature}, {problem}").into())
}

fn slice(file: File, variable: NcVariable, request: &Request) -> Fallible<Variable> {
    let dimensions = variable.dimensions.iter().map(|dimension| Dimension::new(&file, &variable, dimension));
    let dimensions = dimensions.collect::<Fallible<Vec<_>>>()?;
    let (mut uses, mut selected, mut times) = (Vec::new(), Vec::new(), None);
    for dimension in &dimensions {
        let selection = request
            .selection(dimension.name, dimension.length)
            .map_err(|problem| format!("{problem}{}", dimension.entries(&file)))?;
        uses.push(match (selection, dimension.role, dimension.length) {
            (_, _, 0) => return Err("there are no values; write the file again".into()),
            (Some((name, index)), ..) => {
                selected.push(name);
                Some(Use::Fixed(index))
            }
            // A single level is a plane, unless we wrote it as a grid one cell deep.
            (_, Role::Space(axis), 1) if axis < 2 || file.is_ours => None,
            (_, _, 1) => Some(Use::Fixed(0)),
            (_, Role::Time, _) if request.allow_time && times.is_none() => {
                times = Some(dimension.times(&file)?.into());
                Some(Use::Record)
            }
            (_, Role::Time, length) if file.is_ours => Some(Use::Fixed(length - 1)),
            _ => None,
        });
    }
    let mut axes = Vec::new();
    for (axis, i) in arrange(&dimensions, &uses)?.into_iter().enumerate() {
        uses[i] = Some(Use::Axis(axis));
        axes.push((dimensions[i].length, dimensions[i].coordinate(&file)?));
    }
    let opposes_axis = dimensions.iter().any(|dimension| dimension.opposes(&variable));
    let name = text(&variable, "long_name").filter(|name| file.is_ours && request.variable == Some(name));
    let name = name.or_else(|| variable.name.rsplit('/').next().map(String::from));
    let units = text(&variable, "units");
    let store = Slice {
        packing: Packing::of(&variable)?,
        file,
        variable,
        uses: uses.into_iter().flatten().collect(),
    };
    let mut found = Variable::new(request.path.into(), axes, store);
    (found.name, found.units, found.times, found.selected) = (name, units, times, selected);
    found.opposes_axis = opposes_axis;
    Ok(found)
}
