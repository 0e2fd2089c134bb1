//! The velocity of a run, and the volumes that it carries through the faces.

mod component;
mod records;
mod stream;

use scheme_core::ranks::Team;
use scheme_core::{Boundary, Float};

use crate::error::{Result, refuse};
use crate::expression::Expression;
use crate::formats::Moment;
use crate::grid::Grid;
use crate::input::{Input, Reader};
pub(crate) use component::Component;
use records::Records;
use stream::Stream;

/// The options that give a flow, and the axes on whose faces each is needed.
pub(crate) const OPTIONS: [(&str, &[usize]); 4] =
    [("--vx", &[0]), ("--vy", &[1]), ("--vz", &[2]), ("--stream-function", &[0, 1])];
const PLACES_AT_A_TIME: usize = 256;

pub(crate) enum Velocity {
    /// One for each axis.
    Components(Vec<Component>),
    Stream(Box<Stream>),
}

/// The speeds of an expression along a line. A periodic line repeats.
fn evaluate_along(
    expression: &Expression,
    grid: &Grid,
    places: &[f64],
    time: f64,
    field: &[f64],
    out: &mut [f64],
) {
    let (start, span) = (grid.axes[0].edge(0), grid.axes[0].span());
    let wraps = grid.boundaries[0] == Boundary::Periodic;
    if !wraps {
        expression.evaluate_into(&[places, &[0.0], &[0.0], &[time], field], out);
    }
    // Beyond the ends an expression may mean nothing, and the end's own speed is taken.
    let is_wanted = |speed: &f64| wraps || !speed.is_finite();
    for (first, out) in (0..).step_by(PLACES_AT_A_TIME).zip(out.chunks_mut(PLACES_AT_A_TIME)) {
        if !out.iter().any(is_wanted) {
            continue;
        }
        let (range, mut inside) = (first..first + out.len(), [0.0; PLACES_AT_A_TIME]);
        for (inside, x) in inside.iter_mut().zip(&places[range.clone()]) {
            *inside = if wraps { start + (x - start).rem_euclid(span) } else { x.clamp(start, start + span) };
        }
        let field = if field.len() == 1 { field } else { &field[range] };
        expression.with_values(
            &[&inside[..out.len()], &[0.0], &[0.0], &[time], field],
            out.len(),
            |speeds| {
                out.iter_mut()
                    .zip(speeds)
                    .filter(|(out, _)| is_wanted(out))
                    .for_each(|(out, speed)| *out = *speed);
            },
        );
    }
}

impl Velocity {
    /// `inputs` are those of [`OPTIONS`], and `factors` turn their files' units into the run's.
    /// With none, the flow is along x at a speed of 1, backwards if `is_reversed`.
    pub fn new(
        inputs: [Option<Input>; 4],
        factors: [f64; 4],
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
            Some(input) => {
                Component::new(OPTIONS[i].0, input, OPTIONS[i].1, factors[i], grid, reader, variables)
            }
            None => Ok(Component::Constant(if i == 0 { default } else { 0.0 })),
        };
        let mut all: Vec<_> = inputs.into_iter().enumerate().map(component).collect::<Result<_>>()?;
        Ok(if given[3] {
            Self::Stream(Box::new(Stream::new(all.remove(3), grid)))
        } else {
            Self::Components(all.into_iter().take(axes).collect())
        })
    }

    fn components(&self) -> &[Component] {
        match self {
            Self::Components(components) => components,
            Self::Stream(stream) => std::slice::from_ref(&stream.function),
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

    pub fn is_constant(&self) -> bool {
        matches!(self, Self::Components(all) if all.iter().all(|own| matches!(own, Component::Constant(_))))
    }

    pub fn is_steady(&self) -> bool {
        self.components().iter().all(Component::is_steady)
    }

    /// Whether it is an expression in `u`.
    pub fn depends_on_field(&self) -> bool {
        const FIELD: usize = 4;
        self.components().iter().any(|own| matches!(own, Component::Expression(speed) if speed.uses(FIELD)))
    }

    /// The components that are expressions.
    pub fn expressions(&self) -> impl Iterator<Item = &Expression> {
        self.components()
            .iter()
            .filter_map(|one| if let Component::Expression(own) = one { Some(own) } else { None })
    }

    /// The components that come from files.
    pub fn files(&self) -> impl Iterator<Item = &Records> {
        self.components()
            .iter()
            .filter_map(|one| if let Component::File(records) = one { Some(&**records) } else { None })
    }

    /// Lines the files up by their dates, and gives the moment of t = 0: an earlier run's, or else the first that all cover.
    pub fn line_up(&mut self, earlier: Option<Moment>) -> Result<Option<Moment>> {
        let firsts = self.files().filter_map(|records| Some(records.times()?.first.clone()));
        let origin = earlier.or(firsts.max_by(|a, b| a.seconds.total_cmp(&b.seconds)));
        let components = match self {
            Self::Components(components) => &mut components[..],
            Self::Stream(stream) => std::slice::from_mut(&mut stream.function),
        };
        for component in components {
            if let (Component::File(records), Some(origin)) = (component, &origin) {
                records.count_from(origin)?;
            }
        }
        Ok(origin)
    }

    /// The cells at which no file is missing a value. `None` if that is all.
    pub fn water(&self, grid: &Grid) -> Result<Option<Vec<bool>>> {
        if self.files().next().is_none() {
            return refuse(
                "--mask flow takes the land from the files of the velocity, and there are none; give one",
            );
        }
        let mut wet = vec![true; grid.cells()];
        self.files().try_for_each(|records| records.mark_land(grid, &mut wet))?;
        Ok(wet.contains(&false).then_some(wet))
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
            Self::Stream(stream) => return stream.fill(grid, team, time, dt, faces),
        };
        for (axis, (component, faces)) in components.iter().zip(faces).enumerate() {
            let courant = |speed: f64| speed * dt / grid.spacing(axis);
            if let Component::Constant(speed) = component
                && may_abridge
                && (grid.is_uniform() || *speed == 0.0)
            {
                faces.clear();
                faces.push(T::from_f64(courant(*speed)));
                continue;
            }
            let [areas, places] = grid.faces(axis);
            faces.resize(areas.iter().map(Vec::len).product(), T::default());
            let wanted = |along: usize| {
                (along == axis).then(|| (grid.window[axis].start..=grid.window[axis].end).collect())
            };
            component.sample(grid, (places, &wanted), time, faces, |speeds, [i, j, k], out| {
                let across = courant(areas[1][j] * areas[2][k]);
                for ((face, speed), area) in out.iter_mut().zip(speeds).zip(&areas[0][i..]) {
                    *face = T::from_f64(speed * (area * across));
                }
            })?;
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
        match &self.components()[0] {
            Component::Constant(speed) => out.fill(*speed),
            Component::File(records) => records.along_line(grid, points, places, time, out)?,
            Component::Expression(expression) => evaluate_along(expression, grid, places, time, field, out),
        }
        out.iter_mut().for_each(|speed| *speed /= grid.lengths[0]);
        Ok(())
    }
}
