//! The positions of cells along an axis.

use std::sync::Arc;

use scheme_core::simulation::{Axis, Placement};

use super::meaning::{Orientation, direction_named};
use super::positions::Positions;
use super::spacing::{deviation, evened, from_centres, is_even_but_for_rounding, midpoints, noise, spaced};
use super::{Edition, Fallible, Mapping, first_edition, units};

/// Positions within this share of a cell are the same position.
const NEAR: f64 = 0.02;
const CIRCLE: f64 = 360.0;
const POLE: f64 = 90.0;

/// What a coordinate measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A distance, or anything else that is not an angle on the sphere.
    Plain,
    /// Degrees east.
    Longitude,
    /// Degrees north.
    Latitude,
}

/// The cells of an axis, in rising order.
#[derive(Clone, Debug, PartialEq)]
pub struct Coordinate {
    /// The name that outputs give the axis.
    pub name: String,
    /// As the file spells them.
    pub units: Option<String>,
    /// What it measures.
    pub kind: Kind,
    /// Whether files list the cells in falling order.
    pub reversed: bool,
    /// Whether its positions give way to `--domain` and to a file's own coordinate, leaving only their order.
    pub is_advisory: bool,
    /// Its CF standard name, if that needs no further attributes.
    pub(super) standard_name: Option<&'static str>,
    /// Whether it grows downward, if it is known to be vertical.
    pub points_down: Option<bool>,
    /// On the first axis of a grid: its grid mapping.
    pub mapping: Option<Arc<Mapping>>,
    /// The numbers by which files count these cells, if their positions were given apart.
    counts: Option<Box<Self>>,
    /// The file's own longitudes, if they jump at a seam.
    across_seam: Option<Vec<f64>>,
    centres: Positions,
    edges: Positions,
    even: bool,
}

impl Coordinate {
    /// A plain axis of even cells. Their positions take no memory until they are listed.
    pub fn even(name: &str, ends: (f64, f64), cells: usize) -> Self {
        let [edges, centres] = [false, true].map(|are_centres| Positions::even(ends, cells, are_centres));
        Self {
            name: name.into(),
            units: None,
            kind: Kind::Plain,
            reversed: false,
            is_advisory: false,
            standard_name: None,
            points_down: None,
            mapping: None,
            counts: None,
            across_seam: None,
            centres,
            edges,
            even: true,
        }
    }

    /// A plain axis with these rising edges, and each centre half-way between two.
    pub fn from_edges(name: &str, edges: Vec<f64>) -> Self {
        let even = edges.len() > 1 && deviation(&edges) <= noise(&edges);
        Self {
            centres: midpoints(&edges).into(),
            edges: edges.into(),
            even,
            ..Self::even(name, (0.0, 1.0), 1)
        }
    }

    /// The number of cells.
    pub fn cells(&self) -> usize {
        self.centres.count()
    }

    /// One of the [`centres`](Self::centres).
    pub fn centre(&self, cell: usize) -> f64 {
        self.centres.at(cell)
    }

    /// One of the [`edges`](Self::edges).
    pub fn edge(&self, index: usize) -> f64 {
        self.edges.at(index)
    }

    /// The distance from the first edge to the last.
    pub fn span(&self) -> f64 {
        self.edge(self.cells()) - self.edge(0)
    }

    /// Its cells, as a simulation takes them.
    pub fn axis(&self) -> Axis {
        match self.even {
            true => Axis::uniform(self.edge(0), self.edge(self.cells()), self.cells()),
            false => Axis::stretched(self.edges().into()).centred_at(self.centres().into()),
        }
    }

