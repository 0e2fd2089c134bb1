//! A velocity that is given as data: linear in time between its records, and moved to the faces.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use ndarray::ArrayD;

use super::interpolation::interpolate;
use crate::base::{Interval, Result, SimdLevel, debug_by_fields, on_simd, refuse};
use crate::grid::cells::Grid;

/// Two records bracket a time, and tracing a step may look back past one of them.
const RECORDS_KEPT: usize = 3;
/// A run may pass the records by this share of their span, for times in days are rounded.
const TIME_SLACK: f64 = 1e-6;

/// The faces that are wanted along an axis, or none for the window's cells. It must not change during a run.
pub(super) type WantedFaces<'a> = &'a dyn Fn(usize) -> Option<Vec<usize>>;

type Record = Arc<Vec<f64>>;

#[derive(Clone, Copy, PartialEq)]
enum RecordLayout {
    AsStored,
    OnFaces,
}

/// Where values lie along an axis of n cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// In each cell.
    Centres,
    /// On all n + 1 faces.
    Faces,
    /// On the lower face of each cell.
    LowerFaces,
    /// On the upper face of each cell.
    UpperFaces,
    /// On the n - 1 faces between cells.
    InnerFaces,
}

impl Placement {
    fn count(self, cells: usize) -> usize {
        match self {
            Self::Centres | Self::LowerFaces | Self::UpperFaces => cells,
            Self::Faces => cells + 1,
            Self::InnerFaces => cells - 1,
        }
    }
}

type ReadBlock = dyn Fn(usize, &[Range<usize>]) -> Result<Vec<f64>>;

/// A component of a velocity as data, at the centres or on a staggered grid. It is read a record at a
/// time, as the run needs it, and is linear in time between records.
pub struct Records {
    name: String,
    placements: Vec<Placement>,
    times: Vec<f64>,
    read: Box<ReadBlock>,
    latest: RefCell<Vec<((usize, RecordLayout), Record)>>,
    /// In 1-D, where the values lie.
    nodes: OnceCell<Vec<f64>>,
}

debug_by_fields!(Records: name, placements);

/// A field that is a share of the way from one record to the next.
pub(super) struct BetweenRecords {
    before: Record,
    after: Record,
    share: f64,
}

#[inline(always)]
fn between(before: f64, after: f64, share: f64) -> f64 {
    before + share * (after - before)
}

impl BetweenRecords {
    /// Fills `out` with the values from number `first` on.
    pub fn copy(&self, first: usize, out: &mut [f64]) {
        let values = out.iter_mut().zip(&self.before[first..]).zip(&self.after[first..]);
        let share = self.share;
        on_simd!(SimdLevel::best(), _simd => for ((out, &before), &after) in values {
            *out = between(before, after, share);
        });
    }
}

