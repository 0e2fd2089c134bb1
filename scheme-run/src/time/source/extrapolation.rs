//! One step for stiff equations, with its error: the linearly implicit Euler method, extrapolated.
//!
//! See Hairer and Wanner, *Solving Ordinary Differential Equations II*, section IV.9. Each cell of the
//! batch has a time and a step of its own.

use scheme_core::Real;

use super::rates::{BATCH, Evaluation, Reaction, Row, add, copy, rows, update};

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
    pub start: Vec<Row>,
    pub start_times: Row,
    pub steps: Row,
    /// What a step finds.
    pub change: Vec<Row>,
    pub error: Vec<Row>,
    /// The change in the most parts, with no extrapolation, which a rough source cannot spoil.
    pub plain_change: Vec<Row>,
    /// How far the rates at the starting state would take it, were it not drawn back.
    pub reach: Vec<Row>,
    pub jacobian: Vec<Row>,
    start_rates: Vec<Row>,
    /// By how much the later rates at the starting state, extrapolated back, miss those at the start.
    mismatch: Vec<Row>,
    /// The LU factors of `I - h J`, with the diagonal inverted.
    factors: Vec<Row>,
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
            reach: rows(variables),
            jacobian: rows(variables * variables),
            start_rates: rows(variables),
            mismatch: rows(variables),
            factors: rows(variables * variables),
        }
    }

    /// Finds the rates and the Jacobian at the start. The evaluation has the cells' places.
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

    /// Takes the step, after [`Self::linearise`].
    pub fn step(&mut self, reaction: &Reaction, evaluation: &mut Evaluation) {
        let cells = evaluation.cells;
        for sums in [&mut self.change, &mut self.error, &mut self.mismatch, &mut self.reach] {
            sums.iter_mut().for_each(|row| row[..cells].fill(0.0));
        }
        for parts in 1..=ORDER {
            self.step_in_parts(parts, reaction, evaluation);
            add(weight(parts, 1), &self.plain_change, &mut self.change, cells);
            add(weight(parts, 1) - weight(parts, 2), &self.plain_change, &mut self.error, cells);
        }
        let count = self.start.len();
        for (i, mismatch) in self.mismatch.iter().enumerate() {
            let slopes = &self.jacobian[i * count + i];
            // How long the cell remembers a rate.
            let mut memory = self.steps;
            update(&mut memory, cells, |step, cell| step / (1.0 + step * slopes[cell].abs()));
            // No part samples the start, so only this shows a source that switches just after it.
            let missed = |cell: usize| memory[cell] * (1.0 / ORDER as f64) * mismatch[cell];
            update(&mut self.error[i], cells, |error, cell| error.abs() + missed(cell).abs());
            update(&mut self.reach[i], cells, |rate, cell| rate * memory[cell]);
        }
    }

    fn step_in_parts(&mut self, parts: usize, reaction: &Reaction, evaluation: &mut Evaluation) {
        let cells = evaluation.cells;
        let mut lengths = self.steps;
        update(&mut lengths, cells, |step, _| step * (1.0 / parts as f64));
        self.factorise(&lengths, cells);
        self.plain_change.iter_mut().for_each(|row| row[..cells].fill(0.0));
        for part in 1..=parts {
            if reaction.reads_time {
                let starts = self.start_times.iter().zip(&lengths);
                let ends = starts.map(|(start, length)| start + part as f64 * length);
                evaluation.times.iter_mut().zip(ends).for_each(|(time, end)| *time = end);
            }
            if part == 1 && !reaction.reads_time {
                copy(&self.start_rates, &mut evaluation.rates, cells);
            } else {
                for ((state, start), change) in
                    evaluation.state.iter_mut().zip(&self.start).zip(&self.plain_change)
                {
                    update(state, cells, |_, cell| start[cell] + change[cell]);
                }
                evaluation.evaluate(reaction);
            }
            if part == 1 && (parts == 1 || reaction.reads_time) {
                self.compare_with_start(weight(parts, 1), &evaluation.rates, cells);
            }
            self.solve(&mut evaluation.rates, cells);
            for (change, rates) in self.plain_change.iter_mut().zip(&evaluation.rates) {
                update(change, cells, |change, cell| change + lengths[cell] * rates[cell]);
            }
        }
    }

    fn compare_with_start(&mut self, weight: f64, later_rates: &[Row], cells: usize) {
        for (i, (later, first)) in later_rates.iter().zip(&self.start_rates).enumerate() {
            let largest = |cell: usize| Real::max(later[cell].abs(), first[cell].abs());
            update(&mut self.mismatch[i], cells, |sum, cell| sum + weight * (later[cell] - first[cell]));
            update(&mut self.reach[i], cells, |rate, cell| Real::max(largest(cell), rate));
        }
    }

    /// There is no pivoting. Where that matters the error is large, and a shorter step needs none.
    fn factorise(&mut self, lengths: &Row, cells: usize) {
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

    fn solve(&self, values: &mut [Row], cells: usize) {
        let count = values.len();
        let eliminate = |values: &mut [Row], i: usize, j: usize| {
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
