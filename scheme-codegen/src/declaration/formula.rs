//! Evaluates a typed formula exactly, as a linear combination of grid values.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};
use scheme_algebra::{MAX_OFFSET, Point, Rational, RationalFn, Term, Terms, Var};

use crate::error::{Result, SourceError, suggestion};
use crate::syntax::{Entry, Expr, Kind, Operator, check_length, parse_entries};

const MAX_DEGREE: usize = 64;
const MAX_DENOMINATOR_DEGREE: usize = 16;
const MAX_DIGITS: usize = 120;
const MAX_BITS: u64 = 399;
/// In products of machine words; about a third of a second.
const MAX_WORK: u64 = 6_000_000;
const MAX_UNKNOWNS: usize = 32;
const OLDEST_LEVEL: i32 = -3;

/// What a coefficient multiplies: an unknown or none, and a grid value or none.
type Key = (Option<usize>, Option<Point>);
type Linear = BTreeMap<Key, RationalFn>;

/// Which of the two kinds of formula a text is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Update,
    Flux,
}

#[derive(Default)]
pub(super) struct Evaluator {
    names: HashMap<String, Linear>,
    /// The names of a formula in `dt` and `dx`, each with the variable that it stands for, unless it is 1.
    pub quantities: BTreeMap<String, Option<Var>>,
    /// Where each variable is first used.
    pub variables: BTreeMap<Var, Range<usize>>,
    /// The defined names that have been used.
    pub used: BTreeSet<String>,
    pub dimensions: Option<usize>,
    /// Whether `d` is a variable, even before it is used.
    pub has_diffusion: bool,
    work: u64,
}

fn scalar(value: RationalFn) -> Linear {
    if value.is_zero() { Linear::new() } else { Linear::from([((None, None), value)]) }
}

fn as_scalar(value: &Linear) -> Option<RationalFn> {
    value
        .keys()
        .all(|key| *key == (None, None))
        .then(|| value.values().next().cloned().unwrap_or_else(RationalFn::zero))
}

fn too_large(span: &Range<usize>) -> SourceError {
    let limit =
        format!("degree {MAX_DEGREE} ({MAX_DENOMINATOR_DEGREE} in a denominator) and {MAX_DIGITS} digits");
    SourceError::new(span, format!("this grows past the limit of {limit}; simplify it"))
}

fn decimal(text: &str, span: &Range<usize>) -> Result<Rational> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let exponent =
        exponent.parse::<i32>().ok().filter(|e| e.unsigned_abs() as usize + mantissa.len() <= MAX_DIGITS);
    let exponent = exponent.ok_or_else(|| too_large(span))? - fraction.len() as i32;
    let digits: BigInt = format!("{whole}{fraction}").parse().map_err(|_| too_large(span))?;
    Ok(Rational::from(digits) * Rational::from(BigInt::from(10)).pow(exponent))
}

/// The value of an expression that has no variables.
pub(crate) fn constant(expr: &Expr) -> Result<Rational> {
    let value = as_scalar(&Evaluator::default().evaluate(expr)?).and_then(|value| value.as_constant());
    value.ok_or_else(|| expr.error("this must be a number, such as 2, 0.1 or 1/3"))
}

/// The value of an expression that is an offset.
pub(super) fn offset(expr: &Expr) -> Result<i32> {
    let value = constant(expr)?;
    if !value.is_integer() {
        return Err(expr.error("an offset must be a whole number"));
    }
    match value.to_i64().unwrap_or(i64::MAX) {
        near if near.unsigned_abs() <= MAX_OFFSET as u64 => Ok(near as i32),
        _ => Err(expr.error(format!(
            "this offset is past the limit; keep offsets within -{MAX_OFFSET}..={MAX_OFFSET}"
        ))),
    }
}

/// The `k` of an index `letter + k`.
fn index(expr: &Expr, letters: &[&str]) -> Result<i32> {
    let is_letter = |expr: &Expr| expr.name().is_some_and(|name| letters.contains(&name));
    match &expr.kind {
        Kind::Chain(first, rest) if is_letter(first) => match &rest[..] {
            [(Operator::Add, step)] => return offset(step),
            [(Operator::Subtract, step)] => return Ok(-offset(step)?),
            _ => {}
        },
        _ if is_letter(expr) => return Ok(0),
        _ => {}
    }
    Err(expr.error(format!("this index must be `{0}`, or `{0}` plus or minus a whole number", letters[0])))
}

