//! A search for data on which a limiter breaks its promise.

use fastrand::Rng;

use super::report::{Check, Report};
use super::runs::convergence;
use crate::base::{Result, refuse};
use crate::engines::periodic::plan::Plan;
use crate::engines::periodic::stepper::Stepper;
use crate::space::limiters::any::AnyLimiter;
use crate::space::limiters::face::{Bounds, Promise};
use crate::space::scheme::Scheme;

/// Odd, so that no common implicit scheme is singular on them.
const CELLS: usize = 25;
const STAIRCASES: usize = 3000;
const PULSES: usize = 40;
const PULSE_STEPS: u64 = 60;
/// The rounding of a step, as a share of the data's size: a few roundings in each of the cells.
const ROUNDING: f64 = 8.0 * CELLS as f64 * f64::EPSILON;

/// Data, and the steps in which they show a fault.
#[derive(Clone)]
struct Trial {
    data: Vec<f64>,
    steps: u64,
}

fn variation(field: &[f64]) -> f64 {
    field.iter().zip(field.iter().cycle().skip(1)).map(|(a, b)| (b - a).abs()).sum()
}

fn range(field: &[f64]) -> (f64, f64) {
    field
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

/// A few rises, whose sizes span decades or are nearly alike, between two plateaus.
fn staircase(rng: &mut Rng) -> Trial {
    let mut data = vec![0.0; CELLS];
    let mut rise = 1.0;
    let turns = rng.u8(..4) == 0;
    for cell in 4..4 + rng.usize(2..8) {
        rise =
            10f64.powf(if rng.bool() { 5.0 * rng.f64() } else { f64::log10(rise) + rng.f64() - 0.5 }).ceil();
        let level = data[cell - 1] + if turns && rng.bool() { -rise } else { rise };
        data[cell..CELLS - 4].fill(level);
    }
    Trial { data, steps: 1 }
}

fn pulse(rng: &mut Rng) -> Trial {
    let mut data = vec![0.0; CELLS];
    (0..rng.usize(1..3)).for_each(|_| data[rng.usize(..12)..][..rng.usize(1..=12)].fill(1.0));
    Trial { data, steps: PULSE_STEPS }
}

struct Search {
    stepper: Stepper<f64>,
    /// Whether the data are scaled to touch bounds of 0 and 1.
    is_bounded: bool,
}

impl Search {
    /// The first step that breaks `promise`, and how.
    fn fault(&mut self, trial: &Trial, promise: Promise) -> Result<Option<(u64, String)>> {
        let (low, high) = range(&trial.data);
        let (origin, unit) = if self.is_bounded && low < high { (low, high - low) } else { (0.0, 1.0) };
        let mut field: Vec<_> = trial.data.iter().map(|value| (value - origin) / unit).collect();
        if low == high {
            return Ok(None);
        }
        self.stepper.restore(&[])?;
        let mut before = trial.data.clone();
        for step in 1..=trial.steps {
            self.stepper.advance(&mut field, 1)?;
            let after: Vec<_> = field.iter().map(|value| value * unit + origin).collect();
            let (least, most) = range(&after);
            let (name, was, is, excess) = match promise {
                Promise::Variation => ("the variation", variation(&before), variation(&after), 1.0),
                Promise::Range if low - least > most - high => ("the minimum", low, least, -1.0),
                Promise::Range => ("the maximum", high, most, 1.0),
                Promise::Mass => ("the sum", before.iter().sum(), after.iter().sum(), 0.0),
            };
            let change = if excess == 0.0 { (is - was).abs() } else { excess * (is - was) };
            if change > ROUNDING * step as f64 * high.abs().max(low.abs()) {
                return Ok(Some((step, format!("{name} goes from {was} to {is}"))));
            }
            before = after;
        }
        Ok(None)
    }

    /// Drops jumps and digits for as long as the fault stays.
    fn shrink(&mut self, mut trial: Trial, promise: Promise) -> Result<Trial> {
        loop {
            let mut simpler = Vec::new();
            for cell in 1..CELLS {
                let jump = trial.data[cell] - trial.data[cell - 1];
                let grain = 10f64.powf((jump.abs().log10().floor() - 1.0).max(0.0));
                for other in [0.0, (jump / 10.0).round(), (jump / grain).trunc() * grain] {
                    let moved =
                        |(i, value): (usize, &f64)| if i < cell { *value } else { value + other - jump };
                    simpler.push(trial.data.iter().enumerate().map(moved).collect());
                }
            }
            simpler.push(trial.data.iter().map(|value| (value / 10.0).round() + 0.0).collect());
            let before = size(&trial);
            for data in simpler {
                let mut candidate = Trial { data, ..trial };
                if let Some((steps, _)) = self.fault(&candidate, promise)? {
                    candidate.steps = steps;
                    trial = if size(&candidate) < size(&trial) { candidate } else { trial };
                }
            }
            if size(&trial) == before {
                return Ok(trial);
            }
        }
    }
}

/// Fewer steps are simpler, then fewer jumps, then smaller ones.
fn size(trial: &Trial) -> (u64, usize, u64) {
    (trial.steps, trial.data.chunk_by(f64::eq).count(), variation(&trial.data) as u64)
}

/// Searches seeded staircases and narrow pulses, at many Courant numbers, for lost mass, a broken
/// range and growth of the total variation, and measures the order on a sine wave.
///
/// A check fails only if the limiter promises what it tests. Either way it gives the smallest
/// counter-example that was found. `is_bounded` adds bounds that the data touch.
pub fn limiter(scheme: &Scheme, limiter: Option<&AnyLimiter>, is_bounded: bool) -> Result<Report> {
    scheme.require_advection("a limiter or a bound")?;
    let unbounded = limiter
        .iter()
        .fold(Plan::new(scheme, 0.0).threads(1), |plan, &limiter| plan.limiter(limiter.clone()));
    let within = |low| {
        if is_bounded { Ok(unbounded.clone().bounds(Bounds::new(low, 1.0)?)) } else { Ok(unbounded.clone()) }
    };
    let plan: Plan = within(0.0)?;
    let for_waves: Plan = within(-1.0)?;
    let least = if is_bounded { Promise::Range } else { Promise::Mass };
    let promised = limiter.map_or(least, |limiter| limiter.promise().max(least));

    let candidates = (1..20).chain([25, 30, 35, 50]).map(|twentieths| f64::from(twentieths) / 20.0);
    let stable: Vec<_> = candidates.filter(|&c| plan.clone().courant(c).is_stable()).collect();
    let Some(&smooth) = stable.iter().find(|&&c| c >= 0.4).or(stable.last()) else {
        return refuse("the scheme is stable at none of the Courant numbers tried; use a stable scheme");
    };
    let mut report =
        Report::new(format!("c = {smooth}"), convergence(&for_waves.courant(smooth), smooth, 0.0)?);
    let seen = report.observed_order();
    report.push(Check::new(
        "order",
        seen > 0.8,
        format!("{seen:.2} in the mean error; unlimited, {}", scheme.order()),
    ));

    let mut rng = Rng::with_seed(1994);
    let mut trials: Vec<_> = (0..STAIRCASES).map(|_| staircase(&mut rng)).collect();
    trials.extend((0..PULSES).map(|_| pulse(&mut rng)));
    for (name, promise) in
        [("mass", Promise::Mass), ("range", Promise::Range), ("total variation", Promise::Variation)]
    {
        let mut smallest: Option<(Trial, String)> = None;
        for &c in &stable {
            let stepper = match plan.clone().courant(c).build(CELLS) {
                Err(_) if c > 1.0 => continue,
                other => other?,
            };
            let mut search = Search { stepper, is_bounded };
            for trial in &trials {
                let Some((steps, _)) = search.fault(trial, promise)? else { continue };
                let trial = search.shrink(Trial { steps, ..trial.clone() }, promise)?;
                if let Some((steps, how)) = search.fault(&trial, promise)?
                    && smallest.as_ref().is_none_or(|(best, _)| size(&trial) < size(best))
                {
                    let words =
                        format!("at c = {c}, in step {steps} from the periodic data {:?}, {how}", trial.data);
                    smallest = Some((trial, words.replace(".0,", ",").replace(".0]", "]")));
                }
                break;
            }
        }
        report.push(match smallest {
            None => Check::new(
                name,
                true,
                format!("kept on {} sets of data at {} Courant numbers", trials.len(), stable.len()),
            ),
            Some((_, words)) if promise > promised => {
                Check::new(name, true, format!("not promised, and not kept: {words}"))
            }
            Some((_, words)) => Check::new(name, false, words),
        });
    }
    Ok(report)
}
