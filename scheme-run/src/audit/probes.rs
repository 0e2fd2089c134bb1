//! The questions put to a program, and what its answers show.

use std::f64::consts::TAU;

use super::child::Program;
use super::findings::Flow;
use super::reply::Precision;
use super::stencil::Response;
use crate::error::Result;

/// A prime, so that no loop divides it evenly, with room for offsets up to 128.
pub(super) const CELLS: usize = 257;
const FEWEST_DIGITS: i32 = 4;
/// A code that mixes precisions errs by less than this, and a limiter by far more.
const MIXED_PRECISION: f64 = 2e-6;
const GRIDS: [usize; 9] = [16, 24, 32, 48, 64, 96, 128, 192, 256];
const COARSEST: usize = 8;
/// A slope this far below a whole number is credited with it: limited schemes approach from below.
const ORDER_SLACK: f64 = 0.3;
const LONG_RUN: (usize, usize) = (48, 2000);
/// Stable schemes of several levels can amplify a start, but by less than this.
const BOUNDED_GROWTH: f64 = 8.0;

pub(super) struct Probes<'a> {
    program: &'a Program<'a>,
    precision: Precision,
    /// Two rough lines. They stay well inside 0..1, for the sake of codes that have bounds.
    rough: [Vec<f64>; 2],
}

/// The largest difference, which is infinite if anything is not finite.
pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap }).fold(0.0, f64::max)
}

fn spread(line: &[f64]) -> f64 {
    line.iter().map(|value| (value - 0.5).powi(2)).sum::<f64>().sqrt()
}

impl<'a> Probes<'a> {
    /// Finds the program's precision.
    pub fn new(program: &'a Program<'a>, c: f64) -> Result<Self> {
        let mut random = fastrand::Rng::with_seed(1);
        let rough: [Vec<_>; 2] = [(); 2].map(|()| (0..CELLS).map(|_| 0.25 + random.f64() / 2.0).collect());
        let precision = Precision::of(&program.advance(c, 1, &rough[0])?);
        let mut probes = Self { program, precision, rough };
        let after = probes.step(c, &probes.rough[0])?;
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

    pub fn precision(&self) -> Precision {
        self.precision
    }

    fn advance(&self, c: f64, steps: usize, line: &[f64]) -> Result<Vec<f64>> {
        Ok(self.program.advance(c, steps, line)?.values())
    }

    /// One step of tame data, which no scheme may lose.
    fn step(&self, c: f64, line: &[f64]) -> Result<Vec<f64>> {
        let after = self.advance(c, 1, line)?;
        match after.iter().position(|value| !value.is_finite()) {
            None => Ok(after),
            Some(cell) => Err(self.program.failure(&format!(
                "printed {} as value {} of {}, after one step at c = {c} of values between 0 and 1; \
                 look for a division by zero or an unset value",
                after[cell],
                cell + 1,
                line.len()
            ))),
        }
    }

    /// By how much superposition fails, if by more than rounding. The sum has both signs.
    fn nonlinearity(&self, c: f64, after: &[f64]) -> Result<Option<f64>> {
        let mix =
            |a: &[f64], b: &[f64]| -> Vec<_> { a.iter().zip(b).map(|(a, b)| 0.7 * a - 0.9 * b).collect() };
        let expected = mix(after, &self.step(c, &self.rough[1])?);
        let defect = distance(&self.advance(c, 1, &mix(&self.rough[0], &self.rough[1]))?, &expected);
        Ok((defect > 4.0 * self.precision.noise(after)).then_some(defect))
    }

    /// By how much the mirrored problem has another answer, if by more than rounding.
    pub fn asymmetry(&self, c: f64) -> Result<Option<f64>> {
        let mirror = |line: &[f64]| -> Vec<_> { line.iter().rev().copied().collect() };
        let forward = self.step(c, &self.rough[0])?;
        let defect = distance(&forward, &mirror(&self.step(-c, &mirror(&self.rough[0]))?));
        Ok((defect > 4.0 * self.precision.noise(&forward)).then_some(defect))
    }

    /// The mean error of a sine that is carried about a quarter of the way round, unless rounding hides it.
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

    fn errors(&self, c: f64, is_linear: bool) -> Result<Vec<(usize, f64)>> {
        let mut errors: Vec<(usize, f64)> = Vec::new();
        // A limiter takes a sine of 16 cells for rough data.
        for cells in GRIDS.into_iter().skip(usize::from(!is_linear)) {
            let Some(error) = self.error(c, cells)? else { break };
            // In an unstable code, rounding grows until it swamps the error that is sought.
            if matches!(errors[..], [_, .., (_, last)] if error.1 > 2.0 * last) {
                break;
            }
            errors.push(error);
        }
        // Few codes are written for so short a line, so it is a last resort.
        if errors.len() == 1 && is_linear {
            errors.splice(..0, self.error(c, COARSEST)?);
        }
        Ok(errors)
    }

    fn stays_bounded(&self, c: f64) -> Result<bool> {
        let (cells, steps) = LONG_RUN;
        let line = &self.rough[0][..cells];
        Ok(spread(&self.advance(c, steps, line)?) <= BOUNDED_GROWTH * spread(line))
    }

    /// Everything that is found at one Courant number.
    pub fn flow(&self, c: f64, refines: bool) -> Result<Flow> {
        let (line, mut flow) = (&self.rough[0], Flow::at(c));
        let after = self.step(c, line)?;
        let gain = after.iter().zip(line).map(|(after, before)| after - before).sum::<f64>();
        // Errors of printing mostly cancel in a sum, and a bias in the weights does not.
        flow.conservative = gain.abs() <= self.precision.noise(&after) * CELLS as f64 / 4.0;
        flow.mass_change = gain / line.iter().sum::<f64>();
        flow.linear = self.nonlinearity(c, &after)?.is_none();

        if refines {
            flow.errors = self.errors(c, flow.linear)?;
            if let Some([coarse, fine]) = flow.finest_grids() {
                let slope = (coarse.1.ln() - fine.1.ln()) / (fine.0 as f64 / coarse.0 as f64).ln();
                (flow.observed_order, flow.order) = (Some(slope), Some((slope + ORDER_SLACK) as usize));
            }
        }
        if flow.linear {
            let response = Response::new(c, self.program.advance(c, 1, &Response::spike())?, self.precision);
            flow.odd_cells = response.misfits(line, &after);
            let twice = self.advance(c, 2, line)?;
            flow.remembers = distance(&twice, &self.step(c, &after)?) > response.tolerance(&twice);
            if !flow.remembers {
                (flow.stencil, flow.matches) = response.identify()?;
            }
            if !flow.remembers && flow.odd_cells.is_empty() {
                flow.order = flow.stencil.as_ref().map(|stencil| stencil.order).or(flow.order);
                let (amplification, is_stable) = response.amplification();
                (flow.amplification, flow.stable) = (Some(amplification), is_stable);
                return Ok(flow);
            }
        }
        flow.stable = self.stays_bounded(c)?;
        Ok(flow)
    }
}
