//! The cells of a run: even, stretched, or on a sphere.

use std::ops::Range;
use std::sync::OnceLock;

use scheme_core::Boundary;
use scheme_core::ranks::{Block, Team};

use crate::Case;
use crate::error::{Result, refuse};
use crate::expression::Constants;
use crate::formats::{Coordinate, EARTH_RADIUS, Edition, Kind, Variable, printable};
use crate::interval::Interval;
use crate::remarks::Remarks;
use crate::threads::Threads;

/// The names of the axes.
pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];

#[derive(Clone, Debug)]
pub(crate) struct Grid {
    /// x first.
    pub axes: Vec<Coordinate>,
    pub boundaries: Vec<Boundary>,
    /// The length that one unit of each coordinate has, in the units of the velocity. On a sphere, at the equator.
    pub lengths: Vec<f64>,
    /// Of the sphere, in metres.
    pub radius: f64,
    /// The cells that this rank owns. Shapes, places and volumes are of these.
    pub window: Vec<Range<usize>>,
    /// Those that work on the window.
    pub threads: Threads,
    /// For each axis, what [`Self::faces`] gives.
    faces: [OnceLock<[[Vec<f64>; 3]; 2]>; 3],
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

impl Grid {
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
            let (own, other) = (
                &file.variable.shape()[..file.axes],
                if case.cells.is_empty() { files[0].variable.title() } else { "--cells".into() },
            );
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
        if shape.iter().try_fold(64usize, |bytes, &cells| bytes.checked_mul(cells)).is_none() {
            return refuse(format!("{shape:?} cells cannot fit in any memory; use fewer"));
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
        let mut grid = Self {
            lengths: vec![1.0; axes.len()],
            boundaries: Vec::new(),
            radius,
            window: shape.iter().map(|&cells| 0..cells).collect(),
            threads: Threads(case.threads),
            faces: Default::default(),
            axes,
        };
        let is_metric = grid.is_sphere() || has_units;
        for axis in 0..shape.len() {
            let is_angle = grid.is_sphere() && axis < 2;
            grid.lengths[axis] = if is_angle {
                radius.to_radians()
            } else {
                grid.axes[axis].metres_in(edition).filter(|_| is_metric).unwrap_or(1.0)
            };
        }
        if !grid.is_sphere() && grid.axes.iter().any(|axis| axis.kind != Kind::Plain) {
            remarks
                .note("the grid lacks a longitude or a latitude, so it is flat, and its lengths are degrees");
        }
        grid.boundaries = (0..shape.len())
            .map(|axis| grid.boundary(&case.boundary, axis, remarks))
            .collect::<Result<_>>()?;
        Ok(grid)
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
        Ok(match name.map(|name| name.trim().to_lowercase()).as_deref() {
            Some("periodic") if is_latitude && !(spans_poles && given.len() == 1) => {
                return refuse("latitude cannot be periodic; use wall or open for it");
            }
            Some("periodic" | "open" | "wall") | None if spans_poles => Boundary::Wall,
            None if self.is_sphere() && axis == 2 => Boundary::Wall,
            None if is_region_of_map && (axis == 2 || own.points_down.is_some()) => Boundary::Wall,
            None if is_region_of_map || (self.is_sphere() && !own.is_global()) => {
                remarks.note(format!(
                    "`{}` covers a region, so its ends are open; --boundary sets them",
                    printable(&own.name)
                ));
                Boundary::Open
            }
            Some("periodic") | None => Boundary::Periodic,
            Some("open") => Boundary::Open,
            Some("wall") => Boundary::Wall,
            Some(other) => return refuse(format!("unknown boundary `{other}`; use periodic, open or wall")),
        })
    }

    pub fn is_sphere(&self) -> bool {
        matches!(&self.axes[..], [x, y, ..] if x.kind == Kind::Longitude && y.kind == Kind::Latitude)
    }

    /// Whether all cells are alike.
    pub fn is_uniform(&self) -> bool {
        !self.is_sphere() && self.axes.iter().all(Coordinate::is_even)
    }

    pub fn is_periodic(&self) -> bool {
        self.boundaries.iter().all(|&boundary| boundary == Boundary::Periodic)
    }

    /// Shares the grid among a team, and keeps this rank's part.
    pub fn divide(&mut self, team: &Team) -> Result<Block> {
        // Near the poles a step crosses many longitudes, so their margins are wide.
        let costs = if self.is_sphere() { &[16.0][..] } else { &[] };
        let block = Block::weighted(team, &self.whole_shape(), costs)?;
        self.window = (0..self.axes.len()).map(|axis| block.own(axis)).collect();
        self.faces = Default::default();
        crate::memory::require::<f32>(self.cells(), 1)?;
        Ok(block)
    }

    /// The span of each whole axis. One that is lacking has 0.
    pub fn region(&self) -> [Interval; 3] {
        let span = |own: &Coordinate| Interval::new(own.edge(0), own.edge(own.cells()));
        [0, 1, 2].map(|axis| self.axes.get(axis).map_or(0.0.into(), span))
    }

    pub fn whole_shape(&self) -> Vec<usize> {
        self.axes.iter().map(Coordinate::cells).collect()
    }

    pub fn shape(&self) -> Vec<usize> {
        self.window.iter().map(Range::len).collect()
    }

    pub fn cells(&self) -> usize {
        self.window.iter().map(Range::len).product()
    }

