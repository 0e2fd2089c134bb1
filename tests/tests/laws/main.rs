//! Conservation laws.

#[path = "../../../examples/examples/cavity/flow.rs"]
mod cavity;
mod exact;
mod orders;
mod plain;
mod problems;
mod properties;
#[path = "../../../examples/examples/wedge/reflection.rs"]
mod reflection;
mod refusals;
mod shi;
