//! The questions put to a program, and what its answers show.

use std::f64::consts::TAU;

use super::child::Program;
use super::findings::Flow;
use super::printout::OutputPrecision;
use super::stencil::Response;
use super::{CELLS, distance};
use crate::error::Result;

const FEWEST_DIGITS: i32 = 4;
/// A code that mixes precisions errs by less than this, and a limiter by far more.
const MIXED_PRECISION: f64 = 2e-6;
const GRIDS: [usize; 9] = [16, 24, 32, 48, 64, 96, 128, 192, 256];
const COARSEST: usize = 8;
/// A slope this far below a whole number is credited with it: limited schemes approach from below.
const ORDER_SLACK: f64 = 0.3;
const LONG_RUN_CELLS: usize = 48;
const LONG_RUN_STEPS: usize = 2000;
/// Stable schemes of several levels can amplify a start, but by less than this.
const BOUNDED_GROWTH: f64 = 8.0;

/// Whether the order is measured on finer and finer grids, which takes most of an audit's runs.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Refinement {
    Measure,
    Skip,
}

pub(super) struct Probes<'a> {
    program: &'a Program<'a>,
    precision: OutputPrecision,
    /// Two random fields. They stay well inside 0..1, for the sake of codes that have bounds.
    random_fields: [Vec<f64>; 2],
}

fn spread(field: &[f64]) -> f64 {
    field.iter().map(|value| (value - 0.5).powi(2)).sum::<f64>().sqrt()
}

impl<'a> Probes<'a> {
    /// Finds the program's precision.
    pub fn new(program: &'a Program<'a>, c: f64) -> Result<Self> {
        let mut random = fastrand::Rng::with_seed(1);
        let random_fields: [Vec<_>; 2] =
            [(); 2].map(|()| (0..CELLS).map(|_| 0.25 + random.f64() / 2.0).collect());
        let precision = OutputPrecision::of(&program.advance(c, 1, &random_fields[0])?);
        let mut probes = Self { program, precision, random_fields };
        let after = probes.step(c, &probes.random_fields[0])?;
        if precision.digits < FEWEST_DIGITS {
            return Err(program.failure(&format!(
                "answers with {} significant digits, too few to judge it by; print at least {FEWEST_DIGITS}, and best 17",
                precision.digits
            )));
        }
        probes.precision.is_single |=
            probes.nonlinearity(c, &after)?.is_some_and(|defect| defect < MIXED_PRECISION);
        Ok(probes)
    }

    pub fn precision(&self) -> OutputPrecision {
        self.precision
    }

    fn advance(&self, c: f64, steps: usize, field: &[f64]) -> Result<Vec<f64>> {
        Ok(self.program.advance(c, steps, field)?.values())
    }

    /// One step of tame data, which no scheme may lose.
    fn step(&self, c: f64, field: &[f64]) -> Result<Vec<f64>> {
        let after = self.advance(c, 1, field)?;
        match after.iter().position(|value| !value.is_finite()) {
            None => Ok(after),
            Some(cell) => Err(self.program.failure(&format!(
                "printed {} as value {} of {}, after one step at c = {c} of values between 0 and 1; \
                 look for a division by zero or an unset value",
                after[cell],
                cell + 1,
                field.len()
            ))),
        }
    }

    /// By how much superposition fails, if by more than rounding. The sum has both signs.
    fn nonlinearity(&self, c: f64, after: &[f64]) -> Result<Option<f64>> {
        let mix =
            |a: &[f64], b: &[f64]| -> Vec<_> { a.iter().zip(b).map(|(a, b)| 0.7 * a - 0.9 * b).collect() };
        let expected = mix(after, &self.step(c, &self.random_fields[1])?);
        let defect =
            distance(&self.advance(c, 1, &mix(&self.random_fields[0], &self.random_fields[1]))?, &expected);
        Ok((defect > 4.0 * self.precision.noise(after)).then_some(defect))
    }

    /// By how much the mirrored problem has another answer, if by more than rounding.
    pub fn asymmetry(&self, c: f64) -> Result<Option<f64>> {
        let mirror = |field: &[f64]| -> Vec<_> { field.iter().rev().copied().collect() };
        let forward = self.step(c, &self.random_fields[0])?;
        let defect = distance(&forward, &mirror(&self.step(-c, &mirror(&self.random_fields[0]))?));
        Ok((defect > 4.0 * self.precision.noise(&forward)).then_some(defect))
    }

