//! The step and the end of a simulation.

use crate::base::{Result, refuse};
use crate::classical::balance::recipe::Treatment;
use crate::time::clock::EndOfRun;
use crate::time::step::Pace;

/// The end of a run, its step, and how a source enters it.
///
/// By default the step is chosen: at a Courant number of about 0.8, or less where a source, an inflow
/// or the later flow needs it.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct TimeStepping {
    pub(super) finish: EndOfRun,
    pub(super) pace: Pace,
    pub(super) treatment: Option<Treatment>,
}

impl TimeStepping {
    /// From t = 0 to exactly this time.
    pub fn until(time: f64) -> Self {
        Self { finish: EndOfRun::Time(time), pace: Pace::Chosen, treatment: None }
    }

    /// So many steps from the first start.
    pub fn steps(steps: u64) -> Self {
        Self { finish: EndOfRun::Steps(steps), ..Self::until(0.0) }
    }

    /// Steps of this length.
    pub fn dt(self, dt: f64) -> Self {
        Self { pace: Pace::Dt(dt), ..self }
    }

    /// Steps of this Courant (CFL) number: at the start, or for a conservation law throughout.
    pub fn courant(self, courant: f64) -> Self {
        Self { pace: Pace::Courant(courant), ..self }
    }

    /// How a source enters a step. The default is Strang splitting.
    pub fn treatment(self, treatment: Treatment) -> Self {
        Self { treatment: Some(treatment), ..self }
    }

    pub(super) fn check(&self) -> Result<()> {
        match (self.pace, self.finish) {
            (Pace::Courant(c), _) if !c.is_normal() || c < 0.0 => {
                refuse(format!("--courant is {c}; it must be a finite number above 0"))
            }
            (Pace::Dt(dt), _) if !dt.is_normal() || dt < 0.0 => {
                refuse(format!("--dt is {dt}; it must be a finite number above 0"))
            }
            (_, EndOfRun::Time(time)) if !(0.0..f64::INFINITY).contains(&time) => {
                refuse(format!("--time is {time}; it must be a finite number, 0 or more"))
            }
            _ => Ok(()),
        }
    }
}
