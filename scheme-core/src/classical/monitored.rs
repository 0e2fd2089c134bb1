use std::ops::RangeInclusive;

use super::line::{Padded, contrast, directed, exchange, fill, is_end};
use crate::base::{Result, zeros};
use crate::grid::boundary::Boundary;
use crate::space::method::{Line, Method, Step};

/// Lax-Wendroff, with diffusion added where a monitor finds the field rough. Neither is TVD.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Monitored {
    /// Van Leer's first scheme (Steinle 1993, equations 4.12 and 4.13). It is bounded only for `c`
    /// from about 1/3 to 3/4.
    VanLeer1,
    /// Harten and Zwas's self-adjusting hybrid, with the signed switch of Steinle's equation 4.19.
    /// It is positive only for `c` from about 0.25 to 0.85.
    SelfAdjustingHybrid,
}

impl Monitored {
    /// The correction to the upwind flux, from the jumps before the face, across it and after it.
    fn correction(self, c: f64, [p, q, r]: [f64; 3]) -> f64 {
        let weight = c * (1.0 - c) / 2.0;
        q * match self {
            Self::VanLeer1 if 2.0 * p.abs() < (q - p).abs() => weight * (2.0 * p / (q - p)).abs(),
            Self::VanLeer1 => weight,
            Self::SelfAdjustingHybrid => weight - contrast(p, q).max(contrast(q, r)) / 8.0,
        }
    }
}

impl Method for Monitored {
    fn order(&self) -> usize {
        2
    }

    fn least_order(&self) -> Option<f64> {
        Some(1.7)
    }

    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=if *self == Self::VanLeer1 { 1.0 } else { 0.85 }
    }

    fn caveat(&self) -> Option<&'static str> {
        Some(match self {
            Self::VanLeer1 => "Not TVD: it is bounded only for c from about 1/3 to 3/4.",
            Self::SelfAdjustingHybrid => "Not TVD: it is positive only for c from about 0.25 to 0.85.",
        })
    }

    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>> {
        Ok(Box::new(MonitoredStep {
            method: *self,
            boundary,
            old: Padded::new(cells, 2, boundary)?,
            flux: zeros(cells + 1)?,
        }))
    }
}

struct MonitoredStep {
    method: Monitored,
    boundary: Boundary,
    old: Padded,
    flux: Vec<f64>,
}

impl Step for MonitoredStep {
    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        self.old.load(line.values, line.inflow);
        fill(&mut self.flux, |face| {
            let c = line.courant[face];
            let u: [f64; 4] = self.old.along(face, c);
            if is_end(face, line.values.len(), self.boundary) {
                return c * u[1];
            }
            c * u[1] + directed(self.method.correction(c.abs(), [u[1] - u[0], u[2] - u[1], u[3] - u[2]]), c)
        });
        exchange(line.values, &self.flux)
    }
}
