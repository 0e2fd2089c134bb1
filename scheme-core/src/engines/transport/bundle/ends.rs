//! What enters and leaves at the open ends of a bundle's lines.

use super::Bundle;
use crate::base::number::Float;
use crate::base::sum::Sum;
use crate::engines::transport::handle::Entry;
use crate::grid::boundary::Boundary;

impl<T: Float> Bundle<'_, T> {
    /// Each open end of each line that anything crosses: its lane, whether it is the upper one, and the volume that enters.
    fn open_ends<'a>(&'a self, fluxes: &'a [T]) -> impl Iterator<Item = (usize, bool, T)> + 'a {
        let used = if self.job.boundary == Boundary::Open { self.used } else { 0 };
        let ends = (0..used).flat_map(move |lane| {
            [(lane, false, fluxes[lane]), (lane, true, -fluxes[self.rows * self.rules.lanes + lane])]
        });
        ends.filter(|&(_, _, entering)| entering != T::default())
    }

    fn inflow(&self, tracer: usize, lane: usize, is_upper: bool, depth: usize) -> T {
        let place = self.job.place;
        let mut cell = place.cell(lane, 0);
        cell[place.axis()] = if is_upper { place.cells() - 1 } else { 0 };
        T::from_f64(
            self.job
                .inflow
                .map_or(0.0, |inflow| inflow(Entry { tracer, axis: place.axis(), is_upper, cell, depth })),
        )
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
        let (lanes, rows) = (self.rules.lanes, self.rows);
        for (lane, is_upper, entering) in self.open_ends(fluxes) {
            // Counted outwards: 0 is the cell just inside.
            let slot = |outside: isize| {
                ghosts.wrapping_add_signed(if is_upper { rows as isize - 1 + outside } else { -outside })
                    * lanes
                    + lane
            };
            let is_wet = |inside: &usize| {
                wet.is_none_or(|wet| {
                    wet[(1 + if is_upper { rows - 1 - inside } else { *inside }) * lanes + lane]
                        > T::default()
                })
            };
            let points = (0..self.rules.extrapolated.min(rows)).take_while(is_wet).count() as isize;
            for depth in 1..=if entering > T::default() { ghosts } else { self.rules.reach } as isize {
                cells[slot(depth)] = if entering > T::default() {
                    let value = self.inflow(tracer, lane, is_upper, depth as usize);
                    self.rules.bounds.map_or(value, |[low, high]| value.max(low).min(high))
                } else {
                    // Binomial weights on the differences from the last cell keep a constant exact.
                    let (last, mut weight) = (cells[slot(0)], -1.0);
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
        let lanes = self.rules.lanes;
        for (lane, is_upper, entering) in self.open_ends(crossing).filter(|end| end.2 > T::default()) {
            let face = usize::from(is_upper) * self.rows * lanes + lane;
            // Once departure points lie outside, only the ghosts' own flux is sure to keep the range.
            if !self.rules.is_limited || entering <= volumes[face + usize::from(!is_upper) * lanes] {
                (fluxes[face], phi[lanes + face]) =
                    (crossing[face] * self.inflow(tracer, lane, is_upper, 0), T::default());
            }
        }
    }

    /// Adds what crosses the grid's ends to the tracer's budget.
    pub(super) fn account(&self, tracer: usize, crossing: &[T], fluxes: &[T], budgets: &mut [[Sum; 2]]) {
        for (lane, is_upper, entering) in
            self.open_ends(crossing).filter(|end| self.job.place.is_end(end.0, end.1))
        {
            let is_inflow = entering > T::default();
            let upwards = fluxes[usize::from(is_upper) * self.rows * self.rules.lanes + lane].to_f64();
            budgets[tracer][usize::from(!is_inflow)].add(if is_inflow == is_upper {
                -upwards
            } else {
                upwards
            });
        }
    }
}
