//! The sweeps that some steps are made of.

use std::ops::Range;

use super::job::Task;
use crate::base::error::Result;

/// In a plane, with more steps than this, the volumes between sweeps are found once and kept.
const FEW_STEPS: u64 = 3;

/// The axes in the order in which a step sweeps them.
pub(super) fn order(axes: usize, step: u64) -> impl Iterator<Item = usize> {
    (0..axes).map(move |i| if step.is_multiple_of(2) { i } else { axes - 1 - i })
}

pub(super) struct Schedule {
    pub axes: usize,
    pub steps: Range<u64>,
    /// Whether the volumes themselves are advanced.
    pub is_moving: bool,
    pub rescales: bool,
    pub diffuses: bool,
}

/// One pass over the arrays.
pub(super) struct Visit {
    pub task: Task,
    pub axis: usize,
    pub has_tracers: bool,
    pub uses_second_work: bool,
}

impl Schedule {
    /// One step's last axis is the next one's first, so one visit takes both sweeps if nothing comes between.
    pub fn run(self, mut visit: impl FnMut(Visit) -> Result<()>) -> Result<()> {
        let Self { axes, steps, is_moving, rescales, diffuses } = self;
        let keeps_work = axes == 2 && !is_moving && steps.end - steps.start > FEW_STEPS;
        for axis in 0..if keeps_work { axes } else { 0 } {
            let task = Task::Carry { reads_work: false, writes_work: true, rescales: false, repeats: false };
            visit(Visit { task, axis, has_tracers: false, uses_second_work: axis == 0 })?;
        }
        let mut sweep = |task: Task, axis: usize| {
            visit(Visit { task, axis, has_tracers: true, uses_second_work: keeps_work && axis == 1 })
        };
        let (diffuse, diffusing) =
            (Task::Diffuse { reads_work: is_moving, sub_steps: None }, if diffuses { axes } else { 0 });
        let mut has_begun = false;
        for step in steps.clone() {
            (0..diffusing).try_for_each(|axis| sweep(diffuse, axis))?;
            for (i, axis) in order(axes, step).enumerate().skip(has_begun.into()) {
                let is_last = i + 1 == axes;
                has_begun = is_last && axes > 1 && !is_moving && !diffuses && step + 1 < steps.end;
                let writes_work = is_moving || (!keeps_work && (!is_last || has_begun));
                let (reads_work, rescales) = (is_moving || i > 0, is_last && rescales);
                sweep(Task::Carry { reads_work, writes_work, rescales, repeats: has_begun }, axis)?;
            }
            (0..diffusing).rev().try_for_each(|axis| sweep(diffuse, axis))?;
        }
        Ok(())
    }
}
