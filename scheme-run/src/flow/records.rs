//! A velocity from a file: linear in time between its records, and moved to the faces.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use scheme_core::Boundary;
use scheme_core::ndarray::ArrayD;
use scheme_core::transport::tracing::interpolate;

use crate::error::{Result, refuse};
use crate::formats::{Moment, Placement, Times, Variable, printable};
use crate::grid::Grid;

/// Two records bracket a time, and tracing a step may look back past one of them.
const RECORDS_KEPT: usize = 3;
/// A run may pass the records by this share of their span, for times in days are rounded.
const TIME_SLACK: f64 = 1e-6;

/// The faces that are wanted along an axis, or none for the window's cells. It must not change during a run.
pub(super) type WantedFaces<'a> = &'a dyn Fn(usize) -> Option<Vec<usize>>;

type Record = Arc<Vec<f64>>;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    AsStored,
    OnFaces,
}

pub(crate) struct Records {
    variable: Variable,
    factor: f64,
    placements: Vec<Placement>,
    /// The run's time at the first record.
    start: f64,
    latest: Mutex<Vec<((usize, Layout), Record)>>,
}

/// A field that is a share of the way from one record to the next.
pub(super) struct Blend {
    before: Record,
    after: Record,
    share: f64,
}

impl Blend {
    fn between(&self, before: f64, after: f64) -> f64 {
        before + self.share * (after - before)
    }

    /// Fills `out` with the values from number `first` on.
    pub fn copy(&self, first: usize, out: &mut [f64]) {
        for ((out, &before), &after) in out.iter_mut().zip(&self.before[first..]).zip(&self.after[first..]) {
            *out = self.between(before, after);
        }
    }
}

impl Records {
    /// `factor` turns the file's units into the run's.
    pub fn new(variable: Variable, factor: f64, placements: Vec<Placement>) -> Self {
        Self { variable, factor, placements, start: 0.0, latest: Mutex::default() }
    }

    /// If there are several records.
    pub fn times(&self) -> Option<&Times> {
        self.variable.times.as_deref()
    }

    /// The mean time between its records, if there are several.
    pub fn mean_spacing(&self) -> Option<f64> {
        self.times().map(|Times { elapsed, .. }| elapsed[elapsed.len() - 1] / (elapsed.len() - 1) as f64)
    }

    /// Lets the run's time count from `origin`.
    pub fn count_from(&mut self, origin: &Moment) -> Result<()> {
        let Some(Times { first, .. }) = self.times() else { return Ok(()) };
        if first.reckoning != origin.reckoning {
            let [own, other] = [first, origin].map(|moment| match moment.reckoning.as_str() {
                "" => "no dates".into(),
                calendar => format!("dates of the calendar `{}`", printable(calendar)),
            });
            return refuse(format!(
                "{} has {own}, but the rest of the flow or the restart has {other}; give their times alike",
                self.title()
            ));
        }
        self.start = first.seconds - origin.seconds;
        Ok(())
    }

    /// The run's time at the first record.
    pub fn start(&self) -> f64 {
        self.start
    }

    /// Refuses a run that would begin before the records, or outlast them.
    pub fn check_covers(&self, [begin, end]: [f64; 2]) -> Result<()> {
        let Some(times) = self.times() else { return Ok(()) };
        let span = times.elapsed[times.elapsed.len() - 1];
        let (title, first, last, slack) = (self.title(), self.start, self.start + span, TIME_SLACK * span);
        let unit = if times.has_unit { "" } else { " (its times have no unit, so they count as seconds)" };
        if begin < first - slack {
            refuse(format!(
                "{title} starts at t = {first}, and the run at {begin}; give a file that covers the run"
            ))
        } else if end > last + slack {
            refuse(format!(
                "{title} ends at t = {last}{unit}, and the run at {end}; end it sooner, or pick one record with --select"
            ))
        } else {
            Ok(())
        }
    }

    /// Makes land of the window's cells at which the first record is missing.
    pub fn mark_land(&self, grid: &Grid, wet: &mut [bool]) -> Result<()> {
        if self.placements.iter().any(|&placement| placement != Placement::Centres) {
            return refuse(format!(
                "--mask flow needs velocities at the cells' centres, and {} lies on faces; give the model's own mask",
                self.title()
            ));
        }
        let values = self.variable.read_block(0, &grid.window)?;
        wet.iter_mut().zip(values).for_each(|(is_wet, value)| *is_wet &= !value.is_nan());
        Ok(())
    }