    /// The mean length of a cell along an axis.
    pub fn spacing(&self, axis: usize) -> f64 {
        self.axes[axis].span() / self.axes[axis].cells() as f64 * self.lengths[axis]
    }

    /// The volume of a cell of the mean lengths. Volumes, areas and distances are in units of that cell's.
    pub fn unit_volume(&self) -> f64 {
        (0..self.axes.len()).map(|axis| self.spacing(axis)).product()
    }

    /// Each cell's width over the mean.
    fn widths(&self, axis: usize) -> Vec<f64> {
        let Some(own) = self.axes.get(axis) else { return vec![1.0] };
        let mean = own.span() / own.cells() as f64;
        self.window[axis]
            .clone()
            .map(|i| if own.is_even() { 1.0 } else { (own.edge(i + 1) - own.edge(i)) / mean })
            .collect()
    }

    /// The factors, one list for each axis, whose product is a cell's volume.
    pub fn volumes(&self) -> [Vec<f64>; 3] {
        let mut factors = [0, 1, 2].map(|axis| self.widths(axis));
        if self.is_sphere() {
            let sine = |j: usize| self.axes[1].edge(j).to_radians().sin();
            factors[1] = self.window[1]
                .clone()
                .map(|j| (sine(j + 1) - sine(j)) * self.radius / self.spacing(1))
                .collect();
        }
        factors
    }

    /// The same for the areas of the faces across an axis.
    fn areas(&self, axis: usize) -> [Vec<f64>; 3] {
        let mut factors = self.volumes();
        factors[axis] = vec![1.0; factors[axis].len() + 1];
        let cosine = |latitude: f64| if latitude.abs() < 90.0 { latitude.to_radians().cos() } else { 0.0 };
        match axis {
            0 => factors[1] = self.widths(1),
            1 if self.is_sphere() => factors[1] = self.places(&[1])[1].iter().copied().map(cosine).collect(),
            _ => {}
        }
        factors
    }

    /// The areas and the places of the faces across an axis. They are kept, for an unsteady flow needs them in every step.
    pub fn faces(&self, axis: usize) -> &[[Vec<f64>; 3]; 2] {
        self.faces[axis].get_or_init(|| [self.areas(axis), self.places(&[axis])])
    }

    /// The factors of a face's area over the distance between the cells beside it.
    pub fn conductances(&self, axis: usize) -> [Vec<f64>; 3] {
        let (mut factors, widths) = (self.areas(axis), self.widths(axis));
        let count = widths.len();
        factors[axis].iter_mut().enumerate().for_each(|(face, factor)| {
            *factor /= widths[(face + count - 1) % count].midpoint(widths[face % count])
        });
        if axis == 0 && self.is_sphere() {
            factors[1]
                .iter_mut()
                .zip(&self.volumes()[1])
                .for_each(|(factor, volume)| *factor *= *factor / volume);
        }
        factors
    }

    /// The middles of the cells along each axis, but the edges along those of `faces`. An axis that is lacking has 0.
    pub fn places(&self, faces: &[usize]) -> [Vec<f64>; 3] {
        [0, 1, 2].map(|axis| match self.axes.get(axis) {
            None => vec![0.0],
            Some(own) if faces.contains(&axis) => {
                (self.window[axis].start..=self.window[axis].end).map(|i| own.edge(i)).collect()
            }
            Some(own) => self.window[axis].clone().map(|i| own.at(i as f64 + 0.5)).collect(),
        })
    }

    /// The window's centres along each axis.
    pub fn centres(&self) -> Vec<Vec<f64>> {
        self.axes
            .iter()
            .zip(&self.window)
            .map(|(axis, own)| {
                own.clone()
                    .map(
                        |cell| if axis.is_even() { axis.at(cell as f64 + 0.5) } else { axis.centres()[cell] },
                    )
                    .collect()
            })
            .collect()
    }

    /// The index along one whole axis of a cell of the window.
    pub fn index(&self, cell: usize, axis: usize) -> usize {
        self.window[axis].start
            + self.window[..axis].iter().fold(cell, |rest, inner| rest / inner.len())
                % self.window[axis].len()
    }

    /// A cell of the window in words, by its indices in the whole grid.
    pub fn name(&self, cell: usize) -> String {
        let indices = [0, 1, 2].map(|axis| if axis < self.axes.len() { self.index(cell, axis) } else { 0 });
        let listed =
            indices[..self.axes.len()].iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
        format!(
            "cell {} at {}",
            if self.axes.len() > 1 { format!("({listed})") } else { listed },
            self.spell(indices)
        )
    }

    /// Such as `x = 0.5, y = 0.25`.
    pub fn spell(&self, cell: [usize; 3]) -> String {
        let along = |(axis, own): (usize, &Coordinate)| {
            format!("{} = {}", AXES[axis], crate::summary::short(own.at(cell[axis] as f64 + 0.5)))
        };
        self.axes.iter().enumerate().map(along).collect::<Vec<_>>().join(", ")
    }
}

/// Every product of one factor from each list, with x varying fastest.
pub(crate) fn products([x, y, z]: &[Vec<f64>; 3]) -> impl Iterator<Item = f64> + '_ {
    z.iter().flat_map(move |z| y.iter().flat_map(move |y| x.iter().map(move |x| x * (y * z))))
}
