//! The program, run as a user runs it.

mod commands;
mod conventions;
mod equations;
mod files;
mod flows;
mod growth;
mod linear_equations;
mod manual;
mod ranks;
mod refusals;
mod restarts;
mod sources;
mod stencils;
mod steps;
#[cfg(unix)]
mod stops;
mod support;
mod tables;
mod winds;
