//! A method as the sweep of a [`Plan`](crate::Plan): one periodic line at constant velocity.

use std::any::Any;

use scheme_algebra::rational::{snap, to_f64};

use super::advance::Advance;
use crate::base::error::{Result, refuse, zeros};
use crate::base::number::Float;
use crate::classical::line::Line;
use crate::grid::boundary::Boundary;
use crate::space::method::{Method, Step, check_saved, saved_count};

struct Periodic {
    step: Box<dyn Step>,
    courant: Vec<f64>,
    carried: Vec<f64>,
    age: u64,
}

impl Advance<f64> for Periodic {
    fn advance(&mut self, values: &mut [f64], _: &mut [Vec<f64>], steps: u64) {
        for _ in 0..steps {
            let (carried, courant) = (&mut self.carried[..], &self.courant[..]);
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

pub(crate) fn sweep<T: Float>(
    method: &dyn Method,
    c: f64,
    cells: usize,
    allows_unstable: bool,
) -> Result<Box<dyn Advance<T>>> {
    let Some(c) = snap(c).as_ref().map(to_f64) else {
        return refuse(format!("c is {c}; it must be a finite number"));
    };
    if !allows_unstable {
        method.check_speeds(c.abs()..=c.abs())?;
    }
    let (mut step, mut courant) = (method.start(cells, Boundary::Periodic)?, zeros(cells + 1)?);
    courant.fill(c);
    step.prepare(&courant)?;
    let sweep: Box<dyn Advance<f64>> =
        Box::new(Periodic { step, courant, carried: zeros(cells * method.carried())?, age: 0 });
    let in_any_precision: Box<dyn Any> = Box::new(sweep);
    in_any_precision
        .downcast()
        .map(|sweep| *sweep)
        .or_else(|_| refuse("this method runs only in f64; use that precision, or a declared scheme"))
}
