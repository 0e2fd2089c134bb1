//! Examines a program that advects a field on a periodic 1-D grid, whatever it is written in.
//!
//! The program reads `n c steps` and then `n` values from its standard input, and prints the `n`
//! values after that many steps at the Courant number `c`. It is started afresh for each question.

mod child;
mod findings;
mod printout;
mod probes;
mod stencil;

use std::ffi::OsString;
use std::time::Duration;

use crate::error::{Result, refuse};
use child::Program;
pub use findings::{Findings, Flow, Stencil, Weight};
use probes::{Probes, Refinement};

/// A prime, so that no loop divides it evenly, with room for offsets up to 128.
const CELLS: usize = 257;

/// Both are exact in `f32` and in four decimals, so no program reads them wrongly.
const COURANT_NUMBERS: [f64; 2] = [0.375, 0.8125];
const COURANT_RANGE: std::ops::RangeInclusive<f64> = 0.01..=32.0;
const MOST_COURANT_NUMBERS: usize = 16;
const LONGEST_WAIT: f64 = 86400.0;

/// The settings of an audit.
///
/// ```no_run
/// let findings = scheme_run::audit::Audit::new(["python3", "driver.py"]).run()?;
/// assert!(findings.conservative && findings.order >= Some(3));
/// # Ok::<(), scheme_run::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Audit {
    command: Vec<OsString>,
    courant: Vec<f64>,
    seconds: f64,
}

impl Audit {
    /// An audit of a program, given with its arguments. No shell reads them.
    pub fn new(command: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        Self {
            command: command.into_iter().map(Into::into).collect(),
            courant: COURANT_NUMBERS.into(),
            seconds: 10.0,
        }
    }

    /// The Courant numbers to try, each with both signs. Grids are refined at the first.
    pub fn courant(self, numbers: &[f64]) -> Self {
        Self { courant: numbers.iter().map(|c| c.abs()).collect(), ..self }
    }

    /// How long one run of the program may take. The default is 10 seconds.
    pub fn timeout(self, seconds: f64) -> Self {
        Self { seconds, ..self }
    }

    /// Runs the program a few dozen times.
    ///
    /// # Errors
    /// [`Failed`](crate::Error::Failed) if it hangs, crashes or breaks the protocol. What is wrong
    /// with its numbers is no error, but a finding.
    pub fn run(&self) -> Result<Findings> {
        if !(1..=MOST_COURANT_NUMBERS).contains(&self.courant.len()) {
            return refuse(format!("give from 1 to {MOST_COURANT_NUMBERS} Courant numbers"));
        }
        if let Some(c) = self.courant.iter().find(|c| !COURANT_RANGE.contains(c) || c.fract() == 0.0) {
            let (low, high) = COURANT_RANGE.into_inner();
            return refuse(format!(
                "a Courant number of {c} cannot show the order; use one from {low} to {high} that is not whole"
            ));
        }
        if !(self.seconds > 0.0 && self.seconds <= LONGEST_WAIT) {
            return refuse(format!("the time limit must be above 0 and at most {LONGEST_WAIT} seconds"));
        }
        let program = Program::new(&self.command, Duration::from_secs_f64(self.seconds))?;
        let probes = Probes::new(&program, self.courant[0])?;
        let mut flows = Vec::new();
        let mut asymmetry = None::<f64>;
        for (i, &c) in self.courant.iter().enumerate() {
            let refinement = if i == 0 { Refinement::Measure } else { Refinement::Skip };
            flows.extend([probes.flow(c, refinement)?, probes.flow(-c, refinement)?]);
            asymmetry = asymmetry.into_iter().chain(probes.asymmetry(c)?).reduce(f64::max);
        }
        Ok(Findings::new(probes.precision(), flows, asymmetry))
    }
}

/// The largest difference, which is infinite if anything is not finite.
fn distance(a: &[f64], b: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap }).fold(0.0, f64::max)
}
