//! Factored text for polynomials.

use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::{Poly, Repr, Var, real_roots};
use crate::MAX_OFFSET;

/// An integer times powers of primitive polynomials. Linear factors in one variable are all split off.
pub(crate) struct Factored {
    pub constant: BigInt,
    pub factors: Vec<(Poly, usize)>,
}

impl Factored {
    pub fn new(poly: &Poly) -> Self {
        let content = poly.integer_content();
        let constant = if poly.leads_negative() { -content } else { content };
        let mut factored = Self { constant, factors: Vec::new() };
        factored.split(poly.primitive());
        factored
    }

    fn split(&mut self, poly: Poly) {
        let Some(main) = poly.main_var() else { return };
        let Some(inner) = poly.in_main(main).iter().filter_map(Poly::main_var).max() else {
            return self.split_one_variable(poly, main);
        };
        match [main, inner].into_iter().map(|var| poly.content(var)).find(|content| !content.is_one()) {
            Some(content) => {
                let rest = poly.exact_div(&content);
                self.split(content);
                self.split(rest);
            }
            None => self.factors.extend(poly.square_free_factors()),
        }
    }

    fn split_one_variable(&mut self, mut poly: Poly, var: Var) {
        let line =
            |top: &BigInt, bottom: &BigInt| Poly::powers(var, vec![(-top).into(), bottom.clone().into()]);
        // Most roots are offsets, which are found far sooner by trial than by isolation.
        for root in poly.possible_roots(var, (0..=2 * MAX_OFFSET).flat_map(|size| [size, -size])) {
            self.divide_out(&mut poly, line(&root.into(), &BigInt::one()));
        }
        const LARGEST_DEGREE_SEARCHED: usize = 24;
        if poly.degree(var) <= LARGEST_DEGREE_SEARCHED {
            for root in real_roots(std::slice::from_ref(&poly)).iter().filter_map(|root| root.exact()) {
                self.divide_out(&mut poly, line(root.numer(), root.denom()));
            }
        }
        self.factors.extend(poly.square_free_factors());
    }

    fn divide_out(&mut self, poly: &mut Poly, factor: Poly) {
        let power = poly.divide_out(&factor);
        if power > 0 {
            self.factors.push((factor, power));
        }
    }

    /// The pieces of the product, without its sign.
    pub fn pieces(&self) -> Vec<String> {
        let mut pieces = Vec::new();
        if !self.constant.abs().is_one() || self.factors.is_empty() {
            pieces.push(self.constant.abs().to_string());
        }
        for (factor, power) in &self.factors {
            let base = if factor.monomials().len() > 1 { format!("({factor})") } else { factor.to_string() };
            pieces.push(raised(&base, *power));
        }
        pieces
    }
}

fn raised(base: &str, power: usize) -> String {
    if power == 1 { base.to_owned() } else { format!("{base}^{power}") }
}

impl Poly {
    /// The non-zero terms, highest first.
    fn monomials(&self) -> Vec<(BigInt, Vec<String>)> {
        match &self.0 {
            Repr::Integer(value) if value.is_zero() => Vec::new(),
            Repr::Integer(value) => vec![(value.clone(), Vec::new())],
            Repr::Powers(var, inner) => {
                let mut all = Vec::new();
                for (power, coefficient) in inner.iter().enumerate().rev() {
                    for (value, mut names) in coefficient.monomials() {
                        names.extend((power > 0).then(|| raised(var.name(), power)));
                        all.push((value, names));
                    }
                }
                all
            }
        }
    }
}

/// Expanded, in the order that starts with a plus sign if either does: `c - 1`, but `1 - c`.
impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut terms = self.monomials();
        let Some((last, _)) = terms.last() else {
            return f.write_str("0");
        };
        if self.leads_negative() && last.is_positive() {
            terms.reverse();
        }
        for (i, (value, mut names)) in terms.into_iter().enumerate() {
            if names.is_empty() || !value.abs().is_one() {
                names.insert(0, value.abs().to_string());
            }
            let signs = if i == 0 { ["", "-"] } else { [" + ", " - "] };
            write!(f, "{}{}", signs[usize::from(value.is_negative())], names.join("*"))?;
        }
        Ok(())
    }
}
