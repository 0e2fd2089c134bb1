//! Integrates a source in a batch of cells, each to the tolerance by steps of its own.

use super::extrapolation::{Extrapolation, ORDER};
use super::rates::{BATCH, BatchRow, Evaluation, Reaction, TINY, add, copy, rows, update};
use crate::base::{Interval, Real, SimdLevel, on_simd};

/// The error that a step may make, as a share of the cell's value or of its change.
pub(super) const TOLERANCE: f64 = 1e-6;
/// A value near 0 is judged by this share of what the rates would add to it. A burst adds far less than its rate suggests.
const REACH_SHARE: f64 = 1e-3;
/// A step changes by at least the first factor and at most the second.
const STEP_FACTORS: [f64; 2] = [0.1, 4.0];
/// The explicit step's error is at least this share of the midpoint rule's, in case the source jumps.
const LEAST_ERROR_SHARE: f64 = 1.0 / 32.0;
/// An implicit step would damp what grows, so it spans at most this many e-folding times.
const MOST_GROWTH: f64 = 0.5;
/// After so many rejected steps, or so many in all, the tolerance is given up.
const MOST_REJECTIONS: u32 = 150;
const MOST_ATTEMPTS: u32 = 20_000;
/// The steps are then this share of the whole span.
const FORCED_STEP: f64 = 1.0 / 32.0;

/// A cell that needs more than one explicit step.
struct Pending {
    cell: usize,
    elapsed: f64,
    step: f64,
    attempts: u32,
    rejections: u32,
}

impl Pending {
    fn is_forced(&self) -> bool {
        self.rejections > MOST_REJECTIONS || self.attempts > MOST_ATTEMPTS
    }
}

/// How an integration ended.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Ending {
    WithinTolerance,
    /// In some cell the source was too rough for the tolerance.
    Rough,
    /// This cell blew up at this time, or its source was not a number.
    Lost {
        cell: usize,
        time: f64,
    },
}

pub(super) struct Batch {
    simd: SimdLevel,
    pub cells: usize,
    pub position: [BatchRow; 3],
    pub values: Vec<BatchRow>,
    pub is_wet: [bool; BATCH],
    /// What the tolerance is a share of.
    pub scales: Vec<BatchRow>,
    pending: Vec<Pending>,
    evaluation: Evaluation,
    /// The rates of the first two explicit stages.
    stages: [Vec<BatchRow>; 2],
    implicit: Extrapolation,
}

impl Batch {
    pub fn new(variables: usize, simd: SimdLevel) -> Self {
        Self {
            simd,
            cells: 0,
            position: [[0.0; BATCH]; 3],
            values: rows(variables),
            is_wet: [true; BATCH],
            scales: rows(variables),
            pending: Vec::with_capacity(BATCH),
            evaluation: Evaluation::new(variables),
            stages: [rows(variables), rows(variables)],
            implicit: Extrapolation::new(variables),
        }
    }

    fn select_all(&mut self) {
        self.evaluation.cells = self.cells;
        copy(&self.position, &mut self.evaluation.position, self.cells);
    }

    /// Advances the values of the wet cells. A rate below `negligible` needs no relative accuracy.
    pub fn integrate(&mut self, reaction: &Reaction, span: Interval, negligible: f64) -> Ending {
        let mut ending = Ending::WithinTolerance;
        let least_scale = (negligible * span.width()).max(TINY);
        on_simd!(self.simd, _simd => self.step_explicitly(reaction, span, least_scale));
        while !self.pending.is_empty() {
            on_simd!(self.simd, _simd => self.attempt_pending(reaction, span));
            for lane in 0..self.pending.len() {
                let is_forced = self.pending[lane].is_forced();
                let has_rates = self.implicit.start_rates.iter().all(|rates| rates[lane].is_finite());
                if !has_rates || (is_forced && !self.force(lane, span.width())) {
                    let Pending { cell, elapsed, .. } = self.pending[lane];
                    return Ending::Lost { cell, time: span.low() + elapsed };
                } else if is_forced {
                    ending = Ending::Rough;
                } else {
                    self.judge(lane, reaction, span.width());
                }
            }
            self.pending.retain(|pending| pending.elapsed < span.width());
        }
        ending
    }

