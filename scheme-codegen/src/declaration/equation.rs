//! The `equation` of a declaration.

use std::collections::BTreeMap;
use std::fmt;

use num_traits::Zero;
use scheme_algebra::rational::ratio;
use scheme_algebra::{Model, Term};

use super::formula::constant;
use crate::error::{Result, SourceError, suggestion};
use crate::syntax::{Entry, Expr, Kind, Operator, parse_entries};

const FAMILY: &str = "give any terms of u_t + a*u_x + b*u_xxx = mu*u_xx - nu*u_xxxx, or u_tt = a^2*u_xx";
const DERIVATIVES: [&str; 6] = ["u_t", "u_tt", "u_x", "u_xx", "u_xxx", "u_xxxx"];

/// The equation that a scheme solves, with the names that its declaration has for the coefficients.
///
/// ```
/// use scheme_codegen::Derivation;
///
/// let heat = Derivation::new(r#"old = -1..=1, equation = "u_t = alpha*u_xx""#)?;
/// assert_eq!(heat.equation().to_string(), "u_t = alpha*u_xx");
/// assert_eq!(heat.equation().numbers(), "d = alpha dt/dx^2");
/// # Ok::<(), scheme_codegen::SourceError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinearEquation {
    pub(super) model: Model,
    /// Those of the coefficients that were named.
    pub(super) names: BTreeMap<Term, String>,
    pub(super) origin: Origin,
}

/// How the equation came to be known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// It is advection, with or without diffusion, and the declaration speaks only of `c` and `d`.
    Default,
    Stated,
    /// It is the one that the formula is consistent with.
    Inferred,
}

impl LinearEquation {
    pub(super) fn by_default(model: Model) -> Self {
        Self { model, names: BTreeMap::new(), origin: Origin::Default }
    }

    /// Its terms and numbers.
    pub fn model(&self) -> Model {
        self.model
    }

    /// What the declaration calls a term's coefficient, or else its usual name.
    pub fn coefficient(&self, term: Term) -> &str {
        let is_taken = self.names.values().any(|name| name == term.coefficient());
        self.names.get(&term).map_or(if is_taken { term.name() } else { term.coefficient() }, String::as_str)
    }

    /// Whether the declaration neither states it nor has a formula that implies it, so that it is advection.
    pub fn is_default(&self) -> bool {
        self.origin == Origin::Default
    }

    /// Whether it was found from the formula.
    pub fn is_inferred(&self) -> bool {
        self.origin == Origin::Inferred
    }

    /// What the numbers in the weights stand for, as in `c = a dt/dx and d = mu dt/dx^2`.
    pub fn numbers(&self) -> String {
        if self.model == Model::Plane {
            return "cx = a dt/dx and cy = b dt/dy".into();
        }
        let meaning = |term: Term| {
            let number = term.number().name();
            let aside = if self.names.values().any(|name| name == number) { " (in the weights)" } else { "" };
            format!("{number}{aside} = {} dt/{}", self.coefficient(term), term.length_scale())
        };
        listed(self.model.terms().map(meaning))
    }

    /// What multiplies `eta_q d^q u/dx^q` in the modified equation, as in `mu dx^(q-2)/q!`. With no `q`, it is a symbol.
    #[doc(hidden)]
    pub fn error_factor(&self, q: Option<usize>) -> String {
        let coefficient = self.coefficient(self.model.leading_term());
        let square = if self.model == Model::Wave { "^2" } else { "" };
        let lowest = self.model.lowest_derivative();
        match q {
            Some(q) => format!("{coefficient}{square} dx^{}/{q}!", q - lowest),
            None => format!("{coefficient}{square} dx^(q-{lowest})/q!"),
        }
    }

    /// Its two sides, with `times` between a coefficient and its derivative.
    #[doc(hidden)]
    pub fn sides(&self, times: &str) -> [String; 2] {
        self.model.sides(|term| self.coefficient(term), times)
    }

    /// Reads the quoted `text` of `source`.
    pub(super) fn parse(source: &str, text: &Expr) -> Result<Self> {
        if text.kind != Kind::Text {
            return Err(text.error("write the equation in quotes, as in \"u_t = mu*u_xx\""));
        }
        let inside = text.span.start + 1..text.span.end - 1;
        let stated = |model, names| Self { model, names, origin: Origin::Stated };
        if source[inside.clone()].split_whitespace().eq(Model::Plane.to_string().split_whitespace()) {
            return Ok(stated(Model::Plane, BTreeMap::new()));
        }
        let entries = parse_entries(source, inside, ";")?;
        let mut products = Vec::new();
        match &entries[..] {
            [Entry { left: Some(left), value }] => {
                collect(left, -1, &mut products)?;
                collect(value, 1, &mut products)?;
            }
            _ => return Err(text.error(format!("this must be one equation, with `=`; {FAMILY}"))),
        }
        for (i, product) in products.iter().enumerate() {
            if products[..i].iter().any(|earlier| earlier.derivative == product.derivative) {
                return Err(
                    product.error(format!("`{}` is repeated; give it one coefficient", product.derivative))
                );
            }
        }
        let (in_time, in_space): (Vec<_>, Vec<_>) =
            products.iter().partition(|one| one.derivative.ends_with('t'));
        let rate = match in_time[..] {
            [rate] if rate.factors.is_empty() => rate,
            [rate] => {
                return Err(
                    rate.error("the derivative in time takes no coefficient; divide the equation by it")
                );
            }
            [_, second, ..] => return Err(second.error(format!("this is a second term in time; {FAMILY}"))),
            [] => return Err(text.error(format!("this has no derivative in time; {FAMILY}"))),
        };
        let is_wave = rate.derivative == "u_tt";
        let mut names = BTreeMap::new();
        let mut terms = Vec::new();
        for product in in_space {
            let (term, name) = if is_wave { product.of_wave(rate)? } else { product.of_evolution(rate)? };
            terms.push(term);
            let Some(name) = name else { continue };
            if names.values().any(|taken| taken == name) {
                return Err(
                    product.error(format!("`{name}` is the coefficient of another term; choose a new name"))
                );
            }
            names.insert(term, name.to_owned());
        }
        match Model::of_terms(terms) {
            Some(model) => Ok(stated(if is_wave { Model::Wave } else { model }, names)),
            None => Err(text.error(format!("this has no derivative in space; {FAMILY}"))),
        }
    }
}

