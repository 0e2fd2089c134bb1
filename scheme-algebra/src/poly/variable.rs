//! The variables of polynomials.

use std::sync::{Mutex, PoisonError};

/// A variable of a [`Poly`](super::Poly).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Var {
    /// The Courant number `a dt/dx`.
    C,
    /// The diffusion number `mu dt/dx^2`.
    D,
    /// The dispersion number `b dt/dx^3`.
    E,
    /// The hyperdiffusion number `nu dt/dx^4`.
    F,
    /// The Courant number along x in two dimensions.
    Cx,
    /// The Courant number along y in two dimensions.
    Cy,
    /// A symbol of a declaration's own, such as `theta`. [`Var::parameter`] makes one.
    Parameter(Parameter),
    /// Stands for `dy d/dy` over `dx d/dx` in a two-dimensional expansion.
    K,
    /// `sin^2(beta/2)`, for a wave of `beta` radians a cell.
    S,
    /// A shift by one cell, or the argument of a time method.
    Z,
}

/// What tells one [`Var::Parameter`] from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Parameter {
    /// It comes first, so that formulas print alike whatever has been derived before them.
    position: u8,
    /// Its place in [`NAMES`]. Unaligned, it leaves a variable small.
    name: [u8; 4],
}

/// Each name that a parameter has had, once.
static NAMES: Mutex<Vec<&'static str>> = Mutex::new(Vec::new());

impl Var {
    /// The parameter of this name, at this position in its declaration's list.
    pub fn parameter(name: &str, position: u8) -> Self {
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let place = names.iter().position(|known| *known == name).unwrap_or_else(|| {
            names.push(name.to_owned().leak());
            names.len() - 1
        });
        Self::Parameter(Parameter { position, name: (place as u32).to_le_bytes() })
    }

    /// The name in formulas.
    pub fn name(self) -> &'static str {
        match self {
            Self::C => "c",
            Self::D => "d",
            Self::E => "e",
            Self::F => "f",
            Self::Cx => "cx",
            Self::Cy => "cy",
            Self::K => "k",
            Self::S => "s",
            Self::Z => "z",
            Self::Parameter(Parameter { name, .. }) => {
                NAMES.lock().unwrap_or_else(PoisonError::into_inner)[u32::from_le_bytes(name) as usize]
            }
        }
    }

    /// The name in generated code, where a parameter's own might be a keyword or that of a local variable.
    #[doc(hidden)]
    pub fn identifier(self) -> String {
        match self {
            Self::Parameter(_) if self.name().is_ascii() => format!("param_{}", self.name().to_lowercase()),
            Self::Parameter(Parameter { position, .. }) => format!("param_{}", position + 1),
            _ => self.name().into(),
        }
    }

    /// A small number that the other variables of a polynomial do not have.
    pub(super) fn index(self) -> u64 {
        match self {
            Self::C => 0,
            Self::D => 1,
            Self::Cx => 2,
            Self::Cy => 3,
            Self::K => 4,
            Self::S => 5,
            Self::Z => 6,
            Self::E => 7,
            Self::F => 8,
            Self::Parameter(Parameter { position, .. }) => 9 + u64::from(position),
        }
    }
}
