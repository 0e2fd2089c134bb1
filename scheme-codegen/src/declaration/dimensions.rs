//! Finds what the names in a textbook's formula stand for, from the dimensions that they must have.
//!
//! Grid values and numbers have no dimension, and the coefficient of the `m`-th derivative has that of
//! `dx^m/dt`. Once every sum is seen to add like to like, `dt` and `dx` may be taken as the units, in which
//! each coefficient is its term's number.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;

use num_traits::{ToPrimitive, Zero};
use scheme_algebra::{Term, Var};

use super::equation::LinearEquation;
use super::formula::constant;
use crate::error::{Result, SourceError};
use crate::syntax::{Entry, Expr, Kind, Operator};

const STEPS: [&str; 2] = ["dt", "Δt"];
const SPACINGS: [&str; 2] = ["dx", "Δx"];
/// Every choice of meanings for so many names is tried.
const MOST_NAMES: usize = 8;

/// What a name that the formula does not define stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Step,
    Spacing,
    Number(Term),
    Coefficient(Term),
    /// `dt`, where the one coefficient is 1 and so is not written.
    ScaledStep(Term),
    /// It has no dimension, and nothing else is known of it.
    Unknown,
}

impl Meaning {
    /// Its value in units of `dt` and `dx`, unless that is 1.
    pub fn variable(self) -> Option<Var> {
        match self {
            Self::Number(term) | Self::Coefficient(term) | Self::ScaledStep(term) => Some(term.number()),
            _ => None,
        }
    }

    /// The powers of length and time.
    fn dimension(self) -> [i64; 2] {
        match self {
            Self::Step => [0, 1],
            Self::Spacing => [1, 0],
            Self::Coefficient(term) => [term.derivative() as i64, -1],
            Self::ScaledStep(term) => [term.derivative() as i64, 0],
            Self::Number(_) | Self::Unknown => [0, 0],
        }
    }
}

/// The power of each free name in a product, by its place in [`Survey::names`]. Zero, which suits any sum, has none.
type Powers = Option<[i64; MOST_NAMES]>;

const NO_DIMENSION: Powers = Some([0; MOST_NAMES]);

#[derive(Default)]
struct Survey<'a> {
    defined: HashMap<&'a str, Powers>,
    /// The free names, each where it is first used.
    names: Vec<(&'a str, &'a Expr)>,
    /// Ratios of terms that must have no dimension, each with the later of its terms.
    ratios: Vec<([i64; MOST_NAMES], Range<usize>)>,
    seen: BTreeSet<[i64; MOST_NAMES]>,
    /// What cannot be followed. It matters only if the formula has `dt` or `dx`.
    obstacle: Option<SourceError>,
    has_steps: bool,
    is_two_dimensional: bool,
}

fn product(a: Powers, b: Powers, power: i64) -> Powers {
    let (a, b) = a.zip(b)?;
    Some(std::array::from_fn(|i| a[i].saturating_add(b[i].saturating_mul(power))))
}

fn unknown_name(name: &str, place: &Expr) -> SourceError {
    place.error(format!(
        "unknown name `{name}`; define it first, or keep it as a symbol with `parameters = [{name}]`"
    ))
}

impl<'a> Survey<'a> {
    fn name(&mut self, name: &'a str, expr: &'a Expr) -> Powers {
        if let Some(powers) = self.defined.get(name) {
            return *powers;
        }
        self.has_steps |= STEPS.contains(&name) || SPACINGS.contains(&name);
        let place = self.names.iter().position(|(known, _)| *known == name).unwrap_or(self.names.len());
        if place == MOST_NAMES {
            self.obstacle.get_or_insert_with(|| unknown_name(name, expr));
            return NO_DIMENSION;
        }
        if place == self.names.len() {
            self.names.push((name, expr));
        }
        Some(std::array::from_fn(|i| i64::from(i == place)))
    }

    fn sum(&mut self, first: Powers, second: Powers, span: &Range<usize>) -> Powers {
        if let Some(ratio) = product(first, second, -1).filter(|ratio| self.seen.insert(*ratio)) {
            self.ratios.push((ratio, span.clone()));
        }
        first.or(second)
    }

    /// The evaluator refuses, in its own words, whatever is not arithmetic.
    fn powers(&mut self, expr: &'a Expr) -> Powers {
        match &expr.kind {
            Kind::Number(_) if constant(expr).is_ok_and(|value| value.is_zero()) => None,
            Kind::Name(name) if name != "u" => self.name(name, expr),
            Kind::Negated(inner) => self.powers(inner),
            Kind::Index(_, indices) => {
                self.is_two_dimensional |= indices.len() > 2;
                NO_DIMENSION
            }
            Kind::Power(base, exponent) => {
                let base = self.powers(base).filter(|&base| Some(base) != NO_DIMENSION);
                let Some(base) = base else { return NO_DIMENSION };
                let power = constant(exponent)
                    .ok()
                    .filter(|power| power.is_integer())
                    .and_then(|power| power.to_i64());
                if power.is_none() {
                    self.obstacle
                        .get_or_insert_with(|| exponent.error("write this exponent as a whole number"));
                }
                product(NO_DIMENSION, Some(base), power.unwrap_or(0))
            }
            Kind::Chain(first, rest) => rest.iter().fold(self.powers(first), |left, (operator, operand)| {
                let right = self.powers(operand);
                match operator {
                    Operator::Multiply => product(left, right, 1),
                    Operator::Divide => product(left, right, -1),
                    _ => self.sum(left, right, &operand.span),
                }
            }),
            _ => NO_DIMENSION,
        }
    }