    /// From a file's centres, in its order, and perhaps the two bounds of each cell.
    pub(super) fn new(
        name: &str,
        mut units: Option<String>,
        kind: Kind,
        mut centres: Vec<f64>,
        mut bounds: Option<Vec<[f64; 2]>>,
    ) -> Fallible<Self> {
        let degrees = units.as_deref().and_then(units::degrees);
        if let Some(degrees) = degrees.filter(|&degrees| kind != Kind::Plain && degrees != 1.0) {
            let positions = centres.iter_mut().chain(bounds.iter_mut().flatten().flatten());
            positions.for_each(|angle| *angle *= degrees);
            units = Some(if kind == Kind::Longitude { "degrees_east" } else { "degrees_north" }.into());
        }
        let is_ordered = |x: &[f64]| x.is_sorted_by(|a, b| a < b) || x.is_sorted_by(|a, b| a > b);
        let mut across_seam = (kind == Kind::Longitude && !is_ordered(&centres)).then(|| centres.clone());
        if across_seam.is_some() {
            // A region across the seam, such as 350, 355, 0, 5.
            for i in 1..centres.len() {
                centres[i] = nearest_turn(centres[i], centres[i - 1]);
            }
        }
        if centres.is_empty() || !centres.iter().all(|x| x.is_finite()) || !is_ordered(&centres) {
            return Err(format!("its coordinate `{name}` neither rises nor falls throughout, or has gaps; sort the data along it").into());
        }
        if kind == Kind::Latitude && centres.iter().any(|x| x.abs() > POLE * (1.0 + 1e-6)) {
            return Err(
                format!("its latitude `{name}` passes a pole; give it in degrees from -90 to 90").into()
            );
        }
        let reversed = centres[0] > centres[centres.len() - 1];
        if reversed {
            centres.reverse();
            across_seam.iter_mut().for_each(|given| given.reverse());
            bounds.iter_mut().for_each(|bounds| bounds.reverse());
        }
        if kind == Kind::Longitude
            && let [first, .., before, last] = centres[..]
        {
            let excess = (last - first - CIRCLE) / (last - before);
            if excess > NEAR {
                return Err(format!(
                    "its longitude `{name}` goes more than once round the globe; remove the overlap"
                )
                .into());
            } else if excess > -NEAR {
                centres.pop();
            }
        }
        let (edges, even) = match bounds {
            Some(bounds) => from_bounds(&centres, &bounds, kind).ok_or_else(|| {
                format!(
                    "the bounds of `{name}` overlap, leave gaps or miss their cells; correct or remove them"
                )
            })?,
            None => from_centres(&centres),
        };
        let mut coordinate = Self {
            units,
            kind,
            reversed,
            points_down: direction_named(name, &centres).map(|direction| direction == Orientation::Down),
            across_seam,
            centres: centres.into(),
            edges: edges.into(),
            even,
            ..Self::even(name, (0.0, 1.0), 1)
        };
        coordinate.fit_to_sphere();
        Ok(coordinate)
    }

    fn fit_to_sphere(&mut self) {
        let (cells, first) = (self.centres.len(), self.edges[0]);
        if self.is_global() && self.edges[cells] != first + CIRCLE {
            self.edges[cells] = first + CIRCLE;
            if self.even {
                self.edges = spaced(first, first + CIRCLE, cells).into();
            }
        }
        if self.kind == Kind::Latitude {
            let overshoot = (-first).max(self.edges[cells]) - POLE;
            self.even &= overshoot < NEAR * (self.edges[1] - first);
            self.edges.iter_mut().for_each(|edge| *edge = edge.clamp(-POLE, POLE));
        }
    }

    /// Lets the outermost rows of a Gaussian grid reach their poles.
    pub fn reach_poles(&mut self) {
        // Near a pole, Gaussian colatitudes go as the zeros of the Bessel function J0. So the first row
        // is 0.772 of a spacing from the pole, where an even grid has a half or a whole.
        const ZEROS: [f64; 2] = [2.404826, 5.520078];
        let cells = self.cells();
        if self.kind != Kind::Latitude || cells < 3 {
            return;
        }
        for (outer, inner, edge, pole) in [(0, 1, 0, -POLE), (cells - 1, cells - 2, cells, POLE)] {
            let gap = (pole - self.centre(outer)) / (self.centre(outer) - self.centre(inner));
            if (gap - ZEROS[0] / (ZEROS[1] - ZEROS[0])).abs() < NEAR && self.edge(edge) != pole {
                self.edges[edge] = pole;
                self.even = false;
            }
        }
    }

