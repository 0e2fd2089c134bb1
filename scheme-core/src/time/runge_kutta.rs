//! The one driver of explicit Runge-Kutta methods. Any tableau will do, and its order is derived.

use scheme_algebra::TimeMethod;
use scheme_algebra::rational::to_f64;

use crate::base::{Float, Result, zeros};

/// A Butcher tableau.
#[derive(Clone)]
pub(crate) struct Tableau {
    /// The weights of the earlier slopes in each stage, and lastly in the step.
    rows: Vec<Vec<f64>>,
    /// The order on non-linear problems, which may be less than on linear ones.
    pub order: usize,
}

impl Tableau {
    /// `None` unless it is an explicit Runge-Kutta method.
    pub fn of(method: &TimeMethod) -> Option<Self> {
        let rows = method.explicit_tableau()?.iter().map(|row| row.iter().map(to_f64).collect()).collect();
        Some(Self { rows, order: method.nonlinear_order()? })
    }

    /// The copies of the state that a step needs, besides the state.
    pub fn work_arrays(&self) -> usize {
        self.rows.len()
    }
}

/// The ordinary differential equations `U' = F(t, U)` that the method of lines leaves.
pub(crate) trait Semidiscrete<T> {
    /// Adds `dt F(time, values)` to `slope`.
    fn add_slope(&mut self, time: f64, dt: f64, values: &[T], slope: &mut [T]) -> Result<()>;

    /// Refuses the values of a stage, or the result.
    fn check_stage(&mut self, values: &[T]) -> Result<()>;

    /// Runs `fill` on pieces of `values`, with the place where each starts. It may use threads.
    fn in_pieces(&mut self, values: &mut [T], fill: &(dyn Fn(usize, &mut [T]) + Sync));
}

pub(crate) struct RungeKutta<T> {
    tableau: Tableau,
    /// The values of the latest stage.
    stage: Vec<T>,
    /// Each stage's slope, times `dt`.
    slopes: Vec<Vec<T>>,
}

impl<T: Float> RungeKutta<T> {
    /// For a state of `length` values.
    pub fn new(tableau: Tableau, length: usize) -> Result<Self> {
        let slopes = (1..tableau.rows.len()).map(|_| zeros(length)).collect::<Result<_>>()?;
        Ok(Self { tableau, stage: zeros(length)?, slopes })
    }

    /// Takes one step. If it fails, the state is as it was.
    pub fn step(
        &mut self,
        system: &mut impl Semidiscrete<T>,
        state: &mut [T],
        time: f64,
        dt: f64,
    ) -> Result<()> {
        let Self { tableau, stage, slopes } = self;
        for (i, rows) in tableau.rows.windows(2).enumerate() {
            let values = if i == 0 { &*state } else { &stage[..] };
            system.in_pieces(&mut slopes[i], &|_, piece| piece.fill(T::default()));
            system.add_slope(time + dt * rows[0].iter().sum::<f64>(), dt, values, &mut slopes[i])?;
            system.in_pieces(stage, &|start, piece| combine(start, piece, state, &rows[1], slopes));
            system.check_stage(stage)?;
        }
        system.in_pieces(state, &|start, piece| piece.copy_from_slice(&stage[start..][..piece.len()]));
        Ok(())
    }
}

/// A piece of `state + sum weights[j] slopes[j]`.
fn combine<T: Float>(start: usize, piece: &mut [T], state: &[T], weights: &[f64], slopes: &[Vec<T>]) {
    piece.fill(T::default());
    let terms = weights.iter().zip(slopes).map(|(&weight, slope)| (weight, &slope[..]));
    for (weight, values) in terms.filter(|term| term.0 != 0.0).chain([(1.0, state)]) {
        let weight = T::from_f64(weight);
        piece.iter_mut().zip(&values[start..]).for_each(|(sum, &value)| *sum += weight * value);
    }
}
