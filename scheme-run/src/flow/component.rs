//! One component of a velocity, or a stream function.

use super::PLACES_AT_A_TIME;
use super::records::{Records, WantedFaces};
use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::formats::Placement;
use crate::grid::{AXES, Grid};
use crate::input::{Input, Reader};

/// With fewer values than this, a thread costs more than it saves.
const VALUES_PER_THREAD: usize = 16384;

pub(crate) enum Component {
    Constant(f64),
    /// In x, y, z, t, and for a method of characteristics u.
    Expression(Expression),
    File(Box<Records>),
}

impl Component {
    /// `faces` are the axes on whose faces it is needed. `factor` turns a file's units into the run's.
    pub fn new(
        option: &str,
        input: Input,
        faces: &[usize],
        factor: f64,
        grid: &Grid,
        reader: &Reader,
        variables: &[&str],
    ) -> Result<Self> {
        let mut variable = match input {
            Input::File(variable) => variable.spread_over(&grid.axes),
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
        Ok(Self::File(Box::new(Records::new(variable, factor, placements))))
    }

    pub fn is_steady(&self) -> bool {
        match self {
            Self::Constant(_) => true,
            Self::Expression(expression) => !expression.uses(3),
            Self::File(records) => records.times().is_none(),
        }
    }

    /// Finds it at every combination of the places, which lie on the wanted faces. `finish` is given
    /// the values of a run along x, the indices of the first, and that part of `out`.
    pub fn sample<T: Send>(
        &self,
        grid: &Grid,
        ([x, y, z], wanted): (&[Vec<f64>; 3], WantedFaces),
        time: f64,
        out: &mut [T],
        finish: impl Fn(&[f64], [usize; 3], &mut [T]) + Sync,
    ) -> Result<()> {
        let mut by_runs = |find: &(dyn Fn([usize; 3], &mut [f64]) + Sync)| {
            grid.threads.on_pieces(out, x.len(), VALUES_PER_THREAD, |line, out| {
                let mut values = [0.0; PLACES_AT_A_TIME];
                for (i, out) in (0..).step_by(PLACES_AT_A_TIME).zip(out.chunks_mut(PLACES_AT_A_TIME)) {
                    let (first, values) = ([i, line % y.len(), line / y.len()], &mut values[..out.len()]);
                    find(first, values);
                    finish(values, first, out);
                }
            })
        };
        match self {
            Self::Constant(value) => by_runs(&|_, values| values.fill(*value)),
            Self::Expression(expression) => by_runs(&|[i, j, k], values| {
                expression.evaluate_into(&[&x[i..][..values.len()], &[y[j]], &[z[k]], &[time]], values)
            }),
            Self::File(records) => {
                let blend = records.on_faces(wanted, grid, time)?;
                by_runs(&|[i, j, k], values| blend.copy(i + x.len() * (j + y.len() * k), values))
            }
        }
        Ok(())
    }
}