    /// Takes one step of Kutta's third-order method, and judges its error by its difference from the midpoint
    /// rule. The cells in which that is too large are left as they were, and are pending.
    #[inline(always)]
    fn step_explicitly(&mut self, reaction: &Reaction, span: Interval, least_scale: f64) {
        self.select_all();
        let Self { cells, values, evaluation, stages: [first, second], scales, .. } = self;
        let cells = *cells;
        let step = span.width();
        let mut evaluate = |share: f64, terms: &[(f64, &[BatchRow])], rates: &mut Vec<BatchRow>| {
            copy(values, &mut evaluation.state, cells);
            terms.iter().for_each(|(weight, rates)| add(weight * step, rates, &mut evaluation.state, cells));
            evaluation.set_time(span.at(share));
            evaluation.evaluate(reaction);
            std::mem::swap(rates, &mut evaluation.rates);
        };
        let third = &mut self.implicit.change;
        evaluate(0.0, &[], first);
        let (second, third) = if reaction.reads_time || reaction.reads_state {
            evaluate(0.5, &[(0.5, first)], second);
            evaluate(1.0, &[(-1.0, first), (2.0, second)], third);
            (&*second, &*third)
        } else {
            (&*first, &*first)
        };
        // Each cell has 1 here if its step is rejected. Numbers, unlike truth values, keep the loops on SIMD.
        let mut rejected = [0.0; BATCH];
        for (i, (values, results)) in values.iter().zip(&mut evaluation.state).enumerate() {
            let [first, second, third] = [&first[i], &second[i], &third[i]];
            let reads_own = reaction.reads_own[i];
            let error = |cell: usize| step / 6.0 * (first[cell] - 2.0 * second[cell] + third[cell]);
            update(results, cells, |_, cell| values[cell] + (step * second[cell] + error(cell)));
            update(&mut scales[i], cells, |_, cell| Real::max(values[cell].abs(), least_scale));
            update(&mut rejected, cells, |earlier, cell| {
                let allowed =
                    TOLERANCE * Real::max(results[cell].abs(), Real::max(values[cell].abs(), least_scale));
                // An order more gains about the share by which the rate changes in half of the step.
                let gain = (third[cell] - first[cell]).abs() / (2.0 * second[cell].abs());
                let error = error(cell).abs() * Real::min(Real::max(gain, LEAST_ERROR_SHARE), 1.0);
                let is_accurate = (error <= allowed) & (allowed < f64::INFINITY);
                let is_doubtful = reads_own & passes_zero(values[cell], results[cell]);
                if is_accurate & !is_doubtful { earlier } else { 1.0 }
            });
        }
        for (values, results) in values.iter_mut().zip(&evaluation.state) {
            update(values, cells, |value, cell| if rejected[cell] == 0.0 { results[cell] } else { value });
        }
        let left = (0..cells).filter(|&cell| rejected[cell] != 0.0 && self.is_wet[cell]);
        self.pending.clear();
        self.pending.extend(left.map(|cell| Pending {
            cell,
            elapsed: 0.0,
            step,
            attempts: 0,
            rejections: 0,
        }));
    }

    /// Gathers the pending cells into the first lanes, and tries a step in each.
    #[inline(always)]
    fn attempt_pending(&mut self, reaction: &Reaction, span: Interval) {
        let Self { pending, evaluation, implicit, .. } = self;
        evaluation.cells = pending.len();
        for (lane, pending) in pending.iter().enumerate() {
            let from = self.position.iter().chain(&self.values);
            let to = evaluation.position.iter_mut().chain(&mut implicit.start);
            to.zip(from).for_each(|(to, from)| to[lane] = from[pending.cell]);
            implicit.start_times[lane] = span.low() + pending.elapsed;
        }
        implicit.linearise(reaction, evaluation, span.width());
        for (lane, pending) in pending.iter_mut().enumerate() {
            let left = span.width() - pending.elapsed;
            pending.attempts += 1;
            pending.step = match pending.is_forced() {
                true => FORCED_STEP * span.width(),
                false => pending.step.min(MOST_GROWTH / implicit.growth_rate(lane)),
            };
            // The last step is a little long, so that rounding cannot leave a sliver.
            pending.step = pending.step.min(left * (1.0 + 4.0 * f64::EPSILON));
            implicit.steps[lane] = pending.step;
        }
        implicit.step(reaction, evaluation);
    }

