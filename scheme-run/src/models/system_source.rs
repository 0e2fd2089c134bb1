//! The source of a system of conservation laws, by the explicit midpoint rule on the conserved variables.

use scheme_core::Float;
use scheme_core::laws::System;
use scheme_core::ndarray::{ArrayViewMut2, Axis};

use crate::error::Result;
use crate::expression::Expression;
use crate::problem::Problem;

const CELLS_AT_A_TIME: usize = 256;
const CELLS_PER_THREAD: usize = 4096;
/// A source reads x, y, z and t, and then the conserved and the primitive variables.
const FIRST_VARIABLE: usize = 4;
const MOST_INPUTS: usize = FIRST_VARIABLE + 2 * System::MAX_COMPONENTS;

pub(super) struct SystemSource<'a> {
    rule: Rule<'a>,
    /// One for each thread.
    rooms: Vec<Room>,
}

struct Rule<'a> {
    system: &'a System,
    sources: &'a [Expression],
    places: [Vec<f64>; 3],
}

/// A row for each input of the sources and for each of their rates.
#[derive(Clone)]
struct Room {
    inputs: Vec<[f64; CELLS_AT_A_TIME]>,
    rates: Vec<[f64; CELLS_AT_A_TIME]>,
}

impl<'a> SystemSource<'a> {
    pub fn new(problem: &'a Problem, system: &'a System) -> Self {
        let (grid, count) = (&problem.grid, system.components());
        let room = Room {
            inputs: vec![[0.0; CELLS_AT_A_TIME]; FIRST_VARIABLE + 2 * count],
            rates: vec![[0.0; CELLS_AT_A_TIME]; count],
        };
        Self {
            rule: Rule { system, sources: &problem.sources, places: grid.places(&[]) },
            rooms: vec![room; grid.threads.count(grid.cells() / CELLS_PER_THREAD)],
        }
    }

    pub fn advance<T: Float>(&mut self, state: &mut [T], time: f64, dt: f64) -> Result<()> {
        let count = self.rule.system.components();
        let state = ArrayViewMut2::from_shape([count, state.len() / count], state).expect("it fits");
        self.rule.share(&mut self.rooms, state, 0, [time, dt])
    }
}

impl Rule<'_> {
    /// Advances the cells from number `first` on, with a thread for each room.
    fn share<T: Float>(
        &self,
        rooms: &mut [Room],
        mut state: ArrayViewMut2<T>,
        first: usize,
        step: [f64; 2],
    ) -> Result<()> {
        if let [room] = rooms {
            let mut blocks =
                (first..).step_by(CELLS_AT_A_TIME).zip(state.axis_chunks_iter_mut(Axis(1), CELLS_AT_A_TIME));
            return blocks.try_for_each(|(first, block)| self.block(room, block, first, step));
        }
        let half = rooms.len() / 2;
        let cells = state.ncols() / rooms.len() * half;
        let ((some, others), (lower, upper)) = (rooms.split_at_mut(half), state.split_at(Axis(1), cells));
        let (lower, upper) = rayon::join(
            || self.share(some, lower, first, step),
            || self.share(others, upper, first + cells, step),
        );
        lower.and(upper)
    }

    fn locate(&self, first: usize, count: usize, rows: &mut [[f64; CELLS_AT_A_TIME]]) {
        let ([x, y, z], mut done) = (&self.places, 0);
        while done < count {
            let (line, i) = ((first + done) / x.len(), (first + done) % x.len());
            let run = done..count.min(done + x.len() - i);
            rows[0][run.clone()].copy_from_slice(&x[i..][..run.len()]);
            rows[1][run.clone()].fill(y[line % y.len()]);
            rows[2][run.clone()].fill(z[line / y.len()]);
            done = run.end;
        }
    }

    fn block<T: Float>(
        &self,
        room: &mut Room,
        mut state: ArrayViewMut2<T>,
        first: usize,
        [time, dt]: [f64; 2],
    ) -> Result<()> {
        let ((count, cells), Room { inputs, rates }) = (state.dim(), room);
        let primitives = FIRST_VARIABLE + count..FIRST_VARIABLE + 2 * count;
        let reads_primitives = self.sources.iter().any(|source| primitives.clone().any(|k| source.uses(k)));
        self.locate(first, cells, inputs);
        rates.iter_mut().for_each(|rates| rates.fill(0.0));
        for lapse in [0.0, dt / 2.0] {
            let (conserved, primitive) = inputs[FIRST_VARIABLE..].split_at_mut(count);
            for ((now, start), rates) in conserved.iter_mut().zip(state.rows()).zip(&*rates) {
                let start = start.to_slice().expect("a row is contiguous");
                now.iter_mut()
                    .zip(start)
                    .zip(rates)
                    .for_each(|((now, start), rate)| *now = start.to_f64() + lapse * rate);
            }
            let cell = &mut [0.0; System::MAX_COMPONENTS][..count];
            for i in 0..if reads_primitives { cells } else { 0 } {
                cell.iter_mut().zip(&*conserved).for_each(|(value, row)| *value = row[i]);
                self.system.cell_to_primitive(cell)?;
                cell.iter().zip(&mut *primitive).for_each(|(value, row)| row[i] = *value);
            }
            let (time, mut rows) = ([time + lapse], [&[][..]; MOST_INPUTS]);
            rows.iter_mut().zip(&*inputs).for_each(|(row, values)| *row = &values[..cells]);
            rows[FIRST_VARIABLE - 1] = &time;
            self.sources
                .iter()
                .zip(&mut *rates)
                .for_each(|(source, rates)| source.evaluate_into(&rows, &mut rates[..cells]));
        }
        for (values, rates) in state.rows_mut().into_iter().zip(&*rates) {
            let values = values.into_slice().expect("a row is contiguous");
            values
                .iter_mut()
                .zip(rates)
                .for_each(|(value, rate)| *value = T::from_f64(value.to_f64() + dt * rate));
        }
        Ok(())
    }
}
