//! Systems of conservation laws, `U_t + F(U)_x + ... = 0`, solved wave by wave with any explicit scheme.
//!
//! A [`System`] is a built-in equation or your own [`Equation`]. A [`Setup`] joins it to a scheme,
//! and builds a [`Solver`]. The method is that of Shi (1994), chapter 6.
//!
//! ```
//! use scheme_core::Boundary;
//! use scheme_core::laws::{Setup, System, exact::ShockTube};
//!
//! let left = [1.0, 0.0, 1.0];
//! let right = [0.125, 0.0, 0.1];
//! let setup = Setup::new(&System::euler(1, 1.4)?, &"order = 5".parse()?).boundary(0, Boundary::Open);
//! let mut solver = setup.build::<f64>(&[200])?;
//! let mut state = solver.state_from(|[x, ..], cell| cell.copy_from_slice(if x < 0.5 { &left } else { &right }))?;
//! solver.advance(&mut state, 0.0, 0.2, 0.8)?;
//!
//! solver.to_primitive(&mut state)?;
//! let pressure = &state[400..];
//! assert!((pressure[120] - ShockTube::new(1.4, left, right)?.star_pressure()).abs() < 1e-3);
//! # Ok::<(), scheme_core::Error>(())
//! ```
//!
//! A state is one array, `[component][z][y][x]`. Axes are numbered from 0, x first.

pub use crate::engines::laws::setup::Setup;
pub use crate::engines::laws::solver::Solver;
pub use crate::grid::boundary::Ghost;
pub use crate::physics::equation::{Equation, Wave};
pub use crate::physics::equations::parts::BuiltIn;
pub use crate::physics::exact;
pub use crate::physics::system::System;
