//! Runs at constant velocity on periodic grids.

use super::advance::Advance;
use super::assembly::{BuiltSweep, SweepRequest};
use super::plan::{Plan, Subject};
use super::starter::{self, Starter};
use crate::base::checks::{check_field, check_saved, first_outside};
use crate::base::{Error, Float, Result, debug_by_fields, refuse, zeros};

/// Advances a field. It is built once, from a [`Plan`], and allocates nothing as it steps.
///
/// A scheme with more than two time levels keeps the earlier ones here, so give a stepper the
/// same field each time. It makes its first levels with a one-step stencil of higher order, or for an equation
/// other than advection with the exact step of each Fourier mode. A wave starts from rest, unless it is given an
/// [initial change](Self::set_initial_change).
pub struct Stepper<T> {
    plan: Plan,
    shape: Vec<usize>,
    built: BuiltSweep<T>,
    starter: Option<Starter<T>>,
    /// Levels n-1, n-2 and so on, of which the first `started` exist.
    earlier: Vec<Vec<T>>,
    started: usize,
}

/// How [`Stepper::finish`] took its short step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LastStep {
    /// With the scheme itself.
    Scheme,
    /// With a one-step stencil of higher order, because the scheme has several time levels, or is
    /// unstable or singular on so short a step. Equations other than advection take an exact step of each Fourier
    /// mode, and the wave equation interpolates within a whole step.
    Interpolated,
}

debug_by_fields!(Stepper<T>: plan, shape);

impl Plan {
    /// A stepper for a periodic 1-D grid.
    pub fn build<T: Float>(&self, cells: usize) -> Result<Stepper<T>> {
        self.build_grid(&[cells])
    }

    /// A stepper for a periodic grid with these numbers of cells, x first. The field is stored
    /// with x varying fastest.
    pub fn build_grid<T: Float>(&self, shape: &[usize]) -> Result<Stepper<T>> {
        self.machine.check_grid(shape)?;
        let built = T::in_precision(SweepRequest(self, shape))?;
        let starter = (built.depth > 1).then(|| Starter::new(self, shape)).transpose()?;
        let earlier = (1..built.depth).map(|_| zeros(shape.iter().product())).collect::<Result<_>>()?;
        Ok(Stepper { plan: self.clone(), shape: shape.to_vec(), built, starter, earlier, started: 0 })
    }
}

impl<T: Float> Stepper<T> {
    fn check(&self, field: &[T]) -> Result<()> {
        let cells = self.shape.iter().product();
        let machine = self.plan.machine;
        if field.len() != cells {
            return refuse(format!(
                "the field has {} cells and the stepper {cells}; build one for this field",
                field.len()
            ));
        }
        let threads = machine.threads_for(cells);
        check_field(field, machine.simd, threads)?;
        if let Subject::Method(method) = &self.plan.subject {
            method.check_data(T::as_doubles(field).unwrap_or_default())?;
        }
        let Some(bounds) = self.plan.bounds else { return Ok(()) };
        let [low, high] = bounds.ends();
        first_outside(field, low, high, machine.simd, threads)
            .map_or(Ok(()), |cell| Err(bounds.broken_by(cell, field[cell].to_f64())))
    }

    /// For the wave equation, starts afresh with this `u_t dt` in each cell.
    ///
    /// ```
    /// let scheme = r#"order = 2, equation = "u_tt = a^2*u_xx""#.parse()?;
    /// let mut stepper = scheme_core::Plan::new(&scheme, 0.5).build(4)?;
    /// let mut string = [0.0f64; 4];
    /// stepper.set_initial_change(&[0.25; 4])?;
    /// stepper.advance(&mut string, 8)?;
    /// assert_eq!(string, [2.0; 4]);
    /// # Ok::<(), scheme_core::Error>(())
    /// ```
    pub fn set_initial_change(&mut self, change: &[T]) -> Result<()> {
        self.check(change)?;
        let Some(Starter::Wave(starter)) = &mut self.starter else {
            return refuse("only the wave equation has an initial rate of change; leave it out");
        };
        starter.change = change.to_vec();
        self.started = 0;
        Ok(())
    }

    /// All that it remembers between steps, such as earlier time levels.
    pub fn state(&self) -> Vec<Vec<f64>> {
        if let (Some(Starter::Wave(starter)), 0) = (&self.starter, self.started) {
            return vec![starter.change.iter().map(|value| value.to_f64()).collect()];
        }
        let levels = self.earlier[..self.started]
            .iter()
            .map(|level| level.iter().map(|value| value.to_f64()).collect());
        [self.built.sweep.state()].into_iter().chain(levels).collect()
    }

