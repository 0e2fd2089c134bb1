//! What a sweep does to a batch: as many lines as there are lanes.
//!
//! Each of a batch's arrays has one spare row before cell or face 0, and some after the last.

pub(crate) mod advection;
pub(crate) mod boundaries;
pub(crate) mod diffusion;

use super::departures::Departures;
use super::kernel::FluxKernel;
use super::settings::{SweepKind, SweepSettings};
use super::survey;
use super::survey::Findings;
use crate::base::aligned::Aligned;
use crate::base::sum::Sum;
use crate::base::{Float, Result, on_simd};
use crate::grid::boundary::Boundaries;

/// The ghost cells for which there is room from the start.
const USUAL_GHOSTS: usize = 64;

/// An odd number of rows keeps a panel's batches from colliding in the cache.
pub(super) fn batch_length(lanes: usize, rows: usize) -> usize {
    ((rows + 3) | 1) * lanes
}

pub(super) struct BatchArrays<'a, T> {
    pub work: &'a mut [T],
    pub volumes: &'a mut [T],
    pub faces: &'a mut [T],
    pub wet: Option<&'a mut [T]>,
    pub expansion: Option<&'a mut [T]>,
}

/// Fills `ghosts` rows at each end with the other end's rows, or with the nearest.
#[inline(always)]
fn extend<T: Copy>(values: &mut [T], lanes: usize, rows: usize, ghosts: usize, boundaries: Boundaries) {
    let wraps = boundaries.is_periodic();
    for i in 0..ghosts {
        let [below, above] = if wraps { [rows - 1 - i % rows, i % rows] } else { [0, rows - 1] }
            .map(|row| (ghosts + row) * lanes);
        values.copy_within(below..below + lanes, (ghosts - 1 - i) * lanes);
        values.copy_within(above..above + lanes, (ghosts + rows + i) * lanes);
    }
}

impl<T: Float> BatchArrays<'_, T> {
    /// Closes the faces at walls and coasts, and corrects the fluxes of a divergent flow.
    #[inline(always)]
    pub fn close_faces(&mut self, settings: &SweepSettings, lanes: usize, rows: usize) {
        let zero = T::default();
        let wraps = settings.boundaries.is_periodic();
        let faces = &mut self.faces[lanes..][..(rows + 1) * lanes];
        if wraps {
            faces.copy_within(..lanes, rows * lanes);
        }
        for (face, _) in
            [0, rows].into_iter().zip(settings.is_closed).filter(|&(_, is_closed)| is_closed && !wraps)
        {
            faces[face * lanes..][..lanes].fill(zero);
        }
        if let Some(expansion) = &mut self.expansion {
            extend(expansion, lanes, rows, 1, settings.boundaries);
            for ((flux, &left), &right) in faces.iter_mut().zip(&**expansion).zip(&expansion[lanes..]) {
                *flux *= zero.splat(1.0) - (left + right) * zero.splat(0.25);
            }
        }
        if let Some(wet) = &mut self.wet {
            extend(wet, lanes, rows, 1, settings.boundaries);
            for ((flux, &left), &right) in faces.iter_mut().zip(&**wet).zip(&wet[lanes..]) {
                *flux = zero.if_less(left * right, *flux, zero);
            }
        }
    }

    /// The cells of a halo that a sweep needs, as far as these show it. In a survey.
    ///
    /// Departure points never cross, so those of the outermost faces that matter lie furthest out.
    pub fn needed_halo(
        &self,
        kernel: &FluxKernel<T>,
        settings: &SweepSettings,
        lanes: usize,
        rows: usize,
    ) -> f64 {
        let mut most = 0.0;
        let sides = (0..2).filter(|&side| settings.halos.cells[side] > 0);
        for (side, lane) in sides.flat_map(|side| (0..lanes).map(move |lane| (side, lane))) {
            let halo = settings.halos.cells[side];
            let at = |row: usize| (1 + row) * lanes + lane;
            let mut passed = kernel.spare_faces().min(halo);
            let inward = match side {
                0 => self.faces[at(halo - passed)],
                _ => -self.faces[at(rows - halo + passed)],
            };
            // The sweep itself rounds the volumes otherwise.
            let mut rest = inward.to_f64() * (1.0 + 1e-3);
            let mut volume = 1.0;
            while rest > 0.0 && passed < halo {
                let cell = at(if side == 0 { halo - 1 - passed } else { rows - halo + passed });
                volume = (self.volumes[cell] - self.work[cell]).to_f64();
                rest -= volume;
                passed += 1;
            }
            let beyond = if rest > 0.0 && settings.halos.is_cut[side] { (rest / volume).ceil() } else { 0.0 };
            most = f64::max(most, (passed + kernel.reach) as f64 + beyond.min(8.0 * halo as f64));
        }
        most
    }

    /// Gives land a volume of 1, whatever it holds.
    #[inline(always)]
    pub fn fill_land(&mut self, kind: SweepKind, length: usize) {
        let Some(wet) = &self.wet else { return };
        for (volumes, is_used) in
            [(&mut *self.work, kind.reads_work()), (&mut *self.volumes, kind.reads_volumes())]
        {
            for (volume, &wet) in volumes[..if is_used { length } else { 0 }].iter_mut().zip(&**wet) {
                *volume = T::default().if_less(wet, *volume, T::from(true));
            }
        }
    }
}

