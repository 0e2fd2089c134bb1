//! What is asked of a scheme's file, and the numbers that its routines take.

use scheme_algebra::{Model, Term, Var};
use scheme_codegen::languages::program::{Condition, Expr, Parameter, Shape, Statement};

use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::Bounds;
use crate::space::scheme::Scheme;

/// Which way the flow goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    /// Towards higher cells, as the scheme is declared.
    Forward,
    Mirrored,
}

impl Direction {
    pub fn sign(self) -> i32 {
        if self == Self::Forward { 1 } else { -1 }
    }

    /// What changes sign in a mirror.
    pub fn signed(self, value: Expr) -> Expr {
        if self == Self::Forward { value } else { -value }
    }

    /// Where the cell at this offset from the one upwind of a face lies, in a window of `2 halo` cells round the face.
    pub fn in_window(self, halo: i32, offset: i32) -> i32 {
        if self == Self::Forward { halo - 1 + offset } else { halo - offset }
    }
}

/// A parameter's name is the user's, so it is kept clear of every language's words and of ours.
pub(super) fn argument_name(var: Var) -> String {
    let spelt = |c: char| if c.is_ascii() { c.to_string() } else { format!("u{:x}", u32::from(c)) };
    match var {
        Var::Parameter(..) => format!("p_{}", var.name().chars().map(spelt).collect::<String>()),
        _ => var.name().into(),
    }
}

#[derive(Clone, Copy)]
pub(in crate::emit) struct SchemeSettings<'a> {
    pub scheme: &'a Scheme,
    pub is_single: bool,
    pub limiter: Option<&'a AnyLimiter>,
    pub bounds: Option<Bounds>,
}

impl SchemeSettings<'_> {
    pub(super) fn is_limited(&self) -> bool {
        self.limiter.is_some() || self.bounds.is_some()
    }

    pub(super) fn model(&self) -> Model {
        self.scheme.relation().model()
    }

    /// The name of the array of a flux's weights. `f` may be a number.
    pub(super) fn flux_weights(&self) -> &'static str {
        if self.variables().contains(&Var::F) { "g" } else { "f" }
    }

    pub(super) fn variables(&self) -> &'static [Var] {
        self.model().variables()
    }

    /// Those of the equation, and then the parameters that have no value.
    pub(super) fn numbers(&self) -> impl Iterator<Item = Parameter> + use<> {
        self.scheme.derivation().variables().into_iter().map(|var| (argument_name(var), Shape::Number))
    }

    /// The number whose sign is the direction.
    pub(super) fn mirrored_number(&self) -> Option<Var> {
        self.model().mirrored_term().map(Term::number)
    }

    /// What the number of this name is for the scheme as it is declared.
    pub(super) fn as_declared(&self, name: &str, direction: Direction) -> Expr {
        let is_odd = self.model().terms().any(|term| term.is_odd() && term.number().name() == name);
        if is_odd { direction.signed(Expr::name(name)) } else { Expr::name(name) }
    }

    /// Such as `, for c of either sign`.
    pub(super) fn for_either_sign(&self) -> String {
        self.mirrored_number().map(|var| format!(", for {} of either sign", var.name())).unwrap_or_default()
    }

    /// The statements for whichever direction the numbers give.
    pub(super) fn by_direction(&self, branch: impl Fn(Direction) -> Vec<Statement>) -> Vec<Statement> {
        let Some(number) = self.mirrored_number() else { return branch(Direction::Forward) };
        let is_forward = Condition::NotNegative(Expr::name(number.name()));
        vec![Statement::If(is_forward, [Direction::Forward, Direction::Mirrored].map(branch))]
    }
}
