//! An equation as a value, whatever its type.

use std::fmt;
use std::sync::Arc;

use super::equation::{Equation, MAX_COMPONENTS};
use super::kernels::{AlongAxes, CompiledEquation};
use crate::base::error::brief;
use crate::base::{Result, refuse};
use crate::space::limiters::any::AnyLimiter;

/// A built-in equation that has exact solutions, or methods of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum KnownLaw {
    Burgers,
    ShallowWater { gravity: f64 },
    Euler { gamma: f64 },
}

/// A built-in equation or an [`Equation`] of your own, ready to be solved. Cloning is cheap.
#[derive(Clone)]
pub struct System {
    name: String,
    names: Vec<&'static str>,
    primitive_names: Vec<&'static str>,
    pub(crate) dimensions: usize,
    pub(crate) viscous_dimensions: usize,
    pub(crate) vectors: &'static [usize],
    pub(crate) positive: &'static [usize],
    pub(crate) is_linear: bool,
    pub(crate) known: Option<KnownLaw>,
    pub(crate) physics: Arc<dyn CompiledEquation>,
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("System").field(&self.name).field(&self.names).finish()
    }
}

impl System {
    /// The most variables that an equation may have.
    pub const MAX_COMPONENTS: usize = MAX_COMPONENTS;

    /// Your own equation. Its kernels are compiled in the crate that calls this.
    pub fn new<E: Equation<N>, const N: usize>(name: &str, equation: E) -> Self {
        const {
            assert!(N >= 1 && N <= MAX_COMPONENTS, "an equation has 1 to 16 components");
            assert!(E::DIMENSIONS >= 1 && E::DIMENSIONS <= 3, "DIMENSIONS must be 1, 2 or 3");
            assert!(all_fit(E::VECTORS, E::DIMENSIONS, N), "each of VECTORS needs DIMENSIONS components");
            assert!(all_fit(E::POSITIVE, 1, N), "each of POSITIVE must be below the number of components");
        }
        Self {
            name: name.into(),
            names: equation.names().into(),
            primitive_names: equation.primitive_names().into(),
            dimensions: E::DIMENSIONS,
            viscous_dimensions: E::VISCOUS_DIMENSIONS,
            vectors: E::VECTORS,
            positive: E::POSITIVE,
            is_linear: E::IS_LINEAR,
            known: None,
            physics: Arc::new(AlongAxes([0, 1, 2].map(|axis| equation.along(axis.min(E::DIMENSIONS - 1))))),
        }
    }

    pub(super) fn known_as(self, law: KnownLaw) -> Self {
        Self { known: Some(law), ..self }
    }

    /// The names that [`Setup::limiter_named`](crate::laws::Setup::limiter_named) knows.
    pub fn limiter_names() -> impl Iterator<Item = &'static str> {
        AnyLimiter::list()
            .into_iter()
            .filter(|limiter| limiter.on_waves().is_some())
            .map(|limiter| limiter.name())
    }

    /// The equation's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of variables.
    pub fn components(&self) -> usize {
        self.names.len()
    }

    /// The names of the conserved variables.
    pub fn conserved_names(&self) -> &[&'static str] {
        &self.names
    }

    /// The names of the primitive variables.
    pub fn primitive_names(&self) -> &[&'static str] {
        &self.primitive_names
    }

    /// Turns one cell's primitive variables into conserved ones.
    ///
    /// # Errors
    /// If there is not one value for each component.
    pub fn cell_to_conserved(&self, cell: &mut [f64]) -> Result<()> {
        self.check_cell(cell).map(|()| self.physics.to_conserved(cell))
    }

    /// The inverse of [`Self::cell_to_conserved`].
    pub fn cell_to_primitive(&self, cell: &mut [f64]) -> Result<()> {
        self.check_cell(cell).map(|()| self.physics.to_primitive(cell))
    }

    /// By how much the waves between two conserved states miss the jumps in the state and in the
    /// flux. For a correct [`Equation::waves`] it is of the size of rounding.
    pub fn wave_error(&self, left: &[f64], right: &[f64]) -> Result<f64> {
        self.check_cell(left).and(self.check_cell(right)).map(|()| self.physics.wave_error(left, right))
    }

    fn check_cell(&self, cell: &[f64]) -> Result<()> {
        if cell.len() == self.components() {
            return Ok(());
        }
        let name = &self.name;
        let count = self.components();
        refuse(format!("a cell of {name} has {count} values, not {}; give one for each variable", cell.len()))
    }

    /// The component that stands in place `k` in a sweep along `axis`.
    pub(crate) fn turned(&self, k: usize, axis: usize) -> usize {
        let swapped = |&x: &usize| (k == x).then_some(x + axis).or((k == x + axis).then_some(x));
        self.vectors.iter().find_map(swapped).unwrap_or(k)
    }

    /// Such as `rho = 1, vx = 0, p = -1, but rho and p must be positive`.
    pub(crate) fn fault(&self, primitive: &[f64], limit: f64) -> String {
        let pairs = self.primitive_names.iter().zip(primitive);
        let values: Vec<_> = pairs.map(|(name, &value)| format!("{name} = {}", brief(value))).collect();
        let positive: Vec<_> = self.positive.iter().map(|&k| self.primitive_names[k]).collect();
        let rule = if self.positive.iter().any(|&k| primitive[k] <= 0.0) {
            format!("{} must be positive", positive.join(" and "))
        } else {
            format!("the variables and wave speeds must be finite and below {limit:.1e} in size")
        };
        format!("{}, but {rule}", values.join(", "))
    }
}

/// Whether `width` components fit from each of `starts` on.
const fn all_fit(starts: &[usize], width: usize, components: usize) -> bool {
    match starts {
        [] => true,
        [first, rest @ ..] => *first + width <= components && all_fit(rest, width, components),
    }
}
