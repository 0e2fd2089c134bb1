//! The linear equations that schemes solve.

use std::fmt;

use crate::Var;

/// The equation that a scheme solves, which fixes the variables of its weights.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// `u_t + a u_x = 0`, with weights in `c`.
    Advection,
    /// `u_t + a u_x = mu u_xx`, with weights in `c` and `d`.
    Diffusion,
    /// `u_t + a u_x + b u_y = 0`, with weights in `cx` and `cy`.
    Plane,
    /// `u_tt = a^2 u_xx`, with weights in `c`.
    Wave,
    /// Any other terms of `u_t + a u_x + b u_xxx = mu u_xx - nu u_xxxx`. [`Model::of_terms`] makes one.
    Evolution(TermSet),
}

/// The terms of a [`Model::Evolution`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TermSet(u8);

/// A term of `u_t + a u_x + b u_xxx = mu u_xx - nu u_xxxx`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Term {
    /// `a u_x`.
    Advection,
    /// `mu u_xx`.
    Diffusion,
    /// `b u_xxx`.
    Dispersion,
    /// `nu u_xxxx`.
    Hyperdiffusion,
}

impl Term {
    /// From the lowest derivative to the highest.
    pub const ALL: &[Self] = &[Self::Advection, Self::Diffusion, Self::Dispersion, Self::Hyperdiffusion];

    /// The order of its derivative in space.
    pub fn derivative(self) -> usize {
        self as usize + 1
    }

    /// Its coefficient times `dt`, over `dx` to the order of its derivative.
    pub fn number(self) -> Var {
        [Var::C, Var::D, Var::E, Var::F][self as usize]
    }

    /// The usual name of its coefficient.
    pub fn coefficient(self) -> &'static str {
        ["a", "mu", "b", "nu"][self as usize]
    }

    /// What it is called, as in `dispersion`.
    pub fn name(self) -> &'static str {
        ["advection", "diffusion", "dispersion", "hyperdiffusion"][self as usize]
    }

    /// Its sign on the right of `u_t =`.
    pub fn sign(self) -> i32 {
        if self == Self::Diffusion { 1 } else { -1 }
    }

    /// Whether it moves waves, and changes sign in a mirror. The others damp them.
    pub fn is_odd(self) -> bool {
        self.derivative() % 2 == 1
    }

    /// Its derivative, as in `u_xxx`.
    pub fn derivative_name(self) -> String {
        format!("u_{}", "x".repeat(self.derivative()))
    }

    /// `dx` to the order of its derivative, as in `dx^3`.
    pub fn length_scale(self) -> &'static str {
        ["dx", "dx^2", "dx^3", "dx^4"][self as usize]
    }
}

/// The way that waves travel for `c > 0`. Only the wave equation has both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Right,
    Left,
}

impl Heading {
    pub fn of(model: Model) -> &'static [Self] {
        if model == Model::Wave { &[Self::Right, Self::Left] } else { &[Self::Right] }
    }

    pub fn sign(self) -> i32 {
        if self == Self::Right { 1 } else { -1 }
    }
}

/// The numbers of each set of terms, by its bits.
#[rustfmt::skip]
const NUMBERS: [&[Var]; 16] = {
    use Var::{C, D, E, F};
    [
        &[], &[C], &[D], &[C, D], &[E], &[C, E], &[D, E], &[C, D, E],
        &[F], &[C, F], &[D, F], &[C, D, F], &[E, F], &[C, E, F], &[D, E, F], &[C, D, E, F],
    ]
};

impl Model {
    /// The equation of first order in time that has these terms, of which there must be one.
    ///
    /// ```
    /// use scheme_algebra::{Model, Term};
    ///
    /// assert_eq!(Model::of_terms([Term::Diffusion]).unwrap().to_string(), "u_t = mu*u_xx");
    /// assert_eq!(Model::of_terms([Term::Advection]), Some(Model::Advection));
    /// ```
    pub fn of_terms(terms: impl IntoIterator<Item = Term>) -> Option<Self> {
        match terms.into_iter().fold(0, |bits, term| bits | 1 << term as u8) {
            0 => None,
            0b01 => Some(Self::Advection),
            0b11 => Some(Self::Diffusion),
            bits => Some(Self::Evolution(TermSet(bits))),
        }
    }

    /// The variables, in the order in which their numbers are given.
    pub fn variables(self) -> &'static [Var] {
        match self {
            Self::Advection | Self::Wave => &[Var::C],
            Self::Diffusion => &[Var::C, Var::D],
            Self::Plane => &[Var::Cx, Var::Cy],
            Self::Evolution(TermSet(bits)) => NUMBERS[usize::from(bits)],
        }
    }

    /// The term of each variable. The wave equation's is that of its waves. Two dimensions have none.
    pub fn terms(self) -> impl Iterator<Item = Term> + Clone {
        Term::ALL.iter().copied().filter(move |term| self.variables().contains(&term.number()))
    }

    /// The term of the lowest derivative, whose number is the first variable.
    pub fn leading_term(self) -> Term {
        self.terms().next().unwrap_or(Term::Advection)
    }

    /// The term of the highest derivative.
    pub fn highest_term(self) -> Term {
        self.terms().last().unwrap_or(Term::Advection)
    }

    /// The term for whose positive number a scheme is declared. Where that is negative, it is mirrored.
    pub fn mirrored_term(self) -> Option<Term> {
        self.terms().find(|term| term.is_odd())
    }

    /// Whether the equation is its own mirror image, so that a centred stencil gains an order.
    pub fn is_symmetric(self) -> bool {
        self == Self::Wave || self != Self::Plane && self.mirrored_term().is_none()
    }

    /// The order of the derivative in time.
    pub fn time_derivative(self) -> usize {
        if self == Self::Wave { 2 } else { 1 }
    }

    /// The order of the lowest derivative in space. A scheme's order is that of its leading error less this.
    pub fn lowest_derivative(self) -> usize {
        self.leading_term().derivative() * self.time_derivative()
    }

    /// Whether it is advection, with or without diffusion. Only that takes limiters, varying flows and boundaries.
    pub fn is_transport(self) -> bool {
        matches!(self, Self::Advection | Self::Diffusion | Self::Plane)
    }

    /// The two sides of the equation, with these names for its coefficients and this sign for a product.
    #[doc(hidden)]
    pub fn sides<'a>(self, coefficient: impl Fn(Term) -> &'a str, times: &str) -> [String; 2] {
        let product = |term: Term| format!("{}{times}{}", coefficient(term), term.derivative_name());
        match self {
            Self::Plane => [format!("u_t + a{times}u_x + b{times}u_y"), "0".into()],
            Self::Wave => ["u_tt".into(), format!("{}^2{times}u_xx", coefficient(Term::Advection))],
            _ => {
                let (odd, even): (Vec<_>, Vec<_>) = self.terms().partition(|term| term.is_odd());
                let left = odd.into_iter().fold("u_t".to_owned(), |sum, term| sum + " + " + &product(term));
                let right = match even[..] {
                    [] => "0".into(),
                    [Term::Hyperdiffusion] => format!("-{}", product(Term::Hyperdiffusion)),
                    _ => even.into_iter().map(product).collect::<Vec<_>>().join(" - "),
                };
                [left, right]
            }
        }
    }
}

/// The equation, as a declaration's `equation` takes it.
impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.sides(Term::coefficient, "*").join(" = "))
    }
}
