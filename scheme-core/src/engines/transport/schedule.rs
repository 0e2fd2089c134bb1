//! The sweeps that some steps are made of.

use std::ops::Range;

use super::sweep::settings::SweepKind;
use crate::base::Result;
use crate::time::splitting::alternating;

/// In a plane, with more steps than this, the volumes between sweeps are found once and kept.
const FEW_STEPS: u64 = 3;

pub(super) struct Schedule {
    pub axes: usize,
    pub steps: Range<u64>,
    /// Whether the volumes themselves are advanced.
    pub is_moving: bool,
    pub rescales: bool,
    pub diffuses: bool,
}

/// One pass over the arrays.
pub(super) struct ScheduledSweep {
    pub kind: SweepKind,
    pub axis: usize,
    pub has_tracers: bool,
    pub uses_second_work: bool,
}

impl Schedule {
    /// One step's last axis is the next one's first, so one pass takes both sweeps if nothing comes between.
    pub fn run(self, mut take: impl FnMut(ScheduledSweep) -> Result<()>) -> Result<()> {
        let Self { axes, steps, is_moving, rescales, diffuses } = self;
        let keeps_work = axes == 2 && !is_moving && steps.end - steps.start > FEW_STEPS;
        for axis in 0..if keeps_work { axes } else { 0 } {
            let kind =
                SweepKind::Advect { reads_work: false, writes_work: true, rescales: false, repeats: false };
            take(ScheduledSweep { kind, axis, has_tracers: false, uses_second_work: axis == 0 })?;
        }
        let mut sweep = |kind: SweepKind, axis: usize| {
            take(ScheduledSweep { kind, axis, has_tracers: true, uses_second_work: keeps_work && axis == 1 })
        };
        let diffuse = SweepKind::Diffuse { reads_work: is_moving, sub_steps: None };
        let diffusing = if diffuses { axes } else { 0 };
        let mut has_begun = false;
        for step in steps.clone() {
            (0..diffusing).try_for_each(|axis| sweep(diffuse, axis))?;
            for (i, axis) in alternating(axes, step).enumerate().skip(has_begun.into()) {
                let is_last = i + 1 == axes;
                has_begun = is_last && axes > 1 && !is_moving && !diffuses && step + 1 < steps.end;
                let feeds_a_sweep = !is_last || has_begun;
                let writes_work = is_moving || (feeds_a_sweep && !keeps_work);
                let reads_work = is_moving || i > 0;
                let rescales = is_last && rescales;
                sweep(SweepKind::Advect { reads_work, writes_work, rescales, repeats: has_begun }, axis)?;
            }
            (0..diffusing).rev().try_for_each(|axis| sweep(diffuse, axis))?;
        }
        Ok(())
    }
}
