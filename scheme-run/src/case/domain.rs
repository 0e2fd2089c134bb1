//! The coordinates and boundaries of a run, as its options and its files give them.

use scheme_core::Boundary;
use scheme_core::simulation::{Grid, Metric};

use super::AXES;
use super::expression::Constants;
use super::remarks::Remarks;
use crate::Case;
use crate::error::{Result, refuse};
use crate::formats::{Coordinate, EARTH_RADIUS, Edition, Kind, Variable, printable};

#[derive(Clone, Debug)]
pub(crate) struct Domain {
    /// x first.
    pub axes: Vec<Coordinate>,
    pub boundaries: Vec<Boundary>,
    /// The length that one unit of each coordinate has, in the units of the velocity. On a sphere, at the equator.
    pub lengths: Vec<f64>,
    /// Of the sphere, in metres.
    pub radius: f64,
}

/// A file that tells of the grid. A velocity may lie on the faces of its own axis.
#[derive(Clone, Copy)]
pub(crate) struct Witness<'a> {
    pub variable: &'a Variable,
    pub axes: usize,
    pub faces: &'a [usize],
}

pub(crate) fn extent(text: &str, constants: &Constants) -> Result<(f64, f64)> {
    let Some((start, end)) = text.split_once(':') else {
        return refuse(format!("--domain {text}: write both ends, as in 0:1"));
    };
    match (constants.number("--domain", start)?, constants.number("--domain", end)?) {
        (start, end) if start < end && (end - start).is_normal() => Ok((start, end)),
        _ => refuse(format!("--domain {text} has no usable length; put the lower end first")),
    }
}

/// The cells along an axis, by the file that is surest not to hold faces.
fn cells_by_files(files: &[Witness], axis: usize) -> usize {
    let length = |file: &Witness| file.variable.shape().get(axis).copied().unwrap_or(1);
    files.iter().find(|file| !file.faces.contains(&axis)).or(files.first()).map_or(0, length)
}

/// Gives the axes the files' grid mapping, and a Gaussian grid its poles. Returns the radius of the globe.
fn place_on_globe(axes: &mut [Coordinate], files: &[Witness]) -> Result<f64> {
    axes.iter_mut().for_each(Coordinate::reach_poles);
    let mappings = files.iter().filter_map(|file| file.variable.meaning.mapping.as_ref());
    let Some(mapping) = mappings.min_by_key(|mapping| mapping.radius().is_none()) else {
        return Ok(EARTH_RADIUS);
    };
    if mapping.is_rotated_pole() {
        axes.iter_mut().for_each(Coordinate::mark_rotated);
    }
    axes[0].mapping = Some(mapping.clone());
    match mapping.radius().unwrap_or(EARTH_RADIUS) {
        radius if radius.is_normal() && radius > 0.0 => Ok(radius),
        radius => refuse(format!(
            "the grid mapping `{}` gives the radius {radius}; correct it",
            printable(&mapping.variable)
        )),
    }
}

