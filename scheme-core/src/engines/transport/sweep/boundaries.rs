//! What enters and leaves at the open boundaries of a batch's lines.

use super::batch::Batch;
use super::settings::LineEnd;
use crate::base::Float;
use crate::base::sum::Sum;
use crate::engines::transport::flow::Entry;
use crate::grid::boundary::Side;
use crate::space::line_sweep::lines::Lines;

/// An open end of one line, which something crosses.
#[derive(Clone, Copy)]
struct OpenFace<T> {
    side: Side,
    lane: usize,
    /// Its place in the batch's arrays.
    slot: usize,
    /// The volume that enters, which is negative at an outflow.
    entering: T,
}

impl<T: Float> Batch<'_, T> {
    fn open_faces(&self, crossing: &[T]) -> impl Iterator<Item = OpenFace<T>> {
        let sides = Side::BOTH.into_iter().filter(|&side| self.ends[side as usize].is_open());
        let faces = sides.flat_map(move |side| {
            (0..self.used).map(move |lane| {
                let slot = side.pick(self.cells.start, self.cells.end) * self.kernel.lanes + lane;
                OpenFace { side, lane, slot, entering: side.pick(crossing[slot], -crossing[slot]) }
            })
        });
        faces.filter(|face| face.entering != T::default())
    }

    fn inflow(&self, tracer: usize, OpenFace { side, lane, .. }: OpenFace<T>, depth: usize) -> T {
        let [outer, axis, across] = self.settings.axes;
        let [first_outer, last_cell, first_line] = self.settings.place;
        let mut cell = [0; 3];
        cell[outer] = first_outer + self.place[0];
        cell[axis] = side.pick(0, last_cell);
        cell[across] = first_line + self.place[1] + lane;
        let entry = Entry { tracer, axis, is_upper: side == Side::Upper, cell, depth };
        T::from_f64(self.settings.inflow.values.map_or(0.0, |inflow| inflow(entry)))
    }

    /// Ghosts are given where the flow enters, and extrapolated where it leaves.
    pub fn open_ghosts(&self, tracer: usize, crossing: &[T], ghosts: usize, values: &mut [T]) {
        for face in self.open_faces(crossing) {
            // Counted outwards: 0 is the cell just inside.
            let slot = |outside: isize| {
                let row = face
                    .side
                    .pick(self.cells.start as isize - outside, self.cells.end as isize - 1 + outside);
                row as usize * self.kernel.lanes + face.lane
            };
            if face.entering > T::default() {
                for depth in 1..=ghosts {
                    let value = self.inflow(tracer, face, depth);
                    values[slot(depth as isize)] =
                        self.kernel.bounds.map_or(value, |[low, high]| value.max(low).min(high));
                }
                continue;
            }
            let most = self.kernel.extrapolated.min(self.cells.len()) as isize;
            let points = (0..most).take_while(|&inside| !values[slot(-inside)].is_nan()).count() as isize;
            // Binomial weights on the differences from the last cell keep a constant exact.
            let last = values[slot(0)];
            for depth in 1..=self.kernel.weights.reach as isize {
                let mut weight = -1.0;
                values[slot(depth)] = (1..=points).fold(last, |sum, i| {
                    weight *= -((points - i + 1) as f64) / i as f64;
                    sum + T::from_f64(weight) * (values[slot(depth - i)] - last)
                });
            }
        }
    }

    /// Gives each inflow face the flux of what enters, and tells whether there was any.
    pub fn admit(&self, tracer: usize, lines: &Lines<T>, fluxes: &mut [T]) -> bool {
        let mut has_admitted = false;
        for face in self.open_faces(lines.crossing).filter(|face| face.entering > T::default()) {
            // Once departure points pass the first ghost, only the ghosts' own flux is sure to be bounded.
            if !self.kernel.is_limited || face.entering <= lines.volumes[face.slot] {
                fluxes[face.slot] = lines.crossing[face.slot] * self.inflow(tracer, face, 0);
                has_admitted = true;
            }
        }
        has_admitted
    }

    /// Adds what crosses the grid's ends to the tracer's budget.
    pub fn account(&self, tracer: usize, crossing: &[T], fluxes: &[T], budgets: &mut [[Sum; 2]]) {
        for face in self.open_faces(crossing).filter(|face| self.ends[face.side as usize] == LineEnd::Open) {
            let inwards = face.side.pick(1.0, -1.0) * fluxes[face.slot].to_f64();
            let [inflow, outflow] = &mut budgets[tracer];
            if face.entering > T::default() { inflow.add(inwards) } else { outflow.add(-inwards) }
        }
    }
}
