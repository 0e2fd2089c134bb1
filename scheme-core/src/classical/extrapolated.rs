use std::ops::RangeInclusive;

use super::by_face::ByFace;
use super::line::fill;
use crate::base::{Result, refuse, zeros};
use crate::grid::boundary::Boundary;
use crate::space::method::{Line, Method, Step};
use crate::space::scheme::Scheme;

/// Richardson extrapolation in time, as Khaliq and Twizell use it (Steinle 1993, equations 3.28
/// to 3.32). Each pair of steps is combined with one step of twice the length, so that the leading
/// time error cancels. The error in space remains.
#[derive(Clone, Debug)]
pub struct Extrapolated {
    base: ByFace,
    time_order: u8,
    stable: RangeInclusive<f64>,
}

impl Extrapolated {
    /// Extrapolates a two-level scheme whose order in time is `time_order`. `stable` is a claim,
    /// which [`verify::method`](crate::verify::method) tests.
    pub fn new(base: &Scheme, time_order: u8, stable: RangeInclusive<f64>) -> Result<Self> {
        if base.relation().depth() > 1 || time_order == 0 {
            return refuse(
                "extrapolation needs a scheme of two time levels, and an order in time of 1 or more",
            );
        }
        Ok(Self { base: ByFace::new(base)?, time_order, stable })
    }
}

impl Method for Extrapolated {
    fn order(&self) -> usize {
        self.base.order()
    }

    fn varying_order(&self) -> usize {
        self.base.varying_order()
    }

    fn stable(&self) -> RangeInclusive<f64> {
        self.stable.clone()
    }

    fn carried(&self) -> usize {
        1
    }

    fn line_copies(&self) -> usize {
        2 * self.base.line_copies() + 1
    }

    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>> {
        Ok(Box::new(RichardsonStep {
            short: self.base.start(cells, boundary)?,
            long: self.base.start(cells, boundary)?,
            doubled: zeros(cells + 1)?,
            share: 1.0 / (f64::from(self.time_order).exp2() - 1.0),
        }))
    }
}

struct RichardsonStep {
    short: Box<dyn Step>,
    long: Box<dyn Step>,
    doubled: Vec<f64>,
    share: f64,
}

impl Step for RichardsonStep {
    fn prepare(&mut self, courant: &[f64]) -> Result<()> {
        fill(&mut self.doubled, |face| 2.0 * courant[face]);
        self.short.prepare(courant)?;
        self.long.prepare(&self.doubled)
    }

    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        let leap = &mut *line.carried;
        let is_first = line.age.is_multiple_of(2);
        if is_first {
            leap.copy_from_slice(line.values);
        }
        let Line { age, courant, inflow, .. } = *line;
        let ends = self.short.step(&mut Line { values: line.values, carried: &mut [], age, courant, inflow });
        if !is_first {
            self.long.step(&mut Line { values: leap, carried: &mut [], age, courant: &self.doubled, inflow });
            line.values
                .iter_mut()
                .zip(leap)
                .for_each(|(value, leapt)| *value += self.share * (*value - *leapt));
        }
        ends
    }
}
