//! What a run reports.

use std::collections::BTreeMap;
use std::fmt;

use scheme_core::measures::{Errors, brief};
use serde::Serialize;

use crate::Precision;

/// The error against the exact solution.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Norms {
    /// The mean size.
    pub l1: f64,
    /// The root mean square.
    pub rms: f64,
    /// The largest size.
    pub max: f64,
    /// Takacs's part of the mean square that is due to a wrong mean and spread.
    pub dissipation: f64,
    /// The rest of the mean square.
    pub dispersion: f64,
}

impl From<Errors> for Norms {
    fn from(Errors { l1, rms, max, dissipation, dispersion, .. }: Errors) -> Self {
        Self { l1, rms, max, dissipation, dispersion }
    }
}

/// The figures of one variable.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// Its name.
    pub name: String,
    /// Its least final value.
    pub min: f64,
    /// Its greatest final value.
    pub max: f64,
    /// Its integral at the start of this run. For a system, that of the conserved variable in its place.
    pub mass_initial: f64,
    /// The same at the end.
    pub mass_final: f64,
}

/// The figures of a finished run. The fields are the keys of `mepde run --json`.
///
/// The range, the mass, its budget and the error are those of the first variable.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The equation.
    pub equation: String,
    /// The scheme, as it was given.
    pub scheme: String,
    /// The limiter, or `none`.
    pub limiter: String,
    /// The order that this run has on smooth data, before any limiter. A note says why if it is not the scheme's.
    pub order: usize,
    /// The cells along each axis, x first.
    pub cells: Vec<usize>,
    /// How many of them are land.
    pub land_cells: usize,
    /// The type of the field.
    pub precision: Precision,
    /// The instruction set.
    pub simd: String,
    /// The processes that shared the grid.
    pub ranks: usize,
    /// The steps taken since the first start, a short last one included.
    pub steps: u64,
    /// The steps that had been taken before a restart.
    pub first_step: u64,
    /// The length of a step. Where it follows the waves, that of the latest whole one.
    pub dt: f64,
    /// The largest Courant number along any axis.
    pub courant: f64,
    /// For an equation other than advection, the value of each of its numbers: `c`, `d`, `e` or `f`.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub numbers: BTreeMap<String, f64>,
    /// The most sub-steps that a line takes in a step of diffusion.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub diffusion_sub_steps: Option<u64>,
    /// The final time.
    pub time: f64,
    /// The least final value.
    pub min: f64,
    /// The greatest final value.
    pub max: f64,
    /// The integral of the initial field.
    pub mass_initial: f64,
    /// The integral of the final field.
    pub mass_final: f64,
    /// What a flow brought in at open ends.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inflow: Option<f64>,
    /// What it carried out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub outflow: Option<f64>,
    /// The error, if the exact solution is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Norms>,
    /// Every variable.
    pub variables: Vec<Totals>,
    /// All the time between the initial field and the final one. Writing and derivation do not count.
    pub seconds: f64,
    /// The output and the picture.
    pub written: Vec<String>,
    /// Choices that were made for the user. They only inform.
    pub notes: Vec<String>,
    /// What may make the answer wrong. Each names the cause, and the option that settles it.
    pub warnings: Vec<String>,
}

impl Summary {
    /// The scheme and its limiter, in words.
    pub(crate) fn method(&self) -> String {
        if self.limiter == "none" {
            self.scheme.clone()
        } else {
            format!("{} with {}", self.scheme, self.limiter)
        }
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells: Vec<_> = self.cells.iter().map(ToString::to_string).collect();
        let (problem, step) = if self.numbers.is_empty() {
            (format!("this {} problem", self.equation), format!("Courant number {}", brief(self.courant)))
        } else {
            let numbers: Vec<_> =
                self.numbers.iter().map(|(name, value)| format!("{name} = {}", brief(*value))).collect();
            (self.equation.clone(), numbers.join(", "))
        };
        writeln!(f, "scheme  {}, of order {} on {problem}", self.method(), self.order)?;
        let land = if self.land_cells == 0 {
            String::new()
        } else {
            format!(", of which {} are land", self.land_cells)
        };
        writeln!(f, "grid    {} cells{land}", cells.join(" x "))?;
        writeln!(
            f,
            "steps   {} of dt = {} ({step}) to t = {}",
            self.steps,
            brief(self.dt),
            brief(self.time)
        )?;
        if let Some(count) = self.diffusion_sub_steps {
            writeln!(f, "        with up to {count} sub-steps of diffusion in each")?;
        }
        for Totals { name, min, max, .. } in &self.variables {
            let name = if self.variables.len() > 1 {
                format!(" for {}", crate::formats::printable(name))
            } else {
                String::new()
            };
            writeln!(f, "range   {} to {}{name}", brief(*min), brief(*max))?;
        }
        let before = self.mass_initial;
        let change = self.mass_final - before;
        // The mass of a field of both signs may be nothing but rounding.
        let change = if before > 0.0 && self.min > -0.5 * self.max {
            format!("{:.1e} of itself", change / before)
        } else {
            format!("{change:.1e}")
        };
        writeln!(f, "mass    from {} to {}, a change of {change}", brief(before), brief(self.mass_final))?;
        if let (Some(inflow), Some(outflow)) = (self.inflow, self.outflow) {
            writeln!(f, "budget  {} in, {} out", brief(inflow), brief(outflow))?;
        }
        if let Some(error) = &self.error {
            writeln!(f, "error   L1 {:.3e}, RMS {:.3e}, max {:.3e}", error.l1, error.rms, error.max)?;
        }
        let updates = self.cells.iter().product::<usize>() as f64 * (self.steps - self.first_step) as f64;
        writeln!(
            f,
            "speed   {:.3} s, {:.2e} cell updates a second on {}",
            self.seconds,
            updates / self.seconds.max(1e-9),
            self.simd
        )?;
        self.written.iter().try_for_each(|path| writeln!(f, "wrote   {path}"))?;
        self.notes.iter().try_for_each(|note| writeln!(f, "note    {note}"))
    }
}
