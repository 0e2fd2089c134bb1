//! Advection of tracers in a varying flow, by flux-form semi-Lagrangian sweeps.

pub(crate) mod advector;
pub(crate) mod arrays;
pub(crate) mod batch;
pub(crate) mod departures;
pub(crate) mod flow;
pub(crate) mod halos;
pub(crate) mod handle;
pub(crate) mod kernel;
pub(crate) mod panel;
pub(crate) mod place;
pub(crate) mod plan;
pub(crate) mod schedule;
pub(crate) mod segments;
pub(crate) mod settings;
pub(crate) mod survey;
pub(crate) mod sweep;
pub mod tracing;
pub(crate) mod worker;