impl fmt::Display for LinearEquation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.sides("*").join(" = "))
    }
}

/// Such as `c, d and e`.
pub(crate) fn listed(items: impl Iterator<Item = impl ToString>) -> String {
    let mut items: Vec<_> = items.map(|item| item.to_string()).collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}

/// A derivative times names.
struct Product<'a> {
    whole: &'a Expr,
    /// Once it has been moved to the right of `0 =`.
    sign: i32,
    factors: Vec<&'a str>,
    derivative: &'a str,
}

impl<'a> Product<'a> {
    fn error(&self, message: impl ToString) -> SourceError {
        self.whole.error(message)
    }

    fn of_wave(&self, rate: &Self) -> Result<(Term, Option<&'a str>)> {
        match self.factors[..] {
            _ if self.derivative != "u_xx" || self.sign == rate.sign => {}
            [] => return Ok((Term::Advection, None)),
            [speed, again] if speed == again => return Ok((Term::Advection, Some(speed))),
            _ => {}
        }
        Err(self.error("the only equation in u_tt is the wave equation; write u_tt = a^2*u_xx"))
    }

    fn of_evolution(&self, rate: &Self) -> Result<(Term, Option<&'a str>)> {
        let term = Term::ALL[self.derivative.len() - "u_x".len()];
        if self.factors.len() > 1 {
            return Err(self.error(format!(
                "a coefficient is one name; write {}*{}",
                term.coefficient(),
                self.derivative
            )));
        }
        if -self.sign * rate.sign != term.sign() {
            let usual = Model::of_terms([term]).expect("it has a term");
            let reason = match term.is_odd() {
                true => "a run may give its coefficient either sign",
                false => "with the other sign, short waves grow without bound",
            };
            return Err(self.error(format!("write this term with the sign that it has in {usual}; {reason}")));
        }
        Ok((term, self.factors.first().copied()))
    }

    fn multiply(&mut self, factor: &'a Expr) -> Result<()> {
        match &factor.kind {
            Kind::Negated(inner) => {
                self.sign = -self.sign;
                self.multiply(inner)?;
            }
            Kind::Chain(first, rest) if rest.iter().all(|(operator, _)| *operator == Operator::Multiply) => {
                self.multiply(first)?;
                rest.iter().try_for_each(|(_, next)| self.multiply(next))?;
            }
            Kind::Power(base, exponent)
                if constant(exponent).is_ok_and(|power| power == ratio(2, 1)) && base.name().is_some() =>
            {
                self.multiply(base)?;
                self.multiply(base)?;
            }
            Kind::Name(name) if name == "u" || name.starts_with("u_") => {
                if !self.derivative.is_empty() {
                    return Err(self.error("this is non-linear; a declaration solves a linear equation"));
                }
                self.derivative = name;
            }
            Kind::Name(name) if !["dt", "dx", "n", "i", "j", "x", "t"].contains(&name.as_str()) => {
                self.factors.push(name)
            }
            _ => {
                return Err(factor.error(
                    "a coefficient is one name, as in mu*u_xx; a run gives it its value, as in --set mu=0.1",
                ));
            }
        }
        Ok(())
    }
}

/// Adds the terms of a sum.
fn collect<'a>(sum: &'a Expr, sign: i32, products: &mut Vec<Product<'a>>) -> Result<()> {
    match &sum.kind {
        Kind::Negated(inner) => collect(inner, -sign, products),
        Kind::Chain(first, rest) if matches!(rest[0].0, Operator::Add | Operator::Subtract) => {
            collect(first, sign, products)?;
            rest.iter().try_for_each(|(operator, next)| {
                collect(next, if *operator == Operator::Add { sign } else { -sign }, products)
            })
        }
        Kind::Number(_) if constant(sum)?.is_zero() => Ok(()),
        _ => {
            let mut product = Product { whole: sum, sign, factors: Vec::new(), derivative: "" };
            product.multiply(sum)?;
            match product.derivative {
                "" | "u" => {
                    Err(sum
                        .error("this term has no derivative of u; leave it out, and give a run its --source"))
                }
                known if DERIVATIVES.contains(&known) && products.len() <= DERIVATIVES.len() => {
                    products.push(product);
                    Ok(())
                }
                known if DERIVATIVES.contains(&known) => {
                    Err(sum.error(format!("there are too many terms; {FAMILY}")))
                }
                other if other.len() > "u_xxxx".len() || other.contains('y') => {
                    Err(sum.error(format!("there is no term in `{other}`; {FAMILY}")))
                }
                other => {
                    Err(sum
                        .error(format!("unknown derivative `{other}`; {}", suggestion(other, DERIVATIVES))))
                }
            }
        }
    }
}
