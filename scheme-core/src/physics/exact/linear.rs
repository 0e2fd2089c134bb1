//! Linear equations of constant coefficients on a periodic 1-D grid, which are solved one Fourier mode at a time.

use std::f64::consts::{PI, TAU};
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use num_complex::Complex64;
use rustfft::{Fft, FftPlannerScalar};
use scheme_algebra::Term;

use crate::base::{Float, Result, zeros};

/// The numbers `c`, `d`, `e` and `f` of a length of time, by their terms.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct StepNumbers([f64; 4]);

impl Index<Term> for StepNumbers {
    type Output = f64;

    fn index(&self, term: Term) -> &f64 {
        &self.0[term.derivative() - 1]
    }
}

impl IndexMut<Term> for StepNumbers {
    fn index_mut(&mut self, term: Term) -> &mut f64 {
        &mut self.0[term.derivative() - 1]
    }
}

impl FromIterator<(Term, f64)> for StepNumbers {
    fn from_iter<I: IntoIterator<Item = (Term, f64)>>(given: I) -> Self {
        let mut numbers = Self::default();
        given.into_iter().for_each(|(term, value)| numbers[term] = value);
        numbers
    }
}

impl StepNumbers {
    /// Those of `factor` times as long a time.
    pub fn times(self, factor: f64) -> Self {
        Self(self.0.map(|number| number * factor))
    }

    /// Those that are not 0, lowest derivative first.
    pub fn present(self) -> impl Iterator<Item = (Term, f64)> {
        Term::ALL.iter().copied().zip(self.0).filter(|(_, number)| *number != 0.0)
    }

    /// The logarithm of the factor on a wave of `beta` radians a cell.
    pub fn exponent(self, beta: f64) -> Complex64 {
        let [c, d, e, f] = self.0;
        Complex64::new(-d * beta.powi(2) - f * beta.powi(4), e * beta.powi(3) - c * beta)
    }

    /// The cells that a packet of such waves moves.
    pub fn group_velocity(self, beta: f64) -> f64 {
        self[Term::Advection] - 3.0 * self[Term::Dispersion] * beta.powi(2)
    }
}

/// The steps in which a term of this `number` moves a wave of `cells` cells by its length, or damps it by a factor e.
pub fn steps_in_period(term: Term, number: f64, cells: f64) -> f64 {
    let turn = if term.is_odd() { 1.0 } else { TAU };
    cells / number / (turn * (TAU / cells).powi(term.derivative() as i32 - 1))
}

/// Multiplies the modes of fields by factors. It allocates nothing once it is built.
pub(crate) struct Propagator {
    transform: Arc<dyn Fft<f64>>,
    modes: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Propagator {
    /// Its memory, in copies of a field of `f64`, where the cells are a prime number. Otherwise it needs half.
    pub const COPIES: usize = 24;

    pub fn new(cells: usize) -> Result<Self> {
        let modes = zeros(cells)?;
        let transform = FftPlannerScalar::new().plan_fft_forward(cells);
        Ok(Self { modes, scratch: zeros(transform.get_inplace_scratch_len())?, transform })
    }

    /// Gives each mode of `field` the first of its `factors` times itself, and the second times that of `other`.
    /// They are asked for waves of 0 to pi radians a cell. A missing or empty `other` is zero.
    pub fn combine<T: Float>(
        &mut self,
        field: &mut [T],
        other: &[T],
        factors: impl Fn(f64) -> [Complex64; 2],
    ) {
        let cells = self.modes.len();
        // One complex transform holds both real fields.
        let others = other.iter().map(|value| value.to_f64()).chain(std::iter::repeat(0.0));
        for ((mode, value), other) in self.modes.iter_mut().zip(&*field).zip(others) {
            *mode = Complex64::new(value.to_f64(), other);
        }
        self.transform.process_with_scratch(&mut self.modes, &mut self.scratch);
        for wave in 0..=cells / 2 {
            let mirror = (cells - wave) % cells;
            let sum = self.modes[wave] + self.modes[mirror].conj();
            let difference = self.modes[wave] - self.modes[mirror].conj();
            let [own, others] = factors(TAU * wave as f64 / cells as f64);
            let mode = (own * sum - Complex64::I * others * difference) / (2.0 * cells as f64);
            // Exchanging the two waves makes the forward transform the inverse one.
            self.modes[wave] = mode.conj();
            self.modes[mirror] = mode;
        }
        self.transform.process_with_scratch(&mut self.modes, &mut self.scratch);
        field.iter_mut().zip(&self.modes).for_each(|(value, mode)| *value = T::from_f64(mode.re));
    }

    /// Solves an equation of first order in time.
    pub fn evolve<T: Float>(&mut self, field: &mut [T], numbers: StepNumbers) {
        self.combine(field, &[], |beta| [numbers.exponent(beta).exp(), Complex64::ZERO]);
    }

    /// Solves the wave equation while its waves travel `c` cells. `change` is `u_t` times that length of time.
    pub fn oscillate<T: Float>(&mut self, field: &mut [T], change: &[T], c: f64) {
        self.combine(field, change, |beta| [(c * beta).cos().into(), sinc(c * beta).into()]);
    }

    /// The same from the field at an equal time before.
    pub fn continue_wave<T: Float>(&mut self, field: &mut [T], before: &[T], c: f64) {
        self.combine(field, before, |beta| [(2.0 * (c * beta).cos()).into(), -Complex64::ONE]);
    }

    /// Makes `later`, a solution of the wave equation a step after `earlier`, into that at a `fraction` of the step.
    pub fn interpolate_wave<T: Float>(&mut self, later: &mut [T], earlier: &[T], c: f64, fraction: f64) {
        self.combine(later, earlier, |beta| {
            let turn = resolved(c * beta);
            [fraction, 1.0 - fraction].map(|share| (share * sinc(share * turn) / sinc(turn)).into())
        });
    }

    /// The same for `u_t` times the whole step.
    pub fn interpolate_change<T: Float>(&mut self, later: &mut [T], earlier: &[T], c: f64, fraction: f64) {
        self.combine(later, earlier, |beta| {
            let turn = resolved(c * beta);
            [(fraction * turn).cos(), -((1.0 - fraction) * turn).cos()]
                .map(|slope| (slope / sinc(turn)).into())
        });
    }
}

fn sinc(angle: f64) -> f64 {
    if angle == 0.0 { 1.0 } else { angle.sin() / angle }
}

/// Two levels say little of a wave that turns by nearly pi between them, so such a wave is taken to change linearly.
fn resolved(turn: f64) -> f64 {
    if turn.abs() <= 0.75 * PI { turn } else { 0.0 }
}
