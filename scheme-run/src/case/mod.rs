//! From options, expressions and files to a problem.

pub(crate) mod domain;
pub(crate) mod experiment;
pub(crate) mod expression;
pub(crate) mod file;
pub(crate) mod flow;
pub(crate) mod initial;
pub(crate) mod input;
pub(crate) mod interpret;
mod linear;
pub(crate) mod method;
pub(crate) mod options;
pub(crate) mod remarks;

/// The names of the axes.
pub(crate) const AXES: [&str; 3] = ["x", "y", "z"];
