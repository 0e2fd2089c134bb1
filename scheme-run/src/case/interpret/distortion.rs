//! How far a grid's lengths and directions are from those on the ground.
//!
//! The scales of projections are those of a sphere, after Snyder's "Map Projections: A Working Manual" (1987).

use std::f64::consts::FRAC_PI_4;

use crate::formats::{Baseline, Mapping};

/// Each is infinite if it is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Distortion {
    /// The share by which lengths differ.
    pub stretch: f64,
    /// The radians between the y axis and north.
    pub turn: f64,
}

impl Distortion {
    pub const UNKNOWN: Self = Self { stretch: f64::INFINITY, turn: f64::INFINITY };

    fn new(scale: f64, turn: f64) -> Self {
        let size = |measure: f64| if measure.is_nan() { f64::INFINITY } else { measure.abs() };
        Self { stretch: size(scale - 1.0), turn: size(turn) }
    }

    pub fn worst(all: impl IntoIterator<Item = Self>) -> Self {
        let worse = |a: Self, b: Self| Self { stretch: a.stretch.max(b.stretch), turn: a.turn.max(b.turn) };
        all.into_iter().reduce(worse).unwrap_or(Self::UNKNOWN)
    }
}

fn conic(mapping: &Mapping, [x, y]: [f64; 2]) -> Option<Distortion> {
    let parallels = mapping.numbers.get("standard_parallel")?;
    let [first, second] = [parallels.first()?, parallels.last()?].map(|parallel| parallel.to_radians());
    let tangent = |latitude: f64| (FRAC_PI_4 + latitude / 2.0).tan();
    let cone = if first == second {
        first.sin()
    } else {
        (first.cos() / second.cos()).ln() / (tangent(second) / tangent(first)).ln()
    };
    let factor = first.cos() * tangent(first).powf(cone) / cone;
    let origin = factor / tangent(mapping.number("latitude_of_projection_origin")?.to_radians()).powf(cone);
    let radius = x.hypot(origin - y).copysign(cone);
    let latitude = 2.0 * ((factor / radius).powf(cone.recip()).atan() - FRAC_PI_4);
    Some(Distortion::new(cone * radius / latitude.cos(), x.atan2((origin - y) * cone.signum())))
}

/// At a place on a map, which is in radii from its true origin.
pub(super) fn of_projection(mapping: &Mapping, [x, y]: [f64; 2]) -> Distortion {
    let angle = |name| mapping.number(name).map(f64::to_radians);
    let at_origin = mapping.number("scale_factor_at_projection_origin");
    let found = || match mapping.name() {
        "mercator" => {
            let least = at_origin.or(angle("standard_parallel").map(f64::cos))?;
            Some(Distortion::new(least * (y / least).cosh(), 0.0))
        }
        "transverse_mercator" => {
            let least = mapping.number("scale_factor_at_central_meridian").or(at_origin)?;
            let footpoint = y / least + angle("latitude_of_projection_origin")?;
            Some(Distortion::new(least * (x / least).cosh(), ((x / least).tanh() * footpoint.tan()).atan()))
        }
        "polar_stereographic" => {
            let least =
                at_origin.or(angle("standard_parallel").map(|parallel| parallel.abs().sin().midpoint(1.0)))?;
            let pole = angle("latitude_of_projection_origin").or(angle("standard_parallel"))?.signum();
            Some(Distortion::new(least + (x * x + y * y) / (4.0 * least), x.atan2(-pole * y)))
        }
        "lambert_conformal_conic" => conic(mapping, [x, y]),
        _ => None,
    };
    found().unwrap_or(Distortion::UNKNOWN)
}

/// The angle between two longitudes and latitudes, and the mean bearing of the way from one to the other, in radians.
pub(super) fn way(places: [[f64; 2]; 2]) -> (f64, f64) {
    let [[from_lon, from_lat], [to_lon, to_lat]] = places.map(|place| place.map(f64::to_radians));
    let half_east = (to_lon - from_lon) / 2.0;
    let half_north = (to_lat - from_lat) / 2.0;
    let haversine = half_north.sin().powi(2) + from_lat.cos() * to_lat.cos() * half_east.sin().powi(2);
    let bearing = (half_east.tan() * from_lat.midpoint(to_lat).cos()).atan2(half_north.sin());
    (2.0 * haversine.sqrt().min(1.0).asin(), bearing)
}

/// Along a baseline that the grid takes to go so many radii along x and y.
pub(super) fn of_baseline(baseline: &Baseline, [x, y]: [f64; 2]) -> Distortion {
    let (distance, bearing) = way(baseline.places);
    let turn = bearing - x.atan2(y);
    Distortion::new(x.hypot(y) / distance, turn.sin().atan2(turn.cos()))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The places, scales and convergences are PROJ's, on a sphere of radius 1.
    #[test]
    fn scales_and_turns_are_those_of_proj() {
        const ORIGIN: &str = "latitude_of_projection_origin";
        const PARALLEL: &str = "standard_parallel";
        let check = |name: &str, numbers: &[(&str, &[f64])], [x, y, scale, degrees]: [f64; 4]| {
            let numbers = numbers.iter().map(|&(name, all)| (name.into(), all.into())).collect();
            let found =
                of_projection(&Mapping { variable: name.into(), numbers, ..Mapping::default() }, [x, y]);
            // They have eight decimals.
            assert!((found.stretch - (scale - 1.0).abs()).abs() < 1e-7, "{name}: {found:?}");
            assert!((found.turn - degrees.to_radians().abs()).abs() < 1e-7, "{name}: {found:?}");
        };
        check("mercator", &[(PARALLEL, &[20.0])], [0.08200365, 0.94973153, 1.46190220, 0.0]);
        check(
            "transverse_mercator",
            &[("scale_factor_at_central_meridian", &[0.9996]), (ORIGIN, &[10.0])],
            [0.07846554, 0.70153260, 1.00268123, 5.37334235],
        );
        check(
            "polar_stereographic",
            &[(PARALLEL, &[70.0]), (ORIGIN, &[90.0])],
            [0.51184307, 0.09025174, 1.03947814, 100.0],
        );
        check(
            "polar_stereographic",
            &[(PARALLEL, &[-71.0]), (ORIGIN, &[-90.0])],
            [0.05821553, 0.15994585, 0.98020505, -20.0],
        );
        check(
            "lambert_conformal_conic",
            &[(PARALLEL, &[30.0, 60.0]), (ORIGIN, &[40.0])],
            [0.13745111, 0.12845135, 0.96590244, 8.58680217],
        );
        check(
            "lambert_conformal_conic",
            &[(PARALLEL, &[-35.0]), (ORIGIN, &[-35.0])],
            [-0.15231571, 0.25784653, 1.03330072, 5.16218793],
        );
    }
}