impl Records {
    /// One steady record, which messages call `name`. `read` is given a record's number and a range of
    /// indices along each axis, and returns those values, with x varying fastest.
    pub fn new(
        name: &str,
        placements: &[Placement],
        read: impl Fn(usize, &[Range<usize>]) -> Result<Vec<f64>> + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            placements: placements.into(),
            times: Vec::new(),
            read: Box::new(read),
            latest: RefCell::default(),
            nodes: OnceCell::new(),
        }
    }

    /// A record for each of these rising times, which must cover the run.
    #[must_use]
    pub fn at_times(self, times: Vec<f64>) -> Self {
        Self { times, ..self }
    }

    /// `faces` are the axes on whose faces it may lie.
    pub(super) fn check(&self, grid: &Grid, faces: &[usize]) -> Result<()> {
        let fits = |(axis, &placement): (usize, &Placement)| {
            (placement == Placement::Centres || faces.contains(&axis))
                && placement.count(grid.axes[axis].cells()) > 0
        };
        if self.placements.len() != grid.axes.len() || !self.placements.iter().enumerate().all(fits) {
            return refuse(format!(
                "{} needs a placement for each axis, and may lie only on faces that it crosses",
                self.name
            ));
        }
        if !self.times.is_sorted_by(|a, b| a < b) {
            return refuse(format!("the times of {} do not rise; sort its records", self.name));
        }
        Ok(())
    }

    fn span(&self) -> Option<Interval> {
        let [first, .., last] = self.times[..] else { return None };
        Some(Interval::new(first, last))
    }

    /// The mean time between its records, if there are several.
    pub(crate) fn mean_spacing(&self) -> Option<f64> {
        self.span().map(|span| span.width() / (self.times.len() - 1) as f64)
    }

    /// Refuses a run that would begin before the records, or outlast them.
    pub(crate) fn check_covers(&self, run: Interval) -> Result<()> {
        let Some(span) = self.span() else { return Ok(()) };
        let name = &self.name;
        let slack = TIME_SLACK * span.width();
        if run.low() < span.low() - slack {
            refuse(format!(
                "{name} starts at t = {}, and the run at {}; give a file that covers the run",
                span.low(),
                run.low()
            ))
        } else if run.high() > span.high() + slack {
            refuse(format!(
                "{name} ends at t = {}, and the run at {}; end it sooner, or pick one record with --select",
                span.high(),
                run.high()
            ))
        } else {
            Ok(())
        }
    }

    fn read_block(&self, record: usize, block: &[Range<usize>]) -> Result<Vec<f64>> {
        let values = (self.read)(record, block)?;
        if values.len() == block.iter().map(Range::len).product() {
            return Ok(values);
        }
        refuse(format!(
            "{} gave {} values for the block {block:?}; give one for each place",
            self.name,
            values.len()
        ))
    }

    /// The values at every combination of these rising indices, read a run of neighbours at a time.
    fn read(&self, record: usize, picks: &[Vec<usize>]) -> Result<Vec<f64>> {
        let mut blocks = vec![Vec::new()];
        for along in picks {
            let runs = along.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len());
            blocks = runs
                .flat_map(|run| {
                    blocks.iter().map(move |block| [&block[..], std::slice::from_ref(&run)].concat())
                })
                .collect();
        }
        if let [block] = &blocks[..] {
            return self.read_block(record, block);
        }
        let mut all = ArrayD::zeros(picks.iter().rev().map(Vec::len).collect::<Vec<_>>());
        for block in blocks {
            let mut part = all.slice_each_axis_mut(|stored| {
                let axis = picks.len() - 1 - stored.axis.0;
                let first = picks[axis].partition_point(|&index| index < block[axis].start);
                (first..first + block[axis].len()).into()
            });
            part.iter_mut().zip(self.read_block(record, &block)?).for_each(|(to, from)| *to = from);
        }
        Ok(all.into_raw_vec_and_offset().0)
    }

    /// The field at a time. `lay_out` gives a record in this layout, and is called only for a new one.
    fn at(
        &self,
        time: f64,
        layout: RecordLayout,
        lay_out: impl Fn(usize) -> Result<Vec<f64>>,
    ) -> Result<BetweenRecords> {
        let mut latest = self.latest.borrow_mut();
        let mut record = |index: usize| -> Result<Record> {
            if let Some((_, values)) = latest.iter().find(|(kept, _)| *kept == (index, layout)) {
                return Ok(values.clone());
            }
            let values = Record::new(lay_out(index)?);
            // A steady field on a large grid is used once or twice, and is not worth its memory.
            if self.span().is_some() || self.placements.len() == 1 {
                latest.insert(0, ((index, layout), values.clone()));
                latest.truncate(RECORDS_KEPT);
            }
            Ok(values)
        };
        let times = &self.times;
        if self.span().is_none() {
            return record(0).map(|only| BetweenRecords { before: only.clone(), after: only, share: 0.0 });
        }
        let later = times.partition_point(|&own| own <= time).clamp(1, times.len() - 1);
        let share = ((time - times[later - 1]) / (times[later] - times[later - 1])).clamp(0.0, 1.0);
        Ok(BetweenRecords { before: record(later - 1)?, after: record(later)?, share })
    }

    /// The two values between which a face lies, and the share of the second.
    fn neighbours(&self, grid: &Grid, axis: usize, face: usize) -> (usize, usize, f64) {
        let own = &grid.axes[axis];
        let held = self.placements[axis].count(own.cells()) as isize;
        let wraps = grid.boundaries[axis].is_periodic() && held as usize == own.cells();
        let inside = |i: isize| if wraps { i.rem_euclid(held) } else { i.clamp(0, held - 1) } as usize;
        let left = inside(face as isize - 1);
        let right = inside(face as isize);
        match self.placements[axis] {
            Placement::Faces | Placement::LowerFaces => (right, right, 0.0),
            Placement::UpperFaces | Placement::InnerFaces => (left, left, 0.0),
            Placement::Centres if own.is_uniform() || left == right => (left, right, 0.5),
            Placement::Centres => {
                let behind = own.edge(left + 1) - own.centre(left);
                let ahead = own.centre(right) - own.edge(right);
                (left, right, behind / (behind + ahead))
            }
        }
    }

    /// The values on the wanted faces of some axes, and at the window's cells along the others.
    pub(super) fn on_faces(&self, wanted: WantedFaces, grid: &Grid, time: f64) -> Result<BetweenRecords> {
        self.at(time, RecordLayout::OnFaces, |record| {
            self.read_to_faces(record, &(0..grid.axes.len()).map(wanted).collect::<Vec<_>>(), grid)
        })
    }

    fn read_to_faces(&self, record: usize, wanted: &[Option<Vec<usize>>], grid: &Grid) -> Result<Vec<f64>> {
        let stencils =
            |axis: usize| wanted[axis].iter().flatten().map(move |&face| self.neighbours(grid, axis, face));
        let picked = |axis: usize| match wanted[axis] {
            None => grid.window[axis].clone().collect(),
            Some(_) => stencils(axis)
                .flat_map(|(left, right, _)| [left, right])
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect(),
        };
        let picks: Vec<Vec<usize>> = (0..wanted.len()).map(picked).collect();
        let mut values = self.read(record, &picks)?;
        let mut stride = 1;
        for (axis, along) in picks.iter().enumerate() {
            let Some(faces) = &wanted[axis] else {
                stride *= along.len();
                continue;
            };
            let place = |index: usize| stride * along.partition_point(|&picked| picked < index);
            let stencils: Vec<_> =
                stencils(axis).map(|(left, right, share)| (place(left), place(right), share)).collect();
            let mut moved = Vec::with_capacity(values.len() / along.len() * faces.len());
            for block in values.chunks_exact(stride * along.len()) {
                for &(left, right, share) in &stencils {
                    moved.extend(
                        block[left..][..stride]
                            .iter()
                            .zip(&block[right..])
                            .map(|(left, right)| left + share * (right - left)),
                    );
                }
            }
            values = moved;
            stride *= faces.len();
        }
        Ok(values)
    }

    /// In 1-D: the polynomial through the `points` nearest values, at each place.
    pub(super) fn interpolate(
        &self,
        grid: &Grid,
        points: usize,
        places: &[f64],
        time: f64,
        out: &mut [f64],
    ) -> Result<()> {
        let own = &grid.axes[0];
        let held = self.placements[0].count(own.cells());
        // The axis is read whole, since its paths may lead anywhere.
        let blend =
            self.at(time, RecordLayout::AsStored, |record| self.read(record, &[(0..held).collect()]))?;
        let period = grid.is_periodic().then(|| own.span());
        let node = |index: usize| match self.placements[0] {
            Placement::Centres => own.centre(index),
            Placement::Faces | Placement::LowerFaces => own.edge(index),
            Placement::UpperFaces | Placement::InnerFaces => own.edge(index + 1),
        };
        let count = if period.is_some() { held.min(own.cells()) } else { held };
        let nodes = self.nodes.get_or_init(|| (0..count).map(node).collect());
        interpolate(
            nodes,
            |node| between(blend.before[node], blend.after[node], blend.share),
            period,
            points,
            places,
            out,
        );
        Ok(())
    }
}
