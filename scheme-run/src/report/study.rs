//! What the figures show: each scheme, run at each stop of the slider.

use std::f64::consts::TAU;

use scheme_core::algebra::rational::snap;
use scheme_core::algebra::{Model, Term};
use scheme_core::waves::{Spectrum, Wave, steps_in_period};
use scheme_core::{Plan, Scheme};

pub(super) const PULSE_CELLS: usize = 100;
const GRIDS: [usize; 6] = [8, 16, 32, 64, 128, 256];
/// Smaller errors are mostly rounding.
pub(super) const LEAST_ERROR: f64 = 1e-12;
/// The steps on a grid of a higher derivative grow as a high power of the cells, and are cut short here.
const MOST_STEPS: f64 = 20_000.0;
const POINTS_PER_OCTAVE: i32 = 5;
const OCTAVES: i32 = 5;

/// The values on offer of the first number, such as the Courant number.
pub(super) struct Slider {
    pub stops: Vec<f64>,
    /// The stop at which the page opens.
    pub start: usize,
}

impl Slider {
    /// Evenly spaced stops, which reach a little past 1, and into every scheme's stability range.
    pub fn over(schemes: &[Scheme]) -> Self {
        let ranges: Vec<_> = schemes
            .iter()
            .filter_map(|scheme| Some(scheme.derivation().stable_set().first_positive()?.bounds()))
            .collect();
        let reach = ranges.iter().map(|(low, high)| high.min(low.max(1.0) + 1.0)).fold(0.0, f64::max);
        let is_advective =
            schemes.iter().all(|scheme| scheme.relation().model().leading_term() == Term::Advection);
        let (count, twentieths) = match reach {
            _ if !is_advective && 0.0 < reach && reach <= 0.2 => (25, 0.2),
            _ if !is_advective && 0.0 < reach && reach <= 0.6 => (25, 0.5),
            ..=1.2 => (25, 1.0),
            _ => (40, (reach / 2.0).ceil()),
        };
        let stops: Vec<_> = (1..=count).map(|k| f64::from(k) * (10.0 * twentieths) / 200.0).collect();
        let unstable = |c: f64| ranges.iter().filter(|(low, high)| c <= *low || *high <= c).count();
        let usual = (8.0 / f64::max(twentieths, 1.0)) as usize;
        let start = (0..stops.len()).min_by_key(|&k| (unstable(stops[k]), (k + 1).abs_diff(usual)));
        Self { start: start.unwrap_or(0), stops }
    }

    pub fn top(&self) -> f64 {
        self.stops[self.stops.len() - 1]
    }
}

/// One scheme at one Courant number.
pub(super) struct Study {
    pub number: f64,
    pub is_stable: bool,
    /// By cells a wavelength. There are none at a pole of the weights.
    pub waves: Vec<(f64, Wave)>,
    /// The error of a sine after one lap, by cells, on the grids where it stands above rounding.
    pub errors: Vec<(f64, f64)>,
    /// The pulse after one lap. There is none if the scheme is unstable or singular.
    pub pulse: Vec<f64>,
}

/// A smooth hill and a square wave.
fn pulse() -> Vec<f64> {
    let value = |x: f64| (-400.0 * (x - 0.27).powi(2)).exp() + f64::from((0.6..0.8).contains(&x));
    (0..PULSE_CELLS).map(|j| value((j as f64 + 0.5) / PULSE_CELLS as f64)).collect()
}

/// For how long the pulse is followed: the steps times the number. Advection takes it once round.
fn pulse_duration(model: Model) -> f64 {
    match model.leading_term() {
        Term::Advection => PULSE_CELLS as f64,
        _ => 4.0,
    }
}

/// What the equation makes of the pulse.
pub(super) fn exact_pulse(scheme: &Scheme) -> Vec<f64> {
    let model = scheme.relation().model();
    let mut field = pulse();
    if model.leading_term() != Term::Advection {
        Plan::new(scheme, 1.0).solve_exactly(&mut field, pulse_duration(model)).ok();
    }
    field
}

fn sine_error(plan: &Plan, model: Model, number: f64, cells: usize) -> Option<(f64, f64)> {
    let length = cells as f64;
    let period = steps_in_period(model.leading_term(), number, length);
    // At a whole period, a standing wave's error in phase does not show.
    let wanted = if model == Model::Wave { 1.25 * period } else { period };
    let steps = wanted.ceil();
    if steps > MOST_STEPS && model.leading_term() != Term::Advection {
        return None;
    }
    let mut field: Vec<_> = (0..cells).map(|j| (TAU * j as f64 / length).sin()).collect();
    let mut exact = field.clone();
    plan.solve_exactly(&mut exact, steps).ok()?;
    plan.build(cells).ok()?.advance(&mut field, steps as u64).ok()?;
    let squares: f64 = field.iter().zip(exact).map(|(a, b)| (a - b).powi(2)).sum();
    // Whole steps go a little further, and the error grows in proportion.
    Some((length, (squares / length).sqrt() * wanted / steps))
}

fn stepped_pulse(plan: &Plan, steps: f64) -> Option<Vec<f64>> {
    let mut field = pulse();
    let mut stepper = plan.build(PULSE_CELLS).ok()?;
    stepper.advance(&mut field, steps as u64).ok()?;
    if steps.fract() > 0.0 {
        stepper.finish(&mut field, steps.fract()).ok()?;
    }
    Some(field)
}

impl Study {
    pub fn new(scheme: &Scheme, c: f64) -> Self {
        let model = scheme.relation().model();
        let mut numbers = vec![0.0; model.variables().len()];
        numbers[0] = c;
        let spectrum = Spectrum::new(scheme, &numbers).ok();
        let lengths = (0..=OCTAVES * POINTS_PER_OCTAVE)
            .map(|k| 2.0 * (f64::from(k) / f64::from(POINTS_PER_OCTAVE)).exp2());
        let waves = lengths.filter_map(|cells| Some((cells, spectrum.as_ref()?.wave(cells).ok()?))).collect();

        // A plan would pass as stable by taking semi-Lagrangian steps, which are not the scheme's own.
        let exact: Vec<_> = numbers.iter().copied().filter_map(snap).collect();
        if !scheme.relation().is_stable_at(&exact) {
            return Self { number: c, is_stable: false, waves, errors: Vec::new(), pulse: Vec::new() };
        }
        let plan = Plan::new(scheme, c).threads(1);
        let errors = GRIDS.into_iter().filter_map(|cells| sine_error(&plan, model, c, cells));
        Self {
            number: c,
            is_stable: true,
            waves,
            errors: errors.take_while(|(_, error)| *error > LEAST_ERROR).collect(),
            pulse: stepped_pulse(&plan, pulse_duration(model) / c).unwrap_or_default(),
        }
    }

    /// The slope between the two finest grids.
    pub fn order(&self) -> Option<f64> {
        let [.., coarse, fine] = self.errors[..] else { return None };
        Some((coarse.1 / fine.1).ln() / (fine.0 / coarse.0).ln())
    }
}
