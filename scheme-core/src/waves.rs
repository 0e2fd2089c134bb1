//! What a scheme does to a wave of each length.

mod stencil;

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use scheme_algebra::rational::to_f64;
use scheme_algebra::{Model, Point, Term};

use crate::base::roots::{evaluate, rough_roots};
use crate::base::{Result, refuse};
use crate::physics::exact::linear::StepNumbers;
#[doc(hidden)]
pub use crate::physics::exact::linear::steps_in_period;
use crate::space::scheme::Scheme;
pub use stencil::Response;

/// The physical mode is followed from the longest waves in steps of this many radians a cell.
const STRIDE: f64 = PI / 512.0;
const LONGEST_WAVE: f64 = 1e7;
/// Below this many radians a cell, the wave equation's two modes are told apart by the exact solution.
const NEAR_DOUBLE_ROOT: f64 = 0.01;

/// The fate of one wave. With several time levels it is that of the physical mode.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Wave {
    /// `|G|`, the factor on the amplitude in one step.
    pub amplification: f64,
    /// The factor on the amplitude while the flow travels one wavelength. Where the equation has no flow, it is
    /// while its first term alone would move the wave so far, or damp it by a factor e.
    pub amplitude_response: f64,
    /// The speed of the crests, over the exact one. It is NaN if the equation moves no waves.
    pub phase_speed: f64,
    /// The speed of a packet, likewise.
    pub group_velocity: f64,
}

/// A scheme's response to waves, at one step length. In two dimensions the waves run along x.
///
/// ```
/// use scheme_core::waves::Spectrum;
///
/// let upwind3 = Spectrum::new(&"order = 3".parse()?, &[0.4])?;
/// assert!((upwind3.wave(10.0)?.amplitude_response - 0.918986).abs() < 1e-6);
/// # Ok::<(), scheme_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// The relation: known levels count as they are, the new one negatively.
    terms: Vec<(Point, f64)>,
    depth: usize,
    model: Model,
    numbers: StepNumbers,
}

/// The physical root at `beta` radians a cell, with its argument unwrapped from `beta = 0`.
#[derive(Clone, Copy)]
struct Mode {
    beta: f64,
    factor: Complex64,
    phase: f64,
}

impl Spectrum {
    /// `numbers` are the scheme's own, such as `[c]`, `[c, d]`, `[d]` or `[cx, cy]`. The first must not be 0.
    pub fn new(scheme: &Scheme, numbers: &[f64]) -> Result<Self> {
        let exact = scheme.exact_numbers(numbers)?;
        let weights = scheme.rounded_weights(&exact)?;
        let model = scheme.relation().model();
        if numbers[0] == 0.0 {
            return refuse(match model.leading_term() {
                Term::Advection => {
                    "speeds relative to the flow need a flow; use a Courant number other than 0".into()
                }
                term => {
                    format!("nothing happens to a wave at {} = 0; use another number", term.number().name())
                }
            });
        }
        let others = model.terms().zip(exact.iter().map(to_f64)).skip(1);
        let signed =
            |&(point, weight): &(Point, f64)| (point, if point.level == 1 { -weight } else { weight });
        Ok(Self {
            terms: weights.iter().map(signed).collect(),
            depth: scheme.relation().depth(),
            model,
            numbers: others.chain([(model.leading_term(), numbers[0].abs())]).collect(),
        })
    }

    fn steps_in_period(&self, cells: f64) -> f64 {
        let term = self.model.leading_term();
        steps_in_period(term, self.numbers[term], cells)
    }

    /// The amplification polynomial, differentiated `times` times by `beta`.
    fn polynomial(&self, beta: f64, times: i32) -> Vec<Complex64> {
        let mut coefficients = vec![Complex64::ZERO; self.depth + 1];
        for (point, weight) in &self.terms {
            let offset = f64::from(point.x);
            coefficients[self.depth - (1 - point.level) as usize] +=
                Complex64::new(0.0, offset).powi(times) * Complex64::cis(offset * beta) * weight;
        }
        coefficients
    }

