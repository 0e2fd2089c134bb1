//! Transport in varying flows.

mod accuracy;
mod flows;
mod guarantees;
mod plain;
mod shortcuts;
