//! Advection of tracers in a varying flow, by flux-form semi-Lagrangian sweeps.

pub(crate) mod arrays;
pub(crate) mod bundle;
pub(crate) mod carrier;
pub(crate) mod faces;
pub(crate) mod handle;
pub(crate) mod job;
pub(crate) mod panel;
pub(crate) mod place;
pub(crate) mod plan;
pub(crate) mod rules;
pub(crate) mod schedule;
pub(crate) mod seams;
pub(crate) mod segments;
pub(crate) mod survey;
pub(crate) mod sweep;
pub mod tracing;
pub(crate) mod worker;
