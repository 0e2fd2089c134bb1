//! The one check of which limiter fits which flux.

use std::sync::Arc;

use scheme_algebra::Model;
use scheme_algebra::rational::to_f64;

use super::any::{AnyLimiter, Implementation, THIRD};
use super::face::REACH;
use super::fct::Fct;
use super::kernels::{CompiledLimiter, LaneByLane};
use super::shi::{Shi, hybrid};
use crate::base::{Error, Result, refuse};
use crate::space::scheme::Scheme;
use crate::space::weights::correction::Correction;

/// The flux that a limiter is to act on.
#[derive(Clone, Copy)]
pub(crate) enum Target<'a> {
    /// That of a scheme for advection, at a diffusion number `d`.
    Advection { scheme: &'a Scheme, d: f64 },
    /// The same as source code, for any `d` that the scheme allows.
    Emitted(&'a Scheme),
    /// The one-step flux of a scalar law with a source.
    ScalarLaw(&'a Correction),
    /// The one-step flux of each wave of a system.
    Waves { correction: &'a Correction, diffusivity: f64 },
    /// The method of lines for a system.
    MethodOfLines,
}

/// A limiter that has been fitted to a scheme.
#[derive(Clone)]
pub(crate) enum Fitted {
    Local(Arc<dyn CompiledLimiter>),
    Fct(Fct),
}

impl Target<'_> {
    fn is_system(self) -> bool {
        matches!(self, Self::Waves { .. } | Self::MethodOfLines)
    }

    fn diffuses(self) -> bool {
        match self {
            Self::Advection { d, .. } | Self::Waves { diffusivity: d, .. } => d != 0.0,
            Self::Emitted(scheme) => scheme.has_diffusion(),
            Self::ScalarLaw(_) | Self::MethodOfLines => false,
        }
    }

    fn correction(self) -> Result<Correction> {
        match self {
            Self::Advection { scheme, .. } | Self::Emitted(scheme) => Correction::of(scheme),
            Self::ScalarLaw(correction) | Self::Waves { correction, .. } => Ok(correction.clone()),
            Self::MethodOfLines => refuse("the method of lines has no one-step flux to limit"),
        }
    }

    /// Whether it is the flux of this declaration.
    fn is_stencil(self, stencil: &str) -> bool {
        let declared = || stencil.parse().and_then(|scheme| Correction::of(&scheme));
        match self {
            Self::Advection { scheme, .. } | Self::Emitted(scheme) => {
                let more = if scheme.has_diffusion() { ", diffusion" } else { "" };
                let other = format!("{stencil}{more}").parse::<Scheme>();
                other.is_ok_and(|other| other.relation().weights() == scheme.relation().weights())
            }
            Self::ScalarLaw(own) => declared().is_ok_and(|other| other == *own),
            Self::Waves { correction: own, .. } => declared().is_ok_and(|other| {
                other.offsets() == own.offsets()
                    && own.offsets().all(|m| other.inviscid(m) == own.inviscid(m))
            }),
            Self::MethodOfLines => false,
        }
    }
}

impl AnyLimiter {
    /// Why it does not fit, if it does not.
    fn misfit(&self, target: Target) -> Option<String> {
        // The waves of a system are limited only on the first stencil, which is the centred one.
        let stencils =
            &self.stencils()[..if target.is_system() { 1 } else { usize::MAX }.min(self.stencils().len())];
        let reason = match (target, &self.kind) {
            (Target::Emitted(_), _) if self.on_symbols().is_none() => "it cannot be emitted",
            _ if target.is_system() && self.on_waves().is_none() => "it is not one for conservation laws",
            (_, Implementation::Waves(_)) if !target.is_system() => "it is only for conservation laws",
            (Target::MethodOfLines, _) if self.name() != "none" => "the method of lines runs unlimited",
            (Target::ScalarLaw(_), Implementation::Fct(_)) => "it takes a source only by Strang splitting",
            (Target::Advection { scheme, .. } | Target::Emitted(scheme), _)
                if scheme.relation().model() == Model::Plane =>
            {
                "it needs a one-dimensional scheme"
            }
            _ if !stencils.is_empty() && !stencils.iter().any(|stencil| target.is_stencil(stencil)) => {
                return Some(format!("it is made for the scheme '{}'", stencils.join("' or '")));
            }
            _ if target.diffuses() && !self.covers_diffusion => "it does not cover diffusion in the weights",
            (Target::Advection { scheme, .. } | Target::Emitted(scheme), _) => {
                self.misfit_of_levels(scheme)?
            }
            _ => return None,
        };
        Some(reason.into())
    }

    /// What it needs of a scheme's time levels and width, and does not have.
    fn misfit_of_levels(&self, scheme: &Scheme) -> Option<&'static str> {
        let carry = scheme.relation().flux_form().map(|form| form.carry).unwrap_or_default();
        let mut shares = carry.iter().map(|share| share.as_constant().as_ref().map(to_f64));
        let is_narrow = |own: Correction| {
            own.first >= -(REACH as i32) && own.offsets().end <= REACH as i32 && own.exact.len() > 1
        };
        Some(match self.kind {
            Implementation::Fct(_) if shares.all(|share| share.is_some_and(|share| share >= 0.0)) => {
                return None;
            }
            Implementation::Fct(_) => "the scheme's time levels have no positive low order step",
            _ if !scheme.relation().is_explicit() => "it needs an explicit flux",
            _ if shares.skip(1).any(|share| share != Some(0.0)) => {
                "it needs a step that starts from the present level"
            }
            Implementation::Hybrid if !Correction::of(scheme).is_ok_and(is_narrow) => {
                "it needs an explicit stencil of order 3 to 7"
            }
            _ => return None,
        })
    }

    /// Refuses a limiter that does not fit, and names those that do.
    pub(crate) fn check_fit(&self, target: Target) -> Result<()> {
        if let Target::Advection { scheme, .. } | Target::Emitted(scheme) = target {
            scheme.require_advection("a limiter or a bound")?;
        }
        self.misfit(target).map_or(Ok(()), |reason| Err(refusal(self.name(), &reason, target)))
    }

    /// The one of this name, if it fits the waves of a system.
    pub(crate) fn named_for_system(name: &str, target: Target) -> Result<Self> {
        let found = Self::list().into_iter().find(|limiter| limiter.name() == name);
        let limiter = found.ok_or_else(|| refusal(name, "it is not one for conservation laws", target))?;
        limiter.check_fit(target).map(|()| limiter)
    }

    /// The limiter, ready to act on a scalar's flux.
    pub(crate) fn fit(&self, target: Target) -> Result<Fitted> {
        self.check_fit(target)?;
        let lane_by_lane = |limit| Fitted::Local(Arc::new(LaneByLane(limit)));
        Ok(match self.kind.clone() {
            Implementation::Generic { kernels, .. } => Fitted::Local(kernels),
            Implementation::Scalar(limit) => lane_by_lane(Box::new(limit)),
            Implementation::Shi(shi) => {
                let own = target.correction()?;
                lane_by_lane(Box::new(move |face| shi.limit(face, &own)))
            }
            Implementation::Hybrid => {
                let own = target.correction()?;
                let third = Correction::of(&THIRD[0].parse()?)?;
                lane_by_lane(Box::new(move |face| hybrid(face, &own, &third)))
            }
            Implementation::Fct(fct) => Fitted::Fct(fct),
            Implementation::Waves(_) => unreachable!("it fits no scalar's flux"),
        })
    }

    /// Refuses a step, with `c` from 0 to 1, that has too much diffusion for the limiter.
    pub(crate) fn check_step(&self, scheme: &Scheme, c: f64, d: f64) -> Result<()> {
        let is_short = match self.kind {
            _ if d == 0.0 => true,
            Implementation::Shi(Shi::Fd3a | Shi::Fdv4) => {
                let own = Correction::of(scheme)?;
                if own.weight(-1, c, d) <= 0.0 || own.weight(0, c, d) <= 0.0 {
                    return refuse(format!(
                        "{} is not defined with so much diffusion (c = {c}, d = {d}); use tvd",
                        self.name()
                    ));
                }
                true
            }
            Implementation::Generic { .. } => c + 2.0 * d <= 1.0 + 4.0 * f64::EPSILON,
            _ => true,
        };
        if is_short {
            Ok(())
        } else {
            refuse(format!(
                "a limited step needs c + 2d <= 1, and has c = {c}, d = {d}; use a shorter step, or fct"
            ))
        }
    }
}

fn refusal(name: &str, reason: &str, target: Target) -> Error {
    let fitting = AnyLimiter::list().into_iter().filter(|other| other.misfit(target).is_none());
    let fitting = fitting.map(|other| other.name()).collect::<Vec<_>>().join(", ");
    let remedy = match &*fitting {
        "" => "no limiter fits it, so use a scheme such as upwind5".into(),
        _ if target.is_system() => format!("with this scheme use {fitting}"),
        _ => format!("the limiters that fit it are {fitting}"),
    };
    let subject = match name {
        "Unlimited" => "bounds alone do".into(),
        _ if target.is_system() => format!("the limiter `{name}` does"),
        _ => format!("the limiter {name} does"),
    };
    Error::Setting(format!("{subject} not fit this scheme, for {reason}; {remedy}"))
}
