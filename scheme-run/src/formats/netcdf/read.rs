//! Choosing a variable and a slice of it.

use std::ops::Range;
use std::sync::Arc;

use ndarray::ArrayD;
use netcdf_reader::{NcSliceInfoElem, NcVariable};
use scheme_core::measures::brief;

use super::dimensions::{Dimension, date};
use super::file::{File, own_name, text, words};
use super::packing::Packing;
use super::roles::Role;
use super::{georeference, heading, restart};
use crate::case::remarks::Remarks;
use crate::formats::meaning::Meaning;
use crate::formats::source::Request;
use crate::formats::variable::Store;
use crate::formats::{Coordinate, Edition, Fallible, Kind, Variable, listed, printable, units};
use crate::memory;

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

impl Slice {
    /// In the order of the file's dimensions, and not unpacked.
    fn stored(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let selections = self.uses.iter().map(|&usage| match usage {
            Use::Fixed(index) => NcSliceInfoElem::Index(index as u64),
            Use::Record => NcSliceInfoElem::Index(record as u64),
            Use::Axis(axis) => NcSliceInfoElem::Slice {
                start: block[axis].start as u64,
                end: block[axis].end as u64,
                step: 1,
            },
        });
        self.file.slice(&self.variable, selections.collect())
    }

    /// Warns if the first record has values beyond its fill value. It is read in slabs, to spare the memory.
    fn check_fill(&self, shape: &[usize], remarks: &mut Remarks) -> Fallible<()> {
        const SLAB: usize = 1 << 22;
        let (Some(limit), [inner @ .., slowest]) = (self.packing.doubtful_limit(), shape) else {
            return Ok(());
        };
        let thickness =
            (SLAB / inner.iter().fold(1, |cells: usize, &length| cells.saturating_mul(length))).max(1);
        memory::available()
            .require::<f64>(inner.iter().fold(thickness, |cells, &length| cells.saturating_mul(length)), 2)?;
        for start in (0..*slowest).step_by(thickness) {
            let slab = start..(start + thickness).min(*slowest);
            let block: Vec<_> = inner.iter().map(|&length| 0..length).chain([slab]).collect();
            if self.stored(0, &block)?.iter().any(|&stored| self.packing.is_doubtful(stored)) {
                remarks.warn(format!(
                    "has values beyond its _FillValue of {}, which are taken for data; if they are missing, give it a valid_range, or use --mask",
                    brief(limit)
                ));
                break;
            }
        }
        Ok(())
    }
}

impl Store for Slice {
    fn read(&self, record: usize, block: &[Range<usize>]) -> Fallible<ArrayD<f64>> {
        let mut values = self.stored(record, block)?;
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
        let own_name = own_name(variable);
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

/// Lets hints name the axes, where they leave no doubt of x and y.
fn follow_hints(dimensions: &mut [Dimension]) {
    let count = |axis| dimensions.iter().filter(|own| own.likely_axis() == Some(axis)).count();
    if count(0) == 1 && count(1) == 1 && count(2) <= 1 {
        for dimension in dimensions.iter_mut().filter(|own| own.length > 1) {
            dimension.role = dimension.likely_axis().map_or(dimension.role, Role::Space);
        }
    }
}

/// Warns of a dimension that says nothing of itself, and has become an axis beside known horizontal ones.
/// An unlimited one most likely holds records, whatever it is beside.
fn check_unknown(axes: &[&Dimension], remarks: &mut Remarks) {
    let horizontal = axes.iter().filter(|own| matches!(own.role, Role::Space(0 | 1)));
    let is_beside_known = horizontal.count() == 2 || axes.iter().any(|own| own.kind != Kind::Plain);
    for (own, letter) in axes.iter().zip(["x", "y", "z"]) {
        if (is_beside_known || own.is_unlimited && axes.len() > 1)
            && own.likely_axis().is_none()
            && !own.is_distance()
        {
            remarks.warn(format!(
                "has the dimension `{0}`, which says nothing of itself and is taken for {letter}; if it is not space, pick one entry with --select {0}=INDEX, and else give it an `axis` attribute",
                printable(own.name)
            ));
        }
    }
}

/// Some writers misspell the attribute.
fn units_of(variable: &NcVariable, edition: Edition) -> Option<String> {
    let misspelt = ["Units", "UNITS", "unit"].into_iter().find_map(|name| text(variable, name));
    let speed =
        misspelt.filter(|unit| edition == Edition::Current && units::metres_per_second(unit).is_some());
    text(variable, "units").or(speed)
}

fn slice(file: File, variable: NcVariable, request: &Request) -> Fallible<Variable> {
    let dimension = |dimension| Dimension::new(&file, &variable, dimension, request.edition);
    let mut dimensions = variable.dimensions.iter().map(dimension).collect::<Fallible<Vec<_>>>()?;
    let mut mapping = None;
    if request.edition == Edition::Current {
        mapping = georeference::mapping(&file, &variable);
        if let Some(mapping) = &mapping {
            dimensions.iter_mut().for_each(|dimension| dimension.heed(mapping));
        }
        follow_hints(&mut dimensions);
    }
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
        axes.push(&dimensions[i]);
    }
    let coordinates = axes.iter().map(|axis| axis.coordinate(&file)).collect::<Fallible<Vec<_>>>()?;
    let positions = coordinates.iter().map(|own| own.as_ref().map_or(&[][..], Coordinate::centres));
    let time_entry = dimensions.iter().zip(&uses).find_map(|(own, usage)| match (own.role, usage) {
        (Role::Time, Some(Use::Fixed(index))) => Some((own, *index)),
        _ => None,
    });
    let mut meaning = Meaning {
        date: date(&file, &variable, time_entry).filter(|_| times.is_none()),
        has_advisory_units: false,
        unread_positions: None,
        standard_name: text(&variable, "standard_name"),
        heading: heading::of(&variable),
        axis_headings: axes.iter().zip(positions).map(|(axis, positions)| axis.heading(positions)).collect(),
        is_reversed_in_first_edition: dimensions.iter().any(|own| own.opposes_in_first_edition(&variable)),
        mapping: mapping.map(Arc::new),
        geolocation: axes.first_chunk().and_then(|&plane| georeference::geolocation(&file, &variable, plane)),
        should_have_units: !file.is_ours,
        remarks: Remarks::default(),
    };
    check_unknown(&axes, &mut meaning.remarks);
    if text(&variable, "mesh").is_some() && text(&variable, "location").is_some() {
        meaning.remarks.warn(
            "lies on an unstructured mesh, whose cells are taken for a row; regrid the files of --initial and the flow to longitude and latitude",
        );
    }
    let shape: Vec<_> = axes.iter().map(|axis| axis.length).collect();
    let name = text(&variable, "long_name").filter(|name| file.is_ours && request.variable == Some(name));
    let name = name.unwrap_or_else(|| own_name(&variable).into());
    let units = units_of(&variable, request.edition);
    let packing = Packing::of(&variable)?;
    if request.edition == Edition::First && packing.changes_sign() && words(&variable, "_Unsigned") != "true"
    {
        meaning.remarks.warn(
            "was read with the wrong sign bit by an earlier mepde; run the case afresh, without --restart",
        );
    }
    let store = Slice { packing, file, variable, uses: uses.into_iter().flatten().collect() };
    store.check_fill(&shape, &mut meaning.remarks)?;
    let mut found = Variable::new(request.path.into(), shape.into_iter().zip(coordinates).collect(), store);
    found.name = Some(name);
    found.units = units;
    found.times = times;
    found.selected = selected;
    *found.meaning = meaning;
    Ok(found)
}