    /// Whether it seems only to number its cells.
    pub fn counts_cells(&self) -> bool {
        let has_measure = self.units.as_deref().is_some_and(|unit| {
            [units::metres, units::degrees, units::pascals].iter().any(|size| size(unit).is_some())
        });
        let is_whole = (2.0 * self.edge(0)).fract() == 0.0 && self.span() == self.cells() as f64;
        self.kind == Kind::Plain && !has_measure && self.even && is_whole
    }

    /// Even cells between these ends, on which files that count them as this does may still be laid.
    pub fn spread_over(&self, ends: (f64, f64)) -> Self {
        Self {
            reversed: self.reversed,
            points_down: self.points_down,
            counts: Some(Box::new(self.clone())),
            ..Self::even(&self.name, ends, self.cells())
        }
    }

    /// Whether it is the x or y of a map.
    pub fn is_projected(&self) -> bool {
        self.standard_name.is_some_and(|name| name.starts_with("projection_"))
    }

    /// Whether it is an angle about a pole that is not the Earth's.
    pub fn is_rotated(&self) -> bool {
        self.standard_name.is_some_and(|name| name.starts_with("grid_"))
    }

    /// Takes it for an angle about a pole that is not the Earth's.
    pub fn mark_rotated(&mut self) {
        match self.kind {
            Kind::Longitude => self.standard_name = Some("grid_longitude"),
            Kind::Latitude => self.standard_name = Some("grid_latitude"),
            Kind::Plain => {}
        }
    }

    /// The centre of a cell and its two edges as outputs give them: with the jump that the input had at a seam.
    pub(super) fn as_given(&self, cell: usize) -> (f64, [f64; 2]) {
        let own = self.centres.at(cell);
        let centre = self.across_seam.as_ref().map_or(own, |given| given[cell]);
        let turn = CIRCLE * ((centre - own) / CIRCLE).round();
        (centre, [cell, cell + 1].map(|edge| self.edge(edge) + turn))
    }

    /// As the file gives them, rounding included, but that longitudes go on rising across a seam.
    pub fn centres(&self) -> &[f64] {
        &self.centres
    }

    /// From the file's bounds, or else half-way between centres. Latitudes stop at the poles.
    pub fn edges(&self) -> &[f64] {
        &self.edges
    }

    /// Whether all cells have one width, in which case the file's rounding is gone from the edges.
    /// A latitude with a half cell at a pole is not even.
    pub fn is_even(&self) -> bool {
        self.even
    }

    /// Whether this is a longitude that goes right round.
    pub fn is_global(&self) -> bool {
        let (span, cells) = (self.span(), self.cells() as f64);
        self.kind == Kind::Longitude && span > CIRCLE * (1.0 - NEAR / cells)
    }

    /// The metres in this coordinate's unit, if that is a length.
    pub fn metres(&self) -> Option<f64> {
        units::metres(self.units.as_deref()?)
    }

    /// The same, by the rules of an edition.
    pub fn metres_in(&self, edition: Edition) -> Option<f64> {
        match edition {
            Edition::First => first_edition::metres(self.units.as_deref()?),
            Edition::Current => self.metres(),
        }
    }

    /// The pascals in its unit, if that is a pressure.
    pub fn pascals(&self) -> Option<f64> {
        units::pascals(self.units.as_deref()?)
    }

    /// Where these positions lie among the cells of `grid`, if they are its centres or its faces.
    pub(super) fn placement_in(&self, grid: &Self) -> Option<Placement> {
        let (edges, cells) = (grid.edges(), grid.centres.len());
        let matches = |positions: &[f64], share: f64| {
            let width = |i: usize| edges[i.min(cells - 1) + 1] - edges[i.min(cells - 1)];
            positions.len() == self.centres.len()
                && (self.centres.iter().zip(positions).enumerate()).all(|(i, (own, other))| {
                    let own = if grid.kind == Kind::Latitude { own.clamp(-POLE, POLE) } else { *own };
                    (own - other).abs() <= share * width(i)
                })
        };
        if matches(&grid.centres, NEAR) || matches(&midpoints(edges), NEAR) {
            return Some(Placement::Centres);
        }
        // Uneven edges may be only our estimate of where the faces are.
        let share = if grid.even { NEAR } else { 0.25 };
        let faces = [
            (Placement::Faces, edges),
            (Placement::LowerFaces, &edges[..cells]),
            (Placement::UpperFaces, &edges[1..]),
            (Placement::InnerFaces, &edges[1..cells]),
        ];
        let found = faces.into_iter().find(|(_, positions)| matches(positions, share));
        found.map(|(placement, _)| placement).or_else(|| self.placement_in(grid.counts.as_ref()?))
    }

