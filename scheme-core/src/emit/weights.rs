//! Statements that work out weights from `c` and `d`.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use scheme_algebra::{Poly, Rational, RationalFn, Var};
use scheme_codegen::languages::program::{Expr, Statement};

use crate::space::scheme::Scheme;

/// Brackets nest no deeper than this, which every compiler allows.
const MOST_NESTED: usize = 24;
/// A weight of a higher degree has a formula too long to be of use in a comment.
const MOST_SPELT: usize = 10;

pub(super) fn integer(value: i32) -> Expr {
    Expr::Constant(Rational::from_integer(value.into()))
}

/// Writes weights by Horner's rule, with each coefficient rounded once.
pub(super) struct WeightWriter {
    statements: Vec<Statement>,
    /// Powers of `c` cancel badly far from zero, so they are taken about the stable interval.
    origin: i32,
    parts: usize,
}

impl WeightWriter {
    pub fn new(scheme: &Scheme) -> Self {
        let origin = scheme.stable_interval().map_or(0.0, |(low, _)| low.max(0.0));
        Self { statements: Vec::new(), origin: origin as i32, parts: 0 }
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
        let x = Expr::name(if var == Var::C { "x" } else { var.name() });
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

    /// All the statements, at the Courant number `speed`, which is not negative.
    pub fn at(self, speed: Expr) -> Vec<Statement> {
        let x = if self.origin == 0 { speed } else { speed - integer(self.origin) };
        let is_used = self.statements.iter().any(|statement| statement.any(&|expr| *expr == Expr::name("x")));
        is_used.then(|| Statement::Let("x".into(), x)).into_iter().chain(self.statements).collect()
    }
}
