//! The one way in: state a [`Problem`], and step a [`Simulation`] of it.
//!
//! A problem is four separate values: a [`Grid`], a [`Pde`], a [`SpaceMethod`] and a [`TimeStepping`].
//! The fastest [`Engine`] that can solve it is chosen for you.
//!
//! ```
//! use std::f64::consts::TAU;
//! use scheme_core::simulation::{Engine, Function, Grid, Pde, Problem, Simulation, SpaceMethod, TimeStepping, Velocity};
//!
//! let decay = Function::of_state(|_, _, [u]| -u);
//! let pde = Pde::advection(Velocity::components([1.0])).sources([decay]);
//! let method = SpaceMethod::stencil(&"order = 7".parse()?);
//! let problem = Problem::new(Grid::unit(&[64])?, pde, method, TimeStepping::until(1.0))?;
//! assert_eq!(problem.engine()?, Engine::Periodic);
//!
//! let wave = problem.cell_values::<f64>(&Function::of_place(|[x, ..]| (TAU * x).sin()), 0.0)?;
//! let mut simulation = Simulation::new(&problem, wave.clone())?;
//! simulation.run()?;
//! assert!((simulation.state()[10] - wave[10] * (-1f64).exp()).abs() < 1e-7);
//! assert!(simulation.diagnostics().warnings.is_empty());
//! # Ok::<(), scheme_core::Error>(())
//! ```
//!
//! Errors and warnings are those of the `mepde` program, and name its options. Each has a method of
//! the same name here: `--dt` is [`TimeStepping::dt`], and `--limiter` is [`SpaceMethod::limiter`].

mod checkpoint;
mod diagnostics;
mod diffusion;
mod drivers;
mod engine;
mod exact;
mod growth;
mod linear_equation;
mod march;
mod measures;
mod pacing;
mod pde;
mod problem;
mod resolution;
mod source_shape;
mod space_method;
mod stages;
mod time_stepping;

pub use crate::base::function::{Formula, Function};
pub use crate::base::interval::Interval;
pub use crate::base::memory::Memory;
pub use crate::grid::averages::CellValues;
pub use crate::grid::axis::Axis;
pub use crate::grid::cells::Grid;
pub use crate::grid::metric::Metric;
pub use crate::grid::velocity::Velocity;
pub use crate::grid::velocity::component::Component;
pub use crate::grid::velocity::records::{Placement, Records};
pub use crate::time::clock::Clock;
pub use checkpoint::{Change, Checkpoint};
pub use diagnostics::Diagnostics;
pub use engine::Engine;
pub use exact::InitialData;
pub use march::Simulation;
pub use pde::Pde;
pub use problem::Problem;
pub use space_method::{Filter, SpaceMethod};
pub use time_stepping::TimeStepping;
