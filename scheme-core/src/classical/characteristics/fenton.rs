//! The methods, and their names.

use std::fmt;
use std::str::FromStr;

use crate::base::{Error, Result, refuse};

/// How the field `P` is read between nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interpolation {
    /// First order, and never overshoots.
    Linear,
    /// A cubic spline, periodic or with not-a-knot ends. Third order.
    Spline,
    /// The Fourier series, on uniform, periodic nodes. It is exact for resolved waves, and a step costs
    /// the square of the number of nodes.
    Fourier,
}

/// How a step follows the characteristic. Below, `d = u dt` at the node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stepping {
    /// `P(x - d)` (Fenton 10). First order in time, unless the speed is constant.
    Convective,
    /// The level before, plus `P(x - d) - P(x + d)` (Fenton 19). Second order. The first step, and
    /// any of a new length, is a midpoint step.
    Leapfrog,
    /// The convective step, with the speed at the middle of the path. Second order.
    Midpoint,
}

/// A step and an interpolation. It parses from, and displays as, a name such as `convective_spline`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fenton {
    pub(super) stepping: Stepping,
    pub(super) interpolation: Interpolation,
}

impl Fenton {
    /// This pair.
    pub fn new(stepping: Stepping, interpolation: Interpolation) -> Self {
        Self { stepping, interpolation }
    }

    /// Every pair.
    pub fn all() -> impl Iterator<Item = Self> {
        let interpolations = [Interpolation::Linear, Interpolation::Spline, Interpolation::Fourier];
        let pairs = move |stepping| interpolations.map(|interpolation| Self::new(stepping, interpolation));
        [Stepping::Convective, Stepping::Leapfrog, Stepping::Midpoint].into_iter().flat_map(pairs)
    }

    /// The order at constant speed and a fixed Courant number. The Fourier series has none: it is exact.
    pub fn order(self) -> Option<usize> {
        // Leapfrog's two readings are mirror images, so their errors of even order cancel.
        let gain = usize::from(self.stepping == Stepping::Leapfrog);
        match self.interpolation {
            Interpolation::Linear => Some(1 + gain),
            Interpolation::Spline => Some(3 + gain),
            Interpolation::Fourier => None,
        }
    }

    /// The order where the speed varies.
    pub fn varying_order(self) -> usize {
        self.order().unwrap_or(2).min(if self.stepping == Stepping::Convective { 1 } else { 2 })
    }

    /// A sentence on what it might be expected to do, and does not.
    pub fn caveat(self) -> &'static str {
        match self.stepping {
            Stepping::Leapfrog => {
                "Not in flux form. Where the speed varies, it can be unstable for c above 1."
            }
            _ => "Not in flux form: where the speed varies it does not keep mass.",
        }
    }
}

impl fmt::Display for Fenton {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:?}_{:?}", self.stepping, self.interpolation).to_lowercase())
    }
}

impl FromStr for Fenton {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_lowercase().replace('-', "_");
        match Self::all().find(|method| method.to_string() == name) {
            Some(method) => Ok(method),
            None => refuse(format!(
                "unknown method `{text}`; join convective, leapfrog or midpoint to linear, spline or fourier, as in convective_spline"
            )),
        }
    }
}
