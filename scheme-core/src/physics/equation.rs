//! What the solver needs to know of an equation.

use crate::base::Real;

/// The most components that a system may have.
pub(crate) const MAX_COMPONENTS: usize = 16;

/// One of the waves into which the jump at a face is split.
#[derive(Clone, Copy, Debug)]
pub struct Wave<V, const N: usize> {
    pub(crate) speed: V,
    pub(crate) strength: V,
    pub(crate) vector: [V; N],
}

impl<V: Real, const N: usize> Wave<V, N> {
    /// A wave that carries the jump `strength * vector` at `speed`. Limiters compare the strengths
    /// at neighbouring faces, so scale `vector` by one rule everywhere.
    #[inline(always)]
    pub fn new(speed: V, strength: V, vector: [V; N]) -> Self {
        Self { speed, strength, vector }
    }
}

/// A hyperbolic system `U_t + F(U)_x = 0` of `N` conserved variables.
///
/// Write it for the x axis. The functions run on SIMD vectors, so mark each `#[inline(always)]`,
/// and make constants with [`Real::splat`].
///
/// ```
/// use scheme_core::Real;
/// use scheme_core::laws::{Equation, System, Wave};
///
/// /// Cars that slow down as the road fills.
/// #[derive(Clone)]
/// struct Traffic;
///
/// impl Equation<1> for Traffic {
///     fn names(&self) -> [&'static str; 1] {
///         ["cars"]
///     }
///     #[inline(always)]
///     fn flux<V: Real>(&self, [u]: [V; 1]) -> [V; 1] {
///         [u - u * u]
///     }
///     #[inline(always)]
///     fn speeds<V: Real>(&self, [u]: [V; 1]) -> [V; 2] {
///         [u.splat(1.0) - u - u; 2]
///     }
///     #[inline(always)]
///     fn waves<V: Real>(&self, [left]: [V; 1], [right]: [V; 1]) -> [Wave<V, 1>; 1] {
///         let one = left.splat(1.0);
///         [Wave::new(one - left - right, right - left, [one])]
///     }
/// }
///
/// assert!(System::new("traffic", Traffic).wave_error(&[0.2], &[0.9])? < 1e-15);
/// # Ok::<(), scheme_core::Error>(())
/// ```
pub trait Equation<const N: usize>: Clone + Send + Sync + 'static {
    /// The most axes that a grid may have.
    const DIMENSIONS: usize = 1;
    /// The most axes on which [`Self::viscous_flux`] is the whole of the viscous term.
    const VISCOUS_DIMENSIONS: usize = Self::DIMENSIONS;
    /// Where the x component of each vector, such as the momentum, is. Its others follow it. The
    /// solver swaps them to sweep along y or z, and negates the normal one at a wall.
    const VECTORS: &'static [usize] = &[];
    /// The primitive variables that must stay above 0.
    const POSITIVE: &'static [usize] = &[];
    /// Whether the flux is linear, so that a one-step scheme keeps its order.
    const IS_LINEAR: bool = false;

    /// The names of the conserved variables.
    fn names(&self) -> [&'static str; N];

    /// `F(U)`.
    fn flux<V: Real>(&self, state: [V; N]) -> [V; N];

    /// The slowest and the fastest characteristic speeds, with their signs.
    fn speeds<V: Real>(&self, state: [V; N]) -> [V; 2];

    /// The waves at a face, the slowest first. Their jumps must sum to `right - left`, and their
    /// jumps times their speeds to `F(right) - F(left)`.
    /// [`System::wave_error`](super::system::System::wave_error) measures that.
    fn waves<V: Real>(&self, left: [V; N], right: [V; N]) -> [Wave<V, N>; N];

    /// The names of the primitive variables, in which data are given and shown.
    fn primitive_names(&self) -> [&'static str; N] {
        self.names()
    }

    /// The primitive variables of a state.
    #[inline(always)]
    fn primitive<V: Real>(&self, state: [V; N]) -> [V; N] {
        state
    }

    /// The inverse of [`Self::primitive`].
    #[inline(always)]
    fn conserved<V: Real>(&self, primitive: [V; N]) -> [V; N] {
        primitive
    }

    /// The viscous flux between two cells, for a viscosity and a spacing of 1. By default every
    /// variable diffuses.
    #[inline(always)]
    fn viscous_flux<V: Real>(&self, mut left: [V; N], right: [V; N]) -> [V; N] {
        for k in 0..N {
            left[k] = left[k] - right[k];
        }
        left
    }

    /// The largest diffusivity that a viscosity of 1 gives. It shortens the step.
    #[inline(always)]
    fn diffusivity<V: Real>(&self, state: [V; N]) -> V {
        state[0].splat(1.0)
    }

    /// Numbers with the signs of [`Self::speeds`], if there are cheaper ones. The entropy fix asks
    /// for them at every face.
    #[inline(always)]
    fn speed_signs<V: Real>(&self, state: [V; N]) -> [V; 2] {
        self.speeds(state)
    }

    /// The equation along another axis, if its constants differ there.
    #[must_use]
    fn along(&self, _axis: usize) -> Self {
        self.clone()
    }
}
