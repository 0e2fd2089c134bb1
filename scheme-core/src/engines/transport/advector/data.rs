//! The checks of the tracers and of what flows in.

use ndarray::{ArrayView3, Axis, Zip};

use super::Advector;
use crate::base::checks::first_outside;
use crate::base::{Error, Float, Result, on_simd, refuse};
use crate::engines::transport::arrays::faces;
use crate::engines::transport::flow::{Entry, Flow};
use crate::engines::transport::survey::findings::spell;
use crate::grid::boundary::Side;

impl<T: Float> Advector<T> {
    pub(super) fn check_start(&self, index: usize, tracer: ArrayView3<T>, flow: &Flow<T>) -> Result<()> {
        let [least, most] = finite::<T>();
        let range = self.plan.bounds.map_or([least, most], |bounds| {
            [bounds.ends::<T>()[0].max(least), bounds.ends::<T>()[1].min(most)]
        });
        match (self.first_outside(tracer, range), self.plan.bounds) {
            (Some((cell, value)), Some(bounds)) if value.abs() <= T::LIMIT => {
                Err(bounds.broken_by(self.name(cell), value))
            }
            (Some((cell, value)), _) => {
                Err(Error::Data { cell: self.index_in_whole(cell), value, limit: T::LIMIT })
            }
            (None, _) => self.check_inflow(index, flow, range),
        }
    }

    pub(super) fn check_end(&self, tracer: ArrayView3<T>) -> Result<()> {
        self.first_outside(tracer, finite())
            .map_or(Ok(()), |(cell, _)| Err(Error::BlewUp(self.index_in_whole(cell))))
    }

    /// A cell's place in an array of the whole grid.
    fn index_in_whole(&self, cell: [usize; 3]) -> usize {
        let [x, y, z] = self.partition.in_whole(cell);
        let [nx, ny, _] = self.partition.whole;
        (z * ny + y) * nx + x
    }

    fn name(&self, cell: [usize; 3]) -> String {
        spell(self.partition.in_whole(cell), self.plan.shape.len())
    }

    /// The first wet cell that is not within `low..=high`.
    fn first_outside(&self, tracer: ArrayView3<T>, [low, high]: [T; 2]) -> Option<([usize; 3], f64)> {
        let land = self.surveyor.land();
        let machine = self.plan.machine;
        let is_inside = |value: T| (low <= value) & (value <= high);
        let passes = |all: bool, (&value, land): (&T, &T)| all & (is_inside(value) | land.is_nan());
        let is_clean = match (land, tracer.as_slice_memory_order()) {
            (Some(land), _) => match tracer.as_slice().zip(land.as_slice()) {
                Some((values, land)) => {
                    on_simd!(machine.simd, _simd => values.iter().zip(land).fold(true, passes))
                }
                None => Zip::from(tracer).and(land).fold(true, |all, value, land| passes(all, (value, land))),
            },
            (None, Some(values)) => {
                first_outside(values, low, high, machine.simd, machine.threads_for(values.len())).is_none()
            }
            (None, None) => tracer.fold(true, |all, &value| all & is_inside(value)),
        };
        let first =
            || tracer.indexed_iter().find(|&((z, y, x), &value)| self.is_wet([x, y, z]) && !is_inside(value));
        (!is_clean).then(first).flatten().map(|((z, y, x), value)| ([x, y, z], value.to_f64()))
    }

    fn is_wet(&self, [x, y, z]: [usize; 3]) -> bool {
        self.surveyor.land().is_none_or(|land| !land[[z, y, x]].is_nan())
    }

    fn check_inflow(&self, tracer: usize, flow: &Flow<T>, [low, high]: [T; 2]) -> Result<()> {
        let shape = &self.plan.shape;
        for (axis, boundaries) in self.plan.boundaries.iter().enumerate() {
            let own = self.partition.own(axis);
            let is_own = |side: Side| side.pick(own.start == 0, own.end == self.partition.whole[axis]);
            for side in Side::BOTH.into_iter().filter(|&side| boundaries.at(side).is_open() && is_own(side)) {
                let is_upper = side == Side::Upper;
                let end = side.pick(0, shape[axis]);
                let fluxes = faces(&flow.fluxes, shape, axis)?;
                for ((z, y, x), flux) in
                    fluxes.slice_axis(Axis(2 - axis), (end..end + 1).into()).indexed_iter()
                {
                    let mut cell = [x, y, z];
                    cell[axis] = end.min(shape[axis] - 1);
                    let value = || {
                        flow.inflow
                            .map_or(0.0, |inflow| inflow(Entry { tracer, axis, is_upper, cell, depth: 0 }))
                    };
                    if self.is_wet(cell)
                        && flux.to_f64() * side.pick(1.0, -1.0) > 0.0
                        && !(low..=high).contains(&T::from_f64(value()))
                    {
                        return refuse(format!(
                            "the inflow into cell {} is {:e}; give a finite value that is within any bounds",
                            self.name(cell),
                            value()
                        ));
                    }
                }
            }
        }
        Ok(())
    }
}

fn finite<T: Float>() -> [T; 2] {
    [-T::LIMIT, T::LIMIT].map(T::from_f64)
}