    /// Whether these are the centres or the faces of `grid`, once longitudes are turned.
    pub fn lies_on(&self, grid: &Self) -> bool {
        let mut turned = self.clone();
        if self.kind == Kind::Longitude && grid.kind == Kind::Longitude {
            turned.turn_to(grid);
        }
        turned.placement_in(grid).is_some()
    }

    /// Whether these are the centres of `other`, once they are multiplied by `factor`.
    pub fn has_centres_of(&self, other: &Self, factor: f64) -> bool {
        let is_near = |i: usize| {
            (self.centre(i) * factor - other.centre(i)).abs() <= NEAR * (other.edge(i + 1) - other.edge(i))
        };
        self.cells() == other.cells() && (0..self.cells()).all(is_near)
    }

    /// Renames these longitudes to start where `grid` does. Returns how many cells moved to the end.
    pub(super) fn turn_to(&mut self, grid: &Self) -> usize {
        let start = grid.edges[0] - 0.25 * (grid.edges[1] - grid.edges[0]);
        let past_start = |x: f64| (x - start).rem_euclid(CIRCLE);
        let moved = if self.is_global() && grid.is_global() {
            self.centres.partition_point(|&x| past_start(x) >= past_start(self.centres[0]))
                % self.centres.len()
        } else {
            0
        };
        if moved > 0 {
            self.across_seam = None;
            self.edges.pop();
            for positions in [&mut self.centres, &mut self.edges] {
                positions[..moved].iter_mut().for_each(|x| *x += CIRCLE);
                positions.rotate_left(moved);
            }
            let last = self.edges[0] + CIRCLE;
            self.edges.push(last);
        }
        let shift = CIRCLE * ((grid.centres[0] - self.centres[0]) / CIRCLE).round();
        self.centres.iter_mut().chain(self.edges.iter_mut()).for_each(|x| *x += shift);
        moved
    }
}

/// The axis that a name stands for, x being 0, and what it measures.
pub(super) fn axis_named(name: &str) -> Option<(usize, Kind)> {
    match name.to_lowercase().as_str() {
        "x" => Some((0, Kind::Plain)),
        "y" => Some((1, Kind::Plain)),
        "z" => Some((2, Kind::Plain)),
        "lon" | "long" | "longitude" => Some((0, Kind::Longitude)),
        "lat" | "latitude" => Some((1, Kind::Latitude)),
        _ => None,
    }
}

/// A name for an axis that [`axis_named`] knows again.
pub(super) fn name_of_axis(axis: usize, kind: Kind) -> &'static str {
    match kind {
        Kind::Plain => ["x", "y", "z"][axis],
        Kind::Longitude => "longitude",
        Kind::Latitude => "latitude",
    }
}

fn nearest_turn(longitude: f64, near: f64) -> f64 {
    longitude + CIRCLE * ((near - longitude) / CIRCLE).round()
}

fn from_bounds(centres: &[f64], bounds: &[[f64; 2]], kind: Kind) -> Option<(Vec<f64>, bool)> {
    let mut edges: Vec<f64> = Vec::with_capacity(centres.len() + 1);
    for (&centre, pair) in centres.iter().zip(bounds) {
        let [a, b] = pair.map(|x| if kind == Kind::Longitude { nearest_turn(x, centre) } else { x });
        let (lower, upper) = if a < b { (a, b) } else { (b, a) };
        if edges.is_empty() {
            edges.push(lower);
        }
        let slack = NEAR * (upper - lower);
        let joins = (lower - edges[edges.len() - 1]).abs() < slack;
        if !(joins && slack.is_finite() && (lower - slack..upper + slack).contains(&centre)) {
            return None;
        }
        edges.push(upper);
    }
    let even = is_even_but_for_rounding(&edges);
    let is_rounded = even && deviation(&edges) > noise(&edges);
    Some((if is_rounded { evened(&edges, 0.0, centres.len()) } else { edges }, even))
}