impl Evaluator {
    /// Accounts for an operation on `a` and `b`, and checks the size of its result.
    fn checked(
        &mut self,
        a: &RationalFn,
        b: &RationalFn,
        operation: fn(&RationalFn, &RationalFn) -> RationalFn,
        span: &Range<usize>,
    ) -> Result<RationalFn> {
        let words = RationalFn::words;
        self.work += (words(a) + 4) * (words(b) + 4);
        if [a, b].iter().any(|f| f.denominator().main_var().is_some()) {
            self.work += (words(a) + words(b)).pow(2);
        }
        if self.work > MAX_WORK {
            return Err(SourceError::new(
                span,
                "the formula is past the limit on work by this point; simplify it",
            ));
        }
        let result = operation(a, b);
        let (top, bottom) = (result.numerator(), result.denominator());
        if top.total_degree() > MAX_DEGREE
            || bottom.total_degree() > MAX_DENOMINATOR_DEGREE
            || top.bits().max(bottom.bits()) > MAX_BITS
        {
            return Err(too_large(span));
        }
        Ok(result)
    }

    fn add(
        &mut self,
        mut sum: Linear,
        terms: impl IntoIterator<Item = (Key, RationalFn)>,
        span: &Range<usize>,
    ) -> Result<Linear> {
        for (key, term) in terms {
            let total =
                self.checked(&sum.remove(&key).unwrap_or_else(RationalFn::zero), &term, |a, b| a + b, span)?;
            if !total.is_zero() {
                sum.insert(key, total);
            }
        }
        Ok(sum)
    }

    fn subtract(&mut self, left: Linear, right: Linear, span: &Range<usize>) -> Result<Linear> {
        self.add(left, right.into_iter().map(|(key, term)| (key, -term)), span)
    }

    fn multiply(&mut self, left: &Linear, right: &Linear, span: &Range<usize>) -> Result<Linear> {
        let mut terms = Vec::new();
        for (a_key, a) in left {
            for (b_key, b) in right {
                if a_key.1.is_some() && b_key.1.is_some() {
                    return Err(SourceError::new(
                        span,
                        "this is non-linear in u; a scheme may multiply grid values only by coefficients",
                    ));
                }
                if a_key.0.is_some() && b_key.0.is_some() {
                    return Err(SourceError::new(
                        span,
                        "unknowns must enter linearly; make this product a new unknown",
                    ));
                }
                terms.push((
                    (a_key.0.or(b_key.0), a_key.1.or(b_key.1)),
                    self.checked(a, b, |a, b| a * b, span)?,
                ));
            }
        }
        self.add(Linear::new(), terms, span)
    }

    fn inverse(value: &Linear, expr: &Expr) -> Result<Linear> {
        let divisor = as_scalar(value).ok_or_else(|| {
            expr.error("dividing by this is non-linear; divide only by coefficients, not by u or an unknown")
        })?;
        Ok(scalar(divisor.inverse().ok_or_else(|| {
            expr.error("this is zero, so the formula divides by zero; correct the divisor")
        })?))
    }

    fn power(&mut self, base: &Expr, exponent: &Expr, span: &Range<usize>) -> Result<Linear> {
        let mut factor = self.evaluate(base)?;
        let count = as_scalar(&self.evaluate(exponent)?)
            .and_then(|value| value.as_constant())
            .filter(Rational::is_integer);
        let count = count.ok_or_else(|| exponent.error("an exponent must be a whole number"))?;
        if count.is_negative() {
            factor = Self::inverse(&factor, base)?;
        }
        let count = count.abs().to_u64().filter(|&count| count <= MAX_BITS).ok_or_else(|| too_large(span))?;
        (0..count).try_fold(scalar(RationalFn::one()), |product, _| self.multiply(&product, &factor, span))
    }

    fn name(&mut self, name: &str, expr: &Expr) -> Result<Linear> {
        const VARIABLES: [Var; 6] = [Var::C, Var::D, Var::E, Var::F, Var::Cx, Var::Cy];
        if let Some(value) = self.names.get(name).cloned() {
            self.used.insert(name.into());
            return self.add(Linear::new(), value, &expr.span);
        }
        let variable = VARIABLES.into_iter().find(|var| var.name() == name).map(Some);
        match self.quantities.get(name).copied().or(variable) {
            Some(Some(var)) => {
                self.variables.entry(var).or_insert(expr.span.clone());
                Ok(scalar(var.into()))
            }
            Some(None) => Ok(scalar(RationalFn::one())),
            None if name == "u" => Err(expr.error("`u` needs its indices, as in u[n,j]")),
            None if let Some(term) = Term::ALL.iter().find(|term| term.coefficient() == name) => {
                Err(expr.error(format!(
                    "unknown name `{name}`; define it first, or as a coefficient write {name}*dt/{}, which is `{}`",
                    term.length_scale(),
                    term.number().name()
                )))
            }
            None => {
                let mut known: Vec<_> =
                    self.names.keys().map(String::as_str).chain(VARIABLES.map(Var::name)).collect();
                known.sort_unstable();
                let remedy = suggestion(name, known);
                let example = match name {
                    "h" => ", as in `h = dx;`",
                    "k" => ", as in `k = dt;`",
                    "r" => ", as in `r = mu*dt/dx^2;`",
                    _ => "",
                };
                Err(expr.error(format!("unknown name `{name}`; define it first{example}, list it in `parameters`, or {remedy}")))
            }
        }
    }