    pub fn title(&self) -> String {
        self.variable.title()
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
            return self.variable.read_block(record, block);
        }
        let mut all = ArrayD::zeros(picks.iter().rev().map(Vec::len).collect::<Vec<_>>());
        for block in blocks {
            let mut part = all.slice_each_axis_mut(|stored| {
                let axis = picks.len() - 1 - stored.axis.0;
                let first = picks[axis].partition_point(|&index| index < block[axis].start);
                (first..first + block[axis].len()).into()
            });
            part.iter_mut().zip(self.variable.read_block(record, &block)?).for_each(|(to, from)| *to = from);
        }
        Ok(all.into_raw_vec_and_offset().0)
    }

    /// The field at a time. `lay_out` gives a record in this layout, and is called only for a new one.
    fn at(&self, time: f64, layout: Layout, lay_out: impl Fn(usize) -> Result<Vec<f64>>) -> Result<Blend> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let mut record = |index: usize| -> Result<Record> {
            if let Some((_, values)) = latest.iter().find(|(kept, _)| *kept == (index, layout)) {
                return Ok(values.clone());
            }
            let values = Record::new(lay_out(index)?.into_iter().map(|value| value * self.factor).collect());
            // A steady field on a large grid is used once or twice, and is not worth its memory.
            if self.times().is_some() || self.placements.len() == 1 {
                latest.insert(0, ((index, layout), values.clone()));
                latest.truncate(RECORDS_KEPT);
            }
            Ok(values)
        };
        let (Some(Times { elapsed: times, .. }), time) = (self.times(), time - self.start) else {
            return record(0).map(|only| Blend { before: only.clone(), after: only, share: 0.0 });
        };
        let later = times.partition_point(|&own| own <= time).clamp(1, times.len() - 1);
        let share = ((time - times[later - 1]) / (times[later] - times[later - 1])).clamp(0.0, 1.0);
        Ok(Blend { before: record(later - 1)?, after: record(later)?, share })
    }

    /// The two values of the file between which a face lies, and the share of the second.
    fn neighbours(&self, grid: &Grid, axis: usize, face: usize) -> (usize, usize, f64) {
        let (own, held, face) = (&grid.axes[axis], self.variable.shape()[axis] as isize, face as isize);
        let wraps = grid.boundaries[axis] == Boundary::Periodic && held as usize == own.cells();
        let inside = |i: isize| if wraps { i.rem_euclid(held) } else { i.clamp(0, held - 1) } as usize;
        let (left, right) = (inside(face - 1), inside(face));
        match self.placements[axis] {
            Placement::Faces | Placement::LowerFaces => (right, right, 0.0),
            Placement::UpperFaces | Placement::InnerFaces => (left, left, 0.0),
            Placement::Centres if own.is_even() || left == right => (left, right, 0.5),
            Placement::Centres => {
                let [behind, ahead] =
                    [own.edge(left + 1) - own.centres()[left], own.centres()[right] - own.edge(right)];
                (left, right, behind / (behind + ahead))
            }
        }
    }

    /// The values on the wanted faces of some axes, and at the window's cells along the others.
    pub(super) fn on_faces(&self, wanted: WantedFaces, grid: &Grid, time: f64) -> Result<Blend> {
        self.at(time, Layout::OnFaces, |record| {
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
        let (mut values, mut stride) = (self.read(record, &picks)?, 1);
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
            (values, stride) = (moved, stride * faces.len());
        }
        Ok(values)
    }

    /// On a line: the polynomial through the `points` nearest values, at each place.
    pub fn along_line(
        &self,
        grid: &Grid,
        points: usize,
        places: &[f64],
        time: f64,
        out: &mut [f64],
    ) -> Result<()> {
        // A line is read whole, since its paths may lead anywhere.
        let whole = |record| self.read(record, &[(0..self.variable.shape()[0]).collect()]);
        let (own, blend) = (&grid.axes[0], self.at(time, Layout::AsStored, whole)?);
        let period = (grid.boundaries[0] == Boundary::Periodic).then(|| own.span());
        let nodes = match self.placements[0] {
            Placement::Centres => own.centres(),
            Placement::Faces | Placement::LowerFaces => own.edges(),
            Placement::UpperFaces | Placement::InnerFaces => &own.edges()[1..],
        };
        let count = blend.before.len().min(if period.is_some() { own.cells() } else { usize::MAX });
        let value = |node: usize| blend.between(blend.before[node], blend.after[node]);
        interpolate(&nodes[..count], value, period, points, places, out);
        Ok(())
    }
}
