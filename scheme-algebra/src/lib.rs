//! The exact mathematics of linear schemes for advection, diffusion, dispersion and waves: see [`Model`].
//!
//! Every scheme, however it was declared, becomes one [`Relation`] between grid values whose
//! coefficients are integer polynomials. Its weights, flux form, modified equivalent PDE and
//! stable set are all read from that relation. Nothing here rounds.
//!
//! ```
//! use scheme_algebra::{Model, Point, Relation};
//!
//! let points = [Point::new(1, 0), Point::new(0, -1), Point::new(0, 0)];
//! let upwind = Relation::highest_order(&points, Model::Advection)?;
//! assert_eq!(upwind.order(), 1);
//! assert_eq!(upwind.eta(1)[0].1.to_string(), "1 - c");
//! assert_eq!(upwind.stable_set().to_string(), "[0, 1]");
//! # Ok::<(), scheme_algebra::Error>(())
//! ```

mod error;
mod expansion;
mod flux;
mod limits;
mod linear_system;
mod lines;
mod model;
mod moments;
mod poly;
pub mod rational;
mod rational_fn;
mod relation;
mod spatial;
mod stability;
mod stencil;
mod template;

pub use error::Error;
pub use expansion::PlaneTerm;
pub use flux::{FluxForm, Window};
pub use limits::{MAX_OFFSET, MAX_POINTS};
pub use lines::TimeMethod;
#[doc(hidden)]
pub use lines::{NestedStages, Stage};
pub use model::{Model, Term, TermSet};
pub use poly::{Parameter, Poly, Var};
pub use rational::Rational;
pub use rational_fn::RationalFn;
pub use relation::{Point, Relation, Terms};
pub use spatial::{
    ClosureOrder, Closures, GridDerivative, LeadingError, Location, Sample, Samples, Stencil, StencilDesign,
    StencilError,
};
#[doc(hidden)]
pub use spatial::{PointTerm, Probe, Role};
pub use stability::{End, Interval, IntervalSet};
pub use stencil::points_of_order;
pub use template::Template;
