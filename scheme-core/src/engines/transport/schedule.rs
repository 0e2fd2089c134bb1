//! The sweeps that some steps are made of.

use std::ops::Range;

use super::sweep::settings::SweepKind;
use crate::base::Result;
use crate::time::splitting::alternating;

pub(super) struct Schedule {
    pub axes: usize,
    pub steps: Range<u64>,
    /// Whether the volumes themselves are advanced.
    pub is_moving: bool,
    pub rescales: bool,
    pub diffuses: bool,
}

impl Schedule {
    /// Has `sweep` take each pass, along its axis. One step's last axis is the next one's first, so one pass takes
    /// both sweeps if nothing comes between.
    pub fn run(self, mut sweep: impl FnMut(SweepKind, usize) -> Result<()>) -> Result<()> {
        let Self { axes, steps, is_moving, rescales, diffuses } = self;
        let diffuse = SweepKind::Diffuse { reads_work: is_moving, sub_steps: None };
        let diffusing = if diffuses { axes } else { 0 };
        let mut has_begun = false;
        for step in steps.clone() {
            (0..diffusing).try_for_each(|axis| sweep(diffuse, axis))?;
            for (i, axis) in alternating(axes, step).enumerate().skip(has_begun.into()) {
                let is_last = i + 1 == axes;
                has_begun = is_last && axes > 1 && !is_moving && !diffuses && step + 1 < steps.end;
                let writes_work = is_moving || !is_last || has_begun;
                let reads_work = is_moving || i > 0;
                let rescales = is_last && rescales;
                sweep(SweepKind::Advect { reads_work, writes_work, rescales, repeats: has_begun }, axis)?;
            }
            (0..diffusing).rev().try_for_each(|axis| sweep(diffuse, axis))?;
        }
        Ok(())
    }
}
