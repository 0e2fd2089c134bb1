//! One grid shared among several processes.
//!
//! Each rank of a [`Team`] owns a [`Block`] of cells. A transport or a solver that is built on the
//! block takes arrays of those cells alone, and fetches what it needs of its neighbours' in each
//! sweep. The result is the same, bit for bit, on any number of ranks. The crate `scheme-mpi` makes
//! a [`Team`] of a host model's own communicator.
//!
//! ```
//! use scheme_core::Error;
//! use scheme_core::ranks::{Block, on_threads};
//! use scheme_core::transport::{Flow, TransportPlan, Values};
//!
//! let parts = on_threads(3, |team| -> Result<Vec<f64>, Error> {
//!     let block = Block::new(&team, &[12])?;
//!     let mut transport = TransportPlan::new(&"order = 5".parse()?, &[12]).build_on(&block)?;
//!     let mut own: Vec<_> = block.own(0).map(|cell| cell as f64).collect();
//!     // Two steps of five cells each.
//!     let flow = Flow::new([Values::uniform(&5.0)]);
//!     transport.advance(&mut [&mut own], Values::uniform(&1.0), &flow, 2)?;
//!     Ok(own)
//! });
//! assert_eq!(parts[0], Ok(vec![2.0, 3.0, 4.0, 5.0]));
//! ```

pub use crate::grid::ranks::block::Block;
pub use crate::grid::ranks::route::Route;
pub use crate::grid::ranks::team::{Alone, Parcel, Ranks, Sharing, Team};
pub use crate::grid::ranks::threads::on_threads;
