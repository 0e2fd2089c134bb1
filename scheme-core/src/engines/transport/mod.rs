//! Advection of tracers in a varying flow, by flux-form semi-Lagrangian sweeps.
//!
//! A step is a [`survey`] of the flow, which may refuse it, and then a [`schedule`] of sweeps. A [`sweep`] takes
//! the lines of one axis to the method itself, which is [`line_sweep`](crate::space::line_sweep).

pub(crate) mod advector;
pub(crate) mod arrays;
mod faces;
pub(crate) mod flow;
pub(crate) mod handle;
pub(crate) mod plan;
mod schedule;
mod survey;
mod sweep;
pub mod tracing;
