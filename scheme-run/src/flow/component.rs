//! One component of a velocity, or a stream function.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};

use scheme_core::Boundary;
use scheme_core::ndarray::ArrayD;
use scheme_core::transport::tracing::interpolate;

use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::formats::{Placement, Variable};
use crate::grid::{AXES, Grid};
use crate::input::{Input, Reader};

/// Two records bracket a time, and tracing a step may look back past one of them.
const RECORDS_KEPT: usize = 3;

pub(crate) enum Component {
    Constant(f64),
    /// In x, y, z, t, and for a method of characteristics u.
    Expression(Expression),
    File(Box<Records>),
}

pub(crate) struct Records {
    variable: Variable,
    factor: f64,
    placements: Vec<Placement>,
    latest: Mutex<Vec<(usize, Arc<Vec<f64>>)>>,
}

impl Component {
    /// `faces` are the axes on whose faces it is needed.
    pub fn new(
        option: &str,
        input: Input,
        faces: &[usize],
        grid: &Grid,
        reader: &Reader,
        variables: &[&str],
    ) -> Result<Self> {
        let mut variable = match input {
            Input::File(variable) => variable,
            Input::Text(text) => {
                let expression = reader.read(option, &text, variables)?;
                let is_constant = !(0..3 + variables.len()).any(|variable| expression.uses(variable));
                return Ok(if is_constant {
                    Self::Constant(reader.constants.number(option, &text)?)
                } else {
                    Self::Expression(expression)
                });
            }
        };
        let placements = variable.align_to(&grid.axes)?;
        if let Some(axis) = (0..placements.len())
            .find(|axis| placements[*axis] != Placement::Centres && !faces.contains(axis))
        {
            return refuse(format!(
                "{} has the shape {:?} and the grid {:?} (x first); {option} may not lie on the faces along {}",
                variable.title(),
                variable.shape(),
                grid.whole_shape(),
                AXES[axis]
            ));
        }
        let factor = if faces.len() == 1 { variable.metres_per_second()? } else { 1.0 };
        Ok(Self::File(Box::new(Records { variable, factor, placements, latest: Mutex::default() })))
    }

    pub fn is_steady(&self) -> bool {
        match self {
            Self::Constant(_) => true,
            Self::Expression(expression) => !expression.uses(3),
            Self::File(records) => records.last_time().is_none(),
        }
    }
}

impl Records {
    pub fn last_time(&self) -> Option<f64> {
        self.variable.times.as_ref()?.last().copied()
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

    fn record(&self, index: usize, picks: &[Vec<usize>]) -> Result<Arc<Vec<f64>>> {
        let mut latest = self.latest.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some((_, values)) = latest.iter().find(|(kept, _)| *kept == index) {
            return Ok(values.clone());
        }
        let values = Arc::new(
            self.read(index, picks)?.into_iter().map(|value| value * self.factor).collect::<Vec<_>>(),
        );
        // A steady field on a large grid is used once or twice, and is not worth its memory.
        if self.last_time().is_some() || self.placements.len() == 1 {
            latest.insert(0, (index, values.clone()));
            latest.truncate(RECORDS_KEPT);
        }
        Ok(values)
    }

    /// The values at these indices of the file, which must always be the same, linear in time between records.
    fn at(&self, time: f64, picks: &[Vec<usize>]) -> Result<Arc<Vec<f64>>> {
        let Some(times) = &self.variable.times else { return self.record(0, picks) };
        let later = times.partition_point(|&own| own <= time).clamp(1, times.len() - 1);
        let share = ((time - times[later - 1]) / (times[later] - times[later - 1])).clamp(0.0, 1.0);
        let (before, after) = (self.record(later - 1, picks)?, self.record(later, picks)?);
        Ok(Arc::new(
            before
                .iter()
                .zip(after.iter())
                .map(|(before, after)| before + share * (after - before))
                .collect(),
        ))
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

    /// The values on the `wanted` faces of some axes, and at the window's cells along the others.
    pub fn on_faces(&self, wanted: &[Option<Vec<usize>>], grid: &Grid, time: f64) -> Result<Vec<f64>> {
        let stencils =
            |axis: usize| wanted[axis].iter().flatten().map(move |&face| self.neighbours(grid, axis, face));
        let picked = |axis: usize| match wanted[axis] {
            // A line is always read whole, since its paths may lead anywhere.
            _ if wanted.len() == 1 => (0..self.variable.shape()[0]).collect(),
            None => grid.window[axis].clone().collect(),
            Some(_) => stencils(axis)
                .flat_map(|(left, right, _)| [left, right])
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect(),
        };
        let picks: Vec<Vec<usize>> = (0..wanted.len()).map(picked).collect();
        let (mut values, mut stride) = (Arc::unwrap_or_clone(self.at(time, &picks)?), 1);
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
        let (own, values) = (&grid.axes[0], self.at(time, &[(0..self.variable.shape()[0]).collect()])?);
        let period = (grid.boundaries[0] == Boundary::Periodic).then(|| own.span());
        let nodes = match self.placements[0] {
            Placement::Centres => own.centres(),
            Placement::Faces | Placement::LowerFaces => own.edges(),
            Placement::UpperFaces | Placement::InnerFaces => &own.edges()[1..],
        };
        let count = values.len().min(if period.is_some() { own.cells() } else { usize::MAX });
        interpolate(&nodes[..count], &values[..count], period, points, places, out);
        Ok(())
    }
}
