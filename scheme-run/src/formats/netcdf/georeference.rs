//! Where a variable lies on the globe: its `grid_mapping`, and the longitudes and latitudes among its `coordinates`.

use netcdf_reader::{NcSliceInfoElem, NcVariable};

use super::dimensions::Dimension;
use super::file::{File, own_name, text};
use super::packing::Packing;
use super::roles;
use crate::formats::{Baseline, Fallible, Geolocation, Kind, Mapping, units};

/// Baselines start at so many places along each axis.
const STARTS: usize = 5;
/// A baseline spans this share of its axis, so that rounded positions do little to its length.
const BASELINE_SHARE: usize = 16;

/// The attribute is a name, or a list such as `crs: x y wgs84: lat lon`.
fn mapping_name(variable: &NcVariable) -> Option<String> {
    let said = text(variable, "grid_mapping")?;
    let mut names = Vec::new();
    for word in said.split_whitespace() {
        if let Some(name) = word.strip_suffix(':') {
            names.push(name);
        } else if variable.dimensions.iter().any(|dimension| dimension.name == word) && !names.is_empty() {
            return names.pop().map(String::from);
        }
    }
    Some(names.first().unwrap_or(&said.as_str()).to_string())
}

pub(super) fn mapping(file: &File, variable: &NcVariable) -> Option<Mapping> {
    let name = mapping_name(variable)?;
    let holder = file.beside(variable, &name).or_else(|| file.text_beside(variable, &name));
    let mut mapping = Mapping { variable: name, ..Mapping::default() };
    let Some(holder) = holder else { return Some(mapping) };
    for attribute in holder.attributes.iter().filter(|attribute| !attribute.name.starts_with('_')) {
        let name = attribute.name.clone();
        let said = text(holder, &name);
        // Some writers store a number as text.
        let numbers = attribute.value.as_f64_vec().or_else(|| Some(vec![said.as_ref()?.parse().ok()?]));
        match numbers {
            Some(numbers) => mapping.numbers.extend([(name, numbers)]),
            None => mapping.texts.extend(said.map(|said| (name, said))),
        }
    }
    Some(mapping)
}

fn kind(variable: &NcVariable) -> Kind {
    let name = own_name(variable);
    let by_name = || match name.to_lowercase().as_str() {
        "nav_lon" | "xlong" => Kind::Longitude,
        "nav_lat" | "xlat" => Kind::Latitude,
        _ => roles::by_plain_signs(name, Some(variable)).1,
    };
    roles::angle(name, variable).unwrap_or_else(by_name)
}

/// The degrees along one row of the plane. Any further dimension is taken at its start.
fn row(file: &File, angle: &NcVariable, [x, y]: [&Dimension; 2], index: usize) -> Fallible<Vec<f64>> {
    let selections = angle.dimensions.iter().map(|own| match own.name.as_str() {
        name if name == x.name => NcSliceInfoElem::Slice { start: 0, end: own.size, step: 1 },
        name if name == y.name => NcSliceInfoElem::Index(index as u64),
        _ => NcSliceInfoElem::Index(0),
    });
    let packing = Packing::of(angle)?;
    let size = text(angle, "units").and_then(|unit| units::degrees(&unit)).unwrap_or(1.0);
    let stored = file.slice(angle, selections.collect())?;
    Ok(stored.iter().cycle().take(x.length).map(|&stored| size * packing.unpack(stored)).collect())
}

fn baselines(file: &File, angles: [&NcVariable; 2], plane: [&Dimension; 2]) -> Fallible<Vec<Baseline>> {
    let [columns, rows] = plane.map(|dimension| {
        let last = dimension.length - 1;
        let span = last.div_ceil(BASELINE_SHARE);
        (0..STARTS)
            .map(move |start| start * (last - span) / (STARTS - 1))
            .map(move |first| [first, first + span])
    });
    let places = |j: usize| -> Fallible<Vec<[f64; 2]>> {
        let longitudes = row(file, angles[0], plane, j)?;
        Ok(longitudes.into_iter().zip(row(file, angles[1], plane, j)?).map(<[f64; 2]>::from).collect())
    };
    let mut found = Vec::new();
    for [j, far_j] in rows {
        let near_row = places(j)?;
        let far_row = places(far_j)?;
        for [i, far_i] in columns.clone() {
            found.push(Baseline { cells: [[i, j], [far_i, j]], places: [near_row[i], near_row[far_i]] });
            found.push(Baseline { cells: [[i, j], [i, far_j]], places: [near_row[i], far_row[i]] });
        }
    }
    found.retain(|own| {
        own.cells[0] != own.cells[1] && own.places.as_flattened().iter().all(|angle| angle.is_finite())
    });
    Ok(found)
}

/// `plane` is the variable's x and y. Where `coordinates` names no longitude or latitude, any on that plane serves.
pub(super) fn geolocation(file: &File, variable: &NcVariable, plane: [&Dimension; 2]) -> Option<Geolocation> {
    let named = file.auxiliaries(variable);
    let axes_of = |other: &NcVariable| {
        let has = |axis: &&&Dimension| {
            other.dimensions.iter().any(|own| own.name == axis.name && own.size == axis.length as u64)
        };
        plane.iter().filter(has).count()
    };
    let find = |wanted: Kind| {
        let named = named.iter().copied().filter(|other| axes_of(other) > 0);
        let others = file.variables.iter().filter(|other| axes_of(other) == 2 && other.name != variable.name);
        named.chain(others).find(|other| kind(other) == wanted)
    };
    let angles = [find(Kind::Longitude)?, find(Kind::Latitude)?];
    let are_the_axes =
        angles.iter().all(|angle| angle.ndim() == 1) && plane.iter().all(|axis| axis.kind != Kind::Plain);
    (!are_the_axes).then(|| Geolocation {
        names: angles.map(|angle| own_name(angle).into()),
        // Positions that cannot be read vouch for nothing, and the run is warned of them.
        baselines: baselines(file, angles, plane).unwrap_or_default(),
    })
}