pub(super) struct Scratch<T> {
    pub rows: usize,
    faces: Departures<T>,
    /// A tracer and the mask, each with its ghosts and windows.
    cells: Aligned<T>,
    wet: Aligned<T>,
    new_volumes: Aligned<T>,
    /// What the work array held before the sweep.
    held_work: Aligned<T>,
    fluxes: Aligned<T>,
    /// For FCT: the antidiffusive fluxes `phi`, and the low order values.
    antidiffusive: Aligned<T>,
    low_order: Aligned<T>,
    /// What has come in and gone out, for each tracer.
    pub budgets: Vec<[Sum; 2]>,
}

impl<T: Float> Scratch<T> {
    pub fn new(kernel: &FluxKernel<T>, rows: usize) -> Result<Self> {
        let with_windows = || {
            Aligned::new(
                (rows + 2 * (kernel.reach + USUAL_GHOSTS) + (rows + 1) * (2 * kernel.reach + 1))
                    * kernel.lanes,
            )
        };
        let buffer = || Aligned::new((rows + 4) * kernel.lanes);
        Ok(Self {
            rows,
            faces: Departures::new(rows, kernel.lanes)?,
            cells: with_windows()?,
            wet: with_windows()?,
            new_volumes: buffer()?,
            held_work: buffer()?,
            fluxes: buffer()?,
            antidiffusive: buffer()?,
            low_order: buffer()?,
            budgets: Vec::new(),
        })
    }
}

pub(super) struct LineBatch<'a, T> {
    pub kernel: &'a FluxKernel<T>,
    pub settings: SweepSettings<'a>,
    pub rows: usize,
    /// The lanes that hold a line.
    pub used: usize,
}

impl<T: Float> LineBatch<'_, T> {
    pub fn run(
        &self,
        mut lines: BatchArrays<T>,
        tracers: &mut [&mut [T]],
        scratch: &mut Scratch<T>,
        found: &mut Findings,
    ) -> Result<()> {
        let kind = self.settings.kind;
        let lanes = self.kernel.lanes;
        let length = (self.rows + 1) * lanes;
        if matches!(kind, SweepKind::Survey { is_first: true, .. }) {
            lines.work.fill(T::default());
        } else if lines.wet.is_some() && kind.reads_work() {
            scratch.held_work[..length].copy_from_slice(&lines.work[..length]);
        }
        on_simd!(self.kernel.simd, _simd => {
            lines.close_faces(&self.settings, lanes, self.rows);
            lines.fill_land(kind, length);
        });
        match kind {
            SweepKind::Advect { .. } => {
                for &kind in kind.halves().as_ref().map_or(&[kind][..], |halves| halves) {
                    Self { settings: SweepSettings { kind, ..self.settings }, ..*self }
                        .advect(&mut lines, tracers, scratch)?;
                }
            }
            SweepKind::Diffuse { sub_steps, .. } => {
                tracers.iter_mut().for_each(|tracer| self.diffuse(&lines, sub_steps, tracer, scratch))
            }
            _ => self.survey(&mut lines, found),
        }
        Ok(())
    }

    fn survey(&self, lines: &mut BatchArrays<T>, found: &mut Findings) {
        let lanes = self.kernel.lanes;
        let mut own = Findings::default();
        let [below, above] = self.settings.halos.cells;
        if !self.settings.kind.diffuses() {
            own.halo = lines.needed_halo(self.kernel, &self.settings, lanes, self.rows);
        }
        let cells = (1 + below) * lanes..(1 + self.rows - above) * lanes;
        let faces = &lines.faces[cells.start..];
        let volumes = &lines.volumes[cells.clone()];
        let outflows = &mut lines.work[cells];
        let is_suspect = match self.settings.kind {
            SweepKind::Survey { is_last, .. } => {
                let is_suspect = on_simd!(self.kernel.simd, simd => survey::outflows(simd, volumes, faces, outflows, &mut own));
                own.divergence = if is_last { own.strain } else { 0.0 };
                is_suspect
            }
            _ => on_simd!(self.kernel.simd, simd => {
                own.sub_steps = survey::sub_steps(simd, volumes, faces).largest();
                survey::may_not_conduct(simd, volumes, faces)
            }),
        };
        let fault = |i: usize| {
            let outflow = matches!(self.settings.kind, SweepKind::Survey { .. }).then_some(outflows[i]);
            Some((
                survey::fault(volumes[i], [faces[i], faces[i + lanes]], outflow)?,
                self.settings.place.cell(i % lanes, i / lanes),
            ))
        };
        own.fault = (0..if is_suspect { volumes.len() } else { 0 }).filter_map(fault).min();
        found.merge(&own);
    }

    /// Copies a tracer to follow `ghosts` rows, with 0 on land, and fills the ghosts as for closed or
    /// periodic ends.
    #[inline(always)]
    fn spread(&self, tracer: &[T], wet: Option<&[T]>, ghosts: usize, cells: &mut [T]) {
        let lanes = self.kernel.lanes;
        let from = &tracer[lanes..][..self.rows * lanes];
        let to = &mut cells[ghosts * lanes..][..self.rows * lanes];
        match wet {
            None => to.copy_from_slice(from),
            Some(wet) => to
                .iter_mut()
                .zip(from)
                .zip(&wet[lanes..])
                .for_each(|((to, &from), &wet)| *to = T::default().if_less(wet, from, T::default())),
        }
        extend(cells, lanes, self.rows, ghosts, self.settings.boundaries);
    }
}
