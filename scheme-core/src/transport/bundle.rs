//! What a sweep does to a bundle: as many lines as there are lanes.
//!
//! Each of a bundle's arrays has one spare row before cell or face 0, and some after the last.

use fearless_simd::Simd;

use super::Entry;
use super::faces::{Faces, Line};
pub(super) use super::place::{Cuts, Place};
pub(super) use super::rules::Rules;
use super::survey::{self, Findings};
use super::sweep::Job;
use crate::error::Result;
use crate::measures::Sum;
use crate::simd::{Lanes, on_simd};
use crate::sweep::{Rows, limit_rows};
use crate::{Boundary, Float, Real};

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
                *flux = *flux * (zero.splat(1.0) - (left + right) * zero.splat(0.25));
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

/// `out = (volumes cells - the difference of the fluxes) / new`, within any bounds. Land keeps what `out` holds.
#[inline(always)]
fn update<S: Simd, T: Float>(
    simd: S,
    [volumes, cells, fluxes, new]: [&[T]; 4],
    bounds: Option<[T; 2]>,
    wet: Option<&[T]>,
    out: &mut [T],
) {
    let lanes = Lanes::<S, T>::LEN;
    let [low, high] = bounds.unwrap_or_default();
    let (low, high, mut behind) = (Lanes::all(simd, low), Lanes::all(simd, high), Lanes::load(simd, fluxes));
    let inputs = volumes
        .chunks_exact(lanes)
        .zip(cells.chunks_exact(lanes))
        .zip(fluxes[lanes..].chunks_exact(lanes))
        .zip(new.chunks_exact(lanes));
    for (row, (out, (((volume, cell), flux), new))) in out.chunks_exact_mut(lanes).zip(inputs).enumerate() {
        let ahead = Lanes::load(simd, flux);
        let mut value = Lanes::load(simd, volume).times_plus(Lanes::load(simd, cell), behind - ahead)
            / Lanes::load(simd, new);
        if bounds.is_some() {
            value = value.max(low).min(high);
        }
        if let Some(wet) = wet {
            value = value.splat(0.0).if_less(Lanes::row(simd, wet, row), value, Lanes::load(simd, out));
        }
        value.store(out);
        behind = ahead;
    }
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
            Task::Diffuse { sub_steps, .. } => tracers.for_each(|tracer| on_simd!(self.rules.simd, simd => self.diffuse(simd, &lines, sub_steps, tracer, scratch))),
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

    /// Heun's method is second order, and keeps the range since it averages steps that do.
    #[inline(always)]
    fn diffuse<S: Simd>(
        &self,
        simd: S,
        lines: &Lines<T>,
        sub_steps: Option<f64>,
        tracer: &mut [T],
        scratch: &mut Scratch<T>,
    ) {
        let (lanes, rows, zero) = (Lanes::<S, T>::LEN, self.rows, Lanes::all(simd, T::default()));
        let volumes =
            &if self.job.task.reads_work() { &*lines.work } else { &*lines.volumes }[lanes..][..rows * lanes];
        let (faces, wet) = (&lines.faces[lanes..], lines.wet.as_deref());
        let counts = match sub_steps {
            Some(count) => zero.splat(count),
            None => survey::sub_steps(simd, volumes, faces),
        };
        let [cells, _, stage, rates, _] = &mut scratch.buffers;
        self.spread(tracer, wet, 1, cells);
        for row in 0..rows {
            (zero.splat(0.5) / (counts.max(zero.splat(1.0)) * Lanes::row(simd, volumes, row)))
                .set_row(rates, row);
        }
        for done in 0..counts.largest() as u64 {
            let is_active = zero.splat(done as f64).if_less(counts, zero.splat(1.0), zero);
            for is_second in [false, true] {
                let (from, to) =
                    if is_second { (&mut *stage, &mut *cells) } else { (&mut *cells, &mut *stage) };
                extend(from, lanes, rows, 1, self.wraps());
                for row in 0..rows {
                    let ([left, here, right], [behind, ahead]) =
                        (Lanes::rows(simd, from, row), Lanes::rows(simd, faces, row));
                    let new = here
                        + is_active
                            * Lanes::row(simd, rates, row)
                            * (ahead * (right - here) - behind * (here - left));
                    if is_second { (new + Lanes::row(simd, to, row + 1)) * zero.splat(0.5) } else { new }
                        .set_row(to, row + 1);
                }
            }
        }
        for (i, (out, &value)) in
            tracer[..(rows + 1) * lanes].iter_mut().zip(&**cells).enumerate().skip(lanes)
        {
            if wet.is_none_or(|wet| wet[i] > T::default()) {
                *out = self.rules.bounds.map_or(value, |[low, high]| value.max(low).min(high));
            }
        }
    }

    /// Each open end of each line that anything crosses: its lane, whether it is the upper one, and the volume that enters.
    fn open_ends<'a>(&'a self, fluxes: &'a [T]) -> impl Iterator<Item = (usize, bool, T)> + 'a {
        let used = if self.job.boundary == Boundary::Open { self.used } else { 0 };
        let ends = (0..used).flat_map(move |lane| {
            [(lane, false, fluxes[lane]), (lane, true, -fluxes[self.rows * self.rules.lanes + lane])]
        });
        ends.filter(|&(_, _, entering)| entering != T::default())
    }

    fn inflow(&self, tracer: usize, lane: usize, is_upper: bool, depth: usize) -> T {
        let place = self.job.place;
        let mut cell = place.cell(lane, 0);
        cell[place.axis()] = if is_upper { place.cells() - 1 } else { 0 };
        T::from_f64(
            self.job
                .inflow
                .map_or(0.0, |inflow| inflow(Entry { tracer, axis: place.axis(), is_upper, cell, depth })),
        )
    }

    /// Ghosts are given where the flow enters, and extrapolated where it leaves.
    fn open_ghosts(&self, tracer: usize, fluxes: &[T], wet: Option<&[T]>, ghosts: usize, cells: &mut [T]) {
        let (lanes, rows) = (self.rules.lanes, self.rows);
        for (lane, is_upper, entering) in self.open_ends(fluxes) {
            // Counted outwards: 0 is the cell just inside.
            let slot = |outside: isize| {
                ghosts.wrapping_add_signed(if is_upper { rows as isize - 1 + outside } else { -outside })
                    * lanes
                    + lane
            };
            let is_wet = |inside: &usize| {
                wet.is_none_or(|wet| {
                    wet[(1 + if is_upper { rows - 1 - inside } else { *inside }) * lanes + lane]
                        > T::default()
                })
            };
            let points = (0..self.rules.extrapolated.min(rows)).take_while(is_wet).count() as isize;
            for depth in 1..=if entering > T::default() { ghosts } else { self.rules.reach } as isize {
                cells[slot(depth)] = if entering > T::default() {
                    let value = self.inflow(tracer, lane, is_upper, depth as usize);
                    self.rules.bounds.map_or(value, |[low, high]| value.max(low).min(high))
                } else {
                    // Binomial weights on the differences from the last cell keep a constant exact.
                    let (last, mut weight) = (cells[slot(0)], -1.0);
                    (1..=points).fold(last, |sum, i| {
                        weight *= -((points - i + 1) as f64) / i as f64;
                        sum + T::from_f64(weight) * (cells[slot(depth - i)] - last)
                    })
                };
            }
        }
    }

    fn carry(
        &self,
        lines: Lines<T>,
        tracers: &mut dyn Iterator<Item = &mut [T]>,
        scratch: &mut Scratch<T>,
    ) -> Result<()> {
        let Self { rules, rows, job, .. } = *self;
        let (lanes, wraps, wet) = (rules.lanes, self.wraps(), lines.wet.as_deref());
        let Scratch {
            faces, cells, wet: wet_windows, buffers: [new, held, fluxes, phi, low], budgets, ..
        } = scratch;
        let (volumes, own) = if job.task.reads_work() {
            (&mut *lines.work, Some(&*lines.volumes))
        } else {
            (&mut *lines.volumes, None)
        };
        extend(volumes, lanes, rows, 1, wraps);
        let (volumes, crossing) = (&*volumes, &lines.faces[lanes..][..(rows + 1) * lanes]);
        let line = Line { rows, reach: rules.reach, wraps, volumes };
        on_simd!(rules.simd, simd => {
            for (((new, &old), &behind), &ahead) in new[lanes..].iter_mut().zip(&volumes[lanes..]).zip(crossing).zip(&crossing[lanes..]) {
                *new = old - (ahead - behind);
            }
            extend(new, lanes, rows, 1, wraps);
            faces.locate(simd, line, crossing, new, wet);
        });
        let (ghosts, inside) = (faces.ghosts, lanes..(rows + 1) * lanes);
        let needed = (rows + 2 * ghosts + faces.windows * (2 * rules.reach + 1)) * lanes;
        if cells.len() < needed {
            (*cells, *wet_windows) = (Rows::new(2 * needed)?, Rows::new(2 * needed)?);
        }
        if let Some(wet) = wet {
            self.spread(wet, None, ghosts, wet_windows);
            on_simd!(rules.simd, simd => faces.blend(simd, &line, wet_windows));
        }
        let divisors =
            if let Task::Carry { rescales: true, .. } = job.task { own.unwrap_or(volumes) } else { &new[..] };
        for (tracer, values) in (job.first_tracer..).zip(tracers) {
            on_simd!(rules.simd, _simd => self.spread(values, wet, ghosts, cells));
            self.open_ghosts(tracer, crossing, wet, ghosts, cells);
            on_simd!(rules.simd, simd => {
                faces.blend(simd, &line, cells);
                if wet.is_some() {
                    faces.pad(simd, &line, wet_windows, cells);
                }
            });
            let fluxes = &mut fluxes[..crossing.len()];
            rules.fluxes(faces, cells, rules.fct.is_some(), fluxes);
            let phi = &mut phi[..(rows + 3) * lanes];
            if rules.fct.is_some() {
                rules.fluxes(faces, cells, false, &mut phi[lanes..][..fluxes.len()]);
                on_simd!(rules.simd, _simd => phi[lanes..].iter_mut().zip(&*fluxes).for_each(|(high, &low)| *high = *high - low));
            }
            on_simd!(rules.simd, simd => faces.add_whole_cells(simd, &line, cells, fluxes));
            for (lane, is_upper, entering) in self.open_ends(crossing).filter(|end| end.2 > T::default()) {
                let face = usize::from(is_upper) * rows * lanes + lane;
                // Once departure points lie outside, only the ghosts' own flux is sure to keep the range.
                if !rules.is_limited || entering <= volumes[face + usize::from(!is_upper) * lanes] {
                    (fluxes[face], phi[lanes + face]) =
                        (crossing[face] * self.inflow(tracer, lane, is_upper, 0), T::default());
                }
            }
            let old = &cells[ghosts * lanes..];
            if let Some(rule) = rules.fct {
                on_simd!(rules.simd, simd => update(simd, [&volumes[lanes..], old, fluxes, &new[lanes..]], None, None, &mut low[2 * lanes..][..rows * lanes]));
                extend(low, lanes, rows, 2, wraps);
                phi.copy_within(
                    if wraps { rows } else { 1 } * lanes..if wraps { rows + 1 } else { 2 } * lanes,
                    0,
                );
                phi.copy_within(
                    if wraps { 2 } else { rows + 1 } * lanes..if wraps { 3 } else { rows + 2 } * lanes,
                    (rows + 2) * lanes,
                );
                let mask = wet.map(|_| &wet_windows[(ghosts - 2) * lanes..]);
                // An open end's ghosts are no data to take bounds from.
                let old = &mut cells[(ghosts - 2) * lanes..];
                extend(old, lanes, rows, 2, wraps);
                limit_rows(rules.simd, rule, [low, old, phi], Some((new, mask)), fluxes);
            }
            let inputs = [&volumes[lanes..], &cells[ghosts * lanes..], fluxes, &divisors[lanes..]];
            on_simd!(rules.simd, simd => update(simd, inputs, rules.bounds, wet.map(|wet| &wet[lanes..]), &mut values[inside.clone()]));
            for (lane, is_upper, entering) in
                self.open_ends(crossing).filter(|end| job.place.is_end(end.0, end.1))
            {
                budgets.resize_with(budgets.len().max(tracer + 1), Default::default);
                let is_inflow = entering > T::default();
                let upwards = fluxes[usize::from(is_upper) * rows * lanes + lane].to_f64();
                budgets[tracer][usize::from(!is_inflow)].add(if is_inflow == is_upper {
                    -upwards
                } else {
                    upwards
                });
            }
        }
        if job.task.writes_work() {
            lines.work[inside.clone()].copy_from_slice(&new[inside.clone()]);
            if let Some(wet) = wet.filter(|_| job.task.reads_work()) {
                on_simd!(rules.simd, _simd => {
                    for ((volume, &held), &wet) in lines.work[inside.clone()].iter_mut().zip(&held[lanes..]).zip(&wet[lanes..]) {
                        *volume = T::default().if_less(wet, *volume, held);
                    }
                });
            }
        }
        Ok(())
    }
}
