//! An equation as a value, whatever its type.

use std::fmt;
use std::sync::Arc;

use super::equations::{Acoustics, Burgers, Euler, ShallowWater};
use super::kernels::{AlongAxes, Physics};
use super::{Equation, MAX_COMPONENTS};
use crate::error::{Result, refuse};

/// Each built-in equation, with its constants and their defaults.
const BUILT_IN: [(&str, &[(&str, f64)]); 4] = [
    ("burgers", &[]),
    ("acoustics", &[("bulk", 1.0), ("density", 1.0)]),
    ("shallow-water", &[("gravity", 1.0)]),
    ("euler", &[("gamma", 1.4)]),
];

/// A built-in equation or an [`Equation`] of your own, ready to be solved. Cloning is cheap.
#[derive(Clone)]
pub struct System {
    name: String,
    names: Vec<&'static str>,
    primitive_names: Vec<&'static str>,
    pub(super) dimensions: usize,
    pub(super) viscous_dimensions: usize,
    pub(super) vectors: &'static [usize],
    pub(super) positive: &'static [usize],
    pub(super) is_linear: bool,
    pub(super) physics: Arc<dyn Physics>,
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("System").field(&self.name).field(&self.names).finish()
    }
}

fn above(name: &str, value: f64, least: f64) -> Result<f64> {
    if value > least && value.is_finite() {
        return Ok(value);
    }
    refuse(format!("{name} is {value}; it must be a finite number above {least}"))
}

fn no_such_dimension<T>(name: &str, dimensions: usize, most: usize) -> Result<T> {
    refuse(format!("{name} has no form in {dimensions} dimensions; use a grid of 1 to {most} axes"))
}

impl System {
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
            physics: Arc::new(AlongAxes([0, 1, 2].map(|axis| equation.along(axis.min(E::DIMENSIONS - 1))))),
        }
    }

    /// `u_t + (u^2/2)_x + (u^2/2)_y + ... = 0`, on any number of axes.
    #[inline(never)]
    pub fn burgers() -> Self {
        Self::new("burgers", Burgers)
    }

    /// Sound in a medium at rest with this bulk modulus and density. The variables are `p, vx, ...`.
    pub fn acoustics(dimensions: usize, bulk: f64, density: f64) -> Result<Self> {
        let equation = Acoustics::new(above("bulk", bulk, 0.0)?, above("density", density, 0.0)?);
        match dimensions {
            1 => Ok(Self::new::<_, 2>("acoustics", equation)),
            2 => Ok(Self::new::<_, 3>("acoustics", equation)),
            3 => Ok(Self::new::<_, 4>("acoustics", equation)),
            _ => no_such_dimension("acoustics", dimensions, 3),
        }
    }

    /// Shallow water over a level bed. The primitive variables are `h, vx, ...`.
    pub fn shallow_water(dimensions: usize, gravity: f64) -> Result<Self> {
        let equation = ShallowWater { gravity: above("gravity", gravity, 0.0)? };
        match dimensions {
            1 => Ok(Self::new::<_, 2>("shallow-water", equation)),
            2 => Ok(Self::new::<_, 3>("shallow-water", equation)),
            _ => no_such_dimension("shallow-water", dimensions, 2),
        }
    }

    /// An ideal gas with this ratio of specific heats. The primitive variables are `rho, vx, ..., p`.
    pub fn euler(dimensions: usize, gamma: f64) -> Result<Self> {
        let equation = Euler { gamma: above("gamma", gamma, 1.0)? };
        match dimensions {
            1 => Ok(Self::new::<_, 3>("euler", equation)),
            2 => Ok(Self::new::<_, 4>("euler", equation)),
            3 => Ok(Self::new::<_, 5>("euler", equation)),
            _ => no_such_dimension("euler", dimensions, 3),
        }
    }

    /// The names of the built-in equations, each with its constants and their defaults.
    pub fn built_in() -> impl Iterator<Item = (&'static str, &'static [(&'static str, f64)])> {
        BUILT_IN.into_iter()
    }

    /// A built-in equation by name. `constant` is asked for each of its constants; `None` is the default.
    pub fn named(name: &str, dimensions: usize, constant: &dyn Fn(&str) -> Option<f64>) -> Result<Self> {
        let constants = Self::built_in().filter(|entry| entry.0 == name).flat_map(|entry| entry.1);
        let values: Vec<_> = constants.map(|&(key, default)| constant(key).unwrap_or(default)).collect();
        match name {
            "burgers" => Ok(Self::burgers()),
            "acoustics" => Self::acoustics(dimensions, values[0], values[1]),
            "shallow-water" => Self::shallow_water(dimensions, values[0]),
            "euler" => Self::euler(dimensions, values[0]),
            _ => {
                refuse(format!("unknown equation `{name}`; use {}", BUILT_IN.map(|entry| entry.0).join(", ")))
            }
        }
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
        let (name, count) = (&self.name, self.components());
        refuse(format!("a cell of {name} has {count} values, not {}; give one for each variable", cell.len()))
    }

    /// The component that stands in place `k` in a sweep along `axis`.
    pub(super) fn turned(&self, k: usize, axis: usize) -> usize {
        let swapped = |&x: &usize| (k == x).then_some(x + axis).or((k == x + axis).then_some(x));
        self.vectors.iter().find_map(swapped).unwrap_or(k)
    }

    /// Such as `rho = 1, vx = 0, p = -1, but rho and p must be positive`.
    pub(super) fn fault(&self, primitive: &[f64], limit: f64) -> String {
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

/// A number to six digits, for a message.
pub(super) fn brief(value: f64) -> String {
    let rounded: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// Whether `width` components fit from each of `starts` on.
const fn all_fit(starts: &[usize], width: usize, components: usize) -> bool {
    match starts {
        [] => true,
        [first, rest @ ..] => *first + width <= components && all_fit(rest, width, components),
    }
}