    /// `d ln(G)/d beta`.
    fn slope(&self, mode: Mode) -> Complex64 {
        let [by_factor, by_beta] =
            [0, 1].map(|times| evaluate(&self.polynomial(mode.beta, times), &mode.factor));
        -by_beta.0 / (by_factor.1 * mode.factor)
    }

    fn follow(&self, from: Mode, beta: f64) -> Mode {
        let change = match self.model {
            Model::Wave if beta < NEAR_DOUBLE_ROOT => self.numbers.exponent(beta - from.beta),
            _ => self.slope(from) * (beta - from.beta),
        };
        let change = Some(change).filter(|change| change.norm() < 1.0).unwrap_or_default();
        let distance = |root: &Complex64| (root - from.factor * change.exp()).norm();
        let roots = rough_roots(&self.polynomial(beta, 0));
        let factor = roots.into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default();
        // A factor that passes through zero turns by pi either way; the flow's way is chosen.
        let turn = (factor * from.factor.conj()).arg();
        Mode { beta, factor, phase: from.phase + if turn > PI - 1e-6 { turn - TAU } else { turn } }
    }

    fn modes(&self, betas: impl Iterator<Item = f64>) -> impl Iterator<Item = Mode> {
        betas.scan(Mode { beta: 0.0, factor: Complex64::ONE, phase: 0.0 }, |mode, beta| {
            *mode = self.follow(*mode, beta);
            Some(*mode)
        })
    }

    /// Angles up to `last`: growing in proportion at first, for the sake of large Courant numbers.
    fn path(last: f64) -> impl Iterator<Item = f64> {
        let angles =
            std::iter::successors(Some(TAU / LONGEST_WAVE), |beta| Some(beta + STRIDE.min(beta / 8.0)));
        angles.take_while(move |&beta| beta < last).chain([last])
    }

    /// The wave of `points` cells, 2 or more.
    pub fn wave(&self, points: f64) -> Result<Wave> {
        if !(2.0..=LONGEST_WAVE).contains(&points) {
            return refuse(format!("a wave of {points} cells is out of range; use 2 to {LONGEST_WAVE:e}"));
        }
        let mode = self.modes(Self::path(TAU / points)).last().expect("the path ends at the wave");
        let relative = |speed: f64, exact: f64| if exact == 0.0 { f64::NAN } else { speed / exact };
        Ok(Wave {
            amplification: mode.factor.norm(),
            amplitude_response: mode.factor.norm().powf(self.steps_in_period(points)),
            phase_speed: relative(mode.phase, self.numbers.exponent(mode.beta).im),
            group_velocity: relative(-self.slope(mode).im, self.numbers.group_velocity(mode.beta)),
        })
    }

    /// The fewest cells a wavelength for which this and every longer wave is in error by at most
    /// `error` of its amplitude, after travelling one wavelength. `None` if ten million are too few,
    /// or if rounding hides so small an error.
    pub fn points_per_wavelength(&self, error: f64) -> Option<f64> {
        let excess = |mode: &Mode| {
            let steps = self.steps_in_period(TAU / mode.beta);
            let drift =
                Complex64::new(mode.factor.norm().ln(), mode.phase) - self.numbers.exponent(mode.beta);
            // Two roots that are near each other magnify rounding.
            let nearness = if self.model == Model::Wave { (steps / TAU).max(1.0) } else { 1.0 };
            let rounding = 16.0 * f64::EPSILON * steps * nearness;
            // Far from zero the exponential wraps round, and a wave a whole length behind looks right.
            let seen = ((drift * steps).exp() - 1.0).norm().max((drift * steps).im.abs() / PI);
            if seen < rounding || rounding > 1.0 { 0.0 } else { seen - error }
        };
        let mut good = None;
        for mode in self.modes(Self::path(PI)) {
            if excess(&mode) <= 0.0 {
                good = Some(mode);
                continue;
            }
            let mut good: Mode = good.filter(|good| excess(good) < 0.0)?;
            let mut bad: f64 = mode.beta;
            for _ in 0..40 {
                let middle = self.follow(good, (good.beta + bad) / 2.0);
                if excess(&middle) <= 0.0 { good = middle } else { bad = middle.beta }
            }
            return Some(TAU / good.beta);
        }
        Some(2.0)
    }
}
