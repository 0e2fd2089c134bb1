//! The program, run as a user runs it.

mod commands;
mod files;
mod manual;
mod refusals;
mod support;
