//! What a sweep does to a bundle: as many lines as there are lanes.
//!
//! Each of a bundle's arrays has one spare row before cell or face 0, and some after the last.

mod carrying;
mod diffusion;
mod ends;

use super::faces::Faces;
pub(super) use super::place::{Cuts, Place};
pub(super) use super::rules::Rules;
use super::survey::{self, Findings};
use super::sweep::Job;
use crate::error::Result;
use crate::measures::Sum;
use crate::simd::on_simd;
use crate::sweep::Rows;
use crate::{Boundary, Float};

/// The ghost cells for which there is room from the start.
const USUAL_GHOSTS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) enum Task {
    /// Adds up each cell's net outflow in the work array.
    Survey {
        is_first: bool,
        is_last: bool,
    },
    CountSubSteps,
    /// The work array holds the volumes before or after the sweep, as said. To rescale is to give
    /// the amount in the cell's own volume.
    Carry {
        reads_work: bool,
        writes_work: bool,
        rescales: bool,
    },
    /// Half a step. Unless the sub-steps are given, each line takes those that it needs.
    Diffuse {
        reads_work: bool,
        sub_steps: Option<f64>,
    },
}

impl Task {
    /// Whether the volumes come from the work array.
    pub fn reads_work(self) -> bool {
        matches!(self, Self::Carry { reads_work: true, .. } | Self::Diffuse { reads_work: true, .. })
    }

    pub fn reads_volumes(self) -> bool {
        !self.reads_work() || matches!(self, Self::Carry { rescales: true, .. })
    }

    pub fn writes_work(self) -> bool {
        matches!(self, Self::Survey { .. } | Self::Carry { writes_work: true, .. })
    }
}

/// An odd number of rows keeps a panel's bundles from colliding in the cache.
pub(super) fn bundle_length(lanes: usize, rows: usize) -> usize {
    ((rows + 3) | 1) * lanes
}

pub(super) struct Lines<'a, T> {
    pub work: &'a mut [T],
    pub volumes: &'a mut [T],
    pub faces: &'a mut [T],
    pub wet: Option<&'a mut [T]>,
    pub expansion: Option<&'a mut [T]>,
}

/// Fills `ghosts` rows at each end with the other end's rows, or with the nearest.
#[inline(always)]
fn extend<T: Copy>(values: &mut [T], lanes: usize, rows: usize, ghosts: usize, wraps: bool) {
    for i in 0..ghosts {
        let [below, above] = if wraps { [rows - 1 - i % rows, i % rows] } else { [0, rows - 1] }
            .map(|row| (ghosts + row) * lanes);
        values.copy_within(below..below + lanes, (ghosts - 1 - i) * lanes);
        values.copy_within(above..above + lanes, (ghosts + rows + i) * lanes);
    }
}

impl<T: Float> Lines<'_, T> {
    /// Closes the faces at walls and coasts, and corrects the fluxes of a divergent flow.
    #[inline(always)]
    pub fn close_faces(&mut self, task: Task, boundary: Boundary, lanes: usize, rows: usize) {
        let (zero, wraps) = (T::default(), boundary == Boundary::Periodic);
        let faces = &mut self.faces[lanes..][..(rows + 1) * lanes];
        let diffuses = matches!(task, Task::Diffuse { .. } | Task::CountSubSteps);
        if wraps {
            faces.copy_within(..lanes, rows * lanes);
        } else if boundary == Boundary::Wall || diffuses {
            faces[..lanes].fill(zero);
            faces[rows * lanes..].fill(zero);
        }
        if let Some(expansion) = &mut self.expansion {
            extend(expansion, lanes, rows, 1, wraps);
            for ((flux, &left), &right) in faces.iter_mut().zip(&**expansion).zip(&expansion[lanes..]) {
                *flux *= zero.splat(1.0) - (left + right) * zero.splat(0.25);
            }
        }
        if let Some(wet) = &mut self.wet {
            extend(wet, lanes, rows, 1, wraps);
            for ((flux, &left), &right) in faces.iter_mut().zip(&**wet).zip(&wet[lanes..]) {
                *flux = zero.if_less(left * right, *flux, zero);
            }
        }
    }

    /// Gives land a volume of 1, whatever it holds.
    #[inline(always)]
    pub fn fill_land(&mut self, task: Task, length: usize) {
        let Some(wet) = &self.wet else { return };
        for (volumes, is_used) in
            [(&mut *self.work, task.reads_work()), (&mut *self.volumes, task.reads_volumes())]
        {
            for (volume, &wet) in volumes[..if is_used { length } else { 0 }].iter_mut().zip(&**wet) {
                *volume = T::default().if_less(wet, *volume, T::from(true));
            }
        }
    }
}

