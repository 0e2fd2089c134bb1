//! Examines a flow before a step, so that a step that is refused has changed nothing.

pub(super) mod findings;
mod rows;
mod scan;
pub(super) mod surveyor;
