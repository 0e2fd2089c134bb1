//! A source's rates, and their Jacobian, on a batch of cells.

use crate::base::function::{MOST_ARGUMENTS, STATE, TIME};
use crate::base::{Function, Real};
use crate::physics::source::trusted_slope;
use crate::physics::system::System;

/// The cells that are worked at a time.
pub(super) const BATCH: usize = 256;
/// The cube root of the rounding unit: the best relative step for a centred difference.
const NUDGE: f64 = 6e-6;
/// Smaller sizes count as this, which keeps subnormal numbers out.
pub(super) const TINY: f64 = 1e-280;

/// A steeper slope than this is a jump at 0, as that of `sign(u)` is.
const STEEPEST: f64 = 1e200;

/// One value for each cell of a batch.
pub(super) type BatchRow = [f64; BATCH];

pub(super) fn rows(count: usize) -> Vec<BatchRow> {
    vec![[0.0; BATCH]; count]
}

/// Sets each of the first `cells` values of a row from its old value and its number.
#[inline(always)]
pub(super) fn update(row: &mut BatchRow, cells: usize, new: impl Fn(f64, usize) -> f64) {
    for (cell, value) in row.iter_mut().enumerate().take(cells.min(BATCH)) {
        *value = new(*value, cell);
    }
}

#[inline(always)]
pub(super) fn copy(from: &[BatchRow], to: &mut [BatchRow], cells: usize) {
    to.iter_mut().zip(from).for_each(|(to, from)| to[..cells].copy_from_slice(&from[..cells]));
}

#[inline(always)]
pub(super) fn add(weight: f64, terms: &[BatchRow], sums: &mut [BatchRow], cells: usize) {
    for (sums, terms) in sums.iter_mut().zip(terms) {
        update(sums, cells, |sum, cell| sum + weight * terms[cell]);
    }
}

/// The right-hand side of `U' = R(x, t, U)`, for one scalar or for a system.
pub(super) struct Reaction {
    /// One for each conserved variable.
    pub sources: Vec<Function>,
    /// The system, if the sources read its primitive variables.
    converted_by: Option<System>,
    pub reads_time: bool,
    pub reads_state: bool,
    /// For each variable, whether its source reads it, and so may change fast where it runs out.
    pub reads_own: Vec<bool>,
}

impl Reaction {
    pub fn new(sources: &[Function], system: Option<&System>) -> Self {
        let count = sources.len();
        let reads = |variable: usize| sources.iter().any(|source| source.depends_on(variable));
        let reads_primitives = (STATE + count..STATE + 2 * count).any(reads);
        Self {
            sources: sources.into(),
            converted_by: system.filter(|_| reads_primitives).cloned(),
            reads_own: (0..count)
                .map(|i| sources[i].depends_on(STATE + i) || sources[i].depends_on(STATE + count + i))
                .collect(),
            reads_time: reads(TIME),
            reads_state: reads_primitives || (STATE..STATE + count).any(reads),
        }
    }
}

/// The arguments of a reaction, and its value there.
pub(super) struct Evaluation {
    /// The cells in use.
    pub cells: usize,
    pub position: [BatchRow; 3],
    /// One for each cell, or one for all.
    pub times: Vec<f64>,
    pub state: Vec<BatchRow>,
    primitive: Vec<BatchRow>,
    pub rates: Vec<BatchRow>,
    /// Room for the rates at a nudged state.
    raised: Vec<BatchRow>,
}

impl Evaluation {
    pub fn new(variables: usize) -> Self {
        Self {
            cells: 0,
            position: [[0.0; BATCH]; 3],
            times: Vec::with_capacity(BATCH),
            state: rows(variables),
            primitive: rows(variables),
            rates: rows(variables),
            raised: rows(variables),
        }
    }

    pub fn set_time(&mut self, time: f64) {
        self.times.clear();
        self.times.push(time);
    }

    /// Finds the rates.
    pub fn evaluate(&mut self, reaction: &Reaction) {
        let cells = self.cells;
        if let Some(system) = &reaction.converted_by {
            let values = &mut [0.0; System::MAX_COMPONENTS][..self.state.len()];
            for cell in 0..cells {
                values.iter_mut().zip(&self.state).for_each(|(value, row)| *value = row[cell]);
                system.cell_to_primitive(values).expect("there is a value for each variable");
                values.iter().zip(&mut self.primitive).for_each(|(value, row)| row[cell] = *value);
            }
        }
        let mut inputs = [&self.times[..]; MOST_ARGUMENTS];
        inputs.iter_mut().zip(&self.position).for_each(|(input, row)| *input = &row[..cells]);
        let variables = self.state.iter().chain(&self.primitive);
        inputs[STATE..].iter_mut().zip(variables).for_each(|(input, row)| *input = &row[..cells]);
        for (source, rates) in reaction.sources.iter().zip(&mut self.rates) {
            source.evaluate(&inputs, &mut rates[..cells]);
        }
    }

    /// Finds `dR_i/dU_j`, as row `i n + j` of `jacobian`, by differences. `rates` are those at the
    /// present state, and `duration` tells how far it will move.
    #[inline(always)]
    pub fn differentiate(
        &mut self,
        reaction: &Reaction,
        rates: &[BatchRow],
        duration: f64,
        jacobian: &mut [BatchRow],
    ) {
        let count = self.state.len();
        if !reaction.reads_state {
            return;
        }
        for j in 0..count {
            let centre = self.state[j];
            let own_rates = &rates[j];
            let mut nudges = centre;
            update(&mut nudges, self.cells, |value, cell| {
                // A value at 0 has no scale of its own.
                let size = if value == 0.0 { NUDGE * duration * own_rates[cell] } else { value };
                Real::max(NUDGE * size.abs(), TINY)
            });
            for side in [1.0, -1.0] {
                std::mem::swap(&mut self.rates, &mut self.raised);
                update(&mut self.state[j], self.cells, |_, cell| centre[cell] + side * nudges[cell]);
                self.evaluate(reaction);
            }
            self.state[j] = centre;
            for (i, ((raised, lowered), rates)) in self.raised.iter().zip(&self.rates).zip(rates).enumerate()
            {
                update(&mut jacobian[i * count + j], self.cells, |_, cell| {
                    let slope =
                        trusted_slope(raised[cell] - rates[cell], rates[cell] - lowered[cell]) / nudges[cell];
                    if slope.abs() < STEEPEST { slope } else { 0.0 }
                });
            }
        }
    }
}
