//! Schemes with unknown coefficients, which the order conditions fix.

use std::collections::BTreeSet;

use num_integer::binomial;
use num_traits::Zero;

use crate::linear_system::LinearSystem;
use crate::model::Heading;
use crate::moments::Moments;
use crate::relation::check_size;
use crate::{Error, Model, Poly, RationalFn, Relation, Terms, Var};

const MAX_TERMS_OF_POWER: u128 = 100_000;

/// The relation `fixed + sum x[i] unknown[i] = 0`, in which the `x[i]` are to be found.
#[derive(Clone, Debug)]
pub struct Template {
    /// The unknowns' terms, and then the fixed ones.
    parts: Vec<Terms>,
}

/// The Taylor series of some terms, applied to the exact solution.
struct Residual {
    points: Vec<Moments>,
    denominator: Poly,
}

impl Template {
    /// A template from the terms that have no unknown, and those that each unknown multiplies.
    pub fn new(fixed: Terms, mut unknown: Vec<Terms>) -> Self {
        unknown.push(fixed);
        Self { parts: unknown }
    }

    fn polynomials(&self) -> impl Iterator<Item = &Poly> {
        self.parts.iter().flat_map(Terms::values).flat_map(|term| [term.numerator(), term.denominator()])
    }

    fn variable_count(&self, model: Model) -> usize {
        let mut variables: BTreeSet<_> = model.variables().iter().copied().collect();
        self.polynomials().for_each(|poly| poly.add_variables(&mut variables));
        variables.len()
    }

    /// Refuses coefficients whose fourth powers, which the modified equation has, could have too many terms.
    fn check_degree(&self, variables: usize) -> Result<(), Error> {
        let degree = self.polynomials().map(Poly::total_degree).max().unwrap_or(0);
        if binomial((4 * degree + variables) as u128, variables as u128) > MAX_TERMS_OF_POWER {
            return Err(Error::TooManyVariables { variables, degree });
        }
        Ok(())
    }

    /// The scheme and the unknowns' values. The order conditions are taken in turn, up to the
    /// first that cannot be met.
    pub fn solve(&self, model: Model) -> Result<(Relation, Vec<RationalFn>), Error> {
        let mut terms: Terms =
            self.parts.iter().flatten().map(|(point, _)| (*point, RationalFn::zero())).collect();
        check_size(terms.keys())?;
        let residual = |part: &Terms, heading: Heading| {
            let denominator = RationalFn::common_denominator(part.values());
            let points = part
                .iter()
                .map(|(point, a)| Moments::new(*point, model, heading).times(a.cleared(&denominator)));
            Residual { points: points.collect(), denominator }
        };
        let of_waves = |&heading| self.parts.iter().map(|part| residual(part, heading)).collect();
        let mut residuals: Vec<Vec<_>> = Heading::of(model).iter().map(of_waves).collect();
        let unknowns = self.parts.len() - 1;
        let mut system = match self.variable_count(model) {
            0..=2 => LinearSystem::new(unknowns),
            count => self.check_degree(count).map(|()| LinearSystem::in_many_variables(unknowns))?,
        };
        // As many conditions as points leave only the zero relation. Without advection, they tell the levels
        // apart only at each multiple of the lowest derivative.
        'orders: for _ in 0..terms.len() * model.leading_term().derivative() {
            if system.solution().is_ok() {
                break;
            }
            let mut trial = system.clone();
            for residuals in &mut residuals {
                if !require_next_order(&mut trial, residuals)? {
                    break 'orders;
                }
            }
            system = trial;
        }
        let values: Vec<_> = system.solution().map_err(Error::Undetermined)?.into_iter().flatten().collect();
        for (i, part) in self.parts.iter().enumerate() {
            for (point, term) in part {
                let term = values.get(i).map_or_else(|| term.clone(), |value| value * term);
                terms.entry(*point).and_modify(|sum| *sum = &*sum + &term);
            }
        }
        Ok((Relation::new(&terms, model)?, values))
    }
}

/// Adds the next order's conditions: one on a line, and one for each mixed derivative in a plane.
fn require_next_order(system: &mut LinearSystem, residuals: &mut [Residual]) -> Result<bool, Error> {
    let next = |residual: &mut Residual| {
        residual.points.iter_mut().map(Moments::next_term).sum::<Poly>().coefficients(Var::K)
    };
    let columns: Vec<_> = residuals.iter_mut().map(next).collect();
    for power in 0..columns.iter().map(Vec::len).max().unwrap_or(0) {
        let entry = |(column, residual): (&Vec<Poly>, &Residual)| {
            column.get(power).map_or_else(RationalFn::zero, |top| RationalFn::new(top, &residual.denominator))
        };
        if !system.require(columns.iter().zip(&*residuals).map(entry).collect())? {
            return Ok(false);
        }
    }
    Ok(true)
}
