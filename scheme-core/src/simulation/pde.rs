//! The equation that a simulation solves.

use crate::base::{Function, Result, refuse};
use crate::engines::transport::plan::Form;
use crate::grid::boundary::Boundary;
use crate::grid::cells::Grid;
use crate::grid::velocity::Velocity;
use crate::physics::system::System;

/// Advection, the wave equation or a conservation law, with its diffusion, sources and inflows.
#[derive(Debug)]
#[must_use]
pub struct Pde {
    /// `None` is advection.
    pub(super) system: Option<System>,
    pub(super) velocity: Velocity,
    pub(super) form: Option<Form>,
    /// Of the tracers, or of a system's primitive variables.
    pub(super) names: Vec<String>,
    pub(super) diffusivity: f64,
    pub(super) viscosity: Option<f64>,
    pub(super) dispersion: f64,
    pub(super) hyperdiffusivity: f64,
    /// Only the wave equation has one.
    pub(super) initial_rate: Option<Function>,
    /// One for each variable, or none.
    pub(super) inflows: Vec<Function>,
    pub(super) sources: Vec<Function>,
}

impl Pde {
    /// One tracer in a flow.
    pub fn advection(velocity: Velocity) -> Self {
        Self {
            system: None,
            velocity,
            form: None,
            names: vec!["tracer".into()],
            diffusivity: 0.0,
            viscosity: None,
            dispersion: 0.0,
            hyperdiffusivity: 0.0,
            initial_rate: None,
            inflows: Vec::new(),
            sources: Vec::new(),
        }
    }

    /// The wave equation `u_tt = a^2 u_xx`, with the speed `a`, and `u_t` at t = 0. It needs a scheme that is
    /// declared for it.
    pub fn wave(speed: f64, initial_rate: impl Into<Function>) -> Self {
        Self { initial_rate: Some(initial_rate.into()), ..Self::advection(Velocity::components([speed])) }
    }

    /// A built-in conservation law, or your own.
    pub fn conservation_law(system: &System) -> Self {
        let still = Self::advection(Velocity::components([0.0]));
        Self { system: Some(system.clone()), ..still.tracers(system.primitive_names().iter().copied()) }
    }

    /// Several tracers, which share the flow. Messages call them by these names.
    pub fn tracers(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// What the tracers are. The default is a density, but for a method of characteristics.
    pub fn form(self, form: Form) -> Self {
        Self { form: Some(form), ..self }
    }

    /// Has every variable diffuse.
    pub fn diffusivity(self, diffusivity: f64) -> Self {
        Self { diffusivity, ..self }
    }

    /// Adds `b u_xxx` on the left. It needs a scheme whose `equation` has that term.
    pub fn dispersion(self, b: f64) -> Self {
        Self { dispersion: b, ..self }
    }

    /// Adds `-nu u_xxxx` on the right. It needs a scheme whose `equation` has that term.
    pub fn hyperdiffusivity(self, nu: f64) -> Self {
        Self { hyperdiffusivity: nu, ..self }
    }

    /// The factor of a conservation law's viscous flux.
    pub fn viscosity(self, viscosity: f64) -> Self {
        Self { viscosity: Some(viscosity), ..self }
    }

    /// What enters at open boundaries, for each tracer or primitive variable. By default a tracer's is 0, and
    /// a system repeats its last cell.
    pub fn inflows(self, inflows: impl IntoIterator<Item = impl Into<Function>>) -> Self {
        Self { inflows: inflows.into_iter().map(Into::into).collect(), ..self }
    }

    /// The source of each tracer or conserved variable.
    pub fn sources(self, sources: impl IntoIterator<Item = impl Into<Function>>) -> Self {
        Self { sources: sources.into_iter().map(Into::into).collect(), ..self }
    }

    /// The variables that one equation couples.
    pub(super) fn coupled(&self) -> usize {
        self.system.as_ref().map_or(1, System::components)
    }

    pub(super) fn form_or_default(&self) -> Form {
        self.form.unwrap_or_default()
    }

    pub(super) fn check(&self, grid: &Grid) -> Result<()> {
        let count = self.names.len();
        let readable = if self.system.is_some() { 2 * count } else { 1 };
        let is_for_each = |functions: &[Function]| functions.is_empty() || functions.len() == count;
        let faults = [
            (
                !self.dispersion.is_finite(),
                "the coefficient of dispersion is not finite; give a finite number",
            ),
            (
                !(0.0..f64::INFINITY).contains(&self.hyperdiffusivity),
                "the coefficient of hyperdiffusion is negative or not finite; give a finite number, 0 or more",
            ),
            (count == 0, "there are no tracers; name at least one"),
            (
                self.system.is_some() && (count != self.coupled() || self.form.is_some()),
                "tracers and their form are for advection; leave them out of a conservation law",
            ),
            (
                self.system.is_none() && self.viscosity.is_some(),
                "--viscosity is for the other equations; use --diffusivity",
            ),
            (
                !is_for_each(&self.inflows),
                "there is not one inflow for each variable; give one for each, or none",
            ),
            (
                !is_for_each(&self.sources),
                "there is not one source for each variable; give one for each, or none",
            ),
            (
                !self.inflows.is_empty() && !grid.has_boundary(Boundary::is_open),
                "--inflow needs an open boundary; give --boundary open",
            ),
            (
                self.inflows.iter().any(Function::reads_state),
                "an inflow reads the state; give a function of place and time",
            ),
            (
                self.sources.iter().any(|source| source.reads_beyond(readable))
                    || self.velocity.functions().any(|speed| speed.reads_beyond(1)),
                "a function reads more variables than the equation has; give it fewer",
            ),
        ];
        if !(0.0..f64::INFINITY).contains(&self.diffusivity) {
            return refuse(format!(
                "--diffusivity is {}; it must be a finite number, 0 or more",
                self.diffusivity
            ));
        }
        faults.into_iter().find(|(is_found, _)| *is_found).map_or(Ok(()), |(_, fault)| refuse(fault))
    }
}
