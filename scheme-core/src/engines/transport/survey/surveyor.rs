//! Decides whether steps can be taken in a flow, and how the sweeps must treat it.

use arrayvec::ArrayVec;
use ndarray::{ArrayView3, Zip};

use super::findings::{Fault, Findings, MAX_COURANT};
use super::rows::EndSheets;
use super::scan::{OnFaces, Scan, ScannedAxis, Scanner};
use crate::base::{Float, Result, refuse, zeros};
use crate::engines::transport::arrays::{Volumes, faces, stored, view, view_mut};
use crate::engines::transport::faces::{FaceRule, SurveyedFlow};
use crate::engines::transport::flow::{Flow, Survey};
use crate::engines::transport::plan::{Form, TransportPlan};
use crate::grid::ranks::partition::Partition;
use crate::grid::ranks::team::Team;
use crate::time::splitting::alternating;

/// Runs go along the first axis that has so many cells.
const LONG_RUN: usize = 32;
/// A sweep rounds the volumes otherwise than the survey does.
const ROOM_FOR_ROUNDING: f64 = 1.001;

/// The order of the sweeps for which a flow is examined.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Orders {
    /// That of this step alone.
    OfStep(u64),
    Both,
}

/// For one axis.
struct AxisEnds<T> {
    fluxes: EndSheets<T>,
    conductances: EndSheets<T>,
    cells: EndSheets<T>,
}

pub(crate) struct Surveyor<T> {
    /// Its shape is that of this rank's block.
    plan: TransportPlan,
    partition: Partition,
    /// The stored axes in the order in which they are scanned.
    turning: [usize; 3],
    scanners: Vec<Scanner<T>>,
    ends: Vec<AxisEnds<T>>,
    /// NaN on land. If the fluxes are corrected, water has its net outflow over its volume.
    expansion: Vec<T>,
    /// What the sweeps need to know of the last flow.
    pub flow: SurveyedFlow,
    /// The last survey, if it is of both orders of sweeps and still holds.
    known: Option<Survey>,
}

/// What each scan of one flow is given.
struct Subject<'a, 'f, T> {
    ranks: &'a Team,
    volumes: ArrayView3<'a, T>,
    flow: &'a Flow<'f, T>,
    /// Room for the expansions that a scan finds.
    work: &'a mut [T],
}

impl<T: Float> Surveyor<T> {
    pub fn new(ranks: &Team, mut plan: TransportPlan, partition: Partition) -> Result<Self> {
        let cells = plan.shape.iter().product();
        let wet = plan.wet.take().unwrap_or_default();
        let mut expansion = zeros(cells)?;
        expansion
            .iter_mut()
            .zip(&wet)
            .filter(|(_, is_wet)| !**is_wet)
            .for_each(|(land, _)| *land = T::from_f64(f64::NAN));
        let ends = plan.boundaries.iter().enumerate().map(|(axis, &boundaries)| {
            Ok(AxisEnds {
                fluxes: EndSheets::of_faces(partition, axis, boundaries, |side| {
                    boundaries.at(side).is_closed()
                })?,
                conductances: EndSheets::of_faces(partition, axis, boundaries, |_| {
                    !boundaries.is_periodic()
                })?,
                cells: EndSheets::of_cells(partition, axis, boundaries)?,
            })
        });
        let shape = stored(&plan.shape);
        let turnings = [[1, 2, 0], [0, 2, 1], [0, 1, 2]];
        Ok(Self {
            partition,
            turning: turnings
                .into_iter()
                .max_by_key(|turning| shape[turning[2]].min(LONG_RUN))
                .expect("there are three"),
            scanners: (0..plan.machine.threads_for(cells)).map(|_| Scanner::new()).collect::<Result<_>>()?,
            ends: ends.collect::<Result<_>>()?,
            expansion,
            flow: SurveyedFlow { has_land: ranks.any(wet.contains(&false))?, ..SurveyedFlow::default() },
            known: None,
            plan,
        })
    }