    fn statement(&mut self, statement: &'a Entry, is_last: bool) {
        match &statement.left {
            Some(target) if !is_last => {
                let value = self.powers(&statement.value);
                self.defined.extend(target.name().map(|name| (name, value)));
            }
            left => {
                let left = left.as_ref().map_or(NO_DIMENSION, |left| self.powers(left));
                let right = self.powers(&statement.value);
                self.sum(left, right, &statement.value.span);
            }
        }
    }

    /// What a name may stand for, the likeliest first.
    fn candidates(&self, name: &str, stated: Option<&LinearEquation>) -> Vec<Meaning> {
        let terms = || Term::ALL.iter().copied();
        if SPACINGS.contains(&name) {
            return vec![Meaning::Spacing];
        }
        if STEPS.contains(&name) {
            let is_alone = self.names.iter().all(|(name, _)| STEPS.contains(name) || SPACINGS.contains(name));
            let is_unnamed = |term: &Term| {
                stated.is_none_or(|equation| {
                    equation.model.variables() == [term.number()] && equation.names.is_empty()
                })
            };
            let scaled = terms().filter(|term| is_alone && is_unnamed(term)).map(Meaning::ScaledStep);
            return [Meaning::Step].into_iter().chain(scaled).collect();
        }
        let mut coefficients: Vec<_> = match stated {
            Some(equation) => {
                equation.model.terms().filter(|term| equation.coefficient(*term) == name).collect()
            }
            None => terms().collect(),
        };
        coefficients.sort_by_key(|term| term.coefficient() != name);
        let number = terms().find(|term| term.number().name() == name).map(Meaning::Number);
        let is_usual = number.is_some()
            || coefficients.first().is_some_and(|term| stated.is_some() || term.coefficient() == name);
        let unknown = (!is_usual).then_some(Meaning::Unknown);
        number.into_iter().chain(coefficients.into_iter().map(Meaning::Coefficient)).chain(unknown).collect()
    }

    /// How many of the sums, from the first on, add like to like.
    fn sound_sums(&self, meanings: &[Meaning]) -> usize {
        let cancels = |ratio: &[i64; MOST_NAMES], base: usize| {
            let parts = meanings
                .iter()
                .zip(ratio)
                .map(|(meaning, &power)| i128::from(meaning.dimension()[base]) * i128::from(power));
            parts.sum::<i128>() == 0
        };
        self.ratios.iter().take_while(|(ratio, _)| cancels(ratio, 0) && cancels(ratio, 1)).count()
    }

    /// The first of the choices of meanings under which the most sums are sound.
    fn best_meanings(&self, stated: Option<&LinearEquation>) -> Vec<Meaning> {
        let extended = |choices: Vec<Vec<Meaning>>, (name, _): &(&str, &Expr)| {
            let candidates = self.candidates(name, stated);
            let with_each = |chosen: &Vec<Meaning>| -> Vec<_> {
                let is_taken =
                    |next: &&Meaning| matches!(next, Meaning::Coefficient(_)) && chosen.contains(next);
                let mut free: Vec<_> = candidates.iter().filter(|next| !is_taken(next)).copied().collect();
                free.extend(free.is_empty().then_some(Meaning::Unknown));
                free.into_iter().map(|next| [chosen, &[next][..]].concat()).collect()
            };
            choices.iter().flat_map(with_each).collect()
        };
        let choices = self.names.iter().fold(vec![Vec::new()], extended);
        let faults = |meanings: &Vec<Meaning>| {
            let unknown = meanings.iter().filter(|meaning| **meaning == Meaning::Unknown).count();
            (self.ratios.len() - self.sound_sums(meanings), unknown)
        };
        choices.into_iter().min_by_key(faults).expect("each name has a candidate")
    }
}

/// The meanings of the names in a formula that has `dt` or `dx`. Another formula has none.
/// `symbols` are its unknowns and parameters.
pub(super) fn meanings<'a>(
    statements: &'a [Entry],
    symbols: impl Iterator<Item = &'a str>,
    stated: Option<&LinearEquation>,
) -> Result<BTreeMap<String, Meaning>> {
    let mut survey =
        Survey { defined: symbols.map(|name| (name, NO_DIMENSION)).collect(), ..Survey::default() };
    for (i, statement) in statements.iter().enumerate() {
        survey.statement(statement, i + 1 == statements.len());
    }
    if !survey.has_steps {
        return Ok(BTreeMap::new());
    }
    let stray = survey.names.iter().find(|(name, _)| !["cx", "cy"].contains(name));
    if let Some((_, place)) = stray.filter(|_| survey.is_two_dimensional) {
        return Err(place.error("a two-dimensional formula is for advection; write it in `cx` and `cy`"));
    }
    if let Some(obstacle) = survey.obstacle.take() {
        return Err(obstacle);
    }
    let meanings = survey.best_meanings(stated);
    let named = || survey.names.iter().zip(&meanings);
    if let Some(((name, place), _)) = named().find(|(_, meaning)| **meaning == Meaning::Unknown) {
        let own = stated.map(|equation| format!("; or name it in the equation, which is {equation}"));
        return Err(SourceError::new(
            &place.span,
            unknown_name(name, place).to_string() + &own.unwrap_or_default(),
        ));
    }
    if let Some((_, span)) = survey.ratios.get(survey.sound_sums(&meanings)) {
        return Err(SourceError::new(
            span,
            "this has other dimensions than the terms beside it; look for a wrong power of dt or dx, or a missing coefficient",
        ));
    }
    Ok(named().map(|((name, _), meaning)| ((*name).to_owned(), *meaning)).collect())
}
