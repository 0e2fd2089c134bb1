//! One step for stiff equations, with its error: the linearly implicit Euler method, extrapolated.
//!
//! See Hairer and Wanner, *Solving Ordinary Differential Equations II*, section IV.9. Each cell of the
//! batch has a time and a step of its own.

use super::rates::{BATCH, Evaluation, Reaction, Row, rows};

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
        for i in 0..count {
            for cell in 0..cells {
                let step = self.steps[cell];
                let memory = step / (1.0 + step * self.jacobian[i * count + i][cell].abs());
                // No part samples the start, so only this shows a source that switches just after it.
                let missed = memory / ORDER as f64 * self.mismatch[i][cell];
                self.error[i][cell] = self.error[i][cell].abs() + missed.abs();
                self.reach[i][cell] *= memory;
            }
        }
    }

    fn step_in_parts(&mut self, parts: usize, reaction: &Reaction, evaluation: &mut Evaluation) {
        let cells = evaluation.cells;
        let share = 1.0 / parts as f64;
        self.factorise(share, cells);
        self.plain_change.iter_mut().for_each(|row| row[..cells].fill(0.0));
        for part in 1..=parts {
            if part == 1 && !reaction.reads_time {
                copy(&self.start_rates, &mut evaluation.rates, cells);
            } else {
                for cell in 0..cells {
                    evaluation.times[cell] = self.start_times[cell] + part as f64 * share * self.steps[cell];
                }
                copy(&self.start, &mut evaluation.state, cells);
                add(1.0, &self.plain_change, &mut evaluation.state, cells);
                evaluation.evaluate(reaction);
            }
            if part == 1 {
                self.compare_with_start(weight(parts, 1), &evaluation.rates, cells);
            }
            self.solve(&mut evaluation.rates, cells);
            for (change, rates) in self.plain_change.iter_mut().zip(&evaluation.rates) {
                (0..cells).for_each(|cell| change[cell] += share * self.steps[cell] * rates[cell]);
            }
        }
    }

    fn compare_with_start(&mut self, weight: f64, later_rates: &[Row], cells: usize) {
        for (i, (later, first)) in later_rates.iter().zip(&self.start_rates).enumerate() {
            for cell in 0..cells {
                self.mismatch[i][cell] += weight * (later[cell] - first[cell]);
                self.reach[i][cell] = self.reach[i][cell].max(later[cell].abs()).max(first[cell].abs());
            }
        }
    }

    /// There is no pivoting. Where that matters the error is large, and a shorter step needs none.
    fn factorise(&mut self, share: f64, cells: usize) {
        let count = self.start.len();
        let factors = &mut self.factors;
        for (entry, (factor, slopes)) in factors.iter_mut().zip(&self.jacobian).enumerate() {
            let identity = f64::from(entry % (count + 1) == 0);
            (0..cells).for_each(|cell| factor[cell] = identity - share * self.steps[cell] * slopes[cell]);
        }
        for k in 0..count {
            let pivot = k * count + k;
            factors[pivot][..cells].iter_mut().for_each(|value| *value = value.recip());
            for i in k + 1..count {
                (0..cells).for_each(|cell| factors[i * count + k][cell] *= factors[pivot][cell]);
                for j in k + 1..count {
                    for cell in 0..cells {
                        factors[i * count + j][cell] -=
                            factors[i * count + k][cell] * factors[k * count + j][cell];
                    }
                }
            }
        }
    }

    fn solve(&self, values: &mut [Row], cells: usize) {
        let count = values.len();
        let eliminate = |values: &mut [Row], i: usize, j: usize| {
            (0..cells)
                .for_each(|cell| values[i][cell] -= self.factors[i * count + j][cell] * values[j][cell]);
        };
        for i in 0..count {
            (0..i).for_each(|j| eliminate(values, i, j));
        }
        for i in (0..count).rev() {
            (i + 1..count).for_each(|j| eliminate(values, i, j));
            (0..cells).for_each(|cell| values[i][cell] *= self.factors[i * count + i][cell]);
        }
    }
}

pub(super) fn copy(from: &[Row], to: &mut [Row], cells: usize) {
    to.iter_mut().zip(from).for_each(|(to, from)| to[..cells].copy_from_slice(&from[..cells]));
}

pub(super) fn add(weight: f64, terms: &[Row], sums: &mut [Row], cells: usize) {
    for (sums, terms) in sums.iter_mut().zip(terms) {
        sums[..cells].iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
    }
}
