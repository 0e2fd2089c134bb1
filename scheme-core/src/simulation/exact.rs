//! The exact solution, where it is known.

use super::problem::Problem;
use crate::base::{Float, Function};
use crate::grid::averages::Sampling;
use crate::grid::boundary::Boundary;
use crate::physics::exact::{BurgersBox, DamBreak, ShockTube, burgers_riemann};
use crate::physics::system::KnownLaw;

/// The points at which a cell of a Riemann problem's solution is sampled.
const SAMPLES: usize = 16;

/// What an exact solution starts from.
#[non_exhaustive]
pub enum InitialData<'a, T> {
    /// A tracer, as a function of place.
    Function(&'a Function),
    /// A tracer's values, or all the primitive variables of a law. They are asked for only if they are needed.
    Values(&'a dyn Fn() -> Option<Vec<T>>),
}

/// The primitive variables at a place.
type Solution = Box<dyn Fn(f64) -> Vec<f64>>;

impl Problem {
    /// The solution at a time, if the problem is a shift at constant velocity, a Riemann problem in 1-D,
    /// a box in Burgers' equation, or a linear equation that is all in the weights of its scheme.
    pub fn exact_solution<T: Float>(&self, initial: InitialData<'_, T>, time: f64) -> Option<Vec<T>> {
        let Self { pde, grid, .. } = self;
        match &initial {
            InitialData::Function(function) if self.has_fourier_solution() => {
                return self.series_of_function(function, time);
            }
            InitialData::Values(values) if self.has_fourier_solution() => {
                return self.series_of_values(&values()?, time);
            }
            _ => {}
        }
        let is_forced = pde.diffusivity > 0.0
            || !self.model().is_transport()
            || self.check_terms().is_err()
            || pde.viscosity.is_some()
            || !pde.sources.is_empty()
            || !pde.inflows.is_empty();
        if is_forced || grid.wet.is_some() {
            return None;
        }
        match initial {
            InitialData::Function(function) => {
                let sampling =
                    Sampling { shift: self.shift(time)?, time: 0.0, values: self.space.cell_values() };
                self.sample_as(function, sampling).ok()
            }
            InitialData::Values(_) if self.ranks().count() > 1 => None,
            InitialData::Values(values) if pde.system.is_none() => self.shifted(values, time),
            InitialData::Values(values) if time > 0.0 && grid.is_one_dimensional() => {
                self.of_jumps(&values()?, time)
            }
            InitialData::Values(_) => None,
        }
    }

    /// The cells by which a constant velocity moves the field along each axis, if nothing leaves.
    fn shift(&self, time: f64) -> Option<[f64; 3]> {
        let mut shift = [0.0; 3];
        for (axis, rate) in self.constant_rates()?.into_iter().enumerate() {
            shift[axis] = (rate == 0.0 || self.grid.boundaries[axis].is_periodic()).then_some(rate * time)?;
        }
        Some(shift)
    }

    /// The field so moved, if that is by whole cells.
    fn shifted<T>(&self, values: &dyn Fn() -> Option<Vec<T>>, time: f64) -> Option<Vec<T>> {
        let shift = self.shift(time)?;
        // The shift is a product of a few rounded numbers.
        if shift.iter().any(|cells| (cells - cells.round()).abs() > 8.0 * f64::EPSILON * cells.abs()) {
            return None;
        }
        let mut field = values().filter(|field| field.len() == self.grid.cells())?;
        let mut stride = 1;
        for (count, cells) in self.grid.shape().into_iter().zip(shift) {
            let whole = cells.round().rem_euclid(count as f64) as usize;
            field.chunks_mut(stride * count).for_each(|block| block.rotate_right(stride * whole));
            stride *= count;
        }
        Some(field)
    }

    /// The solution of an equation whose initial data are constant but for a jump, or for Burgers' a box.
    fn of_jumps<T: Float>(&self, initial: &[T], time: f64) -> Option<Vec<T>> {
        self.check_length(initial, self.variables()).ok()?;
        let system = self.pde.system.as_ref()?;
        let axis = &self.grid.axes[0];
        let cells = axis.cells();
        let state = |cell: usize| {
            initial.iter().skip(cell).step_by(cells).map(|value| value.to_f64()).collect::<Vec<_>>()
        };
        let is_jump = |&cell: &usize| initial.chunks(cells).any(|field| field[cell] != field[cell - 1]);
        let jumps: Vec<_> = (1..cells).filter(is_jump).take(3).collect();
        let left = state(0);
        let right = state(cells - 1);
        let origin = axis.edge(*jumps.first()?);
        let at: Solution = match (system.known?, jumps.len(), &left[..], &right[..]) {
            (KnownLaw::Burgers, 1, &[left], &[right]) => {
                Box::new(move |x| vec![burgers_riemann(left, right, (x - origin) / time)])
            }
            (KnownLaw::Burgers, 2, &[left], &[right]) if left == right => {
                let solution =
                    BurgersBox::new([origin, axis.edge(jumps[1])], state(jumps[0])[0], left).ok()?;
                Box::new(move |x| vec![solution.at(x, time)])
            }
            (KnownLaw::ShallowWater { gravity }, 1, &[left, 0.0], &[right, 0.0]) => {
                let solution = DamBreak::new(gravity, left, right).ok()?;
                Box::new(move |x| solution.at((x - origin) / time).into())
            }
            (KnownLaw::Euler { gamma }, 1, left, right) => {
                let solution = ShockTube::new(gamma, left.try_into().ok()?, right.try_into().ok()?).ok()?;
                Box::new(move |x| solution.at((x - origin) / time).into())
            }
            _ => return None,
        };
        // Boundaries that are not open leave it true only until a wave meets them.
        let is_undisturbed = at(axis.edge(0)) == left && at(axis.edge(cells)) == right;
        let holds = match self.grid.boundaries[0].both().ok()? {
            Boundary::Open => true,
            Boundary::Wall => is_undisturbed && left.get(1) == Some(&0.0) && right.get(1) == Some(&0.0),
            other => other.is_periodic() && is_undisturbed && left == right,
        };
        let mut means = vec![0.0; initial.len()];
        for (cell, sample) in (0..cells).flat_map(|cell| (0..SAMPLES).map(move |sample| (cell, sample))) {
            let values = at(axis.at(cell as f64 + (sample as f64 + 0.5) / SAMPLES as f64));
            values
                .iter()
                .enumerate()
                .for_each(|(k, value)| means[k * cells + cell] += value / SAMPLES as f64);
        }
        holds.then(|| means.into_iter().map(T::from_f64).collect())
    }
}
