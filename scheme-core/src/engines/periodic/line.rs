//! Puts together the sweep of a declared scheme along a periodic line.

use num_traits::{One, Signed};
use scheme_algebra::Rational;
use scheme_algebra::rational::to_f64;

use super::advance::Advance;
use super::corrected::{Corrected, upwind_form};
use super::limited::Limited;
use super::linear::Linear;
use super::plan::Plan;
use super::tiling::{TileStep, Tiling};
use crate::base::error::{Error, Result, refuse};
use crate::base::number::Float;
use crate::space::limiters::any::{AnyLimiter, Fitted};
use crate::space::scheme::Scheme;

/// A sweep whose every step also moves the field by whole cells. The two commute.
struct Shifted<T> {
    sweep: Tiling<T>,
    cells: u128,
}

impl<T: Float> Advance<T> for Shifted<T> {
    fn advance(&mut self, field: &mut [T], earlier: &mut [Vec<T>], steps: u64) {
        self.sweep.advance(field, earlier, steps);
        field.rotate_right((self.cells * u128::from(steps) % field.len() as u128) as usize);
    }
}

impl Scheme {
    /// A step as whole cells and the numbers that are left. Only a long step has whole cells.
    pub(crate) fn split_step(&self, numbers: &[Rational]) -> (f64, Vec<Rational>) {
        let mut rest = numbers.to_vec();
        rest[0] = numbers[0].fract();
        let is_stable = |numbers| self.relation().is_stable_at(numbers);
        if numbers[0] > Rational::one() && self.takes_long_steps() && !is_stable(numbers) && is_stable(&rest)
        {
            return (to_f64(&numbers[0].trunc()), rest);
        }
        (0.0, numbers.to_vec())
    }

    fn linear<T: Float>(&self, numbers: &[Rational], cells: usize, plan: &Plan) -> Result<Linear<T>> {
        Linear::new(&self.table(numbers)?, cells, plan.machine.simd).ok_or_else(|| {
            let step = self.spell(numbers);
            Error::Singular(format!(
                "the implicit system is singular at {step} on {cells} cells; change the step or the number of cells"
            ))
        })
    }

    /// Whether it keeps data that are not negative so, by the test of Steinle (1993), section 5.2.
    fn is_positive_at(&self, numbers: &[Rational]) -> Result<bool> {
        let weights = self.weights(numbers)?;
        Ok(weights.iter().all(|(point, weight)| match (point.level, point.x) {
            (1, 0) => weight.is_positive(),
            (1, _) => !weight.is_positive(),
            _ => !weight.is_negative(),
        }))
    }
}

impl Plan {
    /// The limiter, or what stands in for one if there are only bounds.
    pub(super) fn limiting(&self) -> Option<AnyLimiter> {
        self.limiter.clone().or_else(|| self.bounds.map(|_| AnyLimiter::unlimited()))
    }

    fn tile_step<T: Float>(
        &self,
        scheme: &Scheme,
        numbers: &[Rational],
        cells: usize,
        whole: &mut f64,
    ) -> Result<Box<dyn TileStep<T>>> {
        let Some(limiter) = self.limiting() else {
            return Ok(Box::new(scheme.linear(numbers, cells, self)?));
        };
        let (c, d, table) = (to_f64(&numbers[0]), self.diffusion, scheme.table(numbers)?);
        match limiter.fit(scheme, d != 0.0)? {
            Fitted::Local(kernels) => {
                let shift = if c > 1.0 { c.floor() } else { 0.0 };
                if shift > 0.0 && (scheme.relation().depth() > 1 || shift > scheme_algebra::MAX_OFFSET.into())
                {
                    return refuse(format!(
                        "this scheme cannot be limited at c = {c}; use a Courant number of at most 1"
                    ));
                }
                limiter.check_step(scheme, c - shift, d)?;
                *whole += shift;
                Ok(Box::new(Limited::new(&table, shift as i32, [c - shift, d], kernels, self.bounds)))
            }
            Fitted::Fct(fct) => {
                let low = match &fct.low {
                    None => Linear::new(&upwind_form(&table, c, d)?, cells, self.machine.simd)
                        .expect("it is explicit"),
                    Some(low) => {
                        let own = low.exact_numbers(
                            &[c, d][..if d == 0.0 { low.relation().model().variables().len() } else { 2 }],
                        )?;
                        if low.relation().depth() + scheme.relation().depth() > 2
                            || !low.is_positive_at(&own)?
                        {
                            return refuse(format!(
                                "the low order scheme must be positive at {}, and both schemes must have two time levels; leave it to be upwinding",
                                low.spell(&own)
                            ));
                        }
                        low.linear(&own, cells, self)?
                    }
                };
                Ok(Box::new(Corrected {
                    high: scheme.linear(numbers, cells, self)?,
                    low,
                    rule: fct.rule,
                    bounds: self.bounds,
                }))
            }
        }
    }

    /// The sweep at `numbers`, with `whole` cells more in each step.
    pub(super) fn line_sweep<T: Float>(
        &self,
        scheme: &Scheme,
        mut whole: f64,
        numbers: &[Rational],
        cells: usize,
    ) -> Result<Box<dyn Advance<T>>> {
        let step = self.tile_step(scheme, numbers, cells, &mut whole)?;
        let sweep = Tiling::new(step, scheme.relation().depth(), cells, self.courant[0] < 0.0, self.machine)?;
        Ok(Box::new(Shifted {
            sweep,
            cells: whole.copysign(self.courant[0]).rem_euclid(cells as f64) as u128,
        }))
    }
}
