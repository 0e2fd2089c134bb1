//! One step of a declared scheme in 1-D.

use std::sync::Arc;

use super::{ByFace, Control};
use crate::base::{Result, refuse, zeros};
use crate::classical::corrected::{Corrector, FluxAndResult, Upwinding};
use crate::classical::line::{Padded, directed, exchange, fill, is_end};
use crate::classical::linear::{Closure, LinearFlux};
use crate::grid::boundary::Boundary;
use crate::space::limiters::face::Face;
use crate::space::limiters::kernels::CompiledLimiter;
use crate::space::method::{Line, Method, Step};

enum Finish {
    Plain,
    Limited(Arc<dyn CompiledLimiter>, Padded),
    Corrected(Corrector),
}

enum Low {
    Upwinding(Upwinding),
    Scheme(LinearFlux),
}

/// What a flow calls for.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    /// Nothing moves. Some schemes are singular there.
    Nothing,
    /// Every cell moves by one, which upwinding does exactly.
    LowOnly,
    HighOnly,
    Both,
}

pub(super) struct ByFaceStep {
    boundary: Boundary,
    d: f64,
    work: Work,
    high: LinearFlux,
    low: Low,
    stage: FluxAndResult,
    finish: Finish,
    starter: Option<Box<dyn Step>>,
    /// What the known levels carry over, and the Courant numbers for the time that has passed since.
    start: Vec<f64>,
    spanned: Vec<f64>,
}

impl ByFaceStep {
    pub fn new(method: &ByFace, cells: usize, boundary: Boundary) -> Result<Self> {
        let narrower = Closure::Narrower(method.narrower.clone());
        let (closure, finish) = match &method.control {
            Control::None => (narrower, Finish::Plain),
            Control::Limiter { limit, .. } => {
                (narrower, Finish::Limited(limit.clone(), Padded::new(cells, 4, boundary)?))
            }
            Control::Fct(fct) => {
                (Closure::LowOrder, Finish::Corrected(Corrector::new(fct.rule, cells, boundary)?))
            }
        };
        let low = match &method.low {
            Some(low) => {
                Low::Scheme(LinearFlux::new(low.clone(), Closure::Narrower([].into()), cells, boundary)?)
            }
            None => {
                let span: f64 =
                    (1..).zip(method.weights.carry(0.0)).map(|(n, share)| f64::from(n) * share).sum();
                Low::Upwinding(Upwinding::new(cells, boundary, method.d * span)?)
            }
        };
        Ok(Self {
            boundary,
            d: method.d,
            work: Work::Both,
            high: LinearFlux::new(method.weights.clone(), closure, cells, boundary)?,
            low,
            stage: FluxAndResult::new(cells, boundary)?,
            finish,
            starter: method.starter.as_ref().map(|starter| starter.start(cells, boundary)).transpose()?,
            start: zeros(cells)?,
            spanned: zeros(cells + 1)?,
        })
    }

    fn run_low_order(&mut self, line: &Line<'_>) {
        match &mut self.low {
            Low::Upwinding(upwinding) => {
                upwinding.run(&self.start, &self.spanned, line.inflow, &mut self.stage)
            }
            Low::Scheme(scheme) => {
                scheme.run(line, &self.start, None);
                self.stage.flux.copy_from_slice(&scheme.flux);
                self.stage.settle(&self.start);
            }
        }
    }
}

/// Makes the present level the newest of the earlier ones.
fn remember(line: &mut Line<'_>) {
    if let Some(kept) = line.carried.len().checked_sub(line.values.len()) {
        line.carried.copy_within(..kept, line.values.len());
        line.carried[..line.values.len()].copy_from_slice(line.values);
    }
}

impl Step for ByFaceStep {
    fn prepare(&mut self, courant: &[f64]) -> Result<()> {
        let is_corrected = matches!(self.finish, Finish::Corrected(_));
        let is_all =
            |c: f64| self.d == 0.0 && self.starter.is_none() && courant.iter().all(|&other| other == c);
        let mut span = 1.0;
        self.work = if is_all(0.0) {
            Work::Nothing
        } else if is_corrected && matches!(self.low, Low::Upwinding(_)) && (is_all(1.0) || is_all(-1.0)) {
            Work::LowOnly
        } else {
            self.high.prepare(courant)?;
            span = self.high.span();
            if is_corrected || self.high.needs_low_order() { Work::Both } else { Work::HighOnly }
        };
        if is_corrected && self.high.carry.iter().any(|&share| share < 0.0) {
            return refuse(
                "fct cannot keep this scheme positive, for it subtracts an earlier time level; use a scheme such as leapfrog or ab3",
            );
        }
        fill(&mut self.spanned, |face| span * courant[face]);
        match &mut self.low {
            _ if matches!(self.work, Work::Nothing | Work::HighOnly) => {}
            Low::Upwinding(upwinding) => upwinding.prepare(&self.spanned)?,
            Low::Scheme(scheme) => scheme.prepare(courant)?,
        }
        self.starter.as_mut().map_or(Ok(()), |starter| starter.prepare(courant))
    }

    fn step(&mut self, line: &mut Line<'_>) -> [f64; 2] {
        let cells = line.values.len();
        match &mut self.starter {
            Some(starter) if line.age < (line.carried.len() / cells) as u64 => {
                remember(line);
                return starter.step(&mut Line { values: line.values, carried: &mut [], ..*line });
            }
            Some(_) => fill(&mut self.start, |cell| {
                let earlier = line.carried[cell..].iter().step_by(cells).zip(&self.high.carry[1..]);
                earlier
                    .fold(self.high.carry[0] * line.values[cell], |sum, (value, share)| sum + share * value)
            }),
            None if self.work == Work::Nothing => return [0.0; 2],
            None => self.start.copy_from_slice(line.values),
        }
        if self.work != Work::HighOnly {
            self.run_low_order(line);
        }
        if self.work == Work::LowOnly {
            return exchange(line.values, &self.stage.flux);
        }
        self.high.run(line, &self.start, Some(&self.stage));
        remember(line);
        line.values.copy_from_slice(&self.start);
        let span = self.high.span();
        let flux = &mut self.high.flux;
        let ends = match &mut self.finish {
            Finish::Plain => exchange(line.values, flux),
            Finish::Corrected(corrector) => {
                corrector.correct(line.values, &self.stage, |face| flux[face] - self.stage.flux[face])
            }
            Finish::Limited(limit, old) => {
                old.load(line.values, line.inflow);
                for (face, (flux, &c)) in flux.iter_mut().zip(line.courant).enumerate() {
                    let upwind = old.donated(face, c);
                    let mut seen = Face::new(c.abs(), directed(*flux - upwind, c), old.jumps_along(face, c));
                    if self.d > 0.0 {
                        (seen.diffusion, seen.stays) = (Some(self.d), seen.stays - 2.0 * self.d);
                    }
                    *flux = upwind
                        + if is_end(face, cells, self.boundary) {
                            0.0
                        } else {
                            directed(limit.one_face(&seen), c)
                        };
                }
                exchange(line.values, flux)
            }
        };
        ends.map(|flux| flux / span)
    }
}
