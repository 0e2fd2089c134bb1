//! A grid mapping: section 5.6 and appendix F of the CF conventions.

use std::collections::BTreeMap;

/// The radius of the sphere in metres, where no file states one.
pub const EARTH_RADIUS: f64 = 6_371_000.0;
/// The mean radii of the usual ellipsoids of the Earth are within this share of [`EARTH_RADIUS`].
const ELLIPSOIDS: f64 = 2e-4;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mapping {
    /// The name of the variable that holds it.
    pub variable: String,
    pub numbers: BTreeMap<String, Vec<f64>>,
    pub texts: BTreeMap<String, String>,
}

impl Mapping {
    /// Such as `polar_stereographic`; or the variable's name, if it gives none.
    pub fn name(&self) -> &str {
        self.texts.get("grid_mapping_name").unwrap_or(&self.variable)
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.numbers.get(name)?.first().copied()
    }

    pub fn is_rotated_pole(&self) -> bool {
        self.name().starts_with("rotated_lat")
    }

    /// Whether its coordinates are longitudes and latitudes, about any pole.
    pub fn is_spherical(&self) -> bool {
        self.name() == "latitude_longitude" || self.is_rotated_pole()
    }

    /// The semi-major axis and inverse flattening in its well-known text.
    fn ellipsoid_in_text(&self) -> Option<(f64, f64)> {
        let text = self.texts.get("crs_wkt").or(self.texts.get("spatial_ref"))?;
        let (_, ellipsoid) = text.split_once("SPHEROID[").or(text.split_once("ELLIPSOID["))?;
        let mut numbers = ellipsoid.splitn(3, '"').nth(2)?.split([',', ']']).skip(1);
        Some((numbers.next()?.trim().parse().ok()?, numbers.next()?.trim().parse().ok()?))
    }

    /// The radius that it states, in metres. An ellipsoid has its mean radius.
    pub fn radius(&self) -> Option<f64> {
        // Some converters of GRIB give the Earth's in kilometres.
        let in_metres = |radius: f64| if (6350.0..6400.0).contains(&radius) { 1e3 * radius } else { radius };
        if let Some(radius) = self.number("earth_radius") {
            return Some(in_metres(radius));
        }
        let stated = |major| (major, self.number("inverse_flattening").unwrap_or(0.0));
        let (major, inverse) =
            self.number("semi_major_axis").map(stated).or_else(|| self.ellipsoid_in_text())?;
        let flattened = if inverse > 0.0 { major - major / inverse } else { major };
        let minor = self.number("semi_minor_axis").unwrap_or(flattened);
        let mean = in_metres(major + (minor - major) / 3.0);
        // Any sphere misses an ellipsoid's lengths by more than the usual one misses its mean.
        Some(if minor != major && (mean / EARTH_RADIUS - 1.0).abs() < ELLIPSOIDS {
            EARTH_RADIUS
        } else {
            mean
        })
    }
}
