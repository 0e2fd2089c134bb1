//! What a sweep does to a bundle: as many lines as there are lanes.
//!
//! Each of a bundle's arrays has one spare row before cell or face 0, and some after the last.

pub(crate) mod carrying;
pub(crate) mod diffusion;
pub(crate) mod ends;

use super::faces::Faces;
use super::job::{Job, Task};
use super::rules::Rules;
use super::survey;
use super::survey::Findings;
use crate::base::error::Result;
use crate::base::number::Float;
use crate::base::simd::on_simd;
use crate::base::sum::Sum;
use crate::engines::periodic::ring::Rows;
use crate::grid::boundary::Boundary;

/// The ghost cells for which there is room from the start.
const USUAL_GHOSTS: usize = 64;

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
    pub fn close_faces(&mut self, job: &Job, lanes: usize, rows: usize) {
        let (zero, wraps) = (T::default(), job.boundary == Boundary::Periodic);
        let faces = &mut self.faces[lanes..][..(rows + 1) * lanes];
        if wraps {
            faces.copy_within(..lanes, rows * lanes);
        }
        for (face, _) in
            [0, rows].into_iter().zip(job.is_closed).filter(|&(_, is_closed)| is_closed && !wraps)
        {
            faces[face * lanes..][..lanes].fill(zero);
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

    /// The cells of a margin that a sweep needs, as far as these show it. In a survey.
    ///
    /// Departure points never cross, so those of the outermost faces that matter lie furthest out.
    pub fn needed_margin(&self, rules: &Rules<T>, job: &Job, lanes: usize, rows: usize) -> f64 {
        let mut most = 0.0;
        let sides = (0..2).filter(|&side| job.margins.cells[side] > 0);
        for (side, lane) in sides.flat_map(|side| (0..lanes).map(move |lane| (side, lane))) {
            let (margin, at) = (job.margins.cells[side], |row: usize| (1 + row) * lanes + lane);
            let mut passed = rules.spare_faces().min(margin);
            let inward = match side {
                0 => self.faces[at(margin - passed)],
                _ => -self.faces[at(rows - margin + passed)],
            };
            // The sweep itself rounds the volumes otherwise.
            let (mut rest, mut volume) = (inward.to_f64() * (1.0 + 1e-3), 1.0);
            while rest > 0.0 && passed < margin {
                let cell = at(if side == 0 { margin - 1 - passed } else { rows - margin + passed });
                volume = (self.volumes[cell] - self.work[cell]).to_f64();
                (rest, passed) = (rest - volume, passed + 1);
            }
            let beyond = if rest > 0.0 && job.margins.is_cut[side] { (rest / volume).ceil() } else { 0.0 };
            most = f64::max(most, (passed + rules.reach) as f64 + beyond.min(8.0 * margin as f64));
        }
        most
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
    pub fn run(
        &self,
        mut lines: Lines<T>,
        tracers: &mut [&mut [T]],
        scratch: &mut Scratch<T>,
        found: &mut Findings,
    ) -> Result<()> {
        let (task, lanes) = (self.job.task, self.rules.lanes);
        let length = (self.rows + 1) * lanes;
        if matches!(task, Task::Survey { is_first: true, .. }) {
            lines.work.fill(T::default());
        } else if lines.wet.is_some() && task.reads_work() {
            scratch.buffers[1][..length].copy_from_slice(&lines.work[..length]);
        }
        on_simd!(self.rules.simd, _simd => {
            lines.close_faces(&self.job, lanes, self.rows);
            lines.fill_land(task, length);
        });
        match task {
            Task::Carry { .. } => {
                for &task in task.halves().as_ref().map_or(&[task][..], |halves| halves) {
                    Self { job: Job { task, ..self.job }, ..*self }.carry(&mut lines, tracers, scratch)?;
                }
            }
            Task::Diffuse { sub_steps, .. } => {
                tracers.iter_mut().for_each(|tracer| self.diffuse(&lines, sub_steps, tracer, scratch))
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
        let (mut own, [below, above]) = (Findings::default(), self.job.margins.cells);
        if !self.job.task.diffuses() {
            own.margin = lines.needed_margin(self.rules, &self.job, lanes, self.rows);
        }
        let cells = (1 + below) * lanes..(1 + self.rows - above) * lanes;
        let (faces, volumes, outflows) =
            (&lines.faces[cells.start..], &lines.volumes[cells.clone()], &mut lines.work[cells]);
        let is_suspect = match self.job.task {
            Task::Survey { is_last, .. } => {
                let is_suspect = on_simd!(self.rules.simd, simd => survey::outflows(simd, volumes, faces, outflows, &mut own));
                own.divergence = if is_last { own.strain } else { 0.0 };
                is_suspect
            }
            _ => on_simd!(self.rules.simd, simd => {
                own.sub_steps = survey::sub_steps(simd, volumes, faces).largest();
                survey::may_not_conduct(simd, volumes, faces)
            }),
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