    fn grid_value(&mut self, indices: &[Expr], expr: &Expr) -> Result<Linear> {
        let (time, x, y) = match indices {
            [_, .., last] if index(last, &["n"]).is_ok() => {
                return Err(expr.error("the time index comes first, as in u[n+1,j]"));
            }
            [time, x] => (time, index(x, &["j", "i"])?, 0),
            [time, x, y] => (time, index(x, &["i"])?, index(y, &["j"])?),
            _ => return Err(expr.error("write a grid value as u[n,j], or in two dimensions as u[n,i,j]")),
        };
        if *self.dimensions.get_or_insert(indices.len() - 1) != indices.len() - 1 {
            return Err(
                expr.error("this has another number of indices than the values before it; use one kind")
            );
        }
        let level = index(time, &["n"])?;
        if !(OLDEST_LEVEL..=1).contains(&level) {
            return Err(time.error("a formula may use the levels n+1 down to n-3; renumber them"));
        }
        Ok(Linear::from([((None, Some(Point::in_plane(level, x, y))), RationalFn::one())]))
    }

    fn evaluate(&mut self, expr: &Expr) -> Result<Linear> {
        match &expr.kind {
            Kind::Number(text) => Ok(scalar(decimal(text, &expr.span)?.into())),
            Kind::Name(name) => self.name(name, expr),
            Kind::Index(name, indices) if name == "u" => self.grid_value(indices, expr),
            Kind::Negated(inner) => {
                let value = self.evaluate(inner)?;
                self.subtract(Linear::new(), value, &expr.span)
            }
            Kind::Power(base, exponent) => self.power(base, exponent, &expr.span),
            Kind::Chain(first, rest) => {
                rest.iter().try_fold(self.evaluate(first)?, |left, (operator, operand)| {
                    let (right, span) = (self.evaluate(operand)?, first.span.start..operand.span.end);
                    match operator {
                        Operator::Add => self.add(left, right, &operand.span),
                        Operator::Subtract => self.subtract(left, right, &operand.span),
                        Operator::Multiply => self.multiply(&left, &right, &span),
                        Operator::Divide => self.multiply(&left, &Self::inverse(&right, operand)?, &span),
                        Operator::Equal => {
                            Err(expr.error("a scheme cannot compare values; write an equation with one `=`"))
                        }
                        _ => Err(expr.error("a scheme cannot compare values; use only + - * / ^")),
                    }
                })
            }
            Kind::Index(name, _) if !["c", "d"].contains(&name.as_str()) && !self.names.contains_key(name) => {
                Err(expr.error(format!("the field is called `u`; write that for `{name}`")))
            }
            Kind::List(_) | Kind::Index(..) => Err(expr.error("square brackets hold only the indices of u; use round ones")),
            Kind::Call(name, _) if ["abs", "sign", "max", "min"].contains(&name.as_str()) => Err(expr.error(format!(
                "a scheme has no `{name}`; write it for c >= 0, and a run mirrors it where the flow is negative"
            ))),
            Kind::Call(name, _) if name == "u" => Err(expr.error("the indices of u go in square brackets, as in u[n,j]")),
            Kind::Call(name, _) => {
                Err(expr.error(format!("a scheme has no functions; for a product write `{name}*(...)`")))
            }
            _ => Err(expr.error("a formula is made of numbers, names, grid values u[n,j] and + - * / ^")),
        }
    }

    fn define(&mut self, target: &Expr, value: Linear) -> Result<()> {
        let name = target.name().ok_or_else(|| target.error("only a plain name can be defined"))?;
        let is_variable = self.quantities.contains_key(name)
            || self.variables.keys().any(|var| var.name() == name && self.quantities.is_empty())
            || name == "d" && self.has_diffusion;
        if is_variable
            || ["cx", "cy", "u", "n", "i", "j"].contains(&name)
            || name == "c" && self.quantities.is_empty()
            || self.names.insert(name.into(), value).is_some()
        {
            return Err(target.error(format!("`{name}` already has a meaning; choose another name")));
        }
        Ok(())
    }

