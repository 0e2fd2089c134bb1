//! Statements that work out weights from the equation's numbers.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use scheme_algebra::{Poly, Rational, RationalFn, Var};
use scheme_codegen::languages::program::{Builtin, Expr, Statement};

use super::settings::{SchemeSettings, argument_name};
use crate::emit::arithmetic::integer;

/// Brackets nest no deeper than this, which every compiler allows.
const MOST_NESTED: usize = 24;
/// A weight of a higher degree has a formula too long to be of use in a comment.
const MOST_SPELT: usize = 10;

/// The dispersion number, as it is in a mirror if the flow is mirrored.
const ALONG_FLOW: &str = "e_along";

/// Writes weights by Horner's rule, with each coefficient rounded once.
pub(super) struct WeightWriter {
    statements: Vec<Statement>,
    /// The number whose sign is the direction. Weights are written in `x`, which is its size less `origin`.
    mirrored: Option<Var>,
    /// Powers of `c` cancel badly far from zero, so they are taken about the stable interval.
    origin: i32,
    parts: usize,
}

impl WeightWriter {
    pub fn new(settings: SchemeSettings) -> Self {
        let interval = settings.scheme.stable_interval().filter(|_| settings.model().is_transport());
        let origin = interval.map_or(0.0, |(low, _)| low.max(0.0));
        Self { statements: Vec::new(), mirrored: settings.mirrored_number(), origin: origin as i32, parts: 0 }
    }

    /// Adds what `keep` makes of the weight's value, under its exact formula.
    pub fn add(&mut self, weight: &RationalFn, keep: impl FnOnce(Expr) -> Statement) {
        let shift = Poly::var(Var::C) + self.origin.into();
        let [top, bottom] =
            [weight.numerator(), weight.denominator()].map(|poly| poly.substitute(Var::C, &shift));
        let is_whole = weight.as_constant().is_some_and(|value| value.is_integer());
        if !is_whole && top.total_degree().max(bottom.total_degree()) <= MOST_SPELT {
            self.statements.push(Statement::Comment(weight.to_string()));
        }
        let value = match bottom.as_integer() {
            Some(divisor) => self.polynomial(&top, divisor),
            None => {
                // Both are scaled alike where their integers would overflow `f32`.
                let scale = BigInt::one() << bottom.bits().saturating_sub(64);
                self.polynomial(&top, &scale) / self.polynomial(&bottom, &scale)
            }
        };
        self.statements.push(keep(value));
    }

    fn polynomial(&mut self, poly: &Poly, divisor: &BigInt) -> Expr {
        let Some(var) = poly.main_var() else {
            return Expr::Constant(Rational::new(
                poly.as_integer().cloned().unwrap_or_default(),
                divisor.clone(),
            ));
        };
        let x = Expr::name(match var {
            _ if Some(var) == self.mirrored => "x".into(),
            Var::E => ALONG_FLOW.into(),
            _ => argument_name(var),
        });
        let mut sum = None;
        for (count, coefficient) in poly.coefficients(var).iter().rev().enumerate() {
            let term = self.polynomial(coefficient, divisor);
            let Some(mut inner) = sum.take() else {
                sum = Some(term);
                continue;
            };
            if count % MOST_NESTED == 0 {
                self.parts += 1;
                let name = format!("part{}", self.parts);
                self.statements.push(Statement::Let(name.clone(), inner));
                inner = Expr::name(name);
            }
            let (is_negative, size) = match inner {
                Expr::Constant(value) => (value.is_negative(), Expr::Constant(value.abs())),
                Expr::Negative(size) => (true, *size),
                other => (false, other),
            };
            let product = if size == integer(1) { x.clone() } else { x.clone() * size };
            sum = Some(match (coefficient.is_zero(), is_negative) {
                (true, true) => -product,
                (true, false) => product,
                (false, true) => term - product,
                (false, false) => term + product,
            });
        }
        sum.unwrap_or_else(|| integer(0))
    }

    /// All the statements, for the flow as it is or mirrored, whichever makes it positive.
    pub fn finish(self) -> Vec<Statement> {
        let Some(number) = self.mirrored.map(|var| Expr::name(var.name())) else { return self.statements };
        let speed = Expr::Builtin(Builtin::Abs, vec![number.clone()]);
        let x = if self.origin == 0 { speed } else { speed - integer(self.origin) };
        let e = Expr::name(Var::E.name());
        let along = Expr::IfLess(Box::new([number, integer(0), -e.clone(), e]));
        let is_read =
            |(name, _): &(&str, Expr)| self.statements.iter().any(|statement| statement.reads(name));
        let named = [("x", x), (ALONG_FLOW, along)].into_iter().filter(is_read);
        let named: Vec<_> = named.map(|(name, value)| Statement::Let(name.into(), value)).collect();
        [named, self.statements].concat()
    }
}
