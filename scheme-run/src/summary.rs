//! What a run reports.

use std::fmt;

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

/// The figures of a finished run. The fields are the keys of `mepde run --json`.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// The scheme, as it was given.
    pub scheme: String,
    /// Its order of accuracy on smooth data, with no limiter.
    pub order: usize,
    /// The cells along each axis, x first.
    pub cells: Vec<usize>,
    /// The type of the field.
    pub precision: Precision,
    /// The instruction set.
    pub simd: String,
    /// The steps taken, a short last one included.
    pub steps: u64,
    /// The length of a step.
    pub dt: f64,
    /// The largest Courant number along any axis.
    pub courant: f64,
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
    /// The error, if the exact solution is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<Norms>,
    /// All the time between the initial field and the final one. Files and derivation do not count.
    pub seconds: f64,
    /// Choices that were made for the user, and cautions.
    pub notes: Vec<String>,
}

/// Six digits, with an exponent only where it helps.
fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

impl fmt::Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cells: Vec<_> = self.cells.iter().map(ToString::to_string).collect();
        writeln!(f, "scheme  {} (order {})", self.scheme, self.order)?;
        writeln!(f, "grid    {} periodic cells", cells.join(" x "))?;
        writeln!(
            f,
            "steps   {} of dt = {} (Courant number {}) to t = {}",
            self.steps,
            short(self.dt),
            short(self.courant),
            short(self.time)
        )?;
        writeln!(f, "range   {} to {}", short(self.min), short(self.max))?;
        writeln!(
            f,
            "mass    {}, changed by {:.1e}",
            short(self.mass_initial),
            self.mass_final - self.mass_initial
        )?;
        if let Some(error) = &self.error {
            writeln!(f, "error   L1 {:.3e}, RMS {:.3e}, max {:.3e}", error.l1, error.rms, error.max)?;
        }
        let updates = self.cells.iter().product::<usize>() as f64 * self.steps as f64;
        writeln!(
            f,
            "speed   {:.3} s, {:.2e} cell updates a second on {}",
            self.seconds,
            updates / self.seconds,
            self.simd
        )?;
        self.notes.iter().try_for_each(|note| writeln!(f, "note    {note}"))
    }
}
