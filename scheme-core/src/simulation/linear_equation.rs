//! Linear equations other than advection: their numbers, their step and their exact solution.

use scheme_algebra::{Model, Term};

use super::problem::Problem;
use crate::base::{Float, Function, Result, refuse};
use crate::engines::periodic::plan::Plan;
use crate::grid::averages::Sampling;
use crate::physics::exact::linear::{Propagator, StepNumbers};
use crate::time::step::{GOOD_COURANT, Pace};

/// A chosen step shrinks by this factor until the scheme accepts it...
pub(super) const SHRINKING: f64 = 0.75;
/// ...this many times at most.
pub(super) const MOST_TRIES: usize = 60;
/// For an exact solution a function is sampled so many times in each cell, which keeps its short waves from
/// passing for long ones...
const SAMPLES_PER_CELL: usize = 16;
/// ...unless that makes more samples than this.
const MOST_SAMPLES: usize = 1 << 18;
/// A number that is a fraction of so small a denominator, but for rounding, is meant to be that fraction.
const MOST_PARTS: u32 = 1000;

/// `mu dt/dx^2` is rounded many times over, and may be meant for the very end of the stable range.
fn as_intended(number: f64) -> f64 {
    let fractions = (1..=MOST_PARTS).map(f64::from).map(|parts| (number * parts).round() / parts);
    fractions
        .into_iter()
        .find(|near| (near - number).abs() <= 8.0 * f64::EPSILON * number.abs())
        .unwrap_or(number)
}

impl Problem {
    /// The equation that its method is for.
    pub(super) fn model(&self) -> Model {
        self.space.scheme().map_or(Model::Advection, |scheme| scheme.relation().model())
    }

    /// The numbers of a unit of time along x. A flow that varies counts as none.
    fn rates(&self) -> StepNumbers {
        let speed = self.pde.velocity.constant().map_or(0.0, |velocity| velocity[0]);
        let coefficients = [speed, self.pde.diffusivity, self.pde.dispersion, self.pde.hyperdiffusivity];
        let rate = |(&term, coefficient): (&Term, f64)| {
            (term, (0..term.derivative()).fold(coefficient, |rate, _| rate / self.grid.spacing(0)))
        };
        Term::ALL.iter().zip(coefficients).map(rate).collect()
    }

    /// Refuses a term that the method lacks. Any method for advection takes diffusion.
    pub(super) fn check_terms(&self) -> Result<()> {
        let model = self.model();
        let is_wave = self.pde.initial_rate.is_some();
        if is_wave != (model == Model::Wave) {
            let wanted = if is_wave { "the wave equation" } else { "not the wave equation" };
            return refuse(format!(
                "the scheme is for {model}, and the problem is {wanted}; declare a scheme for it"
            ));
        }
        let is_covered = |term: Term| {
            model.terms().any(|own| own == term) || model.is_transport() && term <= Term::Diffusion
        };
        match self.rates().present().find(|(term, _)| !is_covered(*term)) {
            Some((term, _)) => refuse(format!(
                "the scheme is for {model}, which has no {}; leave that out of the run, or add the term to the scheme's `equation`",
                term.name()
            )),
            None => Ok(()),
        }
    }

    /// The step and its numbers. A Courant number sets that of the lowest derivative that is present.
    pub(super) fn linear_step(&self, base: &Plan, pace: Pace) -> Result<(f64, StepNumbers)> {
        let rates = self.rates();
        if rates.present().any(|(_, rate)| !rate.is_normal()) {
            return refuse("a coefficient is out of all scale with the cells; rescale it or the domain");
        }
        let step =
            |dt: f64| (dt, rates.present().map(|(term, rate)| (term, as_intended(rate * dt))).collect());
        let Some((first, rate)) = rates.present().next() else {
            return Ok(step(if pace == Pace::Chosen { 1.0 } else { pace.dt(0.0, 0.0)? }));
        };
        let good =
            if first == self.model().leading_term() { self.space.good_courant() } else { GOOD_COURANT };
        let dt = pace.dt(rate.abs(), good)?;
        if pace != Pace::Chosen {
            return Ok(step(dt));
        }
        // A step that is merely stable may be far too long for the higher terms to be followed.
        let longest = rates.present().skip(1).fold(dt, |dt, (_, rate)| dt.min(GOOD_COURANT / rate.abs()));
        let is_stable = |(_, numbers): &(f64, StepNumbers)| base.clone().with_numbers(*numbers).is_stable();
        let mut tries =
            std::iter::successors(Some(longest), |dt| Some(dt * SHRINKING)).take(MOST_TRIES).map(step);
        Ok(tries.find(is_stable).unwrap_or_else(|| step(longest)))
    }

    /// Whether the scheme's weights hold terms besides advection, and the Fourier series solves the problem.
    pub(super) fn has_fourier_solution(&self) -> bool {
        let Self { grid, pde, .. } = self;
        let is_plain =
            grid.is_one_dimensional() && grid.is_periodic() && grid.wet.is_none() && pde.sources.is_empty();
        let is_shift =
            self.model().is_transport() && (self.model() != Model::Diffusion || pde.diffusivity == 0.0);
        is_plain && !is_shift && self.constant_rates().is_some() && self.ranks().count() == 1
    }

    /// The cell values of a function with its origin at each of `count` places in a cell, interleaved.
    fn sliding_values(&self, function: &Function, count: usize) -> Option<Vec<f64>> {
        let mut values = vec![0.0; count * self.grid.cells()];
        for place in 0..count {
            let shift = [-(place as f64) / count as f64, 0.0, 0.0];
            let sampled = self
                .sample_as(function, Sampling { shift, time: 0.0, values: self.space.cell_values() })
                .ok()?;
            values
                .iter_mut()
                .skip(place)
                .step_by(count)
                .zip(sampled)
                .for_each(|(value, sample)| *value = sample);
        }
        Some(values)
    }

    /// The solution from values that lie `count` to a cell.
    fn solved<T: Float>(&self, mut values: Vec<f64>, count: usize, time: f64) -> Option<Vec<T>> {
        let finer =
            |(term, rate): (Term, f64)| (term, rate * time * (count as f64).powi(term.derivative() as i32));
        let numbers: StepNumbers = self.rates().present().map(finer).collect();
        let mut propagator = Propagator::new(values.len()).ok()?;
        match &self.pde.initial_rate {
            Some(rate) => {
                let change: Vec<_> =
                    self.sliding_values(rate, count)?.iter().map(|rate| rate * time).collect();
                propagator.oscillate(&mut values, &change, numbers[Term::Advection]);
            }
            None => propagator.evolve(&mut values, numbers),
        }
        Some(values.into_iter().step_by(count).map(T::from_f64).collect())
    }

    fn has_room_for_series(&self) -> bool {
        self.memory.require::<f64>(self.grid.cells(), Propagator::COPIES + 3).is_ok()
    }

    /// The Fourier series of a function, at a time.
    pub(super) fn series_of_function<T: Float>(&self, function: &Function, time: f64) -> Option<Vec<T>> {
        let count = (MOST_SAMPLES / self.grid.cells()).clamp(1, SAMPLES_PER_CELL);
        self.has_room_for_series().then(|| self.solved(self.sliding_values(function, count)?, count, time))?
    }

    /// The same for the series through these values.
    pub(super) fn series_of_values<T: Float>(&self, values: &[T], time: f64) -> Option<Vec<T>> {
        let fits = values.len() == self.grid.cells() && self.has_room_for_series();
        fits.then(|| self.solved(values.iter().map(|value| value.to_f64()).collect(), 1, time))?
    }
}
