//! The velocity of a run, and the volumes that it carries through the faces.

mod component;
mod stream;

use rayon::prelude::*;
use scheme_core::ranks::Team;
use scheme_core::{Boundary, Float};

use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::grid::{Grid, products};
use crate::input::{Input, Reader};
pub(crate) use component::Component;

/// The options that give a flow, and the axes on whose faces each is needed.
pub(crate) const OPTIONS: [(&str, &[usize]); 4] =
    [("--vx", &[0]), ("--vy", &[1]), ("--vz", &[2]), ("--stream-function", &[0, 1])];
/// With fewer values than this in a task, a thread costs more than it saves.
const VALUES_PER_TASK: usize = 16384;

pub(crate) enum Velocity {
    /// One for each axis.
    Components(Vec<Component>),
    Stream(Component),
}

/// Evaluates an expression at every combination of the places, a line at a time. `finish` is given
/// each line's values, its indices along y and z, and its part of `out`.
fn sample<T: Send>(
    expression: &Expression,
    [x, y, z]: &[Vec<f64>; 3],
    time: f64,
    out: &mut [T],
    finish: impl Fn(&[f64], [usize; 2], &mut [T]) + Sync,
) {
    out.par_chunks_mut(x.len()).with_min_len(VALUES_PER_TASK.div_ceil(x.len())).enumerate().for_each(
        |(line, out)| {
            let [j, k] = [line % y.len(), line / y.len()];
            expression
                .with_values(&[x, &[y[j]], &[z[k]], &[time]], x.len(), |line| finish(line, [j, k], out));
        },
    );
}

impl Velocity {
    /// `inputs` are those of [`OPTIONS`]. With none, the flow is along x at a speed of 1, backwards if `is_reversed`.
    pub fn new(
        inputs: [Option<Input>; 4],
        is_reversed: bool,
        grid: &Grid,
        reader: &Reader,
        variables: &[&str],
    ) -> Result<Self> {
        let (axes, given) = (grid.axes.len(), inputs.each_ref().map(Option::is_some));
        if given[3] && axes != 2 {
            return refuse(format!(
                "--stream-function needs a grid with two axes, and this has {axes}; give --vx and the like"
            ));
        }
        if given[3] && given[..3].contains(&true) {
            return refuse("--stream-function and a velocity both give the flow; give one");
        }
        if let Some(axis) = (axes..3).find(|&axis| given[axis]) {
            return refuse(format!(
                "{} needs a grid with {} axes; give --cells for each",
                OPTIONS[axis].0,
                axis + 1
            ));
        }
        if is_reversed && given.contains(&true) {
            return refuse("--courant is negative and a velocity is given; put the sign on the velocity");
        }
        let default = if given.contains(&true) {
            0.0
        } else if is_reversed {
            -1.0
        } else {
            1.0
        };
        let component = |(i, input): (usize, Option<Input>)| match input {
            Some(input) => Component::new(OPTIONS[i].0, input, OPTIONS[i].1, grid, reader, variables),
            None => Ok(Component::Constant(if i == 0 { default } else { 0.0 })),
        };
        let mut all: Vec<_> = inputs.into_iter().enumerate().map(component).collect::<Result<_>>()?;
        Ok(if given[3] {
            Self::Stream(all.remove(3))
        } else {
            Self::Components(all.into_iter().take(axes).collect())
        })
    }

    fn components(&self) -> &[Component] {
        match self {
            Self::Components(components) => components,
            Self::Stream(stream) => std::slice::from_ref(stream),
        }
    }

    /// The velocity along each axis, if it is the same everywhere and always.
    pub fn constant(&self) -> Option<Vec<f64>> {
        let Self::Components(components) = self else { return None };
        components
            .iter()
            .map(|component| if let Component::Constant(value) = component { Some(*value) } else { None })
            .collect()
    }

    pub fn is_steady(&self) -> bool {
        self.components().iter().all(Component::is_steady)
    }

