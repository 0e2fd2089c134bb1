//! One step for stiff equations, with its error: the linearly implicit Euler method, extrapolated.
//!
//! See Hairer and Wanner, *Solving Ordinary Differential Equations II*, section IV.9. Each cell of the
//! batch has a time and a step of its own.

use super::rates::{BATCH, BatchRow, Evaluation, Reaction, add, copy, rows, update};
use crate::base::Real;

/// The step is taken in 1, 2 and so on up to this many parts, and has this order.
pub(super) const ORDER: usize = 6;

/// The weight of the result in `parts` parts, in an extrapolation from those in `fewest` or more.
fn weight(parts: usize, fewest: usize) -> f64 {
    let others = (fewest..=ORDER).filter(|&other| other != parts);
    let product = others.map(|other| parts as f64 / (parts as f64 - other as f64)).product();
    if parts < fewest { 0.0 } else { product }
}

pub(super) struct Extrapolation {
    /// What is to be set before a step.
    pub start: Vec<BatchRow>,
    pub start_times: BatchRow,
    pub steps: BatchRow,
    /// What a step finds.
    pub change: Vec<BatchRow>,
    pub error: Vec<BatchRow>,
    /// The change in the most parts, with no extrapolation, which a rough source cannot spoil.
    pub plain_change: Vec<BatchRow>,
    /// The change in one part.
    pub first_change: Vec<BatchRow>,
    /// How far the rates at the starting state would take it, before it is drawn back.
    pub reach: Vec<BatchRow>,
    pub jacobian: Vec<BatchRow>,
    pub start_rates: Vec<BatchRow>,
    /// At the starting state, and the step's last time.
    later_rates: Vec<BatchRow>,
    /// The rates next to each end of the step, extrapolated to that end. If they miss the rates there,
    /// the source switches so near the end that the parts all agree on a wrong result.
    near_start: Vec<BatchRow>,
    near_end: Vec<BatchRow>,
    /// The LU factors of `I - h J`, with the diagonal inverted.
    factors: Vec<BatchRow>,
}

impl Extrapolation {
    pub fn new(variables: usize) -> Self {
        Self {
            start: rows(variables),
            start_times: [0.0; BATCH],
            steps: [0.0; BATCH],
            change: rows(variables),
            error: rows(variables),
            plain_change: rows(variables),
            first_change: rows(variables),
            later_rates: rows(variables),
            reach: rows(variables),
            jacobian: rows(variables * variables),
            start_rates: rows(variables),
            near_start: rows(variables),
            near_end: rows(variables),
            factors: rows(variables * variables),
        }
    }

    /// Finds the rates and the Jacobian at the start. The evaluation has the cells' places.
    #[inline(always)]
    pub fn linearise(&mut self, reaction: &Reaction, evaluation: &mut Evaluation, duration: f64) {
        let cells = evaluation.cells;
        evaluation.times.clear();
        evaluation.times.extend(&self.start_times[..cells]);
        copy(&self.start, &mut evaluation.state, cells);
        evaluation.evaluate(reaction);
        copy(&evaluation.rates, &mut self.start_rates, cells);
        evaluation.differentiate(reaction, &self.start_rates, duration, &mut self.jacobian);
    }

    /// The rate at which a disturbance of a cell grows, if the cell is not at rest.
    pub fn growth_rate(&self, cell: usize) -> f64 {
        let count = self.start.len();
        let moving = (0..count).filter(|&i| self.start_rates[i][cell] != 0.0);
        moving.map(|i| self.jacobian[i * count + i][cell]).fold(0.0, f64::max)
    }

    /// Whether a variable's rate turns round as soon as it moves, so that it is held at a switch in the state.
    pub fn is_opposed(&self, variable: usize, cell: usize) -> bool {
        let rate = self.start_rates[variable][cell];
        rate != 0.0
            && self.near_start[variable][cell] / rate < -1e-3
            && self.later_rates[variable][cell] / rate > 0.0
    }

