//! Stops an unlimited run whose field has grown past what its equation allows.
//!
//! Von Neumann's analysis holds only at constant velocity on a periodic grid. Elsewhere a stable scheme
//! can still amplify ripples where the flow is not resolved.

use scheme_core::measures::Sum;
use scheme_core::{Boundary, Float};

use crate::error::{Error, Result};
use crate::grid::products;
use crate::interval::Interval;
use crate::problem::Problem;
use crate::summary::short;

/// The field is looked at once in so many steps, and at the end.
pub(super) const STEPS_PER_LOOK: u64 = 256;
/// An overshoot of the first share of the range is warned of, and one of the second stops the run.
/// Gibbs's ripples at a jump stay below the first.
const OVERSHOOTS: [f64; 2] = [0.5, 1.0];
/// A nearly uniform field counts as having a range of this share of its size.
const LEAST_RANGE: f64 = 1e-3;
/// The same for the growth of the integral of `|u|`. A peak that is compressed to one cell has deep ripples.
const NORM_GROWTHS: [f64; 2] = [0.5, 3.0];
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
    /// The integrals of `|u|`, of `u` and of 1.
    norm: f64,
    mass: f64,
    volume: f64,
}

pub(super) struct GrowthWatch<'a> {
    problem: &'a Problem,
    /// Empty on a uniform grid.
    volumes: [Vec<f64>; 3],
    /// For each variable.
    initial: Vec<Extent>,
    /// The first start, or the restart.
    start: f64,
    pub warning: Option<String>,
}

impl<'a> GrowthWatch<'a> {
    pub fn new<T: Float>(problem: &'a Problem, state: &[T], start: f64) -> Result<Self> {
        let volumes = if problem.grid.is_uniform() { Default::default() } else { problem.grid.volumes() };
        let mut watch = Self { problem, volumes, initial: Vec::new(), start, warning: None };
        for field in state.chunks(problem.grid.cells()) {
            watch.initial.push(watch.extent(field, watch.range(field)?)?);
        }
        Ok(watch)
    }

    fn range<T: Float>(&self, field: &[T]) -> Result<Interval> {
        let widen =
            |[least, most]: [f64; 2], value: &T| [least.max(-value.to_f64()), most.max(value.to_f64())];
        let [least, most] =
            self.problem.block.team().largest(field.iter().fold([f64::NEG_INFINITY; 2], widen))?;
        Ok(Interval::new(-least, most))
    }

    fn extent<T: Float>(&self, field: &[T], range: Interval) -> Result<Extent> {
        let integral = |of: fn(f64) -> f64| {
            let volumes = products(&self.volumes).chain(std::iter::repeat(1.0));
            let water =
                field.iter().map(|value| value.to_f64()).zip(volumes).filter(|(value, _)| !value.is_nan());
            self.problem.block.team().total(water.map(|(value, volume)| of(value) * volume).collect::<Sum>())
        };
        Ok(Extent {
            range,
            norm: integral(f64::abs)?,
            mass: integral(|value| value)?,
            volume: integral(|_| 1.0)?,
        })
    }

    /// What can have flowed in by this time.
    fn inflow(&self, variable: usize, time: f64) -> Option<Interval> {
        let [x, y, z] = self.problem.grid.region();
        let given = self.problem.inflows.get(variable);
        let range = given.map_or(0.0.into(), |inflow| inflow.enclose(&[x, y, z, Interval::new(0.0, time)]));
        self.problem.grid.boundaries.contains(&Boundary::Open).then_some(range)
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
        let [forced] = self.problem.block.team().largest([forced])?;
        let initial = self.initial[variable];
        let inflow = self.inflow(variable, time);
        let given = inflow.map_or(initial.range, |inflow| inflow.union(initial.range));
        let allowed = Interval::new(given.low() - forced, given.high() + forced);
        let range = self.range(field)?;
        let mut excess = range.excess_over(allowed) / allowed.width().max(LEAST_RANGE * allowed.magnitude());
        let mut limits = OVERSHOOTS;
        if invariant == Invariant::Norm && excess > limits[0] {
            let now = self.extent(field, range)?;
            let added = (inflow.map_or(0.0, Interval::magnitude) + forced) * now.volume;
            excess = now.norm / (initial.norm.max(now.mass.abs()) + added) - 1.0;
            limits = NORM_GROWTHS;
        }
        // A restart knows only the range that the field had come to, which may be far less than its first.
        let stops = excess > limits[1] * if self.start > 0.0 { 4.0 } else { 1.0 };
        if excess > limits[0] && allowed.magnitude() > 0.0 {
            let what = format!(
                "by t = {} ripples have taken the field to {} and {}, far past what its equation allows from values of {} to {}; {REMEDY}",
                short(time),
                short(range.low()),
                short(range.high()),
                short(allowed.low()),
                short(allowed.high())
            );
            if stops {
                return Err(Error::Failed(format!("the run has gone unstable: {what}")));
            }
            self.warning = Some(what);
        }
        Ok(())
    }
}

/// What is said if the field overflows between two looks.
pub(super) fn overflow(cell: usize) -> Error {
    Error::Failed(format!("the run has gone unstable, and the field blew up in cell {cell}; {REMEDY}"))
}