    /// Accepts or rejects a lane's step, and sets the length of its next.
    fn judge(&mut self, lane: usize, reaction: &Reaction, duration: f64) {
        let Self { implicit, scales, values, .. } = self;
        let pending = &mut self.pending[lane];
        let cell = pending.cell;
        let mut worst = 0.0;
        let mut share_to_zero = 1.0;
        for (i, scales) in scales.iter_mut().enumerate() {
            let start = implicit.start[i][lane];
            let reach = Some(implicit.reach[i][lane]).filter(|reach| reach.is_finite()).unwrap_or(0.0);
            scales[cell] = Real::max(Real::max(REACH_SHARE * reach, start.abs()), scales[cell]);
            let negligible = TOLERANCE * scales[cell];
            // Extrapolation would undo a short step across a switch, and leave the cell before it for ever.
            if (implicit.change[i][lane] - implicit.plain_change[i][lane]).abs() <= negligible {
                implicit.change[i][lane] = implicit.plain_change[i][lane];
            }
            let result = start + implicit.change[i][lane];
            let ratio = implicit.error[i][lane] / Real::max(TOLERANCE * result.abs(), negligible);
            worst =
                if ratio.is_finite() && result.is_finite() { Real::max(worst, ratio) } else { f64::INFINITY };
            if !reaction.reads_own[i] {
                continue;
            }
            let predicted = if ratio <= 1.0 { result } else { start + implicit.first_change[i][lane] };
            if passes_zero(start, predicted) || passes_zero(start, result) {
                if ratio <= 1.0 && result.abs() <= negligible {
                    implicit.change[i][lane] = -start;
                } else if start.abs() <= negligible {
                    // The step is tried again from 0, where the source may stop.
                    values[i][cell] = 0.0;
                    return;
                } else if passes_zero(start, predicted) {
                    share_to_zero = Real::min(start / (start - predicted), share_to_zero);
                }
            } else if ratio > 0.01 && reach <= 30.0 * negligible && implicit.is_opposed(i, lane) {
                // A scalar slides along the switch. What a system's other variables do meanwhile is not known.
                if values.len() == 1 {
                    pending.elapsed = duration;
                } else {
                    pending.rejections += MOST_REJECTIONS;
                }
                return;
            }
        }
        if worst <= 1.0 && share_to_zero == 1.0 {
            values.iter_mut().zip(&implicit.change).for_each(|(value, change)| value[cell] += change[lane]);
            pending.elapsed += pending.step;
        } else {
            pending.rejections += 1;
        }
        if pending.elapsed < duration {
            let factor = (0.9 * worst.powf(-1.0 / ORDER as f64)).clamp(STEP_FACTORS[0], STEP_FACTORS[1]);
            pending.step *= if share_to_zero < 1.0 { factor.min(share_to_zero) } else { factor };
        }
    }

    /// Accepts a lane's step whatever its error, unless the cell is lost.
    fn force(&mut self, lane: usize, duration: f64) -> bool {
        let pending = &mut self.pending[lane];
        let changes = &self.implicit.plain_change;
        let blows_up = self.implicit.growth_rate(lane) * FORCED_STEP * duration > MOST_GROWTH;
        if blows_up || !changes.iter().all(|change| change[lane].is_finite()) {
            return false;
        }
        self.values.iter_mut().zip(changes).for_each(|(value, change)| value[pending.cell] += change[lane]);
        pending.elapsed += pending.step;
        true
    }

    /// The rates and the Jacobian at every cell, were the values this multiple of what they are.
    pub fn linearised(&mut self, reaction: &Reaction, multiple: f64, span: Interval) -> &Extrapolation {
        self.select_all();
        self.implicit.start.iter_mut().for_each(|row| row.fill(0.0));
        add(multiple, &self.values, &mut self.implicit.start, self.cells);
        self.implicit.start_times.fill(span.low());
        self.implicit.linearise(reaction, &mut self.evaluation, span.width());
        &self.implicit
    }
}

/// Rates often change fast near 0, where a substance runs out. So no step passes over it unseen.
#[inline(always)]
fn passes_zero(start: f64, result: f64) -> bool {
    (start != 0.0) & ((1f64.copysign(start) * result < 0.0) | result.is_nan())
}
