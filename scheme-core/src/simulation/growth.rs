//! Stops an unlimited run whose field has grown past what its equation allows.
//!
//! Von Neumann's analysis holds only at constant velocity on a periodic grid. Elsewhere a stable scheme
//! can still amplify ripples where the flow is not resolved.

use super::problem::Problem;
use crate::base::error::brief;
use crate::base::{Error, Float, Function, Interval, Result};
use crate::grid::boundary::Boundary;

/// The field is looked at once in so many steps, and at the end.
pub(super) const STEPS_PER_LOOK: u64 = 256;
/// An overshoot of the first share of the range is warned of, and one of the second stops the run.
/// Gibbs's ripples at a jump stay below the first.
const OVERSHOOTS: [f64; 2] = [0.5, 1.0];
/// A nearly uniform field counts as having a range of this share of its size.
const LEAST_RANGE: f64 = 1e-3;
/// The same for the growth of the integral of `|u|`. A peak that is compressed to one cell has deep ripples.
const NORM_GROWTHS: [f64; 2] = [0.5, 3.0];
/// A source that reads the field may amplify the ripples, which are then warned of from this share.
const FED_OVERSHOOT: f64 = 0.2;
const REMEDY: &str = "use --limiter mp, or more --cells where the flow changes";

/// What the equation keeps from growing, but for inflows and sources.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Invariant {
    /// The maximum principle holds.
    Range,
    /// The flow compresses the field, and only the integral of `|u|` is bounded.
    Norm,
}

#[derive(Clone, Copy)]
struct Extent {
    range: Interval,
    /// The integral of `|u|`.
    norm: f64,
}

pub(super) struct GrowthWatch<'a> {
    problem: &'a Problem,
    /// For each variable.
    initial: Vec<Extent>,
    /// The time of the first start, or of the restart.
    start: f64,
    pub warning: Option<String>,
}

impl<'a> GrowthWatch<'a> {
    pub fn new<T: Float>(problem: &'a Problem, state: &[T], start: f64) -> Result<Self> {
        let extent =
            |field| Ok(Extent { range: problem.range(field)?, norm: problem.integral_of(field, f64::abs)? });
        let initial = state.chunks(problem.grid.cells()).map(extent).collect::<Result<_>>()?;
        Ok(Self { problem, initial, start, warning: None })
    }

    /// What can have flowed in by this time.
    fn inflow(&self, variable: usize, time: f64) -> Option<Interval> {
        let [x, y, z] = self.problem.grid.region();
        let range = match self.problem.pde.inflows.get(variable) {
            Some(inflow) => inflow.enclose([x, y, z, Interval::new(0.0, time)]).unwrap_or(Interval::ALL),
            None => 0.0.into(),
        };
        self.problem.grid.has_boundary(Boundary::is_open).then_some(range)
    }

    /// The range that values within `given` can come to, if a source changes none by more than `forced`.
    fn allowed(&self, variable: usize, given: Interval, forced: f64, time: f64) -> Interval {
        let [x, y, z] = self.problem.grid.region();
        let source = self.problem.pde.sources.get(variable);
        let rates = |value: f64| source?.at_state(value).enclose([x, y, z, Interval::new(0.0, time)]);
        // No solution passes a value at which the source turns it back.
        let floor = [given.low(), given.low().min(0.0)]
            .into_iter()
            .find(|&value| rates(value).is_some_and(|rates| rates.low() >= 0.0));
        let ceiling =
            Some(given.high()).filter(|&value| rates(value).is_some_and(|rates| rates.high() <= 0.0));
        Interval::new(
            floor.unwrap_or(f64::MIN).max(given.low() - forced),
            ceiling.unwrap_or(given.high() + forced),
        )
    }

    /// Looks at one variable, in which the source has changed no value of this rank by more than `forced`.
    pub fn look<T: Float>(
        &mut self,
        variable: usize,
        field: &[T],
        invariant: Invariant,
        forced: f64,
        time: f64,
    ) -> Result<()> {
        let [forced] = self.problem.ranks().largest([forced])?;
        // A source that moves acts on one rank after another.
        let forced = forced * self.problem.ranks().count() as f64;
        let initial = self.initial[variable];
        let inflow = self.inflow(variable, time);
        let given = inflow.map_or(initial.range, |inflow| inflow.union(initial.range));
        let allowed = self.allowed(variable, given, forced, time);
        let range = self.problem.range(field)?;
        let reached =
            [range.low(), range.high()].map(|end| Interval::from(end.clamp(allowed.low(), allowed.high())));
        let sound = reached.into_iter().fold(given, Interval::union);
        let mut excess = range.excess_over(allowed) / sound.width().max(LEAST_RANGE * sound.magnitude());
        let is_fed = self.problem.pde.sources.get(variable).is_some_and(Function::reads_state);
        let mut limits = if is_fed { [FED_OVERSHOOT, OVERSHOOTS[1]] } else { OVERSHOOTS };
        if invariant == Invariant::Norm && excess > limits[0] {
            let integral = |of: fn(f64) -> f64| self.problem.integral_of(field, of);
            let volume = integral(|value| if value.is_nan() { value } else { 1.0 })?;
            let added = (inflow.map_or(0.0, Interval::magnitude) + forced) * volume;
            excess = integral(f64::abs)? / (initial.norm.max(integral(|value| value)?.abs()) + added) - 1.0;
            limits = NORM_GROWTHS;
        }
        // A restart knows only the range that the field had come to, which may be far less than its first.
        let stops = excess > limits[1] * if self.start > 0.0 { 4.0 } else { 1.0 };
        if excess > limits[0] && sound.magnitude() > 0.0 {
            let what = format!(
                "by t = {} ripples have taken the field to {} and {}, far past what its equation allows from values of {} to {}; {REMEDY}",
                brief(time),
                brief(range.low()),
                brief(range.high()),
                brief(sound.low()),
                brief(sound.high())
            );
            if stops {
                return Err(Error::Stopped(format!("the run has gone unstable: {what}")));
            }
            self.warning = Some(what);
        }
        Ok(())
    }
}

/// What is said if the field overflows between two looks.
pub(super) fn overflow(cell: usize) -> Error {
    Error::Stopped(format!("the run has gone unstable, and the field blew up in cell {cell}; {REMEDY}"))
}
