//! Declare a scheme for `u_t + a u_x = 0`; get exact weights, a fast sweep and a verified order.
//!
//! ```
//! use scheme_core::{Plan, Scheme, scheme, verify::Verifier};
//!
//! #[scheme(old = -3..=2, order = 5, stable = 0..=1)]
//! struct Upwind5;
//!
//! // One step, straight from the type.
//! let mut line = vec![0.0; 100];
//! line[50] = 1.0;
//! Upwind5::step_periodic(0.4, &mut line)?;
//!
//! // Many steps, on SIMD lanes and threads.
//! let scheme = Scheme::of::<Upwind5>()?;
//! Plan::new(&scheme, 0.4).build(line.len())?.advance(&mut line, 249)?;
//! assert!(line[50] > 0.2);
//!
//! assert!(Verifier::new(&scheme).run()?.passed());
//! # Ok::<(), scheme_core::Error>(())
//! ```
//!
//! Throughout, `c = a dt/dx` is the Courant number and `d = mu dt/dx^2` the diffusion number.
//! Schemes are declared for `c >= 0`, and mirrored when they are run with `c < 0`.
//!
//! Unoptimised SIMD code is very slow. For debug builds, set `opt-level = 2` under
//! `[profile.dev]` in your `Cargo.toml`.

mod base;
mod classical;
pub mod emit;
mod engines;
#[doc(hidden)]
pub mod expansion;
mod facade;
mod grid;
mod physics;
pub mod simulation;
mod space;
mod time;
pub mod verify;
pub mod waves;

pub use base::error::Error;
pub use base::extended::Extended;
pub use base::number::{Constant, Float, Number, Real};
pub use base::simd::SimdLevel;
pub use engines::operator::handle::StencilOperator;
pub use engines::operator::plan::OperatorPlan;
pub use engines::periodic::plan::Plan;
pub use engines::periodic::stepper::{LastStep, Stepper};
pub use facade::{characteristics, laws, limiters, measures, methods, ranks, sources, transport};
pub use grid::boundary::Boundary;
pub use ndarray;
pub use scheme_algebra as algebra;
pub use scheme_codegen::{Derivation, LinearEquation, Section, SourceError, StabilityCut, StencilDerivation};
pub use space::scheme::{Declared, Scheme};
pub use space::stencil::DeclaredStencil;

/// Derives a scheme at compile time, and gives its items to the struct that follows.
///
/// | Declaration | Scheme |
/// |---|---|
/// | `old = -3..=2` or `old = [-1, 1]` | explicit, of the highest order on these offsets |
/// | `order = 9` | the same, on the usual points for that order |
/// | `old = ..., new = ..., older = ...` | implicit, or with three time levels |
/// | `space = -2..=2, time = rk3` | the method of lines |
/// | `update = "u[n+1,j] = ..."` or `flux = "..."` | typed in, with `unknowns = [a, b]` to be found |
///
/// Add `diffusion` for weights in `c` and `d`, or `equation = "u_t = mu*u_xx"` for heat, waves, dispersion,
/// hyperdiffusion or a sum of them. A formula may be in `dt` and `dx`, and keep `parameters = [theta]` as symbols.
/// Add `order = p` or `stable = 0..=1` to have a claim
/// checked, `allow_unstable` to keep an unstable scheme, and `test` for a test that verifies it.
///
/// The type gets `ORDER`, `leading_error(c)` and [`Declared`]. An explicit scheme of two levels
/// also gets `flux(c, window)`, `flux_weights(c)` and `step_periodic(c, line)`. In place of `c`,
/// each takes those of `c`, `d`, `e` and `f` that the equation has, and then any parameters.
///
/// ```
/// #[scheme_core::scheme(old = -1..=1)]
/// struct LaxWendroff;
///
/// assert_eq!(LaxWendroff::ORDER, 2);
/// assert_eq!(LaxWendroff::leading_error(0.5), -0.75);
/// assert_eq!(LaxWendroff::flux(0.5, [1.0, 0.0]), 0.375);
/// ```
pub use scheme_derive::scheme;

/// Derives a stencil in space at compile time, and gives its items to the struct that follows.
///
/// | Key | Meaning |
/// |---|---|
/// | `points = -2..=2`, `cells = -2..=2` or `edges = [0, 1, 3, 7]` | the samples: point values, or cell averages |
/// | `slopes = [0]` | first derivatives are given there too |
/// | `derivative = 1`, and `at = 1/2` or `over = 0..1/2` | the target |
/// | `compact = -1..=1`, `alpha = 0.4` | the target's neighbours join the left side, with derived or given weights |
/// | `filter` | the value at 0 without the shortest wave |
/// | `order = 4`, `optimise = 0..=1.1` | a claim; or the order that is kept, and the band of least error |
/// | `uneven` | the weights are found at run time, from positions or widths |
/// | `closures` or `closures = 2` | adds the one-sided rows near each boundary |
/// | `test` | writes a test that measures the order |
///
/// The type gets `ORDER`, `OFFSETS`, `WEIGHTS`, `EXACT_WEIGHTS`, `LEADING_ERROR`, [`DeclaredStencil`] and
/// `apply(u)`, which is inlined and takes any [`Number`]. With `uneven` it has `weights(x)` and `apply(x, u)`.
/// Slopes are one more argument. For a compact stencil `apply` gives the right side, and `COMPACT_WEIGHTS` is
/// the left. A boundary's rows have the same items, as in `apply_lower_0` and `WEIGHTS_UPPER_1`, counted from it.
///
/// ```
/// #[scheme_core::stencil(points = -3/2..=3/2, derivative = 1, order = 4)]
/// struct Staggered;
///
/// assert_eq!(Staggered::EXACT_WEIGHTS, ["1/24", "-9/8", "9/8", "-1/24"]);
/// assert_eq!(Staggered::apply([0.0, 2.0, 4.0, 6.0]), 2.0);
/// ```
pub use scheme_derive::stencil;
