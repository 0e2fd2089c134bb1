//! Flux-corrected transport with a directly given antidiffusive flux.

use std::ops::RangeInclusive;

use super::corrected::{Corrector, FluxAndResult, ImplicitDiffusion};
use super::line::fill;
use super::linear::LinearFlux;
use crate::base::Result;
use crate::grid::boundary::Boundary;
use crate::space::limiters::fct::FctRule;
use crate::space::method::{Line, Method, Step};

/// The schemes of Steinle (1993) that have their own low order flux and antidiffusive flux `phi`.
///
/// Below, `L` is the low order result, `D` a jump, `mu = (1 - c^2)/6` and `nu = (2 + c^2)/12`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Antidiffusive {
    /// Boris and Book's SHASTA (4.31, 4.32): `phi = mu D(T)`, where `T` is moved but not diffused.
    /// It is bounded for `c <= 1/2`.
    PhoenicalShasta,
    /// The same with `phi = mu D(h)`, where `h` is `L` after that very flux.
    ImplicitShasta,
    /// The fourth order implicit scheme, diffused by `nu` and then antidiffused (5.1 to 5.3). It is
    /// **not positive**: `L` itself goes negative beside a jump.
    Revfct,
    /// Crank-Nicolson over its upwind form (5.27, 5.28). It is bounded for `c <= 2`.
    Cn2pos,
    /// The positive form of `Revfct` (5.33, 5.34). It is bounded for `c <= 1`.
    Revpos,
}

fn mu(c: f64) -> f64 {
    (1.0 - c * c) / 6.0
}

fn nu(c: f64) -> f64 {
    (2.0 + c * c) / 12.0
}

impl Antidiffusive {
    /// The scheme of the first stage.
    fn declaration(self) -> String {
        let flux = match self {
            Self::PhoenicalShasta | Self::ImplicitShasta => "c*mean - (1 + 2*c^2)/6*jump",
            Self::Revfct => return "old = -1..=1, new = -1..=1".into(),
            Self::Cn2pos => "c/2*(u[n+1,j] + u[n,j])",
            Self::Revpos => "c/2*(u[n+1,j] + mean) - (2 + c^2)/12*jump",
        };
        format!("flux = \"mean = (u[n,j] + u[n,j+1])/2; jump = u[n,j+1] - u[n,j]; {flux}\", allow_unstable")
    }
}

impl Method for Antidiffusive {
    fn order(&self) -> usize {
        2
    }

    fn least_order(&self) -> Option<f64> {
        Some(1.7)
    }

    fn varying_order(&self) -> usize {
        if matches!(self, Self::PhoenicalShasta | Self::ImplicitShasta) { 1 } else { 2 }
    }

    fn stable(&self) -> RangeInclusive<f64> {
        0.0..=match self {
            Self::PhoenicalShasta | Self::ImplicitShasta => 0.5,
            Self::Revfct | Self::Revpos => 1.0,
            Self::Cn2pos => 2.0,
        }
    }

    fn caveat(&self) -> Option<&'static str> {
        (*self == Self::Revfct).then_some("Not positive: it undershoots beside a jump.")
    }

    fn line_copies(&self) -> usize {
        45
    }

    fn start(&self, cells: usize, boundary: Boundary) -> Result<Box<dyn Step>> {
        Ok(Box::new(AntidiffusiveStep {
            method: *self,
            first: LinearFlux::declare(&self.declaration(), cells, boundary)?,
            low: FluxAndResult::new(cells, boundary)?,
            other: FluxAndResult::new(cells, boundary)?,
            sharpening: ImplicitDiffusion::new(cells, boundary)?,
            corrector: Corrector::new(FctRule::Steinle, cells, boundary)?,
        }))
    }
}

struct AntidiffusiveStep {
    method: Antidiffusive,
    first: LinearFlux,
    low: FluxAndResult,
    /// The field besides `L` whose jumps `phi` reads.
    other: FluxAndResult,
    sharpening: ImplicitDiffusion,
    corrector: Corrector,
}

impl Step for AntidiffusiveStep {
    fn prepare(&mut self, courant: &[f64]) -> Result<()> {
        if self.method == Antidiffusive::ImplicitShasta {
            self.sharpening.prepare(|face| -mu(courant[face]))?;
        }
        self.first.prepare(courant)
    }

    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        use Antidiffusive::{Cn2pos, ImplicitShasta, PhoenicalShasta, Revfct, Revpos};
        let Self { method, first, low, other, sharpening, corrector } = self;
        let c = line.courant;
        first.run(line, line.values, None);
        low.flux.copy_from_slice(&first.flux);
        other.values.load(line.values, [None; 2]);
        if *method == Revfct {
            low.settle(line.values);
            std::mem::swap(low, other);
            fill(&mut low.flux, |face| first.flux[face] - nu(c[face]) * other.values.jump(face));
        }
        low.settle(line.values);
        if *method == PhoenicalShasta {
            let undiffused =
                |face: usize| first.flux[face] + (0.5 - 2.0 * mu(c[face])) * other.values.jump(face);
            fill(&mut other.flux, undiffused);
            other.settle(line.values);
        } else if *method == ImplicitShasta {
            sharpening.solve(low.values.cells());
        }
        corrector.correct(line.values, low, |face| {
            let c = c[face].abs();
            match method {
                PhoenicalShasta => mu(c) * other.values.jump(face),
                ImplicitShasta => mu(c) * sharpening.solution.jump(face),
                Revfct => nu(c) * other.values.jump(face),
                Cn2pos => c / 4.0 * (low.values.jump(face) + other.values.jump(face)),
                Revpos => (1.0 + c) * (2.0 + c) / 12.0 * low.values.jump(face),
            }
        })
    }
}
