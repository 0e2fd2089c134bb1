//! A velocity, and the volumes that it takes through the faces.

pub(crate) mod component;
pub(crate) mod interpolation;
pub(crate) mod records;
mod stream;
mod tables;

use super::cells::Grid;
use super::ranks::team::Team;
use crate::base::{Float, Function, Result, SimdLevel, on_simd, refuse};
use component::{Component, Given};
use records::Records;
use stream::StreamFunction;

/// The flow that advects tracers.
#[derive(Debug)]
pub struct Velocity(Description);

#[derive(Debug)]
enum Description {
    /// One for each axis.
    Components(Vec<Component>),
    Stream(Box<StreamFunction>),
}

/// How fluxes that are alike on all faces are listed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Alike {
    /// One value stands for them.
    Once,
    EveryFace,
}

impl Velocity {
    /// Its components, x first. Those that are left out are 0.
    pub fn components(components: impl IntoIterator<Item = impl Into<Component>>) -> Self {
        Self(Description::Components(components.into_iter().map(Into::into).collect()))
    }

    /// In two dimensions, `vx = d/dy` and `vy = -d/dx` of this function. Its discrete divergence is exactly 0.
    pub fn stream_function(function: impl Into<Component>) -> Self {
        Self(Description::Stream(Box::new(StreamFunction::new(function.into()))))
    }

    /// Refuses a velocity that does not suit a grid, and gives it a component for each axis.
    pub(crate) fn fit(&mut self, grid: &Grid) -> Result<()> {
        let axes = grid.axes.len();
        match &mut self.0 {
            Description::Stream(_) if axes != 2 => refuse(format!(
                "a stream function needs a grid with two axes, and this has {axes}; give components"
            )),
            Description::Stream(stream) => stream.function.check(grid, &[0, 1]),
            Description::Components(all) if all.len() > axes => refuse(format!(
                "the velocity has {} components and the grid {axes} axes; give one for each",
                all.len()
            )),
            Description::Components(all) => {
                all.resize_with(axes, || 0.0.into());
                all.iter().enumerate().try_for_each(|(axis, component)| component.check(grid, &[axis]))
            }
        }
    }

    fn given(&self) -> impl Iterator<Item = &Given> {
        let all = match &self.0 {
            Description::Components(components) => components,
            Description::Stream(stream) => std::slice::from_ref(&stream.function),
        };
        all.iter().map(|component| &component.0)
    }

    /// The velocity along each axis, if it is the same everywhere and always.
    pub(crate) fn constant(&self) -> Option<Vec<f64>> {
        self.given().map(Given::constant).collect::<Option<_>>().filter(|_| !self.is_stream_function())
    }

    pub(crate) fn is_constant(&self) -> bool {
        !self.is_stream_function() && self.given().all(|given| given.constant().is_some())
    }

    pub(crate) fn is_stream_function(&self) -> bool {
        matches!(self.0, Description::Stream(_))
    }

    /// Whether it depends on neither the time nor the field.
    pub fn is_steady(&self) -> bool {
        self.given().all(Given::is_steady)
    }

    pub(crate) fn reads_state(&self) -> bool {
        self.functions().any(Function::reads_state)
    }

    pub(crate) fn functions(&self) -> impl Iterator<Item = &Function> {
        self.given()
            .filter_map(|given| if let Given::Function(function) = given { Some(function) } else { None })
    }

    pub(crate) fn records(&self) -> impl Iterator<Item = &Records> {
        self.given()
            .filter_map(|given| if let Given::Records(records) = given { Some(&**records) } else { None })
    }

    /// Sets each axis's faces to the volume that crosses them in `dt`, at the velocity of `time`.
    pub(crate) fn fill<T: Float>(
        &self,
        grid: &Grid,
        ranks: &Team,
        time: f64,
        dt: f64,
        alike: Alike,
        fluxes: &mut Vec<Vec<T>>,
    ) -> Result<()> {
        fluxes.resize(grid.axes.len(), Vec::new());
        let components = match &self.0 {
            Description::Components(components) => components,
            Description::Stream(stream) => return stream.fill(grid, ranks, time, dt, fluxes),
        };
        let simd = SimdLevel::best();
        for (axis, (component, fluxes)) in components.iter().zip(fluxes).enumerate() {
            let courant = |speed: f64| speed * dt / grid.spacing(axis);
            if let Some(speed) = component.0.constant()
                && alike == Alike::Once
                && (grid.is_uniform() || speed == 0.0)
            {
                fluxes.clear();
                fluxes.push(T::from_f64(courant(speed)));
                continue;
            }
            let faces = grid.faces(axis);
            let areas = &faces.areas;
            fluxes.resize(areas.iter().map(Vec::len).product(), T::default());
            let window = &grid.window[axis];
            let wanted = |along: usize| (along == axis).then(|| (window.start..=window.end).collect());
            component.sample(grid, &faces.places, &wanted, time, fluxes, |speeds, [i, j, k], out| {
                let across = courant(areas[1][j] * areas[2][k]);
                let faces = out.iter_mut().zip(speeds).zip(&areas[0][i..]);
                on_simd!(simd, _simd => for ((face, speed), area) in faces {
                    *face = T::from_f64(speed * (area * across));
                });
            })?;
        }
        Ok(())
    }

    /// In 1-D: the speed at any places, in coordinate units. Records are interpolated through `points` values.
    pub(crate) fn interpolate(
        &self,
        grid: &Grid,
        points: usize,
        places: &[f64],
        time: f64,
        field: &[f64],
        out: &mut [f64],
    ) -> Result<()> {
        self.given().try_for_each(|given| given.interpolate(grid, points, places, time, field, out))?;
        out.iter_mut().for_each(|speed| *speed /= grid.metric.unit_length(0));
        Ok(())
    }
}
