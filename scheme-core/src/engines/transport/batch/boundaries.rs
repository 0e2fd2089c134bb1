//! What enters and leaves at the open boundaries of a batch's lines.

use super::LineBatch;
use crate::base::Float;
use crate::base::sum::Sum;
use crate::engines::transport::flow::Entry;
use crate::grid::boundary::{Boundary, Side};

impl<T: Float> LineBatch<'_, T> {
    /// Each open boundary of each line that anything crosses: its lane, its side, and the volume that enters.
    fn open_faces<'a>(&'a self, fluxes: &'a [T]) -> impl Iterator<Item = (usize, Side, T)> + 'a {
        let used = if self.settings.boundaries.any(Boundary::is_open) { self.used } else { 0 };
        let ends = (0..used).flat_map(move |lane| {
            [
                (lane, Side::Lower, fluxes[lane]),
                (lane, Side::Upper, -fluxes[self.rows * self.kernel.lanes + lane]),
            ]
        });
        ends.filter(|&(_, _, entering)| entering != T::default())
    }

    fn inflow(&self, tracer: usize, lane: usize, side: Side, depth: usize) -> T {
        let place = self.settings.place;
        let mut cell = place.cell(lane, 0);
        cell[place.axis()] = side.pick(0, place.cells() - 1);
        T::from_f64(self.settings.inflow.map_or(0.0, |inflow| {
            inflow(Entry { tracer, axis: place.axis(), is_upper: side == Side::Upper, cell, depth })
        }))
    }

    /// Ghosts are given where the flow enters, and extrapolated where it leaves.
    pub(super) fn open_ghosts(
        &self,
        tracer: usize,
        fluxes: &[T],
        wet: Option<&[T]>,
        ghosts: usize,
        cells: &mut [T],
    ) {
        let lanes = self.kernel.lanes;
        let rows = self.rows;
        for (lane, side, entering) in self.open_faces(fluxes) {
            // Counted outwards: 0 is the cell just inside.
            let slot = |outside: isize| {
                ghosts.wrapping_add_signed(side.pick(-outside, rows as isize - 1 + outside)) * lanes + lane
            };
            let is_wet = |inside: &usize| {
                wet.is_none_or(|wet| {
                    wet[(1 + side.pick(*inside, rows - 1 - inside)) * lanes + lane] > T::default()
                })
            };
            let points = (0..self.kernel.extrapolated.min(rows)).take_while(is_wet).count() as isize;
            for depth in 1..=if entering > T::default() { ghosts } else { self.kernel.reach } as isize {
                cells[slot(depth)] = if entering > T::default() {
                    let value = self.inflow(tracer, lane, side, depth as usize);
                    self.kernel.bounds.map_or(value, |[low, high]| value.max(low).min(high))
                } else {
                    // Binomial weights on the differences from the last cell keep a constant exact.
                    let last = cells[slot(0)];
                    let mut weight = -1.0;
                    (1..=points).fold(last, |sum, i| {
                        weight *= -((points - i + 1) as f64) / i as f64;
                        sum + T::from_f64(weight) * (cells[slot(depth - i)] - last)
                    })
                };
            }
        }
    }

    /// Gives each inflow face the flux of what enters, and no correction `phi`.
    pub(super) fn admit(
        &self,
        tracer: usize,
        [crossing, volumes]: [&[T]; 2],
        fluxes: &mut [T],
        phi: &mut [T],
    ) {
        let lanes = self.kernel.lanes;
        for (lane, side, entering) in self.open_faces(crossing).filter(|end| end.2 > T::default()) {
            let face = side as usize * self.rows * lanes + lane;
            // Once departure points lie outside, only the ghosts' own flux is sure to be bounded.
            if !self.kernel.is_limited || entering <= volumes[face + side.pick(1, 0) * lanes] {
                fluxes[face] = crossing[face] * self.inflow(tracer, lane, side, 0);
                phi[lanes + face] = T::default();
            }
        }
    }

    /// Adds what crosses the grid's ends to the tracer's budget.
    pub(super) fn account(&self, tracer: usize, crossing: &[T], fluxes: &[T], budgets: &mut [[Sum; 2]]) {
        for (lane, side, entering) in
            self.open_faces(crossing).filter(|end| self.settings.place.is_end(end.0, end.1))
        {
            let is_inflow = entering > T::default();
            let upwards = fluxes[side as usize * self.rows * self.kernel.lanes + lane].to_f64();
            budgets[tracer][usize::from(!is_inflow)].add(if is_inflow == (side == Side::Upper) {
                -upwards
            } else {
                upwards
            });
        }
    }
}
