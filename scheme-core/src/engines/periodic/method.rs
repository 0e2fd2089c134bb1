//! A method as the sweep of a [`Plan`](crate::Plan): a periodic 1-D grid at constant velocity.

use scheme_algebra::rational::{snap, to_f64};

use super::advance::Advance;
use super::plan::Plan;
use crate::base::checks::{check_saved, saved_count};
use crate::base::number::ByPrecision;
use crate::base::{Float, Result, refuse, zeros};
use crate::grid::boundary::Boundary;
use crate::space::method::{Line, Method, Step};

struct MethodSweep {
    step: Box<dyn Step>,
    courant: Vec<f64>,
    carried: Vec<f64>,
    age: u64,
}

impl Advance<f64> for MethodSweep {
    fn advance(&mut self, values: &mut [f64], _: &mut [Vec<f64>], steps: u64) {
        for _ in 0..steps {
            let carried = &mut self.carried[..];
            let courant = &self.courant[..];
            self.step.step(&mut Line { values, carried, age: self.age, courant, inflow: [None; 2] });
            self.age += 1;
        }
    }

    fn state(&self) -> Vec<f64> {
        if self.carried.is_empty() { Vec::new() } else { [&[self.age as f64], &self.carried[..]].concat() }
    }

    fn restore(&mut self, state: &[f64]) -> Result<()> {
        check_saved(state, self.carried.len() + usize::from(!self.carried.is_empty()))?;
        if let [age, carried @ ..] = state {
            self.age = saved_count(*age)?;
            self.carried.copy_from_slice(carried);
        }
        Ok(())
    }
}

pub(crate) fn method_sweep<T: Float>(
    method: &dyn Method,
    plan: &Plan,
    c: f64,
    cells: usize,
) -> Result<Box<dyn Advance<T>>> {
    let Some(c) = snap(c).as_ref().map(to_f64) else {
        return refuse(format!("c is {c}; it must be a finite number"));
    };
    if !plan.allows_unstable {
        method.check_speeds(c.abs()..=c.abs())?;
    }
    let mut step = method.start(cells, Boundary::Periodic)?;
    let mut courant = zeros(cells + 1)?;
    courant.fill(c);
    step.prepare(&courant)?;
    T::in_precision(MethodSweep { step, courant, carried: zeros(cells * method.carried())?, age: 0 })
}

impl ByPrecision for MethodSweep {
    type Output<T: 'static> = Result<Box<dyn Advance<T>>>;

    fn single(self) -> Self::Output<f32> {
        refuse("this method runs only in f64; use that precision, or a declared scheme")
    }

    fn double(self) -> Self::Output<f64> {
        Ok(Box::new(self))
    }
}