    /// Refuses a run that would outlast a file's records.
    pub fn check_reaches(&self, end: f64) -> Result<()> {
        for component in self.components() {
            if let Component::File(records) = component
                && let Some(last) = records.last_time().filter(|last| end > last * (1.0 + 1e-9))
            {
                let title = records.title();
                return refuse(format!(
                    "{title} ends at t = {last}, and the run at {end}; end it sooner, or pick one record with --select"
                ));
            }
        }
        Ok(())
    }

    /// Sets each axis's faces to the volume that crosses them in `dt`, at the velocity of `time`.
    /// Where all faces are alike and `may_abridge`, one value stands for them.
    pub fn fill<T: Float>(
        &self,
        grid: &Grid,
        team: &Team,
        time: f64,
        dt: f64,
        may_abridge: bool,
        faces: &mut Vec<Vec<T>>,
    ) -> Result<()> {
        faces.resize(grid.axes.len(), Vec::new());
        let components = match self {
            Self::Components(components) => components,
            Self::Stream(stream) => return stream::fill(stream, grid, team, time, dt, faces),
        };
        for (axis, (component, faces)) in components.iter().zip(faces).enumerate() {
            let courant = |speed: f64| speed * dt / grid.spacing(axis);
            faces.clear();
            if let Component::Constant(speed) = component
                && may_abridge
                && (grid.is_uniform() || *speed == 0.0)
            {
                faces.push(T::from_f64(courant(*speed)));
                continue;
            }
            let [areas, places] = grid.faces(axis);
            faces.reserve_exact(areas.iter().map(Vec::len).product());
            match component {
                Component::Constant(speed) => {
                    faces.extend(products(areas).map(|area| T::from_f64(courant(*speed) * area)))
                }
                Component::File(records) => {
                    let mut wanted = vec![None; grid.axes.len()];
                    wanted[axis] = Some((grid.window[axis].start..=grid.window[axis].end).collect());
                    let speeds = records.on_faces(&wanted, grid, time)?;
                    faces.extend(
                        products(areas).zip(speeds).map(|(area, speed)| T::from_f64(courant(speed) * area)),
                    );
                }
                Component::Expression(expression) => {
                    faces.resize(areas.iter().map(Vec::len).product(), T::default());
                    sample(expression, places, time, faces, |speeds, [j, k], line| {
                        let across = courant(areas[1][j] * areas[2][k]);
                        line.iter_mut()
                            .zip(speeds)
                            .zip(&areas[0])
                            .for_each(|((face, speed), area)| *face = T::from_f64(speed * (area * across)));
                    });
                }
            }
        }
        Ok(())
    }

    /// On a line: the speed at any places, in coordinate units. A file is interpolated through `points` values.
    pub fn along_line(
        &self,
        grid: &Grid,
        points: usize,
        places: &[f64],
        time: f64,
        field: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        let (start, span) = (grid.axes[0].edge(0), grid.axes[0].span());
        match &self.components()[0] {
            Component::Constant(speed) => out.fill(*speed),
            Component::File(records) => records.along_line(grid, points, places, time, out)?,
            Component::Expression(expression) => {
                let at = |places: &[f64]| {
                    expression.evaluate(&[places, &[0.0], &[0.0], &[time], field], places.len())
                };
                let wraps = grid.boundaries[0] == Boundary::Periodic;
                let inside = |&x: &f64| {
                    if wraps { start + (x - start).rem_euclid(span) } else { x.clamp(start, start + span) }
                };
                let within = || at(&places.iter().map(inside).collect::<Vec<_>>());
                out.copy_from_slice(&if wraps { within() } else { at(places) });
                // Beyond the ends an expression may mean nothing.
                if out.iter().any(|speed| !speed.is_finite()) {
                    out.iter_mut()
                        .zip(within())
                        .filter(|(speed, _)| !speed.is_finite())
                        .for_each(|(speed, edge)| *speed = edge);
                }
            }
        }
        out.iter_mut().for_each(|speed| *speed /= grid.lengths[0]);
        Ok(())
    }
}