    /// The mean error of a sine that is advected about a quarter of the way round, unless rounding hides it.
    fn error(&self, c: f64, cells: usize) -> Result<Option<(usize, f64)>> {
        let steps = cells / COARSEST * (2.0 / c.abs()).ceil() as usize;
        let sine = |shift: f64| -> Vec<_> {
            (0..cells).map(|j| 0.5 + 0.4 * (TAU * (j as f64 + 0.3 - shift) / cells as f64).sin()).collect()
        };
        let after = self.advance(c, steps, &sine(0.0))?;
        let error =
            after.iter().zip(sine(c * steps as f64)).map(|(a, b)| (a - b).abs()).sum::<f64>() / cells as f64;
        let floor = 4.0 * self.precision.noise(&[]) + self.precision.epsilon() * steps as f64;
        Ok((error.is_nan() || error > floor)
            .then_some((cells, if error.is_finite() { error } else { f64::MAX })))
    }

    /// The error of a sine on each grid, by its cells.
    fn errors(&self, flow: &Flow) -> Result<Vec<(usize, f64)>> {
        let c = flow.courant;
        let mut errors: Vec<(usize, f64)> = Vec::new();
        // A limiter takes a sine of 16 cells for rough data.
        for cells in GRIDS.into_iter().skip(usize::from(!flow.linear)) {
            let Some(error) = self.error(c, cells)? else { break };
            // In an unstable code, rounding grows until it swamps the error that is sought.
            if matches!(errors[..], [_, .., (_, last)] if error.1 > 2.0 * last) {
                break;
            }
            errors.push(error);
        }
        // Few codes are written for so small a grid, so it is a last resort.
        if errors.len() == 1 && flow.linear {
            errors.splice(..0, self.error(c, COARSEST)?);
        }
        Ok(errors)
    }

    fn stays_bounded(&self, c: f64) -> Result<bool> {
        let field = &self.random_fields[0][..LONG_RUN_CELLS];
        Ok(spread(&self.advance(c, LONG_RUN_STEPS, field)?) <= BOUNDED_GROWTH * spread(field))
    }

    /// Everything that is found at one Courant number.
    pub fn flow(&self, c: f64, refinement: Refinement) -> Result<Flow> {
        let field = &self.random_fields[0];
        let mut flow = Flow::at(c);
        let after = self.step(c, field)?;
        let gain = after.iter().zip(field).map(|(after, before)| after - before).sum::<f64>();
        // Errors of printing mostly cancel in a sum, and a bias in the weights does not.
        flow.conservative = gain.abs() <= self.precision.noise(&after) * CELLS as f64 / 4.0;
        flow.mass_change = gain / field.iter().sum::<f64>();
        flow.linear = self.nonlinearity(c, &after)?.is_none();

        if refinement == Refinement::Measure {
            flow.errors = self.errors(&flow)?;
            if let Some([coarse, fine]) = flow.finest_grids() {
                let slope = (coarse.1.ln() - fine.1.ln()) / (fine.0 as f64 / coarse.0 as f64).ln();
                flow.observed_order = Some(slope);
                flow.order = Some((slope + ORDER_SLACK) as usize);
            }
        }
        if flow.linear {
            let response = Response::new(c, self.program.advance(c, 1, &Response::spike())?, self.precision);
            flow.odd_cells = response.misfits(field, &after);
            let twice = self.advance(c, 2, field)?;
            flow.remembers = distance(&twice, &self.step(c, &after)?) > response.tolerance(&twice);
            if !flow.remembers {
                (flow.stencil, flow.matches) = response.identify()?;
            }
            if !flow.remembers && flow.odd_cells.is_empty() {
                flow.order = flow.stencil.as_ref().map(|stencil| stencil.order).or(flow.order);
                let (amplification, is_stable) = response.amplification();
                flow.amplification = Some(amplification);
                flow.stable = is_stable;
                return Ok(flow);
            }
        }
        flow.stable = self.stays_bounded(c)?;
        Ok(flow)
    }
}
