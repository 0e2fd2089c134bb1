//! Transport in flows that vary in space and time, in one to three dimensions, with steps of any length.
//!
//! The grid enters only through each cell's volume `V` and the signed volume `P` that crosses each
//! face during the step. So it may be stretched, or lie on a sphere. A step is one sweep for each
//! axis, in an order that is reversed every step; that makes it second order in more than one
//! dimension. On a uniform line it has the stencil's order, if `P` comes from [`tracing`].
//!
//! ```
//! use scheme_core::limiters::{Bounds, Mp};
//! use scheme_core::transport::{Flow, TransportPlan, Values};
//!
//! let plan = TransportPlan::new(&"order = 5".parse()?, &[4, 3]).limiter(Mp).bounds(Bounds::new(0.0, 1.0)?);
//! let mut transport = plan.build::<f64>()?;
//!
//! // Two cells along x and one along y in each step.
//! let across_x = vec![2.0; 5 * 3];
//! let across_y = vec![1.0; 4 * 4];
//! let flow = Flow::new([&across_x, &across_y]);
//! let mut dye = vec![0.0; 4 * 3];
//! dye[0] = 1.0;
//! transport.step(&mut [&mut dye], Values::uniform(&1.0), &flow)?;
//! assert_eq!(dye[4 + 2], 1.0);
//! # Ok::<(), scheme_core::Error>(())
//! ```

pub use crate::engines::transport::arrays::{Field, Values};
pub use crate::engines::transport::flow::{Entry, Flow, Survey};
pub use crate::engines::transport::handle::Transport;
pub use crate::engines::transport::plan::{Form, TransportPlan};
pub use crate::engines::transport::tracing;
pub use crate::grid::boundary::Budget;
