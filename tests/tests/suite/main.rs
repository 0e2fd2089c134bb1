//! One program for all the tests, since each program costs a link.

mod analysis;
mod declarations;
mod declared_types;
mod derivation;
mod engines;
mod implicit;
mod limiters;
mod linear_equations;
mod operators;
mod shi;
mod simulation;
mod steinle;
mod stencil_types;
mod sweep;
mod verification;
mod xue;