    /// The terms that the last statement says are zero.
    fn relation(&mut self, statement: &Entry, form: Form) -> Result<Linear> {
        let span = statement.span();
        let value = self.evaluate(&statement.value)?;
        let terms = match (form, &statement.left) {
            (Form::Update, Some(left)) => {
                let left = self.evaluate(left)?;
                self.subtract(left, value, &span)?
            }
            (Form::Flux, None) if self.dimensions != Some(2) => {
                let behind = |(&(unknown, point), term): (&Key, &RationalFn)| {
                    ((unknown, point.map(|p| Point::new(p.level, p.x - 1))), -term)
                };
                let change = [(1, RationalFn::one()), (0, -RationalFn::one())]
                    .map(|(level, sign)| ((None, Some(Point::new(level, 0))), sign));
                let terms: Vec<_> =
                    value.iter().filter(|(key, _)| key.1.is_some()).map(behind).chain(change).collect();
                self.add(value, terms, &span)?
            }
            (Form::Flux, None) => {
                return Err(SourceError::new(
                    &span,
                    "`flux` is one-dimensional; write this scheme as an `update`",
                ));
            }
            (Form::Flux, Some(_)) => {
                return Err(SourceError::new(
                    &span,
                    "`flux` must end with an expression, the flux through face j+1/2",
                ));
            }
            (Form::Update, None) => {
                return Err(SourceError::new(
                    &span,
                    "`update` must end with an equation, such as u[n+1,j] = ...",
                ));
            }
        };
        if terms.keys().any(|key| key.1.is_none()) {
            return Err(SourceError::new(
                &span,
                "this is not linear in u: it has a term with no grid value; remove that term",
            ));
        }
        // The scheme is later put over one denominator, which must stay within the limits too.
        terms.values().try_fold(RationalFn::one(), |common, term| {
            let missing = self.checked(&common, term, |a, b| a * b, &span)?.denominator().clone();
            let common = self.checked(&common, &missing.into(), |a, b| a * b, &span)?;
            if common.numerator().total_degree() > MAX_DENOMINATOR_DEGREE {
                Err(too_large(&span))
            } else {
                Ok(common)
            }
        })?;
        Ok(terms)
    }

    /// Gives a name to a coefficient.
    pub fn define_scalar(&mut self, name: &Expr, value: RationalFn) -> Result<()> {
        self.define(name, scalar(value))
    }

    /// The terms that have no unknown, and those that each unknown multiplies.
    pub fn formula(
        &mut self,
        statements: &[Entry],
        form: Form,
        unknowns: &[Expr],
    ) -> Result<(Terms, Vec<Terms>)> {
        if let Some(extra) = unknowns.get(MAX_UNKNOWNS) {
            return Err(extra.error(format!("this is past the limit of {MAX_UNKNOWNS} unknowns; use fewer")));
        }
        for (i, unknown) in unknowns.iter().enumerate() {
            self.define(unknown, Linear::from([((Some(i), None), RationalFn::one())]))?;
        }
        let (last, definitions) = statements.split_last().expect("a formula has a statement");
        for definition in definitions {
            let target = definition.left.as_ref().ok_or_else(|| {
                definition.value.error("write `name = expression;` before the last statement")
            })?;
            let value = self.evaluate(&definition.value)?;
            self.define(target, value)?;
        }
        let terms = self.relation(last, form)?;
        let part = |unknown: Option<usize>| -> Terms {
            terms
                .iter()
                .filter(|(key, _)| key.0 == unknown)
                .filter_map(|(key, term)| Some((key.1?, term.clone())))
                .collect()
        };
        Ok((part(None), (0..unknowns.len()).map(Some).map(part).collect()))
    }
}

/// The statements of the quoted formula `text` of `source`. There is at least one.
pub(super) fn statements(source: &str, text: &Expr) -> Result<Vec<Entry>> {
    if text.kind != Kind::Text {
        return Err(text.error("put the formula in quotes"));
    }
    let inside = text.span.start + 1..text.span.end - 1;
    check_length(inside.clone())?;
    let statements = parse_entries(source, inside, ";")?;
    if statements.is_empty() {
        return Err(text.error("the formula is empty; write the scheme in it"));
    }
    Ok(statements)
}
