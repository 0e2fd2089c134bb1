//! One sweep along an axis.
//!
//! Its lines get [`halos`] from other ranks, or are cut into [`segments`] if they are few. A [`worker`] gathers a
//! [`panel`] of them into SIMD lanes, and takes each [`batch`] through [`advection`] or [`diffusion`].

mod advection;
pub(super) mod arrays;
mod batch;
mod boundaries;
mod dealing;
mod diffusion;
mod gather;
mod gathered;
mod halos;
mod kernel;
mod panel;
mod segments;
pub(super) mod settings;
pub(super) mod sweeper;
mod worker;