    /// Each cell's expansion, if a sweep that follows this rule reads it.
    pub fn expansion(&self, rule: FaceRule) -> Option<ArrayView3<'_, T>> {
        (rule != FaceRule::AsGiven).then(|| view(&self.expansion, &self.plan.shape))
    }

    /// An array that is NaN on land, if there is any.
    pub fn land(&self) -> Option<ArrayView3<'_, T>> {
        self.flow.has_land.then(|| view(&self.expansion, &self.plan.shape))
    }

    pub fn largest_courant(
        &mut self,
        ranks: &Team,
        volumes: ArrayView3<T>,
        flow: &Flow<T>,
        work: &mut [T],
    ) -> Result<f64> {
        self.forget();
        let subject = &mut Subject { ranks, volumes: volumes.view(), flow, work };
        let found = self.scan(subject, OnFaces::Fluxes, 0)?;
        let fault = found.fault.filter(|(fault, _)| *fault != Fault::Crossing);
        Findings { fault, ..found }.check_cells(self.plan.shape.len()).map(|()| found.rate())
    }

    fn forget(&mut self) {
        self.known = None;
        self.flow = SurveyedFlow { has_land: self.flow.has_land, ..SurveyedFlow::default() };
    }

    /// The last survey, if it holds for this flow.
    pub fn known(&self, volumes: &Volumes<T>, flow: &Flow<T>) -> Option<Survey> {
        self.known.filter(|_| flow.is_unchanged && matches!(volumes, Volumes::Fixed(_)))
    }

    pub fn examine(
        &mut self,
        ranks: &Team,
        volumes: &Volumes<T>,
        flow: &Flow<T>,
        orders: Orders,
        work: &mut [T],
    ) -> Result<Survey> {
        let is_moving = matches!(volumes, Volumes::Moving(_));
        let axes = self.plan.shape.len();
        let was_corrected = self.flow.is_corrected;
        self.forget();
        let orders = if flow.is_unchanged || axes == 1 { Orders::Both } else { orders };
        let subject = &mut Subject { ranks, volumes: volumes.view(), flow, work };
        if !flow.conductances.is_empty() {
            let found = self.scan(subject, OnFaces::Conductances, 0)?;
            found.check_conductances(axes)?;
            self.flow.sub_steps = found.rates.map(f64::ceil);
        }
        // A flow that needed its expansions before is likely to need them again.
        let on_faces = if was_corrected { OnFaces::FluxesAndExpansions } else { OnFaces::Fluxes };
        let found = self.scan_orders(subject, on_faces, orders)?;
        // Differences of a stream function lose about a quarter of the digits on a large grid.
        let is_divergent = found.divergence > T::EPSILON.powf(0.75) * found.rate();
        if self.plan.form == Form::Density && !is_moving {
            let scales_well = |end: f64| end == 0.0 || end.is_infinite();
            let can_rescale =
                self.plan.bounds.is_none_or(|bounds| scales_well(bounds.low()) && scales_well(bounds.high()));
            if is_divergent && !can_rescale {
                return refuse(
                    "this flow diverges, so it compresses a density, which can keep only the bounds `0:`; use those, or the mixing-ratio form",
                );
            }
            self.flow.rescales = can_rescale && found.divergence > 0.0;
        }
        let mut swept = found;
        if is_divergent && !is_moving && axes > 1 {
            if !was_corrected {
                self.scan(subject, OnFaces::FluxesAndExpansions, 0)?;
            }
            self.keep_expansion(subject.work);
            self.flow.is_corrected = true;
            swept = match found.bound_when_corrected() {
                Some(bound) => bound,
                None => self.scan_orders(subject, OnFaces::Fluxes, orders)?,
            };
        }
        self.flow.uniform_volume = uniform_volume(ranks, volumes)?;
        self.flow.whole_cells = self.whole_cells(&swept)?;
        let diffusion_sub_steps = self.flow.sub_steps.into_iter().fold(0.0, f64::max) as u64;
        let Findings { divergence, strain, .. } = found;
        let survey = Survey { courant: found.rate(), divergence, strain, is_divergent, diffusion_sub_steps };
        self.known = (orders == Orders::Both && !is_moving).then_some(survey);
        Ok(survey)
    }

    /// Copies the water's expansions from a scan.
    fn keep_expansion(&mut self, scanned: &[T]) {
        let kept = view_mut(&mut self.expansion, &self.plan.shape).permuted_axes(self.turning);
        let scanned = ArrayView3::from_shape(kept.dim(), scanned).expect("it has a value for each cell");
        Zip::from(kept).and(scanned).for_each(|kept, &new| *kept = if kept.is_nan() { *kept } else { new });
    }

    /// The most whole cells that can cross a face of each axis.
    ///
    /// Each of them keeps at least `1 - loss` of its volume, before the sweep and after. So what crosses the face of the
    /// smallest is at least that share of its volume, times their number.
    fn whole_cells(&self, found: &Findings) -> Result<[usize; 3]> {
        let mut counts = [0; 3];
        for (axis, boundaries) in self.plan.boundaries.iter().enumerate() {
            let most = ROOM_FOR_ROUNDING * found.rates[axis] / (1.0 - found.loss).max(T::EPSILON);
            let cells = self.partition.whole[axis] as f64;
            if self.partition.is_cut(axis)
                && boundaries.is_periodic()
                && most > cells + 64.0 * found.rates[axis].max(16.0)
            {
                return refuse(
                    "a sweep all but empties a cell, so the halos of the ranks would have no limit; use a shorter step",
                );
            }
            counts[axis] = most.min(cells + 2.0 * MAX_COURANT) as usize;
        }
        Ok(counts)
    }

    fn scan_orders(
        &mut self,
        subject: &mut Subject<T>,
        on_faces: OnFaces,
        orders: Orders,
    ) -> Result<Findings> {
        let axes = self.plan.shape.len();
        // Three outflows round differently in the two orders, so the forward one always has the last word.
        let steps: &[u64] = match orders {
            _ if axes == 1 => &[0],
            Orders::OfStep(step) if step % 2 == 0 => &[0],
            Orders::OfStep(_) if axes == 2 => &[1],
            _ => &[1, 0],
        };
        steps.iter().try_fold(Findings::default(), |so_far, &step| {
            let found = self.scan(subject, on_faces, step)?;
            found
                .check_fluxes(axes)
                .map(|()| Findings { divergence: found.divergence, ..so_far.merged(found) })
        })
    }

    /// What all the ranks find, with the axes in the order of this step.
    fn scan(&mut self, subject: &mut Subject<T>, on_faces: OnFaces, step: u64) -> Result<Findings> {
        let Subject { ranks, volumes, flow, work } = subject;
        let shape = &self.plan.shape;
        let turning = self.turning;
        let is_fluxes = on_faces != OnFaces::Conductances;
        let rule = if is_fluxes { self.flow.rule_of_fluxes() } else { self.flow.rule_of_conductances() };
        let mut axes = ArrayVec::<_, 3>::new();
        for (axis, ends) in self.ends.iter_mut().enumerate() {
            let given = faces(if is_fluxes { &flow.fluxes } else { &flow.conductances }, shape, axis)?;
            let sheets = if is_fluxes { &mut ends.fluxes } else { &mut ends.conductances };
            let faces = sheets.attach(ranks, given.reborrow())?.turned(turning);
            let cells =
                (rule != FaceRule::AsGiven).then(|| ends.cells.attach(ranks, view(&self.expansion, shape)));
            axes.push(ScannedAxis {
                axis,
                faces,
                cells: cells.transpose()?.map(|cells| cells.turned(turning)),
            });
        }
        axes.sort_unstable_by_key(|scanned| {
            alternating(shape.len(), step).position(|axis| axis == scanned.axis)
        });
        let scan = Scan {
            simd: self.plan.machine.simd,
            subject: on_faces,
            rule,
            volumes: volumes.view().permuted_axes(turning),
            axes,
            grid_axes: turning.map(|stored| 2 - stored),
        };
        agreed(ranks, self.partition, scan.run(&mut self.scanners, work))
    }
}