    /// Takes the step, after [`Self::linearise`].
    #[inline(always)]
    pub fn step(&mut self, reaction: &Reaction, evaluation: &mut Evaluation) {
        let cells = evaluation.cells;
        for sums in [&mut self.change, &mut self.error, &mut self.near_start, &mut self.near_end] {
            sums.iter_mut().for_each(|row| row[..cells].fill(0.0));
        }
        for parts in 1..=ORDER {
            self.step_in_parts(parts, reaction, evaluation);
            if parts == 1 {
                copy(&self.plain_change, &mut self.first_change, cells);
            }
            add(weight(parts, 1), &self.plain_change, &mut self.change, cells);
            add(weight(parts, 1) - weight(parts, 2), &self.plain_change, &mut self.error, cells);
        }
        self.evaluate_at(1.0, 0.0, &self.change, reaction, evaluation);
        copy(&evaluation.rates, &mut self.later_rates, cells);
        self.evaluate_at(1.0, 1.0, &self.change, reaction, evaluation);

        let count = self.start.len();
        for (i, (start_rates, end_rates)) in self.start_rates.iter().zip(&evaluation.rates).enumerate() {
            let slopes = &self.jacobian[i * count + i];
            let steps = &self.steps;
            // The share of the step for which the cell remembers a rate.
            let mut memory = *slopes;
            update(&mut memory, cells, |slope, cell| 1.0 / (1.0 + steps[cell] * slope.abs()));
            let [near_start, near_end] = [&self.near_start[i], &self.near_end[i]];
            update(&mut self.error[i], cells, |error, cell| {
                let at_start = memory[cell] * (near_start[cell] - start_rates[cell]).abs();
                let at_end = (near_end[cell] - end_rates[cell]).abs();
                error.abs() + memory[cell] * steps[cell] * (1.0 / ORDER as f64) * (at_start + at_end)
            });
            let later_rates = &self.later_rates[i];
            update(&mut self.reach[i], cells, |_, cell| {
                memory[cell] * steps[cell] * Real::max(later_rates[cell].abs(), start_rates[cell].abs())
            });
        }
    }

    /// Finds the rates after a share of the step, and after a share of `change`.
    #[inline(always)]
    fn evaluate_at(
        &self,
        of_step: f64,
        of_change: f64,
        change: &[BatchRow],
        reaction: &Reaction,
        evaluation: &mut Evaluation,
    ) {
        let cells = evaluation.cells;
        if of_change == 0.0 && (of_step == 0.0 || !reaction.reads_time) {
            return copy(&self.start_rates, &mut evaluation.rates, cells);
        }
        if reaction.reads_time {
            let times = self.start_times.iter().zip(&self.steps).map(|(start, step)| start + of_step * step);
            evaluation.times.iter_mut().zip(times).for_each(|(time, new)| *time = new);
        }
        copy(&self.start, &mut evaluation.state, cells);
        if of_change != 0.0 {
            add(of_change, change, &mut evaluation.state, cells);
        }
        evaluation.evaluate(reaction);
    }

    #[inline(always)]
    fn step_in_parts(&mut self, parts: usize, reaction: &Reaction, evaluation: &mut Evaluation) {
        let cells = evaluation.cells;
        let share = 1.0 / parts as f64;
        let mut lengths = self.steps;
        update(&mut lengths, cells, |step, _| step * share);
        self.factorise(&lengths, cells);
        self.plain_change.iter_mut().for_each(|row| row[..cells].fill(0.0));
        for part in 0..parts {
            self.evaluate_at(
                part as f64 * share,
                f64::from(part > 0),
                &self.plain_change,
                reaction,
                evaluation,
            );
            if part == 1 {
                add(weight(parts, 2), &evaluation.rates, &mut self.near_start, cells);
            }
            if part + 1 == parts {
                add(weight(parts, 1), &evaluation.rates, &mut self.near_end, cells);
            }
            self.solve(&mut evaluation.rates, cells);
            for (change, rates) in self.plain_change.iter_mut().zip(&evaluation.rates) {
                update(change, cells, |change, cell| change + lengths[cell] * rates[cell]);
            }
        }
    }

    /// There is no pivoting. Where that matters the error is large, and a shorter step needs none.
    #[inline(always)]
    fn factorise(&mut self, lengths: &BatchRow, cells: usize) {
        let count = self.start.len();
        let factors = &mut self.factors;
        for (entry, (factor, slopes)) in factors.iter_mut().zip(&self.jacobian).enumerate() {
            let identity = f64::from(entry % (count + 1) == 0);
            update(factor, cells, |_, cell| identity - lengths[cell] * slopes[cell]);
        }
        for k in 0..count {
            let (pivot_row, later_rows) = factors[k * count..].split_at_mut(count);
            update(&mut pivot_row[k], cells, |pivot, _| pivot.recip());
            for row in later_rows.chunks_mut(count) {
                let (multipliers, rest) = row[k..].split_first_mut().expect("k is a column");
                update(multipliers, cells, |entry, cell| entry * pivot_row[k][cell]);
                for (entries, above) in rest.iter_mut().zip(&pivot_row[k + 1..]) {
                    update(entries, cells, |entry, cell| entry - multipliers[cell] * above[cell]);
                }
            }
        }
    }

    #[inline(always)]
    fn solve(&self, values: &mut [BatchRow], cells: usize) {
        let count = values.len();
        let eliminate = |values: &mut [BatchRow], i: usize, j: usize| {
            let factors = &self.factors[i * count + j];
            let [own, known] = values.get_disjoint_mut([i, j]).expect("they differ");
            update(own, cells, |value, cell| value - factors[cell] * known[cell]);
        };
        for i in 0..count {
            (0..i).for_each(|j| eliminate(values, i, j));
        }
        for i in (0..count).rev() {
            let inverse_pivots = &self.factors[i * count + i];
            (i + 1..count).for_each(|j| eliminate(values, i, j));
            update(&mut values[i], cells, |value, cell| value * inverse_pivots[cell]);
        }
    }
}
