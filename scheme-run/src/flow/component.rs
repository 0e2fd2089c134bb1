//! One component of a velocity, or a stream function.

use std::sync::{Arc, Mutex};

use scheme_core::Boundary;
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
                grid.shape(),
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

    fn record(&self, index: usize) -> Result<Arc<Vec<f64>>> {
        let mut latest = self.latest.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        if let Some((_, values)) = latest.iter().find(|(kept, _)| *kept == index) {
            return Ok(values.clone());
        }
        let values = Arc::new(
            self.variable.read(index)?.into_iter().map(|value| value * self.factor).collect::<Vec<_>>(),
        );
        // A steady field on a large grid is used once or twice, and is not worth its memory.
        if self.last_time().is_some() || self.placements.len() == 1 {
            latest.insert(0, (index, values.clone()));
            latest.truncate(RECORDS_KEPT);
        }
        Ok(values)
    }

    /// The values as the file lays them out, linear in time between its records.
    fn at(&self, time: f64) -> Result<Arc<Vec<f64>>> {
        let Some(times) = &self.variable.times else { return self.record(0) };
        let later = times.partition_point(|&own| own <= time).clamp(1, times.len() - 1);
        let share = ((time - times[later - 1]) / (times[later] - times[later - 1])).clamp(0.0, 1.0);
        let (before, after) = (self.record(later - 1)?, self.record(later)?);
        Ok(Arc::new(
            before
                .iter()
                .zip(after.iter())
                .map(|(before, after)| before + share * (after - before))
                .collect(),
        ))
    }

    /// The values on the faces of these axes. Between cells they are interpolated linearly.
    pub fn on_faces(&self, axes: &[usize], grid: &Grid, time: f64) -> Result<Vec<f64>> {
        let (mut values, mut shape) = (Arc::unwrap_or_clone(self.at(time)?), self.variable.shape().to_vec());
        for &axis in axes {
            let (own, held, stride) =
                (&grid.axes[axis], shape[axis], shape[..axis].iter().product::<usize>());
            let (cells, wraps) = (own.cells(), grid.boundaries[axis] == Boundary::Periodic);
            let inside = |i: isize| if wraps && held == cells { i.rem_euclid(held as isize) } else { i.clamp(0, held as isize - 1) } as usize;
            let neighbours = |face: isize| match self.placements[axis] {
                Placement::Faces | Placement::LowerFaces => (inside(face), inside(face), 0.0),
                Placement::UpperFaces | Placement::InnerFaces => (inside(face - 1), inside(face - 1), 0.0),
                Placement::Centres => {
                    let (left, right) = (inside(face - 1), inside(face));
                    let [behind, ahead] =
                        [own.edge(left + 1) - own.centres()[left], own.centres()[right] - own.edge(right)];
                    (
                        left,
                        right,
                        if own.is_even() || left == right { 0.5 } else { behind / (behind + ahead) },
                    )
                }
            };
            let stencils: Vec<_> = (0..=cells as isize).map(neighbours).collect();
            let mut moved = Vec::with_capacity(values.len() / held * (cells + 1));
            for block in values.chunks_exact(stride * held) {
                for &(left, right, share) in &stencils {
                    let pairs = block[left * stride..][..stride].iter().zip(&block[right * stride..]);
                    moved.extend(pairs.map(|(left, right)| left + share * (right - left)));
                }
            }
            (values, shape[axis]) = (moved, cells + 1);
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
        let (own, values) = (&grid.axes[0], self.at(time)?);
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