fn uniform_volume<T: Float>(ranks: &Team, volumes: &Volumes<T>) -> Result<Option<f64>> {
    let own = match volumes {
        Volumes::Fixed(volumes) if volumes.strides() == [0; 3] => {
            [volumes[[0; 3]], -volumes[[0; 3]]].map(T::to_f64)
        }
        _ => [f64::INFINITY; 2],
    };
    let [most, least] = ranks.largest(own)?;
    Ok((most == -least).then_some(most))
}

/// What all the ranks have found, with any fault in the whole grid's indices.
fn agreed(ranks: &Team, partition: Partition, own: Findings) -> Result<Findings> {
    let [nx, ny, nz] = partition.whole;
    let cells = nx * ny * nz;
    let code = own.fault.map_or(f64::INFINITY, |(fault, cell)| {
        let [x, y, z] = partition.in_whole(cell);
        (fault as usize * cells + (x * ny + y) * nz + z) as f64
    });
    let [along_x, along_y, along_z] = own.rates;
    let [rates @ .., loss, strain, divergence, code] =
        ranks.largest([along_x, along_y, along_z, own.loss, own.strain, own.divergence, -code])?;
    let fault = code.is_finite().then_some(-code as usize);
    let fault =
        fault.map(|code| (Fault::ALL[code / cells], [code % cells / (ny * nz), code / nz % ny, code % nz]));
    Ok(Findings { rates, loss, strain, divergence, fault })
}
