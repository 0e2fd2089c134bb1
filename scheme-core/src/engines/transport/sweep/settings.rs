//! What one sweep is to do.

use crate::engines::transport::faces::{FaceRule, SurveyedFlow};
use crate::engines::transport::flow::Inflow;

#[derive(Clone, Copy, Debug)]
pub(crate) enum SweepKind {
    /// The work array holds the volumes before or after the sweep, as said. To rescale is to give
    /// the amount in the cell's own volume. A sweep that `repeats` ends one step and then begins the next.
    Advect { reads_work: bool, writes_work: bool, rescales: bool, repeats: bool },
    /// Half a step. Unless the sub-steps are given, each line takes those that it needs.
    Diffuse { reads_work: bool, sub_steps: Option<f64> },
}

impl SweepKind {
    /// Whether the volumes come from the work array.
    pub fn reads_work(self) -> bool {
        matches!(self, Self::Advect { reads_work: true, .. } | Self::Diffuse { reads_work: true, .. })
    }

    pub fn reads_volumes(self) -> bool {
        !self.reads_work()
            || matches!(self, Self::Advect { rescales: true, .. } | Self::Advect { repeats: true, .. })
    }

    pub fn writes_work(self) -> bool {
        matches!(self, Self::Advect { writes_work: true, .. })
    }

    pub fn diffuses(self) -> bool {
        matches!(self, Self::Diffuse { .. })
    }

    pub fn repeats(self) -> bool {
        matches!(self, Self::Advect { repeats: true, .. })
    }

    /// A line that counts its own sub-steps would count others in a part of itself.
    pub fn needs_whole_lines(self) -> bool {
        matches!(self, Self::Diffuse { sub_steps: None, .. })
    }

    pub fn face_rule(self, flow: &SurveyedFlow) -> FaceRule {
        if self.diffuses() { flow.rule_of_conductances() } else { flow.rule_of_fluxes() }
    }

    pub fn without_writing_work(mut self) -> Self {
        if let Self::Advect { writes_work, .. } = &mut self {
            *writes_work = false;
        }
        self
    }

    /// The one or two plain sweeps that it stands for.
    pub fn parts(self) -> impl Iterator<Item = Self> {
        let Self::Advect { reads_work, writes_work, rescales, repeats: true } = self else {
            return [self].into_iter().chain(None);
        };
        let ending = Self::Advect { reads_work, writes_work: false, rescales, repeats: false };
        let beginning = Self::Advect { reads_work: false, writes_work, rescales: false, repeats: false };
        [ending].into_iter().chain(Some(beginning))
    }
}

/// Where a sweep finds its flow. That of a steady one in a plane is gathered once, and kept.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum FlowSource {
    Arrays,
    ArraysToKeep,
    Kept,
}

/// What flows in, for the tracers of one sweep.
#[derive(Clone, Copy, Default)]
pub(crate) struct InflowOfGroup<'a> {
    pub first_tracer: usize,
    pub values: Option<Inflow<'a>>,
}

/// An end of the lines that are swept. Where they are cut out of longer ones, they end in walls. What is wrong about
/// that stays in a halo, which is not kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LineEnd {
    Periodic,
    Wall,
    Open,
    /// It lies in a halo, and what crosses it goes in another rank's budget.
    OpenInHalo,
}

impl LineEnd {
    pub fn is_open(self) -> bool {
        matches!(self, Self::Open | Self::OpenInHalo)
    }
}

/// What all the lines of a sweep have in common.
#[derive(Clone, Copy)]
pub(super) struct SweepSettings<'a> {
    pub kind: SweepKind,
    pub source: FlowSource,
    pub face_rule: FaceRule,
    /// The volume of every cell, if they are alike.
    pub uniform_volume: Option<f64>,
    /// The most whole cells that can cross a face.
    pub whole_cells: usize,
    /// How far a new value depends on other cells, over all the parts of the sweep.
    pub dependence: usize,
    pub ends: [LineEnd; 2],
    /// Other ranks' cells, below and above a line's own.
    pub halos: [usize; 2],
    pub has_land: bool,
    pub inflow: InflowOfGroup<'a>,
    /// The grid's axes that are `[outer, along, line]`.
    pub axes: [usize; 3],
    /// Along those, the index of the first line, and for `along` that of its last cell.
    pub place: [usize; 3],
}

impl SweepSettings<'_> {
    pub fn is_periodic(&self) -> bool {
        self.ends[0] == LineEnd::Periodic
    }

    /// Whether anything but 0 can flow in.
    pub fn admits(&self) -> bool {
        self.ends.iter().any(|end| end.is_open()) && self.inflow.values.is_some()
    }

    /// The same for the lines that lie further along a turned axis.
    pub fn moved(mut self, axis: usize, by: usize) -> Self {
        self.place[axis] += by;
        self
    }
}
