//! Warnings of grids whose lengths or directions are not those on the ground.

use scheme_core::Boundary;

use super::distortion::{self, Distortion};
use crate::Case;
use crate::case::domain::{Domain, Witness};
use crate::case::remarks::Remarks;
use crate::formats::{Baseline, Coordinate, Geolocation, Mapping, Orientation, Variable, printable};

/// Lengths and directions that are out by less than this are as good as a sphere's are for the Earth.
const NEGLIGIBLE: f64 = 5e-3;
/// The same where they are measured on a sphere from rounded places, which may be those of an ellipsoid.
const NEGLIGIBLE_IF_MEASURED: f64 = 1e-2;
/// A map is tried at so many places along each axis.
const SAMPLES: usize = 9;
const REGRID: &str = "regrid the files of --vx, --vy and --initial to longitude and latitude";

/// Where the grid's own axes put the cell that has this index in a file.
fn position(axis: &Coordinate, index: usize) -> f64 {
    let index = index.min(axis.cells() - 1);
    axis.centre(if axis.reversed { axis.cells() - 1 - index } else { index })
}

/// The metres in a unit of an axis of a map.
fn metres(axis: &Coordinate) -> f64 {
    axis.metres().unwrap_or(1.0)
}

fn of_map(mapping: &Mapping, domain: &Domain) -> Distortion {
    if mapping.is_spherical() {
        return Distortion {
            stretch: 0.0,
            turn: if mapping.is_rotated_pole() { f64::INFINITY } else { 0.0 },
        };
    }
    let [x, y, ..] = &domain.axes[..] else { return Distortion::UNKNOWN };
    if [x, y].iter().any(|axis| axis.points_down.is_some()) {
        return Distortion::UNKNOWN;
    }
    let along = |axis: &Coordinate, offset: &str, sample: usize| {
        let place = axis.edge(0) + axis.span() * sample as f64 / (SAMPLES - 1) as f64;
        (place - mapping.number(offset).unwrap_or(0.0)) * metres(axis) / domain.radius
    };
    let place = |sample: usize| {
        [along(x, "false_easting", sample % SAMPLES), along(y, "false_northing", sample / SAMPLES)]
    };
    Distortion::worst((0..SAMPLES * SAMPLES).map(|sample| distortion::of_projection(mapping, place(sample))))
}

/// `axes` are the x and y of the variable whose places these are.
fn of_places(places: &Geolocation, axes: [&Coordinate; 2], domain: &Domain) -> Distortion {
    let measure = |baseline: &Baseline| {
        let [from, to] = baseline.cells.map(|cell| [0, 1].map(|axis| position(axes[axis], cell[axis])));
        let step = if domain.is_sphere() {
            let (distance, bearing) = distortion::way([from, to]);
            [distance * bearing.sin(), distance * bearing.cos()]
        } else {
            [0, 1].map(|axis| (to[axis] - from[axis]) * metres(axes[axis]) / domain.radius)
        };
        (from != to).then(|| distortion::of_baseline(baseline, step))
    };
    Distortion::worst(places.baselines.iter().filter_map(measure))
}

/// Such as ` by up to 12%`, or nothing if the amount is not known.
fn by_up_to(amount: f64, unit: &str) -> String {
    if amount.is_finite() { format!(" by up to {amount:.1}{unit}") } else { String::new() }
}

/// Warns of components towards true east or north on axes that are turned from those.
fn check_components(files: &[Witness], turn: f64, grid_name: &str, remarks: &mut Remarks) {
    let bearing = |file: &Witness| match file.variable.meaning.heading?.direction {
        Orientation::East => Some((file.variable.title(), "eastward")),
        Orientation::North => Some((file.variable.title(), "northward")),
        Orientation::Up | Orientation::Down => None,
    };
    if let Some((title, word)) = files.iter().filter(|file| file.faces.len() == 1).find_map(bearing) {
        remarks.warn(format!(
            "{title} is {word}, but the axes of {grid_name} are turned from east and north{}, and it is not turned with them; give --vx and --vy along the grid's x and y",
            by_up_to(turn.to_degrees(), " degrees")
        ));
    }
}