pub(super) struct Scratch<T> {
    pub rows: usize,
    faces: Faces<T>,
    /// A tracer and the mask, each with its ghosts and windows.
    cells: Rows<T>,
    wet: Rows<T>,
    /// The new volumes, what the work array held, the fluxes, and for FCT `phi` and the low order values.
    buffers: [Rows<T>; 5],
    /// What has come in and gone out, for each tracer.
    pub budgets: Vec<[Sum; 2]>,
}

impl<T: Float> Scratch<T> {
    pub fn new(rules: &Rules<T>, rows: usize) -> Result<Self> {
        let with_windows = || {
            Rows::new(
                (rows + 2 * (rules.reach + USUAL_GHOSTS) + (rows + 1) * (2 * rules.reach + 1)) * rules.lanes,
            )
        };
        let buffer = || Rows::new((rows + 4) * rules.lanes);
        Ok(Self {
            rows,
            faces: Faces::new(rows, rules.lanes)?,
            cells: with_windows()?,
            wet: with_windows()?,
            buffers: [buffer()?, buffer()?, buffer()?, buffer()?, buffer()?],
            budgets: Vec::new(),
        })
    }
}

pub(super) struct Bundle<'a, T> {
    pub rules: &'a Rules<T>,
    pub job: Job<'a>,
    pub rows: usize,
    /// The lanes that hold a line.
    pub used: usize,
}

impl<T: Float> Bundle<'_, T> {
    pub fn run<'a>(
        &self,
        mut lines: Lines<T>,
        mut tracers: impl Iterator<Item = &'a mut [T]>,
        scratch: &mut Scratch<T>,
        found: &mut Findings,
    ) -> Result<()> {
        let (task, lanes) = (self.job.task, self.rules.lanes);
        let length = (self.rows + 1) * lanes;
        if lines.wet.is_some() && task.reads_work() {
            scratch.buffers[1][..length].copy_from_slice(&lines.work[..length]);
        }
        on_simd!(self.rules.simd, _simd => {
            lines.close_faces(task, self.job.boundary, lanes, self.rows);
            lines.fill_land(task, length);
        });
        match task {
            Task::Carry { .. } => return self.carry(lines, &mut tracers, scratch),
            Task::Diffuse { sub_steps, .. } => {
                tracers.for_each(|tracer| self.diffuse(&lines, sub_steps, tracer, scratch))
            }
            _ => self.survey(&mut lines, found),
        }
        Ok(())
    }

    fn wraps(&self) -> bool {
        self.job.boundary == Boundary::Periodic
    }

    fn survey(&self, lines: &mut Lines<T>, found: &mut Findings) {
        let lanes = self.rules.lanes;
        let (volumes, faces) = (&lines.volumes[lanes..][..self.rows * lanes], &lines.faces[lanes..]);
        let (outflows, mut own) = (&mut lines.work[lanes..][..volumes.len()], Findings::default());
        let is_suspect = match self.job.task {
            Task::Survey { is_last, .. } => {
                let is_suspect = on_simd!(self.rules.simd, simd => survey::outflows(simd, volumes, faces, outflows, &mut own));
                own.divergence = if is_last { own.strain } else { 0.0 };
                is_suspect
            }
            _ => {
                own.sub_steps =
                    on_simd!(self.rules.simd, simd => survey::sub_steps(simd, volumes, faces).largest());
                true
            }
        };
        let fault = |i: usize| {
            let outflow = matches!(self.job.task, Task::Survey { .. }).then_some(outflows[i]);
            Some((
                survey::fault(volumes[i], [faces[i], faces[i + lanes]], outflow)?,
                self.job.place.cell(i % lanes, i / lanes),
            ))
        };
        own.fault = (0..if is_suspect { volumes.len() } else { 0 }).filter_map(fault).min();
        found.merge(&own);
    }

    /// Copies a tracer to follow `ghosts` rows, with 0 on land, and fills the ghosts as for closed or periodic ends.
    #[inline(always)]
    fn spread(&self, tracer: &[T], wet: Option<&[T]>, ghosts: usize, cells: &mut [T]) {
        let lanes = self.rules.lanes;
        let (from, to) =
            (&tracer[lanes..][..self.rows * lanes], &mut cells[ghosts * lanes..][..self.rows * lanes]);
        match wet {
            None => to.copy_from_slice(from),
            Some(wet) => to
                .iter_mut()
                .zip(from)
                .zip(&wet[lanes..])
                .for_each(|((to, &from), &wet)| *to = T::default().if_less(wet, from, T::default())),
        }
        extend(cells, lanes, self.rows, ghosts, self.wraps());
    }
}