impl Domain {
    /// The grid of the options and the files.
    pub fn new(
        case: &Case,
        files: &[Witness],
        constants: &Constants,
        edition: Edition,
        remarks: &mut Remarks,
    ) -> Result<Self> {
        let has_units = files.iter().any(|file| !file.faces.is_empty() && file.variable.units.is_some());
        // A series in time tells nothing else.
        let files: &[_] =
            &files.iter().copied().filter(|file| !file.variable.shape().is_empty()).collect::<Vec<_>>();
        let shape: Vec<_> = match files.first() {
            _ if !case.cells.is_empty() => case.cells.clone(),
            Some(file) => (0..file.axes).map(|axis| cells_by_files(files, axis)).collect(),
            None => return refuse("the number of cells is missing; give it, as in --cells 200"),
        };
        if let Some(file) =
            files.iter().find(|file| file.faces.is_empty() && file.variable.shape()[..file.axes] != shape)
        {
            let own = &file.variable.shape()[..file.axes];
            let other = if case.cells.is_empty() { files[0].variable.title() } else { "--cells".into() };
            return refuse(format!(
                "{} has the shape {own:?}, but {other} has {shape:?} (x first); make them agree",
                file.variable.title()
            ));
        }
        if shape.contains(&0) {
            return refuse("the grid has zero cells; give at least one along each axis");
        }
        if !(1..=AXES.len()).contains(&shape.len()) {
            return refuse(format!(
                "the grid has {} axes; use one to three, or pick a slice with --select DIM=INDEX",
                shape.len()
            ));
        }
        if !case.domain.is_empty() && case.domain.len() != shape.len() {
            return refuse(format!(
                "--domain has {} ranges and the grid {} axes; give one range for each",
                case.domain.len(),
                shape.len()
            ));
        }
        let axis = |(axis, &cells): (usize, &usize)| {
            let told = files.iter().filter_map(|file| {
                Some((file.faces.contains(&axis), file.variable.coordinates().get(axis)?.as_ref()?))
            });
            let told = told.filter(|(_, own)| own.cells() == cells);
            let given = case.domain.get(axis).map(|text| extent(text, constants)).transpose()?;
            // A flow that has units needs lengths, which `--domain` gives to cells that are only counted.
            if let Some((_, counted)) = told.clone().find(|(_, own)| own.counts_cells())
                && let Some(ends) = given.filter(|&ends| ends != (counted.edge(0), counted.edge(cells)))
                && has_units
                && edition == Edition::Current
            {
                return Ok(counted.spread_over(ends));
            }
            match (told.min_by_key(|(is_doubtful, _)| *is_doubtful).map(|(_, own)| own), given) {
                (Some(own), Some((start, end)))
                    if (own.edge(0) - start).abs().max((own.edge(cells) - end).abs())
                        > 1e-4 * (end - start) =>
                {
                    refuse(format!(
                        "--domain gives {start}:{end} along {}, but the files' cells span {}:{}; leave --domain out",
                        AXES[axis],
                        own.edge(0),
                        own.edge(cells)
                    ))
                }
                (Some(own), _) => Ok(own.clone()),
                (None, None)
                    if files.iter().any(|file| {
                        !file.faces.contains(&axis)
                            && matches!(file.variable.coordinates().get(axis), Some(Some(_)))
                    }) =>
                {
                    refuse(format!(
                        "--cells gives {cells} along {}, but the files have {}; leave --cells out, for the grid is theirs",
                        AXES[axis],
                        cells_by_files(files, axis)
                    ))
                }
                (None, given) => Ok(Coordinate::even(AXES[axis], given.unwrap_or((0.0, 1.0)), cells)),
            }
        };
        let mut axes: Vec<_> = shape.iter().enumerate().map(axis).collect::<Result<_>>()?;
        let radius =
            if edition == Edition::Current { place_on_globe(&mut axes, files)? } else { EARTH_RADIUS };
        let mut domain = Self { lengths: vec![1.0; axes.len()], boundaries: Vec::new(), radius, axes };
        let is_metric = domain.is_sphere() || has_units;
        for axis in 0..shape.len() {
            let is_angle = domain.is_sphere() && axis < 2;
            domain.lengths[axis] = if is_angle {
                radius.to_radians()
            } else {
                domain.axes[axis].metres_in(edition).filter(|_| is_metric).unwrap_or(1.0)
            };
        }
        if !domain.is_sphere() && domain.axes.iter().any(|axis| axis.kind != Kind::Plain) {
            remarks
                .note("the grid lacks a longitude or a latitude, so it is flat, and its lengths are degrees");
        }
        domain.boundaries = (0..shape.len())
            .map(|axis| domain.boundary(&case.boundary, axis, remarks))
            .collect::<Result<_>>()?;
        Ok(domain)
    }

    fn boundary(&self, given: &[String], axis: usize, remarks: &mut Remarks) -> Result<Boundary> {
        let own = &self.axes[axis];
        let name = match given {
            [] => None,
            [all] => Some(all),
            each if each.len() == self.axes.len() => Some(&each[axis]),
            _ => {
                return refuse(format!(
                    "--boundary has {} entries and the grid {} axes; give one, or one for each",
                    given.len(),
                    self.axes.len()
                ));
            }
        };
        let is_latitude = self.is_sphere() && axis == 1;
        let spans_poles = is_latitude && own.edge(0) <= -90.0 && own.edge(own.cells()) >= 90.0;
        let is_region_of_map = !self.is_sphere() && self.axes[0].mapping.is_some() && !own.is_global();
        Ok(match name.map(|name| name.trim().to_lowercase().parse()).transpose()? {
            Some(Boundary::Periodic) if is_latitude && !(spans_poles && given.len() == 1) => {
                return refuse("latitude cannot be periodic; use wall or open for it");
            }
            _ if spans_poles => Boundary::Wall,
            None if self.is_sphere() && axis == 2 => Boundary::Wall,
            None if is_region_of_map && (axis == 2 || own.points_down.is_some()) => Boundary::Wall,
            None if is_region_of_map || (self.is_sphere() && !own.is_global()) => {
                remarks.note(format!(
                    "`{}` covers a region, so its boundaries are open; --boundary sets them",
                    printable(&own.name)
                ));
                Boundary::Open
            }
            given => given.unwrap_or_default(),
        })
    }

    pub fn is_sphere(&self) -> bool {
        matches!(&self.axes[..], [x, y, ..] if x.kind == Kind::Longitude && y.kind == Kind::Latitude)
    }

    pub fn whole_shape(&self) -> Vec<usize> {
        self.axes.iter().map(Coordinate::cells).collect()
    }

    /// The length of an axis.
    pub fn length(&self, axis: usize) -> f64 {
        self.axes[axis].span() * self.lengths[axis]
    }

    pub fn grid(&self) -> Result<Grid> {
        let units = [0, 1, 2].map(|axis| self.lengths.get(axis).copied().unwrap_or(1.0));
        let metric = match self.is_sphere() {
            true => Metric::Sphere { radius: self.radius, vertical_unit: units[2] },
            false => Metric::Cartesian { units },
        };
        Ok(Grid::new(self.axes.iter().map(Coordinate::axis))?.boundaries(&self.boundaries)?.metric(metric)?)
    }
}