fn check_mapping(mapping: &Mapping, files: &[Witness], domain: &Domain, remarks: &mut Remarks) {
    let name = format!("the map `{}`", printable(mapping.name()));
    // Longitudes and latitudes are what they are, though a file may name a projection beside them.
    let is_plain_sphere = domain.is_sphere() && !domain.axes[0].is_rotated();
    let Distortion { stretch, turn } =
        if is_plain_sphere { Distortion::default() } else { of_map(mapping, domain) };
    if stretch > NEGLIGIBLE && !domain.is_sphere() {
        remarks.warn(format!(
            "the scale of {name} is not applied, so lengths {} from those on the ground{}; {REGRID}",
            if stretch.is_finite() { "differ" } else { "may differ" },
            by_up_to(100.0 * stretch, "%")
        ));
    }
    if turn > NEGLIGIBLE {
        check_components(files, turn, &name, remarks);
    }
    let has_other_radius = |file: &&Witness| {
        let radius = file.variable.meaning.mapping.as_ref().and_then(|other| other.radius());
        radius.is_some_and(|radius| (radius / domain.radius - 1.0).abs() > NEGLIGIBLE)
    };
    if let Some(file) = files.iter().find(has_other_radius).filter(|_| domain.is_sphere()) {
        remarks.warn(format!(
            "{} states another radius than the {} m that is used; give --initial, --vx and --vy one grid_mapping",
            file.variable.title(),
            domain.radius
        ));
    }
}

fn check_places(
    variable: &Variable,
    places: &Geolocation,
    files: &[Witness],
    domain: &Domain,
    remarks: &mut Remarks,
) {
    let names = format!("`{}` and `{}`", printable(&places.names[0]), printable(&places.names[1]));
    let axis = |axis: usize| {
        let own = variable.coordinates()[axis].as_ref().filter(|own| !own.counts_cells());
        own.unwrap_or(&domain.axes[axis])
    };
    let Distortion { stretch, turn } = of_places(places, [axis(0), axis(1)], domain);
    if stretch > NEGLIGIBLE_IF_MEASURED {
        remarks.warn(format!(
            "{} lies on a curvilinear grid, whose {names} are not used, so its cells have the wrong sizes{}; {REGRID}, or if the cells are alike, give their extent in metres with --domain",
            variable.title(),
            if stretch < 0.9 { by_up_to(100.0 * stretch, "%") } else { String::new() }
        ));
    }
    if turn > NEGLIGIBLE_IF_MEASURED {
        check_components(files, turn, &format!("the grid of {names}"), remarks);
    }
}

pub(super) fn check(case: &Case, files: &[Witness], domain: &Domain, remarks: &mut Remarks) {
    let mapping = domain.axes[0].mapping.as_deref();
    if let Some(mapping) = mapping {
        check_mapping(mapping, files, domain, remarks);
    } else if domain.axes[0].is_rotated() {
        check_components(files, f64::INFINITY, "the rotated pole", remarks);
    }
    // A projection's own formulas have said all that its places could.
    let is_projected = mapping.is_some_and(|own| !own.is_spherical()) && domain.axes[0].metres().is_some();
    let located =
        files.iter().find_map(|file| Some((file.variable, file.variable.meaning.geolocation.as_ref()?)));
    if let Some((variable, places)) = located.filter(|_| !is_projected && domain.axes.len() > 1) {
        check_places(variable, places, files, domain, remarks);
    }
    let is_on_map = |axis: &Coordinate| axis.is_projected() || (located.is_some() && !domain.is_sphere());
    let wraps =
        |(axis, boundary): &(&Coordinate, &Boundary)| is_on_map(axis) && **boundary == Boundary::Periodic;
    if let Some((axis, _)) =
        domain.axes.iter().zip(&domain.boundaries).find(wraps).filter(|_| case.boundary.is_empty())
    {
        remarks.warn(format!(
            "`{}` is the axis of a map, but is periodic, so what leaves one side enters at the other; give --boundary open, or --boundary periodic if that is meant",
            printable(&axis.name)
        ));
    }
}
