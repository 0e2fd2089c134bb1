//! How near a number must be to the release's.

/// Some thousands of roundings of numbers near 1, which leaves room for other orders of summation.
pub const ROUNDING: f64 = 1e-12;
/// The same for `f32`, on runs short enough for a hundred roundings.
pub const ROUNDING_IN_F32: f64 = 1e-5;
/// For what is found by a search, by a difference quotient or from a ratio of small errors.
pub const MAGNIFIED_ROUNDING: f64 = 1e-6;

#[derive(Clone, Copy)]
pub enum Tolerance {
    /// This much, times the release's size if that is above 1.
    Scaled(f64),
    Absolute(f64),
}

impl Tolerance {
    /// NaN is near only itself.
    pub fn allows(self, found: f64, released: f64) -> bool {
        if !released.is_finite() {
            return found == released || (found.is_nan() && released.is_nan());
        }
        let limit = match self {
            Self::Scaled(fraction) => fraction * released.abs().max(1.0),
            Self::Absolute(limit) => limit,
        };
        (found - released).abs() <= limit
    }

    /// Names the first value that is not near the release's.
    pub fn compare(self, found: &[f64], released: &[f64]) -> Result<(), String> {
        if found.len() != released.len() {
            return Err(format!("there are {} values, but the release had {}", found.len(), released.len()));
        }
        match (0..found.len()).find(|&i| !self.allows(found[i], released[i])) {
            Some(i) => Err(format!("value {i} is {}, but the release had {}", found[i], released[i])),
            None => Ok(()),
        }
    }
}

#[test]
fn land_stays_land_and_an_absolute_limit_does_not_grow() {
    let released = [10.0, f64::NAN];
    assert_eq!(Tolerance::Scaled(0.1).compare(&[10.5, f64::NAN], &released), Ok(()));
    for found in [&[10.5, f64::NAN][..], &[10.0, 0.0], &[f64::NAN, f64::NAN], &[10.0]] {
        assert!(Tolerance::Absolute(0.1).compare(found, &released).is_err(), "{found:?}");
    }
}