    /// Goes on, bit for bit, from the [`Self::state`] of a stepper of the same plan. An empty
    /// state makes a declared scheme start afresh.
    pub fn restore(&mut self, state: &[Vec<f64>]) -> Result<()> {
        let levels = state.get(1..).unwrap_or_default();
        if levels.len() > self.earlier.len()
            || levels.iter().any(|level| level.len() != self.earlier[0].len())
        {
            return refuse(
                "the saved time levels do not fit this scheme and grid; go on with those of the first run",
            );
        }
        match (&mut self.starter, state) {
            (Some(Starter::Wave(starter)), [change]) => {
                if !change.is_empty() {
                    check_saved(change, self.shape[0])?;
                }
                starter.change = change.iter().map(|&value| T::from_f64(value)).collect();
            }
            (_, [own, ..]) => self.built.sweep.restore(own)?,
            (_, []) => {}
        }
        for (level, saved) in self.earlier.iter_mut().zip(levels) {
            level.iter_mut().zip(saved).for_each(|(to, &from)| *to = T::from_f64(from));
        }
        self.started = levels.len();
        Ok(())
    }

    fn check_result(&self, field: &[T]) -> Result<()> {
        let limit = T::from_f64(T::LIMIT);
        let machine = self.plan.machine;
        let lost = self.built.may_blow_up.then(|| first_outside(field, -limit, limit, machine.simd, 1));
        lost.flatten().map_or(Ok(()), |cell| Err(Error::BlewUp(cell)))
    }

    /// Takes `steps` steps in place. One call for many steps is much faster than many calls.
    ///
    /// # Errors
    /// If the field has another size, or a value that is not finite, it is left as it was. An
    /// unstable run that overflows ends in [`Error::BlewUp`].
    pub fn advance(&mut self, field: &mut [T], mut steps: u64) -> Result<()> {
        self.check(field)?;
        while let Some(starter) =
            self.starter.as_mut().filter(|_| steps > 0 && self.started < self.earlier.len())
        {
            self.earlier.rotate_right(1);
            self.earlier[0].copy_from_slice(field);
            starter.step(field, self.earlier[..=self.started].get(1));
            self.started += 1;
            steps -= 1;
        }
        self.built.sweep.advance(field, &mut self.earlier, steps);
        self.check_result(field)
    }

    /// Ends a run with a stable step of `fraction` times the usual length, from 0 to 1.
    pub fn finish(self, field: &mut [T], fraction: f64) -> Result<LastStep> {
        self.finish_and_save(field, fraction).map(|(how, _)| how)
    }

    /// The same, with the [`Self::state`] from which another stepper of this plan can go on.
    pub(crate) fn finish_and_save(
        mut self,
        field: &mut [T],
        fraction: f64,
    ) -> Result<(LastStep, Vec<Vec<f64>>)> {
        self.check(field)?;
        if !(0.0..=1.0).contains(&fraction) {
            return refuse(format!(
                "a last step of {fraction} times the usual length is not short; use 0 to 1"
            ));
        }
        if matches!(self.starter, Some(Starter::Wave(_))) {
            self.advance(field, 1)?;
            if let Some(Starter::Wave(starter)) = &mut self.starter {
                starter.go_back(field, &self.earlier[0], fraction);
            }
            self.started = 0;
            return Ok((LastStep::Interpolated, self.state()));
        }
        let plan = Plan {
            numbers: self.plan.numbers.times(fraction),
            courant_y: self.plan.courant_y * fraction,
            ..self.plan.clone()
        };
        // The old sweep's buffers are freed before the new one's are made.
        self.built.sweep = Box::new(Idle);
        self.starter = None;
        self.earlier = Vec::new();
        let (mut sweep, how) = match T::in_precision(SweepRequest(&plan, &self.shape)) {
            Ok(built) if built.depth == 1 => (built.sweep, LastStep::Scheme),
            Ok(_) | Err(Error::Unstable(_) | Error::Singular(_)) => {
                (starter::build(&plan, &self.shape)?, LastStep::Interpolated)
            }
            Err(error) => return Err(error),
        };
        sweep.advance(field, &mut [], 1);
        self.check_result(field).map(|()| (how, Vec::new()))
    }
}

struct Idle;

impl<T> Advance<T> for Idle {
    fn advance(&mut self, _: &mut [T], _: &mut [Vec<T>], _: u64) {}
}
